import { describe, expect, it } from 'vitest';
import { figure, lookup, tabulate } from '../../src/index.js';
import { createRandom } from '../../src/numerics/random.js';
import { curveOf, F } from '../support/index.js';
import { ECE, namedStudy, SPHERE, tableOf, worst } from './support.js';

const inverse = (Neff) => ((Neff - 1) / (2 - Neff)) ** 2;

function only({ solutions }) {
  expect(solutions).toHaveLength(1);
  return solutions[0];
}

describe('a lookup of one value', () => {
  it('returns the rate constant of a simulation in other conditions, wherever the curve is not flat', async () => {
    const table = await tabulate(namedStudy('sphere-disp2'));
    const random = createRandom(9);
    let steep = 0;
    for (let trial = 0; trial < 12; trial++) {
      const [K, radius, D, c] = [1e7 ** random.uniform() / 1e3, 2e-6 * (1 + 9 * random.uniform()), 6e-10, 3];
      const kf = (K * D) / (c * radius ** 2);
      const { current } = curveOf({
        mechanism: 'DISP2',
        parameters: { E0: 0, k0: 'nernstian', D: `${D} m2/s`, concentration: `${c} mM`, kf: `${kf} m3/(mol s)` },
        electrode: { geometry: 'hemisphere', radius: `${radius} m` },
        experiments: [{ technique: 'steady-state', potentials: ['-0.6 V'] }],
      });
      const Neff = -current[0] / (2 * Math.PI * F * D * c * radius);
      const { parameters, flat } = only(lookup(table, { Neff, radius, D, concentration: c }));
      if (flat) continue;
      steep++;
      expect(worst([parameters.kf.value], [kf])).toBeLessThan(0.01);
    }
    expect(steep).toBeGreaterThan(3);
  });

  it('maps the interval of the measured value through the curve', () => {
    const { K } = only(lookup(ECE, { Neff: '1.7 ± 0.03' })).parameters;
    expect(
      worst(
        [K.value, ...K.interval],
        [0, -0.0588, 0.0588].map((gap) => inverse(1.7 + gap)),
      ),
    ).toBeLessThan(1e-3);
    expect(lookup(ECE, { Neff: '1.7+-0.03' }).solutions[0].parameters.K).toEqual(K);
  });

  it("adds the conditions' uncertainties to what depends on them", () => {
    const { K, kf } = only(
      lookup(ECE, { Neff: '1.5 ± 0.005', radius: '2 um ± 3 %', D: '1e-5 cm2/s ± 5 %' }),
    ).parameters;
    // d ln K/d Neff is 8 here.
    const expected = [0.04, 250, 250 * Math.hypot(0.04, 0.06, 0.05)];
    expect(worst([K.stderr, kf.value, kf.stderr], expected)).toBeLessThan(2e-3);
  });

  it('reports no rate constant from conditions that it was not given', () => {
    const { solutions, warnings, assumed } = lookup(ECE, { Neff: 1.5, D: 1e-9 });
    expect(Object.keys(solutions[0].parameters)).toEqual(['K']);
    expect(warnings).toContain('For kf, give radius as well.');
    expect(assumed).toEqual({ T: { value: 298.15, unit: 'K' } });
  });

  it('gives only a bound on a flat part', () => {
    const found = lookup(ECE, { Neff: '1.995 ± 0.02', radius: 1e-6, D: 1e-9 });
    const { parameters, flat } = only(found);
    expect([flat, parameters.kf.status, parameters.kf.interval[1]]).toEqual([true, 'lower-bound', null]);
    expect(worst([parameters.kf.interval[0]], [1e3 * inverse(1.995 - 0.0392)])).toBeLessThan(2e-3);
    expect(found.warnings[0]).toMatch(/flat part/);
  });

  it('gives every solution', () => {
    const wave = tableOf({ x: ['linear', 0, 10, 80] }, { y: Math.sin });
    const { solutions, warnings } = lookup(wave, { y: '0.5 ± 0.01' });
    const roots = [1, 5, 13, 17].map((sixths) => (sixths * Math.PI) / 6);
    expect(
      worst(
        solutions.map(({ parameters }) => parameters.x.value),
        roots,
      ),
    ).toBeLessThan(1e-4);
    expect(warnings[0]).toMatch(/4 solutions/);
    // Two roots beside a summit share an interval, and are both given.
    expect(lookup(wave, { y: '0.99 ± 0.01' }).solutions).toHaveLength(4);
  });

  it('never reads across a failed point', () => {
    const holed = tableOf({ x: ['linear', 0, 10, 11] }, { y: (x) => (x === 5 ? null : x) });
    expect(() => lookup(holed, { y: 5.5 })).toThrow(/only where points of the table failed/);
    expect(only(lookup(holed, { y: '6.1 ± 0.2' })).parameters.x.status).toBe('upper-bound');
  });

  it('says when it has found a jump', () => {
    const broken = tableOf({ x: ['linear', 0, 10, 41] }, { y: (x) => x + (x > 5.1 ? 10 : 0) });
    expect(lookup(broken, { y: 10 }).warnings.join()).toMatch(/too coarse, or jumps/);
  });

  it('solves two measures for two axes, with the errors that linear algebra gives', () => {
    const plane = tableOf(
      { a: ['linear', 0, 4, 5], b: ['linear', 0, 4, 5] },
      { p: (a, b) => a + b, q: (a, b) => a - 2 * b },
    );
    const { a, b } = only(lookup(plane, { p: '3.5 ± 0.1', q: '-0.4 ± 0.1' })).parameters;
    const expected = [2.2, 1.3, Math.hypot(0.2, 0.1) / 3, Math.hypot(0.1, 0.1) / 3];
    expect(worst([a.value, b.value, a.stderr, b.stderr], expected)).toBeLessThan(1e-3);
    // An uncertain value on the other axis carries over in the same way.
    expect(
      worst([only(lookup(plane, { q: '0 ± 0.1', b: '1 ± 0.1' })).parameters.a.stderr], [Math.hypot(0.1, 0.2)]),
    ).toBeLessThan(1e-3);
  });
});

describe('a lookup of a series', () => {
  const radius = [1e-6, 2e-6, 5e-6, 12e-6, 25e-6];
  const exact = radius.map((r) => SPHERE.ece((40 * r * r) / 1e-9));

  it('has the error of weighted least squares, which a shared uncertainty does not average out of', () => {
    const slopes = exact.map((Neff) => ((Neff - 1) * (2 - Neff)) / 2);
    const own = 0.002 / Math.hypot(...slopes);
    const Neff = exact.map((value) => `${value} ± 0.002`);
    const found = lookup(ECE, { Neff, radius, D: '1e-9 m2/s ± 2 %' });
    const { parameters, points } = only(found);
    expect(worst([parameters.kf.value, parameters.kf.stderr], [40, 40 * Math.hypot(own, 0.02)])).toBeLessThan(2e-3);
    expect(
      worst(
        points.map(({ at }) => at.K),
        radius.map((r) => 4e10 * r * r),
      ),
    ).toBeLessThan(1e-3);
    expect(figure(ECE, found).text).not.toContain('NaN');
    // Each radius has an error of its own, which does average out.
    const rough = only(lookup(ECE, { Neff, radius: radius.map((r) => `${r} m ± 5 %`), D: 1e-9 })).parameters.kf;
    const weights = slopes.map((slope) => slope / Math.hypot(0.002, 0.1 * slope));
    expect(worst([rough.stderr], [40 / Math.hypot(...weights)])).toBeLessThan(5e-3);
  });

  it('says when the points do not follow the curve', () => {
    const { warnings } = lookup(ECE, { Neff: exact.toReversed().map((value) => `${value} ± 0.01`), radius, D: 1e-9 });
    expect(warnings.join()).toMatch(/miss the curve/);
  });

  it('follows rows along a linear axis and a logarithmic one at once', () => {
    const parameters = { k: 'K / r', E: 'theta * 25 mV', r: 1 };
    const more = { parameters, units: { k: '', E: 'V', r: '' }, holdsFor: ['r'] };
    const wave = (theta, K) => K / (K + Math.exp(theta));
    const table = tableOf({ theta: ['linear', -5, 5, 41], K: ['log', 1e-3, 1e3, 61] }, { y: wave }, more);
    const given = { y: [wave(0, 0.07), wave(2, 35)], E: ['0 V', '50 mV'], r: [0.1, 50] };
    expect(worst([only(lookup(table, given)).parameters.k.value], [0.7])).toBeLessThan(1e-3);
  });

  it('finds a constant of the table from a formula that is given', () => {
    const more = { parameters: { time: 'T / k', k: 1 }, units: { time: 's', k: '1/s' }, holdsFor: ['k'] };
    const decay = tableOf({ T: ['log', 0.01, 10, 60] }, { y: (T) => Math.exp(-T) }, more);
    const time = [0.1, 0.3, 0.5];
    const { k } = only(lookup(decay, { y: time.map((t) => Math.exp(-3 * t)), time })).parameters;
    expect(worst([k.value], [3])).toBeLessThan(1e-4);
  });
});

it.each([
  [{ Neff: 2.5 }, /outside the table, where it runs from 1.031 to 1.99/],
  [{ Neff: 1.995 }, /Nothing is extrapolated/],
  [{ Neff: [1.2, 0.5], radius: [1e-6, 2e-6], D: 1e-9 }, /in row 2 is outside/],
  [{ Neff: [1.2, 1.9], radius: [1e-9, 1e-3], D: 1e-9 }, /no place for all the rows/],
  [{ Neff: [1.2, 1.3], radius: [1e-6, 2e-6] }, /kf needs D/],
  [{ Neff: [1.2, 1.3], radius: [1e-6, 2e-6, 3e-6] }, /radius has 3 values, but Neff has 2/],
  [{ Neff: ['1.2 ± 0.1', 1.3] }, /every measured value, or with none/],
  [{ Neff: 1.2, T: '310 K' }, /holds only for T = 298/],
  [{ Neff: 1.2, radius: '5' }, /needs a unit/],
  [{ Neff: 1.2, radius: '-5 um' }, /above zero/],
  [{ Neff: 1.2, K: 1 }, /nothing is left to find/],
  [{ Neff: Number.NaN }, /expected a quantity/],
  [{ Neff: [] }, /give a measured value/],
  [{ Neff: [null] }, /give a measured value/],
  [{ neff: 1.2 }, /Did you mean "Neff"/],
  [{ D: 1e-9 }, /give a measured value of Neff/],
])('refuses to look up %j', (given, message) => {
  expect(() => lookup(ECE, given)).toThrow(message);
});

it.each([
  [{ voltfit: 2 }, /format 1, not "2"/],
  [{ values: { Neff: [1, 2] } }, /damaged at `values.Neff`/],
  [{ axes: { K: ECE.axes.K.with(3, 1e9) } }, /damaged at `axes.K`/],
  [{ parameters: { ...ECE.parameters, kf: 'kf * K' } }, /formula for kf/],
  [{ axes: undefined }, /not a table/],
])('refuses a damaged table, case %#', (change, message) => {
  expect(() => lookup({ ...ECE, ...change }, { Neff: 1.5 })).toThrow(message);
});

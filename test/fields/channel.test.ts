import { describe, expect, it } from 'vitest';
import { channel, collection, electrons, flowAt, HEIGHT, rate, WIDTH } from '../papers/channel.js';
import { deviation, F, THERMAL } from '../support/index.js';
import { COUPLE, LIMIT, limit, relativeError, run, stepFor, TWO_ELECTRON, withSteps } from './support.js';

/** Integrates G″ = −λ²·y(1 − y)·G from the inert wall to the other: G, G′, and the first two moments under the flow. */
function shoot(lambda) {
  const step = 1 / 2000;
  let [value, slope, mean, square] = [1, 0, 0, 0];
  for (let y = step / 2; y < 1; y += step) {
    value += (step / 2) * slope;
    slope -= step * lambda ** 2 * y * (1 - y) * value;
    mean += 6 * step * y * (1 - y) * value;
    square += 6 * step * y * (1 - y) * value ** 2;
    value += (step / 2) * slope;
  }
  return { value, slope, share: mean ** 2 / square };
}

/** The root of `value` or `slope` between two bounds. */
function eigenvalue(of, low, high) {
  if (high - low < 1e-8) return low;
  const middle = (low + high) / 2;
  return shoot(low)[of] * shoot(middle)[of] > 0 ? eigenvalue(of, middle, high) : eigenvalue(of, low, middle);
}

describe('the channel without axial diffusion', () => {
  it("follows the eigenfunction series, whose eigenvalues are the paper's", () => {
    const lambdas = Array.from({ length: 12 }, (_, i) => eigenvalue('value', 8 * i + 1, 8 * i + 4));
    expect(lambdas.slice(0, 3).map((lambda) => lambda.toFixed(2))).toEqual(['3.82', '11.90', '19.92']);
    for (const length of [0.2, 1, 5, 20]) {
      const left = lambdas.reduce(
        (sum, lambda) => sum + shoot(lambda).share * Math.exp((-(lambda ** 2) * length) / 100),
        0,
      );
      expect(relativeError(limit(channel(100, length)), F * flowAt(100) * (1 - left))).toBeLessThan(2e-4);
    }
  });

  it("evens out over a gap at the rate of the paper's insulating eigenvalue", () => {
    const lambdas = [1, 2, 3].map((i) => eigenvalue('slope', 8 * i, 8 * i + 4));
    expect(lambdas.map((lambda) => lambda.toFixed(2))).toEqual(['9.05', '17.15', '25.19']);
    const [near, far, mixed] = [2, 3, 30].map((gap) => collection(100, gap));
    expect(Math.sqrt(100 * Math.log((near - mixed) / (far - mixed)))).toBeCloseTo(9.05, 1);
  });

  it("tends to Levich's current and to total conversion", () => {
    const levich =
      0.92452 * F * 0.004 * (HEIGHT * 1e-9) ** (2 / 3) * Math.cbrt(flowAt(1e8) / ((HEIGHT / 2) ** 2 * WIDTH));
    expect(relativeError(limit(channel(1e8, 1, { electrodeWidth: '4 mm' })), levich)).toBeLessThan(1e-3);
    for (const axialDiffusion of [false, true])
      expect(relativeError(limit(channel(6, 50, { axialDiffusion })), F * flowAt(6))).toBeLessThan(2e-4);
  });

  it("goes from Cottrell's current to the steady one after a step, and its collector follows", () => {
    const electrode = channel(1e4, 10, { downstream: [{ gap: '1 mm', length: '1 mm', potential: '0.6 V' }] });
    const { current, parts } = run(electrode, stepFor(10, 10_000));
    const steady = run(electrode, LIMIT);
    expect(relativeError(-current[0], F * 1e-5 * Math.sqrt(1e-6 / Math.PI))).toBeLessThan(1e-3);
    expect(relativeError(current.at(-1), steady.current[0])).toBeLessThan(1e-3);
    expect(Math.abs(parts[0].values[9] / current[9])).toBeLessThan(1e-4);
    expect(relativeError(parts[0].values.at(-1), steady.parts[0].values[0])).toBeLessThan(1e-3);
  });
});

describe('axial diffusion', () => {
  it("adds what Newman's series says, and leaving it out unasked gets a warning", () => {
    const [A, length] = [1e9, 1e-3];
    const peclet = A * length ** 2;
    const nusselt = 0.8075 * peclet ** (1 / 3) + 0.7058 * peclet ** (-1 / 6) - 0.1984 * peclet ** (-1 / 3);
    expect(relativeError(limit(channel(A, length, { axialDiffusion: true })), nusselt * F * 1e-9 * WIDTH)).toBeLessThan(
      1e-3,
    );
    expect(run(channel(A, length), LIMIT).warnings.join()).toMatch(/roughly 3 %.*axialDiffusion: true/);
    expect(run(channel(A, length, { axialDiffusion: false }), LIMIT).warnings).toEqual([]);
  });
});

describe('next to no flow', () => {
  it('warns that a transient drains the solution beyond the electrode', () => {
    const step = { technique: 'steps', steps: [{ potential: '-0.5 V', duration: '10 s' }], interval: '5 s' };
    expect(run(channel(6e-3, 10), step).warnings.join()).toMatch(/axialDiffusion: true/);
    expect(run(channel(6e-3, 10), LIMIT).warnings).toEqual([]);
  });

  it('is refused where rounding would swamp it', () => {
    expect(() => limit(channel(6e-6, 10, { axialDiffusion: true }))).toThrow(/Péclet number.* is 1e-6 and the least/);
    expect(() => limit(channel(6e-9, 1000))).toThrow(/too slow to be solved/);
    expect(relativeError(limit(channel(6e-3, 10, { axialDiffusion: true })), F * flowAt(6e-3))).toBeLessThan(2e-4);
  });
});

describe('the eigenfunction method', () => {
  const method = { method: 'eigenfunction' };
  const wave = { technique: 'steady-state', start: '0.2 V', end: '-0.4 V', step: '100 mV' };
  const collector = { downstream: [{ gap: '0.1 mm', length: '0.1 mm', potential: '0.6 V' }] };
  const chain = (k1, k2) =>
    withSteps(
      ['P', 'Q'],
      { equation: 'R -> P', kf: k1 },
      { equation: 'P -> Q', kf: k2 },
      { equation: 'Q + e- = O', E0: 0 },
    );

  it.each([
    [
      'unequal diffusivities',
      channel(1e4, 3, collector),
      { ...COUPLE, species: { ...COUPLE.species, R: { D: '3e-10 m2/s' } } },
    ],
    ['ECE and ohmic drop', channel(1e6, 1, { Ru: '500 ohm' }), TWO_ELECTRON.ECE(1e3)],
    ['DISP1 in a slow flow', channel(1, 10), TWO_ELECTRON.DISP1(0.3)],
    ['a fast equilibrium', channel(100, 1), withSteps(['P'], { equation: 'O = P', kf: '1e4 1/s', K: 30 })],
    ['two steps in a row', channel(100, 1, collector), chain('1 1/s', '20 1/s')],
  ])('agrees with the mesh for %s', (_, electrode, chemistry) => {
    const [ours, meshed] = [method, {}].map((options) => run(electrode, wave, chemistry, options));
    const all = ({ current, parts }) => [...current, ...(parts?.[0].values ?? [])];
    expect([ours.method, meshed.method]).toEqual(['eigenfunction', 'kernel']);
    expect(deviation(all(ours), all(meshed))).toBeLessThan(1e-3);
  });

  const slowProduct = { ...TWO_ELECTRON.ECE(1), species: { ...TWO_ELECTRON.ECE(1).species, C: { D: '1e-10 m2/s' } } };
  it.each([
    [/only for geometry: channel/, { geometry: 'microdisc', radius: '1 um' }, LIMIT, COUPLE],
    [/only steady states/, channel(100, 1), stepFor(1), COUPLE],
    [/axial diffusion/, channel(100, 1, { axialDiffusion: true }), LIMIT, COUPLE],
    [/not all of first order/, channel(100, 1), LIMIT, TWO_ELECTRON.DISP2(1)],
    [/R and C are linked .* differ in D/, channel(100, 1), LIMIT, slowProduct],
    [/do not separate/, channel(100, 1), LIMIT, chain('1 1/s', '1 1/s')],
  ])('refuses with %s', (message, electrode, experiment, chemistry) => {
    expect(() => run(electrode, experiment, chemistry, method)).toThrow(message);
  });
});

describe("Stevens, Gooch and Fisher's mechanisms", () => {
  it.each(['ECE', 'DISP1', 'DISP2'])('%s passes more electrons as its rate constant rises', (name) => {
    const curve = [1e-4, 0.1, 1, 10, 1e4].map((K) => electrons(name, K));
    expect(curve).toEqual(curve.toSorted());
  });

  it("has fast ECE lose what Duhamel's integral says: B(⅔, ⅔)·(2/3)·0.5384/√K", () => {
    expect(relativeError(2 - electrons('ECE', 400), 0.737 / 20)).toBeLessThan(0.02);
  });

  it('shifts the EC wave by the normalised rate constant alone, and by RT/2F for each factor e of it', () => {
    const wave = (K, A, length, shift = 0) => {
      const potentials = [0, 1, 2, 3, 4, 5, 6].map((x) => `${THERMAL * (x + shift)} V`);
      const chemistry = withSteps(['P'], { equation: 'R -> P', kf: `${rate(K, A, length)} 1/s` });
      const { current } = run(channel(A, length), { technique: 'steady-state', potentials }, chemistry);
      return current.map((value) => value / limit(channel(A, length)));
    };
    expect(deviation(wave(5, 3e7, 20), wave(5, 1e8, 1))).toBeLessThan(1e-3);
    expect(deviation(wave(1e4 * Math.E ** 2, 1e8, 1, 1), wave(1e4, 1e8, 1))).toBeLessThan(1e-3);
  });
});

import { describe, expect, it } from 'vitest';
import { lookup, tabulate } from '../../src/index.js';
import { createRandom } from '../../src/numerics/random.js';
import { curveOf, THERMAL } from '../support/index.js';
import { ECE, namedStudy, SPHERE, valuesOf, worst } from '../tables/support.js';

describe("table 5 of Alden and Compton, the equivalent sphere's largest errors", () => {
  const K = Array.from({ length: 15 }, (_, i) => 10 ** (i / 2 - 3));
  /** What K at a disc becomes at the sphere, by their two mappings. */
  const MAPPINGS = [(2 / Math.PI) ** 2, (Math.PI / 4) ** 3];
  const extreme = (sphere, disc) =>
    Array.from(disc, (value, i) => 100 * (sphere[i] / value - 1)).reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));

  /** By reciprocity Neff = 1 + (2/π) ∫ (sin q/q)² (1 − q/√(q² + K)) dq. Beyond q = 200π the sine is averaged. */
  function exactDisc(k) {
    const [last, step] = [200 * Math.PI, 0.002];
    let integral = (1 / last - Math.asinh(Math.sqrt(k) / last) / Math.sqrt(k)) / 2;
    for (let q = step / 2; q < last; q += step)
      integral += step * (Math.sin(q) / q) ** 2 * (1 - q / Math.sqrt(q * q + k));
    return 1 + (2 / Math.PI) * integral;
  }

  it('follows the exact results for ECE, which their 1.2 % does not', async () => {
    const exact = K.map(exactDisc);
    expect(worst((await valuesOf('disc-ece', { K })).Neff, exact)).toBeLessThan(2e-4);
    const errors = MAPPINGS.map((factor) =>
      extreme(
        K.map((k) => SPHERE.ece(factor * k)),
        exact,
      ),
    );
    expect(errors.map((error) => error.toFixed(1))).toEqual(['-1.5', '0.7']);
  });

  // They print no signs. Each is that of the sphere's error here, except in the one entry that is near zero.
  it.each([
    ['ece', [-1.2, 0.75], 0.5],
    ['ec2e', [-0.63, 0.5], 0.5],
    ['disp1', [-1.4, 1.0], 0.5],
    ['disp2', [-1.3, 0.88], 0.5],
    ['ec-prime', [0.32, 0.39], 0.5, 0.1],
    ['ec-prime', [-1.06, 1.04], 0.5, 1],
    ['ec-prime', [-7.6, -2.8], 1.2, 10],
    ['ec-prime', [-14.5, -7.7], 1.2, 100],
  ])('lies to one side of ours for %s, %j, by up to %f points', async (name, published, most, rho) => {
    const options = { accuracy: 'default', parameters: rho ? { rho } : {} };
    const disc = (await valuesOf(`disc-${name}`, { K }, options)).Neff;
    for (const [m, factor] of MAPPINGS.entries()) {
      const sphere = (await valuesOf(`sphere-${name}`, { K: K.map((k) => factor * k) }, options)).Neff;
      expect(published[m] - extreme(sphere, disc)).toBeGreaterThan(0);
      expect(published[m] - extreme(sphere, disc)).toBeLessThan(most);
    }
  });
});

it("has the disc's quasi-reversible surface within 1 % of Oldham and Zoski's", async () => {
  const [theta, K] = [
    [-20, -12, -6, -2, 0, 3],
    [1e-3, 0.03, 1, 30, 1e3],
  ];
  const expected = theta.flatMap((x) =>
    K.map((k) => 2 * k * Math.cosh(x / 2)).map((l) => l / (l + (2 * l + 12) / (l + 3 * Math.PI)) / (1 + Math.exp(x))),
  );
  expect(worst((await valuesOf('disc-kinetics', { theta, K })).fraction, expected)).toBeLessThan(0.01);
});

describe('the channel', () => {
  it.each(['ece', 'disp1', 'disp2'])('goes from one electron to two for %s', async (name) => {
    expect(worst((await valuesOf(`channel-${name}`, { K: [1e-4, 1e8] })).Neff, [1, 2])).toBeLessThan(3e-3);
  });

  it('has the limits of a thin reaction layer in Lévêque flow', async () => {
    // At the electrode's end B stands at 9^(−⅓)/(Γ(4/3)·√K) of the bulk, and varies as x^(−⅓) before it. By Duhamel's
    // integral Γ(2/3)·Γ(5/3)/Γ(4/3) = 1.369 times that share escapes.
    const escaping = (1.369 * 9 ** (-1 / 3)) / 0.89298;
    const { Neff } = await valuesOf('channel-ece', { K: [400], P: [1e7] }, { parameters: { D: 1e-12 } });
    expect(worst([2 - Neff[0]], [escaping / 20])).toBeLessThan(0.02);
    const { halfWaveShift } = await valuesOf('channel-ec', { K: [100, 1000], P: [1e5] });
    expect(Math.abs(halfWaveShift[1] - halfWaveShift[0] - (THERMAL / 2) * Math.LN10)).toBeLessThan(3e-4);
  });
});

describe('a lookup', () => {
  /** The top of a sampled peak, by a parabola. */
  function summit({ potential, current }, sign) {
    const i = current.indexOf(sign * Math.max(...current.map((value) => sign * value)));
    const [a, b, c] = current.slice(i - 1, i + 2);
    return potential[i] + ((potential[i + 1] - potential[i]) * (a - c)) / (2 * (a - 2 * b + c));
  }

  it("returns a random k0 from Nicholson's curve within 1 %, wherever it is not flat", async () => {
    const [table, random] = [await tabulate(namedStudy('nicholson')), createRandom(2)];
    const errors = Array.from({ length: 60 }).flatMap(() => {
      const [psi, D, scanRate] = [
        0.021 * 2300 ** random.uniform(),
        2e-10 * 20 ** random.uniform(),
        0.01 * 1e4 ** random.uniform(),
      ];
      const k0 = psi * Math.sqrt((Math.PI * D * scanRate) / THERMAL);
      const scan = (vertex) =>
        curveOf({
          mechanism: 'E',
          parameters: { E0: 0, k0: `${k0} m/s`, alpha: 0.5, D: `${D} m2/s`, concentration: '2 mM' },
          electrode: { geometry: 'planar', area: '3 mm2' },
          experiments: [{ technique: 'cv', start: '0.4 V', vertices: [`${vertex} V`], scanRate: `${scanRate} V/s` }],
          solver: { accuracy: 'high' },
        });
      const curve = scan(summit(scan(-0.4), -1) - 0.1125);
      const [{ parameters, flat }] = lookup(table, {
        peakSeparation: summit(curve, 1) - summit(curve, -1),
        D,
        scanRate,
      }).solutions;
      return flat ? [] : Math.abs(parameters.k0.value / k0 - 1);
    });
    expect(errors.length).toBeGreaterThan(40);
    expect(Math.max(...errors)).toBeLessThan(0.01);
  });

  it.each([
    ['disc-ece', 'K', 'Neff'],
    ['sphere-ec2e', 'K', 'Neff'],
    ['ec-peak-ratio', 'ktau', 'peakRatio'],
    ['laviron', 'rate', 'peakSeparation'],
    ['regeneration-plane', 'T', 'chargeRatio'],
    ['stripping-film', 'Lambda', 'height'],
  ])('returns a random point of %s within 1 %, wherever it is not flat', async (name, axis, measure) => {
    const [study, random] = [namedStudy(name), createRandom(3)];
    const range = study.source.document.data.tabulate.vary[axis];
    const table = await tabulate(study, { vary: { [axis]: range } });
    const points = Array.from({ length: 20 }, () => range.from * (range.to / range.from) ** random.uniform()).sort(
      (a, b) => a - b,
    );
    const measured = (await valuesOf(name, { [axis]: points }))[measure];
    const errors = points.flatMap((point, i) => {
      const [{ parameters, flat }] = lookup(table, { [measure]: measured[i] }).solutions;
      return flat ? [] : Math.abs(parameters[axis].value / point - 1);
    });
    expect(errors.length).toBeGreaterThan(5);
    expect(Math.max(...errors)).toBeLessThan(0.01);
  });

  it("finds both k0 and α from a trumpet of the irreversible branches' formulas", async () => {
    const [k0, alpha, scanRate] = [0.8, 0.44, [2, 5, 15]];
    const branch = (share) => scanRate.map((v) => (THERMAL / share) * Math.log((share * v) / (THERMAL * k0)));
    const given = { scanRate, peakPotential: branch(alpha).map((E) => -E), returnPotential: branch(1 - alpha) };
    const [{ parameters }] = lookup(await tabulate(namedStudy('laviron')), given).solutions;
    expect(worst([parameters.k0.value, parameters.alpha.value], [k0, alpha])).toBeLessThan(0.01);
  });

  it.each([true, false])('has intervals that hold the truth 19 times in 20, with errors stated: %s', (stated) => {
    const [radius, random] = [[1e-6, 2e-6, 5e-6, 12e-6, 25e-6], createRandom(4)];
    const hits = Array.from({ length: 200 }, () => {
      const Neff = radius.map(
        (r) => `${SPHERE.ece(4e10 * r * r) * (1 + 0.01 * random.normal())}${stated ? ' ± 1 %' : ''}`,
      );
      const [low, high] = lookup(ECE, { Neff, radius, D: 1e-9 }).solutions[0].parameters.kf.interval;
      return low < 40 && high > 40;
    });
    // Three standard deviations of the count are 9.
    expect(Math.abs(hits.filter(Boolean).length - 190)).toBeLessThanOrEqual(9);
  });
});

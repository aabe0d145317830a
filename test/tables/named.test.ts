// The named tables against published values, exact results and the independent solver's curves.
import { expect, it } from 'vitest';
import { lookup, tabulate } from '../../src/index.js';
import { F, reference, THERMAL } from '../support/index.js';
import { namedStudy, SPHERE, valuesOf, worst } from './support.js';

it("has Nicholson's peak separations, with the scan reversed 112.5 mV past the peak", async () => {
  const measure = ['peakSeparation', { past: 'peakPotential - (peak - 112.5 mV)' }];
  const { peakSeparation, past } = await valuesOf('nicholson', { psi: [0.1, 0.5, 1, 2, 5] }, { measure });
  for (const [i, mV] of [212, 105, 84, 72, 65].entries()) {
    expect(Math.abs(1e3 * peakSeparation[i] - mV)).toBeLessThan(2);
    expect(Math.abs(1e3 * past[i] - 112.5)).toBeLessThan(1);
  }
});

it.each(['ece', 'disp1'])('has the exact Neff for %s at a sphere', async (name) => {
  const { axes, values, holdsFor } = await tabulate(namedStudy(`sphere-${name}`));
  expect(worst(values.Neff, axes.K.map(SPHERE[name]))).toBeLessThan(1e-3);
  expect(holdsFor).toEqual(['radius', 'D']);
});

it("tends to Delmastro and Smith's 1 + √(ρK) for EC′ at a sphere, and to 1 + ρ", async () => {
  const excess = await valuesOf('sphere-ec-prime', { K: [1e-6, 1e-5], rho: [1e5] });
  expect(worst(excess.Neff, [1 + Math.sqrt(0.1), 2])).toBeLessThan(1e-3);
  const spent = await valuesOf('sphere-ec-prime', { K: [1e7], rho: [0.1, 10] });
  expect(worst(spent.Neff, [1.1, 11])).toBeLessThan(1e-3);
});

it("has Laviron's peak potentials on the irreversible branches", async () => {
  const { peakPotential, returnPotential } = await valuesOf('laviron', { rate: [1000], alpha: [0.3, 0.6] });
  for (const [i, alpha] of [0.3, 0.6].entries()) {
    expect(Math.abs(peakPotential[i] + (THERMAL / alpha) * Math.log(1000 * alpha))).toBeLessThan(1e-4);
    expect(Math.abs(returnPotential[i] - (THERMAL / (1 - alpha)) * Math.log(1000 * (1 - alpha)))).toBeLessThan(1e-4);
  }
});

/** The top of a sampled peak by a parabola, and its width by straight lines. */
function peakIn({ potential, current }) {
  const top = current.indexOf(Math.max(...current));
  const [a, b, c] = current.slice(top - 1, top + 2);
  const [step, offset] = [potential[1] - potential[0], (a - c) / (2 * (a - 2 * b + c))];
  const height = b - ((a - c) * offset) / 4;
  const [rise, fall] = [current.findIndex((y) => y > height / 2) - 1, current.findLastIndex((y) => y > height / 2)];
  const half = (i) => potential[i] + (step * (height / 2 - current[i])) / (current[i + 1] - current[i]);
  return { height, at: potential[top] + offset * step, width: half(fall) - half(rise) };
}

it.each([
  ['square-wave-kinetics', 'swv-quasireversible', {}],
  ['square-wave-layer', 'swv-finite-layer', { delta: [5e-6 * Math.sqrt(50 / 1e-9)] }],
])("has in %s the peak of Brookes and Compton's %s", async (name, curve, axes) => {
  const found = await valuesOf(name, { kappa: [7.1e-5 / Math.sqrt(1e-9 * 50)], ...axes });
  const { height, at, width } = peakIn(reference(curve));
  expect(worst(found.height, [height / (F * 1e-6 * Math.sqrt(1e-7 / Math.PI))])).toBeLessThan(1e-3);
  // Their scan is an oxidation.
  expect(Math.abs(found.peakPotential[0] + at)).toBeLessThan(3e-4);
  expect(Math.abs(found.halfWidth[0] - width)).toBeLessThan(3e-4);
});

it('has the reversible square-wave peak, 0.9281, for fast kinetics and for a thick mercury film', async () => {
  expect(worst((await valuesOf('square-wave-kinetics', { kappa: [1e5] })).height, [0.9281])).toBeLessThan(1e-3);
  const { height, peakPotential } = await valuesOf('stripping-film', { Lambda: [0.001, 0.01, 30] });
  expect(worst([height[2]], [0.9281])).toBeLessThan(1e-3);
  // A thin film is uniform, so ten times the metal gives ten times the peak, later by RT/nF·ln 10.
  expect(worst([height[1] / height[0]], [10])).toBeLessThan(1e-3);
  expect(Math.abs(peakPotential[1] - peakPotential[0] - (THERMAL / 2) * Math.LN10)).toBeLessThan(1e-4);
});

it("reads an EC rate constant from the independent solver's peak ratio", async () => {
  const { current } = reference('ec-ratio', 'tables');
  const [forward, vertex, back] = [Math.min(...current), current[249], Math.max(...current)];
  const peakRatio = (0.485 * vertex - back) / forward + 0.086;
  const table = await tabulate(namedStudy('ec-peak-ratio'), { vary: { ktau: { from: 0.1, to: 1, scale: 'log' } } });
  const [{ parameters }] = lookup(table, { peakRatio, scanRate: '0.1 V/s' }).solutions;
  expect(worst([parameters.kf.value], [0.2])).toBeLessThan(2e-3);
});

it("has the independent solver's current ratios for second-order regeneration at a plane", async () => {
  const { current, time } = reference('regeneration', 'tables');
  const cottrell = (t) => -F * 1e-6 * Math.sqrt(1e-9 / (Math.PI * t));
  const ratios = current.map((value, i) => value / cottrell(time[i]));
  const { Neff, chargeRatio } = await valuesOf('regeneration-plane', { T: [1, 10] });
  expect(worst(Neff, [ratios[9], ratios[99]])).toBeLessThan(5e-4);
  // The charge ratio is the mean of the current ratio over √t.
  const roots = [0, ...time].map(Math.sqrt);
  const mean = ratios.reduce((sum, r, i) => sum + ((r + (ratios[i - 1] ?? 1)) / 2) * (roots[i + 1] - roots[i]), 0);
  expect(worst([chargeRatio[1]], [mean / roots[100]])).toBeLessThan(1e-3);
});

/** Neff of the steady state with 2 B → A + Z at a sphere: u = r·b obeys u″ = 2K·u²/r, which is solved by shooting. */
function steadyRegeneration(K) {
  const escapes = (b) => {
    // With no A at the wall, a + b/2 is harmonic, and the flux of B out is that of A in: 2 − b.
    let [r, u, slope] = [1, b, 2 * b - 2];
    while (u > 0 && slope < 0 && r < 1e9) {
      const h = 2e-4 * r;
      slope += (h * K * u * u) / r;
      [r, u] = [r + h, u + h * slope];
      slope += (h * K * u * u) / r;
    }
    return u > 0;
  };
  let [low, high] = [0, 1];
  for (let k = 0; k < 20; k++)
    [low, high] = escapes((low + high) / 2) ? [low, (low + high) / 2] : [(low + high) / 2, high];
  return 2 - low;
}

it("levels off at a sphere at the steady state, for Pence, Delmastro and Booman's three Q", async () => {
  const Q = [0.06, 0.2, 1];
  const K = Q.map((q) => 1 / (2 * q * q));
  const expected = K.map(steadyRegeneration);
  expect(worst((await valuesOf('regeneration-sphere', { T: [1e9], Q })).Neff, expected)).toBeLessThan(1e-3);
  expect(worst((await valuesOf('sphere-disp2', { K })).Neff, expected)).toBeLessThan(1e-3);
});

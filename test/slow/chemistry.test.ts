import { join } from 'node:path';
import { expect, it } from 'vitest';
import '../../src/flow.js';
import { fit } from '../../src/index.js';
import { loadStudy } from '../../src/node/index.js';
import { AREA, D, dissolved, PLANE } from '../chemistry/support.js';
import { curveOf, deviation, F, ROOT, THERMAL, voltfit } from '../support/index.js';

it.each([
  ['ph-series', { E0: 0, pKaOx: 3.5, pKaRed: 8.2, D: 7e-10 }],
  ['deposition', { E0: 0.6, k0: 2e-6, k0Bare: 1e-9, coalescence: 1e-4, D: 1.5e-9 }],
  ['hanging-drop', { E0: -0.6, D: 7e-10, DHg: 1.5e-9 }],
  ['enzyme', { E0: -0.1, kcat: 200, Km: 0.8 }],
  ['ecec', { E0: -0.8, k1: 5, k2: 0.3 }],
])('fits/%s.yaml recovers its true values', async (name, truth) => {
  const { converged, parameters } = await fit(await loadStudy(join(ROOT, 'fits', `${name}.yaml`)));
  expect(converged).toBe(true);
  for (const [key, value] of Object.entries(truth)) {
    expect(Math.abs(parameters[key].value - value), key).toBeLessThan(3.5 * parameters[key].stderr);
    expect(parameters[key].stderr, key).toBeLessThan(0.1 * Math.abs(value) || 1e-3);
  }
});

it('fits a bound couple from flags, with no concentration', () => {
  const flags = [
    '--mechanism=bound',
    '--radius=1mm',
    '--cdl=fit',
    '--set=E0Spread=35mV',
    '--corrections=none',
    '--json',
  ];
  const { status, stdout } = voltfit(['fit', 'datasets/monolayer/1000mVs.csv', ...flags]);
  expect(status).toBe(0);
  const { E0, coverage } = JSON.parse(stdout).parameters;
  expect(E0.value).toBeCloseTo(0.3, 2);
  expect(coverage.value / 1e-6).toBeCloseTo(1, 1);
});

it.each([
  ['equal diffusivities', 0.1, D, D],
  ['a sharp boundary behind the faster cation', 0.06, 0.7 * D, 2 * D],
])('a Nernstian metal dissolves into salt as a binary electrolyte, with %s', (_, potential, metal, cation) => {
  const { time, current } = curveOf({
    species: {
      M: dissolved(1, { charge: 1, D: `${metal} m2/s` }),
      K: dissolved(1000, { charge: 1, D: `${cation} m2/s` }),
      X: dissolved(1001, { charge: -1 }),
      'M(s)': {},
    },
    reactions: [{ equation: 'M + e- = M(s)', E0: '0 V' }],
    electrode: { ...PLANE, migration: true },
    experiments: [{ technique: 'steps', steps: [{ potential: `${potential} V`, duration: '1 s' }], interval: '0.1 s' }],
  });
  // The field sweeps K far away, and leaves MX at Kohlrausch's concentration, into which that at the surface diffuses.
  const adjusted = ((1000 * (1 + D / cation) + (1 + D / metal)) * metal) / (metal + D);
  const excess = 1000 * Math.exp(potential / THERMAL) - adjusted;
  const salt = (2 * metal * D) / (metal + D);
  const exact = time.map((t) => (2 * F * AREA * metal * excess) / Math.sqrt(Math.PI * salt * t));
  expect(deviation(current, exact)).toBeLessThan(1e-3);
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fit, simulate } from '../../src/index.js';
import { loadStudy } from '../../src/node/index.js';
import { folderWith, noisyCsv, ROOT } from '../support/index.js';

it('the intervals of the porous example hold the truth about 95 times in 100', async () => {
  const truth = { k1: 1.2e-9, alpha1: 0.58, k2: 1.7e-19, alpha2: 0.482, layer: 1.3e-4 };
  const path = join(ROOT, 'fits/porous.yaml');
  const { experiments } = simulate(await loadStudy(path), { parameters: truth, accuracy: 'high' });
  const text = readFileSync(path, 'utf8').replaceAll('../datasets/porous/', '');
  const trials = 20;
  let held = 0;
  for (let trial = 0; trial < trials; trial++) {
    const files = [5, 11, 19].map((halves, k) => [
      `${halves}HL.csv`,
      noisyCsv(experiments[k], 0.005, 1 + 3 * trial + k),
    ]);
    const folder = folderWith({ 'study.yaml': text, ...Object.fromEntries(files) });
    const { parameters } = await fit(await loadStudy(join(folder, 'study.yaml')), { parameters: truth });
    for (const [name, value] of Object.entries(truth))
      held += Number(parameters[name].interval[0] < value && value < parameters[name].interval[1]);
  }
  expect(held / (5 * trials)).toBeGreaterThan(0.87);
});

it('fits/monolayer.yaml recovers its true values', async () => {
  const { converged, parameters } = await fit(await loadStudy(join(ROOT, 'fits/monolayer.yaml')));
  expect(converged).toBe(true);
  const truth = { coverage: 1e-6, E0: 0.3, E0Spread: 0.035, k0: 60, alpha: 0.45, Cdl: 0.08, c1: 0.6 };
  for (const [name, value] of Object.entries(truth)) {
    expect(Math.abs(parameters[name].value - value), name).toBeLessThan(3.5 * parameters[name].stderr);
    expect(parameters[name].stderr / value, name).toBeLessThan(0.03);
  }
});

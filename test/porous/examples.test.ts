import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fit, simulate } from '../../src/index.js';
import { loadMeasurement, loadStudy } from '../../src/node/index.js';
import { peakOf, ROOT } from '../support/index.js';

it('fits/porous.yaml recovers its true values, and predicts the electrode that was left out', async () => {
  const study = await loadStudy(join(ROOT, 'fits/porous.yaml'));
  const { converged, parameters, correlations } = await fit(study);
  expect(converged).toBe(true);
  for (const [name, value] of Object.entries({ k1: 1.2e-9, alpha1: 0.58, k2: 1.7e-19, alpha2: 0.482, layer: 1.3e-4 })) {
    expect(value, name).toBeGreaterThan(parameters[name].interval[0]);
    expect(value, name).toBeLessThan(parameters[name].interval[1]);
  }
  const between = (p, q) => correlations.matrix[correlations.names.indexOf(p)][correlations.names.indexOf(q)];
  expect(between('k1', 'alpha1')).toBeLessThan(-0.95);
  expect(between('k2', 'alpha2')).toBeLessThan(-0.95);

  const predicted = simulate(study, { parameters }).experiments[3].current;
  const [{ current }] = (await loadMeasurement(join(ROOT, 'datasets/porous/27HL.csv'))).curves;
  const rms = Math.hypot(...current.map((value, i) => value - predicted[i])) / Math.sqrt(current.length);
  // The noise alone is 0.5 % of the peak.
  expect(rms / peakOf(current)).toBeLessThan(0.006);
});

import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { loadStudy } from '../../src/node/index.js';
import { folderWith, noisyCsv } from '../support/index.js';
import { COUPLE, run, SWEEP, stepFor } from './support.js';

/** Fits D with a planar model to a real disc's curve: the bias in per cent, and the one that the warning gives. */
async function biases(radius, experiment) {
  const study = {
    ...COUPLE,
    parameters: { D: { guess: '2e-9 m2/s' } },
    species: { O: { concentration: '1 mM', D: 'D' }, R: { D: 'D' } },
    electrode: { radius },
    experiments: [{ file: 'data.csv' }],
  };
  const data = noisyCsv(run({ geometry: 'microdisc', radius }, experiment), 1e-4);
  const folder = folderWith({ 'study.yaml': JSON.stringify(study), 'data.csv': data });
  const { parameters, warnings } = await fit(await loadStudy(join(folder, 'study.yaml')));
  return [100 * (parameters.D.value / 1e-9 - 1), Number(/too high by about (\d+) %/.exec(warnings.join())?.[1])];
}

it.each([
  ['0.5 mm', SWEEP],
  ['0.1 mm', SWEEP],
  ['1 mm', stepFor(5, 100)],
])('a planar fit to a disc of %s says how far the edge biases D', async (radius, experiment) => {
  const [actual, stated] = await biases(radius, experiment);
  expect(actual).toBeGreaterThan(2);
  expect(Math.abs(stated - actual)).toBeLessThan(0.5 + 0.1 * actual);
});

it('and says nothing where the bias is under 2 %', async () => {
  const [actual, stated] = await biases('1.5 mm', SWEEP);
  expect(actual).toBeLessThan(2);
  expect(stated).toBeNaN();
});

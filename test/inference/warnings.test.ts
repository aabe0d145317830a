import { expect, it } from 'vitest';
import { foldWarnings } from '../../src/analysis/warnings.js';

it('folds warnings that differ only in place and numbers, and leaves the rest', () => {
  const edge = (name, share) => `${name}: If this is a disc, geometry: planar makes D too high by ${share} %.`;
  const open = [1, 2, 3].map((k) => `The data do not determine k0[${k}].`);
  expect(foldWarnings([edge('a', 3), ...open, edge('b.csv: slow', 13), edge('c', 6), open[0]])).toEqual([
    `${edge('b.csv: slow', 13)} Likewise for 2 more experiments.`,
    ...open,
  ]);
  expect(foldWarnings([edge('a', 3), edge('b', 4)])).toHaveLength(2);
});

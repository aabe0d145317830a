import fc from 'fast-check';
import { it } from 'vitest';
import { checkRandomStudy } from '../support/random-check.js';

it('solves many random mechanisms over thirteen decades of rate constant', () => {
  fc.assert(fc.property(fc.noShrink(fc.noBias(fc.nat())), checkRandomStudy), { seed: 1969, numRuns: 500 });
});

import { describe, expect, it } from 'vitest';
import { isHeld, outcomeOf, PAPERS } from '../papers/index.js';

/** Declares a test for each of the papers' slow checks, or for each of the others. */
export function testPapers({ slow }) {
  for (const { source, checks } of PAPERS) {
    const chosen = checks.filter((check) => isHeld(check) && Boolean(check.slow) === slow);
    if (chosen.length === 0) continue;
    describe(source, () => {
      for (const check of chosen) {
        it(check.what, async () => {
          for (const { found, expected, strain } of await outcomeOf(check))
            expect(strain, `${found} against ${expected}`).toBeLessThan(1);
        });
      }
    });
  }
}

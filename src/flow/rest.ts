import type { Mechanism } from '../model/mechanism.js';
import type { Scheme } from '../solver/scheme.js';
import type { WallStep } from '../solver/wall-steps.js';

/**
 * The potential at which the first couple that is present passes no current, with a missing partner taken as 1e-5 of
 * an ordinary amount. For steps that go one way only, it is the first formal potential.
 */
export function restPotential(
  wall: readonly WallStep[],
  { initial, ordinary }: Scheme,
  { reactions }: Mechanism,
): number {
  const formal = reactions.flatMap((step) => (step.kind === 'electron-transfer' ? [step.E0] : []));
  const amounts = Float64Array.from(initial, (amount, s) => amount || 1e-5 * ordinary[s]);
  const slopes = new Float64Array(amounts.length + 1);
  for (const step of wall) {
    if (step.electrons === 0 || !step.reads.some((s) => initial[s] > 0)) continue;
    const anodic = (potential: number): boolean => {
      step.setPotential(potential);
      return step.electrons * step.rate(amounts, slopes, 0) > 0;
    };
    let [low, high] = [Math.min(...formal) - 2, Math.max(...formal) + 2];
    if (anodic(low) || !anodic(high)) continue;
    while (high - low > 1e-13) {
      const middle = (low + high) / 2;
      if (anodic(middle)) high = middle;
      else low = middle;
    }
    return low;
  }
  return formal[0];
}

import type { MeasuredCurve } from '../model/measurement.js';
import { findSweeps } from '../model/sweeps.js';
import type { ReadOptions } from './format.js';

/** A cell takes energy round a closed scan, so ∮ I dE is positive when anodic current is. */
function looksCathodicPositive({ technique, potential, current }: MeasuredCurve): boolean {
  if (technique !== 'cv' || !potential || findSweeps(potential).length < 2) return false;
  let loop = 0;
  let size = 0;
  for (let i = 1; i < current.length; i++) {
    const work = (current[i] + current[i - 1]) * (potential[i] - potential[i - 1]);
    loop += work;
    size += Math.abs(work);
  }
  return loop < -0.05 * size;
}

/** The curve with anodic current positive. */
export function anodicPositive(
  curve: MeasuredCurve,
  { polarity = 'auto' }: ReadOptions,
  warnings: string[],
): MeasuredCurve {
  if (polarity === 'anodic-positive' || (polarity === 'auto' && !looksCathodicPositive(curve))) return curve;
  if (polarity === 'auto') {
    warnings.push(
      `${curve.name}: Reduction seems to be stored as positive, so the sign was reversed. Set \`polarity: anodic-positive\` to keep it.`,
    );
  }
  const [current, forward, reverse] = [curve.current, curve.forward, curve.reverse].map((series) =>
    series?.map((value) => -value),
  );
  return { ...curve, current: current as Float64Array, forward, reverse };
}

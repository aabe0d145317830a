import { findSweeps, type Sweep } from '../model/sweeps.js';
import { extent } from '../numerics/vectors.js';

export interface Peak {
  /** The nearest point. */
  index: number;
  potential: number;
  current: number;
  /** How far the current must fall from it before it can rise higher or the sweep ends. */
  prominence: number;
  /** +1 for a maximum on a rising sweep, −1 for a minimum on a falling one. */
  direction: 1 | -1;
  sweep: Sweep;
}

/** A moving average over `2·half + 1` points, narrowing at the ends. */
function smoothed(values: Float64Array, half: number): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (let i = 0; i < values.length; i++) sums[i + 1] = sums[i] + values[i];
  return values.map((_, i) => {
    const reach = Math.min(half, i, values.length - 1 - i);
    return (sums[i + reach + 1] - sums[i - reach]) / (2 * reach + 1);
  });
}

/** Maxima that stand at least `least` above the dips on both sides. */
function maxima(values: Float64Array, least: number): { at: number; prominence: number }[] {
  const found: { at: number; prominence: number }[] = [];
  let dip = values[0];
  let top = 0;
  for (let i = 1; i < values.length; i++) {
    if (values[top] - dip >= least && values[top] - values[i] >= least / 4) {
      found.push({ at: top, prominence: values[top] - dip });
      dip = values[i];
      top = i;
    } else if (values[i] < dip) {
      dip = values[i];
      top = i;
    } else if (values[i] > values[top]) top = i;
  }
  return found;
}

/** The peaks of a voltammogram in the order they were recorded: anodic ones going up, cathodic ones going down. */
export function findPeaks(potential: Float64Array, current: Float64Array): Peak[] {
  const [low, high] = extent(current);
  return findSweeps(potential).flatMap((sweep) => {
    const { from, to, direction } = sweep;
    const step = Math.abs(potential[to] - potential[from]) / (to - from);
    const upright = smoothed(
      current.subarray(from, to + 1).map((value) => direction * value),
      Math.floor(4e-3 / step),
    );
    return maxima(upright, 0.03 * (high - low)).map(({ at, prominence }) => {
      const index = from + at;
      return { index, potential: potential[index], current: direction * upright[at], prominence, direction, sweep };
    });
  });
}

import { findSweeps, type Sweep } from '../model/sweeps.js';
import { leastSquares } from '../numerics/least-squares.js';
import { extent, noiseOf } from '../numerics/vectors.js';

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
export function maxima(values: Float64Array, least: number): { at: number; prominence: number }[] {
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

/** A maximum that the current leaves by less than this share of its prominence may be a ripple on a plateau. */
const RIPPLE = 0.03;

/** Whether a maximum lies on a plateau: the current never falls clearly from it, and was level for longer than it rose. */
function isRipple(values: Float64Array, at: number, prominence: number): boolean {
  const top = values[at];
  if (values.subarray(at).some((value) => value < top - RIPPLE * prominence)) return false;
  const passing = (share: number): number => values.subarray(0, at).findLastIndex((v) => v < top - share * prominence);
  return values.length - passing(RIPPLE) > 2 * (passing(0.25) - passing(0.75));
}

/** The top of a cubic through the points that lie within the noise of a maximum, or at least its five nearest. */
function summit(
  potential: Float64Array,
  raw: Float64Array,
  smooth: Float64Array,
  at: number,
  depth: number,
): [number, number] {
  let reach = 2;
  while (Math.min(smooth[at - reach - 1], smooth[at + reach + 1]) > smooth[at] - depth) reach++;
  const [from, to] = [Math.max(at - reach, 0), Math.min(at + reach + 1, raw.length)];
  const width = Math.abs(potential[to - 1] - potential[from]) / 2;
  const x = potential.subarray(from, to).map((value) => (value - potential[at]) / width);
  const [a, b, c, d] = leastSquares(
    [0, 1, 2, 3].map((power) => x.map((value) => value ** power)),
    raw.subarray(from, to),
  );
  const top = b / (Math.sqrt(c * c - 3 * b * d) - c);
  if (!(Math.abs(top) < 1)) return [potential[at], smooth[at]];
  return [potential[at] + top * width, a + top * (b + top * (c + top * d))];
}

/** The peaks of a voltammogram in the order they were recorded: anodic ones going up, cathodic ones going down. */
export function findPeaks(potential: Float64Array, current: Float64Array): Peak[] {
  const [low, high] = extent(current);
  const noise = noiseOf(current);
  return findSweeps(potential).flatMap((sweep) => {
    const { from, to, direction } = sweep;
    const step = Math.abs(potential[to] - potential[from]) / (to - from);
    const raw = current.subarray(from, to + 1).map((value) => direction * value);
    const half = noise > 1e-4 * (high - low) ? Math.floor(4e-3 / step) : 0;
    const upright = smoothed(raw, half);
    const least = Math.max(0.02 * (high - low), (24 * noise) / Math.sqrt(2 * half + 1));
    const tops = maxima(upright, least).filter(({ at, prominence }) => !isRipple(upright, at, prominence));
    return tops.map(({ at, prominence }) => {
      const [where, height] = summit(
        potential.subarray(from, to + 1),
        raw,
        upright,
        at,
        Math.min(12 * noise, 0.1 * prominence),
      );
      return { index: from + at, potential: where, current: direction * height, prominence, direction, sweep };
    });
  });
}

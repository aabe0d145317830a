import { extent } from '../numerics/vectors.js';

/** A run of points in one direction, `from` and `to` included. A turning point belongs to both of its sweeps. */
export interface Sweep {
  from: number;
  to: number;
  direction: 1 | -1;
}

/** Splits a potential record at its turning points. A reversal of less than `noise`, or 5 % of the range, is none. */
export function findSweeps(potential: ArrayLike<number>, noise?: number): Sweep[] {
  const [low, high] = extent(potential);
  const slack = noise ?? 0.05 * (high - low);
  const sweeps: Sweep[] = [];
  let direction: 0 | 1 | -1 = 0;
  let from = 0;
  let furthest = 0;
  for (let i = 1; i < potential.length; i++) {
    const ahead = potential[i] - potential[furthest];
    if (direction === 0) {
      if (Math.abs(ahead) <= slack) continue;
      direction = ahead > 0 ? 1 : -1;
      furthest = i;
    } else if (direction * ahead > 0) furthest = i;
    else if (-direction * ahead > slack) {
      sweeps.push({ from, to: furthest, direction });
      from = furthest;
      furthest = i;
      direction = direction > 0 ? -1 : 1;
    }
  }
  if (direction !== 0) sweeps.push({ from, to: potential.length - 1, direction });
  return sweeps;
}

/**
 * The cycle, counted from 1, of each point. A cycle ends when the potential is back where it started and about to
 * move as it first did: at every second turning point, or part way along a sweep if the scan began mid-range.
 */
export function cycleNumbers(potential: ArrayLike<number>): Int32Array {
  const cycles = new Int32Array(potential.length).fill(1);
  const sweeps = findSweeps(potential);
  for (let index = 2, cycle = 2; index < sweeps.length; index += 2) {
    const { from, to, direction } = sweeps[index];
    const half = Math.abs(potential[to] - potential[from]) / (to - from) / 2;
    let first = from + 1;
    while (first <= to && direction * (potential[first] - potential[0]) < -half) first++;
    // A few points past the start, at the very end of the record, are not a new cycle.
    if (potential.length - first > 3) cycles.fill(cycle++, first);
  }
  return cycles;
}

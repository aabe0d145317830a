import { nelderMead as library } from 'fmin/src/nelderMead.js';
import { inner } from '../numerics/least-squares.js';
import { clamp, largest } from '../numerics/vectors.js';
import type { Optimiser } from './objective.js';

/** Nelder and Mead's simplex, restarted from its best point until fresh simplexes gain nothing. */
export const nelderMead: Optimiser = async (
  objective,
  start,
  { tolerance, negligible = 0, maxIterations, onIteration },
) => {
  const { lower, upper } = objective;
  let x = start.map((value, k) => clamp(value, lower[k], upper[k]));
  let cost = Infinity;
  let size = 1;
  for (let iterations = 0, idle = 0; iterations < maxIterations; iterations++) {
    // This makes the cost smooth around the simplex; the slopes themselves are not used.
    const here = objective.linearise(x)?.residuals;
    if (!here) return { x, cost, converged: false, iterations };
    const before = inner(here, here);
    if (before === 0) return { x, cost: 0, converged: true, iterations };
    const centre = x;
    const sign = iterations % 2 === 0 ? 1 : -1;
    const inside = (offset: number[]): number[] =>
      centre.map((value, k) => clamp(value + sign * size * offset[k], lower[k], upper[k]));
    const relativeCost = (offset: number[]): number => {
      const point = inside(offset);
      const residuals = objective.residuals(point);
      const overshoot = point.reduce((sum, value, k) => sum + (centre[k] + sign * size * offset[k] - value) ** 2, 0);
      return residuals ? (inner(residuals, residuals) / before) * (1 + overshoot) : 1e300;
    };
    // The library's shrink step throws in strict mode. With sigma at 1 it stops there instead, and the restart shrinks.
    const options = {
      maxIterations: 150 * x.length,
      zeroDelta: 1,
      minErrorDelta: Math.max(tolerance, 1e-15),
      sigma: 1,
    };
    const best = library(
      relativeCost,
      x.map(() => 0),
      options,
    );
    x = inside(best.x);
    cost = best.fx * before;
    size = clamp(size * largest(best.x), size / 10, 1);
    await onIteration?.(cost);
    idle = 1 - best.fx <= Math.max(tolerance, negligible / before) ? idle + 1 : 0;
    if (idle >= 3) return { x, cost, converged: true, iterations: iterations + 1 };
  }
  return { x, cost, converged: false, iterations: maxIterations };
};

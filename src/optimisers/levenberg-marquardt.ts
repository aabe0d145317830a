import { levenbergMarquardt as library } from 'ml-levenberg-marquardt';
import { inner, orthogonalise, removeProjection } from '../numerics/least-squares.js';
import { clamp, dot, largest } from '../numerics/vectors.js';
import { isHeld, type Linearisation, type Objective, type Optimiser } from './objective.js';

/** No coordinate moves further in one step, however flat the cost looks. */
const LONGEST_STEP = 3;

/** |J·δ + r|² as |R·δ + q|² plus a constant, over the coordinates that are free to move. */
interface Reduced {
  free: number[];
  rows: number[][];
  q: number[];
}

function reduce({ residuals, columns }: Linearisation, x: readonly number[], objective: Objective): Reduced {
  const free = [...x.keys()].filter((k) => !isHeld(objective, x, k, inner(columns[k], residuals)));
  const { q, r } = orthogonalise(free.map((k) => columns[k]));
  const n = free.length;
  return {
    free,
    rows: free.map((_, i) => [...r.subarray(i * n, (i + 1) * n)]),
    q: removeProjection(q, residuals.slice()),
  };
}

/**
 * One damped step. The library keeps uphill steps and stops on an absolute error, so it is given only the reduced
 * linear model, on which every step is downhill, and acceptance is judged outside.
 */
function dampedStep({ rows, q }: Reduced, damping: number): number[] {
  // Its test of improvement is absolute too, so the model is scaled to an error of 1. It wants two points or more.
  const size = Math.sqrt(dot(q, q));
  const padded = [...rows, q.map(() => 0)];
  const data = { x: [...padded.keys()], y: [...q.map((value) => -value / size), 0] };
  const { parameterValues } = library(data, (step) => (i) => dot(padded[i], step), {
    initialValues: q.map(() => 0),
    damping,
    maxIterations: 1,
    errorTolerance: 0,
    minValues: q.map(() => -Infinity),
    maxValues: q.map(() => Infinity),
    jacobianFunction: () => (i) => padded[i],
  });
  return parameterValues.map((value) => value * size);
}

function predictedGain({ rows, q }: Reduced, step: readonly number[]): number {
  return rows.reduce((gain, row, i) => gain - dot(row, step) * (2 * q[i] + dot(row, step)), 0);
}

/** Levenberg–Marquardt within bounds, with Nielsen's rule for the damping. */
export const levenbergMarquardt: Optimiser = async (objective, start, search) => {
  const { tolerance, negligible = 0, maxIterations, warm, suffices, onIteration } = search;
  const { lower, upper } = objective;
  let x = start.map((value, k) => clamp(value, lower[k], upper[k]));
  let cost = Infinity;
  let damping = Number.NaN;
  let idle = 0;
  for (let iterations = 0; iterations < maxIterations; iterations++) {
    const here = objective.linearise(x);
    if (!here) return { x, cost, converged: false, iterations };
    cost = inner(here.residuals, here.residuals);
    const reduced = reduce(here, x, objective);
    const { free, rows, q } = reduced;
    const slight = Math.max(tolerance * (search.leeway?.(here.residuals) ?? 1) * cost, negligible);
    if (dot(q, q) <= slight) return { x, cost, converged: true, iterations };
    const curvature = largest(rows.flat()) ** 2;
    damping = Math.max(damping || (warm ? 1e-7 : 1e-3) * curvature, 1e-15 * curvature);

    for (let factor = 2, failures = 0; ; damping *= factor, factor *= 2) {
      let step = dampedStep(reduced, damping);
      for (; largest(step) > LONGEST_STEP; step = dampedStep(reduced, damping)) damping *= 2;
      const trial = [...x];
      for (const [i, k] of free.entries()) trial[k] = clamp(x[k] + step[i], lower[k], upper[k]);
      // Nothing downhill is left within rounding, unless it is failed simulations that bar the way.
      if (!(largest(step) > 1e-11)) return { x, cost, converged: failures === 0, iterations };
      const residuals = objective.residuals(trial);
      failures = residuals ? 0 : failures + 1;
      const gain = residuals ? cost - inner(residuals, residuals) : -1;
      if (!(gain > 0)) {
        if (residuals && predictedGain(reduced, step) < 0.01 * slight) return { x, cost, converged: true, iterations };
        continue;
      }
      const quality =
        gain /
        predictedGain(
          reduced,
          free.map((k) => trial[k] - x[k]),
        );
      damping *= clamp(1 - (2 * quality - 1) ** 3, 0.1, 2);
      // A parameter that runs off to a limit of the model gains less at each step, yet never reaches a minimum.
      idle = gain <= slight ? idle + 1 : 0;
      x = trial;
      cost -= gain;
      break;
    }
    await onIteration?.(cost);
    if (idle >= (warm ? 2 : 4) || suffices?.(x, cost)) return { x, cost, converged: true, iterations: iterations + 1 };
  }
  return { x, cost, converged: false, iterations: maxIterations };
};

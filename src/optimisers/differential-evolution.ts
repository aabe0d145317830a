import { inner } from '../numerics/least-squares.js';
import { createRandom } from '../numerics/random.js';
import { clamp } from '../numerics/vectors.js';
import { levenbergMarquardt } from './levenberg-marquardt.js';
import type { Optimiser } from './objective.js';

/** The first population lies within this distance of the start: a factor of 1000, or 180 mV. */
const REACH = 7;

/**
 * Differential evolution, current-to-pbest/1 with binomial crossover and dither. It runs until the better half of the
 * population is about equally good; Levenberg–Marquardt then finishes from the best member.
 */
export const differentialEvolution: Optimiser = async (objective, start, search) => {
  const { lower, upper } = objective;
  const { uniform } = createRandom(search.seed ?? 1);
  const member = (x: number[]): { x: number[]; cost: number } => {
    const residuals = objective.residuals(x);
    return { x, cost: residuals ? inner(residuals, residuals) : Infinity };
  };
  const scattered = (): number[] =>
    start.map((value, k) => {
      const [low, high] = [value - REACH, value + REACH].map((end) => clamp(end, lower[k], upper[k]));
      return low + uniform() * (high - low);
    });
  const size = 12 + 6 * start.length;
  const population = Array.from({ length: size }, (_, i) => member(i === 0 ? [...start] : scattered()));
  const pick = (among: number): number[] => population[Math.floor(uniform() * among)].x;
  let generation = 0;
  for (; ; generation++) {
    population.sort((a, b) => a.cost - b.cost || 0);
    const gap = population[size >> 1].cost - population[0].cost;
    if (gap <= 0.02 * population[0].cost + 1e4 * (search.negligible ?? 0) || generation >= search.maxIterations) break;
    for (const [i, { x, cost }] of population.entries()) {
      const [leader, a, b] = [pick(size / 4), pick(size), pick(size)];
      const weight = 0.5 + 0.5 * uniform();
      const certain = Math.floor(uniform() * x.length);
      const trial = member(
        x.map((value, k) => {
          if (k !== certain && uniform() > 0.9) return value;
          const moved = value + weight * (leader[k] - value + a[k] - b[k]);
          const inside = clamp(moved, lower[k], upper[k]);
          return inside === moved ? moved : (inside + value) / 2;
        }),
      );
      if (trial.cost <= cost) population[i] = trial;
      await search.onIteration?.(population[0].cost);
    }
  }
  const minimum = await levenbergMarquardt(objective, population[0].x, search);
  return { ...minimum, iterations: minimum.iterations + generation };
};

import { addMultiple, inner } from '../numerics/least-squares.js';
import { clamp } from '../numerics/vectors.js';
import { levenbergMarquardt } from '../optimisers/levenberg-marquardt.js';
import type { Objective } from '../optimisers/objective.js';
import { type Noise, varianceAlong } from './noise.js';

/**
 * How much worse than the best a fit is, in standard errors; negative if it is better. The rise in cost is set against
 * the noise along the change in the curve, which for a linear model reproduces the sandwich covariance exactly.
 */
export function worsening(noise: readonly Noise[], best: Float64Array, other: Float64Array): number {
  const change = other.slice();
  addMultiple(change, -1, best);
  const size = inner(change, change);
  const rise = size + 2 * inner(change, best);
  return size > 0 ? Math.sign(rise) * Math.sqrt((Math.abs(rise) * size) / varianceAlong(noise, change)) : 0;
}

/** One side of one coordinate's profile. */
export interface Walk {
  best: number[];
  k: number;
  /** The coordinate's value at which the walk gives up. */
  limit: number;
  /** How each coordinate follows this one, to first order. */
  follows: number[];
  firstStep: number;
  /** The worsening at the end of the interval. */
  level: number;
  /** The worsening that shows the profile does not level off just above `level`. */
  firmLevel: number;
  /** The rise in cost that it must also reach: a fault in the model could account for any less. */
  firmRise: number;
  /** No further step is taken after about this many evaluations of the residuals. */
  budget: number;
  /** How many evaluations a Jacobian costs, if fewer than there are coordinates. */
  slopes?: number;
  noise: Noise[];
  /** The rise in cost at about one standard error. */
  power: number;
}

export interface ProfilePoint {
  x: number[];
  worsening: number;
  cost: number;
}

export interface Side {
  /** Where the profile crosses `level`, if it does. */
  end?: number;
  /** Whether it went on to reach `firmLevel` and `firmRise`. */
  firm: boolean;
  /** Whether the budget ran out before that, or the limit, was reached. */
  unfinished?: boolean;
  /** In order of distance. */
  points: ProfilePoint[];
}

/** The objective with one coordinate held. */
function holding(objective: Objective, k: number, value: number): Objective {
  return {
    lower: objective.lower.with(k, value),
    upper: objective.upper.with(k, value),
    residuals: (x) => objective.residuals(x),
    linearise: (x) => objective.linearise(x, k),
  };
}

/** Moves one coordinate away from the best fit in growing steps, refitting the others, until the fit is clearly worse. */
export async function walkProfile(objective: Objective, walk: Walk, pace?: () => void | Promise<void>): Promise<Side> {
  const { best, k, limit, level, firmLevel, firmRise, noise, power } = walk;
  const { lower, upper } = objective;
  const reference = objective.residuals(best);
  const points: ProfilePoint[] = [];
  let spent = 0;
  if (!reference) return { firm: false, points };
  const direction = Math.sign(limit - best[k]);
  const away = ({ x }: ProfilePoint): number => Math.abs(x[k] - best[k]);
  const costAt = (x: readonly number[]): number => {
    const residuals = objective.residuals(x);
    return residuals ? inner(residuals, residuals) : Infinity;
  };
  const least = inner(reference, reference);
  const isFirm = (point: ProfilePoint): boolean => point.worsening >= firmLevel && point.cost - least >= firmRise;
  // A point this good is inside the interval whatever more could be gained.
  const inside = least + 0.3 * power;

  /** Refits at a distance, starting from `from` or from the line through it and `towards`. */
  const visit = async (distance: number, from: number[], towards: number[]): Promise<ProfilePoint | undefined> => {
    const value = clamp(best[k] + direction * distance, lower[k], upper[k]);
    const share = (value - from[k]) / (towards[k] - from[k]);
    const plain = from.with(k, value);
    const ahead = from.map((at, j) => (j === k ? value : clamp(at + share * (towards[j] - at), lower[j], upper[j])));
    const [plainCost, aheadCost] = [costAt(plain), costAt(ahead)];
    spent += 2;
    let x = aheadCost <= plainCost ? ahead : plain;
    if (Math.min(plainCost, aheadCost) > inside) {
      ({ x } = await levenbergMarquardt(holding(objective, k, value), x, {
        tolerance: 0,
        negligible: 0.03 * power,
        maxIterations: 25,
        warm: true,
        suffices: (_, cost) => cost <= inside,
        onIteration() {
          spent += walk.slopes ?? best.length;
          return pace?.();
        },
      }));
    }
    await pace?.();
    const residuals = objective.residuals(x);
    if (!residuals) return undefined;
    points.push({ x, worsening: worsening(noise, reference, residuals), cost: inner(residuals, residuals) });
    return points.at(-1);
  };

  let near: ProfilePoint = { x: best, worsening: 0, cost: least };
  let far: ProfilePoint | undefined;
  let last = near;
  let unfinished = false;
  let before = best.map((value, j) => value - direction * walk.follows[j]);
  const room = Math.abs(limit - best[k]);
  for (let distance = walk.firstStep, misses = 0; away(last) < room * (1 - 1e-9) && misses < 3; ) {
    unfinished = spent > walk.budget;
    if (unfinished) break;
    distance = Math.min(distance, room);
    const point = await visit(distance, last.x, before);
    if (!point) {
      distance = (distance + away(last)) / 2;
      misses++;
      continue;
    }
    [before, last] = [last.x, point];
    if (point.worsening < level) [near, far] = [point, undefined];
    else far ??= point;
    if (isFirm(point)) break;
    const short = Math.max(
      firmLevel / Math.max(point.worsening, 0.1),
      Math.sqrt(firmRise / Math.max(point.cost - least, power)),
    );
    distance *= clamp(1.15 * short, 1.2, 2.5);
  }

  let end: number | undefined;
  for (let round = 0; far; round++) {
    const low = Math.max(near.worsening, 0);
    const share = (level - low) / (far.worsening - low);
    const width = away(far) - away(near);
    end = best[k] + direction * (away(near) + share * width);
    // Across a wide stretch, as from a plateau, even a point near the level leaves a long way to interpolate.
    const close = Math.min(level - low, far.worsening - level) < 0.08 * level;
    if ((close && Math.min(share, 1 - share) * width < 0.03) || round === 8) break;
    if (spent > 1.5 * walk.budget) {
      end = far.x[k];
      break;
    }
    // Beside a plateau the profile is far from straight, and halving is surer than interpolating.
    const cautious = far.worsening > 3 * level ? 0.5 : clamp(share, 0.1, 0.9);
    const point = await visit(away(near) + cautious * width, near.x, far.x);
    if (!point) break;
    if (point.worsening < level) near = point;
    else far = point;
  }
  return { end, firm: isFirm(last), unfinished, points: points.sort((a, b) => away(a) - away(b)) };
}

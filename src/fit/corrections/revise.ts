import { addMultiple, inner, scale } from '../../numerics/least-squares.js';
import { clamp, distance } from '../../numerics/vectors.js';
import { noiseLevels } from '../../objective/noise-level.js';
import type { FitSettings } from '../../study/settings.js';
import type { CorrectedObjective } from './objective.js';

/** The prior on a step of the study's own coordinates: wide enough to be flat wherever the data say anything. */
const FREE = 5;

/** The linearised problem solved for the terms and the study's coordinates together. */
export interface Joint {
  /** Weighted, after the step. */
  residuals: Float64Array;
  /** Each term's distance from its mean, in its spreads. */
  terms: Float64Array;
  step: number[];
  cost: number;
  /** Each term's posterior variance over its prior's: 1 where the data say nothing, and near 0 where they settle it. */
  variances(): Float64Array;
}

/** What is added to each coordinate's curvature: next to nothing, unless it is held at a bound. */
export function looseRidge({ lower, upper }: CorrectedObjective, x: readonly number[]): (k: number) => number {
  return (k) => (x[k] > lower[k] && x[k] < upper[k] ? 1 / FREE ** 2 : Infinity);
}

/**
 * @param spreads 0 for a term that is left out
 * @param added to the weighted residuals
 */
export function solveJointly(
  objective: CorrectedObjective,
  x: readonly number[],
  spreads = objective.state.spreads,
  weights: readonly number[] = objective.weights,
  added?: Float64Array,
): Joint | undefined {
  const jacobian = objective.jacobian(x, undefined, weights, spreads);
  const rows = objective.centred(x, weights, spreads);
  if (!jacobian || !rows) return undefined;
  const residuals = rows.subarray(0, objective.length);
  if (added) addMultiple(residuals, 1, added);
  const normal = jacobian.eliminate(looseRidge(objective, x));
  const z = normal.solve(jacobian.pulls(rows));
  jacobian.add(z, rows);
  const step = z.subarray(jacobian.hidden);
  return {
    residuals,
    terms: rows.subarray(objective.length),
    step: [...step],
    cost: inner(rows, rows) + inner(step, step) / FREE ** 2,
    variances: () =>
      normal
        .variances()
        .subarray(0, jacobian.hidden)
        .map((variance, t) => variance / spreads[t] ** 2),
  };
}

/**
 * Revises each population's spread from its members' values, counting a member only as far as the data determine it
 * (MacKay's rule). The usual spread counts as `worth` further members, so a cell far from the usual is not held back.
 */
function revisedSpreads({ terms }: CorrectedObjective, spreads: readonly number[], joint: Joint): number[] {
  const variances = joint.variances();
  const sums = new Map<string, { squares: number; count: number }>();
  const names = terms.map(({ correction, population }, t) => `${correction} ${population ?? t}`);
  for (const [t, { spread, worth }] of terms.entries()) {
    const sum = sums.get(names[t]) ?? { squares: worth, count: worth };
    sum.squares += ((joint.terms[t] * spreads[t]) / spread) ** 2;
    sum.count += 1 - variances[t];
    sums.set(names[t], sum);
  }
  return terms.map(({ spread, worth }, t) => {
    const { squares, count } = sums.get(names[t]) as { squares: number; count: number };
    return worth < Infinity ? spread * Math.sqrt(squares / count) : spread;
  });
}

/** −2 ln of the terms' prior, which is Student's t for each population whose spread may be revised. */
export function strainOf(objective: CorrectedObjective, residuals: Float64Array): number {
  const populations = new Map<string, { squares: number; count: number; worth: number }>();
  for (const [t, value] of objective.termValues(residuals).entries()) {
    const { correction, population = t, mean, spread, worth } = objective.terms[t];
    const { squares = 0, count = 0 } = populations.get(`${correction} ${population}`) ?? {};
    populations.set(`${correction} ${population}`, {
      squares: squares + ((value - mean) / spread) ** 2,
      count: count + 1,
      worth: Math.max(worth, 2),
    });
  }
  return [...populations.values()].reduce(
    (sum, { squares, count, worth }) =>
      sum + (worth < Infinity ? (worth + count) * Math.log1p(squares / worth) : squares),
    0,
  );
}

/**
 * The weights that suit what a solution leaves.
 *
 * @param weights those that it was solved with
 * @param final as for {@link noiseLevels}
 */
export function weightsFor(
  { series }: CorrectedObjective,
  { residuals }: Joint,
  weights: readonly number[],
  final: boolean,
  uniform = false,
): number[] {
  const levels = noiseLevels(
    series.map((one, k) => {
      const own = one.within(residuals).slice();
      scale(own, 1 / weights[k]);
      return own;
    }),
    series.map(({ size }) => size),
    final,
  );
  const common = Math.sqrt(levels.reduce((sum, level) => sum + level ** 2, 0) / levels.length);
  return levels.map((level) => 1 / (uniform ? common : level));
}

/**
 * Adjusts noise levels and spreads to the residuals, on the linearised problem, until they settle.
 *
 * @param final as for {@link noiseLevels}. Without it, the outcome is `hopeful` if that would have lowered the weights.
 */
export function balance(
  objective: CorrectedObjective,
  x: readonly number[],
  uniform: boolean,
  final = true,
): (Joint & { hopeful: boolean }) | undefined {
  if (!objective.jacobian(x)) return undefined;
  const solved = (spreads: readonly number[], weights: readonly number[]): Joint =>
    solveJointly(objective, x, spreads, weights) as Joint;
  const near = (now: readonly number[], then: readonly number[]): boolean =>
    now.every((value, k) => Math.abs(value / then[k] - 1) < 0.05);
  let { weights } = objective;
  let { spreads } = objective.state;
  for (let round = 0; ; round++) {
    const joint = solved(spreads, weights);
    const next = {
      weights: weightsFor(objective, joint, weights, false, uniform),
      spreads: round > 0 ? revisedSpreads(objective, spreads, joint) : spreads,
    };
    if (round === 8 || (round > 0 && near(next.weights, weights) && near(next.spreads, spreads))) {
      const lowered = weightsFor(objective, joint, weights, true, uniform);
      const hopeful = !final && !near(lowered, next.weights);
      objective.weights = hopeful ? next.weights : lowered;
      objective.state = { ...objective.state, spreads };
      return { ...solved(spreads, objective.weights), hopeful };
    }
    ({ weights, spreads } = next);
  }
}

/** The terms' values for the model: as near to their best as their ranges, and a safe step, allow. */
function nextApplied(objective: CorrectedObjective, residuals: Float64Array, share: number): number[] {
  const { applied } = objective.state;
  const best = objective.termValues(residuals);
  return objective.terms.map(({ shape, mean, range = [-Infinity, Infinity], longestStep = Infinity }, t) => {
    if (shape) return Number.NaN;
    if (Number.isNaN(applied[t])) return clamp(longestStep < Infinity ? mean : 0, ...range);
    return clamp(applied[t] + clamp(share * (best[t] - applied[t]), -longestStep, longestStep), ...range);
  });
}

/** After this many rounds, what the terms still want to move is left to their straight-line part. */
const MOST_ROUNDS = 7;
/** Shapes that need simulations of their own are made in each of the first rounds, and later if the fit has moved this far. */
const SHAPED = { rounds: 3, reach: 0.15 };
/** Until this round a misfit is not yet blamed on the model. That would lower the weights, and a term on its way would stall. */
const HOPEFUL_ROUNDS = 3;

/**
 * One Gauss–Newton round on the terms, at a minimum over the study's parameters. Says whether another is needed,
 * and what a step of the parameters would now gain in χ², if that is known.
 */
export function revise(
  objective: CorrectedObjective,
  x: readonly number[],
  { weights }: FitSettings,
  round: number,
): { more: boolean; gain: number } {
  const stop = { more: false, gain: Number.NaN };
  const residuals = objective.residuals(x);
  if (!residuals) return stop;
  if (round >= MOST_ROUNDS) return { more: false, gain: 0 };
  const fresh = objective.terms.some(({ shape }, t) => !shape && Number.isNaN(objective.state.applied[t]));
  const next = nextApplied(objective, residuals, round < 4 ? 1 : 0.5);
  // What stairs do depends on k0, and a shape from slower kinetics would hold a Nernstian couple there.
  const { shapedAt } = objective.state;
  const stale = shapedAt?.length === x.length && distance(x, shapedAt) > SHAPED.reach;
  if (!objective.apply(x, next, round < SHAPED.rounds || stale) && !fresh) return stop;
  const joint = balance(objective, x, weights === 'uniform', round >= HOPEFUL_ROUNDS);
  const after = objective.residuals(x);
  if (!joint || !after) return stop;
  objective.follow(x);
  const change = after.slice(objective.length);
  addMultiple(change, -1, residuals.subarray(objective.length));
  const gain = inner(after, after) - joint.cost;
  return { more: fresh || joint.hopeful || gain > 0.04 || inner(change, change) > 0.5, gain };
}

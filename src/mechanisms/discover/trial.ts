// One candidate's fit, only as far as a ranking needs it.
import { FitContext } from '../../fit/context.js';
import { CorrectedObjective, type CorrectionState } from '../../fit/corrections/objective.js';
import { revise, strainOf } from '../../fit/corrections/revise.js';
import type { Plan } from '../../fit/inference.js';
import { estimatesFrom } from '../../fit/intervals/estimates.js';
import { linearRanges, localise, SUSPECT } from '../../fit/intervals/ranges.js';
import { describeMisfit } from '../../fit/misfit.js';
import type { FitResult } from '../../fit/result.js';
import { isExpected } from '../../model/errors.js';
import { inner } from '../../numerics/least-squares.js';
import { clamp, median } from '../../numerics/vectors.js';
import { residueOf } from '../../objective/noise-level.js';
import { StudyObjective } from '../../objective/study-objective.js';
import { reweigh } from '../../objective/weights.js';
import { OPTIMISERS } from '../../optimisers/index.js';
import type { Task, TaskContext } from '../../parallel/pool.js';
import { setsSize, withFirstGuesses } from '../../simulate/guesses.js';
import { loadExtensions } from '../../study/extensions.js';
import type { Study } from '../../study/study.js';
import type { Values } from './catalogue.js';

/** Where a fit ended, for its children to go on from. */
export interface Handover {
  state: CorrectionState;
  weights: number[];
  cost: number;
  misfit: number;
}

export interface Attempt extends Pick<Plan, 'solver' | 'settings'> {
  /** It descends from the best of these, or with none from guesses out of the data. */
  starts: Values[];
  parent?: Handover;
  /** The parent's values with a step that hardly shows. Tried if no other start does better than the parent. */
  faint?: Values;
  /** The time, as `Date.now` gives it, at which to give up. */
  deadline: number;
}

export interface Tried extends Pick<FitResult, 'parameters' | 'experiments' | 'curves' | 'strain' | 'rms'> {
  /** By parameter, from 0 to 1: how far the data narrow it. */
  felt: Values;
  handover?: Handover;
}

export type Outcome = Tried | { error: string } | { late: true };

/** A step that lowers its parent's χ² by less than this is pruned before the corrections are fitted again. */
const WORTH_PURSUING = 3;
/** A start whose χ² is this many times its parent's would only descend to the parent again. */
const FAR_OFF = 5;
/** The first round in which {@link revise} keeps the shapes that need simulations of their own. */
const KEEP = 3;
/** The most misfit, as a share of the peak, with which a fit is a fair start for its children's corrections. */
export const SOUND = 0.007;
/** The standard error of a coordinate that is half felt: a factor of 4.5, or 40 mV. */
const HALF_FELT = 1.5;
/** A misfit, as a share of the peak, that further rounds on the corrections will not mend. */
const HOPELESS = 0.012;
const LATE = Symbol('late');

/** The start that fits best once its size is matched to the data's, at that size. */
function bestStart(objective: StudyObjective, starts: readonly number[][]): { x: number[]; cost: number } | undefined {
  const size = objective.coordinates.findIndex(({ parameter, logarithmic }) => logarithmic && setsSize(parameter));
  const measured = new Float64Array(objective.length);
  for (const one of objective.series) one.within(measured).set(one.measured);
  let best: { x: number[]; cost: number } | undefined;
  for (const x of starts) {
    const residuals = objective.residuals(x);
    if (!residuals) continue;
    objective.shift = measured;
    const data = (objective.residuals(x) as Float64Array).map((value, i) => residuals[i] - value);
    objective.shift = undefined;
    const excess = size < 0 ? 0 : clamp(inner(residuals, data) / inner(data, data), -0.9, 9);
    const rest = residuals.map((value, i) => (value - excess * data[i]) / (1 + excess));
    const cost = inner(rest, rest);
    if (best && !(cost < best.cost)) continue;
    const power = objective.coordinates[size]?.parameter.role === 'diffusivity' ? 2 : 1;
    best = { x: size < 0 ? x : x.with(size, x[size] - power * Math.log1p(excess)), cost };
  }
  return best;
}

/** The middle scan's residual without its noise, as an rms and a share of its peak. */
function misfitAt(objective: StudyObjective, x: readonly number[]): number {
  const residuals = objective.residuals(x) as Float64Array;
  const squares = objective.series.map(
    (one, k) => residueOf(one.within(residuals)).smooth / (objective.weights[k] * one.size) ** 2,
  );
  return Math.sqrt(median(squares));
}

/**
 * Takes over a parent's corrections. Of one that misses the data, they are bent to make up for that, so only the
 * shapes that need simulations of their own are taken: stairs can cost more than all the rest of a trial.
 */
function inherit(objective: CorrectedObjective, { state, weights, misfit }: Handover): void {
  if (misfit < SOUND) {
    objective.state = { ...state, origin: undefined, follows: undefined };
    objective.weights = weights;
    return;
  }
  const slopes = objective.state.slopes.map((own, k) => [
    ...own,
    ...state.slopes[k].filter(({ unknown }) => objective.terms[unknown].simulates),
  ]);
  objective.state = { ...objective.state, slopes };
}

async function attempt(study: Study, input: Attempt, { pace, pool }: TaskContext): Promise<Tried> {
  const { starts, parent, faint, solver, settings, deadline } = input;
  const onIteration = (): void | Promise<void> => {
    if (Date.now() > deadline) throw LATE;
    return pace();
  };
  await onIteration();
  await loadExtensions(study.source.document);
  const vectors = (starts.length > 0 ? starts : [{}]).map((start: Values) =>
    study.parameters.map(({ name, value, fitted, min = -Infinity, max = Infinity }) =>
      fitted && Number.isFinite(start[name]) ? clamp(start[name], min, max) : value,
    ),
  );
  const first = withFirstGuesses(study, vectors[0], solver);
  const objective = new (study.corrections.length > 0 ? CorrectedObjective : StudyObjective)(study, first, solver);
  const corrected = objective instanceof CorrectedObjective;
  const related = corrected && parent?.state.applied.length === objective.terms.length;
  if (related) inherit(objective, parent);
  const inherits = related && parent.misfit < SOUND;
  const points = vectors.map((values) =>
    objective.coordinates.map(({ slot, fromValue }) =>
      fromValue(Number.isNaN(values[slot]) ? first[slot] : values[slot]),
    ),
  );
  const start = bestStart(objective, points);
  if (!start) throw objective.lastFailure;
  let { x } = start;
  const descend = async (maxIterations: number, negligible: number): Promise<number> => {
    const search = { tolerance: corrected ? 5e-3 : 1e-4, negligible: corrected ? negligible : 0, warm: true };
    const minimum = await OPTIMISERS['levenberg-marquardt'](objective, x, {
      ...search,
      maxIterations: corrected ? maxIterations : 3 * maxIterations,
      onIteration,
    });
    x = minimum.x;
    return minimum.cost;
  };
  let cost = Infinity;
  const slight = inherits && faint;
  // From a parent that fits, a step is found by growing it from nothing. A further transfer can also share its wave.
  if (!slight || start.cost < FAR_OFF * parent.cost || 'E0_2' in faint)
    cost = await descend(inherits ? 5 : 12, inherits ? 0.3 : 0.05);
  if (slight && cost > parent.cost) {
    const reached = { x, cost };
    x = objective.coordinates.map(({ parameter, fromValue, lower, upper }, k) =>
      parameter.name in faint ? clamp(fromValue(faint[parameter.name]), lower, upper) : points[0][k],
    );
    cost = await descend(5, 0.5);
    if (cost > reached.cost) ({ x, cost } = reached);
  }
  const pruned = inherits && parent.cost - cost < WORTH_PURSUING;
  const refit = async (rounds: readonly number[]): Promise<void> => {
    for (const [done, round] of rounds.entries()) {
      const more = corrected ? revise(objective, x, settings, round) : reweigh(objective, x, settings);
      cost = await descend(6, 0.15);
      // Gaining little on a parent that misses the data, a step has no more to offer.
      const limit = parent && !inherits ? Math.min(0.9 * parent.misfit, HOPELESS) : HOPELESS;
      if (!more || (done > 0 && misfitAt(objective, x) > limit)) return;
    }
  };
  if (!pruned) await refit(related ? [KEEP, KEEP, KEEP, KEEP + 1] : [0, KEEP - 1, KEEP, KEEP, KEEP + 1]);
  // A step that has changed the curves this much needs shapes of its own.
  if (related && misfitAt(objective, x) < Math.min(0.6 * parent.misfit, SOUND)) await refit([KEEP - 1, KEEP]);
  const local = localise(new FitContext(objective, settings, pool, pace), x);
  const { coordinates } = objective;
  const ranges = linearRanges(local).map((range, k) =>
    range.deviation > SUSPECT[coordinates[k].kind] ? { deviation: range.deviation } : range,
  );
  return {
    ...describeMisfit(objective, local),
    parameters: estimatesFrom(coordinates, local, ranges),
    felt: Object.fromEntries(
      coordinates.map(({ parameter }, k) => [parameter.name, 1 / (1 + (ranges[k].deviation / HALF_FELT) ** 4)]),
    ),
    ...(corrected && {
      strain: strainOf(objective, local.linear.residuals),
      handover: { state: objective.state, weights: objective.weights, cost, misfit: misfitAt(objective, x) },
    }),
  };
}

/** A candidate that cannot be computed, or runs out of time, is an outcome too. */
export const TRIAL: Task<Attempt, Outcome> = {
  name: 'trial',
  async run(study, input, context) {
    try {
      return await attempt(study, input, context);
    } catch (error) {
      if (error === LATE) return { late: true };
      if (!isExpected(error)) throw error;
      return { error: error.message };
    }
  },
};

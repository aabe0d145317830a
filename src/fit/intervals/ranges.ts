import { SolverError } from '../../model/errors.js';
import { inner } from '../../numerics/least-squares.js';
import { type Matrix, matrixOf, times } from '../../numerics/symmetric.js';
import { clamp, largest } from '../../numerics/vectors.js';
import type { Coordinate } from '../../objective/coordinates.js';
import { type Linearisation, type Objective, pullsOn } from '../../optimisers/objective.js';
import { type Covariance, sandwichCovariance } from '../../uncertainty/covariance.js';
import { type Block, estimateNoise, span } from '../../uncertainty/noise.js';
import { type Side, type Walk, walkProfile } from '../../uncertainty/profile.js';
import { type FitContext, onObjective } from '../context.js';
import { leastDeviation } from '../corrections/floor.js';
import { CorrectedObjective } from '../corrections/objective.js';
import { unexplainedShare } from '../corrections/unexplained.js';
import { type Doubt, scatterBetween } from './disagreement.js';
import { OneExperiment } from './one-experiment.js';

/** The linear standard error of a coordinate that the data do not feel: a factor of 150, or 130 mV. */
export const WIDEST = 5;
/** A standard error above this may hide a plateau, so the profile is walked to make sure. */
export const SUSPECT = { logarithm: 0.25, potential: 0.5, fraction: 0.75, plain: 0.5 };
/** How far a profile is followed beyond both the best value and the guess. */
const REACH = { logarithm: 9, potential: 20, fraction: 10, plain: 1000 };
/** The worsening that closes a suspect side. Noise alone reaches the 95 % level too often, and this one in 1000. */
export const FIRM = 3.3;
/** Evaluations that any one side of a profile may take. */
const LEAST_BUDGET = 150;
export const NORMAL_95 = 1.959964;

export const PROFILE = onObjective('profile', walkProfile);

const CHECKING = 'checking what the data determine';

/** What profiles are walked on: a whole fit, or one experiment of a large one. */
interface Walked extends Objective {
  coordinates: readonly Coordinate[];
  start: readonly number[];
  blocks: readonly Block[];
}

/** The problem to first order about its best point. */
export interface Local {
  x: number[];
  linear: Linearisation;
  covariance: Covariance;
  /** Doubts besides the noise: each uncertain fixed value, with its `slot`, and experiments that disagree. */
  inputs: (Doubt & { slot?: number })[];
  /** The covariance with those moves added. */
  total: Matrix;
}

/** A 95 % interval in a coordinate. An end that is left out is open. */
export interface Range {
  low?: number;
  high?: number;
  deviation: number;
  /** Whether an end is open only because what would close it is slight beside the noise or the misfit. */
  doubtful?: boolean;
  /** Whether an end is open only because its profile was not followed far enough. */
  unfinished?: boolean;
  /** Whether a finding already says why an end is open. */
  explained?: boolean;
  /** Whether it is open because its kinetics are too fast to tell from a cell's imperfections. */
  tooFast?: boolean;
}

export function isClosed({ low, high }: Range): boolean {
  return low !== undefined && high !== undefined;
}

export function localise({ objective, groups }: FitContext, x: number[]): Local {
  const linear = objective.linearise(x);
  const fail = (): never => {
    throw new SolverError(
      `the model cannot be computed around the best point found. ${objective.lastFailure?.message}`,
    );
  };
  if (!linear) return fail();
  const covariance = sandwichCovariance(linear, objective.blocks, WIDEST);
  const inputs: Local['inputs'] = objective.study.parameters.flatMap(({ uncertainty }, slot) => {
    if (!uncertainty) return [];
    const change = objective.sensitivity(x, slot) ?? fail();
    const pulls = pullsOn(linear, change);
    return [{ slot, moves: times(covariance.bread, pulls), level: NORMAL_95 }];
  });
  if (objective instanceof CorrectedObjective) {
    const fault = unexplainedShare(objective, linear.residuals);
    for (const [k, { parameter, slope, toValue }] of objective.coordinates.entries()) {
      const least = leastDeviation(parameter, toValue(x[k]), fault) / slope(x[k]);
      if (least > 0) inputs.push({ moves: x.map((_, j) => (j === k ? least : 0)), level: NORMAL_95 });
    }
  } else
    inputs.push(
      ...scatterBetween(
        objective,
        linear,
        covariance,
        groups.map((group, k) => group ?? k),
      ),
    );
  const total = inputs.length > 0 ? covariance.matrix.map((row) => [...row]) : covariance.matrix;
  for (const { moves } of inputs) {
    const moved = [...moves.keys()].filter((k) => moves[k] !== 0);
    for (const i of moved) for (const j of moved) total[i][j] += moves[i] * moves[j];
  }
  return { x, linear, covariance, inputs, total };
}

/** The number of standard errors in a coordinate's 95 % interval, from the noise alone. */
export function levelOf({ x, covariance }: Local, k: number, exact = 0): number {
  return covariance.factor(
    x.map((_, j) => Number(j === k)),
    exact,
  );
}

/** The variance that the doubts besides the noise give a coordinate. */
function carried({ inputs }: Local, k: number): number {
  return inputs.reduce((sum, { moves }) => sum + moves[k] ** 2, 0);
}

/** An end of an interval from the noise alone, moved out for the other doubts. */
function withInputs(local: Local, k: number, end: number, direction: number): number {
  return (
    local.x[k] + direction * Math.hypot(end - local.x[k], ...local.inputs.map(({ moves, level }) => level * moves[k]))
  );
}

export function linearRanges(local: Local): Range[] {
  return local.x.map((value, k) => {
    const deviation = Math.sqrt(local.total[k][k]);
    const few = local.inputs.reduce((sum, { moves, level }) => sum + (level ** 2 - NORMAL_95 ** 2) * moves[k] ** 2, 0);
    const half = Math.sqrt((levelOf(local, k, carried(local, k)) * deviation) ** 2 + few);
    return local.covariance.spare > 0 && half < Infinity
      ? { low: value - half, high: value + half, deviation }
      : { deviation };
  });
}

/** The part of the cost that is too slow to be told from a fault in the model. */
function misfitOf({ covariance, linear: { residuals } }: Local): number {
  return covariance.noise.reduce((sum, { offset, length, components }) => {
    const part = residuals.subarray(offset, offset + length);
    const share = (chosen: typeof components): number => chosen.reduce((all, { variance }) => all + variance, 0);
    const slow = share(components.filter((component) => span(component) > length / 20));
    return sum + (slow && (inner(part, part) * slow) / share(components.filter(({ freedom }) => freedom < Infinity)));
  }, 0);
}

function walksOf(
  local: Local,
  coordinate: Coordinate,
  k: number,
  start: number,
  suspect: boolean,
  budget: number,
): Walk[] {
  const { x, covariance } = local;
  const { matrix, noise, power } = covariance;
  const { kind, lower, upper } = coordinate;
  const level = levelOf(local, k);
  const limits = [Math.min(x[k], start) - REACH[kind], Math.max(x[k], start) + REACH[kind]];
  return limits.map((limit) => ({
    best: x,
    k,
    limit: clamp(limit, lower, upper),
    follows: covariance.bread[k].map((value) => value / covariance.bread[k][k]),
    firstStep: Math.min(1.04 * level * Math.sqrt(matrix[k][k]), 1.5),
    level,
    firmLevel: suspect ? Math.max(FIRM, 1.25 * level) : level,
    budget,
    firmRise: suspect ? misfitOf(local) : 0,
    noise,
    power,
  }));
}

/** Whether a profile rose only because a parameter that makes up for this one ran into its bound. */
function isPropped(
  { covariance: { matrix } }: Local,
  coordinates: readonly Coordinate[],
  k: number,
  side: Side,
): boolean {
  const beyond = side.points.at(-1)?.x;
  return coordinates.some(({ kind, lower, upper }, j) => {
    if (!beyond || j === k || kind === 'fraction' || (beyond[j] > lower && beyond[j] < upper)) return false;
    return matrix[k][k] > 1 && matrix[k][j] ** 2 > 0.1 * matrix[k][k] * matrix[j][j];
  });
}

/**
 * Widens other coordinates' ranges to hold what goes with every value that one side of a profile allows. An open side
 * allows all that was walked. At its far end the others may also be less well known than at the best point, or not at
 * all, as α is once k0 is infinite.
 */
function allowFor(
  objective: Walked,
  ranges: Range[],
  others: readonly number[],
  walk: Walk,
  side: Side,
  open: boolean,
): void {
  const allowed = side.points.filter(({ worsening }) => worsening < NORMAL_95 || (open && !side.firm));
  const widen = (k: number, low: number, high: number): void => {
    const range = ranges[k];
    if (range.low !== undefined) range.low = Math.min(range.low, low);
    if (range.high !== undefined) range.high = Math.max(range.high, high);
  };
  for (const { x } of allowed) for (const k of others) widen(k, x[k], x[k]);
  const far = allowed.at(-1);
  const linear = open && far && others.some((k) => isClosed(ranges[k])) && objective.linearise(far.x, walk.k);
  if (!linear) return;
  const { matrix } = sandwichCovariance(linear, objective.blocks, WIDEST);
  const spare = Math.sqrt(Math.max(NORMAL_95 ** 2 - Math.max(far.worsening, 0) ** 2, 0));
  for (const k of others.filter((other) => isClosed(ranges[other]))) {
    const deviation = Math.sqrt(matrix[k][k]);
    if (deviation > WIDEST / 2) ranges[k] = { deviation };
    else widen(k, far.x[k] - spare * deviation, far.x[k] + spare * deviation);
  }
}

/** Whether each coordinate's linear interval is too wide to trust, or meets a bound. */
function suspectsOf(coordinates: readonly Coordinate[], local: Local): boolean[] {
  const { x, covariance } = local;
  const misfit = misfitOf(local);
  return coordinates.map(({ kind, lower, upper }, k) => {
    const deviation = Math.sqrt(covariance.matrix[k][k]);
    const half = levelOf(local, k) * deviation;
    const hidden = kind === 'logarithm' && misfit * covariance.bread[k][k] > 0.5;
    return hidden || deviation > SUSPECT[kind] || x[k] - half <= lower || x[k] + half >= upper;
  });
}

/** One experiment's part of a fit to first order. Its coordinates keep the covariance that they have in the whole. */
function localPart(
  { x, covariance, inputs, total }: Local,
  part: OneExperiment,
  series: readonly number[],
): Local | undefined {
  const { own, best, blocks, offset } = part;
  const linear = part.linearise(best);
  const among = (matrix: Matrix): Matrix => matrixOf(own.length, (i, j) => matrix[own[i]][own[j]]);
  const noise = [
    ...series.map((k) => ({ ...covariance.noise[k], offset: covariance.noise[k].offset - offset })),
    ...blocks.slice(-1).map((block) => estimateNoise(new Float64Array(), [], block)),
  ];
  const factor: Covariance['factor'] = (gradient, exact) => {
    const whole = x.map(() => 0);
    for (const [i, k] of own.entries()) whole[k] = gradient[i];
    return covariance.factor(whole, exact);
  };
  return (
    linear && {
      x: best,
      linear,
      covariance: { ...covariance, matrix: among(covariance.matrix), bread: among(covariance.bread), noise, factor },
      inputs: inputs
        .filter(({ moves }) => own.some((k) => moves[k]))
        .map(({ moves, level }) => ({ level, moves: own.map((k) => moves[k]) })),
      total: among(total),
    }
  );
}

/** Walks the profiles of a large fit's own coordinates experiment by experiment. Returns any better point. */
async function walkEach(
  context: FitContext,
  local: Local,
  ranges: Range[],
  wanted: (k: number) => boolean,
): Promise<number[] | undefined> {
  const { objective, settings } = context;
  const { x, linear, covariance } = local;
  const { blocks: jacobian, residuals } = linear;
  const { parts, blocks } = objective;
  const experiments = [...parts.keys()].filter((e) => parts[e].series.length > 0 && parts[e].own.some(wanted));
  if (!jacobian || experiments.length === 0) return undefined;
  const { ridge, power } = covariance;
  const whole = { objective, x, residuals, jacobian, normal: jacobian.eliminate(() => ridge), blocks, power };
  const all = settings.uncertainty === 'profile';
  let better: number[] | undefined;
  for (const [done, experiment] of experiments.entries()) {
    const pace = (): void | Promise<void> => context.report({ stage: CHECKING, done, total: experiments.length });
    await pace();
    const part = new OneExperiment(whole, experiment);
    const near = localPart(local, part, parts[experiment].series);
    const own = part.own.map((k) => (near ? ranges[k] : { deviation: ranges[k].deviation, unfinished: true }));
    if (near) {
      const suspects = suspectsOf(part.coordinates, near);
      const walks = [...own.keys()]
        .filter((i) => isClosed(own[i]) && (all || suspects[i]))
        .flatMap((i) =>
          walksOf(near, part.coordinates[i], i, part.start[i], suspects[i], all ? Infinity : LEAST_BUDGET),
        );
      const sides: Side[] = [];
      for (const walk of walks) sides.push(await walkProfile(part, walk, pace));
      const lower = readProfiles(part, near, own, suspects, walks, sides);
      if (lower) better = Object.assign(better ?? [...x], Object.fromEntries(part.own.map((k, i) => [k, lower[i]])));
    }
    for (const [i, k] of part.own.entries()) ranges[k] = own[i];
  }
  return better;
}

/**
 * The interval of each coordinate: linear where that is safe, and from its profile where it is wide or meets a bound,
 * or if profiles were asked for. A walk may also come upon a point that is `better` than the supposed best.
 */
export async function findRanges(context: FitContext, local: Local): Promise<{ ranges: Range[]; better?: number[] }> {
  const { objective } = context;
  const { coordinates, start, shared, parts, blocked } = objective;
  const ranges = linearRanges(local);
  const suspects = suspectsOf(coordinates, local);
  const all = context.settings.uncertainty === 'profile';
  const wanted = (k: number): boolean => isClosed(ranges[k]) && (all || suspects[k]);
  const searched = objective.simulations / new Set(objective.series.map((one) => one.experiment)).size;
  const alone = await walkEach(context, local, ranges, wanted);
  const isAlone = (k: number): boolean =>
    blocked && parts[coordinates[k].parameter.experiment ?? -1]?.series.length > 0;
  const walked = [...ranges.keys()].filter((k) => wanted(k) && !isAlone(k));
  if (walked.length === 0) return { ranges, better: alone };
  // Unless profiles were asked for, they may cost only about as much as twice what the search did.
  const budget = all ? Infinity : Math.max(searched / walked.length, LEAST_BUDGET);
  const slopes = blocked ? shared.length + largest(parts.map(({ own }) => own.length)) : undefined;
  const walks = walked
    .flatMap((k) => walksOf(local, coordinates[k], k, start[k], suspects[k], budget))
    .map((walk) => ({ ...walk, slopes }));
  const sides = await context.run(PROFILE, walks, all ? 'profiles' : CHECKING);
  return { ranges, better: readProfiles(objective, local, ranges, suspects, walks, sides) ?? alone };
}

/** Replaces ranges by what their profiles show, two sides to each. Returns any point that is better than the best. */
function readProfiles(
  objective: Walked,
  local: Local,
  ranges: Range[],
  suspects: readonly boolean[],
  walks: readonly Walk[],
  sides: readonly Side[],
): number[] | undefined {
  const { coordinates } = objective;
  const walked = walks.filter((_, i) => i % 2 === 0).map(({ k }) => k);
  const plateau = sides.some(({ firm }, i) => !firm && coordinates[walks[i].k].logarithmic);
  for (const [i, k] of walked.entries()) {
    const [low, high] = [-1, 1].map((direction, s) => {
      const side = sides[2 * i + s];
      if (
        side.end === undefined ||
        side.unfinished ||
        (plateau && !side.firm) ||
        isPropped(local, coordinates, k, side)
      )
        return undefined;
      return withInputs(local, k, side.end, direction);
    });
    const width = (high as number) - (low as number);
    const deviation = suspects[k] ? width / (2 * walks[2 * i].level) : ranges[k].deviation;
    const doubtful = plateau && sides.slice(2 * i, 2 * i + 2).some(({ end, firm }) => end !== undefined && !firm);
    const unfinished = sides[2 * i].unfinished || sides[2 * i + 1].unfinished;
    ranges[k] = { low, high, deviation, doubtful, unfinished };
  }
  const open = walks.map(({ k }, i) => ranges[k][i % 2 ? 'high' : 'low'] === undefined);
  for (const [i, side] of sides.entries()) {
    const others = [...ranges.keys()].filter(
      (k) => k !== walks[i].k && (open[i] || (isClosed(ranges[k]) && !walked.includes(k))),
    );
    allowFor(objective, ranges, others, walks[i], side, open[i]);
  }
  // A couple that may be Nernstian has no transfer coefficient, whatever a finite k0 would make of it.
  const withRole = (role: string): number[] => [...ranges.keys()].filter((k) => coordinates[k].parameter.role === role);
  const [rates, alphas] = [withRole('standard-rate'), withRole('transfer-coefficient')];
  const located = withRole('formal-potential').every((k) => isClosed(ranges[k]));
  for (const [i, k] of located && rates.length === alphas.length ? rates.entries() : []) {
    const { low, high, unfinished } = ranges[k];
    const unbounded = coordinates[k].parameter.max === undefined;
    if (low !== undefined && high === undefined && unbounded && !unfinished)
      ranges[alphas[i]] = { deviation: ranges[alphas[i]].deviation };
  }
  const points = sides.flatMap((side) => side.points);
  const lowest = points.sort((a, b) => a.worsening - b.worsening)[0];
  return lowest?.worsening < -1 ? lowest.x : undefined;
}

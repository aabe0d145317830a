import { InputError } from '../model/errors.js';
import { sameDimension, unit } from '../model/units.js';
import { inner } from '../numerics/least-squares.js';
import { createRandom } from '../numerics/random.js';
import { clamp, distance, median } from '../numerics/vectors.js';
import { MOST_OWN_DENSE, type StudyObjective } from '../objective/study-objective.js';
import { reweigh, trimSpikes } from '../objective/weights.js';
import { OPTIMISERS } from '../optimisers/index.js';
import type { Minimum, Search } from '../optimisers/objective.js';
import type { Pace } from '../parallel/pool.js';
import { setsSize, withFirstGuesses } from '../simulate/guesses.js';
import type { SolverSettings } from '../solver/solve.js';
import { type Parameter, stemOf } from '../study/quantities/parameter.js';
import type { FitSettings } from '../study/settings.js';
import type { Study } from '../study/study.js';
import { autocorrelation } from '../uncertainty/noise.js';
import { type FitContext, onObjective } from './context.js';
import { CorrectedObjective } from './corrections/objective.js';
import { revise } from './corrections/revise.js';

/** The standard deviation of a random start about its centre, in each kind of coordinate. */
const SCATTER = { logarithm: 2.3, potential: 3.5, fraction: 1.2, plain: 1 };
/** Further starts are tried in rounds of these sizes, which do not depend on the number of threads. */
const ROUNDS = [2, 2, 4, 6];
/** A descent that comes this close to a known minimum has joined it. */
const JOINED = 0.05;

/**
 * With less than this gain in χ² in sight, a round of the corrections takes one step. Their slopes belong to the point
 * where they were taken, and a longer search would use how they differ from the true ones to fit the misfit. It would
 * then swing from one side of the minimum to the other in each round.
 */
const ONE_STEP = 10;
/** How many experiments of a large study its first guesses are taken from. More cost time as their square. */
const GUESSED_FROM = 5;

/** The rise in cost at one standard error, if the solver's own error were the only noise. */
function solverPower({ blocks }: StudyObjective): number {
  const powers = blocks.map(({ length, floor = 0 }) => length * floor ** 2).filter(Boolean);
  return powers.length > 0 ? Math.min(...powers) : 0;
}

/** Stops within about a thirtieth of a standard error of the minimum. */
function searchOn(objective: StudyObjective): Search {
  const leeway = (residuals: Float64Array): number =>
    clamp(1 / (1 - autocorrelation(residuals)), 1, Math.max(objective.length / 50, 1));
  return { leeway, tolerance: 1e-3 / objective.length, negligible: 1e-3 * solverPower(objective), maxIterations: 200 };
}

/** A local search, as a task. */
export interface Descent {
  /** Where to start; undefined for guesses from the data alone. */
  from?: readonly number[];
  /** Starts instead from the best of a few random points around `from`. */
  scatter?: { seed: number; stream: number };
  optimiser?: FitSettings['optimiser'];
  known?: readonly Minimum[];
  /** An experiment to leave out. */
  without?: number;
  search?: Partial<Pick<Search, 'warm' | 'negligible' | 'maxIterations'>>;
}

/** First guesses from the data. Where many experiments have their own, a few are tried and the rest take their median. */
export function firstGuesses(study: Study, values: readonly number[], solver: SolverSettings): readonly number[] {
  const { parameters, experiments } = study;
  const own = [...values.keys()].filter(
    (slot) => Number.isNaN(values[slot]) && parameters[slot].fitted && parameters[slot].experiment !== undefined,
  );
  if (own.length <= MOST_OWN_DENSE) return withFirstGuesses(study, values, solver);
  const measured = [...experiments.keys()].filter((index) => experiments[index].data);
  const tried = new Set<number | undefined>([undefined]);
  for (let i = 0; i < GUESSED_FROM; i++)
    tried.add(measured[Math.round((i * (measured.length - 1)) / (GUESSED_FROM - 1))]);
  const stems = new Map<string, number[]>();
  for (const slot of own) {
    const stem = stemOf(parameters[slot].name);
    if (!stems.get(stem)?.push(slot)) stems.set(stem, [slot]);
  }
  const isTried = (slot: number): boolean => tried.has(parameters[slot].experiment);
  for (const slots of stems.values()) if (!slots.some(isTried)) tried.add(parameters[slots[0]].experiment);
  const few: Study = {
    ...study,
    experiments: experiments.map((one, index) => (tried.has(index) ? one : { ...one, data: undefined })),
    parameters: parameters.map((one, slot) => (isTried(slot) ? one : { ...one, fitted: false })),
  };
  const guessed = [...withFirstGuesses(few, values, solver)];
  for (const slots of stems.values()) {
    const middle = median(slots.filter(isTried).map((slot) => guessed[slot]));
    for (const slot of slots.filter((one) => !isTried(one)))
      guessed[slot] = clamp(middle, parameters[slot].min ?? -Infinity, parameters[slot].max ?? Infinity);
  }
  return guessed;
}

function fromData(objective: StudyObjective): number[] {
  const { study, coordinates, start, solver } = objective;
  const values = objective.valuesAt(start);
  for (const { slot, parameter } of coordinates) if (parameter.key && !parameter.prior) values[slot] = Number.NaN;
  const guessed = firstGuesses(study, values, solver);
  return coordinates.map(({ slot, fromValue, lower, upper }) => clamp(fromValue(guessed[slot]), lower, upper));
}

/** A positive number of volts, such as a spread of E0, is within a few times of RT/F, and a wider one is slow to simulate. */
function isWidth({ dimension }: Parameter, kind: keyof typeof SCATTER): boolean {
  return kind === 'logarithm' && sameDimension(dimension, unit('V').dimension);
}

function scattered(objective: StudyObjective, centre: readonly number[], seed: number, stream: number): number[] {
  const random = createRandom(seed, stream);
  const candidates = Array.from({ length: 4 }, () => {
    // Among many separate draws some would always be wild, so many copies of a parameter move as one.
    const draws = new Map<string | number, number>();
    const x = objective.coordinates.map(({ kind, parameter, lower, upper }, k) => {
      const name = objective.blocked ? stemOf(parameter.name) : k;
      const draw = draws.get(name) ?? random.normal();
      draws.set(name, draw);
      const value = centre[k] + (setsSize(parameter) || isWidth(parameter, kind) ? 0.7 : SCATTER[kind]) * draw;
      const inside = clamp(value, lower, upper);
      return inside === value ? value : centre[k] + random.uniform() * (inside - centre[k]);
    });
    const residuals = objective.residuals(x);
    return { x, cost: residuals ? inner(residuals, residuals) : Infinity };
  });
  return candidates.reduce((best, one) => (one.cost < best.cost ? one : best)).x;
}

async function descend(
  objective: StudyObjective,
  { from, scatter, optimiser = 'levenberg-marquardt', known = [], without, search }: Descent,
  pace: Pace,
): Promise<Minimum & { centre: readonly number[] }> {
  objective.weights = objective.weights.map((weight, k) => (objective.series[k].experiment === without ? 0 : weight));
  const centre = from ?? fromData(objective);
  const start = scatter ? scattered(objective, centre, scatter.seed, scatter.stream) : centre;
  let joined: Minimum | undefined;
  const minimum = await OPTIMISERS[optimiser](objective, start, {
    ...searchOn(objective),
    ...search,
    onIteration: pace,
    suffices(x, cost) {
      joined = known.find((one) => one.converged && cost >= one.cost && distance(x, one.x) < JOINED);
      return joined !== undefined;
    },
  });
  return { ...(joined ?? minimum), iterations: minimum.iterations, centre };
}

export const DESCEND = onObjective('descend', descend);

function localOptimiser({ optimiser }: FitSettings): FitSettings['optimiser'] {
  return optimiser === 'differential-evolution' ? 'levenberg-marquardt' : optimiser;
}

async function minimise(
  context: FitContext,
  from: readonly number[],
  warm: boolean,
  search?: Partial<Search>,
): Promise<Minimum> {
  const { objective, settings } = context;
  let done = 0;
  const minimum = await OPTIMISERS[warm ? localOptimiser(settings) : settings.optimiser](objective, from, {
    ...searchOn(objective),
    warm,
    ...search,
    seed: settings.seed,
    onIteration: () => context.report({ stage: 'fitting', done: ++done }),
  });
  context.iterations += minimum.iterations;
  return minimum;
}

/** Descends from a point near a minimum, adjusting noise levels, priors and spikes to the residuals until they settle. */
export async function settle(context: FitContext, from: readonly number[]): Promise<Minimum> {
  const { objective, settings } = context;
  let minimum = await minimise(context, from, true);
  if (objective instanceof CorrectedObjective) {
    for (let round = 0, more = true; more && round < 30; round++) {
      context.begin('adjusting the corrections');
      const revision = revise(objective, minimum.x, settings, round);
      more = revision.more;
      if (settings.loss === 'robust')
        more = trimSpikes(objective, objective.residuals(minimum.x) as Float64Array) || more;
      // While the terms are still moving, a rough minimum does as well.
      const search = { negligible: more ? 0.1 : 0.01, ...(revision.gain < ONE_STEP && { suffices: () => true }) };
      minimum = await minimise(context, minimum.x, true, search);
    }
    return minimum;
  }
  for (
    let round = 0;
    minimum.converged && round < 30 && reweigh(context.objective, minimum.x, context.settings);
    round++
  )
    minimum = await minimise(context, minimum.x, true);
  return minimum;
}

/** Whether enough starts have reached the best minimum: two, or three if its residuals are large and no noise. */
function agreed(objective: StudyObjective, minima: readonly Minimum[]): boolean {
  const [{ x, cost }] = minima;
  const residuals = objective.residuals(x);
  if (!residuals) return false;
  const close = 1.01 * cost + 10 * solverPower(objective) * objective.series.length;
  const doubtful = autocorrelation(residuals) > 0.5 && cost > 1e-6 * objective.length;
  return minima.filter((one) => one.cost <= close).length >= (doubtful ? 3 : 2);
}

/**
 * The minima reached from the guesses and from further starts, best first. The second start takes its guesses from the
 * data alone. The rest are scattered in turn about that and about the best point so far.
 */
export async function findMinima(context: FitContext): Promise<Minimum[]> {
  const { objective, settings } = context;
  const { starts, seed } = settings;
  if (!objective.residuals(objective.start) && objective.lastFailure instanceof InputError) throw objective.lastFailure;
  const minima = [await minimise(context, objective.start, false)];
  const guessed = objective.coordinates.some(({ parameter: { key, value } }) => key && !Number.isNaN(value));
  let home = objective.start;
  for (const size of starts === undefined ? ROUNDS : starts > 3 ? [2, starts - 3] : [starts - 1]) {
    if (size === 0) break;
    // A parameter that ran off to a plateau is brought back to where it has a slope.
    const best = minima[0].x.map((value, k) => (Math.abs(value - home[k]) > 7 ? home[k] : value));
    const known = minima.slice(0, 10);
    const tasks = Array.from({ length: size }, (_, i): Descent => {
      const stream = minima.length + i;
      const start = stream === 1 && guessed ? {} : { from: stream % 2 ? home : best, scatter: { seed, stream } };
      return { ...start, known, optimiser: localOptimiser(settings), search: { maxIterations: 50 } };
    });
    const tried = minima.length;
    const found = await context.run(DESCEND, tasks, 'trying other starts', (done) => ({
      done: tried + done,
      total: starts ?? tried + size,
    }));
    if (tried === 1) home = found[0].centre;
    context.iterations += found.reduce((sum, { iterations }) => sum + iterations, 0);
    minima.push(...found);
    minima.sort((a, b) => a.cost - b.cost || 0);
    if (starts === undefined && agreed(objective, minima)) break;
  }
  context.starts = minima.length;
  if (minima[0].cost === Infinity) throw objective.lastFailure;
  return minima;
}

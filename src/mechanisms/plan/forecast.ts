// What a fit would give with one more experiment, to first order. The new experiment brings its own imperfections:
// it has its own drift, area and activity, and about the noise and misfit that the measured ones show.
import { FitContext } from '../../fit/context.js';
import { USUAL_CAPACITANCE } from '../../fit/corrections/charging.js';
import { leastDeviation } from '../../fit/corrections/floor.js';
import { CorrectedObjective } from '../../fit/corrections/objective.js';
import type { NamedTerm } from '../../fit/corrections/term.js';
import type { Plan } from '../../fit/inference.js';
import { localise } from '../../fit/intervals/ranges.js';
import { settle } from '../../fit/search.js';
import { isExpected } from '../../model/errors.js';
import type { Curve } from '../../model/protocol.js';
import { fitLine, inner } from '../../numerics/least-squares.js';
import { inverse, matrixOf, quadratic, times } from '../../numerics/symmetric.js';
import { clamp, extent, largest, median } from '../../numerics/vectors.js';
import { StudyObjective } from '../../objective/study-objective.js';
import type { Task } from '../../parallel/pool.js';
import { solve } from '../../solver/solve.js';
import { buildStudy, type Study } from '../../study/study.js';
import { patternOf } from './experiments.js';

type Pairs = Record<string, unknown>;

/** What the measured experiments have shown of the cell and the noise. Plain data. */
export interface Baseline {
  /** For each series, the white noise that would disturb the fit as much as its residual does. */
  levels: number[];
  /** By {@link keysOf}: each correction's value in the model, and its spread over the usual one. */
  terms: Record<string, { applied: number; widening: number }>;
  circuit: { Ru: number; Cdl: number };
  /** Ru·Cdl, in seconds. */
  timeConstant: number;
}

/** The standard error of a coordinate that the data do not feel. */
const WIDEST = 5;
/** The least error of a spectrum's point, as a share of its modulus: about what instruments promise. */
const SPECTRUM_ERROR = 0.003;
const FILE = 'proposed experiment.csv';

/** Names that stay with their terms when an experiment is added at the end. */
function keysOf(terms: readonly NamedTerm[]): string[] {
  const kinds = terms.map(({ correction, population = '' }) => `${correction} ${population}`);
  return kinds.map((kind, t) => `${kind} ${kinds.slice(0, t).filter((other) => other === kind).length}`);
}

function objectiveOf(study: Study, { values, solver }: Pick<Plan, 'values' | 'solver'>): StudyObjective {
  return new (study.corrections.length > 0 ? CorrectedObjective : StudyObjective)(study, values, solver);
}

export const BASELINE: Task<Plan, Baseline> = {
  name: 'baseline',
  async run(study, plan, { pool, pace }) {
    const objective = objectiveOf(study, plan);
    const context = new FitContext(objective, plan.settings, pool, pace);
    const { x } = await settle(context, objective.start);
    const { powers } = localise(context, x).covariance;
    const levels = objective.weights.map((weight, k) => Math.sqrt(powers[k]) / weight);
    const { circuit, cell } = objective.modelOf(patternOf(study), objective.valuesAt(x));
    const { Ru, Cdl } = circuit;
    // Stairs hide most of the double layer from a sweep, so a correction may have found too little of it.
    const hidden = study.corrections.includes('charging') && !(study.expanded.electrode as Pairs).Cdl;
    const timeConstant = Ru * Math.max(Cdl, hidden ? USUAL_CAPACITANCE * (cell.innerArea ?? cell.area) : 0);
    const shown = { levels, circuit: { Ru, Cdl }, timeConstant };
    if (!(objective instanceof CorrectedObjective)) return { ...shown, terms: {} };
    const { terms, state } = objective;
    const entries = keysOf(terms).map((key, t) => [
      key,
      { applied: state.applied[t], widening: state.spreads[t] / terms[t].spread },
    ]);
    return { ...shown, terms: Object.fromEntries(entries) };
  },
};

export interface Question extends Pick<Plan, 'values' | 'solver'> {
  baseline: Baseline;
  /** Without one, the answer is for the measured experiments alone. */
  experiment?: Pairs;
  /** What the experiment would give if another mechanism were right. */
  truth?: Float64Array[];
}

export interface Forecast {
  /** By parameter, in SI. */
  stderr: Record<string, number>;
  /** The same in the fit's coordinates, where a positive constant is its logarithm. */
  deviation: Record<string, number>;
  /** The new experiment's signals in SI, and its largest current. */
  signals?: Float64Array[];
  peak?: number;
  /** The χ² that `truth` would leave once everything had been fitted again. */
  separation?: number;
}

function asFile({ time, potential, current, frequency, real, imaginary }: Curve): Uint8Array {
  const [heading, columns] = frequency
    ? ['frequency/Hz,Re(Z)/ohm,Im(Z)/ohm', [frequency, real, imaginary]]
    : ['time/s,potential/V,current/A', [time, potential, current]];
  const rows = Array.from(current, (_, i) => columns.map((column) => column?.[i]).join());
  return new TextEncoder().encode(`${heading}\n${rows.join('\n')}\n`);
}

/** The study with a further experiment, and the values of its parameters. */
function extended(study: Study, values: readonly number[], experiment: Pairs, data?: Curve): [Study, number[]] {
  const { document, files } = study.source;
  const bytes = new Map(files.bytes);
  if (data) bytes.set(FILE, asFile(data));
  const { frequencies, ...keys } = experiment;
  const added = data ? { ...keys, file: FILE, ...(!frequencies && { polarity: 'anodic-positive' }) } : experiment;
  const experiments = [...[study.expanded.experiments].flat(), added];
  const larger = buildStudy({
    document: { name: document.name, data: { ...study.expanded, experiments }, lines: {} },
    files: { bytes, read: new Map(files.read) },
  });
  const known = new Map(study.parameters.map(({ name }, slot) => [name, values[slot]]));
  // A parameter that is fitted for each experiment starts, in the new one, at the pattern's value.
  const like = (name: string): string => name.replace(/\[\d+]$/, `[${patternOf(study) + 1}]`);
  const carried = (name: string): number | undefined =>
    known.get(name) ?? known.get(like(name)) ?? known.get(name.replace(/\[\d+]$/, ''));
  return [larger, larger.parameters.map(({ name, fitted, value }) => (fitted ? (carried(name) ?? value) : value))];
}

/** The noise level of a new signal. It follows the signal's size as far as the measured ones do. */
function levelFor({ series }: StudyObjective, levels: readonly number[], k: number, corrected: boolean): number {
  const known = [...levels.keys()].filter((j) => series[j].signal.unit === series[k].signal.unit);
  // With corrections a scan is worth a fixed number of points, however many it has.
  const worth = (j: number): number => (corrected ? Math.sqrt(series[j].points.length) : 1);
  if (known.length === 0) {
    const alike = (series[k].size * worth(k) * levels[0]) / (series[0].size * worth(0));
    return series[k].signal.modulus ? Math.max(alike, SPECTRUM_ERROR) : alike;
  }
  const sizes = known.map((j) => Math.log(series[j].size));
  const logs = known.map((j) => Math.log(levels[j] / worth(j)));
  const [least, most] = extent(sizes);
  const power = known.length > 2 && most - least > 0.5 ? clamp(fitLine(sizes, logs).slope, 0, 1) : 1;
  const size = Math.log(series[k].size);
  // Beyond what was measured, a larger signal is taken to bring its own errors, and a smaller one to meet a floor.
  const within = clamp(size, least, most);
  const beyond = (size - within) * (size > most ? Math.max(power, 0.5) : Math.min(power, 0.5));
  return worth(k) * Math.exp(median(logs.map((log, j) => log + power * (within - sizes[j]))) + beyond);
}

function forecast(measured: Study, { values: known, solver, baseline, experiment, truth }: Question): Forecast {
  let [study, values] = [measured, known];
  if (experiment) {
    const [bare, at] = extended(measured, known, experiment);
    const model = bare.experiments[bare.experiments.length - 1].model(at);
    const { curve } = solve({ ...model, circuit: { ...model.circuit, ...baseline.circuit } }, solver);
    [study, values] = extended(measured, known, experiment, curve);
  }
  const objective = objectiveOf(study, { values, solver });
  const { start: x, series, coordinates } = objective;
  const corrected = objective instanceof CorrectedObjective;
  objective.priorWeight = 1;
  objective.weights = series.map(
    (_, k) => 1 / (baseline.levels[k] ?? levelFor(objective, baseline.levels, k, corrected)),
  );
  if (corrected) {
    const keys = keysOf(objective.terms);
    const spreads = objective.terms.map(
      ({ spread }, t) =>
        spread * ((baseline.terms[keys[t]] ?? baseline.terms[keys[t].replace(/\d+$/, '0')])?.widening ?? 1),
    );
    const applied = objective.terms.map(({ shape, mean, range = [-Infinity, Infinity] }, t) => {
      const value = baseline.terms[keys[t]]?.applied;
      return shape ? Number.NaN : clamp(Number.isFinite(value) ? value : mean, ...range);
    });
    objective.state = { ...objective.state, spreads };
    if (!objective.apply(x, applied, true)) throw objective.lastFailure;
  }
  const linear = objective.linearise(x);
  if (!linear) throw objective.lastFailure;
  const { columns, residuals } = linear;
  const covariance = inverse(
    matrixOf(x.length, (i, j) => inner(columns[i], columns[j]) + (i === j ? WIDEST ** -2 : 0)),
  );
  const pulls = (change: Float64Array): number[] => columns.map((column) => inner(column, change));
  const carried = study.parameters.flatMap(({ uncertainty }, slot) => {
    const change = uncertainty ? objective.sensitivity(x, slot) : undefined;
    return change ? [times(covariance, pulls(change))] : [];
  });
  const answer: Forecast = { stderr: {}, deviation: {} };
  for (const [k, { parameter, slope, toValue }] of coordinates.entries()) {
    const floor = corrected ? leastDeviation(parameter, toValue(x[k]), 0) / slope(x[k]) : 0;
    const deviation = Math.hypot(Math.sqrt(covariance[k][k]), floor, ...carried.map((moves) => moves[k]));
    answer.deviation[parameter.name] = deviation;
    answer.stderr[parameter.name] = deviation * slope(x[k]);
  }
  if (!experiment) return answer;
  const added = series.slice(baseline.levels.length);
  const curve = objective.anchorAt(x)?.curves[added[0].experiment] as Curve;
  const signals = added.map(({ signal }) => signal.of(curve).map((value, i) => value * (signal.modulus?.[i] ?? 1)));
  Object.assign(answer, { signals, peak: largest(curve.current) });
  if (truth) {
    objective.shift = new Float64Array(objective.length);
    for (const [k, one] of added.entries())
      one
        .within(objective.shift)
        .set(one.pick(truth[k].map((value, i) => (value - signals[k][i]) / (one.signal.modulus?.[i] ?? 1))));
    const change = (objective.residuals(x) as Float64Array).map((value, i) => value - residuals[i]);
    answer.separation = Math.max(inner(change, change) - quadratic(covariance, pulls(change)), 0);
  }
  return answer;
}

/** An experiment that the model cannot compute, such as a square wave in a steady cell, has no forecast. */
export const FORECAST: Task<Question, Forecast | { error: string }> = {
  name: 'forecast',
  async run(study, question) {
    try {
      return forecast(study, question);
    } catch (error) {
      if (!isExpected(error)) throw error;
      return { error: error.message };
    }
  },
};

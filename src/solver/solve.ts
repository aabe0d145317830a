import type { Domain1D, Model } from '../model/cell.js';
import { InputError } from '../model/errors.js';
import { type Finding, finding } from '../model/findings.js';
import type { Curve, Part, Protocol, Trace } from '../model/protocol.js';
import { arrayFrom, largest } from '../numerics/vectors.js';
import { withScratch } from '../numerics/wasm/scratch.js';
import { acquired } from './acquisition.js';
import { DiscretisationRecord } from './discretisation-record.js';
import { dissolutionCautions } from './electrode/dissolution.js';
import { BUILT_IN_METHODS } from './engines/index.js';
import { edgeCautions } from './engines/spectral-2d/edge-bias.js';
import { branchOf, directionsOf, hasHysteresis, spliced, startingDirection } from './hysteresis.js';
import { solveImpedance } from './impedance/impedance.js';
import type { Method, Snapshot } from './method.js';
import { type Accuracy, type Problem, poseProblem } from './problem.js';
import { leastCurrent } from './time/drive.js';
import { steadyDepth } from './truncated-domain.js';

/** Every value of the `method` key. The automatic choice is the first that has no objection. */
export const METHODS: readonly Method[] = [...BUILT_IN_METHODS];

/** Adds the methods of a part of voltfit that is loaded only when it is used. They take the name of an existing one. */
export function addMethods(methods: readonly Method[]): void {
  (METHODS as Method[]).push(...methods);
}

export interface SolverSettings {
  accuracy: Accuracy;
  /** A method's name, or `auto`. */
  method: string;
  /** Whether the model is the result of a fit, which some warnings are only for. */
  fitted?: boolean;
  /** Under 1, a slow method gives up or refuses that much sooner. */
  patience?: number;
  /** Whether the curve's `parts` are wanted to full accuracy. Under a window or a filter that takes a second run. */
  parts?: boolean;
  /** The diffusion layer that a fit will give the cell, in metres. Runs without it need be no more exact than those with. */
  expectedLayer?: number;
}

export interface Solution {
  curve: Curve;
  method: string;
  findings: Finding[];
  figures?: Trace['figures'];
}

function chooseMethod(problem: Problem, name: string, among: readonly Method[] = METHODS): Method {
  const { record, model } = problem;
  const candidates = among.filter(
    (method) => method.cell === model.cell.kind && (name === 'auto' || method.name === name),
  );
  const index = record.replaying
    ? record.next()
    : record.hold(candidates.findIndex((method) => !method.objection(problem)));
  if (index >= 0) return candidates[index];
  // The grid is the most general, so its objection is the one that counts.
  const last = candidates.findLast((method) => method.name === 'grid') ?? candidates[candidates.length - 1];
  if (!last)
    throw new InputError(
      `${name === 'auto' ? 'no method does this' : `the ${name} method does not work`} for this geometry.`,
    );
  throw new InputError(`the ${last.name} method cannot solve this, because ${last.objection(problem)}.`);
}

/** A part at a curve's points. Currents are read as the response is; of anything else, a period's last sample is kept. */
function readPart({ read }: Protocol, part: Part, points: number): Part {
  const { unit, values } = part;
  if (values.length === points) return part;
  const each = values.length / points;
  return {
    ...part,
    values: unit === 'A' ? read({ current: values }).current : arrayFrom(points, (i) => values[(i + 1) * each - 1]),
  };
}

/** Whether diffusion spreads in three dimensions, as round a sphere, so that the far solution adds no resistance. */
function spreadsOut({ weight }: Domain1D): boolean {
  return weight !== undefined && weight.at(1e4 * weight.scale) > 1e6;
}

/** Any other unbounded solution has a steady state only if it does not matter where that solution is cut off. */
function checkCutOff(problem: Problem, method: Method, { current }: Trace): void {
  const { model, scheme, accuracy } = problem;
  const { cell, protocol } = model;
  const unbounded = scheme.species
    .slice(0, scheme.dissolved)
    .map((species) => cell.domain(species))
    .some((domain) => domain.length === Infinity && !(scheme.stationary && spreadsOut(domain)));
  if (protocol.programme.kind !== 'steady' || cell.kind !== 'one-d' || !unbounded) return;
  const peak = largest(current);
  const at = current.findIndex((value) => Math.abs(value) === peak);
  const domain: typeof cell.domain = (species) => {
    const whole = cell.domain(species);
    return whole.length < Infinity ? whole : { ...whole, length: steadyDepth(whole, scheme) / 8 };
  };
  const programme = { ...protocol.programme, potentials: protocol.programme.potentials.slice(at, at + 1) };
  const nearer = { ...model, cell: { ...cell, domain }, protocol: { ...protocol, programme } };
  if (
    Math.abs(method.solve(poseProblem(nearer, accuracy, DiscretisationRecord.none())).current[0] - current[at]) >
    3e-3 * peak
  ) {
    throw new InputError(
      'this cell has no steady state: its current falls for ever. Give the electrode a diffusionLayer, or use a sphere or a rotating disc.',
    );
  }
}

/** One run of an engine, with its trace as the instrument records it. */
interface Run {
  problem: Problem;
  method: Method;
  trace: Trace;
}

function run(model: Model, settings: SolverSettings, record: DiscretisationRecord, forParts = false): Run {
  const instrument = acquired(model, settings.accuracy, record, forParts);
  const problem = poseProblem(instrument?.model ?? model, settings.accuracy, record);
  problem.patience = settings.patience ?? 1;
  problem.parts = settings.parts;
  problem.expectedLayer = settings.expectedLayer;
  const method = chooseMethod(problem, settings.method);
  const trace = withScratch(() => method.solve(problem));
  if (!instrument) return { problem, method, trace };
  const recorded = instrument.read(trace);
  if (settings.parts && !forParts && trace.parts?.some(({ unit }) => unit === 'A'))
    recorded.parts = run(model, settings, DiscretisationRecord.none(), true).trace.parts;
  return { problem, method, trace: recorded };
}

/** Runs the branches of a hysteresis that the programme visits. A steady state has no direction, and takes E0 itself. */
function runBranches(model: Model, settings: SolverSettings, record: DiscretisationRecord): Run {
  const { programme, stairs } = model.protocol;
  if (programme.kind === 'steady' || !hasHysteresis(model)) return run(model, settings, record);
  const directions = directionsOf(programme, stairs, record.hold(startingDirection(model, programme)));
  if (!directions.includes(-directions[0])) return run(branchOf(model, directions[0]), settings, record);
  const [rising, falling] = [1, -1].map((direction) => run(branchOf(model, direction), settings, record));
  const { findings } = rising.problem;
  findings.push(...falling.problem.findings);
  return { ...rising, trace: spliced(rising.trace, falling.trace, directions, findings) };
}

function cellCautions(
  { model, typicalTime, duration, record }: Problem,
  { fitted = false }: SolverSettings,
): Finding[] {
  if (record.replaying) return [];
  return model.cell.cautions?.({ mechanism: model.mechanism, typicalTime, duration, fitted }) ?? [];
}

function solveSpectrum(model: Model, settings: SolverSettings, record: DiscretisationRecord): Solution {
  const problem = poseProblem(model, settings.accuracy, record);
  problem.patience = settings.patience ?? 1;
  const settles = (steady: Model): boolean => {
    try {
      return Boolean(solve(steady, { accuracy: 'default', method: 'auto' }));
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  const { method: name } = settings;
  const { curve, method } = withScratch(() =>
    solveImpedance(problem, {
      named: name === 'auto' ? undefined : name,
      choose: (posed) => chooseMethod(posed, name),
      settles,
    }),
  );
  record.finish();
  return { curve, method, findings: [...problem.findings, ...cellCautions(problem, settings)] };
}

/** Simulates one experiment. */
export function solve(
  model: Model,
  settings: SolverSettings,
  record: DiscretisationRecord = DiscretisationRecord.none(),
): Solution {
  if (model.protocol.spectrum) return solveSpectrum(model, settings, record);
  const { problem, method, trace } = runBranches(model, settings, record);
  record.finish();
  if (!record.replaying) checkCutOff(problem, method, trace);
  if (!problem.scheme.stationary) {
    problem.findings.push(
      finding.caution(
        'reacting-solution',
        'The solution reacts by itself as it is made up, so the curve depends on the time since mixing, which is taken as the start of the programme.',
      ),
    );
  }
  const { findings } = problem;
  findings.push(...cellCautions(problem, settings));
  findings.push(...dissolutionCautions(problem, trace.current));
  const curve = model.protocol.read(trace);
  if (problem.scheme.species.length > problem.scheme.dissolved && largest(curve.current) < leastCurrent(problem)) {
    findings.push(
      finding.caution(
        'no-current',
        'Next to no current flows when it is sampled, so the curve may be rounding error. Either the potential misses the wave, or the adsorbed layer passes all its charge before each sample, as it does without a finite k0.',
      ),
    );
  }
  if (settings.fitted) {
    const alike = { accuracy: settings.accuracy, method: 'auto' };
    findings.push(...edgeCautions(model, curve, (other) => solve(other, alike).curve));
  }
  if (trace.parts) curve.parts = trace.parts.map((part) => readPart(model.protocol, part, curve.current.length));
  return { curve, method: method.name, findings, figures: trace.figures };
}

function profilesOf(model: Model, accuracy: Accuracy, moments: readonly number[]): Snapshot[] {
  const problem = poseProblem(model, accuracy, DiscretisationRecord.none(), true);
  const method = chooseMethod(
    problem,
    'auto',
    METHODS.filter(({ profiles }) => profiles),
  );
  return withScratch(() => method.profiles?.(problem, moments) ?? []);
}

/**
 * Concentration profiles of every species.
 *
 * @param moments rising times of the programme or, for a steady state, indices of its potentials
 */
export function solveProfiles(model: Model, accuracy: Accuracy, moments: readonly number[]): Snapshot[] {
  const { programme, stairs } = model.protocol;
  if (programme.kind === 'steady' || !hasHysteresis(model)) return profilesOf(model, accuracy, moments);
  const directions = directionsOf(programme, stairs, startingDirection(model, programme));
  const [rising, falling] = [1, -1].map((direction) => profilesOf(branchOf(model, direction), accuracy, moments));
  const directionAt = (moment: number): number =>
    directions.at(programme.times.findIndex((time) => time >= moment)) ?? 1;
  return moments.map((moment, k) => (directionAt(moment) > 0 ? rising : falling)[k]);
}

import { FARADAY, thermalVoltage } from '../../model/constants.js';
import { brief } from '../../model/errors.js';
import { type Finding, finding } from '../../model/findings.js';
import { type Programme, type Protocol, sampledDrive, type Trace } from '../../model/protocol.js';
import { distance, largest } from '../../numerics/vectors.js';
import { CellCircuit } from '../electrode/circuit.js';
import { PROMISED, type Problem } from '../problem.js';
import type { System } from '../system.js';
import { steadyDepth } from '../truncated-domain.js';
import { solveBranches } from './branches.js';
import { Positivity } from './positivity.js';
import { climb, isStaircase } from './stairs.js';
import { solveSteady } from './steady.js';
import { integrate } from './stepper.js';
import type { Stepped, Stepping } from './stepping.js';

/** Error allowed in one time step, as a share of the largest current. Set so that whole curves keep their promise. */
const TOLERANCE = { default: 7e-5, high: 1e-5 };
/** The factor by which that error is tightened from one run of an ignition to the next, and in all. */
const STRICTER = 0.15;
const STRICTEST = 0.01;
/** Under current control the error is a share of this many volts. */
export const POTENTIAL_SCALE = 0.1;

/** A protocol that asks to be shown the states that its curve is read from, as `verify` does. */
export interface ObservedProtocol extends Protocol {
  /** Is called at the start of each run, of which the last is the one reported. */
  observer?(system: System, problem: Problem): Stepping['observe'];
  /**
   * Is told, very often, the share of its samples that a run has reached. A method that checks itself makes several
   * runs, not known in advance, and the share falls back at the start of each.
   */
  progress?(share: number): void;
}

/** A low estimate of the largest current, so that the first steps, before any wave, are not needlessly small. */
function expectedCurrent({ model, scheme, typicalTime }: Problem): number {
  const { cell, circuit } = model;
  const roughness = (cell.innerArea ?? cell.area) / cell.area;
  let flux = Infinity;
  for (const [s, species] of scheme.species.entries()) {
    const reach =
      s < scheme.dissolved ? Math.min(Math.sqrt(species.D * typicalTime), cell.domain(species).length) : roughness;
    flux = Math.min(flux, (scheme.referenceAmounts[s] * reach) / typicalTime);
  }
  const faradaic = flux < Infinity ? 0.25 * FARADAY * cell.area * flux : 0;
  return faradaic || (0.025 * circuit.Cdl) / typicalTime || 1;
}

/**
 * The smallest current that errors are judged against. An adsorbed layer, a sealed cell or the double layer can pass
 * all its charge between two samples, and what is left then is rounding error, which no step is short enough to resolve.
 */
export function leastCurrent(problem: Problem): number {
  const { scheme, model, duration, typicalTime } = problem;
  if (duration === Infinity) return 0;
  const { cell, circuit } = model;
  let share = scheme.species.length > scheme.dissolved ? 1e-4 : 1e-9;
  for (let s = 0; s < scheme.dissolved; s++) {
    const { end, length } = cell.domain(scheme.species[s]);
    // The rounding goes with the current that diffusion could carry across the cell, however long the experiment is.
    const crossings = (scheme.species[s].D * typicalTime) / length ** 2;
    // A cell that diffusion cannot cross between samples does not run empty, so its small currents are real.
    if (end === 'wall') share = Math.max(share, Math.min(1e-6 * Math.min(crossings, crossings ** 3), 1e-3));
  }
  return Math.max(share * expectedCurrent(problem), (1e-6 * circuit.Cdl * POTENTIAL_SCALE) / typicalTime);
}

/** The largest difference between two traces, as a share of what the accuracy is judged against. */
export function disagreement(problem: Problem, coarse: Trace, fine: Trace): number {
  if (coarse.potential && fine.potential) return distance(coarse.potential, fine.potential) / POTENTIAL_SCALE;
  const [a, b] = [coarse, fine].map((trace) => problem.model.protocol.reported?.(trace) ?? trace.current);
  return distance(a, b) / (Math.max(largest(b), leastCurrent(problem)) || 1);
}

/** A guard for one run. Linear steps have one root, and it is positive unless a rate law says otherwise. */
function positivityOf(system: System, problem: Problem): Positivity | undefined {
  const { linear, wall, autocatalytic, overdrawn } = problem.scheme;
  const plain = linear && !autocatalytic && overdrawn.length === 0 && wall.every((step) => step.linear);
  return plain ? undefined : new Positivity(system, problem);
}

/** The codes of the findings that {@link drive} makes. Those of a finer grid replace those of a coarser. */
const OWN_CODES = ['negative-amount', 'several-steady-states', 'drifting-potential', 'unconverged-steps'];

function report({ findings, record }: Problem, found: readonly Finding[]): void {
  for (let k = findings.length - 1; k >= 0; k--) if (OWN_CODES.includes(findings[k].code)) findings.splice(k, 1);
  if (!record.replaying) findings.push(...found);
}

/** Says so if the potential has gone further from every couple than any solvent allows. */
function drifting(problem: Problem, potentials: Float64Array): Finding[] {
  const [low, high] = new CellCircuit(problem).window;
  if (potentials.every((potential) => potential >= low && potential <= high)) return [];
  const message =
    'At open circuit the potential drifts by volts, as one form of the couple reacts away and nothing else holds it. ' +
    'A real electrode stops sooner: give it its Cdl, or add the couple that takes over.';
  return [finding.caution('drifting-potential', message)];
}

/** @param strictness a factor on the error allowed in a step */
function transient(
  system: System,
  problem: Problem,
  programme: Programme,
  snapshots: Stepping['snapshots'],
  strictness = 1,
): Trace {
  const { model, scheme, accuracy, record } = problem;
  const { protocol } = model;
  // Ohmic drop and crowding on the surface can make a current fall off a cliff, where a small delay is a large error.
  const steep = model.circuit.Ru > 0 || scheme.wall.some(({ linear }) => !linear);
  const caution = steep ? (scheme.species.length > scheme.dissolved ? 0.2 : 0.4) : 1;
  // The care that small harmonics need covers such a cliff too.
  const care = programme.sine ? Math.min(caution, protocol.precision ?? 1) : caution * (protocol.precision ?? 1);
  const tolerance = TOLERANCE[accuracy] * problem.leeway * strictness * care;
  const run = (scale: number, dilution: number, growing: boolean): Stepped => {
    const positivity = positivityOf(system, problem);
    const stepped = integrate(system, programme, {
      tolerance,
      scale,
      dilution,
      growing,
      stride: (3 * thermalVoltage(model.mechanism.temperature)) / scheme.electrons,
      charge: protocol.charge ?? false,
      positivity,
      autocatalytic: scheme.autocatalytic,
      bystanders: scheme.bystanders,
      observe: (protocol as ObservedProtocol).observer?.(system, problem),
      progress: (protocol as ObservedProtocol).progress,
      record,
      snapshots,
    });
    report(problem, positivity?.findings() ?? []);
    return stepped;
  };
  if (programme.control === 'current') {
    const { response } = run(POTENTIAL_SCALE, 1, false);
    const current = sampledDrive(programme);
    problem.findings.push(...drifting(problem, response));
    return { current, potential: response.map((potential, i) => potential + model.circuit.Ru * current[i]) };
  }
  const rewind = record.mark();
  const expected = expectedCurrent(problem);
  for (let scale = expected, growing = true; ; growing = false) {
    const stepped = run(scale, Math.min(1, scale / expected), growing);
    const trace = { current: stepped.response, charge: stepped.charge };
    if (record.replaying) return trace;
    // The reported current may turn out smaller than expected, or be a small difference of large ones.
    scale = Math.max(largest(protocol.reported?.(trace) ?? trace.current), leastCurrent(problem));
    if (stepped.scale <= 2 * scale) return trace;
    rewind();
  }
}

/**
 * An ignition multiplies the errors of the steps before it, so they are tightened until two runs agree. An engine with a
 * grid does that as it refines.
 */
function ignition(system: System, problem: Problem, programme: Programme, snapshots: Stepping['snapshots']): Trace {
  const rewind = problem.record.mark();
  let coarse = transient(system, problem, programme, snapshots);
  for (let strictness = STRICTER; !problem.record.replaying; strictness *= STRICTER) {
    rewind();
    const fine = transient(system, problem, programme, snapshots, strictness);
    const size = disagreement(problem, coarse, fine);
    coarse = fine;
    if (size <= PROMISED[problem.accuracy]) break;
    if (strictness > STRICTEST) continue;
    const message = `The shortest time steps still change the curve by ${brief(100 * size)} % of the largest current, as a reaction that feeds itself magnifies their errors.`;
    problem.findings.push(finding.caution('unconverged-steps', message, { size }));
    break;
  }
  return coarse;
}

function steady(system: System, problem: Problem, potentials: Float64Array, snapshots: Stepping['snapshots']): Trace {
  const { model, scheme, record } = problem;
  const { cell, mechanism, circuit } = model;
  const dissolved = scheme.species.slice(0, scheme.dissolved);
  const depths = dissolved.map((species) => {
    const domain = cell.domain(species);
    return domain.length < Infinity ? domain.length : steadyDepth(domain, scheme);
  });
  const fluxes = dissolved.map(
    ({ D }, s) => (D * scheme.referenceAmounts[s]) / Math.min(depths[s], Math.sqrt(cell.area)),
  );
  const positivity = positivityOf(system, problem);
  const observe = (model.protocol as ObservedProtocol).observer?.(system, problem);
  const { progress } = model.protocol as ObservedProtocol;
  let reached = 0;
  const options = {
    stepping: () => progress?.(reached),
    relaxation: record.hold(Math.max(0, ...dissolved.map(({ D }, s) => depths[s] ** 2 / D))),
    positivity,
    negligible: 1e-12 * FARADAY * cell.area * Math.max(0, ...fluxes),
    settled(index: number, state: Float64Array): void {
      observe?.({ drive: potentials[index], state, tau: Infinity });
      reached = (index + 1) / potentials.length;
      progress?.(reached);
      for (const [k, wanted] of snapshots?.times.entries() ?? [])
        if (wanted === index) snapshots?.take(k, state.slice());
    },
  };
  // Attraction between adsorbed molecules, or a layer that blocks a current which flows through Ru, also feeds back.
  const blocking = scheme.species.length > scheme.dissolved && circuit.Ru > 0;
  const found: Finding[] = [];
  const current =
    scheme.autocatalytic || mechanism.interactions.length > 0 || blocking
      ? solveBranches(system, problem, potentials, options, found)
      : solveSteady(system, potentials, options);
  report(problem, [...found, ...(positivity?.findings() ?? [])]);
  return { current };
}

/** The trace by the formulas for stairs, where they suit the programme and pass their checks. */
function stairs(system: System, problem: Problem, snapshots: Stepping['snapshots']): Trace | undefined {
  const protocol: ObservedProtocol = problem.model.protocol;
  const { times } = protocol.programme as Programme;
  // The formulas are accurate only where they stop, which is at the samples.
  const between =
    snapshots && (snapshots.times.length !== times.length || snapshots.times.some((t, i) => t !== times[i]));
  if (between || system.eventful || !isStaircase(problem)) return undefined;
  const trace = climb(system, problem, {
    least: leastCurrent(problem),
    positivity: () => positivityOf(system, problem),
    observer: protocol.observer && (() => protocol.observer?.(system, problem)),
    take: snapshots?.take,
    progress: protocol.progress,
  });
  if (trace) report(problem, []);
  return trace;
}

/** Runs a system through the problem's programme. For a steady one, the snapshots' times are indices of potentials. */
export function drive(system: System, problem: Problem, snapshots?: Stepping['snapshots']): Trace {
  const { programme } = problem.model.protocol;
  if (programme.kind === 'steady') return steady(system, problem, programme.potentials, snapshots);
  const adaptive = problem.scheme.autocatalytic && !system.amounts ? ignition : transient;
  return stairs(system, problem, snapshots) ?? adaptive(system, problem, programme, snapshots);
}

/** Each point of a programme as a snapshot's moment: its time or, in a steady state, its index. */
export function momentsOf({ model }: Problem): number[] {
  const { programme } = model.protocol;
  return programme.kind === 'steady' ? [...programme.potentials.keys()] : Array.from(programme.times);
}

/**
 * Drives a system, and reads further currents at every point too.
 *
 * @param first where those currents start in the state, in the order of `names`
 * @param watch receives the state at each point
 */
export function driveWithParts(
  system: System,
  problem: Problem,
  names: readonly string[],
  first: number,
  watch?: (state: Float64Array) => void,
): Trace {
  if (names.length === 0 && !watch) return drive(system, problem);
  const times = momentsOf(problem);
  const parts = names.map((name) => ({ name, unit: 'A', values: new Float64Array(times.length) }));
  const take = (index: number, state: Float64Array): void => {
    if (problem.duration < Infinity && times[index] <= 0) return;
    for (let k = 0; k < parts.length; k++) parts[k].values[index] = state[first + k];
    watch?.(state);
  };
  return { ...drive(system, problem, { times, take }), ...(parts.length > 0 && { parts }) };
}

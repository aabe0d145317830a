import type { LineCell } from '../../../cells/one-d/migration.js';
import { FARADAY } from '../../../model/constants.js';
import { InputError, isExpected, SolverError } from '../../../model/errors.js';
import { type Programme, programmeOf, sampledDrive, type Trace } from '../../../model/protocol.js';
import { arrayFrom, largest } from '../../../numerics/vectors.js';
import { compileScheme } from '../../chemistry/scheme.js';
import { DiscretisationRecord } from '../../discretisation-record.js';
import type { Method, Snapshot } from '../../method.js';
import { type Problem, poseProblem } from '../../problem.js';
import { refine } from '../../refine.js';
import { AMOUNTS } from '../../system.js';
import { drive, momentsOf } from '../../time/drive.js';
import { checkCharges, Electrolyte, withInertSolids } from './electrolyte.js';
import { lineDomain } from './line.js';
import { NetworkSystem } from './system.js';
import { contents, ThinCell } from './thin-cell.js';

/** Two grids that agree this closely on a transition time have found it. */
const SAME_TIME = 3e-4;
const SAMPLES = 400;
const FINEST = 7;

/** The time at which an imposed current failed, by the error that says so. */
const transitions = new WeakMap<Error, number>();

/**
 * Refines a grid as usual. Where the reactant runs out, finer grids are tried until two agree on when, since the
 * error states that time and a coarse grid may run out too soon.
 */
function converge(posed: Problem, run: (system: NetworkSystem, problem: Problem) => Trace, least = 0): Trace {
  const { mechanism } = posed.model;
  checkCharges(mechanism);
  const problem = { ...posed, scheme: withInertSolids(compileScheme(mechanism, true)) };
  const { record, model } = problem;
  const electrolyte = new Electrolyte(problem.scheme, mechanism.temperature, true);
  const { bounded, counterIon }: LineCell = model.cell;
  const rewind = record.mark();
  let system: NetworkSystem | undefined;
  let previous = Number.NaN;
  for (let finer = least; ; finer++) {
    const offset = record.hold(finer);
    const onLevel = (level: number): Trace => {
      system = new NetworkSystem(problem, electrolyte, lineDomain(problem, electrolyte, level + offset));
      return run(system, problem);
    };
    try {
      return refine(problem, onLevel, Math.max(FINEST - offset, 2)).trace;
    } catch (error) {
      if (error instanceof SolverError && model.circuit.Cdl > 0 && problem.scheme.wall.some(({ instant }) => instant))
        error.message +=
          ' A Nernstian step empties the double layer at once, which may take more ions than there are: give a k0, or start near the rest potential.';
      if (error instanceof SolverError && mechanism.species.some(({ solid }) => solid))
        error.message +=
          ' A solid without a `coverage` never runs out, and may be dissolving without limit: for a bare electrode, give it `coverage: 0`.';
      if (error instanceof SolverError && !(bounded || counterIon))
        error.message +=
          " With little salt, check that Ru is the solution's real resistance: it is what limits the current.";
      if (!(system && error instanceof InputError) || record.replaying) throw error;
      const { reached } = system;
      transitions.set(error, reached);
      if (Math.abs(reached - previous) <= SAME_TIME * reached || finer >= FINEST - 2) throw error;
      previous = reached;
      rewind();
    }
  }
}

/** The charge of one electron for each molecule in a cell. */
function supplyOf(system: NetworkSystem): number {
  return FARADAY * contents(system, system.initial).reduce((sum, amount) => sum + amount);
}

/** The longest time that a species takes to cross a thin cell. */
function slowestDiffusion({ model, scheme }: Problem): number {
  return Math.max(
    ...scheme.species.slice(0, scheme.dissolved).map((one) => model.cell.domain(one).length ** 2 / one.D),
  );
}

/** When the reactant would run out if the last current were kept up and all of it were faradaic; undefined if never. */
function transitionTime(problem: Problem, programme: Programme, supply: number): number | undefined {
  const { model } = problem;
  const legs = Array.from({ length: programme.legCount }, (_, k) => programme.leg(k));
  const last = legs[legs.length - 1];
  if (last.value === 0) return undefined;
  const end = last.end + 10 * (supply / Math.abs(last.value) + slowestDiffusion(problem));
  // Errors are judged at the samples, so there must be some shortly before any time.
  const later = arrayFrom(SAMPLES, (i) => last.end * (end / last.end) ** ((i + 1) / SAMPLES));
  const longer = programmeOf([...legs.slice(0, -1), { ...last, end }], later, 'current');
  const protocol = { ...model.protocol, programme: { ...longer, initialPotential: programme.initialPotential } };
  try {
    converge(
      poseProblem({ ...model, circuit: { Ru: 0, Cdl: 0 }, protocol }, 'high', DiscretisationRecord.none()),
      drive,
    );
    return undefined;
  } catch (error) {
    if (!isExpected(error)) throw error;
    return transitions.get(error);
  }
}

function thinCell(system: NetworkSystem, problem: Problem): Trace {
  const { circuit, protocol } = problem.model;
  const { programme } = protocol;
  const steady = programme.kind === 'steady';
  const times = momentsOf(problem);
  const cell = new ThinCell(system, times.length, circuit.Ru);
  const trace = drive(system, problem, { times, take: cell.take });
  const figures = (): Record<string, number> => {
    if (steady) return { restPotential: system.rest };
    const time = programme.control === 'current' ? transitionTime(problem, programme, supplyOf(system)) : undefined;
    return { restPotential: system.rest, ...(time !== undefined && { transitionTime: time }), ...cell.audits() };
  };
  // Unless the two electrodes undo each other's work, a sealed cell's steady current is rounding error alone.
  if (steady && largest(trace.current) < 1e-12 * (supplyOf(system) / slowestDiffusion(problem))) trace.current.fill(0);
  const voltage = trace.potential ?? (steady ? programme.potentials : sampledDrive(programme));
  return { ...trace, parts: cell.parts(voltage, steady ? 0 : times.filter((time) => time <= 0).length), figures };
}

function snapshotOf(system: NetworkSystem, state: Float64Array): Snapshot {
  const { electrolyte, domain, first } = system;
  const { species, dissolved } = electrolyte.scheme;
  const [now, before] = [state, system.initial].map((one) => contents(system, one));
  return {
    species: Array.from(electrolyte.species, (s, slot) => {
      const inside = species[s].phase === 'mercury' && domain.mercury;
      const distance = inside ? inside.points.map((x) => -x) : domain.network.points;
      const concentration = distance.map((_, i) =>
        electrolyte.concentration(state, first + i * electrolyte.width, slot),
      );
      return { name: species[s].name, distance, concentration };
    }),
    coverage: Object.fromEntries(species.slice(dissolved).map(({ name }, k) => [name, state[AMOUNTS + dissolved + k]])),
    gained: Object.fromEntries(
      species.map(({ name }, s) => [name, (now[s] - before[s]) / domain.surfaces[0].areas[0]]),
    ),
  };
}

/** Nernst–Planck transport with electroneutrality, in the one-dimensional cells. */
export const migration: Method<LineCell> = {
  name: 'grid',
  cell: 'ionic',
  objection({ model, duration }) {
    const { cell } = model;
    const endless = model.mechanism.species.some(
      (one) => one.phase === 'solution' && cell.domain(one).length === Infinity,
    );
    return duration === Infinity && endless && !cell.bounded
      ? 'this cell has no steady state: its current falls for ever. Give the electrode a diffusionLayer, or use a sphere or a rotating disc'
      : undefined;
  },
  solve: (problem) => converge(problem, problem.model.cell.counterIon ? thinCell : drive),
  profiles(problem, moments) {
    const snapshots: Snapshot[] = [];
    const run = (system: NetworkSystem, posed: Problem): Trace =>
      drive(system, posed, {
        times: moments,
        take(index, state) {
          snapshots[index] = snapshotOf(system, state);
        },
      });
    // One level finer than the current needs, as profiles converge more slowly than the flux does.
    converge(problem, run, 1);
    return snapshots;
  },
};

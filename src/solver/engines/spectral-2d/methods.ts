import { type DiscCell, isDisc } from '../../../cells/two-d/disc.js';
import { tubesOf } from '../../../cells/two-d/disc-tubes.js';
import type { Field } from '../../../cells/two-d/field.js';
import { fieldModes } from '../../../cells/two-d/field-modes.js';
import type { FieldCell } from '../../../cells/two-d/layout.js';
import type { RingDiscCell } from '../../../cells/two-d/rrde.js';
import { InputError } from '../../../model/errors.js';
import { finding } from '../../../model/findings.js';
import type { Trace } from '../../../model/protocol.js';
import { show } from '../../../model/units.js';
import { largest } from '../../../numerics/vectors.js';
import { groupsOf } from '../../chemistry/groups.js';
import { DiscretisationRecord } from '../../discretisation-record.js';
import type { Method, Snapshot } from '../../method.js';
import type { Problem } from '../../problem.js';
import { refine } from '../../refine.js';
import { AMOUNTS, type System } from '../../system.js';
import { drive, driveWithParts } from '../../time/drive.js';
import { griddedTubes } from '../disc/tubes.js';
import { aged } from './aged.js';
import { ColumnSystem } from './columns.js';
import { FieldSystem } from './field-system.js';
import { channelMarch, ignitesInChannel, ringDiscMarch } from './marches.js';
import { lastLevel, meshAt, STEADY_REACH } from './meshes.js';
import { ModalSystem } from './modal-system.js';
import { snapshotOf } from './snapshots.js';
import { condensedSystem } from './steady-system.js';

/** By level: the spacing of the modes' rates in their logarithm. Any closer, and rounding would outweigh the gain. */
const MODE_SPACING = [0.72, 0.6, 0.52, 0.48, 0.46, 0.46];
/** Every species and wall step is solved at some tens of sites at once. With more, the matrices would outgrow the memory. */
const MOST = { species: 40, steps: 120 };
/** With more species than this tied by reactions in the solution, a transient on a mesh takes many minutes. */
const MOST_TIED = 12;
/** The most that five tubes were seen to be off at a disc of any size, as a share of the largest current. */
const TUBE_ERROR = 0.015;
/** Seconds within which a solution must finish reacting by itself: on its way into a flow, or before a steady state. */
const MIXING_TIME = { flowing: 1, still: 600 };
/** Each level of a march has four times the nodes of the one before. */
const LAST_MARCH = { ring: 4, channel: 3 };
/** The most that extrapolation was seen to leave of the error in a ring's current on the coarsest grid. */
const LEFT_BY_EXTRAPOLATION = 0.08;
/** Rate × time beyond which the modes' small matrices would lose their slow parts to rounding. */
const STIFFEST_MODE = 1e12;

/** The problem with the solution that the electrode meets; undefined if that depends on when it was mixed. */
function afterMixing(problem: Problem<FieldCell>): Problem<FieldCell> | undefined {
  const { speed } = problem.model.cell;
  if (problem.scheme.stationary || (!speed && problem.duration < Infinity)) return problem;
  const scheme = aged(problem.scheme, speed ? MIXING_TIME.flowing : MIXING_TIME.still);
  return scheme && { ...problem, scheme };
}

function mixed(problem: Problem<FieldCell>): Problem<FieldCell> {
  const ready = afterMixing(problem);
  if (ready) return ready;
  throw new InputError(`${fieldObjection(problem)}.`);
}

/** What no method for these cells can do. */
export function fieldObjection(problem: Problem<FieldCell>): string | undefined {
  const { scheme, duration } = problem;
  const { speed, sealed } = problem.model.cell;
  if (scheme.dissolved > MOST.species)
    return `this geometry takes up to ${MOST.species} dissolved species, and there are ${scheme.dissolved}`;
  if (scheme.wall.length > MOST.steps)
    return `this geometry takes up to ${MOST.steps} steps at the electrode, counting each kind of site, and there are ${scheme.wall.length}`;
  if (sealed && duration === Infinity) return 'a cellAngle under 90° closes the cell, which then has no steady state';
  if (!afterMixing(problem))
    return `the solution reacts by itself long after it is made up, so ${speed ? 'what flows in depends on where it was mixed' : 'it has no steady state'}`;
  return undefined;
}

/** Runs a system through the programme, and reads the currents of further electrodes at the samples too. */
function driveAll(system: System, problem: Problem<FieldCell>): Trace {
  const names = (problem.model.cell.further ?? []).map((_, k) => `electrode ${k + 2}`);
  return driveWithParts(system, problem, names, AMOUNTS + problem.scheme.species.length);
}

/**
 * Refines the mesh until the currents of all electrodes agree.
 *
 * @param weight by level: how much a difference in the further electrodes' currents counts
 */
function refined(
  problem: Problem<FieldCell>,
  last: number,
  run: (level: number) => Trace,
  weight = (_: number): number => 1,
): Trace {
  let share = 1;
  const { model } = problem;
  const { reported = ({ current }: Trace): Float64Array => current } = model.protocol;
  const all = (trace: Trace): Float64Array =>
    Float64Array.from(
      [trace.current, ...(trace.parts ?? []).map(({ values }) => values.map((value) => share * value))].flatMap(
        (current) => [...reported({ current })],
      ),
    );
  const judged = { ...problem, model: { ...model, protocol: { ...model.protocol, reported: all } } };
  const several = Boolean(problem.model.cell.further?.length);
  const each = (level: number): Trace => {
    if (several) problem.leeway = judged.leeway;
    share = weight(level);
    return run(level);
  };
  return refine(several ? judged : problem, each, last).trace;
}

/** Where diffusion cannot spread in three dimensions, there is a steady state only if the cut-off does not matter. */
function checkSteadyStateExists(problem: Problem<FieldCell>): void {
  const { starved } = problem.model.cell;
  if (!starved || problem.duration < Infinity || problem.record.replaying) return;
  const trial = { ...problem, record: DiscretisationRecord.none() };
  const [far, near] = [STEADY_REACH, STEADY_REACH / 8].map((steadyReach) => {
    const field = meshAt(trial, 0, { steadyReach });
    return drive(trial.scheme.linear ? condensedSystem(trial, field) : new FieldSystem(trial, field), trial).current;
  });
  if (Math.abs(largest(near) - largest(far)) > 3e-3 * largest(far)) {
    throw new InputError(
      `${starved} has no steady state unless the solution regenerates the reactant: its current falls for ever. ` +
        'Use a technique with time in it, or write the regeneration as a first-order step, such as R -> O.',
    );
  }
}

function noteEquivalentCell(problem: Problem<FieldCell>): void {
  const { lattice, size } = problem.model.cell;
  if (!lattice) return;
  const radius = 2 * size * Math.sqrt((lattice[0] * lattice[1]) / Math.PI);
  const elongated = Math.max(...lattice) > 1.5 * Math.min(...lattice);
  problem.findings.push(
    finding.note(
      'equivalent-cell',
      `The array was solved as its equivalent cylindrical cell, ${show(radius, 'm')} in radius, which is approximate while neighbouring diffusion layers merge` +
        `${elongated ? ', and poor then for such unequal pitches' : ''}.`,
    ),
  );
}

/** The share of what the working electrode makes that each further one turns back. */
function withCollection(trace: Trace): Trace {
  const { current, parts } = trace;
  const least = 1e-6 * largest(current);
  const shares = (parts ?? []).map(({ name, values }) => ({
    name: `${name} collection efficiency`,
    unit: '',
    values: values.map((value, i) => (Math.abs(current[i]) > least ? -value / current[i] : 0)),
  }));
  return parts ? { ...trace, parts: [...parts, ...shares] } : trace;
}

/** Solves with the systems of rising level, up to `last`, until two agree. */
export function solveByLevel(problem: Problem<FieldCell>, last: number, systemAt: (level: number) => System): Trace {
  const trace = refined(problem, last, (level) => driveAll(systemAt(level), problem));
  return problem.duration === Infinity ? withCollection(trace) : trace;
}

/** Solves on meshes of rising level, with the system that `systemOn` makes of each. */
function solveOn(
  problem: Problem<FieldCell>,
  modal: boolean,
  systemOn: (field: Field, level: number) => System,
): Trace {
  checkSteadyStateExists(problem);
  noteEquivalentCell(problem);
  return solveByLevel(problem, lastLevel(problem, modal), (level) => systemOn(meshAt(problem, level), level));
}

/** Where the solution is linear, the mesh is reduced once to what the electrodes feel of it. */
export const fieldKernel: Method<FieldCell> = {
  name: 'kernel',
  cell: 'field',
  meshOf: 'grid',
  objection(problem) {
    const { scheme, duration } = problem;
    if ('ring' in problem.model.cell) return 'a ring-disc is marched outwards on a grid';
    if (!scheme.linear) return 'the chemistry in the solution is not all of first order';
    if (!scheme.stationary) return 'the solution reacts by itself, away from the electrode';
    if (duration === Infinity) return fieldObjection(problem);
    if (problem.model.cell.speed) return 'in a flow it finds only steady states';
    const stiff = scheme.bulk.some(({ backward }) => backward) && scheme.fastestRate * duration > STIFFEST_MODE;
    return stiff ? 'an equilibrium in the solution is too fast for it' : fieldObjection(problem);
  },
  solve(problem) {
    const { scheme, duration, record } = problem;
    if (duration === Infinity) return solveOn(problem, false, (field) => condensedSystem(problem, field));
    const D = Math.max(...scheme.species.map((species) => species.D), 0) || 1e-9;
    const shift = record.hold(4 ** Math.floor(Math.log2(problem.model.cell.size ** 2 / (D * duration)) / 2));
    return solveOn(
      problem,
      true,
      (field, level) => new ModalSystem(problem, field, fieldModes(field, shift, MODE_SPACING[level])),
    );
  },
};

/** A march's error is of second order, which Richardson's extrapolation from the grid before removes. */
function extrapolated(fine: Float64Array, coarse: Float64Array): Float64Array {
  return fine.map((value, i) => (4 * value - coarse[i]) / 3);
}

/** Only the ring's current needs extrapolating. */
function solveRingDisc(problem: Problem<RingDiscCell>): Trace {
  const march = (level: number): Trace => driveAll(new ColumnSystem(problem, ringDiscMarch(problem, level)), problem);
  const run = (level: number): Trace => {
    const fine = march(level);
    if (level === 0) return fine;
    const [[ring], [coarse]] = [fine, march(level - 1)].map(({ parts = [] }) => parts);
    return { ...fine, parts: [{ ...ring, values: extrapolated(ring.values, coarse.values) }] };
  };
  const trace = refined(problem, LAST_MARCH.ring, run, (level) => (level === 1 ? LEFT_BY_EXTRAPOLATION : 1));
  return problem.duration === Infinity ? withCollection(trace) : trace;
}

function solveIgnition(problem: Problem<FieldCell>): Trace {
  const march = (level: number): Trace => drive(new ColumnSystem(problem, channelMarch(problem, level)), problem);
  return refined(problem, LAST_MARCH.channel, (level) => {
    if (level === 0) return march(level);
    const [coarse, fine] = [march(level - 1), march(level)];
    return { ...fine, current: extrapolated(fine.current, coarse.current) };
  });
}

/** A large mechanism's transient at a lone disc, on the few one-dimensional grids of its tubes; undefined for any other. */
function solveCrowded(problem: Problem<FieldCell>): Trace | undefined {
  const { model, scheme, duration, accuracy, findings } = problem;
  const crowded = groupsOf(scheme).some(({ members }) => members.length > MOST_TIED);
  if (!crowded || !isDisc(model.cell) || duration === Infinity || accuracy === 'high') return undefined;
  const disc = problem as Problem<DiscCell>;
  findings.push(
    finding.caution(
      'approximate-edge',
      `With over ${MOST_TIED} species that react with each other the disc's edge is approximated, so the curve may be off by ${100 * TUBE_ERROR} % of the largest current. accuracy: high resolves it, but can take hours.`,
      { size: TUBE_ERROR },
    ),
  );
  const tubes = tubesOf(model.cell.size, disc.model.cell.diffusionLayer, 5);
  return refine(disc, (level) => drive(griddedTubes(disc, tubes, level), disc)).trace;
}

/** Spectral elements, for any mechanism. */
export const fieldGrid: Method<FieldCell> = {
  name: 'grid',
  cell: 'field',
  objection: fieldObjection,
  solve(stated) {
    const problem = mixed(stated);
    if ('ring' in problem.model.cell) return solveRingDisc(problem as Problem<RingDiscCell>);
    if (problem.record.hold(Number(ignitesInChannel(problem)))) return solveIgnition(problem);
    return solveCrowded(problem) ?? solveOn(problem, false, (field) => new FieldSystem(problem, field));
  },
  profiles(stated, moments) {
    const problem = mixed(stated);
    const snapshots: Snapshot[] = [];
    refined(problem, lastLevel(problem, false, { whole: true }), (level) => {
      const field = meshAt(problem, level, { whole: true });
      const system = new FieldSystem(problem, field);
      const take = (index: number, state: Float64Array): void => {
        snapshots[index] = snapshotOf(problem, field, state, system.first);
      };
      return drive(system, problem, { times: moments, take });
    });
    return snapshots;
  },
};

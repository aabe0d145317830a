import { brief, isExpected } from '../model/errors.js';
import type { Trace } from '../model/protocol.js';
import { tabulated } from '../numerics/vectors.js';
import { drive, POTENTIAL_SCALE } from '../solver/drive.js';
import type { Method, Snapshot } from '../solver/method.js';
import { PROMISED, type Problem } from '../solver/problem.js';
import { disagreement } from '../solver/refine.js';
import { AMOUNTS } from '../solver/system.js';
import { Tape } from '../solver/tape.js';
import type { MeshCell } from './mesh/layout.js';
import { meshedSystem, onMesh } from './meshed-system.js';

/** The meshes that the solver chooses among, by the elements that each has in a stretch where the coarsest has one. */
const FINENESSES = [2, 3, 4, 6, 8];
const PROFILE_FINENESS = { default: 4, high: 6 };

function run(problem: Problem, fineness: number): Trace {
  const { system } = meshedSystem(problem, fineness);
  const { programme } = problem.model.protocol;
  const times = programme.kind === 'steady' ? [...programme.potentials.keys()] : Array.from(programme.times);
  const parts = system.domain.surfaces
    .slice(1)
    .map(({ name }) => ({ name, unit: 'A', values: new Float64Array(times.length) }));
  if (parts.length === 0) return drive(system, problem);
  const take = (index: number, state: Float64Array): void => {
    if (programme.kind === 'transient' && times[index] <= 0) return;
    for (const [k, { values }] of parts.entries()) values[index] = state[system.others + k];
  };
  return { ...drive(system, problem, { times, take }), parts };
}

/** Richardson's extrapolation of a second-order error, from two meshes whose elements differ by `ratio`. */
function extrapolated(coarse: Trace, fine: Trace, ratio: number): Trace {
  const onwards = (from: Float64Array | undefined, to: Float64Array): Float64Array =>
    to.map((value, i) => value + (value - (from?.[i] ?? value)) / (ratio ** 2 - 1));
  return {
    current: onwards(coarse.current, fine.current),
    potential: fine.potential && onwards(coarse.potential, fine.potential),
    charge: fine.charge && onwards(coarse.charge, fine.charge),
  };
}

/** Refines a mesh until two extrapolations in a row agree. */
function converge(problem: Problem): Trace {
  const { tape, accuracy, warnings } = problem;
  problem.leeway = 0.3;
  let coarse = run(problem, FINENESSES[0]);
  let best: Trace | undefined;
  for (let level = 1; ; level++) {
    const fine = run(problem, FINENESSES[level]);
    const better = extrapolated(coarse, fine, FINENESSES[level] / FINENESSES[level - 1]);
    const difference = best ? disagreement(problem, best, better) : Infinity;
    if (tape.hold(Number(difference <= PROMISED[accuracy]))) return better;
    if (level === FINENESSES.length - 1) {
      warnings.push(
        `The finest mesh still differs from the one before by ${brief(100 * difference)} % of the largest current, so the curve may be wrong by that much.`,
      );
      return better;
    }
    [coarse, best] = [fine, better];
  }
}

/** What the user should know of the error of a mesh that they chose. */
function meshWarning(problem: Problem, trace: Trace): string[] {
  if ((problem.model.cell as MeshCell).origin === 'file')
    return [
      "The error of a mesh from a file is not estimated. Check it by halving the elements' size, above all at the electrodes' edges.",
    ];
  const advice = 'Add `cells`, or lower `finest`.';
  let difference: number;
  try {
    difference = disagreement(problem, run({ ...problem, tape: Tape.none() }, 0.5), trace);
  } catch (error) {
    if (!isExpected(error)) throw error;
    return [`The error of this mesh could not be estimated, as one half as fine cannot be solved. ${advice}`];
  }
  if (difference <= 3 * PROMISED[problem.accuracy]) return [];
  const size = trace.potential
    ? `${(1000 * POTENTIAL_SCALE * difference).toPrecision(2)} mV`
    : `${Number((100 * difference).toPrecision(2))} % of the largest current`;
  return [
    `A mesh half as fine changes the curve by ${size}, so this one's error is likely a third of that to all of it. ${advice}`,
  ];
}

function profiles(posed: Problem, moments: readonly number[]): Snapshot[] {
  const problem = onMesh(posed);
  const automatic = (problem.model.cell as MeshCell).origin === 'solver';
  const { system, layout } = meshedSystem(problem, automatic ? PROFILE_FINENESS[problem.accuracy] : 1);
  const { electrolyte, domain, first } = system;
  const { width, potential, thermal, scheme } = electrolyte;
  const { dimension, points, starts, corners } = layout.mesh;
  const { nodes } = domain.network.pattern;
  const snapshots: Snapshot[] = [];
  const take = (index: number, state: Float64Array): void => {
    const fields = Array.from(electrolyte.species, (s, slot) => ({
      name: scheme.species[s].name,
      values: tabulated(nodes, (i) => electrolyte.concentration(state, first + i * width, slot)),
    }));
    if (potential >= 0)
      fields.push({
        name: 'potential',
        values: tabulated(nodes, (i) => thermal * state[first + i * width + potential]),
      });
    if (domain.velocity) fields.push({ name: 'velocity', values: domain.velocity(moments[index]).slice() });
    const coverage = scheme.species
      .slice(scheme.dissolved)
      .map(({ name }, k) => [name, state[AMOUNTS + scheme.dissolved + k]]);
    // The mesh is kept for later runs, so its arrays must not be handed out to be changed.
    const mesh = structuredClone({ dimension, points, starts, corners });
    snapshots[index] = { species: [], coverage: Object.fromEntries(coverage), gained: {}, mesh: { ...mesh, fields } };
  };
  drive(system, problem, { times: moments, take });
  return snapshots;
}

/** Finite elements on a mesh, for any mechanism. */
export const meshed: Method = {
  name: 'grid',
  cell: 'mesh',
  objection: () => undefined,
  profiles,
  solve(posed) {
    const problem = onMesh(posed);
    if ((problem.model.cell as MeshCell).origin === 'solver') return converge(problem);
    const trace = run(problem, 1);
    if (!problem.tape.replaying) problem.warnings.push(...meshWarning(problem, trace));
    return trace;
  },
};

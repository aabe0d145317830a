import { stretchedLength } from '../cells/grading.js';
import { type Ladder, ladderOf } from '../cells/ladder.js';
import { drive } from './drive.js';
import { extentOf } from './extent.js';
import { GridSystem } from './grid-system.js';
import type { Method, Snapshot } from './method.js';
import type { Problem } from './problem.js';
import { refine } from './refine.js';
import { AMOUNTS } from './system.js';

/** Spacing of the coarsest grid in the stretched coordinate: each cell is e^0.5 = 1.65 times the one before. */
const COARSEST = 0.5;

/** A ladder for each dissolved species. Those of one phase share their nodes, and all have the same number. */
export function laddersOf(problem: Problem, level: number): Ladder[] {
  const { model, scheme, tape } = problem;
  const dissolved = scheme.species.slice(0, scheme.dissolved);
  const phases = [...new Set(dissolved.map(({ phase }) => phase))];
  const extents = phases.map((phase) => {
    const species = dissolved.filter((one) => one.phase === phase);
    return extentOf(
      problem,
      species,
      species.map((one) => model.cell.duct(one)),
    );
  });
  const intervals = tape.hold(Math.ceil(Math.max(0, ...extents.map(stretchedLength)) / COARSEST)) * 2 ** level;
  return dissolved.map((species) => {
    const extent = extents[phases.indexOf(species.phase)];
    const duct = model.cell.duct(species);
    // Out of the electrode's reach, a closed end lets a solution that reacts by itself do so evenly.
    const closed = extent.cut && problem.duration < Infinity;
    return ladderOf(closed ? { ...duct, end: 'wall' } : duct, extent, intervals);
  });
}

function profiles(problem: Problem, moments: readonly number[]): Snapshot[] {
  const { species, dissolved, initial } = problem.scheme;
  const snapshots: Snapshot[] = [];
  const read = (state: Float64Array, first: number, ladders: readonly Ladder[]): Snapshot => {
    const gained: [string, number][] = [];
    const profiles = ladders.map(({ positions, volumes }, s) => {
      const { name, phase } = species[s];
      const concentration = positions.map((_, i) => state[first + i * dissolved + s]);
      gained.push([name, concentration.reduce((sum, c, i) => sum + volumes[i] * (c - initial[s]), 0)]);
      return { name, distance: positions.map((x) => (phase === 'mercury' ? -x : x)), concentration };
    });
    const coverage = species
      .slice(dissolved)
      .map(({ name }, k): [string, number] => [name, state[AMOUNTS + dissolved + k]]);
    gained.push(...coverage.map(([name, amount], k): [string, number] => [name, amount - initial[dissolved + k]]));
    return { species: profiles, coverage: Object.fromEntries(coverage), gained: Object.fromEntries(gained) };
  };
  refine(problem, (level) => {
    // One level finer than the current needs, as profiles converge more slowly than the flux does.
    const ladders = laddersOf(problem, level + 1);
    const system = new GridSystem(problem, ladders);
    const take = (index: number, state: Float64Array): void => {
      snapshots[index] = read(state, system.first, ladders);
    };
    return drive(system, problem, { times: moments, take });
  });
  return snapshots;
}

/** Finite volumes on an expanding grid, for any mechanism. */
export const grid: Method = {
  name: 'grid',
  cell: 'duct',
  profiles,
  objection: () => undefined,
  solve: (problem) =>
    refine(problem, (level) => drive(new GridSystem(problem, laddersOf(problem, level)), problem)).trace,
};

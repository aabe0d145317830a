import { type FiniteVolumeGrid, finiteVolumes } from '../../../cells/one-d/finite-volumes.js';
import { stretchedLength } from '../../../cells/one-d/grading.js';
import type { Method, Snapshot } from '../../method.js';
import type { Problem } from '../../problem.js';
import { refine } from '../../refine.js';
import { AMOUNTS } from '../../system.js';
import { drive } from '../../time/drive.js';
import { truncatedDomain } from '../../truncated-domain.js';
import { GridSystem } from './grid-system.js';

/** Spacing of the coarsest grid in the stretched coordinate: each cell is e^0.5 = 1.65 times the one before. */
const COARSEST = 0.5;

/** A grid for each dissolved species. Those of one phase share their nodes, and all have the same number. */
export function gridsOf(problem: Problem, level: number): FiniteVolumeGrid[] {
  const { model, scheme, record } = problem;
  const dissolved = scheme.species.slice(0, scheme.dissolved);
  const phases = [...new Set(dissolved.map(({ phase }) => phase))];
  const extents = phases.map((phase) => {
    const species = dissolved.filter((one) => one.phase === phase);
    return truncatedDomain(
      problem,
      species,
      species.map((one) => model.cell.domain(one)),
    );
  });
  const intervals = record.hold(Math.ceil(Math.max(0, ...extents.map(stretchedLength)) / COARSEST)) * 2 ** level;
  const made = new Map<string, FiniteVolumeGrid>();
  return dissolved.map((species) => {
    const extent = extents[phases.indexOf(species.phase)];
    const domain = model.cell.domain(species);
    // Out of the electrode's reach, a closed end lets a solution that reacts by itself do so evenly.
    const closed = extent.cut && problem.duration < Infinity;
    const key = `${species.phase} ${domain.end} ${domain.weight?.id}`;
    const grid = made.get(key) ?? finiteVolumes(closed ? { ...domain, end: 'wall' } : domain, extent, intervals);
    made.set(key, grid);
    return grid;
  });
}

function profiles(problem: Problem, moments: readonly number[]): Snapshot[] {
  const { species, dissolved, initial } = problem.scheme;
  const snapshots: Snapshot[] = [];
  const read = (state: Float64Array, first: number, grids: readonly FiniteVolumeGrid[]): Snapshot => {
    const gained: [string, number][] = [];
    const profiles = grids.map(({ positions, volumes }, s) => {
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
    const grids = gridsOf(problem, level + 1);
    const system = new GridSystem(problem, grids);
    const take = (index: number, state: Float64Array): void => {
      snapshots[index] = read(state, system.first, grids);
    };
    return drive(system, problem, { times: moments, take });
  });
  return snapshots;
}

/** Finite volumes on an expanding grid, for any mechanism. */
export const grid: Method = {
  name: 'grid',
  cell: 'one-d',
  profiles,
  objection: () => undefined,
  solve: (problem) =>
    refine(problem, (level) => drive(new GridSystem(problem, gridsOf(problem, level)), problem)).trace,
};

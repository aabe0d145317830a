import { type FiniteVolumeGrid, finiteVolumes } from '../../../cells/one-d/finite-volumes.js';
import { type Grading, stretchedLength } from '../../../cells/one-d/grading.js';
import type { PorousCell } from '../../../cells/porous/porous.js';
import type { Trace } from '../../../model/protocol.js';
import { extent } from '../../../numerics/vectors.js';
import type { Method, Snapshot } from '../../method.js';
import type { Problem } from '../../problem.js';
import { refine } from '../../refine.js';
import { drive, driveWithParts } from '../../time/drive.js';
import { gridsOf } from '../grid/grid.js';
import { GridSystem } from '../grid/grid-system.js';
import { PorousLayer } from './layer.js';
import { appliedRange, averagingCautions, depthGrading, fastestStep, hasFronts, shellGrading } from './scales.js';

/**
 * Spacing of the coarsest grid in the stretched coordinate. The wide one is for where little changes: through the depth
 * of a plain felt, and round fibres that diffusion has time to reach. Elsewhere it would cost a further refinement.
 */
const COARSEST = { usual: 0.5, wide: 1 };

/** The porous layer and the solution in front of it, on grids whose spacing has been halved `level` times. */
interface Mesh {
  depth: FiniteVolumeGrid;
  outside: FiniteVolumeGrid[];
  layer: PorousLayer;
  system: GridSystem;
}

function intervalsOf({ record }: Problem, grading: Grading, wide: boolean, level: number): number {
  return record.hold(Math.ceil(stretchedLength(grading) / COARSEST[wide ? 'wide' : 'usual'])) * 2 ** level;
}

/** The shells from a fibre to midway between fibres, per volume of layer. */
function shellsOf(problem: Problem<PorousCell>, level: number): FiniteVolumeGrid | undefined {
  const { fibre } = problem.model.cell;
  if (!fibre || problem.scheme.dissolved === 0) return undefined;
  const grading = shellGrading(problem, fibre);
  const reached = grading.finest >= grading.length / 4;
  const grid = finiteVolumes(fibre.domain, grading, intervalsOf(problem, grading, reached, level));
  const scaled = (values: Float64Array): Float64Array => values.map((value) => value * fibre.specificArea);
  return { ...grid, volumes: scaled(grid.volumes), conductances: scaled(grid.conductances) };
}

function meshOf(problem: Problem<PorousCell>, uptake: number, level: number): Mesh {
  const grading = depthGrading(problem, uptake);
  const plain = problem.model.cell.fibre !== undefined && !hasFronts(problem);
  const intervals = intervalsOf(problem, grading, plain, level);
  const depth = finiteVolumes({ length: grading.length, end: 'wall' }, grading, intervals);
  const outside = gridsOf(problem, level);
  const layer = new PorousLayer(problem, depth, shellsOf(problem, level));
  return { depth, outside, layer, system: new GridSystem(problem, outside, layer) };
}

function uptakeOf(problem: Problem<PorousCell>): number {
  const range = appliedRange(problem);
  return range ? fastestStep(problem, range).uptake : Infinity;
}

function solve(problem: Problem<PorousCell>): Trace {
  const { replaying } = problem.record;
  const range = appliedRange(problem);
  const fastest = range && fastestStep(problem, range);
  const { trace } = refine(problem, (level) => {
    const mesh = meshOf(problem, fastest?.uptake ?? Infinity, level);
    // The coarsest grid is never reported.
    return level === 0 || !problem.parts
      ? drive(mesh.system, problem)
      : driveWithParts(mesh.system, problem, mesh.layer.equations, mesh.layer.currents);
  });
  if (!replaying && !problem.model.cell.fibre)
    problem.findings.push(
      ...averagingCautions(problem, fastest ?? fastestStep(problem, extent(trace.potential ?? []))),
    );
  return trace;
}

function snapshotOf(
  { scheme, model }: Problem<PorousCell>,
  { depth, outside, layer, system }: Mesh,
  state: Float64Array,
): Snapshot {
  const { species, dissolved, initial } = scheme;
  const { thickness, porosity, specificArea } = model.cell;
  const inPores = (i: number, s: number): number => {
    const at = layer.first + i * layer.stride;
    return layer.fibres?.mean(i, at, s, state) ?? state[at + s];
  };
  const gained = species.map((_, s) =>
    s < dissolved
      ? porosity * depth.volumes.reduce((sum, volume, i) => sum + volume * (inPores(i, s) - initial[s]), 0)
      : (state[layer.means + s] - initial[s]) * thickness * specificArea,
  );
  const inwards = depth.positions.subarray(1);
  const profiles = outside.map(({ positions, volumes }, s) => {
    const within = inwards.map((_, i) => inPores(i + 1, s)).reverse();
    const beyond = positions.map((_, i) => state[system.first + i * dissolved + s]);
    gained[s] += beyond.reduce((sum, c, i) => sum + volumes[i] * (c - initial[s]), 0);
    return {
      name: species[s].name,
      distance: Float64Array.of(...inwards.map((x) => -x).reverse(), ...positions),
      concentration: Float64Array.of(...within, ...beyond),
    };
  });
  return {
    species: profiles,
    coverage: Object.fromEntries(species.map(({ name }, s) => [name, state[layer.means + s]]).slice(dissolved)),
    gained: Object.fromEntries(species.map(({ name }, s) => [name, gained[s]])),
  };
}

function profiles(problem: Problem<PorousCell>, moments: readonly number[]): Snapshot[] {
  const snapshots: Snapshot[] = [];
  const uptake = uptakeOf(problem);
  refine(problem, (level) => {
    // One level finer than the current needs, as profiles converge more slowly than the flux does.
    const mesh = meshOf(problem, uptake, level + 1);
    const take = (index: number, state: Float64Array): void => {
      snapshots[index] = snapshotOf(problem, mesh, state);
    };
    return drive(mesh.system, problem, { times: moments, take });
  });
  return snapshots;
}

/** Finite volumes through a porous layer and the solution in front of it, for any mechanism. */
export const porousGrid: Method<PorousCell> = {
  name: 'grid',
  cell: 'porous',
  objection({ model, scheme, duration }) {
    const unbounded = scheme.dissolved > 0 && model.cell.domain(scheme.species[0]).length === Infinity;
    return unbounded && duration === Infinity
      ? 'a porous electrode has a steady state only behind a diffusionLayer, or with a rotation'
      : undefined;
  },
  solve,
  profiles,
};

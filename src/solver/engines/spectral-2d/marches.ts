// The cells that are solved as columns: a ring-disc, and a channel in which a trace ignites.
import type { FiniteVolumeGrid } from '../../../cells/one-d/finite-volumes.js';
import type { FieldCell } from '../../../cells/two-d/layout.js';
import type { RingDiscCell } from '../../../cells/two-d/rrde.js';
import type { Domain1D } from '../../../model/cell.js';
import type { Scheme } from '../../chemistry/scheme.js';
import type { Problem } from '../../problem.js';
import { gridsOf } from '../grid/grid.js';
import { type March, stretch } from './columns.js';

/** Columns across a narrow gap and a narrow ring on the coarsest grid, for errors as large as those in height. */
const COLUMNS = { gap: 4, ring: 7 };
/** Columns along a channel on the coarsest grid, for each e-fold of ignition. With fewer, two grids can agree by chance. */
const COLUMNS_PER_FOLD = 4;
/** An autocatalyst that can grow by fewer e-folds than this does not upset the spectral elements. */
const LEAST_FOLDS = 3;

/** The grids in height, with the cell's cross-section replaced to make them finer at the wall. */
function gridsWith(
  problem: Problem<FieldCell>,
  level: number,
  weightOf: (whole: Domain1D) => Domain1D['weight'],
): FiniteVolumeGrid[] {
  const { cell } = problem.model;
  const domain: typeof cell.domain = (species) => {
    const whole = cell.domain(species);
    return { ...whole, weight: weightOf(whole) };
  };
  return gridsOf({ ...problem, duration: Infinity, model: { ...problem.model, cell: { ...cell, domain } } }, level);
}

function slowestD({ scheme }: Problem): number {
  return Math.min(...scheme.species.slice(0, scheme.dissolved).map(({ D }) => D));
}

/** With s = ln r and u = ω·F. Nothing varies over the disc, so it is one column. */
export function ringDiscMarch(problem: Problem<RingDiscCell>, level: number): March {
  const { ring } = problem.model.cell;
  const [inner, outer] = ring.radii.map(Math.log);
  const thinner = Math.cbrt(Math.min(outer - inner, 0.2)) / 2;
  const grids = gridsWith(problem, level, ({ weight }) => weight && { ...weight, scale: thinner * weight.scale });
  const sweeping = ring.sweeping(slowestD(problem));
  const count = (width: number, base: number): number =>
    problem.record.hold(Math.ceil(base * (1 + 2 * width))) * 2 ** level;
  const areaTo = (s: number): number => Math.exp(2 * s);
  return {
    grids,
    speedAt: (node) => sweeping(grids[0].positions[node]),
    columns: [
      { slope: [0], weight: 1, on: 'working' },
      ...stretch(0, inner, count(inner, COLUMNS.gap), areaTo),
      ...stretch(inner, outer, count(outer - inner, COLUMNS.ring), areaTo, 'further'),
    ],
  };
}

/** By how many e-folds the scarcest dissolved species would grow if it used up the richest. */
function foldsOf({ initial, dissolved }: Scheme): number {
  const present = initial.slice(0, dissolved).filter((amount) => amount > 0);
  return present.length > 0 ? Math.log(Math.max(...present) / Math.min(...present)) : 0;
}

/**
 * Whether a trace multiplies itself along a channel's lone electrode. It does so within one spectral element, whose
 * equations then have false roots. Columns cannot share an ohmic drop or a set current.
 */
export function ignitesInChannel({ model: { cell, circuit, protocol }, scheme }: Problem<FieldCell>): boolean {
  const { programme } = protocol;
  return (
    scheme.autocatalytic &&
    scheme.bulk.length > 0 &&
    foldsOf(scheme) > LEAST_FOLDS &&
    cell.stretches?.length === 1 &&
    !cell.axialDiffusion &&
    circuit.Ru === 0 &&
    (programme.kind === 'steady' || programme.control === 'potential')
  );
}

/** With s the distance downstream, and u the mean of Poiseuille's flow over each finite volume. */
export function channelMarch(problem: Problem<FieldCell>, level: number): March {
  const { size: height, speed = 0, stretches = [] } = problem.model.cell;
  const length = height * stretches[0];
  const layer = Math.cbrt((slowestD(problem) * length * height) / (6 * speed));
  const grids = gridsWith(problem, level, () => ({ at: () => 1, scale: layer / 4, id: 'even' }));
  const count = problem.record.hold(Math.ceil(COLUMNS_PER_FOLD * foldsOf(problem.scheme)));
  const faces = [0];
  for (const [node, volume] of grids[0].volumes.entries()) faces.push(faces[node] + volume / height);
  const flowUnder = (y: number): number => y * y * (3 - 2 * y);
  return {
    grids,
    speedAt: (node) =>
      (speed * (flowUnder(faces[node + 1]) - flowUnder(faces[node]))) / (faces[node + 1] - faces[node]),
    columns: stretch(0, length, count * 2 ** level, (s) => s / length, 'working'),
  };
}

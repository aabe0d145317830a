import { type DiscCell, isDisc } from '../../../cells/two-d/disc.js';
import { RINGS } from '../../../cells/two-d/disc-ring-table.js';
import { ringModes } from '../../../cells/two-d/disc-rings.js';
import { tubesOf } from '../../../cells/two-d/disc-tubes.js';
import type { Field } from '../../../cells/two-d/field.js';
import type { FieldModes } from '../../../cells/two-d/field-modes.js';
import { brief } from '../../../model/errors.js';
import { finding } from '../../../model/findings.js';
import { clamp } from '../../../numerics/vectors.js';
import type { Method } from '../../method.js';
import { PROMISED, type Problem } from '../../problem.js';
import { refine } from '../../refine.js';
import { drive } from '../../time/drive.js';
import { thinnestLayer } from '../../truncated-domain.js';
import { CoupleSystem, isLoneCouple } from '../kernel/couple.js';
import { modesOfPlane } from '../kernel/kernel.js';
import { kernelOrLayer } from '../layer/layer.js';
import { fieldKernel } from '../spectral-2d/methods.js';
import { ModalSystem } from '../spectral-2d/modal-system.js';
import { driveStripping } from './stripping.js';
import { griddedTubes } from './tubes.js';

/** By accuracy: the fewest rings whose own error is under a third of the promise, up to a depth in radii. */
const RING_COUNTS = {
  default: [
    { count: 3, depth: 0.12 },
    { count: 4, depth: 1 },
    { count: 6, depth: 300 },
  ],
  high: [{ count: 6, depth: 300 }],
};
/** The wave number, times the radius or the diffusion layer, up to which the modes' rates lie twice as close. */
const CROWDED = 12;

function discObjection({ model, duration }: Problem<DiscCell>): string | undefined {
  if (!isDisc(model.cell)) return 'the electrode is not a lone disc';
  return duration === Infinity ? 'it does not find steady states' : undefined;
}

/** How far the fastest species diffuses in a time, √(Dt). */
function spreadIn({ scheme }: Problem, time: number): number {
  return Math.sqrt(Math.max(0, ...scheme.species.map(({ D }) => D)) * time);
}

/** How deep the solution is disturbed within a time, in radii. */
function depthIn(problem: Problem<DiscCell>, time: number): number {
  const { size, diffusionLayer } = problem.model.cell;
  return Math.min(spreadIn(problem, time), diffusionLayer) / size;
}

function ringCount(problem: Problem<DiscCell>): number | undefined {
  const reached = depthIn(problem, problem.duration);
  // A deposit runs out ring by ring, so it takes the most there are.
  const accuracy = problem.scheme.species.some(({ deposit }) => deposit) ? 'high' : problem.accuracy;
  return RING_COUNTS[accuracy].find(({ depth }) => reached <= depth)?.count;
}

function modesOfRings(problem: Problem<DiscCell>, count: number): FieldModes {
  const { model, scheme, duration, record } = problem;
  const { size: radius, diffusionLayer } = model.cell;
  const spread = spreadIn(problem, duration);
  const nearest = Math.min(radius, diffusionLayer < 5 * spread ? diffusionLayer : Infinity);
  const layer = thinnestLayer(problem, scheme.species.slice(0, scheme.dissolved));
  const plane = modesOfPlane(problem, spread, Math.min(layer, nearest / 8, spread / 4));
  const crowded = plane.rates.reduce((sum, rate) => sum + Number(rate * nearest ** 2 < CROWDED ** 2), 0);
  const extra = record.hold(clamp(crowded - 2, 0, plane.rates.length - 4));
  const bound = record.hold(spread > 4 * nearest ? nearest : Infinity);
  const fastest = plane.rates[plane.rates.length - 1] * radius ** 2;
  const covered = record.hold(RINGS[count].modes.filter(([rate]) => rate < fastest / 8).length);
  return ringModes(RINGS[count], { radius, diffusionLayer, bound, covered }, plane, extra);
}

/** A disc in a linear solution, as the modes of a few rings. */
const rings: Method<DiscCell> = {
  name: 'rings',
  cell: 'field',
  concerns: isDisc,
  objection: (problem) =>
    discObjection(problem) ??
    fieldKernel.objection(problem) ??
    (ringCount(problem) ? undefined : 'diffusion reaches too far beyond the disc'),
  solve(problem) {
    const { model, scheme, record } = problem;
    if (scheme.dissolved === 0) return kernelOrLayer.solve(problem);
    const count = record.hold(ringCount(problem) ?? 0);
    const { shares } = RINGS[count];
    const modes = modesOfRings(problem, count);
    if (isLoneCouple(problem)) return drive(new CoupleSystem(problem, shares, () => modes, model.cell.size), problem);
    // Of a mesh, the modes' system needs only the points of the electrode.
    const field = { sites: shares.map((area) => ({ area, electrode: 0 })) } as Field;
    return driveStripping(new ModalSystem(problem, field, modes), problem);
  },
};

/** The most that five tubes were seen to be off, as a share of the largest current, for each unit of thickness. */
const TUBE_ERROR = 0.04;
/** The thickness up to which three tubes do as well, at default accuracy. */
const THREE_TUBES = 0.012;
/**
 * Under a `diffusionLayer`, itself a far rougher picture of convection, tubes serve up to this thickness, with a note.
 * That trades an error of up to 0.5 % for fits that take seconds rather than many minutes.
 */
const THICKEST_LAYERED = 0.125;

/** The layer that shapes the response, in radii. Over a long experiment its slow growth counts too. */
function thicknessOf(problem: Problem<DiscCell>): number {
  return depthIn(problem, Math.max(problem.typicalTime, problem.duration / 50));
}

function tubesSuffice(problem: Problem<DiscCell>): boolean {
  const { accuracy, model, expectedLayer = Infinity } = problem;
  const layered = accuracy === 'default' && Math.min(model.cell.diffusionLayer, expectedLayer) < model.cell.size;
  return thicknessOf(problem) <= (layered ? THICKEST_LAYERED : PROMISED[accuracy] / TUBE_ERROR);
}

/** A disc whose diffusion layer is thin beside its radius, as a few one-dimensional grids side by side. */
const tubes: Method<DiscCell> = {
  name: 'tubes',
  cell: 'field',
  concerns: isDisc,
  objection: (problem) =>
    discObjection(problem) ??
    (tubesSuffice(problem) ? undefined : 'the diffusion layer is too thick beside the radius'),
  solve(problem) {
    const { size, diffusionLayer } = problem.model.cell;
    const { accuracy, record, findings } = problem;
    const thickness = thicknessOf(problem);
    const error = TUBE_ERROR * thickness;
    if (error > PROMISED[accuracy] && !record.replaying) {
      findings.push(
        finding.note(
          'approximate-edge',
          `The disc's edge is approximated, so the curve may be off by ${brief(100 * error)} % of the largest current. method: grid resolves it, far more slowly.`,
          { size: error },
        ),
      );
    }
    const all = tubesOf(size, diffusionLayer, record.hold(accuracy === 'default' && thickness < THREE_TUBES ? 3 : 5));
    return refine(problem, (level) => driveStripping(griddedTubes(problem, all, level), problem)).trace;
  },
};

/** The methods that spare a disc its mesh. */
export const DISC_METHODS: readonly Method[] = [rings, tubes];

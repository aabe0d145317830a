import { stretchedLength } from '../../../cells/one-d/grading.js';
import { domainModes, type Modes, planeModes, withoutLag } from '../../../cells/one-d/modes.js';
import { groupsOf } from '../../chemistry/groups.js';
import { Interface } from '../../electrode/interface.js';
import type { Method } from '../../method.js';
import type { Problem } from '../../problem.js';
import { refine } from '../../refine.js';
import type { System } from '../../system.js';
import { drive } from '../../time/drive.js';
import { thinnestLayer, truncatedDomain } from '../../truncated-domain.js';
import { CoupleSystem, isLoneCouple } from './couple.js';
import { type ModalBlock, modalBlock } from './modal-block.js';

/** The wave numbers to cover, in units of 1/√(D·duration) and 1/(thinnest layer), and their spacing in ln κ. */
const PLANE = {
  default: { lowest: 0.3, highest: 4, spacing: 0.5 },
  high: { lowest: 0.18, highest: 7, spacing: 0.42 },
  higher: { lowest: 0.15, highest: 16, spacing: 0.33 },
};
/** Width of a spectral element in the stretched coordinate. */
const ELEMENT = { default: 1.2, high: 0.9, higher: 0.7 };

/** An adsorbed layer answers a jump with a burst of flux, and the current that follows shows the kernel's derivatives. */
function careOf({ scheme, accuracy }: Problem): keyof typeof PLANE {
  return scheme.species.length > scheme.dissolved ? 'higher' : accuracy;
}

/** The modes of a plane that cover the lengths from `thinnest` to `spread`, which is √(D·duration). */
export function modesOfPlane(problem: Problem, spread: number, thinnest: number): Modes {
  const { lowest, highest, spacing } = PLANE[careOf(problem)];
  const low = problem.record.hold(lowest / spread);
  const count = Math.ceil(Math.log(highest / thinnest / low) / spacing) + 1;
  return planeModes(low, spacing, problem.record.hold(count));
}

function modesOf(problem: Problem, members: readonly number[]): Modes {
  const { model, scheme, duration, record } = problem;
  const species = members.map((s) => scheme.species[s]);
  const domain = model.cell.domain(species[0]);
  if (!domain.weight && domain.length === Infinity && duration < Infinity) {
    const spread = Math.sqrt(Math.max(...species.map(({ D }) => D)) * duration);
    return modesOfPlane(problem, spread, thinnestLayer(problem, species));
  }
  const extent = truncatedDomain(problem, species, [domain]);
  return domainModes(
    extent.cut ? { ...domain, end: 'bulk' } : domain,
    extent,
    record.hold(Math.ceil(stretchedLength(extent) / ELEMENT[careOf(problem)])),
  );
}

const ONE_RING = [1];

class KernelSystem implements System {
  readonly initial: Float64Array;
  readonly watched: readonly number[];
  readonly guessed: number;
  private readonly electrode: Interface;
  private readonly blocks: ModalBlock[] = [];

  constructor(problem: Problem) {
    const { scheme } = problem;
    this.electrode = new Interface(problem);
    let size = 0;
    for (const group of groupsOf(scheme)) {
      const block = modalBlock(scheme, group, modesOf(problem, group.members), this.electrode.size + size);
      this.blocks.push(block);
      size += block.size;
    }
    this.initial = this.electrode.initialState(size);
    this.watched = scheme.referenceAmounts;
    this.guessed = this.electrode.iterates ? this.electrode.size : 0;
  }

  solve(tau: number, value: number, base: Float64Array, y: Float64Array): boolean {
    const { blocks, electrode } = this;
    for (let b = 0; b < blocks.length; b++) blocks[b].respond(tau, base, y, electrode);
    if (!electrode.solve(tau, value, base, y)) return false;
    for (let b = 0; b < blocks.length; b++) blocks[b].advance(tau, base, electrode.flux, y);
    return true;
  }
}

/** Where the solution is linear it needs no grid: a few decaying modes carry all that the electrode can feel of it. */
export const kernel: Method = {
  name: 'kernel',
  cell: 'one-d',
  objection({ scheme, model }) {
    if (!scheme.linear) return 'the chemistry in the solution is not all of first order';
    if (!scheme.stationary) return 'the solution reacts by itself, away from the electrode';
    const shapes = (members: number[]): number =>
      new Set(members.map((s) => model.cell.domain(scheme.species[s]).weight?.id)).size;
    const unlike = scheme.bulk.length > 0 && groupsOf(scheme).some(({ members }) => shapes(members) > 1);
    return unlike ? 'species that react with each other have unequal diffusivities in a flowing solution' : undefined;
  },
  solve(problem) {
    const { programme } = problem.model.protocol;
    if (programme.kind === 'transient' && programme.control === 'current') {
      // Near a transition time the potential magnifies the modes' error without limit, so their range is widened until two runs agree.
      return refine(problem, (level) => {
        const wider = { duration: problem.duration * 4 ** level, finestTime: problem.finestTime / 4 ** level };
        return drive(new KernelSystem({ ...problem, ...wider, accuracy: 'high' }), problem);
      }).trace;
    }
    const system = isLoneCouple(problem)
      ? new CoupleSystem(problem, ONE_RING, (s) => withoutLag(modesOf(problem, [s])))
      : new KernelSystem(problem);
    return drive(system, problem);
  },
};

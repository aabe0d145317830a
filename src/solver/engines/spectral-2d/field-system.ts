import type { Field } from '../../../cells/two-d/field.js';
import type { FieldCell } from '../../../cells/two-d/layout.js';
import { SAME_STEP } from '../../../numerics/sparse/solver.js';
import { groupsOf } from '../../chemistry/groups.js';
import type { Problem } from '../../problem.js';
import type { AmountBlock, System } from '../../system.js';
import { Electrodes, UNDERSHOOT } from './electrodes.js';
import { MeshBlock } from './mesh-block.js';

/** Newton's method stops when the error left in every species is under this share of its largest concentration. */
const SETTLED = { default: 1e-6, high: 1e-7 };
/** Factors are kept for as long as each iteration shrinks the update by this much, and τ stays this near theirs. */
const STALE = 0.25;
const MOST_ITERATIONS = 80;
/**
 * Along a flow, an element of degree 3 has eigenvalues 49° from the real axis, and those of degrees 4 to 6 have them at
 * 56° to 64°. The formula of order 5 is stable only to 52°, and that of order 4 to 73°.
 */
const HIGHEST_DEGREE_FOR_ORDER_5 = 3;

/**
 * Any chemistry on a mesh, by Newton's method. Linear groups of species are factorised once for each τ, so once in all
 * for a steady state. The others keep their factors from one iteration and step to the next, for as long as those serve.
 */
export class FieldSystem implements System {
  readonly initial: Float64Array;
  readonly watched: readonly number[];
  readonly amounts: readonly AmountBlock[];
  readonly guessed: number;
  readonly keepsFactors = true;
  readonly stableOrder: number | undefined;
  readonly eventful: boolean;
  /** Where the concentrations start in the state vector; they run node by node. */
  readonly first: number;
  private readonly electrodes: Electrodes;
  private readonly blocks: MeshBlock[];
  private readonly linear: boolean;
  private readonly settled: number;
  /** The entries of the state that keep their starting values. */
  private readonly held: number[] = [];
  /** That the electrodes were last solved for. */
  private tau = Number.NaN;

  constructor(problem: Problem<FieldCell>, field: Field) {
    const { dissolved, initial, linear } = problem.scheme;
    this.electrodes = new Electrodes(problem, field.sites);
    this.first = this.electrodes.size;
    this.blocks = groupsOf(problem.scheme).map((group) => new MeshBlock(problem, group, field, this.first));
    this.initial = this.electrodes.initialState(field.x.length * dissolved);
    for (let k = this.first; k < this.initial.length; k++) {
      this.initial[k] = initial[(k - this.first) % dissolved];
      if (field.held[Math.floor((k - this.first) / dissolved)]) this.held.push(k);
    }
    this.watched = this.electrodes.watched;
    const species = Array.from({ length: dissolved }, (_, s) => s);
    this.amounts = [
      ...this.electrodes.amounts,
      { first: this.first, nodes: field.x.length, stride: dissolved, species, undershoot: UNDERSHOOT },
    ];
    this.guessed = this.blocks.every(({ direct }) => direct) ? this.first : this.initial.length;
    this.linear = linear;
    this.eventful = Boolean(problem.model.cell.speed && problem.model.cell.further?.length);
    const degree = field.rules[0].nodes.length - 1;
    this.stableOrder = field.layout.flow && degree > HIGHEST_DEGREE_FOR_ORDER_5 ? 4 : undefined;
    this.settled = SETTLED[problem.accuracy];
  }

  solve(tau: number, drive: number, base: Float64Array, y: Float64Array): boolean {
    const { blocks, electrodes, held, initial } = this;
    // A guess that nothing corrects would drift.
    for (let k = 0; k < held.length; k++) y[held[k]] = initial[held[k]];
    for (let iteration = 0, previous = Number.NaN; iteration < MOST_ITERATIONS; iteration++) {
      let unchanged = tau === this.tau;
      this.tau = tau;
      for (const block of blocks) {
        if (!(Math.abs(block.tau / tau - 1) <= (block.linear ? SAME_STEP : STALE))) {
          block.factorise(tau, y, electrodes);
          unchanged = false;
        }
        if (iteration === 0 || !block.direct) block.respond(tau, base, y, electrodes);
      }
      if (!electrodes.solve(tau, drive, base, y, unchanged)) break;
      let change = 0;
      for (const block of blocks) if (!block.direct) change = Math.max(change, block.advance(electrodes.flux, y));
      if (!Number.isFinite(change)) break;
      const shrinkage = change / previous;
      if (this.linear || change * (shrinkage < 0.5 ? 2 * shrinkage : 1) < this.settled) {
        for (const block of blocks) if (block.direct) change += block.advance(electrodes.flux, y);
        return Number.isFinite(change);
      }
      if (shrinkage > STALE || change > 0.1) this.discardFactors();
      previous = change;
    }
    this.discardFactors();
    return false;
  }

  private discardFactors(): void {
    for (const block of this.blocks) if (!block.linear) block.tau = Number.NaN;
  }
}

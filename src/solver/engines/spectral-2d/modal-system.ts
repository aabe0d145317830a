import type { Field } from '../../../cells/two-d/field.js';
import type { FieldModes } from '../../../cells/two-d/field-modes.js';
import type { FieldCell } from '../../../cells/two-d/layout.js';
import { invert } from '../../../numerics/dense.js';
import { FixedMatrix } from '../../../numerics/wasm/fixed-matrix.js';
import { type Group, groupsOf, rateMatrix } from '../../chemistry/groups.js';
import type { Problem } from '../../problem.js';
import type { AmountBlock, System } from '../../system.js';
import { Electrodes } from './electrodes.js';

/** The modes of one group: dz/dt = (K − D·rate)·z + dose·J at each site. They run by species, site and mode. */
class Block {
  readonly size: number;
  private readonly members: readonly number[];
  private readonly D: number[];
  private readonly starts: number[];
  private readonly dissolved: number;
  private readonly kinetics: Float64Array;
  private readonly matrix: Float64Array;
  private readonly pivots: Int32Array;
  /** Of 1 + τ(D·rate − K), entry by entry, with the modes innermost. */
  private readonly inverses: Float64Array;

  /**
   * @param sites the modes' weights, which give the change of concentration at each site
   * @param doses area/size of each site
   */
  constructor(
    { scheme, model }: Problem<FieldCell>,
    group: Group,
    private readonly modes: FieldModes,
    private readonly sites: FixedMatrix,
    private readonly doses: Float64Array,
    private readonly at: number,
  ) {
    const n = group.members.length;
    this.members = group.members;
    this.size = n * doses.length * modes.rates.length;
    this.D = group.members.map((s) => scheme.species[s].D / model.cell.size ** 2);
    this.starts = group.members.map((s) => scheme.initial[s]);
    this.dissolved = scheme.dissolved;
    this.kinetics = rateMatrix(group, scheme);
    this.matrix = new Float64Array(n * n);
    this.pivots = new Int32Array(n);
    this.inverses = new Float64Array(n * n * modes.rates.length);
  }

  /** Tells the electrodes how these species will answer a flux over a step. */
  prepare(tau: number, { response }: Electrodes): void {
    const { members, matrix, kinetics, inverses, doses } = this;
    const { rates, weights } = this.modes;
    const n = members.length;
    const m = doses.length;
    const count = rates.length;
    const span = m * count;
    for (let k = 0; k < count; k++) {
      for (let e = 0; e < n * n; e++) matrix[e] = -tau * kinetics[e];
      for (let s = 0; s < n; s++) matrix[s * n + s] += 1 + tau * this.D[s] * rates[k];
      invert(matrix, 0, n, this.pivots);
      for (let e = 0; e < n * n; e++) inverses[e * count + k] = matrix[e];
    }
    const stride = this.dissolved * m;
    for (let s = 0; s < n; s++) {
      for (let t = 0; t < n; t++) {
        const entry = (s * n + t) * count;
        const corner = members[s] * m * stride + members[t] * m;
        for (let i = 0; i < m; i++) {
          for (let j = 0; j <= i; j++) {
            const sum = tau * product(weights, i * span + j * count, inverses, entry, count);
            response[corner + i * stride + j] = sum * doses[j];
            response[corner + j * stride + i] = sum * doses[i];
          }
        }
      }
    }
  }

  /** Lets the modes decay into `y`, and tells the electrodes what the concentrations would be with no flux. */
  respond(base: Float64Array, y: Float64Array, { free }: Electrodes): void {
    const { members, inverses, at, sites } = this;
    const n = members.length;
    const m = this.doses.length;
    const count = this.modes.rates.length;
    const span = m * count;
    for (let s = 0; s < n; s++) {
      const to = at + s * span;
      y.fill(0, to, to + span);
      for (let t = 0; t < n; t++) {
        const entry = (s * n + t) * count;
        const from = at + t * span;
        for (let e = 0; e < span; )
          for (let k = 0; k < count; k++, e++) y[to + e] += inverses[entry + k] * base[from + e];
      }
      const changes = sites.times(y, to);
      for (let i = 0; i < m; i++) free[members[s] * m + i] = this.starts[s] + changes[i];
    }
  }

  /** Finishes the step, once the fluxes are known. */
  advance(tau: number, flux: Float64Array, y: Float64Array): void {
    const { members, inverses, doses, at } = this;
    const n = members.length;
    const m = doses.length;
    const count = this.modes.rates.length;
    for (let s = 0; s < n; s++) {
      for (let t = 0; t < n; t++) {
        const entry = (s * n + t) * count;
        for (let i = 0, to = at + s * m * count; i < m; i++, to += count) {
          const dose = tau * doses[i] * flux[members[t] * m + i];
          for (let k = 0; k < count; k++) y[to + k] += dose * inverses[entry + k];
        }
      }
    }
  }
}

/** The dot product of two stretches, in two sums that the processor can overlap. */
function product(a: Float64Array, i: number, b: Float64Array, j: number, count: number): number {
  let even = count & 1 ? a[i + count - 1] * b[j + count - 1] : 0;
  let odd = 0;
  for (let k = 1; k < count; k += 2) {
    even += a[i + k - 1] * b[j + k - 1];
    odd += a[i + k] * b[j + k];
  }
  return even + odd;
}

/** A still, linear solution, reduced to what the sites of the electrode can feel of it. */
export class ModalSystem implements System {
  readonly initial: Float64Array;
  readonly watched: readonly number[];
  readonly amounts: readonly AmountBlock[];
  readonly guessed: number;
  private readonly electrodes: Electrodes;
  private readonly blocks: Block[] = [];
  private tau = Number.NaN;

  constructor(problem: Problem<FieldCell>, { sites }: Field, modes: FieldModes) {
    const electrodes = new Electrodes(problem, sites);
    const doses = Float64Array.from(sites, ({ area }) => area / problem.model.cell.size);
    const weights = new FixedMatrix(modes.weights, sites.length);
    let end = electrodes.size;
    for (const group of groupsOf(problem.scheme)) {
      this.blocks.push(new Block(problem, group, modes, weights, doses, end));
      end += this.blocks[this.blocks.length - 1].size;
    }
    this.electrodes = electrodes;
    this.initial = electrodes.initialState(end - electrodes.size);
    this.watched = electrodes.watched;
    this.amounts = electrodes.amounts;
    this.guessed = electrodes.iterates ? electrodes.size : 0;
  }

  solve(tau: number, drive: number, base: Float64Array, y: Float64Array): boolean {
    const { blocks, electrodes } = this;
    const unchanged = tau === this.tau;
    if (!unchanged) for (const block of blocks) block.prepare(tau, electrodes);
    this.tau = tau;
    for (const block of blocks) block.respond(base, y, electrodes);
    if (!electrodes.solve(tau, drive, base, y, unchanged)) return false;
    for (const block of blocks) block.advance(tau, electrodes.flux, y);
    return true;
  }
}

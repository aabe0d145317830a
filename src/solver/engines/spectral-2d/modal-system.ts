import type { Field } from '../../../cells/two-d/field.js';
import type { FieldModes } from '../../../cells/two-d/field-modes.js';
import type { FieldCell } from '../../../cells/two-d/layout.js';
import { invert } from '../../../numerics/dense.js';
import { arrayFrom } from '../../../numerics/vectors.js';
import { FixedMatrix } from '../../../numerics/wasm/fixed-matrix.js';
import { inScratch, scratch } from '../../../numerics/wasm/scratch.js';
import { type Group, groupsOf, rateMatrix } from '../../chemistry/groups.js';
import type { Problem } from '../../problem.js';
import type { AmountBlock, System } from '../../system.js';
import { Electrodes } from './electrodes.js';
import { type SiteLoops, siteLoops } from './modal-wasm.js';

/** The modes, with one that has no weight if that makes their number even, and their weights as matrices. */
interface Weighed {
  rates: Float64Array;
  /** Gives the change of concentration at each site, from the modes at every site. */
  sites: FixedMatrix;
  /** Gives the response of each site to itself and to those before it, from a factor for each mode. */
  pairs: FixedMatrix;
}

function weighed({ rates, weights }: FieldModes, m: number): Weighed {
  const count = rates.length + (rates.length & 1);
  const [all, lower] = [new Float64Array(m * m * count), new Float64Array(((m * (m + 1)) / 2) * count)];
  for (let i = 0, from = 0, to = 0; i < m; i++) {
    for (let j = 0; j < m; j++) {
      for (let k = 0; k < rates.length; k++, from++) {
        all[(i * m + j) * count + k] = weights[from];
        if (j <= i) lower[to + k] = weights[from];
      }
      if (j <= i) to += count;
    }
  }
  return {
    rates: arrayFrom(count, (k) => rates[Math.min(k, rates.length - 1)]),
    sites: new FixedMatrix(all, m),
    pairs: new FixedMatrix(lower, (m * (m + 1)) / 2),
  };
}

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
  private readonly dosed: Float64Array;
  /** The compiled loops, while the states are where those can reach them. */
  private loops: SiteLoops | undefined;
  private readonly addresses = { base: 0, y: 0, inverses: 0, dosed: 0 };
  private tied: Float64Array | undefined;

  /** @param doses area/size of each site */
  constructor(
    { scheme, model }: Problem<FieldCell>,
    group: Group,
    private readonly modes: Weighed,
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
    this.inverses = scratch(n * n * modes.rates.length);
    this.dosed = scratch(doses.length);
  }

  /** Tells the electrodes how these species will answer a flux over a step. */
  prepare(tau: number, { response }: Electrodes): void {
    const { members, matrix, kinetics, inverses, doses, D } = this;
    const { rates, pairs } = this.modes;
    const n = members.length;
    const m = doses.length;
    const count = rates.length;
    for (let k = 0; n === 1 && k < count; k++) inverses[k] = 1 / (1 + tau * (D[0] * rates[k] - kinetics[0]));
    for (let k = 0; n > 1 && k < count; k++) {
      for (let e = 0; e < n * n; e++) matrix[e] = -tau * kinetics[e];
      for (let s = 0; s < n; s++) matrix[s * n + s] += 1 + tau * D[s] * rates[k];
      invert(matrix, 0, n, this.pivots);
      for (let e = 0; e < n * n; e++) inverses[e * count + k] = matrix[e];
    }
    const stride = this.dissolved * m;
    for (let s = 0; s < n; s++) {
      for (let t = 0; t < n; t++) {
        const sums = pairs.times(inverses, (s * n + t) * count);
        const corner = members[s] * m * stride + members[t] * m;
        for (let i = 0, e = 0; i < m; i++) {
          for (let j = 0; j <= i; j++, e++) {
            response[corner + i * stride + j] = tau * sums[e] * doses[j];
            response[corner + j * stride + i] = tau * sums[e] * doses[i];
          }
        }
      }
    }
  }

  private tie(base: Float64Array, y: Float64Array): void {
    const { inverses, dosed, addresses, at } = this;
    this.tied = y;
    this.loops = [base, y, inverses, dosed].every(inScratch) ? siteLoops() : undefined;
    [addresses.base, addresses.y] = [base.byteOffset + 8 * at, y.byteOffset + 8 * at];
    [addresses.inverses, addresses.dosed] = [inverses.byteOffset, dosed.byteOffset];
  }

  /** Lets the modes decay into `y`, and tells the electrodes what the concentrations would be with no flux. */
  respond(base: Float64Array, y: Float64Array, { free }: Electrodes): void {
    if (y !== this.tied) this.tie(base, y);
    const { members, inverses, at, loops, addresses } = this;
    const n = members.length;
    const m = this.doses.length;
    const count = this.modes.rates.length;
    const span = m * count;
    for (let s = 0; s < n; s++) {
      const to = at + s * span;
      if (!loops) y.fill(0, to, to + span);
      for (let t = 0; t < n; t++) {
        const entry = (s * n + t) * count;
        const out = addresses.y + 8 * s * span;
        const factors = addresses.inverses + 8 * entry;
        const from = addresses.base + 8 * t * span;
        if (loops && t === 0) loops.set(out, factors, count >> 1, m, from);
        else if (loops) loops.add(out, factors, count >> 1, m, from);
        else
          for (let e = 0; e < span; )
            for (let k = 0; k < count; k++, e++) y[to + e] += inverses[entry + k] * base[at + t * span + e];
      }
      const changes = this.modes.sites.times(y, to);
      for (let i = 0; i < m; i++) free[members[s] * m + i] = this.starts[s] + changes[i];
    }
  }

  /** Finishes the step, once the fluxes are known. */
  advance(tau: number, flux: Float64Array, y: Float64Array): void {
    const { members, inverses, doses, dosed, at, loops, addresses } = this;
    const n = members.length;
    const m = doses.length;
    const count = this.modes.rates.length;
    for (let t = 0; t < n; t++) {
      for (let i = 0; i < m; i++) dosed[i] = tau * doses[i] * flux[members[t] * m + i];
      for (let s = 0; s < n; s++) {
        const entry = (s * n + t) * count;
        const to = s * m * count;
        if (loops) loops.dose(addresses.y + 8 * to, addresses.inverses + 8 * entry, count >> 1, m, addresses.dosed);
        else
          for (let i = 0, e = at + to; i < m; i++)
            for (let k = 0; k < count; k++) y[e++] += dosed[i] * inverses[entry + k];
      }
    }
  }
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
    const weights = weighed(modes, sites.length);
    let end = electrodes.size;
    for (const group of groupsOf(problem.scheme)) {
      this.blocks.push(new Block(problem, group, weights, doses, end));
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

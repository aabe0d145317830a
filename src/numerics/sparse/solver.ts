import { chainFactors } from './chain.js';
import { CompleteFactors, type Dissection, dissectGraph } from './direct.js';
import { Gmres, normOf } from './gmres.js';
import { IncompleteFactors, type Preconditioner } from './incomplete.js';
import type { BlockMatrix, Pattern } from './matrix.js';
import { Multigrid } from './multigrid.js';

/** Adds to `out` a part of the operator that reaches beyond the matrix's pattern. */
export type WiderPart = (x: Float64Array, out: Float64Array) => void;

/** Complete factors are used while they cost under this many products with the matrix. */
const WORTH_FACTORISING = 2500;
/** The most numbers that complete factors may hold: 800 MB. */
const MOST_FILL = 1e8;
/** An error this small, as a share of an unknown's scale, is none. */
const NEGLIGIBLE = 1e-11;

/** Steps that differ by this share differ only by rounding. */
export const SAME_STEP = 1e-9;
/** The restless nodes are eliminated last while there are under this many times √nodes of them, as on a line. */
const MOST_RESTLESS = 5;

/** By the nodes that are eliminated last. */
const dissections = new WeakMap<Pattern, Map<string, Dissection>>();

export interface SparseOptions {
  /** Whether the solver is done with before the present `withScratch` ends. */
  brief?: boolean;
  /** If the matrix depends on nothing but the step except in some nodes' rows: those nodes. */
  restless?: readonly number[];
}

/**
 * Solves a run of slowly changing systems. A chain of nodes is eliminated directly. Otherwise GMRES works on the
 * preconditioned residual, which is close to the error: with complete factors, kept for as long as that is cheaper than
 * making new ones, or on large meshes with multigrid.
 */
export class SparseSolver {
  private preconditioner: Preconditioner;
  private readonly gmres = new Gmres();
  private readonly right: Float64Array;
  private readonly unscaled: Float64Array;
  /** Whether the preconditioner is that of the matrix as it is now. */
  private fresh = false;
  private factorisedStep = Number.NaN;
  /** What a factorisation costs, what the ageing of the last has cost, and what a fresh solve took, in iterations. */
  private price = 0;
  private wasted = 0;
  private usual = 0;
  private lastStep = Number.NaN;
  /** The restless nodes and their neighbours. While the step stays the same, only their factors are made again. */
  private readonly last: number[];

  /** @param scales the ordinary size of each of a node's unknowns */
  constructor(
    private readonly matrix: BlockMatrix,
    { dimension, conductances }: { dimension: number; conductances: Float64Array },
    private readonly scales: ArrayLike<number>,
    private readonly options: SparseOptions = {},
  ) {
    const { pattern, width } = matrix;
    const { nodes, starts, columns } = pattern;
    const near = new Set(options.restless?.flatMap((i) => [...columns.subarray(starts[i], starts[i + 1])]));
    this.last = dimension > 1 && near.size < Math.min(MOST_RESTLESS * Math.sqrt(nodes), nodes) ? [...near] : [];
    this.right = new Float64Array(pattern.nodes * width);
    this.unscaled = new Float64Array(pattern.nodes * width);
    const small = (dimension === 2 || (dimension === 3 && pattern.nodes < 5000)) && this.complete(WORTH_FACTORISING);
    const chain = dimension === 1 && options.brief && chainFactors(matrix);
    this.preconditioner =
      small || chain || (dimension === 1 ? new IncompleteFactors(matrix) : new Multigrid(matrix, conductances));
  }

  private complete(worth: number): CompleteFactors | undefined {
    const { pattern, width } = this.matrix;
    const known = dissections.get(pattern) ?? new Map<string, Dissection>();
    const dissection = known.get(this.last.join()) ?? dissectGraph(pattern, this.last);
    dissections.set(pattern, known.set(this.last.join(), dissection));
    const { work, fill } = dissection;
    if (work * width > worth * pattern.columns.length || fill * width * width > MOST_FILL) return undefined;
    this.price = 2 + (0.4 * work * width) / fill;
    return new CompleteFactors(this.matrix, dissection, this.options.brief);
  }

  /** Whether a run of equal steps costs far less than one of unequal steps. */
  get keepsFactors(): boolean {
    return this.last.length > 0 && this.preconditioner instanceof CompleteFactors;
  }

  /** To be called when the matrix has changed. A time step far from the last one's makes old factors useless. */
  changed(step: number): void {
    const repeated = this.keepsFactors && Math.abs(step / this.lastStep - 1) < SAME_STEP;
    this.lastStep = step;
    this.fresh = this.keepsFactors && Math.abs(step / this.factorisedStep - 1) < SAME_STEP;
    if (this.fresh) {
      (this.preconditioner as CompleteFactors).factorise(true);
      return;
    }
    if (!repeated && this.wasted < this.price && Math.abs(Math.log(step / this.factorisedStep)) < 1) return;
    this.renew();
  }

  private renew(): void {
    this.preconditioner.factorise();
    this.factorisedStep = this.lastStep;
    this.fresh = true;
    this.wasted = 0;
  }

  /** Solves (matrix + wider)·x = b to a relative `tolerance`. Returns false if that fails. */
  solve(b: Float64Array, x: Float64Array, tolerance: number, wider?: WiderPart): boolean {
    const { preconditioner } = this;
    x.set(b);
    preconditioner.apply(x);
    if (!this.fresh || wider || preconditioner instanceof Multigrid) return this.iterate(b, x, tolerance, wider);
    this.usual = 0;
    return true;
  }

  /** Goes on from the preconditioner's solution, which is in `x`. */
  private iterate(b: Float64Array, x: Float64Array, tolerance: number, wider?: WiderPart): boolean {
    const { matrix, preconditioner, right, unscaled } = this;
    const apply = (scaled: Float64Array, out: Float64Array): void => {
      this.rescale(scaled, unscaled, 1);
      matrix.multiply(unscaled, out);
      wider?.(unscaled, out);
      preconditioner.apply(out);
      this.rescale(out, out, -1);
    };
    this.rescale(x, right, -1);
    const norm = normOf(right);
    if (this.fresh && !Number.isFinite(norm)) return false;
    const goal = Math.max(tolerance * norm, NEGLIGIBLE * Math.sqrt(b.length));
    const count = this.gmres.solve(apply, right, x, goal, this.fresh ? 300 : this.usual + 2 * this.price);
    this.rescale(x, x, 1);
    if (count < Infinity) {
      if (this.fresh) this.usual = count;
      else this.wasted += Math.max(count - this.usual, 0);
      return true;
    }
    if (this.fresh) {
      const surer = preconditioner instanceof Multigrid && this.complete(Infinity);
      if (!surer) return false;
      this.preconditioner = surer;
    }
    this.renew();
    return this.solve(b, x, tolerance, wider);
  }

  private rescale(from: Float64Array, to: Float64Array, power: 1 | -1): void {
    const { width } = this.matrix;
    for (let s = 0; s < width; s++) {
      const factor = this.scales[s] ** power;
      for (let i = s; i < from.length; i += width) to[i] = from[i] * factor;
    }
  }
}

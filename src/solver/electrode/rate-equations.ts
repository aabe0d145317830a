import { factorise, substitute } from '../../numerics/dense.js';
import type { HeterogeneousReaction } from '../chemistry/heterogeneous.js';

/** Longer steps are taken only towards a steady state, where they would drown coverages in rounding error. */
export const LONGEST_SURFACE_STEP = 1e4;

/** The share of a Newton step to take. Full steps can cycle across the kinks of an isotherm; halved ones do not. */
export function damping(iteration: number): number {
  return iteration < 15 || iteration % 4 === 0 ? 1 : 0.5;
}

/**
 * The surface solve of every engine. Over one implicit step, the amounts at a piece of electrode are linear in the
 * rates r of its reactions, δc = δc₀ + effect·r, where the engine's transport gives `effect`. The rate laws are then
 *
 *     (finite − jacobian·effect)·r = rate + jacobian·δc₀ + perVolt·δφ,
 *
 * with `finite` 1, or 0 for an equilibrium. Solving for the rates, rather than their effect, lets a step be Nernstian
 * without a large rate constant, and keeps the current from being a difference of two large rates.
 */
export class RateEquations {
  /** By variable and reaction. The engine fills it before {@link linearise}. */
  readonly effect: Float64Array;
  /** The rate laws' values, their slopes by reaction and variable, and their slopes with the potential. */
  readonly rates: Float64Array;
  readonly jacobian: Float64Array;
  readonly perVolt: Float64Array;
  private readonly matrix: Float64Array;
  private readonly rowScales: Float64Array;
  private readonly pivots: Int32Array;
  private potential = Number.NaN;
  /** By reaction: the places among the variables of those that it reads. Its other slopes stay zero. */
  private reads: Int32Array[] | undefined;

  /**
   * @param variables the species that the reactions read or change. The index after the last species is the potential.
   * @param slopes room for one reaction's slopes with every species and the potential
   */
  constructor(
    readonly reactions: readonly HeterogeneousReaction[],
    readonly variables: readonly number[],
    private readonly slopes: Float64Array,
  ) {
    const m = reactions.length;
    this.effect = new Float64Array(variables.length * m);
    this.jacobian = new Float64Array(variables.length * m);
    this.rates = new Float64Array(m);
    this.perVolt = new Float64Array(m);
    this.matrix = new Float64Array(m * m);
    this.rowScales = new Float64Array(m);
    this.pivots = new Int32Array(m);
  }

  /** @param shared whether something else may have set the reactions' potential since the last call */
  setPotential(potential: number, shared: boolean): void {
    const { reactions } = this;
    if (!shared && potential === this.potential) return;
    this.potential = potential;
    for (let j = 0; j < reactions.length; j++) reactions[j].setPotential(potential);
  }

  private findReads(): Int32Array[] {
    const { reactions, variables, slopes } = this;
    const places = new Map(variables.map((variable, v) => [variable, v]));
    this.reads = reactions.map(({ reads }) =>
      Int32Array.from([...new Set([...reads, slopes.length - 1])].flatMap((variable) => places.get(variable) ?? [])),
    );
    return this.reads;
  }

  /** Fills `rates`, `jacobian` and `perVolt`. */
  evaluate(amounts: Float64Array): void {
    const { reactions, variables, slopes, jacobian } = this;
    const reads = this.reads ?? this.findReads();
    const n = variables.length;
    const last = slopes.length - 1;
    for (let j = 0; j < reactions.length; j++) {
      const own = reads[j];
      for (let k = 0; k < own.length; k++) slopes[variables[own[k]]] = 0;
      slopes[last] = 0;
      this.rates[j] = reactions[j].rate(amounts, slopes, 0);
      this.perVolt[j] = slopes[last];
      for (let k = 0; k < own.length; k++) jacobian[j * n + own[k]] = slopes[variables[own[k]]];
    }
  }

  /** Makes and factorises the left-hand side, after {@link evaluate}. Rows are scaled, as rates span many decades. */
  linearise(): void {
    const { reactions, jacobian, effect, matrix, rowScales } = this;
    const reads = this.reads ?? this.findReads();
    const m = reactions.length;
    const n = this.variables.length;
    for (let j = 0, row = 0; j < m; j++, row += m) {
      for (let k = 0; k < m; k++) matrix[row + k] = 0;
      if (!reactions[j].instant) matrix[row + j] = 1;
      for (let r = 0; r < reads[j].length; r++) {
        const v = reads[j][r];
        const slope = jacobian[j * n + v];
        if (slope !== 0) for (let k = 0; k < m; k++) matrix[row + k] -= slope * effect[v * m + k];
      }
      let size = 0;
      for (let k = 0; k < m; k++) size += Math.abs(matrix[row + k]);
      if (size === 0) size = matrix[row + j] = 1;
      const scale = 1 / size;
      rowScales[j] = scale;
      for (let k = 0; k < m; k++) matrix[row + k] *= scale;
    }
    if (m === 1) rowScales[0] /= matrix[0];
    else factorise(matrix, m, this.pivots);
  }

  /** After {@link linearise}: whether the determinant is negative, as when a disturbance grows faster than the step is long. */
  get unstable(): boolean {
    const { matrix, pivots } = this;
    const m = pivots.length;
    let negative = false;
    for (let j = 0; j < m; j++) if (matrix[j * m + j] < 0 !== (m > 1 && pivots[j] !== j)) negative = !negative;
    return negative;
  }

  /** For one linear reaction, as a simple couple is: every stage at once. Returns the change in its rate. */
  solveAlone(amounts: Float64Array, potential: number, rate: number): number {
    const { variables, slopes, effect } = this;
    const only = this.reactions[0];
    for (let v = 0; v < variables.length; v++) slopes[variables[v]] = 0;
    only.setPotential(potential);
    let slope = only.instant ? 0 : 1;
    const excess = only.rate(amounts, slopes, 0) - slope * rate;
    for (let v = 0; v < variables.length; v++) slope -= slopes[variables[v]] * effect[v];
    const scale = 1 / (slope || Number.EPSILON);
    this.rowScales[0] = scale;
    return excess * scale;
  }

  /** Turns a right-hand side into rates, in place. */
  solve(right: Float64Array): void {
    const { rowScales } = this;
    for (let j = 0; j < rowScales.length; j++) right[j] *= rowScales[j];
    if (rowScales.length > 1) substitute(this.matrix, rowScales.length, this.pivots, right);
  }
}

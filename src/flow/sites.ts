import { FARADAY } from '../model/constants.js';
import { invert } from '../numerics/dense.js';
import type { DoubleLayer } from '../solver/double-layer.js';
import { LONGEST_SURFACE_STEP } from '../solver/wall.js';
import type { Surface } from './domain.js';
import type { Electrolyte } from './electrolyte.js';
import type { BlockMatrix } from './sparse/matrix.js';

/** out = a·b, for a of `rows` × `inner` and b of `inner` × `columns`. */
function multiply(
  a: Float64Array,
  b: Float64Array,
  rows: number,
  inner: number,
  columns: number,
  out: Float64Array,
): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      let sum = 0;
      for (let k = 0; k < inner; k++) sum += a[i * inner + k] * b[k * columns + j];
      out[i * columns + j] = sum;
    }
  }
}

/**
 * The nodes of one electrode. At each, the rates r of the wall steps are further unknowns, with
 *
 *     diagonal·δ = b + B·r,   finite·r = rate + S·δ + (∂rate/∂V)·δV,
 *
 * where b is the node's right-hand side less what its neighbours' changes bring, and `finite` is 0 for an equilibrium.
 * Eliminating them gives r = h + h'·δV + R·b, which is folded into the node's rows. So a Nernstian step needs no large
 * rate constant, and the current does not come from a difference of two large rates. The double layer counts as one
 * more step. What it and adsorbed ions store is made up by the ion that electroneutrality gives.
 */
export class Sites {
  /** How many entries of the state belong here: for each node its coverages, and then its double layer's charge. */
  readonly size: number;
  readonly area: number;
  private readonly each: number;
  private readonly count: number;
  /** By slot and step, as is B. */
  private readonly change: Float64Array;
  private readonly electrons: Float64Array;
  /** For each node and step: R, then h and h'. */
  private readonly gains: Float64Array;
  /** The nodes' rows and right-hand sides as they were before. */
  private readonly rows: Float64Array[];
  private readonly rights: Float64Array;
  private readonly rates: Float64Array;
  private readonly amounts: Float64Array;
  private readonly clipped: Float64Array;
  private readonly slopes: Float64Array;
  private readonly inverse: Float64Array;
  private readonly response: Float64Array;
  private readonly local: Float64Array;
  private readonly balance: Float64Array;
  private readonly solved: Float64Array;
  private readonly vector: Float64Array;
  private readonly pivots: Int32Array;

  /** @param first where this electrode's entries start in the state */
  constructor(
    readonly surface: Surface,
    private readonly electrolyte: Electrolyte,
    private readonly matrix: BlockMatrix,
    private readonly first: number,
    private readonly layer?: DoubleLayer,
  ) {
    const { steps, nodes, areas } = surface;
    const { scheme, width, species, potential } = electrolyte;
    const { starts } = matrix.pattern;
    const count = steps.length + Number(layer !== undefined);
    this.count = count;
    this.each = scheme.species.length - scheme.dissolved + Number(layer !== undefined);
    this.size = this.each * nodes.length;
    this.area = areas.reduce((sum, area) => sum + area, 0);
    this.electrons = new Float64Array(count).map((_, j) => steps[j]?.electrons ?? 1);
    this.change = new Float64Array(width * count).map((_, at) => {
      const [slot, j] = [Math.floor(at / count), at % count];
      return slot === potential ? this.electrons[j] : (steps[j]?.change[species[slot]] ?? 0);
    });
    this.gains = new Float64Array(nodes.length * count * (width + 2));
    this.rows = Array.from(nodes, (i) => new Float64Array((starts[i + 1] - starts[i]) * width * width));
    this.rights = new Float64Array(nodes.length * width);
    this.rates = new Float64Array(nodes.length * count);
    this.amounts = Float64Array.from(scheme.initial);
    this.clipped = new Float64Array(scheme.species.length);
    this.slopes = new Float64Array(scheme.species.length + 1);
    this.inverse = new Float64Array(width * width);
    this.response = new Float64Array(width * count);
    [this.local, this.solved] = [0, 1].map(() => new Float64Array(count * (width + 2)));
    this.balance = new Float64Array(count * count);
    this.vector = new Float64Array(width);
    this.pivots = new Int32Array(Math.max(width, count));
  }

  /** Writes the starting coverages, and the charge of a double layer at `potential`. */
  start(state: Float64Array, potential: number): void {
    const { initial, dissolved } = this.electrolyte.scheme;
    const own = [...initial.slice(dissolved), ...(this.layer ? [this.layer.charge(potential)] : [])];
    for (let at = 0; at < this.size; at += this.each) state.set(own, this.first + at);
  }

  /** The charge on the double layer, in coulombs. */
  stored(y: Float64Array): number {
    const { each, first, surface } = this;
    return this.layer
      ? surface.areas.reduce((sum, area, n) => sum + area * y[first + (n + 1) * each - 1], 0) / this.area
      : 0;
  }

  /** The mean amount of each of the scheme's species on this electrode, written from `out[at]` on. */
  means(y: Float64Array, x: Float64Array, out: Float64Array, at: number): void {
    const { amounts } = this;
    const { areas } = this.surface;
    out.fill(0, at, at + amounts.length);
    for (let n = 0; n < areas.length; n++) {
      this.gather(n, y, x);
      for (let s = 0; s < amounts.length; s++) out[at + s] += (amounts[s] * areas[n]) / this.area;
    }
  }

  private gather(n: number, y: Float64Array, x: Float64Array): void {
    const { electrolyte, amounts } = this;
    const { dissolved } = electrolyte.scheme;
    electrolyte.read(x, this.surface.nodes[n] * electrolyte.width, amounts);
    for (let s = dissolved; s < amounts.length; s++) amounts[s] = y[this.first + n * this.each + s - dissolved];
  }

  /** The potential across the interface at a node, or its change. */
  across(n: number, metal: number, x: Float64Array): number {
    const { potential, width, thermal } = this.electrolyte;
    return potential < 0 ? metal : metal - thermal * x[this.surface.nodes[n] * width + potential];
  }

  /** Linearises the steps about the state `y`, whose nodes are `x`, and folds them into the matrix and `right`. */
  fold(tau: number, metal: number, base: Float64Array, y: Float64Array, x: Float64Array, right: Float64Array): void {
    const { inverse, response, local, solved, balance, count, gains } = this;
    const { values, width, pattern } = this.matrix;
    const { nodes } = this.surface;
    const square = width * width;
    for (let n = 0; n < nodes.length; n++) {
      const i = nodes[n];
      const from = pattern.starts[i] * square;
      for (let k = 0; k < this.rows[n].length; k++) this.rows[n][k] = values[from + k];
      for (let s = 0; s < square; s++) inverse[s] = values[pattern.diagonal[i] * square + s];
      invert(inverse, 0, width, this.pivots);
      multiply(inverse, this.change, width, width, count, response);
      this.gather(n, y, x);
      for (let j = 0; j < count; j++) this.linearise(n, j, tau, this.across(n, metal, x), base);
      invert(balance, 0, count, this.pivots);
      multiply(balance, local, count, count, width + 2, solved);
      for (let j = 0; j < count; j++) {
        const [row, to] = [j * (width + 2), (n * count + j) * (width + 2)];
        for (let t = 0; t < width; t++) {
          gains[to + t] = 0;
          for (let s = 0; s < width; s++) gains[to + t] += solved[row + s] * inverse[s * width + t];
        }
        gains[to + width] = solved[row + width];
        gains[to + width + 1] = solved[row + width + 1];
      }
      for (let k = pattern.starts[i]; k < pattern.starts[i + 1]; k++)
        if (k !== pattern.diagonal[i]) for (let t = 0; t < width; t++) this.pass(n, values, k * square + t, width, 0);
      for (let s = 0; s < width; s++) this.rights[n * width + s] = right[i * width + s];
      this.pass(n, right, i * width, 1, 1);
    }
  }

  /** Row j of the balance of rates, and of its right-hand sides S, rate and ∂rate/∂V. */
  private linearise(n: number, j: number, tau: number, across: number, base: Float64Array): void {
    const { electrolyte, amounts, slopes, local, balance, response, count, layer } = this;
    const { width, potential, thermal, scheme } = electrolyte;
    const { steps, areas } = this.surface;
    const own = this.first + n * this.each;
    const row = j * (width + 2);
    const last = amounts.length;
    let rate = 0;
    slopes.fill(0);
    if (j < steps.length) rate = this.evaluate(j, across);
    else if (layer) {
      const per = 1 / (tau * FARADAY * this.area);
      rate = per * (layer.charge(across) - base[own + this.each - 1]);
      slopes[last] = per * layer.capacitance(across);
    }
    local.fill(0, row, row + width);
    electrolyte.addSlopes(slopes, 0, 1, local, row);
    if (potential >= 0) local[row + potential] = -thermal * slopes[last];
    for (let s = scheme.dissolved; s < last; s++) rate += slopes[s] * (base[own + s - scheme.dissolved] - amounts[s]);
    local[row + width] = rate;
    local[row + width + 1] = slopes[last];
    const span = Math.min(tau, LONGEST_SURFACE_STEP);
    let size = 0;
    for (let k = 0; k < count; k++) {
      let sum = j === k && !steps[j]?.instant ? 1 : 0;
      for (let s = 0; s < width; s++) sum -= local[row + s] * response[s * count + k] * areas[n];
      if (k < steps.length) for (let s = scheme.dissolved; s < last; s++) sum -= slopes[s] * span * steps[k].change[s];
      balance[j * count + k] = sum;
      size += Math.abs(sum);
    }
    if (size === 0) size = balance[j * count + j] = 1;
    for (let k = 0; k < count; k++) balance[j * count + k] /= size;
    for (let s = 0; s < width + 2; s++) local[row + s] /= size;
  }

  /** A step's rate and slopes. An iterate may overshoot below zero, which must not turn its slope with the potential. */
  private evaluate(j: number, across: number): number {
    const { amounts, slopes } = this;
    const step = this.surface.steps[j];
    const last = amounts.length;
    step.setPotential(across);
    let negative = false;
    for (let k = 0; k < step.reads.length; k++) negative ||= amounts[step.reads[k]] < 0;
    if (!negative) return step.rate(amounts, slopes, 0);
    for (let s = 0; s < last; s++) this.clipped[s] = Math.max(amounts[s], 0);
    step.rate(this.clipped, slopes, 0);
    const perVolt = slopes[last];
    const rate = step.rate(amounts, slopes.fill(0), 0);
    slopes[last] = perVolt;
    return rate;
  }

  /** The rates at node n, into `rates`, for the b in `vector`: R·b + own·h + shift·h'. */
  private respond(n: number, own: number, shift: number): void {
    const { gains, count, vector, rates } = this;
    const { width } = this.matrix;
    for (let j = 0, at = n * count * (width + 2); j < count; j++, at += width + 2) {
      let sum = own * gains[at + width] + shift * gains[at + width + 1];
      for (let t = 0; t < width; t++) sum += gains[at + t] * vector[t];
      rates[n * count + j] = sum;
    }
  }

  /** Adds B·r to a b whose entries are `stride` apart from `b[at]` on. */
  private release(n: number, b: Float64Array, at: number, stride: number): void {
    const { count, rates, change } = this;
    const area = this.surface.areas[n];
    for (let s = 0; s < this.matrix.width; s++)
      for (let j = 0; j < count; j++) b[at + s * stride] += area * change[s * count + j] * rates[n * count + j];
  }

  /** Adds to such a b what the rates that it causes release. */
  private pass(n: number, b: Float64Array, at: number, stride: number, own: number): void {
    const { vector } = this;
    for (let s = 0; s < vector.length; s++) vector[s] = b[at + s * stride];
    this.respond(n, own, 0);
    this.release(n, b, at, stride);
  }

  /** Does to a vector what {@link fold} did to the rows. */
  transform(b: Float64Array): void {
    const { nodes } = this.surface;
    for (let n = 0; n < nodes.length; n++) this.pass(n, b, nodes[n] * this.matrix.width, 1, 0);
  }

  /** Adds to a right-hand side the effect of raising the metal's potential. */
  raise(right: Float64Array, shift: number): void {
    const { nodes } = this.surface;
    this.vector.fill(0);
    for (let n = 0; n < nodes.length; n++) {
      this.respond(n, 0, shift);
      this.release(n, right, nodes[n] * this.matrix.width, 1);
    }
  }

  /**
   * The current, in amperes, once the nodes have changed by `delta` and the metal's potential by `shift`.
   *
   * @param wider the part of the operator beyond the matrix, applied to `delta`
   * @param own 0 for the change in the current alone, and otherwise 1
   */
  current(delta: Float64Array, wider: Float64Array, shift: number, own: number): number {
    const { vector, count, rates, electrons } = this;
    const { width, pattern } = this.matrix;
    const { nodes, areas } = this.surface;
    let total = 0;
    for (let n = 0; n < nodes.length; n++) {
      const i = nodes[n];
      for (let s = 0; s < width; s++) {
        let sum = own * this.rights[n * width + s] - wider[i * width + s];
        for (let k = pattern.starts[i], at = s * width; k < pattern.starts[i + 1]; k++, at += width * width) {
          if (k === pattern.diagonal[i]) continue;
          for (let t = 0; t < width; t++) sum -= this.rows[n][at + t] * delta[pattern.columns[k] * width + t];
        }
        vector[s] = sum;
      }
      this.respond(n, own, shift);
      for (let j = 0; j < count; j++) total += areas[n] * electrons[j] * rates[n * count + j];
    }
    return FARADAY * total;
  }

  /**
   * Moves coverages and charge a `share` of the way to where the rates of the last {@link current} take them.
   * Returns the largest relative change of a coverage.
   */
  advance(tau: number, share: number, base: Float64Array, y: Float64Array): number {
    const { rates, count, each } = this;
    const { steps, nodes } = this.surface;
    const { dissolved, ordinary } = this.electrolyte.scheme;
    const span = Math.min(tau, LONGEST_SURFACE_STEP);
    let most = 0;
    for (let n = 0; n < nodes.length; n++) {
      for (let s = dissolved, at = this.first + n * each; s < dissolved + each; s++, at++) {
        let change = base[at] - y[at];
        if (s < ordinary.length) {
          for (let j = 0; j < steps.length; j++) change += span * steps[j].change[s] * rates[n * count + j];
          most = Math.max(most, Math.abs(change) / ordinary[s]);
        } else change += tau * FARADAY * this.area * rates[(n + 1) * count - 1];
        y[at] += share * change;
      }
    }
    return most;
  }
}

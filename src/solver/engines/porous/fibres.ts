import type { FiniteVolumeGrid } from '../../../cells/one-d/finite-volumes.js';
import { invert } from '../../../numerics/dense.js';
import { addJacobian, netRate, slowing } from '../../chemistry/homogeneous.js';
import type { Scheme } from '../../chemistry/scheme.js';

/**
 * The solution round the fibres at each node of a felt, as cylindrical shells:
 *
 *     ∂c/∂t = (D/ρ) ∂/∂ρ (ρ ∂c/∂ρ) + chemistry.
 *
 * Shell 0 lies on the fibre. The outermost, midway between fibres, is the node itself, through which species move in
 * depth. The others are eliminated from the fibre outwards. With q what the wall releases per volume of layer, and g
 * the conductance to the next shell,
 *
 *     δc[k] = free[k] + inverse[k]·g[k]·δc[k + 1] + spread[k]·q.
 *
 * The matrices are dissolved species by dissolved species. For first-order chemistry all nodes share them.
 */
export class Fibres {
  /** Shells inside the outermost. */
  readonly shells: number;
  /** After {@link eliminate}: on the fibre, δc = offset + follow·(the node's δc) + resistance·q. */
  readonly offset: Float64Array;
  readonly follow: Float64Array;
  readonly resistance: Float64Array;
  /** The share of q that reaches the outermost shell within the step. */
  readonly passed: Float64Array;

  private readonly width: number;
  private readonly volumes: Float64Array;
  /** g, by shell and species. */
  private readonly links: Float64Array;
  private readonly free: Float64Array;
  private readonly inverses: Float64Array;
  private readonly spreads: Float64Array;
  /** By shell: how much of its δc shows on the fibre. */
  private readonly echoes: Float64Array;
  /** Entries from one node's matrices to the next one's; 0 if they are shared. */
  private readonly apart: number;
  private readonly work: Float64Array;
  private readonly change: Float64Array;
  private readonly pivots: Int32Array;
  /** That the shared matrices were made for. */
  private tau = Number.NaN;

  /**
   * @param grid from a fibre outwards, per volume of layer
   * @param first where the shells start in the state; they run by node, shell and species
   */
  constructor(
    private readonly scheme: Scheme,
    { volumes, conductances }: FiniteVolumeGrid,
    nodes: number,
    readonly first: number,
  ) {
    const n = scheme.dissolved;
    const shells = conductances.length;
    const matrices = shells * n * n;
    this.width = n;
    this.shells = shells;
    this.volumes = volumes;
    this.links = new Float64Array(shells * n).map((_, k) => scheme.species[k % n].D * conductances[Math.floor(k / n)]);
    this.apart = scheme.linear ? 0 : matrices;
    this.free = new Float64Array(nodes * shells * n);
    this.inverses = new Float64Array(scheme.linear ? matrices : nodes * matrices);
    this.spreads = new Float64Array(this.inverses.length);
    this.echoes = new Float64Array(matrices + n * n);
    for (let s = 0; s < n; s++) this.echoes[s * n + s] = 1;
    this.follow = this.echoes.subarray(matrices);
    this.offset = new Float64Array(n);
    this.resistance = new Float64Array(n * n);
    this.passed = new Float64Array(n * n);
    this.work = new Float64Array(n);
    this.change = new Float64Array(n);
    this.pivots = new Int32Array(n);
  }

  /** Where the concentrations on a node's fibres are in the state. */
  wallOf(node: number): number {
    return this.first + node * this.shells * this.width;
  }

  /** A shell's volume, times the share of its true rate that a reaction is run at there. */
  private span(step: number, shell: number, tau: number): number {
    const reaction = this.scheme.bulk[step];
    const volume = this.volumes[shell];
    const link = this.links[shell * this.width + reaction.stoichiometry[0].species];
    return volume * slowing(reaction, 1 / tau + link / volume);
  }

  private factorise(node: number, tau: number, y: Float64Array): void {
    const { width: n, shells, links, inverses, spreads, echoes, resistance, passed } = this;
    const { bulk } = this.scheme;
    const square = n * n;
    resistance.fill(0);
    for (let k = 0, at = node * this.apart; k < shells; k++, at += square) {
      const inner = (k - 1) * n;
      for (let s = 0; s < n; s++) {
        const link = k > 0 ? links[inner + s] : 0;
        for (let t = 0, e = s * n; t < n; t++, e++) {
          inverses[at + e] = k > 0 ? -link * inverses[at - square + e] * links[inner + t] : 0;
          if (k === 0) passed[e] = Number(s === t);
        }
        inverses[at + s * n + s] += this.volumes[k] / tau + link + links[k * n + s];
      }
      for (let j = 0; j < bulk.length; j++) {
        if (bulk[j].stoichiometry.length === 0) continue;
        netRate(bulk[j], y, this.wallOf(node) + k * n);
        addJacobian(bulk[j], -this.span(j, k, tau), inverses, at, n);
      }
      invert(inverses, at, n, this.pivots);
      for (let s = 0; s < n; s++) {
        for (let t = 0; t < n; t++) {
          let spread = 0;
          let echo = 0;
          for (let v = 0; v < n; v++) {
            spread += inverses[at + s * n + v] * passed[v * n + t];
            echo += echoes[k * square + s * n + v] * inverses[at + v * n + t];
          }
          spreads[at + s * n + t] = spread;
          echoes[(k + 1) * square + s * n + t] = echo * links[k * n + t];
        }
      }
      for (let s = 0; s < n; s++) {
        for (let t = 0; t < n; t++) {
          passed[s * n + t] = links[k * n + s] * spreads[at + s * n + t];
          for (let v = 0; v < n; v++) resistance[s * n + t] += echoes[k * square + s * n + v] * spreads[at + v * n + t];
        }
      }
    }
    this.tau = tau;
  }

  /**
   * Eliminates a node's shells, and adds what they send outwards to the node's own `block` and `residual`.
   *
   * @param outer where the node's concentrations are in the state
   * @param volume of the layer at this node, per area of electrode
   */
  eliminate(
    node: number,
    outer: number,
    volume: number,
    tau: number,
    base: Float64Array,
    y: Float64Array,
    block: Float64Array,
    residual: Float64Array,
  ): void {
    const { width: n, shells, links, inverses, change: arriving } = this;
    if (this.apart > 0 || tau !== this.tau) this.factorise(node, tau, y);
    if (this.scheme.bulk.length > 0) this.sweepTogether(node, outer, tau, base, y);
    else for (let s = 0; s < n; s++) this.sweepAlone(node, outer, s, tau, base, y);
    const last = (shells - 1) * n;
    for (let s = 0, matrix = node * this.apart + last * n; s < n; s++) {
      residual[s] += volume * arriving[s];
      for (let t = 0; t < n; t++)
        block[s * n + t] += volume * links[last + s] * (Number(s === t) - inverses[matrix++] * links[last + t]);
    }
  }

  /** Fills a node's `free` and `offset`, and leaves in `change` what arrives at the outermost shell. */
  private sweepTogether(node: number, outer: number, tau: number, base: Float64Array, y: Float64Array): void {
    const { width: n, shells, volumes, links, inverses, echoes, free, offset, work, change: arriving, first } = this;
    const { bulk } = this.scheme;
    for (let s = 0; s < n; s++) offset[s] = arriving[s] = 0;
    let matrix = node * this.apart;
    for (let k = 0, at = this.wallOf(node), echo = 0; k < shells; k++, at += n) {
      const next = k < shells - 1 ? at + n : outer;
      const inertia = volumes[k] / tau;
      for (let s = 0; s < n; s++) {
        const inwards = links[k * n + s] * (y[next + s] - y[at + s]);
        work[s] = inertia * (base[at + s] - y[at + s]) + inwards + arriving[s];
        arriving[s] = -inwards;
      }
      for (let j = 0; j < bulk.length; j++) {
        const { stoichiometry } = bulk[j];
        if (stoichiometry.length === 0) continue;
        const events = this.span(j, k, tau) * netRate(bulk[j], y, at);
        for (let c = 0; c < stoichiometry.length; c++)
          work[stoichiometry[c].species] += events * stoichiometry[c].count;
      }
      for (let s = 0; s < n; s++) {
        let sum = 0;
        for (let t = 0; t < n; t++) sum += inverses[matrix++] * work[t];
        free[at - first + s] = sum;
        arriving[s] += links[k * n + s] * sum;
      }
      for (let s = 0; s < n; s++) {
        let sum = 0;
        for (let t = 0; t < n; t++) sum += echoes[echo++] * free[at - first + t];
        offset[s] += sum;
      }
    }
  }

  /** The same for one species where nothing reacts in the solution. The matrices are diagonal, and it is far quicker. */
  private sweepAlone(node: number, outer: number, s: number, tau: number, base: Float64Array, y: Float64Array): void {
    const { width: n, shells, volumes, links, inverses, echoes, free, first } = this;
    const perStep = 1 / tau;
    let arriving = 0;
    let offset = 0;
    for (let k = 0, at = this.wallOf(node) + s, e = s * n + s; k < shells; k++, at += n, e += n * n) {
      const link = links[k * n + s];
      const inwards = link * (y[k < shells - 1 ? at + n : outer + s] - y[at]);
      const change = inverses[e] * (volumes[k] * perStep * (base[at] - y[at]) + inwards + arriving);
      free[at - first] = change;
      arriving = link * change - inwards;
      offset += echoes[e] * change;
    }
    this.change[s] = arriving;
    this.offset[s] = offset;
  }

  /**
   * Moves a node's shells by a share of the Newton step, and returns the largest relative change that a rate feels.
   *
   * @param outer holds the node's own δc from `at` on
   * @param released q
   */
  advance(
    node: number,
    share: number,
    outer: Float64Array,
    at: number,
    released: Float64Array,
    y: Float64Array,
  ): number {
    const { width: n, shells, links, inverses, spreads, free, work, change, first } = this;
    const { referenceAmounts, bulk } = this.scheme;
    const wall = this.wallOf(node);
    let most = 0;
    if (bulk.length === 0) {
      for (let s = 0; s < n; s++) {
        let step = outer[at + s];
        for (let k = shells - 1, e = k * n * n + s * n + s; k >= 0; k--, e -= n * n) {
          const place = wall + k * n + s;
          step = free[place - first] + spreads[e] * released[s] + inverses[e] * links[k * n + s] * step;
          y[place] += share * step;
        }
        most = Math.max(most, Math.abs(step) / (Math.abs(y[wall + s]) + 1e-6 * referenceAmounts[s]));
      }
      return most;
    }
    for (let s = 0; s < n; s++) change[s] = outer[at + s];
    for (let k = shells - 1; k >= 0; k--) {
      const shell = wall + k * n;
      for (let s = 0; s < n; s++) work[s] = links[k * n + s] * change[s];
      for (let s = 0, e = node * this.apart + k * n * n; s < n; s++) {
        let sum = free[shell - first + s];
        for (let t = 0; t < n; t++, e++) sum += inverses[e] * work[t] + spreads[e] * released[t];
        change[s] = sum;
        y[shell + s] += share * sum;
        if (k === 0 || this.apart > 0)
          most = Math.max(most, Math.abs(sum) / (Math.abs(y[shell + s]) + 1e-6 * referenceAmounts[s]));
      }
    }
    return most;
  }

  /** A species' mean concentration in the solution at a node, whose own concentrations are at `outer`. */
  mean(node: number, outer: number, species: number, y: Float64Array): number {
    const { volumes, shells, width } = this;
    const wall = this.wallOf(node);
    const held = volumes.reduce(
      (sum, volume, k) => sum + volume * y[(k < shells ? wall + k * width : outer) + species],
      0,
    );
    return held / volumes.reduce((sum, volume) => sum + volume);
  }
}

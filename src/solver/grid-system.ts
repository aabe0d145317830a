import type { Ladder } from '../cells/ladder.js';
import { invert } from '../numerics/dense.js';
import { tabulated } from '../numerics/vectors.js';
import { addReaction, exchangeSpeeds, STIFFEST } from './bulk-steps.js';
import { type Electrode, Interface } from './interface.js';
import type { MassAction } from './mass-action.js';
import type { Problem } from './problem.js';
import type { BulkStep } from './scheme.js';
import type { System } from './system.js';

/** Newton's method stops when linearising misstates no reaction's total rate by more than this share of it. */
const DEFECT = { default: 1e-5, high: 1e-6 };

/**
 * Finite volumes for any chemistry. Each Newton iteration eliminates the block-tridiagonal system from the far end
 * inwards (Rudolph's method), which leaves the interface its linear view of the solution, and then substitutes back.
 */
export class GridSystem implements System {
  readonly initial: Float64Array;
  readonly watched: readonly number[];
  readonly guessed: number;
  /** Where the concentrations start in the state vector; they run node by node. */
  readonly first: number;
  private readonly bulk: readonly BulkStep[];
  private readonly nonlinear: MassAction[];
  private readonly linear: boolean;
  private readonly width: number;
  private readonly nodes: number;
  private readonly defect: number;
  /** Rates of exchange, 1/s, with the node nearer the electrode and the one further out. */
  private readonly inward: Float64Array;
  private readonly outward: Float64Array;
  private readonly volumes: Float64Array;
  /** Distance from each node to the next. Unlike a volume, it does not swell where nothing reaches the electrode. */
  private readonly spacing: Float64Array;
  /** For each bulk step: how many nodes it runs in, and its fastest pseudo-first-order rate if it is reversible. */
  private readonly reach: Int32Array;
  private readonly speeds: Float64Array;
  private readonly inverses: Float64Array;
  private readonly update: Float64Array;
  private readonly previous: Float64Array;
  private readonly residual: Float64Array;
  private readonly pivots: Int32Array;
  private readonly negligible: number;

  constructor(
    { scheme, model, accuracy, duration }: Problem,
    ladders: readonly Ladder[],
    private readonly electrode: Electrode = new Interface(scheme, model),
  ) {
    const width = scheme.dissolved;
    const nodes = ladders[0]?.volumes.length ?? 0;
    this.bulk = scheme.bulk;
    this.nonlinear = scheme.bulk
      .flatMap(({ forward, backward }) => (backward ? [forward, backward] : [forward]))
      .filter((rate) => !rate.linear);
    this.linear = scheme.linear;
    this.width = width;
    this.nodes = nodes;
    this.defect = DEFECT[accuracy];
    this.first = this.electrode.size;
    this.initial = this.electrode.initialState(nodes * width);
    this.watched = electrode.watched;
    this.guessed = this.initial.length;
    this.inward = new Float64Array(nodes * width);
    this.outward = new Float64Array(nodes * width);
    this.volumes = new Float64Array(nodes * width);
    for (const [s, { volumes, conductances, held }] of ladders.entries()) {
      const { D } = scheme.species[s];
      for (let i = 0, at = s; i < nodes; i++, at += width) {
        this.initial[this.first + at] = scheme.initial[s];
        if (held && i === nodes - 1) continue;
        this.volumes[at] = volumes[i];
        this.inward[at] = i > 0 ? (D * conductances[i - 1]) / volumes[i] : 0;
        this.outward[at] = i < nodes - 1 ? (D * conductances[i]) / volumes[i] : 0;
      }
    }
    this.spacing = tabulated(
      nodes,
      (i) => (ladders[0].positions[i + 1] ?? ladders[0].positions[i]) - ladders[0].positions[i],
    );
    this.reach = Int32Array.from(scheme.bulk, ({ change }) =>
      change.length === 0 ? 0 : nodes - Number(ladders[change[0].species].held),
    );
    this.speeds = exchangeSpeeds(scheme);
    this.inverses = new Float64Array(nodes * width * width);
    this.update = new Float64Array(nodes * width);
    this.previous = new Float64Array(nodes * width);
    this.residual = new Float64Array(width);
    this.pivots = new Int32Array(width);
    this.negligible =
      1e-12 * (scheme.ordinary[0] ?? 0) * Math.sqrt((scheme.species[0]?.D ?? 0) / Math.min(duration, 1e3));
  }

  solve(tau: number, drive: number, base: Float64Array, y: Float64Array): boolean {
    const { electrode, width, first, inverses, update, volumes } = this;
    for (let iteration = 0; iteration < 30; iteration++) {
      this.eliminate(tau, base, y);
      for (let s = 0; s < width; s++) {
        electrode.free[s] = y[first + s] + update[s];
        for (let t = 0; t < width; t++)
          electrode.response[s * width + t] = (tau * inverses[s * width + t]) / volumes[t];
      }
      if (!electrode.solve(tau, drive, base, y)) return false;
      this.substitute(tau, y);
      if (this.linear || this.converged(y)) return true;
    }
    return false;
  }

  /** Leaves δ_i = update_i + inverse_i·(τ·inward_i·δ_{i−1}) at every node, with no flux at the electrode yet. */
  private eliminate(tau: number, base: Float64Array, y: Float64Array): void {
    const { width, nodes, first, inward, outward, inverses, update, residual } = this;
    const square = width * width;
    for (let i = nodes - 1; i >= 0; i--) {
      const at = i * width;
      const block = i * square;
      const outer = i < nodes - 1;
      for (let s = 0; s < width; s++) {
        const here = y[first + at + s];
        const near = tau * inward[at + s];
        const far = tau * outward[at + s];
        const row = block + s * width;
        let sum = base[first + at + s] - here;
        if (i > 0) sum += near * (y[first + at + s - width] - here);
        if (outer) {
          sum += far * (y[first + at + s + width] - here + update[at + width + s]);
          for (let t = 0; t < width; t++)
            inverses[row + t] = -far * tau * inverses[row + square + t] * inward[at + width + t];
        } else for (let t = 0; t < width; t++) inverses[row + t] = 0;
        inverses[row + s] += 1 + near + far;
        residual[s] = sum;
      }
      this.react(tau, i, y);
      invert(inverses, block, width, this.pivots);
      for (let s = 0; s < width; s++) {
        let sum = 0;
        for (let t = 0; t < width; t++) sum += inverses[block + s * width + t] * residual[t];
        update[at + s] = sum;
      }
    }
  }

  /** Adds the chemistry at a node to its residual and its block. */
  private react(tau: number, node: number, y: Float64Array): void {
    const { bulk, width, inverses, residual } = this;
    const at = node * width;
    const block = at * width;
    for (let k = 0; k < bulk.length; k++) {
      if (node >= this.reach[k]) continue;
      const transport = 1 / tau + this.inward[at + bulk[k].change[0].species];
      const span = node > 0 ? tau * Math.min(1, (STIFFEST * transport) / this.speeds[k]) : tau;
      addReaction(bulk[k], y, this.first + at, span, inverses, block, residual);
    }
  }

  private substitute(tau: number, y: Float64Array): void {
    const { width, nodes, first, inward, inverses, update, previous, residual: push, volumes } = this;
    for (let i = 0, at = 0; i < nodes; i++, at += width) {
      for (let t = 0; t < width; t++) {
        push[t] = tau * (i > 0 ? inward[at + t] * update[at - width + t] : this.electrode.flux[t] / volumes[t]);
      }
      for (let s = 0; s < width; s++) {
        let sum = update[at + s];
        for (let t = 0; t < width; t++) sum += inverses[(at + s) * width + t] * push[t];
        update[at + s] = sum;
        previous[at + s] = y[first + at + s];
        y[first + at + s] += sum;
      }
    }
  }

  private converged(y: Float64Array): boolean {
    const { width, nodes, first, update, previous, spacing, nonlinear } = this;
    for (let k = 0; k < nonlinear.length; k++) {
      const law = nonlinear[k];
      const { species, slopes } = law;
      let total = 0;
      let missed = 0;
      for (let i = 0, at = 0; i < nodes; i++, at += width) {
        let tangent = law.rate(previous, at);
        for (let j = 0; j < species.length; j++) tangent += slopes[j] * update[at + species[j]];
        const rate = law.rate(y, first + at);
        total += spacing[i] * Math.abs(rate);
        missed += spacing[i] * Math.abs(rate - tangent);
      }
      if (!(missed <= this.defect * total + this.negligible)) return false;
    }
    return true;
  }
}

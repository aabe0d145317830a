import { Convection, type Network } from '../../../cells/mesh/network.js';
import { BlockMatrix } from '../../../numerics/sparse/matrix.js';
import { addReaction, slowing } from '../../chemistry/homogeneous.js';
import type { Domain } from './domain.js';
import type { Electrolyte } from './electrolyte.js';

/** Below this share of its starting value, the ionic strength no longer adds to the resistance. */
const WEAKEST = 1e-7;

/**
 * The Nernst–Planck equations in the solution, linearised. For each species, and at each node,
 *
 *     V·∂c/∂t + V·u·∇c + Σ J = V·R,   J = g·D·(c_i − c_j + z·θ·½(c_i + c_j)·(ψ_i − ψ_j)),
 *
 * and the potential's row is Σ z·J = 0. θ is the logarithmic mean of Σz²c over its arithmetic mean. It makes a link
 * exact for a binary electrolyte in a steady state, where ψ goes as ln c, however close to the limiting current.
 * With more than two ions a strong field can drive a sharp boundary between them through the cell. Where a link's
 * Péclet number P = z·θ·Δψ passes 2, its diffusion is therefore raised to that of upwinding, by (1 + (P/2)⁸)^⅛.
 */
export class Transport {
  readonly matrix: BlockMatrix;
  /** Minus the residual. */
  readonly right: Float64Array;
  /** What is added to Σz²c before its logarithm is taken. */
  readonly floor: number;
  private readonly convection: Convection | undefined;
  /** Whether there are more than two ions. */
  readonly mixed: boolean;
  private velocity: Float64Array | undefined;
  /** For each slot. */
  private readonly networks: Network[];
  private readonly amounts: Float64Array;
  private readonly rates: Float64Array;
  private readonly jacobian: Float64Array;
  /** The matrix of what is linear: convection and, without migration, diffusion. It changes only with the flow. */
  private readonly passive: Float64Array;
  /** By node and slot. The potential's is zero. */
  private readonly volumes: Float64Array;
  /** The slopes of one link's current with the slots at either end, at a fixed θ and field. */
  private readonly near: Float64Array;
  private readonly far: Float64Array;
  /** θ of the last link, and its slopes with the strength at either end. */
  private readonly theta = Float64Array.of(1, 0, 0);

  constructor(
    private readonly electrolyte: Electrolyte,
    private readonly domain: Domain,
  ) {
    const { scheme, width, species, charges } = electrolyte;
    const { network, mercury = network } = domain;
    this.matrix = new BlockMatrix(network.pattern, width);
    this.right = new Float64Array(network.pattern.nodes * width);
    this.floor = WEAKEST * charges.reduce((sum, z, k) => sum + z * z * scheme.initial[species[k]], 0);
    this.mixed = charges.filter(Boolean).length > 2;
    this.convection = domain.velocity && new Convection(network);
    this.networks = Array.from(species, (s) => (scheme.species[s].phase === 'mercury' ? mercury : network));
    this.amounts = Float64Array.from(scheme.initial);
    this.rates = new Float64Array(scheme.dissolved);
    this.jacobian = new Float64Array(scheme.dissolved ** 2);
    this.near = new Float64Array(width);
    this.far = new Float64Array(width);
    this.volumes = this.right.map((_, at) =>
      at % width === electrolyte.potential ? 0 : this.networks[at % width].volumes[Math.floor(at / width)],
    );
    this.passive = new Float64Array(this.matrix.values.length);
    this.assemblePassive();
  }

  /** Whether {@link addWider} adds anything. */
  get wider(): boolean {
    return this.convection?.damped ?? false;
  }

  /** Adds the part of convection that the matrix leaves out. */
  addWider(x: Float64Array, out: Float64Array): void {
    const { width, potential } = this.electrolyte;
    for (let k = 0; k < width; k++) if (k !== potential) this.convection?.addExplained(x, width, k, out);
  }

  /** Fills `matrix` and `right` for the step x − base = tau·dx/dt that ends at `time`. */
  assemble(tau: number, time: number, base: Float64Array, x: Float64Array): void {
    const { right, electrolyte, convection } = this;
    const { nodes, starts, diagonal } = this.matrix.pattern;
    const velocity = this.domain.velocity?.(time);
    if (velocity && velocity !== this.velocity) {
      convection?.follow(velocity, Math.min(...electrolyte.D));
      this.assemblePassive();
    }
    this.velocity = velocity;
    this.matrix.values.set(this.passive);
    right.fill(0);
    if (this.wider) this.addWider(x, right);
    this.accumulate(tau, base, x);
    if (electrolyte.potential < 0 || convection) this.carryPassive(x);
    if (electrolyte.potential >= 0)
      for (let i = 0; i < nodes; i++) for (let k = diagonal[i] + 1; k < starts[i + 1]; k++) this.link(i, k, x);
    if (electrolyte.scheme.bulk.length > 0) for (let i = 0; i < nodes; i++) this.react(i, x);
  }

  private assemblePassive(): void {
    const { passive, networks, convection } = this;
    const { width, potential, D } = this.electrolyte;
    const { nodes, starts, diagonal } = this.matrix.pattern;
    const { mirror } = this.domain.network;
    for (let s = 0; s < width; s++) {
      if (s === potential) continue;
      const { conductances } = networks[s];
      for (let i = 0; i < nodes; i++) {
        let own = 0;
        for (let k = starts[i]; k < starts[i + 1]; k++) {
          if (k === diagonal[i]) continue;
          const passage = potential < 0 ? D[s] * conductances[Math.min(k, mirror[k])] : 0;
          const entry = (convection ? convection.factors[k] : 0) - passage;
          passive[(k * width + s) * width + s] = entry;
          own -= entry;
        }
        passive[(diagonal[i] * width + s) * width + s] = own;
      }
    }
  }

  /** Turns the sign of `right`, and adds what each node stores over the step. */
  private accumulate(tau: number, base: Float64Array, x: Float64Array): void {
    const { right, volumes } = this;
    const { values, width, pattern } = this.matrix;
    const { nodes, diagonal } = pattern;
    const decay = 1 / tau;
    for (let i = 0, at = 0; i < nodes; i++) {
      for (let s = 0, own = diagonal[i] * width * width; s < width; s++, at++, own += width + 1) {
        const capacity = decay * volumes[at];
        values[own] += capacity;
        right[at] = capacity * (base[at] - x[at]) - right[at];
      }
    }
  }

  /** Adds to `right` what the linear part brings. Its rows add up to zero, and differences leave an even solution no rounding. */
  private carryPassive(x: Float64Array): void {
    const { right, passive } = this;
    const { width, pattern } = this.matrix;
    const { nodes, starts, columns } = pattern;
    const square = width * width;
    for (let s = 0; s < width; s++) {
      for (let i = 0, k = 0, entry = s * (width + 1); i < nodes; i++) {
        const here = x[i * width + s];
        let sum = 0;
        for (const end = starts[i + 1]; k < end; k++, entry += square)
          sum += passive[entry] * (x[columns[k] * width + s] - here);
        right[i * width + s] -= sum;
      }
    }
  }

  /** θ between the nodes whose slots start at `x[p]` and `x[q]`. */
  weigh(x: Float64Array, p: number, q: number): number {
    const { electrolyte, theta, floor } = this;
    const here = Math.max(electrolyte.strength(x, p), 0) + floor;
    const there = Math.max(electrolyte.strength(x, q), 0) + floor;
    const sum = here + there;
    const contrast = (here - there) / sum;
    const slight = Math.abs(contrast) < 1e-3;
    const half = slight ? 1 : 0.5 * Math.log(here / there);
    theta[0] = slight ? 1 - (contrast * contrast) / 3 : contrast / half;
    const slope = slight ? (-2 * contrast) / 3 : (1 - (theta[0] * sum * sum) / (4 * here * there)) / half;
    theta[1] = here > floor ? (2 * slope * there) / (sum * sum) : 0;
    theta[2] = there > floor ? (-2 * slope * here) / (sum * sum) : 0;
    return theta[0];
  }

  /** Adds the fluxes along link k, from node i, and their slopes. */
  private link(i: number, k: number, x: Float64Array): void {
    const { electrolyte, near, far, theta, right, networks, mixed } = this;
    const { width, potential, charges, D, ties, strengths } = electrolyte;
    const { values, pattern } = this.matrix;
    const j = pattern.columns[k];
    const p = i * width;
    const q = j * width;
    const ii = pattern.diagonal[i] * width * width;
    const ij = k * width * width;
    const ji = this.domain.network.mirror[k] * width * width;
    const jj = pattern.diagonal[j] * width * width;
    const drop = x[p + potential] - x[q + potential];
    const weight = this.weigh(x, p, q);
    const nearPull = drop * theta[1];
    const farPull = drop * theta[2];
    let current = 0;
    let conductance = 0;
    // The ion that is left out comes last, and its turn fills the potential's row.
    for (let turn = 1; turn <= width; turn++) {
      const s = potential + turn - (potential + turn < width ? 0 : width);
      const z = charges[s];
      const passage = D[s] * networks[s].conductances[k];
      const here = electrolyte.concentration(x, p, s);
      const there = electrolyte.concentration(x, q, s);
      const peclet = z * weight * drop;
      const square = mixed ? 0.25 * peclet * peclet : 0;
      const eighth = square * square * square * square;
      const spread = 1 + eighth > 1 ? Math.sqrt(Math.sqrt(Math.sqrt(1 + eighth))) : 1;
      const spreading = spread > 1 ? ((spread * eighth) / ((1 + eighth) * peclet)) * (here - there) : 0;
      const outward = passage * (0.5 * peclet + spread);
      const inward = passage * (0.5 * peclet - spread);
      let carriers = z * passage * (0.5 * (here + there) + spreading);
      let flux = passage * (spread * (here - there) + 0.5 * peclet * (here + there));
      near[s] = z * outward;
      far[s] = z * inward;
      current += z * flux;
      conductance += z * carriers;
      if (s === potential) {
        flux = current;
        carriers = conductance;
      }
      right[p + s] -= flux;
      right[q + s] += flux;
      for (let t = z === 0 ? s : 0, end = z === 0 ? s + 1 : width; t < end; t++) {
        let toHere = carriers * nearPull * strengths[t];
        let toThere = carriers * farPull * strengths[t];
        if (t === potential) {
          toHere = carriers * weight;
          toThere = -toHere;
        } else if (s === potential) {
          toHere += near[t] + near[s] * ties[t];
          toThere += far[t] + far[s] * ties[t];
        } else if (t === s) {
          toHere += outward;
          toThere += inward;
        }
        const entry = s * width + t;
        values[ii + entry] += toHere;
        values[ij + entry] += toThere;
        values[ji + entry] -= toHere;
        values[jj + entry] -= toThere;
      }
    }
  }

  /** The chemistry at a node. It conserves charge, so the potential's row has none. */
  private react(i: number, x: Float64Array): void {
    const { electrolyte, amounts, rates, jacobian } = this;
    const { scheme, width, species, potential } = electrolyte;
    const { values, pattern } = this.matrix;
    const block = pattern.diagonal[i] * width * width;
    const first = potential === 0 ? 1 : 0;
    const transport = Math.abs(values[block + first * (width + 1)]) / this.networks[first].volumes[i];
    electrolyte.read(x, i * width, amounts);
    rates.fill(0);
    jacobian.fill(0);
    for (let k = 0; k < scheme.bulk.length; k++)
      addReaction(scheme.bulk[k], amounts, 0, slowing(scheme.bulk[k], transport), jacobian, 0, rates);
    for (let s = 0; s < width; s++) {
      if (s === potential) continue;
      const volume = this.networks[s].volumes[i];
      this.right[i * width + s] += volume * rates[species[s]];
      electrolyte.addSlopes(jacobian, species[s] * rates.length, volume, values, block + s * width);
    }
  }
}

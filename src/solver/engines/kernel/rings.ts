// The linear algebra of a lone couple's step, at a plane (one ring) or at the rings of a disc.
import type { FieldModes } from '../../../cells/two-d/field-modes.js';
import { factorise, substitute } from '../../../numerics/dense.js';
import { inScratch, scratch } from '../../../numerics/wasm/scratch.js';
import {
  type CoupleLoops,
  coupleLoops,
  DAMPING,
  FREE,
  GAIN,
  GAIN_PER_VOLT,
  placesFor,
  RATE,
  WEIGHTS,
} from './couple-wasm.js';

/** Species that diffuse and decay alike. Each mode at each ring obeys dz/dt = −(decay + D·rate)·z + r, for the reaction's rate r. */
export interface Transport {
  D: number;
  decay: number;
  modes: FieldModes;
}

/** A transport's modes, and where its numbers are. */
interface Placed {
  table: Float64Array;
  pairs: number;
  /** In the state, and in `numbers`. */
  at: number;
  block: number;
  address: number;
}

/**
 * Over one implicit step, each transport changes the concentration at the rings by `free` + `response`·r for each unit of
 * stoichiometry. The rate law is linear, so that finite·r = bulk rate + Σ gain·change, where `finite` is 0 for an equilibrium.
 */
export class Rings {
  /** Entries of the state. */
  readonly size: number;
  /** Laid out as {@link placesFor} says. */
  readonly numbers: Float64Array;
  /** Where `numbers` has the mean rate over the rings, and next its slope per volt, after {@link balance}. */
  readonly mean: number;
  private readonly m: number;
  private readonly places: ReturnType<typeof placesFor>;
  private readonly placed: Placed[] = [];
  private readonly compiled: CoupleLoops | undefined;
  /** The compiled loops, while the states are where those can reach them. */
  private loops: CoupleLoops | undefined;
  private readonly addresses = { numbers: 0, base: 0, y: 0 };
  private tied: Float64Array | undefined;
  private tau = Number.NaN;
  private spare: { matrix: Float64Array; pivots: Int32Array; rates: Float64Array; perVolt: Float64Array } | undefined;

  /**
   * @param shares of the area, by ring
   * @param unit the modes' unit of length, m
   * @param first where the modes start in the state
   */
  constructor(transports: readonly Transport[], shares: readonly number[], unit: number, first: number) {
    const m = shares.length;
    const places = placesFor(m);
    let at = first;
    for (const [t, { D, decay, modes }] of transports.entries()) {
      const count = modes.rates.length;
      const pairs = (count + 1) >> 1;
      const table = scratch(pairs * places.row);
      for (let k = 0; k < 2 * pairs; k++) {
        const row = (k >> 1) * places.row + (k & 1);
        // A mode that only fills up a pair has no weight.
        table[row + RATE] = decay + (D * modes.rates[Math.min(k, count - 1)]) / (unit * unit);
        for (let e = 0; k < count && e < m * m; e++)
          table[row + WEIGHTS + 2 * e] = (modes.weights[e * count + k] * shares[e % m]) / unit;
      }
      this.placed.push({ table, pairs, at, block: places.blocks + t * places.block, address: table.byteOffset });
      at += 2 * pairs * m;
    }
    [this.m, this.places, this.size, this.mean] = [m, places, at - first, places.means];
    this.numbers = scratch(places.blocks + transports.length * places.block);
    for (let i = 0; i < m; i++) this.numbers[i] = shares[i];
    this.addresses.numbers = this.numbers.byteOffset;
    const reachable = inScratch(this.numbers) && this.placed.every(({ table }) => inScratch(table));
    this.compiled = reachable ? coupleLoops(m, transports.length) : undefined;
  }

  /** Where `numbers` takes a transport's gain, Σ stoichiometry × the rate's slope with the concentration, and next its slope per volt. */
  gainOf(transport: number): number {
    return this.placed[transport].block + GAIN;
  }

  /** Starts a step. */
  relax(tau: number, base: Float64Array, y: Float64Array): void {
    const { placed, addresses } = this;
    if (y !== this.tied) {
      this.tied = y;
      this.loops = inScratch(base) && inScratch(y) ? this.compiled : undefined;
      addresses.base = base.byteOffset;
      addresses.y = y.byteOffset;
    }
    const { loops } = this;
    for (let t = 0; t < placed.length; t++) {
      const { address, at, pairs, block } = placed[t];
      if (!loops) this.relaxPlainly(placed[t], tau, base);
      else if (tau === this.tau) loops.relax(address, addresses.base + 8 * at, pairs, addresses.numbers + 8 * block);
      else loops.respond(address, addresses.base + 8 * at, pairs, addresses.numbers + 8 * block, tau);
    }
    this.tau = tau;
  }

  /** Finds the rates and their slopes per volt, from the gains and the rate in the undisturbed solution. */
  balance(finite: number, bulkRate: number, bulkPerVolt: number): void {
    if (this.loops) this.loops.balance(this.addresses.numbers, finite, bulkRate, bulkPerVolt);
    else this.balancePlainly(finite, bulkRate, bulkPerVolt);
  }

  /**
   * Finishes a transport's step, and returns its mean change over the rings.
   *
   * @param step volts by which the potential has moved since {@link balance}
   */
  advance(transport: number, step: number, base: Float64Array, y: Float64Array): number {
    const { loops, addresses, tau } = this;
    if (!loops) return this.advancePlainly(this.placed[transport], step, base, y);
    const { address, at, pairs, block } = this.placed[transport];
    const { numbers } = addresses;
    // biome-ignore format: one call
    return loops.advance(address, addresses.base + 8 * at, pairs, numbers + 8 * block, numbers, addresses.y + 8 * at, tau, step);
  }

  private relaxPlainly({ table, pairs, at, block }: Placed, tau: number, base: Float64Array): void {
    const { m, numbers, places } = this;
    numbers.fill(0, block + FREE, block + places.block);
    for (let k = 0; k < 2 * pairs; k++) {
      const row = (k >> 1) * places.row + (k & 1);
      const from = at + (k >> 1) * 2 * m + (k & 1);
      const damping = 1 / (1 + tau * table[row + RATE]);
      table[row + DAMPING] = damping;
      for (let i = 0, e = 0; i < m; i++) {
        for (let j = 0; j < m; j++, e++) {
          const weight = damping * table[row + WEIGHTS + 2 * e];
          numbers[block + FREE + i] += weight * base[from + 2 * j];
          numbers[block + places.response + e] += weight * tau;
        }
      }
    }
  }

  private change(block: number, ring: number, step: number): number {
    const { m, numbers, places } = this;
    let sum = numbers[block + FREE + ring];
    for (let j = 0; j < m; j++) sum += numbers[block + places.response + ring * m + j] * this.rateAt(j, step);
    return sum;
  }

  private rateAt(ring: number, step: number): number {
    const { numbers, places } = this;
    return numbers[places.rates + ring] + step * numbers[places.perVolt + ring];
  }

  private balancePlainly(finite: number, bulkRate: number, bulkPerVolt: number): void {
    const { m, numbers, places, placed } = this;
    this.spare ??= {
      matrix: new Float64Array(m * m),
      pivots: new Int32Array(m),
      rates: numbers.subarray(places.rates, places.rates + m),
      perVolt: numbers.subarray(places.perVolt, places.perVolt + m),
    };
    const { matrix, pivots, rates, perVolt } = this.spare;
    for (let e = 0; e < m * m; e++) matrix[e] = e % (m + 1) === 0 ? finite : 0;
    rates.fill(bulkRate);
    for (const { block } of placed) {
      for (let e = 0; e < m * m; e++) matrix[e] -= numbers[block + GAIN] * numbers[block + places.response + e];
      for (let i = 0; i < m; i++) rates[i] += numbers[block + GAIN] * numbers[block + FREE + i];
    }
    factorise(matrix, m, pivots);
    substitute(matrix, m, pivots, rates);
    perVolt.fill(bulkPerVolt);
    for (const { block } of placed)
      for (let i = 0; i < m; i++) perVolt[i] += numbers[block + GAIN_PER_VOLT] * this.change(block, i, 0);
    substitute(matrix, m, pivots, perVolt);
    numbers[places.means] = numbers[places.means + 1] = 0;
    for (let i = 0; i < m; i++) {
      numbers[places.means] += numbers[i] * rates[i];
      numbers[places.means + 1] += numbers[i] * perVolt[i];
    }
  }

  private advancePlainly(
    { table, pairs, at, block }: Placed,
    step: number,
    base: Float64Array,
    y: Float64Array,
  ): number {
    const { m, numbers, places, tau } = this;
    let mean = 0;
    for (let i = 0; i < m; i++) {
      const dose = tau * this.rateAt(i, step);
      for (let k = 0; k < 2 * pairs; k++) {
        const e = at + (k >> 1) * 2 * m + (k & 1) + 2 * i;
        y[e] = table[(k >> 1) * places.row + (k & 1) + DAMPING] * (base[e] + dose);
      }
      mean += numbers[i] * this.change(block, i, step);
    }
    return mean;
  }
}

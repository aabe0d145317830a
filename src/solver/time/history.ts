import { inScratch, scratch } from '../../numerics/wasm/scratch.js';
import { type HistoryLoops, historyLoops } from './history-wasm.js';

export const MAX_ORDER = 5;
const DEPTH = MAX_ORDER + 1;
/** So few entries are combined sooner than a compiled loop is called. */
const SHORT = 2;

/**
 * The last few states of a system, and the backward differentiation formulas on them. With d_j the time back to
 * state j and l_j its Lagrange weight at the new time, the formula of order k on uneven steps is
 *
 *     y − Σ (τ·l_j/d_j)·y_j = τ·dy/dt,   1/τ = Σ 1/d_j.
 */
export class History {
  /** Newest first. Two more are kept than states, for the divided differences of the error estimate. */
  readonly times = new Float64Array(DEPTH + 1);
  /** States since the last {@link forget}, which may be more than are still held. */
  count = 0;
  readonly base: Float64Array;
  readonly state: Float64Array;
  private readonly past: Float64Array;
  private readonly offsets: Int32Array;
  private readonly loops: HistoryLoops | undefined;
  private readonly addresses: { base: number; state: number; past: number };
  private readonly weights = new Float64Array(DEPTH);

  constructor(initial: Float64Array) {
    const size = initial.length;
    this.base = scratch(size);
    this.state = scratch(size);
    this.state.set(initial);
    const stride = size + (size & 1);
    this.past = scratch(DEPTH * stride);
    this.loops = inScratch(this.base) && inScratch(this.state) && inScratch(this.past) ? historyLoops() : undefined;
    this.addresses = { base: this.base.byteOffset, state: this.state.byteOffset, past: this.past.byteOffset };
    this.offsets = new Int32Array(DEPTH);
    for (let j = 0; j < DEPTH; j++) this.offsets[j] = j * stride;
  }

  forget(): void {
    this.count = 0;
  }

  /** Keeps `state` as the newest. */
  push(time: number): void {
    const { times, offsets, state, loops, addresses } = this;
    const oldest = offsets[DEPTH - 1];
    for (let j = DEPTH; j > 0; j--) times[j] = times[j - 1];
    for (let j = DEPTH - 1; j > 0; j--) offsets[j] = offsets[j - 1];
    times[0] = time;
    offsets[0] = oldest;
    if (loops) loops.copy(addresses.past + 8 * oldest, (state.length + 1) >> 1, addresses.state);
    else this.past.set(state, oldest);
    this.count++;
  }

  /** Fills `base` for a step to `time`, extrapolates the first `guessed` entries of `state`, and returns τ. */
  prepare(time: number, order: number, guessed: number): number {
    const { times, weights } = this;
    // Written out for five states, with a factor of 1 for each that the order leaves out.
    const d0 = time - times[0];
    const d1 = order > 1 ? time - times[1] : 1;
    const d2 = order > 2 ? time - times[2] : 1;
    const d3 = order > 3 ? time - times[3] : 1;
    const d4 = order > 4 ? time - times[4] : 1;
    const t01 = order > 1 ? times[0] - times[1] : 1;
    const t02 = order > 2 ? times[0] - times[2] : 1;
    const t12 = order > 2 ? times[1] - times[2] : 1;
    const t03 = order > 3 ? times[0] - times[3] : 1;
    const t13 = order > 3 ? times[1] - times[3] : 1;
    const t23 = order > 3 ? times[2] - times[3] : 1;
    const t04 = order > 4 ? times[0] - times[4] : 1;
    const t14 = order > 4 ? times[1] - times[4] : 1;
    const t24 = order > 4 ? times[2] - times[4] : 1;
    const t34 = order > 4 ? times[3] - times[4] : 1;
    // l_j/d_j = Π d / (d_j²·Π (t_j − t_m)), and the first product is common to all.
    const common = d0 * d1 * (d2 * d3) * d4;
    const w0 = 1 / (d0 * d0 * (t01 * t02) * (t03 * t04));
    const w1 = order > 1 ? -1 / (d1 * d1 * (t01 * t12) * (t13 * t14)) : 0;
    const w2 = order > 2 ? 1 / (d2 * d2 * (t02 * t12) * (t23 * t24)) : 0;
    const w3 = order > 3 ? -1 / (d3 * d3 * (t03 * t13) * (t23 * t34)) : 0;
    const w4 = order > 4 ? 1 / (d4 * d4 * (t04 * t14) * (t24 * t34)) : 0;
    if (guessed > 0) {
      weights[0] = common * w0 * d0;
      weights[1] = common * w1 * d1;
      weights[2] = common * w2 * d2;
      weights[3] = common * w3 * d3;
      weights[4] = common * w4 * d4;
      this.combine(this.state, guessed, this.addresses.state);
    }
    // The l_j/d_j add up to 1/τ, and scaling by their sum keeps a constant state constant to rounding.
    const scale = 1 / (w0 + w1 + (w2 + w3) + w4);
    weights[0] = scale * w0;
    weights[1] = scale * w1;
    weights[2] = scale * w2;
    weights[3] = scale * w3;
    weights[4] = scale * w4;
    this.combine(this.base, this.base.length, this.addresses.base);
    return scale / common;
  }

  /** The whole state at a time within the last step. */
  interpolate(time: number, order: number): Float64Array {
    const out = new Float64Array(this.state.length);
    this.lagrange(time, Math.min(order + 1, MAX_ORDER, this.count));
    this.combine(out, out.length, 0);
    return out;
  }

  private lagrange(time: number, points: number): void {
    const { times, weights } = this;
    for (let j = 0; j < points; j++) {
      let above = 1;
      let below = 1;
      for (let m = 0; m < points; m++) {
        if (m === j) continue;
        above *= time - times[m];
        below *= times[j] - times[m];
      }
      weights[j] = above / below;
    }
    for (let j = points; j < MAX_ORDER; j++) weights[j] = 0;
  }

  /** @param address of `out` in scratch memory, or 0 */
  private combine(out: Float64Array, length: number, address: number): void {
    const { past, weights, offsets } = this;
    const w0 = weights[0];
    const w1 = weights[1];
    const w2 = weights[2];
    const w3 = weights[3];
    const w4 = weights[4];
    const o0 = offsets[0];
    const o1 = offsets[1];
    const o2 = offsets[2];
    const o3 = offsets[3];
    const o4 = offsets[4];
    if (this.loops && address > 0 && length > SHORT) {
      const at = this.addresses.past;
      this.loops.combine(
        address,
        (length + 1) >> 1,
        at + 8 * o0,
        at + 8 * o1,
        at + 8 * o2,
        at + 8 * o3,
        at + 8 * o4,
        w0,
        w1,
        w2,
        w3,
        w4,
      );
      return;
    }
    for (let i = 0; i < length; i++) {
      out[i] = w0 * past[o0 + i] + w1 * past[o1 + i] + w2 * past[o2 + i] + w3 * past[o3 + i] + w4 * past[o4 + i];
    }
  }
}

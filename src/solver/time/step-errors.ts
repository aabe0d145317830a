import type { Programme } from '../../model/protocol.js';
import { CHARGE, type System } from '../system.js';
import type { Differences } from './differences.js';
import type { History } from './history.js';
import type { Stepping } from './stepping.js';

/** By order: the most that a relaxation exp(−kt) of any k adds to the error at T, over (h/T)^(order+1). */
const PERSISTENCE = [0, 0.5, 0.5, 1, 2, 8];
/** The share of the charge passed that is rounding. Over a step's length it is noise in the current, which no shorter step lessens. */
const CHARGE_ROUNDING = 1e-12;
/**
 * Under autocatalysis: the share of its ordinary size down to which a rising amount is followed by its own size, and the
 * least that an early error in a falling one counts for.
 */
const IGNITION = { trace: 1e-8, lasting: 0.03 };

/** Estimates the error of the adaptive stepper's trial step, as a share of what is allowed. */
export class StepErrors {
  /** For each watched row of the differences: the size that its error is judged against. */
  readonly sizes: Float64Array;
  /** Time from the leg's start to the next sample in it, or to its end. */
  horizon = 0;
  /** The rounding in the charge, over the tolerance. */
  private noise = 0;

  constructor(
    private readonly system: System,
    private readonly programme: Programme,
    private readonly options: Stepping,
    private readonly history: History,
    private readonly differences: Differences,
  ) {
    this.sizes = Float64Array.of(options.scale, ...system.watched.map((size) => options.dilution * size));
  }

  /** Takes note of a state that is kept. */
  keep(state: Float64Array): void {
    if (this.programme.control === 'potential')
      this.noise = Math.max(this.noise, (CHARGE_ROUNDING * Math.abs(state[CHARGE])) / this.options.tolerance);
  }

  /** The error of the last of the Euler steps that open a leg. */
  ofOpening(time: number, step: number): number {
    return this.share(time, 1, this.differences.size(0, 1) * step, 1, step);
  }

  /** An error made long before the next sample has mostly decayed by then, so it counts for less. */
  private felt(local: number, value: number, time: number, order: number): number {
    if (time >= 0.99 * this.horizon) return local;
    const share = time / this.horizon;
    let lasting = PERSISTENCE[order] * value;
    const step = (time - this.history.times[0]) / this.horizon;
    for (let k = 0; k <= order; k++) lasting *= step;
    return Math.min(local, Math.max(local * share * Math.sqrt(share), lasting));
  }

  /** The error of the trial step over what is allowed, given that of the response and the factor on the amounts' differences. */
  private share(time: number, order: number, ofResponse: number, difference: number, span: number): number {
    const { differences, sizes } = this;
    const response = differences.size(0, 0);
    // Long before a sample, the response may be so far above any yet sampled that its rounding exceeds what is allowed.
    const scale = 2 * time < this.horizon ? Math.max(sizes[0], 0.01 * response) : sizes[0];
    const noise = this.noise * differences.inverses[0];
    let worst = this.felt(ofResponse, response, time, order) / Math.max(scale, noise);
    for (let row = 1; row < sizes.length; row++) {
      const value = differences.size(row, 0);
      const local = differences.size(row, difference) * span;
      let error = this.felt(local, value, time, order) / Math.max(sizes[row], value);
      if (this.options.autocatalytic && this.history.count > 1 && !this.options.bystanders?.includes(row - 1)) {
        const size = differences.rising(row)
          ? Math.min(sizes[row], 3 * value + IGNITION.trace * this.system.watched[row - 1])
          : Math.max(sizes[row], value) / IGNITION.lasting;
        error = Math.max(error, local / Math.max(size, value));
      }
      worst = Math.max(worst, error);
    }
    return worst / this.options.tolerance;
  }

  /**
   * The error that the formula of `order` makes over the trial step. The current is the slope of the charge, and is
   * judged by the error of that slope: its own differences are ruffled by every change of order, and only guard
   * against the charge's passing through zero.
   */
  ofOrder(time: number, order: number): number {
    const { differences, sizes } = this;
    const { times } = this.history;
    let product = 1;
    let rate = 0;
    for (let j = 0; j < order; j++) {
      product *= time - times[j];
      rate += differences.inverses[j];
    }
    const span = product / rate;
    const local = differences.size(0, order + 1) * span;
    if (this.programme.control === 'current')
      return this.share(time, order, Math.max(local, this.hidden(time, order)), order + 1, span);
    const ofSlope = differences.size(sizes.length, order + 1) * product;
    return this.share(time, order, Math.max(ofSlope, local / 2), order + 1, span);
  }

  /**
   * The error in a potential that its own differences do not show. It is the logarithm of an amount, so it runs
   * straight while that amount decays exponentially, and the errors of that decay add up. They are counted per e-fold.
   */
  private hidden(time: number, order: number): number {
    const thermal = this.options.stride / 3;
    const folds = (this.differences.size(0, 1) * (time - this.history.times[0])) / thermal;
    return (3 * thermal * folds ** Math.max(order, 2)) / (order + 1);
  }
}

import { InputError, SolverError } from '../../model/errors.js';
import { driveAt, type Leg, lastMoment, type Programme } from '../../model/protocol.js';
import { show } from '../../model/units.js';
import { scratch } from '../../numerics/wasm/scratch.js';
import { AMOUNTS, CHARGE, CURRENT, POTENTIAL, type System } from '../system.js';
import { Differences } from './differences.js';
import { GROWTH, growthFor } from './growth.js';
import { History, MAX_ORDER } from './history.js';
import { StepErrors } from './step-errors.js';
import type { Stepped, Stepping } from './stepping.js';

const MAX_STEPS_IN_LEG = 100_000;
/** Under autocatalysis: the first step after a jump, over the wait for the next sample. */
const IGNITION_OPENING = 1e-5;
/** Seconds. A longer wait does not lengthen that step, which could then leap to another steady state. */
const LONGEST_IGNITION = 100;

/**
 * Takes a system through a programme by backward differentiation of orders 1 to 5, with steps and orders chosen
 * from the divided differences of the response, which also give it at the samples. The method restarts at each leg.
 */
export function integrate(system: System, programme: Programme, options: Stepping): Stepped {
  return new Stepper(system, programme, options).run();
}

/**
 * Keeps the steps under a sine equal, so that a system can keep its factors. They shrink as soon as they must, and grow
 * only by what a whole cycle has shown to be safe. That takes more steps than following the cycle would, but cheaper ones.
 */
class EvenPace {
  private since = 0;
  private worst = 0;

  constructor(
    private readonly period: number,
    private readonly order: number,
  ) {}

  /** The factor on a step of the highest order that ended at `time`, with this share of the allowed error. */
  growth(time: number, error: number): number {
    this.worst = Math.max(this.worst, error);
    if (error <= 1 && time < this.since + this.period) return 1;
    const growth = Math.min((0.6 / this.worst) ** (1 / (this.order + 1)), 1.5);
    this.since = time;
    this.worst = 0;
    return error > 1 || growth > 1.1 ? growth : 1;
  }
}

class Stepper {
  private readonly history: History;
  private readonly differences: Differences;
  private readonly chargeRow: number;
  private readonly errors: StepErrors;
  private readonly response: Float64Array;
  private readonly charge: Float64Array | undefined;
  private readonly legStart: Float64Array;
  private leg: Leg;
  /** The next sample and the next snapshot to fill. */
  private sample = 0;
  private snapshot = 0;
  private lastMoment = 0;
  /** The first step of the last leg, over its horizon. */
  private opening = 0.05;
  private chargeOrigin = Number.NaN;
  /** Of the last attempt. */
  private tau = 0;
  private drive = Number.NaN;
  private negative = false;

  constructor(
    private readonly system: System,
    private readonly programme: Programme,
    private readonly options: Stepping,
  ) {
    // A replay estimates no errors.
    const watched = options.record.replaying ? [] : system.watched.map((_, i) => AMOUNTS + i);
    const entries = [programme.control === 'current' ? POTENTIAL : CURRENT, ...watched];
    this.history = new History(system.initial);
    this.differences = new Differences([...entries, CHARGE]);
    this.chargeRow = entries.length;
    this.errors = new StepErrors(system, programme, options, this.history, this.differences);
    this.response = new Float64Array(programme.times.length);
    this.charge = options.charge ? new Float64Array(programme.times.length) : undefined;
    this.legStart = scratch(system.initial.length);
    this.leg = programme.leg(0);
    // Nothing has been applied yet at time zero.
    while (programme.times[this.sample] <= 0) this.response[this.sample++] = system.initial[entries[0]];
  }

  run(): Stepped {
    const { programme, history, response } = this;
    for (let index = 0; index < programme.legCount && this.sample < response.length; index++) {
      this.leg = programme.leg(index);
      this.lastMoment = lastMoment(this.leg);
      this.aim();
      // Charge is counted from the leg that holds the first sample, so not over a quiet time.
      if (this.sample === 0 || Number.isNaN(this.chargeOrigin)) this.chargeOrigin = history.state[CHARGE];
      if (this.options.record.replaying) this.replayLeg();
      else this.crossLeg();
    }
    return {
      response,
      charge: this.charge?.map((q, i) => (programme.times[i] > 0 ? q - this.chargeOrigin : 0)),
      scale: this.errors.sizes[0],
    };
  }

  private aim(): void {
    const { start, end } = this.leg;
    const { times } = this.programme;
    this.errors.horizon = (this.sample < times.length ? Math.min(times[this.sample], end) : end) - start;
  }

  /** Solves for the state at `time` into the leg. */
  private attempt(time: number, order: number): boolean {
    const { history, system, leg } = this;
    const { positivity, record } = this.options;
    const tau = history.prepare(time, order, system.guessed);
    const drive = driveAt(this.programme, leg, leg.start + time);
    this.tau = tau;
    this.drive = drive;
    this.negative = false;
    if (!system.solve(tau, drive, history.base, history.state)) return false;
    // A replay cannot shorten its steps, so it is refused only for more than the errors that it was recorded with.
    this.negative = positivity !== undefined && !positivity.admits(history.state, record.replaying ? 1e-3 : 0);
    if (this.negative) return false;
    this.differences.extend(time, history.state, history.times, history.count);
    return true;
  }

  private keep(time: number): void {
    const { history, tau, drive } = this;
    this.options.observe?.({ drive, state: history.state, tau, base: history.base });
    this.options.positivity?.keep(history.state);
    this.errors.keep(history.state);
    history.push(time);
    this.differences.accept();
  }

  /**
   * Three Euler steps from `legStart`, the last of them not yet kept. The state before a jump and the spike of the
   * first step would spoil any polynomial, so both are forgotten.
   */
  private open(from: number, step: number): boolean {
    const { history } = this;
    history.state.set(this.legStart);
    this.options.positivity?.startFrom(this.legStart);
    history.forget();
    history.push(from);
    if (!this.attempt(from + step, 1)) return false;
    history.forget();
    history.push(from + step);
    if (!this.attempt(from + 2 * step, 1)) return false;
    history.forget();
    this.keep(from + 2 * step);
    return this.attempt(from + 3 * step, 1);
  }

  /** Opens with the longest steps that are accurate, and returns their length. */
  private restart(from: number, longest: number, shortest: number): number {
    const room = this.errors.horizon - from;
    this.legStart.set(this.history.state);
    let step = Math.min(Math.min(2 * this.opening, 0.05) * room, longest / 8);
    for (;;) {
      const solved = this.open(from, step);
      const error = solved ? this.errors.ofOpening(from + 3 * step, step) : Infinity;
      if (error <= 1 || (solved && step < shortest)) break;
      if (step < shortest) this.fail(from);
      step *= solved ? Math.max(0.05, 0.8 * error ** -0.7) : 0.1;
    }
    this.opening = step / room;
    this.options.record.hold(0);
    this.options.record.hold(step / (this.leg.end - this.leg.start));
    this.keep(from + 3 * step);
    this.emit(from + 3 * step, 1);
    return step;
  }

  private crossLeg(): void {
    const { leg, differences, history } = this;
    const { stride, record } = this.options;
    const { sine } = this.programme;
    const length = leg.end - leg.start;
    const turning = sine && leg.end > sine.start ? sine.omega : 0;
    const longest = Math.min(stride / Math.abs(leg.slope), 0.5 / turning);
    const { autocatalytic } = this.options;
    const { horizon } = this.errors;
    const watchful = Math.min(horizon, LONGEST_IGNITION);
    const shortest = autocatalytic ? 1e-15 * watchful : 1e-10 * horizon;
    const resolution = autocatalytic ? 1e-12 : 1e-9;
    if (autocatalytic && !(Math.abs(leg.value - this.drive) < stride / 3))
      this.opening = (IGNITION_OPENING * watchful) / horizon;
    let budget = MAX_STEPS_IN_LEG + 200 * (length / longest);
    let step = this.restart(0, longest, shortest);
    let time = 3 * step;
    let order = 1;
    let leap = 10;
    const { keepsFactors, stableOrder: highest = MAX_ORDER } = this.system;
    const pace = turning > 0 && keepsFactors ? new EvenPace((2 * Math.PI) / turning, highest) : undefined;
    while (time < length) {
      if (budget-- < 0) this.fail(time);
      const left = length - time;
      step = Math.min(step, longest);
      if (left < 2 * step) step = left <= 1.05 * step ? left : left / 2;
      const next = step === left ? length : time + step;
      const error = this.attempt(next, order) ? this.errors.ofOrder(next, order) : Infinity;
      if (!(error <= 1.5)) {
        step *= error < Infinity ? Math.max(0.2, 0.85 * error ** (-1 / (order + 1))) : 0.25;
        if (order > 1 && (error > 20 || this.errors.ofOrder(next, order - 1) < error)) order--;
        if (step > Math.max(shortest, resolution * time)) continue;
        // The response has a jump of its own here, as at a phase transition. Step over it and start afresh.
        budget -= 1000;
        history.state.set(history.interpolate(time, 0));
        this.opening = Math.min((leap * step) / (this.errors.horizon - time), 0.025);
        leap *= 3;
        step = this.restart(time, longest, Infinity);
        time += 3 * step;
        order = 1;
        continue;
      }
      // Leaps are not checked for error, so they grow only while the same jump keeps the steps tiny.
      if (step > 1e-4 * time) leap = 10;
      record.hold(order);
      record.hold(next / length);
      let growth = growthFor(order, error);
      let best = order;
      const capped = growth === GROWTH[order];
      for (let other = order - 1; other <= order + 1; other += 2) {
        // A lower order can win only by its freer growth or in trouble, and a higher one never by its slower growth.
        if (other < order ? !capped && growth > 0.95 : capped) continue;
        if (other < 1 || other > highest || other >= differences.depth) continue;
        const gain = growthFor(other, this.errors.ofOrder(next, other));
        if (!(gain > growth)) continue;
        growth = gain;
        best = other;
      }
      this.keep(next);
      this.emit(next, order);
      time = next;
      step *= pace && order === highest ? pace.growth(time, error) : growth;
      if (!pace || order < highest) order = best;
    }
  }

  private replayLeg(): void {
    const { record } = this.options;
    const length = this.leg.end - this.leg.start;
    for (let time = 0; time < length; ) {
      const order = record.next();
      const mark = record.next() * length;
      if (order === 0) this.legStart.set(this.history.state);
      if (!(order === 0 ? this.open(time, mark) : this.attempt(mark, order))) this.fail(time);
      time = order === 0 ? time + 3 * mark : mark;
      this.keep(time);
      this.emit(time, order || 1);
    }
  }

  /** Fills in the samples and snapshots that the step just kept has passed. */
  private emit(time: number, order: number): void {
    const { leg, history, differences, response, charge } = this;
    const { sizes } = this.errors;
    const { times } = this.programme;
    const { snapshots } = this.options;
    const reached = time === leg.end - leg.start ? this.lastMoment : leg.start + time;
    for (; snapshots && snapshots.times[this.snapshot] <= reached; this.snapshot++) {
      const when = Math.max(snapshots.times[this.snapshot] - leg.start, history.times[1]);
      snapshots.take(this.snapshot, history.interpolate(when, order));
    }
    const from = this.sample;
    let to = from;
    while (to < times.length && times[to] <= reached) to++;
    if (to === from) return;
    differences.sample(0, order + 1, history.times, times, leg.start, from, to, response);
    if (charge) differences.sample(this.chargeRow, order + 1, history.times, times, leg.start, from, to, charge);
    if (this.options.growing) sizes[0] = Math.max(sizes[0], Math.abs(response[to - 1]));
    this.sample = to;
    this.options.progress?.(to / times.length);
    this.aim();
  }

  private fail(time: number): never {
    const when = this.leg.start + time;
    const drive = driveAt(this.programme, this.leg, when);
    if (this.programme.control === 'current' && drive === 0) {
      throw new InputError(
        `at open circuit the potential runs away by ${show(when, 's')}: one form of the couple has all reacted, and nothing ` +
          'else holds the potential. Give the electrode its Cdl, add the couple that takes over, or shorten the rest.',
      );
    }
    if (this.programme.control === 'current') {
      throw new InputError(
        `a current of ${show(drive, 'A')} cannot be kept up beyond ${show(when, 's')}: that is the transition time, when the ` +
          'reactant at the electrode runs out. Shorten the step, lower the current or check its sign (anodic is positive).',
      );
    }
    const what = this.negative ? `could not keep ${this.options.positivity?.culprit} positive` : 'did not converge';
    throw new SolverError(
      `the solver ${what} at ${show(when, 's')} and ${show(drive, 'V')}, even with very small steps.`,
    );
  }
}

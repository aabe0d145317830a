import { SolverError } from '../../model/errors.js';
import { show } from '../../model/units.js';
import { scratch } from '../../numerics/wasm/scratch.js';
import { AMOUNTS, CURRENT, type System } from '../system.js';
import type { Positivity } from './positivity.js';

export interface Settling {
  /** The slowest time of transport, in seconds. */
  relaxation: number;
  positivity?: Positivity;
  /** A change in the current that counts as none, in amperes. */
  negligible?: number;
  /** Is called before every step. */
  stepping?(): void;
  /** Is given each steady state. */
  settled?(index: number, state: Float64Array): void;
}

/** Steps allowed for one steady state. A front that crosses the cell takes several for each node. */
const MOST_STEPS = 4000;
/** Steps of full length after which a cell that still changes has no steady state. */
const MOST_LONG_STEPS = 400;
/** So many steps that end at a negative amount, though shorter than any reaction, will not get further. */
const STUCK = { steps: 30, seconds: 1e-14 };
/** When a transient is followed: the share by which an amount at the electrode may change in one step. */
const FAITHFUL = 0.03;

/**
 * Finds steady states. An implicit Euler step far longer than anything in the cell takes to relax is Newton's method
 * on the steady equations, and it also conserves whatever is sealed in. Where that fails, or ends at a negative
 * amount, shorter steps follow the real transient until it no longer does.
 */
export class Settler {
  /** The last steady state, and where the search for the next begins. */
  readonly state: Float64Array;
  /** The largest steady current so far. */
  private scale = 0;
  private readonly trial: Float64Array;
  private readonly longest: number;

  constructor(
    private readonly system: System,
    private readonly options: Settling,
  ) {
    this.longest = 1e6 * Math.max(options.relaxation, 1);
    [this.state, this.trial] = [scratch(system.initial.length), scratch(system.initial.length)];
    this.state.set(system.initial);
  }

  startFrom(state: Float64Array): this {
    this.state.set(state);
    this.options.positivity?.startFrom(state);
    return this;
  }

  /**
   * Moves `state` to a steady state at `potential`, and returns its current.
   *
   * @param faithful whether to follow the transient closely all the way, as it takes to choose among several states
   */
  settle(potential: number, faithful = false): number {
    const { system, state, trial, longest } = this;
    const { positivity, negligible = 0 } = this.options;
    const shortest = 1e-60 * longest;
    let tau = faithful ? 1e-16 * longest : longest;
    let [growth, cut] = [faithful ? 2 : 10, 1e3];
    let [previous, long, stuck, negative, gentle] = [Number.NaN, 0, 0, false, faithful];
    for (let step = 0; step < (faithful ? 5 : 1) * MOST_STEPS && long < MOST_LONG_STEPS && tau > shortest; step++) {
      this.options.stepping?.();
      trial.set(state);
      const solved = system.solve(tau, potential, state, trial);
      // Rounding grows with the step's length, and must not bar the last steps for ever.
      negative = solved && positivity?.admits(trial, step > MOST_STEPS / 2 ? 1e-7 : 0) === false;
      const pace = faithful && solved && step > 0 ? this.change() / FAITHFUL : 0;
      if (!solved || negative || (pace > 2 && tau > 1e-18 * longest)) {
        stuck += Number(negative && tau < STUCK.seconds);
        tau = stuck < STUCK.steps ? tau / cut : 0;
        // An amount that multiplies itself gains most from steps just short of those that turn it negative.
        gentle ||= negative;
        [growth, cut, previous] = [gentle ? 1.5 : 10, Math.min(cut * cut, 1e3), Number.NaN];
        continue;
      }
      positivity?.keep(trial);
      state.set(trial);
      const current = state[CURRENT];
      if (tau === longest) {
        long++;
        if (Math.abs(current - previous) <= 1e-6 * Math.abs(current) + Math.max(1e-9 * this.scale, negligible)) {
          this.scale = Math.max(this.scale, Math.abs(current));
          return current;
        }
        previous = current;
      }
      const grown = tau * Math.min(growth, Math.max(1 / pace, 0.7));
      if (grown < longest) previous = Number.NaN;
      tau = Math.min(grown, longest);
      [growth, cut] = [Math.min(1.4 * growth, faithful ? 3 : 10), gentle ? 3 : 1e3];
    }
    const cause =
      long >= MOST_LONG_STEPS
        ? 'the current goes on changing however long one waits'
        : tau > shortest
          ? 'the cell does not settle, so it may oscillate or react without bound'
          : negative
            ? `even the shortest step makes ${positivity?.culprit} negative, as it does where the mesh is too coarse for a reaction front`
            : 'the solver does not converge, even with very small steps';
    throw new SolverError(
      `no steady state was found at ${show(potential, 'V')}: ${cause}. \`technique: steps\` shows how the cell goes in time.`,
    );
  }

  /** The largest relative change that the trial step makes to an amount at the electrode, traces apart. */
  private change(): number {
    const { state, trial } = this;
    const { watched } = this.system;
    let most = 0;
    for (let k = 0; k < watched.length; k++) {
      const [before, after] = [state[AMOUNTS + k], trial[AMOUNTS + k]];
      most = Math.max(most, Math.abs(after - before) / (Math.max(before, after, 0) + 1e-3 * watched[k]));
    }
    return most;
  }
}

/** The steady current at each potential, for a cell that has only one. Each search starts from the last result. */
export function solveSteady(system: System, potentials: Float64Array, options: Settling): Float64Array {
  const settler = new Settler(system, options);
  return potentials.map((potential, index) => {
    const current = settler.settle(potential);
    options.settled?.(index, settler.state);
    return current;
  });
}

/** Every state vector begins with these, and goes on with the amount of each species at the electrode. */
export const CURRENT = 0;
/** Across the interface, so without the ohmic drop. */
export const POTENTIAL = 1;
export const CHARGE = 2;
export const AMOUNTS = 3;

/** A cell, discretised in space. The time stepper and the steady-state solver see nothing else. */
export interface System {
  /** The state at the start. Its length is the system's size. */
  readonly initial: Float64Array;
  /** Ordinary sizes of the entries from {@link AMOUNTS} on whose errors the stepper should watch. */
  readonly watched: readonly number[];
  /** How many leading entries of `y` {@link solve} wants a first guess of. */
  readonly guessed: number;
  /**
   * Takes one implicit step: solves y − base = tau·dy/dt for `y`, with the potential or current at `drive`.
   * Returns false if it does not converge.
   */
  solve(tau: number, drive: number, base: Float64Array, y: Float64Array): boolean;
}

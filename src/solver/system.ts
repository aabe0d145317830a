/** Every state vector begins with these, and goes on with the amount of each species at the electrode. */
export const CURRENT = 0;
/** Across the interface, so without the ohmic drop. */
export const POTENTIAL = 1;
export const CHARGE = 2;
export const AMOUNTS = 3;

/** Concentrations or coverages in a state: that of `species[k]` at node i is entry first + i·stride + k·step. */
export interface AmountBlock {
  first: number;
  nodes: number;
  stride: number;
  /** 1 if left out. */
  step?: number;
  /** Places in the scheme; −1 for an entry that is no amount. */
  species: readonly number[];
  /** How far the discretisation itself may take a concentration below zero, as a share of that species' most. */
  undershoot?: number;
}

/** A cell, discretised in space. The time stepper and the steady-state solver see nothing else. */
export interface System {
  /** The state at the start. Its length is the system's size. */
  readonly initial: Float64Array;
  /** Ordinary sizes of the entries from {@link AMOUNTS} on whose errors the stepper should watch. */
  readonly watched: readonly number[];
  /** Where the state keeps its amounts, if it has more than those at the electrode. */
  readonly amounts?: readonly AmountBlock[];
  /**
   * Whether a flat leg is more than a relaxation of the working electrode's current, which is all that the formulas for
   * stairs are checked on: a flow oscillates, or carries a pulse to a further electrode.
   */
  readonly eventful?: boolean;
  /** Whether a step costs far less if τ is the same as in the step before. */
  readonly keepsFactors?: boolean;
  /** The highest order of backward differentiation that is stable on this system, if that is under 5. */
  readonly stableOrder?: number;
  /** How many leading entries of `y` {@link solve} wants a first guess of. */
  readonly guessed: number;
  /**
   * Takes one implicit step: solves y − base = tau·dy/dt for `y`, with the potential or current at `drive`.
   * Returns false if it does not converge.
   */
  solve(tau: number, drive: number, base: Float64Array, y: Float64Array): boolean;
}

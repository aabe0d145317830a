import type { Mechanism, Species } from './mechanism.js';
import type { Protocol } from './protocol.js';

/**
 * The space that a species moves through, seen from the electrode at x = 0:
 *
 *     ∂c/∂t = (1/w) ∂/∂x (D w ∂c/∂x),   w(0) = 1.
 *
 * The weight w is the cross-section relative to the electrode's. Flow towards the electrode at speed v(x) has the
 * same form, with w = exp(∫ v/D dx).
 */
export interface Duct {
  /** m; Infinity for an unbounded solution. */
  length: number;
  /** What lies at the far end: solution held at its starting composition, or a wall that nothing crosses. */
  end: 'bulk' | 'wall';
  /** Undefined means 1 throughout. */
  weight?: {
    at(x: number): number;
    /** The distance over which it first changes appreciably. */
    scale: number;
    /** Equal for equal functions, so that they can share their modes. */
    id: string;
  };
}

/** What a cell is being used for, so that it can tell whether its assumptions hold. */
export interface Use {
  mechanism: Mechanism;
  /** The time over which the response changes appreciably, and the whole experiment's; Infinity in a steady state. */
  typicalTime: number;
  duration: number;
  /** Whether this is the result of a fit. */
  fitted: boolean;
}

/** A cell. Kinds with more structure than a duct extend this, and have methods of their own. */
export interface Cell {
  /** `duct` if everything depends on the distance from the electrode alone. */
  kind: string;
  /** m2 */
  area: number;
  /** The area that carries the double layer, where that is not `area`; m2. */
  innerArea?: number;
  /** What was computed from the electrode's keys and is worth reporting, in SI, by the key that would state it. */
  derived?: Record<string, number>;
  /** For other kinds than `duct`, the nearest one-dimensional cell: it sets the scales of time and current. */
  duct(species: Species): Duct;
  /** Warnings for a use that strains the geometry's assumptions. */
  cautions?(use: Use): string[];
}

export interface Circuit {
  /** Uncompensated resistance, Ω. */
  Ru: number;
  /** Double-layer capacitance, F. */
  Cdl: number;
  /** c₁, c₂, … of a capacitance Cdl·(1 + c₁φ + c₂φ² + …), with the potential φ across the interface in volts. */
  shape?: readonly number[];
}

/** Everything that one simulation needs, in SI. */
export interface Model {
  mechanism: Mechanism;
  cell: Cell;
  circuit: Circuit;
  protocol: Protocol;
}

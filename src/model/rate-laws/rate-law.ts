import type { Keys, Settings } from '../keys.js';

/** Rate constants of an electron transfer at one potential, and the slopes of their logarithms per volt. */
export interface RateConstants {
  reduction: number;
  oxidation: number;
  reductionSlope: number;
  oxidationSlope: number;
}

/** Fills `out` for an overpotential E − E0 in volts. */
export type RateLaw = (overpotential: number, out: RateConstants) => void;

export interface Couple {
  k0: number;
  electrons: number;
  /** RT/F */
  thermal: number;
}

/** One value of a reaction's `kinetics` key. */
export interface Kinetics<K extends Keys = Keys> {
  name: string;
  /** Its keys beside `E0` and `k0`. */
  keys: K;
  build(settings: Settings<K>, couple: Couple): RateLaw;
}

/** exp, held far enough from overflow that products of rates and concentrations stay finite. */
export function boundedExp(x: number): number {
  return Math.exp(Math.min(Math.max(x, -250), 250));
}

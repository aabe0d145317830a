// What a run through time is asked for and gives back, whether by the adaptive stepper or by the formulas for stairs.
import type { DiscretisationRecord } from '../discretisation-record.js';
import type { Positivity } from './positivity.js';

export interface Stepping {
  /** Error allowed in one step, as a share of the response's size. */
  tolerance: number;
  /** The response's size: amperes, or volts under current control. */
  scale: number;
  /** The share of their ordinary sizes that amounts are judged against: a feeble current makes little product. */
  dilution: number;
  /** Whether the size grows with the largest sample so far. */
  growing: boolean;
  /** Volts that one step may cover, so that no wave is stepped over. */
  stride: number;
  charge: boolean;
  /** Refuses steps that end at negative amounts. */
  positivity?: Positivity;
  /** Whether a trace of a species can grow by itself, so that errors made early and in small amounts do not fade. */
  autocatalytic?: boolean;
  /** The species whose traces do not matter even then, as nothing depends on them. */
  bystanders?: readonly number[];
  /** Is given every step that is kept. */
  observe?(step: SolvedStep): void;
  /** Is told the share of the samples that the run has reached. */
  progress?(share: number): void;
  record: DiscretisationRecord;
  /** Receives the whole state at each of some rising times. */
  snapshots?: { times: readonly number[]; take(index: number, state: Float64Array): void };
}

/** A solution of y − base = tau·dy/dt. A steady state has no `base`. */
export interface SolvedStep {
  drive: number;
  state: Float64Array;
  tau: number;
  base?: Float64Array;
}

export interface Stepped {
  /** Current at the samples, or under current control the potential across the interface. */
  response: Float64Array;
  charge?: Float64Array;
  /** The size that the errors were judged against in the end. */
  scale: number;
}

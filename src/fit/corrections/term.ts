import type { Model } from '../../model/cell.js';
import type { Role } from '../../model/keys.js';
import type { Curve } from '../../model/protocol.js';
import type { Series } from '../../objective/series.js';
import type { Correction } from '../../study/corrections.js';
import type { FittedSpectrum } from '../../study/data/spectrum.js';
import type { Experiment } from '../../study/experiment.js';

export type Overrides = Parameters<Experiment['model']>[2];

/** Simulates a series' experiment at the fit's present values, with other instrument settings or a changed model. */
export type Trial = (overrides?: Overrides, change?: (model: Model) => Model) => Curve;

/** One unknown number of an imperfection, with a normal prior. It has a `shape`, or acts through its other functions. */
export interface Term {
  /** The experiments that it acts on. */
  on: readonly number[];
  mean: number;
  spread: number;
  /** Terms of one correction with the same name here are drawn from one population, whose spread the data revise. */
  population?: string;
  /** How many observations `spread` is worth; Infinity if the data may not revise it. */
  worth: number;
  /** The values that `model`, `instrument` and `signal` can take. Beyond them, the term's effect is continued in a straight line. */
  range?: [number, number];
  /** For an effect that is far from a straight line: the longest step to trust. Such a term starts at its mean. */
  longestStep?: number;
  /** The size of the imperfection for a value of the term, if this term is the one to report. */
  shown?: { unit: string; of?(value: number): number };
  model?(model: Model, value: number): Model;
  instrument?(value: number): Overrides;
  /** Changes a simulated signal, at all its points. */
  signal?(values: Float64Array, value: number, series: Series): Float64Array;
  /** What a value of 1 adds to a signal, at all its points. Without a `trial` it must not depend on the parameters. */
  shape?(series: Series, trial: Trial): Float64Array | undefined;
  /** Whether `shape` uses its `trial`. */
  simulates?: boolean;
}

/** One measured experiment, as the corrections see it. */
export interface Scan {
  index: number;
  experiment: Experiment;
  /** At the first guesses. */
  model: Model;
  series: Series[];
  /** The largest measured current; 0 if no current is fitted. */
  current: number;
  /** The time over which its response develops. */
  time: number;
  group?: string;
}

export interface Setting {
  scans: readonly Scan[];
  /** The study's `electrode`, as written. */
  electrode: Record<string, unknown>;
  /** Whether a parameter of this role is fitted for each experiment by itself. */
  separately(role: Role): boolean;
}

/** The terms of one imperfection; none where the study states it or it has no meaning. */
export type CorrectionMaker = (setting: Setting) => Term[];

export type NamedTerm = Term & { correction: Correction | 'floor' };

export function indices(scans: readonly Scan[]): number[] {
  return scans.map(({ index }) => index);
}

/** Whether a scan is a sweep whose current is recorded as it comes. */
export function isSweep({ model: { protocol }, current }: Scan): boolean {
  return protocol.technique === 'cv' && current > 0;
}

/** The points of a scan that is an impedance spectrum. */
export function spectrumOf({ experiment }: Scan): FittedSpectrum | undefined {
  return experiment.data?.spectrum;
}

export function isPulsed({ model: { protocol } }: Scan): boolean {
  return ['swv', 'dpv', 'npv'].includes(protocol.technique);
}

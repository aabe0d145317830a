import type { Findings } from '../model/findings.js';

/** What the data say of a parameter: its value, only that it is above or below some value, or nothing. */
export type Status = 'determined' | 'lower-bound' | 'upper-bound' | 'undetermined';

export interface Estimate {
  /** In SI, as are the others. */
  value: number;
  unit: string;
  /** Null unless the status is `determined`. */
  stderr: number | null;
  /** 95 %, with null for an open end. */
  interval: [low: number | null, high: number | null];
  status: Status;
  /** The standard error if the residuals were independent, as other programs print it. For comparison only. */
  textbookStderr: number | null;
}

/** How well one signal of one experiment is fitted. */
export interface ExperimentFit {
  name: string;
  /** `current`, or another signal such as `forward`, `harmonic 3` or a spectrum's `real` and `imaginary`. */
  signal: string;
  unit: string;
  points: number;
  rms: number;
  /** Of a spectrum: the rms with each point's residual as a share of its modulus, which is what is fitted. */
  relativeRms?: number;
  /** The largest measured value, to set the rms against. */
  peak: number;
  /** Of neighbouring residuals: near 0 for noise, near 1 where the model misses. */
  autocorrelation: number;
  /** How many independent points would say as much. */
  effectivePoints: number;
  /** The method that solved it. */
  method: string;
}

/** The fitted points of one entry of `experiments`. */
export interface FittedCurve {
  /** Which of `time`, `potential` and `frequency` it is drawn against. */
  axis: 'potential' | 'time' | 'frequency';
  frequency?: Float64Array;
  time?: Float64Array;
  potential: Float64Array;
  /** The number of each point in the file's curve, from 0. */
  index: Int32Array;
  measured: Float64Array;
  /** With the background. */
  fitted: Float64Array;
  background?: Float64Array;
  /** `measured` as an ideal cell would have given it, with every correction taken out. Only with corrections. */
  corrected?: Float64Array;
  /** Half the width of the 95 % band around `fitted`. */
  band: Float64Array;
}

/** Parameters that the data determine only together. */
export interface Confounding {
  parameters: string[];
  /** What is determined, where it is a product of powers, named as in `concentration × D^0.5`. */
  product?: Estimate & { name: string };
}

/** How a bootstrap or MCMC run went. */
export interface Sampling {
  samples: number;
  /** Replicates of a bootstrap that could not be fitted. */
  failed?: number;
  chains?: number;
  /** If not, the intervals are those of the covariance method. */
  mixed?: boolean;
  mixing?: Record<string, { rHat: number; effectiveSamples: number }>;
}

/** One imperfection that the fit allowed for. */
export interface CorrectionResult {
  /** Its size in SI, where one number gives it, with a 95 % interval. */
  value?: number;
  unit?: string;
  interval?: [number, number];
  /** How far leaving it out would move each parameter, in SI. */
  shifts: Record<string, number>;
}

export interface FitResult extends Findings {
  /** The version of this format. */
  voltfit: 1;
  /** The release that made it. */
  version: string;
  title: string;
  /** Whether a template was fitted as a reduction or an oxidation. */
  direction?: 'reduction' | 'oxidation';
  converged: boolean;
  /** In one sentence, whether the numbers can be quoted. The first finding says why not. */
  verdict?: string;
  /** By name; empty with `corrections: none`. */
  corrections?: Record<string, CorrectionResult>;
  /** With corrections: −2 ln of how likely their sizes were beforehand. */
  strain?: number;
  /** The unweighted residual over all fitted points: amperes, or the unit of the first signal if none is a current. */
  rms: number;
  parameters: Record<string, Estimate>;
  /** The study's named expressions of fitted or uncertain values. */
  derived: Record<string, Estimate>;
  correlations: { names: string[]; matrix: number[][] };
  confounded: Confounding[];
  /** The parameters' values at other minima that fit about as well. */
  alternatives: Record<string, number>[];
  /** With three experiments or more: the shared, determined parameters without each in turn, and the jackknife's error. */
  leaveOneOut?: { experiments: string[]; parameters: Record<string, { values: number[]; stderr: number }> };
  sampling?: Sampling;
  experiments: ExperimentFit[];
  /** How the fit was made. */
  settings: {
    optimiser: string;
    weights: string;
    loss: string;
    uncertainty: string;
    seed: number;
    accuracy: string;
    method: string;
  };
  /** `failures` are trial points at which the model could not be computed. */
  effort: { starts: number; iterations: number; simulations: number; failures: number };
  /** The study, with any template written out. */
  study: Record<string, unknown>;
  inputs: { file: string; bytes: number; sha256: string }[];
  /** One for each of `experiments`. The command writes these as CSV, not in its JSON. */
  curves: FittedCurve[];
  /** The draws of a bootstrap or MCMC run, by parameter. The command writes these as CSV too. */
  samples?: Record<string, Float64Array>;
}

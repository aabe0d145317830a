import { InputError, SolverError } from '../model/errors.js';
import { dot } from '../numerics/vectors.js';
import { StudyObjective } from '../objective/study-objective.js';
import { OPTIMISERS } from '../optimisers/index.js';
import type { Minimum, Search } from '../optimisers/objective.js';
import { FIT_KEYS, type FitSettings, overridden, SOLVER_KEYS } from '../study/settings.js';
import { FORMAT_VERSION, parameterValues, type Study } from '../study/study.js';
import { sandwichCovariance } from '../uncertainty/covariance.js';
import { VERSION } from '../version.js';
import { correlationsFrom, estimatesFrom } from './estimates.js';
import type { FitResult } from './fit-result.js';
import { withFirstGuesses } from './guesses.js';
import { describeMisfit } from './misfit.js';
import type { SolverOptions } from './simulate.js';

export interface Progress {
  /** What is being done, in a few words. */
  stage: string;
  done: number;
  /** Undefined if it is not known in advance. */
  total?: number;
}

export interface FitOptions extends SolverOptions, Partial<FitSettings> {
  onProgress?(progress: Progress): void;
  /** Cancels the fit, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** No signal is trusted beyond this share of its peak, which is about the solver's own error. */
const LEAST_NOISE = 1e-4;

/** Returns a function to await between steps of long work. It reports, checks for cancelling, and lets events in. */
function pacer({ onProgress, signal }: FitOptions): (progress: Progress) => Promise<void> | undefined {
  let last = Date.now();
  return (progress) => {
    signal?.throwIfAborted();
    onProgress?.(progress);
    if (Date.now() - last < 100) return undefined;
    last = Date.now();
    return new Promise((resolve) => setTimeout(resolve));
  };
}

/** Minimises, and with automatic weights sets each signal's noise level from its residuals until they settle. */
async function minimise(objective: StudyObjective, settings: FitSettings, search: Search): Promise<Minimum> {
  const { series } = objective;
  const optimiser = OPTIMISERS[settings.optimiser];
  if (settings.weights === 'uniform') {
    if (new Set(series.map(({ signal }) => signal.unit)).size > 1)
      throw new InputError('uniform weights cannot mix currents with other signals: use `weights: auto`.');
    objective.weights = series.map(() => Math.min(...objective.weights));
  }
  let minimum = await optimiser(objective, objective.start, search);
  for (let round = 0; settings.weights === 'auto' && series.length > 1 && minimum.converged && round < 30; round++) {
    const residuals = objective.residuals(minimum.x) as Float64Array;
    const before = objective.weights;
    const weights = series.map((one, k) => {
      const part = one.within(residuals);
      return 1 / (Math.max(Math.sqrt(dot(part, part) / part.length) / before[k], LEAST_NOISE * one.size) || 1);
    });
    if (weights.every((weight, k) => Math.abs(weight / before[k] - 1) < 0.01)) break;
    objective.weights = weights;
    const next = await optimiser(objective, minimum.x, search);
    minimum = { ...next, iterations: minimum.iterations + next.iterations };
  }
  return minimum;
}

async function describeInputs({ source }: Study): Promise<FitResult['inputs']> {
  const describe = async ([file, bytes]: [string, Uint8Array]): Promise<FitResult['inputs'][number]> => {
    const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes as BufferSource));
    return {
      file,
      bytes: bytes.length,
      sha256: [...digest].map((byte) => byte.toString(16).padStart(2, '0')).join(''),
    };
  };
  return Promise.all([...source.files.bytes].map(describe));
}

/** Fits a study's free parameters to all of its measured experiments at once. */
export async function fit(study: Study, options: FitOptions = {}): Promise<FitResult> {
  const { name } = study.source.document;
  if (!study.experiments.some(({ data }) => data))
    throw new InputError(`${name}: there is nothing to fit to: no experiment has a \`file\`.`);
  if (!study.parameters.some(({ fitted }) => fitted)) {
    throw new InputError(`${name}: nothing is left to fit: write \`fit\` or { guess: … } in place of a value.`);
  }
  const solver = overridden(study.solver, SOLVER_KEYS, options);
  const settings = overridden(study.fit, FIT_KEYS, options);
  const objective = new StudyObjective(
    study,
    withFirstGuesses(study, parameterValues(study, options.parameters), solver),
    solver,
  );
  if (!objective.residuals(objective.start)) throw objective.lastFailure;

  const pace = pacer(options);
  let done = 0;
  const onIteration = (): Promise<void> | undefined => pace({ stage: 'fitting', done: ++done });
  const { x, converged, iterations } = await minimise(objective, settings, {
    tolerance: 1e-4 / objective.length,
    maxIterations: 200,
    onIteration,
  });
  const linear = objective.linearise(x);
  if (!linear)
    throw new SolverError(
      `the model cannot be computed around the best point found. ${objective.lastFailure?.message}`,
    );

  const warnings = [...study.warnings];
  if (!converged)
    warnings.unshift(
      'The fit did not converge, so the values are only where the search stopped. Try other guesses, or fix a parameter.',
    );
  const { coordinates, series, simulations, failures } = objective;
  const blocks = series.map(({ offset, points }) => ({ offset, length: points.length }));
  const covariance = sandwichCovariance(
    linear,
    blocks,
    series.reduce((sum, { background }) => sum + background.length, 0),
  );
  const { rms, experiments, curves } = describeMisfit(objective, x, warnings);
  return {
    voltfit: FORMAT_VERSION,
    version: VERSION,
    title: study.title,
    converged,
    rms,
    parameters: estimatesFrom(coordinates, x, covariance, warnings),
    correlations: correlationsFrom(coordinates, covariance),
    experiments,
    warnings: [...new Set(warnings)],
    settings: { ...settings, accuracy: solver.accuracy },
    effort: { iterations, simulations, failures },
    study: structuredClone(study.expanded),
    inputs: await describeInputs(study),
    curves,
  };
}

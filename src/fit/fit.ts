import { InputError } from '../model/errors.js';
import { createPool } from '../parallel/pool.js';
import { pacer, type RunOptions } from '../parallel/progress.js';
import type { SolverOptions } from '../simulate/simulate.js';
import { FIT_KEYS, type FitSettings, overridden, SOLVER_KEYS } from '../study/settings.js';
import { parameterValues, type Study } from '../study/study.js';
import { LAYER } from './corrections/convection.js';
import { infer, type Plan } from './inference.js';
import type { FitResult } from './result.js';

export type { Progress } from '../parallel/progress.js';

export interface FitOptions extends SolverOptions, Partial<FitSettings>, RunOptions {}

/** Checks that a study can be fitted, and settles how. */
export function planFit(study: Study, options: FitOptions): Plan {
  const { name } = study.source.document;
  if (!study.experiments.some(({ data }) => data))
    throw new InputError(`${name}: there is nothing to fit to: no experiment has a \`file\`.`);
  if (!study.parameters.some(({ fitted }) => fitted)) {
    throw new InputError(`${name}: nothing is left to fit: write \`fit\` or { guess: … } in place of a value.`);
  }
  return {
    values: parameterValues(study, options.parameters),
    solver: {
      ...overridden(study.solver, SOLVER_KEYS, options),
      ...(study.corrections.includes('convection') && { expectedLayer: LAYER }),
    },
    settings: overridden(study.fit, FIT_KEYS, options),
  };
}

/** Fits a study's free parameters to all of its measured experiments at once. */
export async function fit(study: Study, options: FitOptions = {}): Promise<FitResult> {
  options.signal?.throwIfAborted();
  return infer(study, planFit(study, options), options.pool ?? createPool(), pacer(options));
}

import { choice, type Settings } from '../model/keys.js';
import { ACCURACIES } from '../solver/problem.js';
import { METHODS, type SolverSettings } from '../solver/solve.js';
import { Entry } from './entry.js';
import { plainSettings } from './section.js';

export const SOLVER_KEYS = {
  accuracy: choice(ACCURACIES, 'default is within 1e-3 of the largest current, and high within 2e-4.'),
  method: choice(
    ['auto', ...new Set(METHODS.map(({ name }) => name))],
    'How the equations are solved; auto if left out.',
  ),
};

export const FIT_KEYS = {
  weights: choice(
    ['auto', 'uniform'],
    'auto estimates a noise level for each experiment; uniform counts every point alike.',
  ),
  optimiser: choice(
    ['levenberg-marquardt', 'nelder-mead'],
    'How the best fit is sought; levenberg-marquardt if left out.',
  ),
};

export type FitSettings = Required<Settings<typeof FIT_KEYS>>;

export const DEFAULT_SOLVER: SolverSettings = { accuracy: 'default', method: 'auto' };
export const DEFAULT_FIT: FitSettings = { weights: 'auto', optimiser: 'levenberg-marquardt' };

/** Settings with those of a caller's options that they have a key for, checked as a study's would be. */
export function overridden<T extends object>(
  settings: T,
  keys: typeof SOLVER_KEYS | typeof FIT_KEYS,
  options: object | undefined,
): T {
  if (!options) return settings;
  return { ...settings, ...plainSettings(Entry.root({ name: 'options', data: options, lines: {} }), keys) };
}

import { choice, integer, type Settings } from '../model/keys.js';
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
    ['levenberg-marquardt', 'nelder-mead', 'differential-evolution'],
    'How the best fit is sought; levenberg-marquardt if left out.',
  ),
  loss: choice(['squares', 'robust'], 'robust discounts points far from the fit, such as spikes; squares if left out.'),
  starts: integer(1, 10_000, 'How many points the search starts from; if left out, more are tried until they agree.'),
  uncertainty: choice(
    ['covariance', 'profile', 'bootstrap', 'mcmc'],
    'How the intervals are found; covariance if left out.',
  ),
  samples: integer(
    40,
    1_000_000,
    'Replicates of a bootstrap (400 if left out), or the most steps of each chain (20000).',
  ),
  seed: integer(0, Number.MAX_SAFE_INTEGER, 'Seeds every random choice; 1 if left out.'),
};

type Stated = Settings<typeof FIT_KEYS>;
export type FitSettings = Stated & Required<Omit<Stated, 'starts' | 'samples'>>;

export const DEFAULT_SOLVER: SolverSettings = { accuracy: 'default', method: 'auto' };
export const DEFAULT_FIT: FitSettings = {
  weights: 'auto',
  optimiser: 'levenberg-marquardt',
  loss: 'squares',
  uncertainty: 'covariance',
  seed: 1,
};

/** Settings with those of a caller's options that they have a key for, checked as a study's would be. */
export function overridden<T extends object>(
  settings: T,
  keys: typeof SOLVER_KEYS | typeof FIT_KEYS,
  options: object | undefined,
): T {
  if (!options) return settings;
  return { ...settings, ...plainSettings(Entry.root({ name: 'options', data: options, lines: {} }), keys) };
}

import { differentialEvolution } from './differential-evolution.js';
import { levenbergMarquardt } from './levenberg-marquardt.js';
import { nelderMead } from './nelder-mead.js';
import type { Optimiser } from './objective.js';

/** Every value of the `optimiser` key. */
export const OPTIMISERS = {
  'levenberg-marquardt': levenbergMarquardt,
  'nelder-mead': nelderMead,
  'differential-evolution': differentialEvolution,
} satisfies Record<string, Optimiser>;

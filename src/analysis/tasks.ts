import { walkProfile } from '../uncertainty/profile.js';
import { fitTask } from './inference.js';
import { bootstrapTask, chainTask } from './sampling.js';
import { descend } from './search.js';
import type { pointsTask } from './tables/points.js';
import { onObjective } from './work.js';

/**
 * Everything that a pool can run. A task is an async function of a study, an input and its surroundings. Input and
 * output are plain data, and the output depends on nothing else.
 */
export const TASKS = {
  descend: onObjective(descend),
  profile: onObjective(walkProfile),
  bootstrap: onObjective(bootstrapTask),
  chain: onObjective(chainTask),
  fit: fitTask,
  points: (async (...given) => (await import('./tables/points.js')).pointsTask(...given)) as typeof pointsTask,
};

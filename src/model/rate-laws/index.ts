import { butlerVolmer } from './butler-volmer.js';
import { marcusHushChidsey } from './marcus-hush-chidsey.js';
import type { Kinetics } from './rate-law.js';

/** Every value of a reaction's `kinetics` key. The first is the default. */
export const KINETICS: readonly Kinetics[] = [butlerVolmer, marcusHushChidsey];

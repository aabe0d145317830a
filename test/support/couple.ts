import { F } from './index.js';

/** The standard couple in SI: 1 mM of O, both diffusivities 1e-5 cm2/s, 1 mm2. */
export const D = 1e-9;
export const AREA = 1e-6;
/** FAc */
export const SUPPLY = F * AREA;

/** A study of O + e- = R at 0 V. `transfer` adds to that step's keys, and `steps` are further reactions. */
export function couple(experiment, { transfer = {}, steps = [], species = {}, electrode = {}, ...rest } = {}) {
  const size = 'radius' in electrode ? {} : { area: '1 mm2' };
  return {
    species: {
      O: { concentration: '1 mM', D: '1e-5 cm2/s' },
      R: { D: '1e-5 cm2/s' },
      P: { D: '1e-5 cm2/s' },
      ...species,
    },
    reactions: [{ equation: 'O + e- = R', E0: '0 V', ...transfer }, ...steps],
    electrode: { ...size, ...electrode },
    experiments: [experiment].flat(),
    ...rest,
  };
}

export const SWEEP = { technique: 'cv', start: '0.3 V', vertices: ['-0.3 V'], scanRate: '0.1 V/s', step: '2 mV' };

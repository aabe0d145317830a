import { parseStudy, simulate } from '../../src/index.js';

export const D = '1e-9 m2/s';
/** 1 mM of O, so that currents over F are flows of solution. */
export const COUPLE = {
  species: { O: { concentration: '1 mM', D }, R: { D } },
  reactions: [{ equation: 'O + e- = R', E0: '0 V' }],
};
export const LIMIT = { technique: 'steady-state', potentials: ['-0.6 V'] };
export const DISC = { geometry: 'microdisc', radius: '10 um' };
export const SWEEP = { technique: 'cv', start: '0.3 V', vertices: ['-0.3 V'], scanRate: '1 V/s', step: '5 mV' };

/** A step to the limiting current, sampled `count` times. */
export function stepFor(seconds, count = 10) {
  const steps = [{ potential: '-0.6 V', duration: `${seconds} s` }];
  return { technique: 'steps', steps, interval: `${seconds / count} s` };
}

/** One experiment's curve, with the simulation's warnings. */
export function run(electrode, experiment, chemistry = COUPLE, options = undefined) {
  const { experiments, warnings } = simulate(
    parseStudy({ ...chemistry, electrode, experiments: [experiment] }),
    options,
  );
  return { ...experiments[0], warnings };
}

/** The size of the limiting current. */
export function limit(electrode, chemistry = COUPLE, options = undefined) {
  return -run(electrode, LIMIT, chemistry, options).current[0];
}

/** The couple with further steps, and empty species for them. */
export function withSteps(names, ...reactions) {
  return {
    species: { ...COUPLE.species, ...Object.fromEntries(names.map((name) => [name, { D }])) },
    reactions: [...COUPLE.reactions, ...reactions],
  };
}

/** The mechanisms that pass up to two electrons, for a rate constant in 1/s or, with 1 mM, its equivalent. */
export const TWO_ELECTRON = {
  ECE: (k) => withSteps(['C', 'Z'], { equation: 'R -> C', kf: `${k} 1/s` }, { equation: 'C + e- = Z', E0: '0.3 V' }),
  EC2E: (k) =>
    withSteps(['C', 'Z'], { equation: '2 R -> C', kf: `${k} 1/(mM s)` }, { equation: 'C + e- = Z', E0: '0.3 V' }),
  DISP1: (k) => withSteps(['Z'], { equation: '2 R -> O + Z', kf: `${k} 1/s`, orders: { R: 1 } }),
  DISP2: (k) => withSteps(['Z'], { equation: '2 R -> O + Z', kf: `${k} 1/(mM s)` }),
};

export function relativeError(actual, expected) {
  return Math.abs(actual / expected - 1);
}

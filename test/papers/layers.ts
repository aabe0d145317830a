// Adsorbed layers, and their exact waves.
import { F, THERMAL } from '../support/index.js';

const D = '1e-5 cm2/s';
export const CHARGE = F * 1e-6 * 1e-6;
export const WIDE_SWEEP = { technique: 'cv', start: '0.6 V', end: '-0.6 V', scanRate: '1 V/s', step: '2 mV' };
export const FULL = { sites: '1e-10 mol/cm2' };
export const pair = (p, q, a) => ({ between: [`${p}(ads)`, `${q}(ads)`], a });

export function coadsorbed(concentration, KO, KR, electrode = {}, experiment = WIDE_SWEEP) {
  return {
    species: { O: { concentration, D }, R: { D }, 'O(ads)': {}, 'R(ads)': {} },
    reactions: [
      { equation: 'O + e- = R', E0: '0 V' },
      { equation: 'O = O(ads)', K: KO },
      { equation: 'R = R(ads)', K: KR },
    ],
    electrode: { area: '1 mm2', ...FULL, ...electrode },
    experiments: [experiment],
  };
}

/** The root of a rising function on (0, 1). */
export function shareWhere(rising) {
  let [low, high] = [0, 1];
  for (let i = 0; i < 60; i++)
    [low, high] = rising((low + high) / 2) > 0 ? [low, (low + high) / 2] : [(low + high) / 2, high];
  return low;
}

/** The current of a layer in equilibrium at 1 V/s, where ln(x/(1 − x)) − 2g·x = (E − centre)/(RT/F) (Laviron 1974). */
export function laviron(centre, g) {
  return (potential) => {
    const x = shareWhere((x) => Math.log(x / (1 - x)) - 2 * g * x - (potential - centre) / THERMAL);
    return -CHARGE / THERMAL / (1 / (x * (1 - x)) - 2 * g);
  };
}

// Brookes, Gavaghan and Compton 2002, by the thinness γ = (b + a)/2(b − a) of a ring of radii a and b.
import { interpolate } from '../../src/numerics/vectors.js';
import { run, stepFor } from '../fields/support.js';
import { F, THERMAL } from '../support/index.js';

/** Table 4's integral-equation columns: I/(FDc·L) at Dt/L² = 10^POWERS, where L = b − a. */
export const POWERS = [-2, -1.5, -1, -0.5, 0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2];
export const TRANSIENTS = {
  1: [41.74, 26.16, 17.3, 12.21, 9.305, 8.418, 7.789, 7.327, 6.986, 6.734, 6.535, 6.398, 6.29],
  3: [125.3, 78.75, 52.49, 37.48, 28.43, 25.11, 22.31, 19.96, 18.12, 16.79, 15.85, 15.16, 14.63],
  10: [417.7, 262.5, 175, 125.1, 95.54, 85.09, 76.47, 69.23, 63.08, 57.73, 52.92, 48.67, 45.05],
};
/** Table 6's integral-equation columns: peak I/(FDc·L) at FvL²/DRT = 10⁻², 10⁻¹, … 10⁶, where L² = b² − a². */
export const PEAKS = {
  3: [5.45, 5.7, 6.77, 10.4, 20, 50, 145, 446, 1400],
  10: [7.88, 8.44, 10.6, 15.2, 25.2, 54.8, 149, 448, 1400],
  21: [10.2, 11.1, 14.2, 19.5, 30.3, 60, 154, 454, 1400],
};
/** Table 7's simulation columns: the half-peak potential over RT/F, at the same rates. */
export const HALF_PEAKS = {
  3: [0.089, 0.246, 0.518, 0.713, 0.914, 1.029, 1.073, 1.086, 1.091],
  10: [0.121, 0.297, 0.467, 0.593, 0.809, 0.983, 1.055, 1.081, 1.089],
  21: [0.147, 0.32, 0.42, 0.534, 0.736, 0.939, 1.04, 1.077, 1.087],
};

export function ringOf(gamma) {
  const [a, b] = [(1e-5 * (2 * gamma - 1)) / (2 * gamma + 1), 1e-5];
  return { a, b, electrode: { geometry: 'microring', innerRadius: `${a} m`, outerRadius: `${b} m` } };
}

/** Our values for a column of table 4. */
export function ringTransient(gamma) {
  const { a, b, electrode } = ringOf(gamma);
  const unit = (b - a) ** 2 / 1e-9;
  const { time, current } = run(electrode, stepFor(100 * unit, 50_000));
  return POWERS.map((power) => -interpolate(time, current, 10 ** power * unit) / (F * 1e-9 * (b - a)));
}

/** Our values for one entry of tables 6 and 7. */
export function ringSweep(gamma, row) {
  const { a, b, electrode } = ringOf(gamma);
  const size = Math.sqrt(b * b - a * a);
  const scanRate = `${(10 ** (row - 2) * 1e-9 * THERMAL) / size ** 2} V/s`;
  const { potential, current } = run(electrode, {
    technique: 'cv',
    start: '0.3 V',
    end: '-0.3 V',
    scanRate,
    step: '1 mV',
  });
  const peak = Math.min(...current);
  const rise = current.indexOf(peak);
  const half = interpolate(current.subarray(20, rise), potential.subarray(20, rise), peak / 2);
  return { peak: -peak / (F * 1e-9 * size), half: half / THERMAL };
}

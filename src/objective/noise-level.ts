import { inner } from '../numerics/least-squares.js';

/** How many independent points a scan's smooth misfit is worth, however many it has. */
export const MISFIT_POINTS = 10;
/**
 * A misfit beyond this share of the peak is a fault of the model. The fit has hidden part of it in the parameters, and
 * every scan repeats it, so it is worth fewer points still.
 */
const FAULT = { share: 1e-3, points: 2.3 };
/** Residuals are averaged over this many stretches. What those means keep beyond the noise is misfit. */
const STRETCHES = 32;
/** The misfit that is assumed at least, as a share of the peak: about the solver's own error. */
const LEAST_MISFIT = 2e-4;
/** The same for a scan too short to show its misfit. */
const LEAST_WHEN_SHORT = 3e-3;

/** A series' mean square residual in two parts. */
export interface Residue {
  white: number;
  smooth: number;
}

export function residueOf(residuals: Float64Array): Residue {
  const n = residuals.length;
  const total = inner(residuals, residuals) / n;
  if (n < 2 * MISFIT_POINTS) return { white: 0, smooth: total };
  const stretches = Math.min(STRETCHES, n >> 2);
  let between = 0;
  for (let k = 0, from = 0; k < stretches; k++) {
    const to = Math.round(((k + 1) * n) / stretches);
    let sum = 0;
    for (let i = from; i < to; i++) sum += residuals[i];
    between += (sum * sum) / (to - from) / n;
    from = to;
  }
  const white = Math.min(Math.max(total - between, 0) / (1 - stretches / n), total);
  return { white, smooth: total - white };
}

/** Each series' misfit as a share of its peak squared, and half of it taken from the others: no scan is the truth by luck. */
export function pooledMisfits(residues: readonly Residue[], sizes: readonly number[]): number[] {
  const shares = residues.map(({ smooth }, k) => smooth / (sizes[k] ** 2 || 1));
  const mean = shares.reduce((sum, share) => sum + share) / shares.length;
  return shares.map((share, k) => ((share + mean) / 2) * sizes[k] ** 2);
}

/** The rms over some series of the misfit that is a fault of the model, as a share of each one's peak. */
export function faultShare(residuals: readonly Float64Array[], sizes: readonly number[]): number {
  const squares = residuals.map((part, k) =>
    Math.max(residueOf(part).smooth / (sizes[k] ** 2 || 1) - FAULT.share ** 2, 0),
  );
  return Math.sqrt(squares.reduce((sum, square) => sum + square, 0) / squares.length);
}

/**
 * For each series, the white noise that would disturb a fit as much as its noise and its misfit do together.
 *
 * @param final whether the corrections have done what they can, so that a large misfit is a fault of the model
 */
export function noiseLevels(residuals: readonly Float64Array[], sizes: readonly number[], final: boolean): number[] {
  const residues = residuals.map(residueOf);
  return pooledMisfits(residues, sizes).map((smooth, k) => {
    const n = residuals[k].length;
    const least = (n < 2 * MISFIT_POINTS ? LEAST_WHEN_SHORT : LEAST_MISFIT) * sizes[k];
    const fault = final ? Math.max(smooth - (FAULT.share * sizes[k]) ** 2, 0) : 0;
    const times = (points: number): number => Math.max(n / points, 1);
    return (
      Math.sqrt(
        residues[k].white + (smooth - fault + least ** 2) * times(MISFIT_POINTS) + fault * times(FAULT.points),
      ) || 1
    );
  });
}

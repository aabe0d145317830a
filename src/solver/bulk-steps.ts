import type { BulkStep, Scheme } from './scheme.js';

/** An equilibrium this much faster than transport is slowed to it: it holds as well, and rounding stays harmless. */
export const STIFFEST = 1e11;

/** For each step in the solution, its fastest pseudo-first-order rate if it is reversible, and otherwise zero. */
export function exchangeSpeeds({ bulk, initial, dissolved }: Scheme): Float64Array {
  const richest = Math.max(...initial.slice(0, dissolved), 0) || 1;
  return Float64Array.from(bulk, ({ forward, backward }) =>
    backward ? forward.fastest(richest) + backward.fastest(richest) : 0,
  );
}

/**
 * Linearises a step about the concentrations at `y[at]`: adds `span` times what it makes to `residual`, and takes
 * `span` times its Jacobian from the square block at `matrix[block]`.
 */
export function addReaction(
  { forward, backward, change }: BulkStep,
  y: Float64Array,
  at: number,
  span: number,
  matrix: Float64Array,
  block: number,
  residual: Float64Array,
): void {
  const rate = forward.rate(y, at) - (backward ? backward.rate(y, at) : 0);
  for (let c = 0; c < change.length; c++) {
    const { species, count } = change[c];
    const factor = span * count;
    const row = block + species * residual.length;
    residual[species] += factor * rate;
    for (let j = 0; j < forward.species.length; j++) matrix[row + forward.species[j]] -= factor * forward.slopes[j];
    if (backward)
      for (let j = 0; j < backward.species.length; j++)
        matrix[row + backward.species[j]] += factor * backward.slopes[j];
  }
}

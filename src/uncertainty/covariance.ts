import { symmetricEigen } from '../numerics/eigen.js';
import { clamp, dot } from '../numerics/vectors.js';
import type { Linearisation } from '../optimisers/objective.js';

/** A run of residuals in the order they were measured, with one noise level. */
export interface Block {
  offset: number;
  length: number;
}

export interface Covariance {
  /** Of the coordinates, allowing for autocorrelation and for each block's own noise. */
  matrix: number[][];
  /** Variances from σ²(JᵀJ)⁻¹, which takes the residuals to be independent and alike. */
  textbook: number[];
  /** Degrees of freedom for an interval. */
  freedom: number;
}

/** Lag-1 autocorrelation about zero. */
export function autocorrelation(residuals: Float64Array): number {
  return dot(residuals.subarray(1), residuals) / (dot(residuals, residuals) || 1);
}

/** The inverse of JᵀJ. A direction that the residuals do not feel gets a huge variance, never an infinite one. */
function inverseNormal(columns: readonly Float64Array[]): number[][] {
  const n = columns.length;
  const lengths = columns.map((column) => Math.sqrt(dot(column, column)) || 1e-100);
  const normal = Float64Array.from({ length: n * n }, (_, at) => {
    const [i, j] = [Math.floor(at / n), at % n];
    return dot(columns[i], columns[j]) / lengths[i] / lengths[j];
  });
  const { values, vectors } = symmetricEigen(normal, n);
  const entry = (i: number, j: number): number =>
    values.reduce((sum, value, k) => sum + (vectors[k * n + i] * vectors[k * n + j]) / Math.max(value, 1e-15), 0);
  return lengths.map((_, i) => lengths.map((__, j) => entry(i, j) / lengths[i] / lengths[j]));
}

/** Multiplies by the matrix ρ^|i−j|, in one pass each way. */
function correlate(column: Float64Array, rho: number): Float64Array {
  const out = new Float64Array(column.length);
  for (let i = 0, sum = 0; i < column.length; i++) {
    sum = column[i] + rho * sum;
    out[i] = sum;
  }
  for (let i = column.length - 1, sum = 0; i >= 0; i--) {
    out[i] += rho * sum;
    sum = column[i] + rho * sum;
  }
  return out;
}

/**
 * The sandwich covariance of a least-squares estimate, (JᵀJ)⁻¹·JᵀCJ·(JᵀJ)⁻¹, where C gives each block its own
 * variance and the correlations ρ^|i−j| of a first-order autoregression.
 *
 * @param nuisance the number of linear parameters that were solved for besides
 */
export function sandwichCovariance(
  { residuals, columns }: Linearisation,
  blocks: readonly Block[],
  nuisance = 0,
): Covariance {
  const bread = inverseNormal(columns);
  const left = Math.max(residuals.length - columns.length - nuisance, 1);
  const meat = columns.map(() => columns.map(() => 0));
  let effective = 0;
  for (const { offset, length } of blocks) {
    const part = (vector: Float64Array): Float64Array => vector.subarray(offset, offset + length);
    const variance = (dot(part(residuals), part(residuals)) / length) * (residuals.length / left);
    const rho = clamp(autocorrelation(part(residuals)), 0, 1 - 1 / length);
    effective += Math.max(1, (length * (1 - rho * rho)) / (1 + rho * rho));
    for (const [j, column] of columns.entries()) {
      const smoothed = correlate(part(column), rho);
      for (const [i, other] of columns.entries()) meat[i][j] += variance * dot(part(other), smoothed);
    }
  }
  const half = bread.map((row) => meat.map((column) => dot(row, column)));
  const textbook = bread.map((row, k) => (row[k] * dot(residuals, residuals)) / left);
  const matrix = half.map((row, i) =>
    bread.map((column, j) => (i === j && !(dot(row, column) > 0) ? textbook[i] : dot(row, column))),
  );
  return { matrix, textbook, freedom: Math.max(Math.min(effective - columns.length, left), Math.min(left, 2)) };
}

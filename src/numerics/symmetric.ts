/** Small symmetric matrices, as arrays of rows. */
import { symmetricEigen } from './eigen.js';
import { dot } from './vectors.js';

export type Matrix = number[][];

export function matrixOf(size: number, entry: (i: number, j: number) => number): Matrix {
  const rows: Matrix = [];
  for (let i = 0; i < size; i++) {
    rows.push([]);
    for (let j = 0; j <= i; j++) rows[j][i] = rows[i][j] = entry(i, j);
  }
  return rows;
}

export function times(matrix: readonly (readonly number[])[], vector: ArrayLike<number>): number[] {
  return matrix.map((row) => dot(row, vector));
}

/** vᵀAv */
export function quadratic(matrix: Matrix, vector: ArrayLike<number>): number {
  return dot(times(matrix, vector), vector);
}

/** The eigenvectors of a matrix scaled to a unit diagonal, which keeps entries of very different sizes accurate. */
function balanced(matrix: Matrix): { scales: number[]; values: Float64Array; vectors: Float64Array } {
  const scales = matrix.map((row, i) => Math.sqrt(row[i]) || 1e-100);
  const entries = matrix.flatMap((row, i) => row.map((value, j) => value / scales[i] / scales[j]));
  return { scales, ...symmetricEigen(Float64Array.from(entries), matrix.length) };
}

/** The inverse of a positive semi-definite matrix. A null direction gets a huge entry, never an infinite one. */
export function inverse(matrix: Matrix): Matrix {
  const n = matrix.length;
  const { scales, values, vectors } = balanced(matrix);
  return matrixOf(n, (i, j) => {
    let sum = 0;
    for (let k = 0; k < n; k++) sum += (vectors[k * n + i] * vectors[k * n + j]) / Math.max(values[k], 1e-15);
    return sum / scales[i] / scales[j];
  });
}

/** A matrix L with L·Lᵀ equal to a covariance, which turns independent normal draws into draws with that covariance. */
export function squareRoot(matrix: Matrix): Matrix {
  const n = matrix.length;
  const { scales, values, vectors } = balanced(matrix);
  return scales.map((scale, i) =>
    scales.map((_, k) => scale * vectors[k * n + i] * Math.sqrt(Math.max(values[k], 1e-15))),
  );
}

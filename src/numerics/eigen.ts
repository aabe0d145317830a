export interface Eigensystem {
  values: Float64Array;
  /** Row k is the unit eigenvector of `values[k]`. */
  vectors: Float64Array;
}

/**
 * Eigenvalues and vectors of a symmetric matrix (destroyed) by cyclic Jacobi rotations. Slower than QR, but a
 * positive definite matrix whose entries span many decades keeps the relative accuracy of its small eigenvalues.
 */
export function symmetricEigen(a: Float64Array, n: number): Eigensystem {
  const vectors = new Float64Array(n * n);
  for (let i = 0; i < n; i++) vectors[i * n + i] = 1;
  for (let sweep = 0, rotated = true; rotated && sweep < 60; sweep++) {
    rotated = false;
    for (let p = 0; p < n - 1; p++) {
      for (let q = p + 1; q < n; q++) {
        const off = a[p * n + q];
        const first = a[p * n + p];
        const second = a[q * n + q];
        if (!(off * off > 1e-28 * Math.abs(first * second))) continue;
        rotated = true;
        const theta = (second - first) / (2 * off);
        const tan = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.sqrt(theta * theta + 1));
        const cos = 1 / Math.sqrt(tan * tan + 1);
        rotateRows(a, n, p, q, cos, tan * cos);
        rotateRows(vectors, n, p, q, cos, tan * cos);
        a[p * n + p] = first - tan * off;
        a[q * n + q] = second + tan * off;
        a[p * n + q] = 0;
        a[q * n + p] = 0;
        for (let k = 0; k < n; k++) {
          a[k * n + p] = a[p * n + k];
          a[k * n + q] = a[q * n + k];
        }
      }
    }
  }
  const values = new Float64Array(n);
  for (let i = 0; i < n; i++) values[i] = a[i * n + i];
  return { values, vectors };
}

function rotateRows(a: Float64Array, n: number, p: number, q: number, cos: number, sin: number): void {
  for (let k = 0; k < n; k++) {
    const x = a[p * n + k];
    const y = a[q * n + k];
    a[p * n + k] = cos * x - sin * y;
    a[q * n + k] = sin * x + cos * y;
  }
}

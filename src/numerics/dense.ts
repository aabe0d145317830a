/** Small dense matrices, row-major in one Float64Array. Nothing here allocates. */

/**
 * LU factorisation in place, with partial pivoting. Rows should be scaled to order one: a pivot that vanishes is
 * replaced by a rounding error, so that a consistent singular system still gets one of its solutions.
 */
export function factorise(a: Float64Array, n: number, pivots: Int32Array): void {
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(a[i * n + k]) > Math.abs(a[best * n + k])) best = i;
    pivots[k] = best;
    if (best !== k) swapRows(a, 0, n, k, best);
    if (a[k * n + k] === 0) a[k * n + k] = Number.EPSILON;
    const inverse = 1 / a[k * n + k];
    for (let i = k + 1; i < n; i++) {
      const factor = a[i * n + k] * inverse;
      a[i * n + k] = factor;
      for (let j = k + 1; j < n; j++) a[i * n + j] -= factor * a[k * n + j];
    }
  }
}

/** Overwrites `b` with the solution of A x = b, from the output of {@link factorise}. */
export function substitute(lu: Float64Array, n: number, pivots: Int32Array, b: Float64Array): void {
  for (let i = 0; i < n; i++) {
    let sum = b[pivots[i]];
    b[pivots[i]] = b[i];
    for (let j = 0; j < i; j++) sum -= lu[i * n + j] * b[j];
    b[i] = sum;
  }
  for (let i = n - 1; i >= 0; i--) {
    let sum = b[i];
    for (let j = i + 1; j < n; j++) sum -= lu[i * n + j] * b[j];
    b[i] = sum / lu[i * n + i];
  }
}

/** Inverts the n × n block that starts at `at`, in place, by Gauss–Jordan elimination with partial pivoting. */
export function invert(a: Float64Array, at: number, n: number, pivots: Int32Array): void {
  if (n === 1) {
    a[at] = 1 / a[at];
    return;
  }
  if (n === 2) {
    const first = a[at];
    const inverse = 1 / (first * a[at + 3] - a[at + 1] * a[at + 2]);
    a[at] = a[at + 3] * inverse;
    a[at + 1] *= -inverse;
    a[at + 2] *= -inverse;
    a[at + 3] = first * inverse;
    return;
  }
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(a[at + i * n + k]) > Math.abs(a[at + best * n + k])) best = i;
    pivots[k] = best;
    if (best !== k) swapRows(a, at, n, k, best);
    const row = at + k * n;
    const inverse = 1 / a[row + k];
    a[row + k] = 1;
    for (let j = 0; j < n; j++) a[row + j] *= inverse;
    for (let i = 0; i < n; i++) {
      const other = at + i * n;
      const factor = a[other + k];
      if (i === k || factor === 0) continue;
      a[other + k] = 0;
      for (let j = 0; j < n; j++) a[other + j] -= factor * a[row + j];
    }
  }
  for (let k = n - 1; k >= 0; k--) {
    if (pivots[k] === k) continue;
    for (let row = at; row < at + n * n; row += n) {
      const held = a[row + k];
      a[row + k] = a[row + pivots[k]];
      a[row + pivots[k]] = held;
    }
  }
}

function swapRows(a: Float64Array, at: number, n: number, i: number, k: number): void {
  for (let j = 0; j < n; j++) {
    const held = a[at + i * n + j];
    a[at + i * n + j] = a[at + k * n + j];
    a[at + k * n + j] = held;
  }
}

/** The scalar product of long columns. It sees one kind of array, so it compiles to a loop several times faster than `dot`. */
export function inner(a: Float64Array, b: Float64Array): number {
  let even = 0;
  let odd = 0;
  const n = a.length;
  for (let i = 1; i < n; i += 2) {
    even += a[i - 1] * b[i - 1];
    odd += a[i] * b[i];
  }
  return n % 2 === 0 ? even + odd : even + odd + a[n - 1] * b[n - 1];
}

/** y += factor·x */
export function addMultiple(y: Float64Array, factor: number, x: Float64Array): void {
  for (let k = 0; k < y.length; k++) y[k] += factor * x[k];
}

/** out[at + k] = columns[k]·y for the first `count` columns. Taking four at a time reads `y` a quarter as often. */
export function innerEach(
  columns: readonly Float64Array[],
  y: Float64Array,
  out: Float64Array,
  at = 0,
  count = columns.length,
): void {
  let k = 0;
  for (; k + 3 < count; k += 4) {
    const a = columns[k];
    const b = columns[k + 1];
    const c = columns[k + 2];
    const d = columns[k + 3];
    let first = 0;
    let second = 0;
    let third = 0;
    let fourth = 0;
    for (let i = 0; i < y.length; i++) {
      const value = y[i];
      first += a[i] * value;
      second += b[i] * value;
      third += c[i] * value;
      fourth += d[i] * value;
    }
    out[at + k] = first;
    out[at + k + 1] = second;
    out[at + k + 2] = third;
    out[at + k + 3] = fourth;
  }
  for (; k < count; k++) out[at + k] = inner(columns[k], y);
}

/** y += Σ factors[k]·columns[k], likewise. */
export function addEach(y: Float64Array, factors: readonly number[], columns: readonly Float64Array[]): void {
  let k = 0;
  for (; k + 3 < columns.length; k += 4) {
    const a = columns[k];
    const b = columns[k + 1];
    const c = columns[k + 2];
    const d = columns[k + 3];
    const first = factors[k];
    const second = factors[k + 1];
    const third = factors[k + 2];
    const fourth = factors[k + 3];
    for (let i = 0; i < y.length; i++) y[i] += first * a[i] + second * b[i] + (third * c[i] + fourth * d[i]);
  }
  for (; k < columns.length; k++) addMultiple(y, factors[k], columns[k]);
}

export function scale(y: Float64Array, factor: number): void {
  for (let k = 0; k < y.length; k++) y[k] *= factor;
}

/** A = Q R, with Q as orthonormal columns. A column that depends on earlier ones leaves zeros in both. */
export interface Orthogonalised {
  q: Float64Array[];
  /** Upper triangular, row-major. */
  r: Float64Array;
}

/** Modified Gram–Schmidt on copies of the columns. */
export function orthogonalise(columns: readonly Float64Array[]): Orthogonalised {
  const n = columns.length;
  const r = new Float64Array(n * n);
  const q: Float64Array[] = [];
  for (const [j, column] of columns.entries()) {
    const rest = column.slice();
    for (const [i, share] of removeProjection(q, rest).entries()) r[i * n + j] = share;
    const length = Math.sqrt(inner(rest, rest));
    r[j * n + j] = length > 1e-13 * Math.sqrt(inner(column, column)) ? length : 0;
    scale(rest, r[j * n + j] && 1 / length);
    q.push(rest);
  }
  return { q, r };
}

/** Subtracts from `y` its part along each orthonormal column, and returns the sizes of those parts. */
export function removeProjection(q: readonly Float64Array[], y: Float64Array): number[] {
  return q.map((column) => {
    const share = inner(column, y);
    addMultiple(y, -share, column);
    return share;
  });
}

/** The coefficients of the columns that best give `y`; a dependent column gets zero. */
export function leastSquares(columns: readonly Float64Array[], y: Float64Array): number[] {
  const { q, r } = orthogonalise(columns);
  const x = removeProjection(q, y.slice());
  const n = x.length;
  for (let i = n - 1; i >= 0; i--) {
    for (let j = i + 1; j < n; j++) x[i] -= r[i * n + j] * x[j];
    x[i] = r[i * n + i] && x[i] / r[i * n + i];
  }
  return x;
}

export interface Line {
  slope: number;
  intercept: number;
}

/** The least-squares line through the points `from` to `to`, inclusive. */
export function fitLine(x: ArrayLike<number>, y: ArrayLike<number>, from = 0, to = x.length - 1): Line {
  let meanX = 0;
  let meanY = 0;
  for (let i = from; i <= to; i++) {
    meanX += x[i];
    meanY += y[i];
  }
  meanX /= to - from + 1;
  meanY /= to - from + 1;
  let xx = 0;
  let xy = 0;
  for (let i = from; i <= to; i++) {
    xx += (x[i] - meanX) ** 2;
    xy += (x[i] - meanX) * (y[i] - meanY);
  }
  const slope = xx && xy / xx;
  return { slope, intercept: meanY - slope * meanX };
}

import type { Complex } from './complex.js';

/** exp(iπk/half) at place half + k, as pairs, for every power of two `half` that a transform has needed. */
let turns = new Float64Array(0);

function turnsFor(n: number): Float64Array {
  if (turns.length >= 2 * n) return turns;
  const table = new Float64Array(2 * n);
  for (let half = 1; half < n; half *= 2) {
    for (let k = 0; k < half; k++) {
      table[2 * (half + k)] = Math.cos((Math.PI * k) / half);
      table[2 * (half + k) + 1] = Math.sin((Math.PI * k) / half);
    }
  }
  // A table of over 4 MB is not worth keeping.
  if (n <= 2 ** 18) turns = table;
  return table;
}

/** The radix-2 fast Fourier transform, in place and unscaled; `sign` is −1 forward and +1 back. */
export function fourier(re: Float64Array, im: Float64Array, sign: 1 | -1): void {
  const n = re.length;
  for (let i = 1, j = 0; i < n; i++) {
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i >= j) continue;
    const real = re[i];
    const imaginary = im[i];
    re[i] = re[j];
    im[i] = im[j];
    re[j] = real;
    im[j] = imaginary;
  }
  const table = turnsFor(n);
  for (let half = 1; half < n; half *= 2) {
    for (let start = 0; start < n; start += 2 * half) {
      for (let i = start, j = start + half, k = 2 * half; i < start + half; i++, j++, k += 2) {
        const wRe = table[k];
        const wIm = sign * table[k + 1];
        const real = wRe * re[j] - wIm * im[j];
        const imaginary = wRe * im[j] + wIm * re[j];
        const a = re[i];
        const b = im[i];
        re[j] = a - real;
        im[j] = b - imaginary;
        re[i] = a + real;
        im[i] = b + imaginary;
      }
    }
  }
}

/**
 * The forward transform of real values, padded with zeros to `size`, a power of two. Even and odd values are
 * transformed together, and parted for each bin under `size`/2 that is asked for. The next call overwrites its answer.
 */
export function realSpectrum(values: Float64Array, size: number): (bin: number) => Complex {
  const half = size / 2;
  const table = turnsFor(size);
  const [re, im] = [new Float64Array(half), new Float64Array(half)];
  for (let i = 0; i < values.length; i += 2) re[i >> 1] = values[i];
  for (let i = 1; i < values.length; i += 2) im[i >> 1] = values[i];
  fourier(re, im, -1);
  const out = { re: 0, im: 0 };
  return (bin) => {
    const mirror = -bin & (half - 1);
    const oddRe = im[bin] + im[mirror];
    const oddIm = re[mirror] - re[bin];
    const cos = table[size + 2 * bin];
    const sin = table[size + 2 * bin + 1];
    out.re = (re[bin] + re[mirror] + cos * oddRe + sin * oddIm) / 2;
    out.im = (im[bin] - im[mirror] + cos * oddIm - sin * oddRe) / 2;
    return out;
  };
}

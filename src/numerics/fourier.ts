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
  for (let half = 1; half < n; half *= 2) {
    const turnRe = Math.cos(Math.PI / half);
    const turnIm = sign * Math.sin(Math.PI / half);
    for (let start = 0; start < n; start += 2 * half) {
      let wRe = 1;
      let wIm = 0;
      for (let i = start, j = start + half; i < start + half; i++, j++) {
        const real = wRe * re[j] - wIm * im[j];
        const imaginary = wRe * im[j] + wIm * re[j];
        re[j] = re[i] - real;
        im[j] = im[i] - imaginary;
        re[i] += real;
        im[i] += imaginary;
        const next = wRe * turnRe - wIm * turnIm;
        wIm = wRe * turnIm + wIm * turnRe;
        wRe = next;
      }
    }
  }
}

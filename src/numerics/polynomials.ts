/** Weights that give the first and second derivative at `at` of the polynomial through values at `nodes`. */
export function derivativeWeights(nodes: ArrayLike<number>, at: number): { first: number[]; second: number[] } {
  const [first, second]: number[][] = [[], []];
  for (let j = 0; j < nodes.length; j++) {
    // The Lagrange polynomial's Taylor series about `at`, one factor at a time.
    let [value, slope, curve] = [1, 0, 0];
    for (let m = 0; m < nodes.length; m++) {
      if (m === j) continue;
      const [offset, scale] = [at - nodes[m], nodes[j] - nodes[m]];
      [value, slope, curve] = [
        (value * offset) / scale,
        (slope * offset + value) / scale,
        (curve * offset + slope) / scale,
      ];
    }
    first.push(slope);
    second.push(2 * curve);
  }
  return { first, second };
}

/** The roots of the Legendre polynomial of degree `count`, moved to the unit interval, in rising order. */
export function legendreRoots(count: number): number[] {
  return Array.from({ length: count }, (_, k) => {
    let x = -Math.cos((Math.PI * (k + 0.75)) / (count + 0.5));
    for (let round = 0; round < 8; round++) {
      let [below, value] = [1, x];
      for (let n = 2; n <= count; n++) [below, value] = [value, ((2 * n - 1) * x * value - (n - 1) * below) / n];
      x -= (value * (x * x - 1)) / (count * (x * value - below));
    }
    return (x + 1) / 2;
  });
}

/** Jacobi's elliptic functions of one modulus. */
export interface EllipticFunctions {
  /** The complete integral K. */
  quarterPeriod: number;
  at(x: number): [sn: number, cn: number, dn: number];
}

/**
 * By the arithmetic–geometric mean.
 *
 * @param complement √(1 − modulus²), given apart so that a small one keeps its digits
 */
export function ellipticFunctions(modulus: number, complement: number): EllipticFunctions {
  const ratios: number[] = [];
  let mean = 1;
  for (let geometric = complement, gap = modulus; gap > 1e-15 * mean; ) {
    [mean, geometric, gap] = [(mean + geometric) / 2, Math.sqrt(mean * geometric), (mean - geometric) / 2];
    ratios.unshift(gap / mean);
  }
  return {
    quarterPeriod: Math.PI / (2 * mean),
    at(x) {
      let angle = 2 ** ratios.length * mean * x;
      for (const ratio of ratios) angle = (angle + Math.asin(ratio * Math.sin(angle))) / 2;
      const cn = Math.cos(angle);
      return [Math.sin(angle), cn, Math.hypot(complement, modulus * cn)];
    },
  };
}

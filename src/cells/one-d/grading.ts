/** How distance from the electrode is stretched. */
export interface Grading {
  /** Spacing is even within this distance of the electrode, and grows in proportion to the distance beyond. */
  finest: number;
  /** Spacing stops growing at about this distance; Infinity if it never does. */
  coarsest: number;
  length: number;
}

/** The stretched coordinate ξ = asinh(x/finest) + x/coarsest of the far end. */
export function stretchedLength({ finest, coarsest, length }: Grading): number {
  return Math.asinh(length / finest) + length / coarsest;
}

/** The ends of `intervals` equal steps in the stretched coordinate, from the electrode outwards. */
export function gradedPoints(grading: Grading, intervals: number): Float64Array {
  const { finest, coarsest, length } = grading;
  const step = stretchedLength(grading) / intervals;
  const ratio = finest / coarsest;
  const points = new Float64Array(intervals + 1);
  // Solves u + ratio·sinh u = ξ, which is convex, so Newton's method converges from the tangent at the last root.
  for (let i = 1, u = 0; i < intervals; i++) {
    if (ratio === 0) u = i * step;
    for (let change = 1; ratio > 0 && Math.abs(change) > 1e-11; u -= change) {
      change = (u + ratio * Math.sinh(u) - i * step) / (1 + ratio * Math.cosh(u));
    }
    points[i] = finest * Math.sinh(u);
  }
  points[intervals] = length;
  return points;
}

// The package's own entry point exports nothing under Node, so its source is bundled instead.
declare module 'fmin/src/nelderMead.js' {
  export function nelderMead(
    cost: (x: number[]) => number,
    start: number[],
    options: { maxIterations: number; zeroDelta: number; minErrorDelta: number; sigma: number },
  ): { fx: number; x: number[] };
}

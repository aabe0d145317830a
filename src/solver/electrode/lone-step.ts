import type { HeterogeneousReaction } from '../chemistry/heterogeneous.js';
import type { Scheme } from '../chemistry/scheme.js';

/** The surface solve of one linear step among dissolved species at a known potential, which is one division. */
export class LoneStep {
  readonly reaction: HeterogeneousReaction;
  private readonly counts: Float64Array;
  private readonly effect: Float64Array;
  private readonly slopes: Float64Array;

  constructor({ wall, dissolved }: Scheme) {
    this.reaction = wall[0];
    this.counts = new Float64Array(wall[0].stoichiometry);
    this.effect = new Float64Array(dissolved);
    this.slopes = new Float64Array(dissolved + 1);
  }

  /** Returns the rate, and fills `flux` and the concentrations from `y[at]` on. */
  solve(
    potential: number,
    free: Float64Array,
    response: Float64Array,
    flux: Float64Array,
    y: Float64Array,
    at: number,
  ): number {
    const { reaction, counts, effect, slopes } = this;
    const n = effect.length;
    reaction.setPotential(potential);
    const unhindered = reaction.rate(free, slopes, 0);
    let slope = reaction.instant ? 0 : 1;
    for (let s = 0, k = 0; s < n; s++) {
      let sum = 0;
      for (let t = 0; t < n; t++) sum += response[k++] * counts[t];
      effect[s] = sum;
      slope -= slopes[s] * sum;
      slopes[s] = 0;
    }
    const rate = unhindered / (slope || Number.EPSILON);
    for (let s = 0; s < n; s++) {
      y[at + s] = free[s] + effect[s] * rate;
      flux[s] = counts[s] * rate;
    }
    return rate;
  }
}

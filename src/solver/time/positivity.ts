import { type Finding, finding } from '../../model/findings.js';
import { show } from '../../model/units.js';
import type { Problem } from '../problem.js';
import { AMOUNTS, type AmountBlock, type System } from '../system.js';

/**
 * As shares of a species' ordinary amount, what may be below zero as rounding. An autocatalytic reaction ignites from
 * a trace, whose sign must be right. Elsewhere a trace has no effect, and following it would only cost steps.
 */
const ROUNDING = { trace: 1e-12, ordinary: 1e-7 };
/** The same, as a share of the most that there is of the species anywhere: what Newton's method leaves unresolved. */
const UNRESOLVED = 1e-6;
/** No undershoot may grow beyond this share of the most that there has been. Further on lies a runaway. */
const DEEPEST = 0.5;
/** An amount this far below zero, as a share of the most that there is of it, is reported. */
const REPORTED = 2e-3;

/** The amounts at the electrode, which every state begins with. */
function headOf({ scheme }: Problem): AmountBlock {
  return { first: AMOUNTS, nodes: 1, stride: 0, species: [...scheme.species.keys()], undershoot: 1e-3 };
}

/**
 * Tells physical states from the other roots of an implicit step. Where a reaction feeds itself at a rate λ, a step
 * longer than 1/λ turns its growth into a change of sign, and Newton's method converges on negative amounts. Shorter
 * steps avoid that. The free sites count as one more species.
 */
export class Positivity {
  /** The species that the last refused state had too little of. */
  culprit = '';
  private readonly blocks: readonly AmountBlock[];
  private readonly names: string[];
  /** By species: its ordinary amount, and the share of its most that the discretisation may undershoot by. */
  private readonly ordinary: Float64Array;
  private readonly undershoot: Float64Array;
  /** By species: the extremes of the state last measured, of the one last kept, and of all that were kept. */
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly keptLow: Float64Array;
  private readonly keptHigh: Float64Array;
  private readonly lowest: Float64Array;
  private readonly highest: Float64Array;
  /** Whether each block holds the coverages of one surface with a limited number of sites. */
  private readonly crowded: boolean[];
  /** Whether the rate laws themselves keep every amount positive. */
  private readonly enforced: boolean;
  private readonly rounding: number;

  constructor(
    system: System,
    private readonly problem: Problem,
  ) {
    const { scheme, model } = problem;
    const { sites } = model.mechanism;
    const count = scheme.species.length;
    this.enforced = scheme.overdrawn.length === 0;
    // Where two species use each other up, a front can leave the electrode, and a step overshoot there unseen.
    const fronts = scheme.bulk.some(({ forward, backward }) =>
      [forward, backward].some((law) => law?.species.some((s) => s !== law.species[0])),
    );
    const everywhere = scheme.autocatalytic || fronts || !this.enforced || problem.duration === Infinity;
    this.blocks = (everywhere && system.amounts) || [headOf(problem)];
    this.rounding = scheme.autocatalytic ? ROUNDING.trace : ROUNDING.ordinary;
    this.names = [...scheme.species.map(({ name }) => name), 'free sites'];
    this.ordinary = Float64Array.of(...scheme.referenceAmounts, sites < Infinity ? sites : 1);
    const blank = (): Float64Array => new Float64Array(count + 1);
    [this.low, this.high, this.keptLow, this.keptHigh] = [blank(), blank(), blank(), blank()];
    [this.lowest, this.highest] = [blank(), blank()];
    this.undershoot = blank().fill(UNRESOLVED);
    for (const { species, undershoot = 0 } of this.blocks)
      for (const s of species)
        if (s >= 0 && s < scheme.dissolved) this.undershoot[s] = Math.max(this.undershoot[s], undershoot);
    // With a spread of E0 or k0 the adsorbed species are listed once for each kind of site.
    const oneSurface = sites < Infinity && new Set(this.names).size === this.names.length;
    this.crowded = this.blocks.map(({ species }) => oneSurface && species.some((s) => s >= scheme.dissolved));
    this.startFrom(system.initial);
  }

  /** Makes `state` the one that the next step is judged against. */
  startFrom(state: Float64Array): void {
    this.measure(state);
    this.keptLow.set(this.low);
    this.keptHigh.set(this.high);
  }

  private measure(state: Float64Array): void {
    const { blocks, low, high } = this;
    const { dissolved } = this.problem.scheme;
    const vacant = low.length - 1;
    for (let s = 0; s <= vacant; s++) low[s] = high[s] = 0;
    for (let b = 0; b < blocks.length; b++) {
      const { first, nodes, stride, species, step = 1 } = blocks[b];
      for (let k = 0; k < species.length; k++) {
        const s = species[k];
        if (s < 0) continue;
        let least = low[s];
        let most = high[s];
        for (let i = 0, at = first + k * step; i < nodes; i++, at += stride) {
          const amount = state[at];
          if (amount < least) least = amount;
          if (amount > most) most = amount;
        }
        low[s] = least;
        high[s] = most;
      }
      for (let i = 0; this.crowded[b] && i < nodes; i++) {
        let free = this.ordinary[vacant];
        for (let k = 0; k < species.length; k++)
          if (species[k] >= dissolved) free -= state[first + i * stride + k * step];
        low[vacant] = Math.min(low[vacant], free);
        high[vacant] = Math.max(high[vacant], free);
      }
    }
  }

  /**
   * Whether a step may end at `state`. What the last state already lacked is let pass, so a short enough step always may.
   *
   * @param rounding a share of each ordinary amount to let pass as well
   */
  admits(state: Float64Array, rounding = 0): boolean {
    const { low, high, keptLow, keptHigh, undershoot, ordinary, highest } = this;
    const { autocatalytic } = this.problem.scheme;
    this.measure(state);
    for (let s = 0; this.enforced && s < low.length; s++) {
      const most = Math.max(high[s], keptHigh[s]);
      // An autocatalyst that has changed its sign is no undershoot, however much there was of it before the step.
      const ripple = Math.max(undershoot[s] * (autocatalytic ? high[s] : most), UNRESOLVED * most);
      const allowed = ripple + (this.rounding + rounding) * ordinary[s];
      const deepest = Math.min(-DEEPEST * Math.max(highest[s], most, ordinary[s]), keptLow[s]);
      if (low[s] >= Math.max(1.5 * keptLow[s] - allowed, deepest)) continue;
      this.culprit = this.names[s];
      return false;
    }
    return true;
  }

  /**
   * Takes the state last given to {@link admits} as the start of the next step.
   *
   * @param clipping whether what rounding left below zero is set to zero, lest it grow
   */
  keep(state: Float64Array, clipping = true): void {
    const { low, high, lowest, highest } = this;
    for (let s = 0; s < low.length; s++) {
      lowest[s] = Math.min(lowest[s], low[s]);
      highest[s] = Math.max(highest[s], high[s]);
      this.keptLow[s] = low[s];
      this.keptHigh[s] = high[s];
      if (clipping && this.enforced && low[s] < 0 && this.undershoot[s] === UNRESOLVED && s < low.length - 1)
        this.clip(state, s);
    }
  }

  private clip(state: Float64Array, s: number): void {
    for (const { first, nodes, stride, species, step = 1 } of this.blocks) {
      const k = species.indexOf(s);
      for (let i = 0, at = first + k * step; k >= 0 && i < nodes; i++, at += stride) if (state[at] < 0) state[at] = 0;
    }
    this.keptLow[s] = 0;
  }

  /** One for each species that a kept state had plainly too little of. */
  findings(): Finding[] {
    const { lowest, highest, ordinary, undershoot, names } = this;
    const { scheme } = this.problem;
    const findings: Finding[] = [];
    for (let s = 0; s < lowest.length; s++) {
      const size = -lowest[s] / Math.max(highest[s], ordinary[s]);
      const equation = scheme.overdrawn.find(({ species }) => species === s)?.equation;
      if (!(size > Math.max(REPORTED, undershoot[s])) || !(equation || this.enforced)) continue;
      const fall = `${names[s]} falls to ${show(Number(lowest[s].toPrecision(3)), s < scheme.dissolved ? 'mol/m3' : 'mol/m2')}`;
      const cause = equation
        ? `the rate of "${equation}" does not depend on it, so the step goes on when there is none left. Give ${names[s]} an order in \`orders\`, or a concentration that lasts.`
        : 'the solver could not keep it positive, so the curve may be far out.';
      findings.push(finding.stop('negative-amount', `${fall}: ${cause}`, { about: names[s], size }));
    }
    return findings;
  }
}

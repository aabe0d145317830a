import type { Site } from '../../../cells/two-d/field.js';
import type { FieldCell } from '../../../cells/two-d/layout.js';
import { FARADAY } from '../../../model/constants.js';
import type { HeterogeneousReaction } from '../../chemistry/heterogeneous.js';
import { Interface } from '../../electrode/interface.js';
import type { Problem } from '../../problem.js';
import { AMOUNTS, type AmountBlock } from '../../system.js';

/** How far elements of high degree may undershoot at a layer or an edge that they barely resolve. */
export const UNDERSHOOT = 0.25;

/** A wall step that all sites share, with the potential that it was last set to and room for one site's numbers. */
interface Shared {
  step: HeterogeneousReaction;
  potential: number;
  amounts: Float64Array;
  jacobian: Float64Array;
}

/** A wall step as it runs at one of `count` sites. Species s at site i is number s·count + i. */
class NodeReaction implements HeterogeneousReaction {
  readonly equation: string;
  readonly reads: number[];
  readonly stoichiometry: number[];
  readonly electrons: number;
  readonly instant: boolean;
  readonly linear: boolean;
  private potential = Number.NaN;

  /**
   * @param share of the working electrode's area
   * @param held the potential of a further electrode, whose current does not count towards the working one's
   */
  constructor(
    private readonly shared: Shared,
    private readonly site: number,
    private readonly count: number,
    share: number,
    private readonly held: number | undefined,
  ) {
    const { step } = shared;
    this.equation = step.equation;
    this.reads = step.reads.map((s) => s * count + site);
    this.stoichiometry = new Array(step.stoichiometry.length * count).fill(0);
    for (const [s, stoichiometry] of step.stoichiometry.entries()) this.stoichiometry[s * count + site] = stoichiometry;
    this.electrons = held === undefined ? share * step.electrons : 0;
    this.instant = step.instant;
    this.linear = step.linear;
  }

  setPotential(potential: number): void {
    this.potential = this.held ?? potential;
  }

  rate(c: Float64Array, jacobian: Float64Array, at: number): number {
    const { shared, site, count, potential } = this;
    const { step, amounts, jacobian: local } = shared;
    if (shared.potential !== potential) step.setPotential(potential);
    shared.potential = potential;
    const n = amounts.length;
    for (let s = 0; s < n; s++) amounts[s] = c[s * count + site];
    for (let s = 0; s <= n; s++) local[s] = 0;
    const rate = step.rate(amounts, local, 0);
    for (let s = 0; s < n; s++) jacobian[at + s * count + site] += local[s];
    if (this.held === undefined) jacobian[at + n * count] += local[n];
    return rate;
  }
}

/**
 * Electrodes whose flux varies from site to site. To the core's interface they are one electrode with a copy of every
 * species and step for each site, so rate laws, adsorption and the circuit need nothing new. The state is the common
 * head, the mean amounts on the working electrode, the current of each further one, and then the interface's own.
 */
export class Electrodes {
  readonly size: number;
  readonly watched: readonly number[];
  readonly amounts: readonly AmountBlock[];
  readonly iterates: boolean;
  /** As the interface's, with dissolved species s at site i as number s·sites + i. */
  readonly free: Float64Array;
  readonly response: Float64Array;
  readonly flux: Float64Array;
  private readonly inner: Interface;
  private readonly start: number;
  private readonly species: number;
  private readonly steps: readonly HeterogeneousReaction[];
  private readonly charge: number;
  private readonly shares: Float64Array;
  private readonly base: Float64Array;
  private readonly state: Float64Array;

  constructor(
    problem: Problem<FieldCell>,
    private readonly sites: readonly Site[],
  ) {
    const { scheme, model, typicalTime } = problem;
    const { further = [], area } = model.cell;
    const count = sites.length;
    const n = scheme.species.length;
    const whole = sites.reduce((sum, site) => sum + (site.electrode === 0 ? site.area : 0), 0);
    this.shares = Float64Array.from(sites, (site) => site.area / whole);
    const copies = <T>(values: readonly T[]): T[] => values.flatMap((value) => sites.map(() => value));
    const wall = scheme.wall.flatMap((step) => {
      const shared = { step, potential: Number.NaN, amounts: new Float64Array(n), jacobian: new Float64Array(n + 1) };
      return sites.map(
        ({ electrode }, i) => new NodeReaction(shared, i, count, this.shares[i], further[electrode - 1]),
      );
    });
    const [species, initial, referenceAmounts] = [
      copies(scheme.species),
      copies(scheme.initial),
      copies(scheme.referenceAmounts),
    ];
    this.inner = new Interface({
      ...problem,
      scheme: { ...scheme, species, initial, referenceAmounts, dissolved: scheme.dissolved * count, wall },
    });
    this.species = n;
    this.steps = scheme.wall;
    this.charge = FARADAY * area;
    const current = this.charge * scheme.referenceAmounts[0] * Math.sqrt(scheme.species[0].D / typicalTime);
    this.watched = [...scheme.referenceAmounts, ...further.map(() => current)];
    this.start = AMOUNTS + this.watched.length;
    this.size = this.start + this.inner.size;
    const all = [...scheme.species.keys()];
    this.amounts = [
      { first: this.start + AMOUNTS, nodes: count, stride: 1, step: count, species: all, undershoot: UNDERSHOOT },
    ];
    this.iterates = this.inner.iterates;
    this.free = this.inner.free;
    this.response = this.inner.response;
    this.flux = this.inner.flux;
    this.base = new Float64Array(this.inner.size);
    this.state = this.inner.initialState(0);
  }

  /** A state vector with room for `extra` entries after the electrodes', which are filled in. */
  initialState(extra: number): Float64Array {
    const y = new Float64Array(this.size + extra);
    this.report(y);
    return y;
  }

  /** @param unchanged whether `tau` and `response` are as in the last call */
  solve(tau: number, drive: number, base: Float64Array, y: Float64Array, unchanged = false): boolean {
    const { start, state } = this;
    for (let k = 0; k < state.length; k++) {
      this.base[k] = base[start + k];
      state[k] = y[start + k];
    }
    if (!this.inner.solve(tau, drive, this.base, state, unchanged)) return false;
    this.report(y);
    return true;
  }

  private report(y: Float64Array): void {
    const { start, state, species, sites, shares, steps } = this;
    const count = sites.length;
    for (let k = 0; k < start; k++) y[k] = k < AMOUNTS ? state[k] : 0;
    y.set(state, start);
    for (let i = 0; i < count; i++) {
      const { electrode } = sites[i];
      if (electrode === 0)
        for (let s = 0; s < species; s++) y[AMOUNTS + s] += shares[i] * state[AMOUNTS + s * count + i];
      else {
        for (let j = 0; j < steps.length; j++) {
          const rate = state[AMOUNTS + (species + j) * count + i];
          y[AMOUNTS + species + electrode - 1] += this.charge * shares[i] * steps[j].electrons * rate;
        }
      }
    }
  }
}

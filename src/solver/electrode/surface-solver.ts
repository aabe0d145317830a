import { arrayFrom } from '../../numerics/vectors.js';
import { connectedLabels } from '../chemistry/groups.js';
import type { Scheme } from '../chemistry/scheme.js';
import { damping, LONGEST_SURFACE_STEP, RateEquations } from './rate-equations.js';

/** The wall steps in groups that feel each other only through the potential, and so are solved one by one. */
export function surfaceSolversOf(scheme: Scheme, c: Float64Array): SurfaceSolver[] {
  const { wall, dissolved } = scheme;
  const slopes = new Float64Array(c.length + 1);
  if (wall.length === 1) return [new SurfaceSolver(scheme, [0], c, slopes)];
  const read = new Set(wall.flatMap(({ reads }) => reads));
  const ties = wall.map(({ reads, stoichiometry }) => {
    const tied = [...reads];
    for (let s = 0; s < stoichiometry.length; s++)
      if (stoichiometry[s] !== 0 && (s < dissolved || read.has(s))) tied.push(s);
    return tied;
  });
  // Transport ties every dissolved species to the others.
  const labels = connectedLabels(c.length, [Array.from({ length: dissolved }, (_, s) => s), ...ties]);
  const names = ties.map((tied) => labels[tied[0]]);
  return [...new Set(names)].map(
    (name) =>
      new SurfaceSolver(
        scheme,
        [...wall.keys()].filter((j) => names[j] === name),
        c,
        slopes,
      ),
  );
}

/** Some wall steps over one implicit step, in which every amount is linear in their rates: c = c₀ + effect·r. */
export class SurfaceSolver {
  private readonly equations: RateEquations;
  /** Those that the steps read or change, in order; the first `dissolved` are the solution's. */
  private readonly species: readonly number[];
  private readonly dissolved: number;
  private readonly referenceAmounts: readonly number[];
  private readonly linear: boolean;
  /** The stoichiometry's entries that are not zero, step by step, with the places of their species and steps. */
  private readonly changes: { species: number; step: number; count: number }[] = [];
  private readonly electrons: Float64Array;
  /** By species and step. */
  private readonly effect: Float64Array;
  private readonly rates: Float64Array;
  private readonly update: Float64Array;
  /** Of linear steps: the potential for which the equations' factors hold, until `effect` changes. */
  private factorised = Number.NaN;

  /**
   * @param members the steps' places in the scheme
   * @param c the amounts of all species, which are changed in place
   * @param slopes room for one step's slopes
   */
  constructor(
    scheme: Scheme,
    private readonly members: readonly number[],
    private readonly c: Float64Array,
    slopes: Float64Array,
  ) {
    const steps = members.map((j) => scheme.wall[j]);
    const m = steps.length;
    const touched = scheme.species
      .map((_, s) => s)
      .filter((s) => steps.some(({ reads, stoichiometry }) => stoichiometry[s] !== 0 || reads.includes(s)));
    this.dissolved = touched[0] < scheme.dissolved ? scheme.dissolved : 0;
    const species = scheme.species
      .map((_, s) => s)
      .filter((s) => (s < scheme.dissolved ? s < this.dissolved : touched.includes(s)));
    this.species = species;
    this.referenceAmounts = species.map((s) => scheme.referenceAmounts[s]);
    this.linear = steps.every((step) => step.linear);
    for (let step = 0; step < m; step++) {
      for (let s = 0; s < species.length; s++) {
        const count = steps[step].stoichiometry[species[s]];
        if (count !== 0) this.changes.push({ species: s, step, count });
      }
    }
    this.electrons = arrayFrom(m, (j) => steps[j].electrons);
    this.equations = new RateEquations(steps, species, slopes);
    this.effect = this.equations.effect;
    this.rates = new Float64Array(m);
    this.update = new Float64Array(m);
  }

  /** Takes the length of the steps to come, and the solution's response to a flux over one. */
  feel(tau: number, response: Float64Array): void {
    const { changes, dissolved, effect } = this;
    const m = this.rates.length;
    const surfaceTau = Math.min(tau, LONGEST_SURFACE_STEP);
    for (let k = 0; k < dissolved * m; k++) effect[k] = 0;
    for (let k = 0; k < changes.length; k++) {
      const { species: t, step, count } = changes[k];
      if (t >= dissolved) effect[t * m + step] = surfaceTau * count;
      else for (let s = 0; s < dissolved; s++) effect[s * m + step] += response[s * dissolved + t] * count;
    }
    this.factorised = Number.NaN;
  }

  /** Starts a step from a guess of all rates at `y[at]`. */
  prepare(y: Float64Array, at: number): void {
    const { rates } = this;
    const m = rates.length;
    for (let j = 0; j < m; j++) rates[j] = 0;
    if (this.linear) return;
    // The guessed rates are a good start unless they would use up more than there is, as they do after a jump.
    for (let j = 0; j < m; j++) this.update[j] = y[at + this.members[j]];
    this.advance(this.feasibleShare());
  }

  /** The part of `update` that can be taken before an amount that is plainly positive runs out. */
  private feasibleShare(): number {
    const { species, effect, update, c } = this;
    const m = update.length;
    let share = 1;
    for (let s = 0; s < species.length; s++) {
      let change = 0;
      for (let j = 0; j < m; j++) change += effect[s * m + j] * update[j];
      const spare = Math.max(c[species[s]], 0) + 0.01 * this.referenceAmounts[s];
      if (share * change < -spare) share = -spare / change;
    }
    return share;
  }

  /** Adds a multiple of the last update to the rates, and returns the largest relative change that it makes to an amount. */
  advance(share: number): number {
    const { species, effect, update, rates, c, referenceAmounts } = this;
    const m = rates.length;
    let most = 0;
    for (let j = 0; j < m; j++) rates[j] += share * update[j];
    for (let s = 0; s < species.length; s++) {
      let change = 0;
      for (let j = 0; j < m; j++) change += effect[s * m + j] * update[j];
      const amount = c[species[s]] + share * change;
      c[species[s]] = amount;
      if (!this.linear) most = Math.max(most, Math.abs(change) / (Math.abs(amount) + 1e-7 * referenceAmounts[s]));
    }
    return most;
  }

  /** Newton's method on the rates at a fixed potential; one step is exact if they are linear. */
  solve(potential: number): boolean {
    const { equations, update, rates } = this;
    if (rates.length === 1 && this.linear) {
      const { species, effect, c } = this;
      const change = equations.solveAlone(c, potential, rates[0]);
      rates[0] += change;
      for (let s = 0; s < species.length; s++) c[species[s]] += effect[s] * change;
      return true;
    }
    const { reactions } = equations;
    equations.setPotential(potential, true);
    for (let iteration = 0; iteration < 100; iteration++) {
      equations.evaluate(this.c);
      if (potential !== this.factorised) equations.linearise();
      if (this.linear) this.factorised = potential;
      for (let j = 0; j < rates.length; j++) update[j] = equations.rates[j] - (reactions[j].instant ? 0 : rates[j]);
      equations.solve(update);
      const change = this.advance(damping(iteration));
      if (this.linear || change < 1e-6) return true;
      if (!Number.isFinite(change)) return false;
    }
    return false;
  }

  /** After {@link solve}: makes ∂r/∂φ the update, and returns the slope of {@link electronFlux}. */
  differentiate(): number {
    const { equations, update } = this;
    equations.evaluate(this.c);
    for (let j = 0; j < update.length; j++) update[j] = equations.perVolt[j];
    equations.solve(update);
    return this.electronFlux(update);
  }

  /** After {@link solve}: whether the amounts would run away from that root if the potential stayed as it is. */
  get unstable(): boolean {
    return !this.linear && this.equations.unstable;
  }

  /** Into the electrode, in mol/(m2 s). */
  electronFlux(rates: Float64Array = this.rates): number {
    let sum = 0;
    for (let j = 0; j < rates.length; j++) sum += this.electrons[j] * rates[j];
    return sum;
  }

  /** Writes the rates among all at `y[at]`, and adds what they send into the solution to `flux`. */
  report(y: Float64Array, at: number, flux: Float64Array): void {
    const { rates, members, changes, dissolved } = this;
    for (let j = 0; j < rates.length; j++) y[at + members[j]] = rates[j];
    for (let k = 0; k < changes.length; k++) {
      const { species, step, count } = changes[k];
      if (species < dissolved) flux[species] += count * rates[step];
    }
  }
}

import { factorise, substitute } from '../numerics/dense.js';
import { tabulated } from '../numerics/vectors.js';
import type { Scheme } from './scheme.js';
import type { WallStep } from './wall-steps.js';

/** Longer steps are taken only towards a steady state, where they would drown coverages in rounding error. */
export const LONGEST_SURFACE_STEP = 1e4;

/** The share of a Newton step to take. Full steps can cycle across the kinks of an isotherm; halved ones do not. */
export function damping(iteration: number): number {
  return iteration < 15 || iteration % 4 === 0 ? 1 : 0.5;
}

/** The wall steps in groups that feel each other only through the potential, and so are solved one by one. */
export function wallsOf(scheme: Scheme, c: Float64Array): Wall[] {
  const { wall, dissolved } = scheme;
  const slopes = new Float64Array(c.length + 1);
  if (wall.length === 1) return [new Wall(scheme, [0], c, slopes)];
  const read = new Set(wall.flatMap(({ reads }) => reads));
  // The solution ties all its species together, so they go by the name of the first.
  const group = c.map((_, s) => (s < dissolved ? 0 : s));
  const ties = wall.map(({ reads, change }) => {
    const tied = [...reads];
    for (let s = 0; s < change.length; s++) if (change[s] !== 0 && (s < dissolved || read.has(s))) tied.push(s);
    return tied;
  });
  for (const tied of ties) {
    const names = tied.map((s) => group[s]);
    for (let s = 0; s < group.length; s++) if (names.includes(group[s])) group[s] = names[0];
  }
  const names = ties.map((tied) => group[tied[0]]);
  return [...new Set(names)].map(
    (name) =>
      new Wall(
        scheme,
        [...wall.keys()].filter((j) => names[j] === name),
        c,
        slopes,
      ),
  );
}

/** Some wall steps over one implicit step, in which every amount is linear in their rates: c = c₀ + effect·r. */
export class Wall {
  private readonly steps: readonly WallStep[];
  /** Those that the steps read or change, in order; the first `dissolved` are the solution's. */
  private readonly species: readonly number[];
  private readonly dissolved: number;
  private readonly ordinary: readonly number[];
  private readonly linear: boolean;
  /** Species by step, as is `effect`. */
  private readonly change: Float64Array;
  private readonly electrons: Float64Array;
  private readonly effect: Float64Array;
  private readonly rates: Float64Array;
  private readonly matrix: Float64Array;
  private readonly rowScales: Float64Array;
  private readonly update: Float64Array;
  private readonly pivots: Int32Array;

  /**
   * @param members the steps' places in the scheme
   * @param c the amounts of all species, which are changed in place
   * @param slopes room for one step's slopes
   */
  constructor(
    scheme: Scheme,
    private readonly members: readonly number[],
    private readonly c: Float64Array,
    private readonly slopes: Float64Array,
  ) {
    const steps = members.map((j) => scheme.wall[j]);
    const m = steps.length;
    const touched = scheme.species
      .map((_, s) => s)
      .filter((s) => steps.some(({ reads, change }) => change[s] !== 0 || reads.includes(s)));
    this.steps = steps;
    this.dissolved = touched[0] < scheme.dissolved ? scheme.dissolved : 0;
    const species = scheme.species
      .map((_, s) => s)
      .filter((s) => (s < scheme.dissolved ? s < this.dissolved : touched.includes(s)));
    this.species = species;
    this.ordinary = species.map((s) => scheme.ordinary[s]);
    this.linear = steps.every((step) => step.linear);
    this.change = tabulated(species.length * m, (at) => steps[at % m].change[species[Math.floor(at / m)]]);
    this.electrons = tabulated(m, (j) => steps[j].electrons);
    this.effect = new Float64Array(species.length * m);
    this.rates = new Float64Array(m);
    this.matrix = new Float64Array(m * m);
    this.rowScales = new Float64Array(m);
    this.update = new Float64Array(m);
    this.pivots = new Int32Array(m);
  }

  /** Starts a step from the solution's response to a flux, and from a guess of all rates at `y[at]`. */
  prepare(tau: number, response: Float64Array, y: Float64Array, at: number): void {
    const { species, dissolved, change, effect, rates } = this;
    const m = rates.length;
    const surfaceTau = Math.min(tau, LONGEST_SURFACE_STEP);
    for (let j = 0; j < m; j++) {
      for (let s = 0; s < dissolved; s++) effect[s * m + j] = 0;
      for (let t = 0; t < dissolved; t++) {
        const count = change[t * m + j];
        if (count !== 0) for (let s = 0; s < dissolved; s++) effect[s * m + j] += response[s * dissolved + t] * count;
      }
      for (let s = dissolved; s < species.length; s++) effect[s * m + j] = surfaceTau * change[s * m + j];
      rates[j] = 0;
    }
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
      const spare = Math.max(c[species[s]], 0) + 0.01 * this.ordinary[s];
      if (share * change < -spare) share = -spare / change;
    }
    return share;
  }

  /** Adds a multiple of the last update to the rates, and returns the largest relative change that it makes to an amount. */
  advance(share: number): number {
    const { species, effect, update, rates, c, ordinary } = this;
    const m = rates.length;
    let most = 0;
    for (let j = 0; j < m; j++) rates[j] += share * update[j];
    for (let s = 0; s < species.length; s++) {
      let change = 0;
      for (let j = 0; j < m; j++) change += effect[s * m + j] * update[j];
      const amount = c[species[s]] + share * change;
      c[species[s]] = amount;
      if (!this.linear) most = Math.max(most, Math.abs(change) / (Math.abs(amount) + 1e-7 * ordinary[s]));
    }
    return most;
  }

  private evaluate(j: number): number {
    const { slopes, species } = this;
    for (let s = 0; s < species.length; s++) slopes[species[s]] = 0;
    slopes[slopes.length - 1] = 0;
    return this.steps[j].rate(this.c, slopes, 0);
  }

  /** Newton's method on the rates at a fixed potential; one step is exact if they are linear. */
  solve(potential: number): boolean {
    const { steps, species, effect, slopes, matrix, rowScales, update, rates } = this;
    const m = steps.length;
    for (let j = 0; j < m; j++) steps[j].setPotential(potential);
    if (m === 1 && this.linear) return this.solveAlone();
    for (let iteration = 0; iteration < 100; iteration++) {
      for (let j = 0; j < m; j++) {
        const finite = steps[j].instant ? 0 : 1;
        const excess = this.evaluate(j) - finite * rates[j];
        let size = 1e-300;
        for (let k = 0; k < m; k++) matrix[j * m + k] = j === k ? finite : 0;
        for (let s = 0; s < species.length; s++) {
          const slope = slopes[species[s]];
          if (slope !== 0) for (let k = 0; k < m; k++) matrix[j * m + k] -= slope * effect[s * m + k];
        }
        for (let k = 0; k < m; k++) size += Math.abs(matrix[j * m + k]);
        const scale = 1 / size;
        rowScales[j] = scale;
        update[j] = excess * scale;
        for (let k = 0; k < m; k++) matrix[j * m + k] *= scale;
      }
      this.divide(true);
      const change = this.advance(damping(iteration));
      if (this.linear || change < 1e-6) return true;
      if (!Number.isFinite(change)) return false;
    }
    return false;
  }

  /** One linear step, as a simple couple is, in closed form. */
  private solveAlone(): true {
    const { species, effect, slopes, rates, c } = this;
    const finite = this.steps[0].instant ? 0 : 1;
    const excess = this.evaluate(0) - finite * rates[0];
    let slope = finite;
    for (let s = 0; s < species.length; s++) slope -= slopes[species[s]] * effect[s];
    const change = excess / (slope || Number.EPSILON);
    this.matrix[0] = slope;
    this.rowScales[0] = 1;
    rates[0] += change;
    for (let s = 0; s < species.length; s++) c[species[s]] += effect[s] * change;
    return true;
  }

  /** Solves matrix·x = update in place. */
  private divide(fresh: boolean): void {
    const { matrix, update, pivots } = this;
    const m = update.length;
    if (m === 1) update[0] /= matrix[0] || Number.EPSILON;
    else {
      if (fresh) factorise(matrix, m, pivots);
      substitute(matrix, m, pivots, update);
    }
  }

  /** After {@link solve}: makes ∂r/∂φ the update, and returns the slope of {@link electronFlux}. */
  differentiate(): number {
    const { update, slopes } = this;
    for (let j = 0; j < update.length; j++) {
      this.evaluate(j);
      update[j] = slopes[slopes.length - 1] * this.rowScales[j];
    }
    this.divide(false);
    return this.electronFlux(update);
  }

  /** Into the electrode, in mol/(m2 s). */
  electronFlux(rates: Float64Array = this.rates): number {
    let sum = 0;
    for (let j = 0; j < rates.length; j++) sum += this.electrons[j] * rates[j];
    return sum;
  }

  /** Writes the rates among all at `y[at]`, and adds what they send into the solution to `flux`. */
  report(y: Float64Array, at: number, flux: Float64Array): void {
    const { rates, members, change, dissolved } = this;
    const m = rates.length;
    for (let j = 0; j < m; j++) {
      y[at + members[j]] = rates[j];
      for (let s = 0; s < dissolved; s++) flux[s] += change[s * m + j] * rates[j];
    }
  }
}

import type { Model } from '../model/cell.js';
import { FARADAY, thermalVoltage } from '../model/constants.js';
import { factorise, substitute } from '../numerics/dense.js';
import type { Scheme } from './scheme.js';
import { AMOUNTS, CHARGE, CURRENT, POTENTIAL } from './system.js';
import type { WallStep } from './wall-steps.js';

/** Longer steps are taken only towards a steady state, where they would drown coverages in rounding error. */
const LONGEST_SURFACE_STEP = 1e4;
/** Volts from the nearest formal potential beyond which an imposed current has plainly run out of reactant. */
const RUNAWAY = 3;

/**
 * The electrode: its reactions, its double layer and the resistance in front of it. Over one implicit step the
 * solution is linear in the fluxes J from the electrode,
 *
 *     c = free + response·J,   J = Σ change·r,
 *
 * so the unknowns are just the rates r of the wall steps and the potential φ, with
 *
 *     I = F·A·Σ electrons·r + Cdl·dφ/dt,   E = φ + Ru·I.
 */
export class Interface {
  /** Entries of the state vector that belong here: the common head, the amounts, and the rate of each step. */
  readonly size: number;
  /** Set by the solution's side before each {@link solve}, for the dissolved species. */
  readonly free: Float64Array;
  readonly response: Float64Array;
  /** Of each dissolved species, into the solution, after {@link solve}. */
  readonly flux: Float64Array;
  /** Whether {@link solve} iterates, and so gains from a first guess. */
  readonly iterates: boolean;

  private readonly steps: readonly WallStep[];
  private readonly dissolved: number;
  private readonly count: number;
  private readonly linear: boolean;
  private readonly galvanostatic: boolean;
  private readonly Ru: number;
  private readonly Cdl: number;
  private readonly charge: number;
  private readonly thermal: number;
  private readonly window: [number, number];
  /** ∂c/∂r, species by step. */
  private readonly effect: Float64Array;
  private readonly c: Float64Array;
  private readonly rates: Float64Array;
  private readonly slopes: Float64Array;
  private readonly matrix: Float64Array;
  private readonly rowScales: Float64Array;
  private readonly update: Float64Array;
  private readonly pivots: Int32Array;

  constructor(
    private readonly scheme: Scheme,
    private readonly model: Model,
  ) {
    const n = scheme.species.length;
    const m = scheme.wall.length;
    const { programme } = model.protocol;
    const formal = model.mechanism.reactions.flatMap((step) => (step.kind === 'electron-transfer' ? [step.E0] : []));
    this.steps = scheme.wall;
    this.dissolved = scheme.dissolved;
    this.count = n;
    this.size = AMOUNTS + n + m;
    this.linear = scheme.wall.every((step) => step.linear);
    this.galvanostatic = programme.kind === 'transient' && programme.control === 'current';
    this.Ru = model.circuit.Ru;
    this.Cdl = model.circuit.Cdl;
    this.iterates = !this.linear || this.galvanostatic || this.Ru > 0;
    this.charge = FARADAY * model.cell.area;
    this.thermal = thermalVoltage(model.mechanism.temperature) / scheme.electrons;
    this.window = formal.length > 0 ? [Math.min(...formal) - RUNAWAY, Math.max(...formal) + RUNAWAY] : [-1e3, 1e3];
    this.free = new Float64Array(n);
    this.response = new Float64Array(this.dissolved ** 2);
    this.flux = new Float64Array(this.dissolved);
    this.effect = new Float64Array(n * m);
    this.c = new Float64Array(n);
    this.rates = new Float64Array(m);
    this.slopes = new Float64Array(n + 1);
    this.matrix = new Float64Array(m * m);
    this.rowScales = new Float64Array(m);
    this.update = new Float64Array(m);
    this.pivots = new Int32Array(m);
  }

  /** A state vector with room for `extra` entries after the interface's, which are filled in. */
  initialState(extra: number): Float64Array {
    const { programme } = this.model.protocol;
    const state = new Float64Array(this.size + extra);
    state[POTENTIAL] =
      programme.kind === 'steady' ? programme.potentials[0] : (programme.initialPotential ?? this.restPotential());
    state.set(this.scheme.initial, AMOUNTS);
    return state;
  }

  /** The Nernst potential of the first couple that is present, with a missing partner taken as 1e-5 of the other. */
  private restPotential(): number {
    const { species, reactions, temperature } = this.model.mechanism;
    const amount = (s: number): number => this.scheme.initial[this.scheme.species.indexOf(species[s])] ?? 0;
    for (const step of reactions) {
      if (step.kind !== 'electron-transfer') continue;
      const [oxidised, reduced] = [amount(step.left[0].species), amount(step.right[0].species)];
      const ratio = (oxidised || 1e-5 * reduced) / (reduced || 1e-5 * oxidised);
      if (ratio > 0) return step.E0 + (thermalVoltage(temperature) / step.electrons) * Math.log(ratio);
    }
    return 0;
  }

  /** Solves the interface's entries of `y`, which come in as a guess if {@link iterates}. */
  solve(tau: number, drive: number, base: Float64Array, y: Float64Array): boolean {
    const { steps, count, dissolved, rates, c, flux } = this;
    this.prepare(tau, base, y);
    let potential = drive;
    if (this.galvanostatic || this.Ru > 0) potential = this.solveCircuit(tau, drive, base[POTENTIAL], y[POTENTIAL]);
    else if (!this.solveRates(drive)) return false;
    const current = this.galvanostatic
      ? drive
      : this.sumCurrent(rates) + (this.Cdl * (potential - base[POTENTIAL])) / tau;
    y[CURRENT] = current;
    y[POTENTIAL] = potential;
    y[CHARGE] = base[CHARGE] + tau * current;
    for (let s = 0; s < count; s++) y[AMOUNTS + s] = c[s];
    for (let j = 0; j < steps.length; j++) y[AMOUNTS + count + j] = rates[j];
    for (let s = 0; s < dissolved; s++) {
      let sum = 0;
      for (let j = 0; j < steps.length; j++) sum += steps[j].change[s] * rates[j];
      flux[s] = sum;
    }
    return Number.isFinite(current + potential);
  }

  private prepare(tau: number, base: Float64Array, y: Float64Array): void {
    const { steps, count, dissolved, effect, response, free, rates, c } = this;
    const m = steps.length;
    const surfaceTau = Math.min(tau, LONGEST_SURFACE_STEP);
    for (let s = 0; s < count; s++) c[s] = s < dissolved ? free[s] : base[AMOUNTS + s];
    for (let j = 0; j < m; j++) {
      const { change } = steps[j];
      for (let s = 0; s < dissolved; s++) {
        let sum = 0;
        for (let t = 0; t < dissolved; t++) sum += response[s * dissolved + t] * change[t];
        effect[s * m + j] = sum;
      }
      for (let s = dissolved; s < count; s++) effect[s * m + j] = surfaceTau * change[s];
      rates[j] = 0;
    }
    if (this.linear) return;
    // The guessed rates are a good start unless they would use up more than there is, as they do after a jump.
    for (let j = 0; j < m; j++) this.update[j] = y[AMOUNTS + count + j];
    this.advance(this.feasibleShare());
  }

  /** The part of `update` that can be taken before an amount that is plainly positive runs out. */
  private feasibleShare(): number {
    const { count, effect, update, c } = this;
    const m = update.length;
    let share = 1;
    for (let s = 0; s < count; s++) {
      let change = 0;
      for (let j = 0; j < m; j++) change += effect[s * m + j] * update[j];
      const spare = Math.max(c[s], 0) + 0.01 * this.scheme.ordinary[s];
      if (share * change < -spare) share = -spare / change;
    }
    return share;
  }

  /** Adds a multiple of `update` to the rates, and returns the largest relative change that it makes to an amount. */
  private advance(share: number): number {
    const { count, effect, update, rates, c } = this;
    const { ordinary } = this.scheme;
    const m = rates.length;
    let most = 0;
    for (let j = 0; j < m; j++) rates[j] += share * update[j];
    for (let s = 0; s < count; s++) {
      let change = 0;
      for (let j = 0; j < m; j++) change += effect[s * m + j] * update[j];
      c[s] += share * change;
      if (!this.linear) most = Math.max(most, Math.abs(change) / (Math.abs(c[s]) + 1e-7 * ordinary[s]));
    }
    return most;
  }

  private evaluate(j: number): number {
    const { slopes } = this;
    for (let s = 0; s < slopes.length; s++) slopes[s] = 0;
    return this.steps[j].rate(this.c, slopes, 0);
  }

  /** Newton's method on the rates at a fixed potential; one step is exact if the wall is linear. */
  private solveRates(potential: number): boolean {
    const { steps, count, effect, slopes, matrix, rowScales, update, rates, pivots } = this;
    const m = steps.length;
    for (let j = 0; j < m; j++) steps[j].setPotential(potential);
    for (let iteration = 0; iteration < 100; iteration++) {
      for (let j = 0; j < m; j++) {
        const finite = steps[j].instant ? 0 : 1;
        const excess = this.evaluate(j) - finite * rates[j];
        let size = 1e-300;
        for (let k = 0; k < m; k++) {
          let sum = j === k ? finite : 0;
          for (let s = 0; s < count; s++) sum -= slopes[s] * effect[s * m + k];
          matrix[j * m + k] = sum;
          size += Math.abs(sum);
        }
        const scale = 1 / size;
        rowScales[j] = scale;
        update[j] = excess * scale;
        for (let k = 0; k < m; k++) matrix[j * m + k] *= scale;
      }
      factorise(matrix, m, pivots);
      substitute(matrix, m, pivots, update);
      // Full steps can cycle across the kinks of an isotherm; halved ones do not.
      const change = this.advance(iteration < 15 || iteration % 4 === 0 ? 1 : 0.5);
      if (this.linear || change < 1e-6) return true;
      if (!Number.isFinite(change)) return false;
    }
    return false;
  }

  private sumCurrent(rates: Float64Array): number {
    let sum = 0;
    for (let j = 0; j < rates.length; j++) sum += this.steps[j].electrons * rates[j];
    return this.charge * sum;
  }

  /** Newton's method on φ, kept within a bracket, as the current rises with φ. Returns NaN if there is no root. */
  private solveCircuit(tau: number, drive: number, basePotential: number, guess: number): number {
    const { steps, update, thermal, Ru, galvanostatic } = this;
    const admittance = this.Cdl / tau;
    let potential = guess;
    let low = -Infinity;
    let high = Infinity;
    let reach = 2 * thermal;
    let previous = Infinity;
    for (let iteration = 0; iteration < 200 && this.solveRates(potential); iteration++) {
      for (let j = 0; j < steps.length; j++) {
        this.evaluate(j);
        update[j] = this.slopes[this.count] * this.rowScales[j];
      }
      substitute(this.matrix, steps.length, this.pivots, update);
      const current = this.sumCurrent(this.rates) + admittance * (potential - basePotential);
      const conductance = this.sumCurrent(update) + admittance;
      const excess = galvanostatic ? current - drive : potential + Ru * current - drive;
      const slope = galvanostatic ? conductance : 1 + Ru * conductance;
      let step = excess && -excess / Math.max(slope, 1e-300);
      if (Math.abs(step) < 1e-4 * thermal) {
        this.advance(step);
        return potential + step;
      }
      if (excess > 0) high = potential;
      else low = potential;
      if (high - low < 1e-12) return potential;
      if (Math.abs(step) > reach) {
        step = Math.sign(step) * reach;
        reach *= 2;
      }
      const stalls = high - low < Infinity && Math.abs(step) > 0.7 * previous;
      if (stalls || !(potential + step > low && potential + step < high)) step = (low + high) / 2 - potential;
      previous = Math.abs(step);
      potential += step;
      if (galvanostatic && (high < this.window[0] || low > this.window[1])) break;
    }
    return Number.NaN;
  }
}

import { FARADAY, thermalVoltage } from '../../model/constants.js';
import { clamp } from '../../numerics/vectors.js';
import type { Problem } from '../problem.js';
import { AMOUNTS, type AmountBlock, CHARGE, CURRENT, POTENTIAL } from '../system.js';
import { CellCircuit } from './circuit.js';
import { LoneStep } from './lone-step.js';
import { startingPotential } from './rest-potential.js';
import { type SurfaceSolver, surfaceSolversOf } from './surface-solver.js';

/** What the solution sees of an electrode. Over one implicit step it is linear in the fluxes: c = free + response·flux. */
export interface Electrode {
  /** How many entries at the head of the state vector belong here. */
  readonly size: number;
  /** Ordinary sizes of the entries from `AMOUNTS` on whose errors the stepper should watch. */
  readonly watched: readonly number[];
  /** Where those entries hold amounts that the solution's do not repeat. */
  readonly amounts?: readonly AmountBlock[];
  /** Set by the solution's side before each {@link solve}, for the dissolved species. */
  readonly free: Float64Array;
  readonly response: Float64Array;
  /** Of each dissolved species, into the solution, after {@link solve}. */
  readonly flux: Float64Array;
  /** A state vector with room for `extra` entries after the electrode's, which are filled in. */
  initialState(extra: number): Float64Array;
  /** Solves the electrode's entries of `y`, which come in as a guess. Returns false if it does not converge. */
  solve(tau: number, drive: number, base: Float64Array, y: Float64Array): boolean;
}

/**
 * A smooth electrode: its reactions, its double layer and the resistance in front of it. The fluxes are
 * J = Σ change·r, so the unknowns are just the rates r of the wall steps and the potential φ, with
 *
 *     I = F·A·Σ electrons·r + dq(φ)/dt,   E = φ + Ru·I.
 *
 * Its state is the common head, the amounts, the rate of each step and the double layer's entries.
 */
export class Interface implements Electrode {
  readonly size: number;
  readonly watched: readonly number[];
  readonly amounts: readonly AmountBlock[];
  readonly free: Float64Array;
  readonly response: Float64Array;
  readonly flux: Float64Array;
  /** Whether {@link solve} iterates, and so gains from a first guess. */
  readonly iterates: boolean;

  private readonly walls: readonly SurfaceSolver[];
  /** In place of `walls`, where it can do their work. */
  private readonly lone: LoneStep | undefined;
  private readonly circuit: CellCircuit;
  /** Where the double layer's entries start. */
  private readonly layer: number;
  private readonly charge: number;
  private readonly thermal: number;
  private readonly c: Float64Array;
  /** In a steady state, the deposits: they may grow for ever, but whatever was there has had time to dissolve. */
  private readonly forgotten: readonly number[];

  constructor(private readonly problem: Problem) {
    const { scheme, model } = problem;
    const n = scheme.species.length;
    this.circuit = new CellCircuit(problem);
    this.layer = AMOUNTS + n + scheme.wall.length;
    this.size = this.layer + this.circuit.size;
    this.watched = scheme.referenceAmounts;
    const adsorbed = scheme.species.map((_, s) => (s < scheme.dissolved ? -1 : s));
    this.amounts = [{ first: AMOUNTS, nodes: 1, stride: 0, species: adsorbed }];
    this.iterates = scheme.wall.some((step) => !step.linear) || this.circuit.galvanostatic || this.circuit.Ru > 0;
    this.charge = FARADAY * model.cell.area;
    this.thermal = thermalVoltage(model.mechanism.temperature) / scheme.electrons;
    this.free = new Float64Array(n);
    this.response = new Float64Array(scheme.dissolved ** 2);
    this.flux = new Float64Array(scheme.dissolved);
    this.c = new Float64Array(n);
    this.forgotten =
      problem.duration < Infinity ? [] : [...scheme.species.keys()].filter((s) => scheme.species[s].deposit);
    this.lone = !this.iterates && scheme.wall.length === 1 && n === scheme.dissolved ? new LoneStep(scheme) : undefined;
    this.walls = this.lone ? [] : surfaceSolversOf(scheme, this.c);
  }

  initialState(extra: number): Float64Array {
    const state = new Float64Array(this.size + extra);
    state[POTENTIAL] = startingPotential(this.problem);
    state.set(this.problem.scheme.initial, AMOUNTS);
    this.circuit.start(state[POTENTIAL], state, this.layer);
    return state;
  }

  /** @param unchanged whether `tau` and `response` are as in the last call, so that what was made of them still serves */
  solve(tau: number, drive: number, base: Float64Array, y: Float64Array, unchanged = false): boolean {
    const { lone } = this;
    if (!lone) return this.solveWalls(tau, drive, base, y, unchanged);
    const rate = lone.solve(drive, this.free, this.response, this.flux, y, AMOUNTS);
    y[this.layer - 1] = rate;
    return this.finish(tau, drive, drive, this.charge * lone.reaction.electrons * rate, base, y);
  }

  /** Writes the head of the state and the double layer's entries. */
  private finish(
    tau: number,
    drive: number,
    potential: number,
    faradaic: number,
    base: Float64Array,
    y: Float64Array,
  ): boolean {
    const { circuit } = this;
    const charging = circuit.advance(tau, potential, base, y, this.layer);
    const current = circuit.galvanostatic ? drive : faradaic + charging;
    y[CURRENT] = current;
    y[POTENTIAL] = potential;
    y[CHARGE] = base[CHARGE] + tau * current;
    return Number.isFinite(current + potential);
  }

  private solveWalls(tau: number, drive: number, base: Float64Array, y: Float64Array, unchanged: boolean): boolean {
    const { walls, circuit, c, free, flux } = this;
    const count = c.length;
    const dissolved = flux.length;
    for (let s = 0; s < count; s++) c[s] = s < dissolved ? free[s] : base[AMOUNTS + s];
    for (let k = 0; k < this.forgotten.length; k++) c[this.forgotten[k]] = 0;
    for (let w = 0; w < walls.length; w++) {
      if (!unchanged) walls[w].feel(tau, this.response);
      walls[w].prepare(y, AMOUNTS + count);
    }
    let potential = drive;
    if (circuit.galvanostatic || circuit.Ru > 0) potential = this.solveCircuit(tau, drive, base, y[POTENTIAL]);
    else if (!this.solveRates(drive)) return false;
    for (let s = 0; s < count; s++) y[AMOUNTS + s] = c[s];
    for (let s = 0; s < dissolved; s++) flux[s] = 0;
    for (let w = 0; w < walls.length; w++) walls[w].report(y, AMOUNTS + count, flux);
    return this.finish(tau, drive, potential, this.faradaic(), base, y);
  }

  private solveRates(potential: number): boolean {
    const { walls } = this;
    for (let w = 0; w < walls.length; w++) if (!walls[w].solve(potential)) return false;
    return true;
  }

  private faradaic(): number {
    const { walls } = this;
    let sum = 0;
    for (let w = 0; w < walls.length; w++) sum += walls[w].electronFlux();
    return this.charge * sum;
  }

  /**
   * Newton's method on φ, kept within a bracket, as the current rises with φ. The exception is the middle of an S-shaped
   * wave, as in CO oxidation: unstable at a fixed φ, it is held by Ru or an imposed current. Returns NaN if there is no root.
   */
  private solveCircuit(tau: number, drive: number, base: Float64Array, guess: number): number {
    const { walls, circuit, thermal } = this;
    let potential = guess;
    let low = -Infinity;
    let high = Infinity;
    let reach = 2 * thermal;
    let previous = Infinity;
    for (let iteration = 0; iteration < 200 && this.solveRates(potential); iteration++) {
      let gain = 0;
      for (let w = 0; w < walls.length; w++) gain += walls[w].differentiate();
      const current = this.faradaic() + circuit.charging(tau, potential, base, this.layer);
      const excess = circuit.controlled(potential, current) - drive;
      const slope = circuit.controlled(1, this.charge * gain + circuit.conductance(tau, potential));
      const held = slope < 0 && walls.some((wall) => wall.unstable);
      let step = excess && -excess / (held ? slope : Math.max(slope, 1e-300));
      const close = Math.abs(step) < 1e-4 * thermal;
      if (close || held) {
        step = clamp(step, -thermal / 4, thermal / 4);
        for (let w = 0; w < walls.length; w++) walls[w].advance(step);
        potential += step;
        if (close) return potential;
        continue;
      }
      if (excess > 0) high = potential;
      else low = potential;
      // A bracket that closes on a jump between two branches holds no root.
      if (high - low < 1e-12)
        return this.problem.scheme.autocatalytic && Math.abs(step) > 1e-2 * thermal ? Number.NaN : potential;
      if (Math.abs(step) > reach) {
        step = Math.sign(step) * reach;
        reach *= 2;
      }
      const stalls = high - low < Infinity && Math.abs(step) > 0.7 * previous;
      if (stalls || !(potential + step > low && potential + step < high)) step = (low + high) / 2 - potential;
      previous = Math.abs(step);
      potential += step;
      // At open circuit nothing runs out, and the potential may drift as far as it will.
      if (circuit.galvanostatic && (drive < 0 ? high < circuit.window[0] : drive > 0 && low > circuit.window[1])) break;
    }
    return Number.NaN;
  }
}

import type { FieldModes } from '../../../cells/two-d/field-modes.js';
import { FARADAY, thermalVoltage } from '../../../model/constants.js';
import { scratch } from '../../../numerics/wasm/scratch.js';
import { groupsOf, rateMatrix } from '../../chemistry/groups.js';
import type { HeterogeneousReaction } from '../../chemistry/heterogeneous.js';
import { CellCircuit } from '../../electrode/circuit.js';
import { startingPotential } from '../../electrode/rest-potential.js';
import type { Problem } from '../../problem.js';
import { AMOUNTS, CHARGE, CURRENT, POTENTIAL, type System } from '../../system.js';
import { Rings, type Transport } from './rings.js';

/** Whether the electrode has one linear reaction, under potential control, and its species at most decay in solution. */
export function isLoneCouple({ scheme, model }: Problem): boolean {
  const { programme } = model.protocol;
  const { wall, species, dissolved } = scheme;
  if (programme.kind !== 'transient' || programme.control !== 'potential') return false;
  if (wall.length !== 1 || !wall[0].linear || species.length > dissolved || !scheme.linear) return false;
  return groupsOf(scheme).every(({ members }) => members.length === 1);
}

/**
 * The kernel method for a lone couple, at a plane or at the rings of a disc. Its rate law is linear in the
 * concentrations, so it is evaluated once for all rings, and both forms share their modes if they diffuse alike.
 * The state is laid out as the interface's, with the means over the rings, and then the modes.
 */
export class CoupleSystem implements System {
  readonly initial: Float64Array;
  readonly watched: readonly number[];
  readonly guessed: number;
  private readonly reaction: HeterogeneousReaction;
  private readonly circuit: CellCircuit;
  /** Where the double layer's entries start. */
  private readonly layer: number;
  private readonly thermal: number;
  /** The current for a unit rate. */
  private readonly charge: number;
  private readonly rings: Rings;
  private readonly transports: number;
  /** By species. */
  private readonly transportOf: number[] = [];
  private readonly starts: Float64Array;
  private readonly counts: Float64Array;
  private readonly unit: Float64Array;
  private readonly slopes: Float64Array;
  /** The potential that the rate law was last read at, the rate there in the undisturbed solution, and its slope. */
  private potential = Number.NaN;
  private bulkRate = 0;
  private bulkPerVolt = 0;

  /**
   * @param shares of the area, by ring
   * @param modesOf a species' modes, as `FieldModes` lays them out
   * @param length the modes' unit of length, m
   */
  constructor(problem: Problem, shares: readonly number[], modesOf: (species: number) => FieldModes, length = 1) {
    const { scheme, model } = problem;
    const n = scheme.species.length;
    this.reaction = scheme.wall[0];
    this.circuit = new CellCircuit(problem);
    this.layer = AMOUNTS + n + 1;
    this.thermal = thermalVoltage(model.mechanism.temperature) / scheme.electrons;
    this.charge = FARADAY * model.cell.area * this.reaction.electrons;
    const transports: (Transport & { phase: string })[] = [];
    for (const group of groupsOf(scheme)) {
      const [s] = group.members;
      const { D, phase } = scheme.species[s];
      const decay = group.steps.length > 0 ? -rateMatrix(group, scheme)[0] : 0;
      // Asked for even when shared, so that a replay with unequal diffusivities finds the same choices.
      const modes = modesOf(s);
      const shared = transports.findIndex((other) => other.D === D && other.decay === decay && other.phase === phase);
      this.transportOf[s] = shared < 0 ? transports.push({ D, decay, modes, phase }) - 1 : shared;
    }
    this.transports = transports.length;
    this.rings = new Rings(transports, shares, length, this.layer + this.circuit.size);
    this.starts = new Float64Array(scheme.initial);
    this.counts = new Float64Array(this.reaction.stoichiometry);
    this.unit = new Float64Array(n);
    this.slopes = new Float64Array(n + 1);
    this.initial = scratch(this.layer + this.circuit.size + this.rings.size);
    this.initial[POTENTIAL] = startingPotential(problem);
    this.initial.set(scheme.initial, AMOUNTS);
    this.circuit.start(this.initial[POTENTIAL], this.initial, this.layer);
    this.watched = scheme.referenceAmounts;
    this.guessed = this.circuit.Ru > 0 ? POTENTIAL + 1 : 0;
  }

  solve(tau: number, drive: number, base: Float64Array, y: Float64Array): boolean {
    const { rings, circuit, starts, counts, transportOf } = this;
    const { numbers, mean } = rings;
    rings.relax(tau, base, y);
    let step = 0;
    if (circuit.Ru > 0) step = this.solveCircuit(tau, drive, base, y[POTENTIAL]);
    else this.solveRates(drive);
    const potential = this.potential + step;
    const rate = numbers[mean] + step * numbers[mean + 1];
    const current = this.charge * rate + circuit.advance(tau, potential, base, y, this.layer);
    y[CURRENT] = current;
    y[POTENTIAL] = potential;
    y[CHARGE] = base[CHARGE] + tau * current;
    y[this.layer - 1] = rate;
    for (let t = 0; t < this.transports; t++) {
      const change = rings.advance(t, step, base, y);
      for (let s = 0; s < starts.length; s++) if (transportOf[s] === t) y[AMOUNTS + s] = starts[s] + counts[s] * change;
    }
    return Number.isFinite(current + potential);
  }

  /** Reads the rate law's coefficients. */
  private setPotential(potential: number): void {
    const { reaction, rings, unit, slopes, starts, counts } = this;
    const { numbers } = rings;
    const n = starts.length;
    this.potential = potential;
    reaction.setPotential(potential);
    for (let t = 0; t < this.transports; t++) numbers[rings.gainOf(t)] = numbers[rings.gainOf(t) + 1] = 0;
    if (!(this.circuit.Ru > 0)) {
      // At a known potential, one reading gives all that is needed.
      for (let s = 0; s <= n; s++) slopes[s] = 0;
      this.bulkRate = reaction.rate(starts, slopes, 0);
      for (let s = 0; s < n; s++) numbers[rings.gainOf(this.transportOf[s])] += slopes[s] * counts[s];
      return;
    }
    let bulkRate = 0;
    let bulkPerVolt = 0;
    for (let s = 0; s < n; s++) {
      unit[s] = 1;
      slopes[n] = 0;
      const rate = reaction.rate(unit, slopes, 0);
      unit[s] = 0;
      bulkRate += rate * starts[s];
      bulkPerVolt += slopes[n] * starts[s];
      const gain = rings.gainOf(this.transportOf[s]);
      numbers[gain] += rate * counts[s];
      numbers[gain + 1] += slopes[n] * counts[s];
    }
    this.bulkRate = bulkRate;
    this.bulkPerVolt = bulkPerVolt;
  }

  private solveRates(potential: number): void {
    if (potential !== this.potential) this.setPotential(potential);
    this.rings.balance(this.reaction.instant ? 0 : 1, this.bulkRate, this.bulkPerVolt);
  }

  /** Newton's method on φ + Ru·I = drive, kept within a bracket. Returns the last update, not yet made, or NaN. */
  private solveCircuit(tau: number, drive: number, base: Float64Array, guess: number): number {
    const { circuit, charge, thermal } = this;
    const { numbers, mean } = this.rings;
    let potential = guess;
    let low = -Infinity;
    let high = Infinity;
    let reach = 2 * thermal;
    for (let iteration = 0; iteration < 100; iteration++) {
      this.solveRates(potential);
      const current = charge * numbers[mean] + circuit.charging(tau, potential, base, this.layer);
      const excess = circuit.controlled(potential, current) - drive;
      const slope = circuit.controlled(1, charge * numbers[mean + 1] + circuit.conductance(tau, potential));
      const step = -excess / Math.max(slope, 1e-300);
      if (Math.abs(step) < 1e-4 * thermal) return step;
      if (excess > 0) high = potential;
      else low = potential;
      const next = potential + Math.sign(step) * Math.min(Math.abs(step), reach);
      if (Math.abs(step) > reach) reach *= 2;
      const bisects = high - low < Infinity && (iteration > 10 || !(next > low && next < high));
      potential = bisects ? (low + high) / 2 : next;
    }
    return Number.NaN;
  }
}

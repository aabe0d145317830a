import { FARADAY, thermalVoltage } from '../../../model/constants.js';
import { boundedExp } from '../../../model/rate-laws/rate-law.js';
import type { HeterogeneousReaction } from '../../chemistry/heterogeneous.js';
import { CellCircuit } from '../../electrode/circuit.js';
import { startingPotential } from '../../electrode/rest-potential.js';
import type { Method } from '../../method.js';
import type { Problem } from '../../problem.js';
import { AMOUNTS, CHARGE, CURRENT, POTENTIAL, type System } from '../../system.js';
import { drive } from '../../time/drive.js';
import { kernel } from '../kernel/kernel.js';

/** Volts from E0 at which a rate law is asked whether it is an exponential. */
const PROBES = [-0.8, -0.1, 0.25, 0.8];

/** The species that a step turns into each other, one for one. A spread's means, which no step reads, come after them. */
function formsOf({ stoichiometry }: HeterogeneousReaction): [number, number] {
  return [stoichiometry.findIndex((count) => count < 0), stoichiometry.findIndex((count) => count > 0)];
}

/**
 * Patches of a bound couple, which share nothing but the potential. Over an implicit step each has the rate
 *
 *     r = (kf·Γ_O − kb·Γ_R) / (1 + τ·(kf + kb)),
 *
 * with the coverages of `base`, and without the 1 if it is Nernstian. The state is laid out as the interface's, but a
 * spread's mean coverages are not kept up, and only the first patch's rate is.
 */
class LayerSystem implements System {
  readonly initial: Float64Array;
  /** The coverages add up to the charge, which the stepper watches anyway. */
  readonly watched = [];
  readonly guessed: number;
  private readonly steps: readonly HeterogeneousReaction[];
  private readonly circuit: CellCircuit;
  /** Where the double layer's entries start in the state. */
  private readonly layer: number;
  private readonly thermal: number;
  /** 1, or 0 for a Nernstian couple. */
  private readonly finite: number;
  /** By patch: where its two forms are in the state, and its current for a unit rate. */
  private readonly reactants: Int32Array;
  private readonly products: Int32Array;
  private readonly charges: Float64Array;
  /** By patch: kf and kb, and the slopes of their logarithms per volt. */
  private readonly constants: Float64Array;
  /** Where kf and kb are exponentials of the potential, `constants` stays as it is at this potential. Otherwise NaN. */
  private readonly origin: number;
  private readonly rates: Float64Array;
  private readonly perVolt: Float64Array;
  /** The faradaic current and its slope, after {@link evaluate}. */
  private readonly faradaic = new Float64Array(2);
  private readonly unit: Float64Array;
  private readonly slopes: Float64Array;

  constructor(problem: Problem) {
    const { scheme, model } = problem;
    const { wall, species } = scheme;
    this.steps = wall;
    this.circuit = new CellCircuit(problem);
    this.layer = AMOUNTS + species.length + 1;
    this.thermal = thermalVoltage(model.mechanism.temperature) / scheme.electrons;
    this.finite = Number(!wall[0].instant);
    this.reactants = Int32Array.from(wall, (step) => AMOUNTS + formsOf(step)[0]);
    this.products = Int32Array.from(wall, (step) => AMOUNTS + formsOf(step)[1]);
    this.charges = Float64Array.from(wall, ({ electrons }) => FARADAY * model.cell.area * electrons);
    this.constants = new Float64Array(4 * wall.length);
    [this.rates, this.perVolt] = [new Float64Array(wall.length), new Float64Array(wall.length)];
    [this.unit, this.slopes] = [new Float64Array(species.length), new Float64Array(species.length + 1)];
    const [step] = model.mechanism.reactions;
    const E0 = step.kind === 'electron-transfer' ? step.E0 : 0;
    this.origin = this.isExponential(E0) ? E0 : Number.NaN;
    this.initial = new Float64Array(this.layer + this.circuit.size);
    this.initial[POTENTIAL] = startingPotential(problem);
    this.initial.set(scheme.initial, AMOUNTS);
    this.circuit.start(this.initial[POTENTIAL], this.initial, this.layer);
    this.guessed = this.circuit.Ru > 0 ? POTENTIAL + 1 : 0;
  }

  /** Fills `constants` from the rate laws. */
  private read(potential: number): void {
    const { steps, unit, slopes, constants } = this;
    for (let j = 0; j < steps.length; j++) {
      steps[j].setPotential(potential);
      for (let side = 0; side < 2; side++) {
        const s = (side === 0 ? this.reactants[j] : this.products[j]) - AMOUNTS;
        unit[s] = 1;
        slopes[unit.length] = 0;
        const rate = steps[j].rate(unit, slopes, 0);
        unit[s] = 0;
        constants[4 * j + side] = Math.abs(rate);
        constants[4 * j + 2 + side] = rate && slopes[unit.length] / rate;
      }
    }
  }

  /** Whether all patches have the same two slopes at every potential. Leaves `constants` at E0. */
  private isExponential(E0: number): boolean {
    const slopes = [...PROBES, 0].flatMap((offset) => {
      this.read(E0 + offset);
      return [...this.constants.filter((_, k) => k % 4 > 1)];
    });
    return slopes.every((slope, k) => Math.abs(slope - slopes[k % 2]) <= 1e-12 * Math.abs(slope));
  }

  /** Fills `rates`, `perVolt` and `faradaic` for a step that ends at `potential`. */
  private evaluate(tau: number, potential: number, base: Float64Array): void {
    const { constants, reactants, products, charges, rates, perVolt, finite, origin } = this;
    let forward = 1;
    let backward = 1;
    if (Number.isNaN(origin)) this.read(potential);
    else {
      forward = boundedExp(constants[2] * (potential - origin));
      backward = boundedExp(constants[3] * (potential - origin));
    }
    let current = 0;
    let gain = 0;
    for (let j = 0, at = 0; j < rates.length; j++, at += 4) {
      const kf = forward * constants[at];
      const kb = backward * constants[at + 1];
      const reactant = base[reactants[j]];
      const product = base[products[j]];
      const inverse = 1 / (finite + tau * (kf + kb));
      const rate = (kf * reactant - kb * product) * inverse;
      // At the step's end, written so that a form that all but runs out is no difference of large numbers.
      const there = kf * inverse * (finite * reactant + tau * kb * (reactant + product));
      const back = kb * inverse * (finite * product + tau * kf * (reactant + product));
      const slope = (there * constants[at + 2] - back * constants[at + 3]) * inverse;
      rates[j] = rate;
      perVolt[j] = slope;
      current += charges[j] * rate;
      gain += charges[j] * slope;
    }
    this.faradaic[0] = current;
    this.faradaic[1] = gain;
  }

  /** Newton's method on φ + Ru·I = applied, kept within a bracket. The last update is returned, and not yet made. */
  private solveCircuit(tau: number, applied: number, base: Float64Array, y: Float64Array): number {
    const { circuit, faradaic, thermal } = this;
    let low = -Infinity;
    let high = Infinity;
    let reach = 2 * thermal;
    for (let iteration = 0; iteration < 100; iteration++) {
      const potential = y[POTENTIAL];
      this.evaluate(tau, potential, base);
      const excess =
        circuit.controlled(potential, faradaic[0] + circuit.charging(tau, potential, base, this.layer)) - applied;
      const step = -excess / Math.max(circuit.controlled(1, faradaic[1] + circuit.conductance(tau, potential)), 1e-300);
      if (Math.abs(step) < 1e-4 * thermal) return step;
      if (excess > 0) high = potential;
      else low = potential;
      const next = potential + Math.sign(step) * Math.min(Math.abs(step), reach);
      if (Math.abs(step) > reach) reach *= 2;
      const bisects = high - low < Infinity && (iteration > 10 || !(next > low && next < high));
      y[POTENTIAL] = bisects ? (low + high) / 2 : next;
    }
    return Number.NaN;
  }

  solve(tau: number, applied: number, base: Float64Array, y: Float64Array): boolean {
    const { circuit, faradaic, rates, perVolt, reactants, products } = this;
    let step = 0;
    if (circuit.Ru > 0) step = this.solveCircuit(tau, applied, base, y);
    else {
      y[POTENTIAL] = applied;
      this.evaluate(tau, applied, base);
    }
    y[POTENTIAL] += step;
    const current = faradaic[0] + step * faradaic[1] + circuit.advance(tau, y[POTENTIAL], base, y, this.layer);
    y[CURRENT] = current;
    y[CHARGE] = base[CHARGE] + tau * current;
    y[this.layer - 1] = rates[0] + step * perVolt[0];
    for (let j = 0; j < rates.length; j++) {
      const turned = tau * (rates[j] + step * perVolt[j]);
      const from = reactants[j];
      const to = products[j];
      y[from] = base[from] - turned;
      y[to] = base[to] + turned;
    }
    return Number.isFinite(current);
  }
}

/** Whether the mechanism is one linear couple on the surface, under potential control, with a sine or a spread. */
function suitsLayer({ model, scheme }: Problem): boolean {
  const { programme, spectrum } = model.protocol;
  const [step, ...others] = model.mechanism.reactions;
  if (spectrum || programme.kind === 'steady' || programme.control === 'current') return false;
  if (scheme.dissolved > 0 || others.length > 0 || step?.kind !== 'electron-transfer') return false;
  const oneForOne = [step.left, step.right].every((side) => side.length === 1 && side[0].count === 1);
  return oneForOne && scheme.wall.every(({ linear }) => linear) && Boolean(programme.sine || step.spread);
}

/** The kernel method, which hands a bound couple with many patches, or many cycles of a sine, to {@link LayerSystem}. */
export const kernelOrLayer: Method = {
  ...kernel,
  solve: (problem) =>
    problem.record.hold(Number(suitsLayer(problem))) ? drive(new LayerSystem(problem), problem) : kernel.solve(problem),
};

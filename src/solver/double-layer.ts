import type { Circuit, Model } from '../model/cell.js';
import { thermalVoltage } from '../model/constants.js';
import { InputError } from '../model/errors.js';
import { show } from '../model/units.js';
import type { Scheme } from './scheme.js';

/** Volts from the nearest formal potential beyond which an imposed current has plainly run out of reactant. */
const RUNAWAY = 3;

/** A capacitance C(φ) = Cdl·(1 + c₁φ + c₂φ² + …). Its charge is what is stepped in time, so that jumps conserve it. */
export class DoubleLayer {
  readonly varies: boolean;
  private readonly Cdl: number;
  private readonly shape: Float64Array;

  constructor({ Cdl, shape = [] }: Circuit) {
    this.Cdl = Cdl;
    this.shape = Float64Array.from(shape);
    this.varies = shape.length > 0;
  }

  capacitance(potential: number): number {
    let sum = 0;
    for (let k = this.shape.length - 1; k >= 0; k--) sum = (sum + this.shape[k]) * potential;
    return this.Cdl * (1 + sum);
  }

  /** ∫ C dφ from zero. */
  charge(potential: number): number {
    let sum = 0;
    for (let k = this.shape.length - 1; k >= 0; k--) sum = (sum + this.shape[k] / (k + 2)) * potential;
    return this.Cdl * potential * (1 + sum);
  }

  /** Refuses a potential at which the polynomial describes no capacitor. */
  check(potential: number): void {
    if (this.capacitance(potential) < 0)
      throw new InputError(`CdlShape makes the capacitance negative at ${show(potential, 'V')}.`);
  }
}

/**
 * The potential that the double layer starts at. Where the programme leaves it to the solution, that is the Nernst
 * potential of the first couple that is present, with a missing partner taken as 1e-5 of the other.
 */
export function startingPotential(scheme: Scheme, { mechanism, protocol: { programme } }: Model): number {
  if (programme.kind === 'steady') return programme.potentials[0];
  if (programme.initialPotential !== undefined) return programme.initialPotential;
  const { species, reactions, temperature, sites } = mechanism;
  const amount = (s: number): number => scheme.initial[scheme.species.indexOf(species[s])] ?? 0;
  for (const step of reactions) {
    if (step.kind !== 'electron-transfer') continue;
    const ends = [step.left[0].species, step.right[0].species];
    const bound = ends.map((s) => species[s].phase === 'surface');
    // Between the solution and the surface, amounts compare as shares of 1 M and of a monolayer.
    const [oxidised, reduced] = ends.map(
      (s, k) => amount(s) / (bound[0] === bound[1] || sites === Infinity ? 1 : bound[k] ? sites : 1e3),
    );
    const ratio = (oxidised || 1e-5 * reduced) / (reduced || 1e-5 * oxidised);
    if (ratio > 0) return step.E0 + (thermalVoltage(temperature) / step.electrons) * Math.log(ratio);
  }
  return 0;
}

/** The potentials between which an imposed current can still be carried by some reaction. */
export function potentialWindow({ mechanism }: Model): [number, number] {
  const formal = mechanism.reactions.flatMap((step) => (step.kind === 'electron-transfer' ? [step.E0] : []));
  return formal.length > 0 ? [Math.min(...formal) - RUNAWAY, Math.max(...formal) + RUNAWAY] : [-1e3, 1e3];
}

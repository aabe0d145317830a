import { InputError } from '../model/errors.js';
import type { ElectronTransfer } from '../model/mechanism.js';
import type { Scheme } from './scheme.js';
import type { WallStep } from './wall-steps.js';

/** The density of a normal distribution, relative to its peak, at which its tail is faded out. */
const TAIL = 4e-5;
/** Nodes per 2π standard deviations that the bell itself needs, and that a unit of nF·σ/RT or of σ(ln k0) adds. */
const BANDWIDTH = { bell: 4.5, E0: 4.2, k0: 6.5 };
const MAX_PATCHES = 1000;

/** A share of the surface whose E0 and ln k0 lie so many standard deviations from their means. */
interface Patch {
  share: number;
  E0: number;
  k0: number;
}

/**
 * The trapezium rule on the normal distribution, which converges exponentially once its spacing resolves a wave.
 * The spacing varies smoothly with the spreads, and patches enter with no weight and no slope of it, so that the
 * current is smooth in the spreads although the number of patches is not.
 *
 * @param ofE0 the spread of E0 over RT/nF
 */
function patchesFor(ofE0: number, ofRate: number): Patch[] {
  const nodes = (spread: number, bandwidth: number): number[] => {
    const spacing = (2 * Math.PI) / Math.hypot(BANDWIDTH.bell, bandwidth * spread);
    const half = spread > 0 ? Math.min(Math.floor(Math.sqrt(-2 * Math.log(TAIL)) / spacing), MAX_PATCHES) : 0;
    return Array.from({ length: 2 * half + 1 }, (_, k) => (k - half) * spacing);
  };
  const patches = nodes(ofE0, BANDWIDTH.E0).flatMap((E0) =>
    nodes(ofRate, BANDWIDTH.k0).flatMap((k0) => {
      const density = Math.exp(-(E0 * E0 + k0 * k0) / 2);
      return density > TAIL ? [{ share: density * (1 - (TAIL / density) ** 2) ** 2, E0, k0 }] : [];
    }),
  );
  if (patches.length > MAX_PATCHES)
    throw new InputError(`E0Spread and k0Spread are too wide: they would take more than ${MAX_PATCHES} kinds of site.`);
  const total = patches.reduce((sum, { share }) => sum + share, 0);
  return patches.map((patch) => ({ ...patch, share: patch.share / total }));
}

/** A step as it runs on one patch. Its rate and the coverages that it reads are per area of that patch. */
class PatchStep implements WallStep {
  readonly equation: string;
  readonly reads: number[];
  readonly change: number[];
  readonly electrons: number;
  readonly instant: boolean;
  readonly linear: boolean;
  /** The species that the step reads, as it numbers them itself. */
  private readonly own: number[];
  private readonly amounts: Float64Array;
  private readonly slopes: Float64Array;

  /**
   * @param place where each of the step's species is found for this patch
   * @param shift of E0, in volts
   * @param speed the factor on k0
   */
  constructor(
    private readonly step: WallStep,
    change: number[],
    share: number,
    place: (species: number) => number,
    private readonly shift: number,
    private readonly speed: number,
  ) {
    this.equation = step.equation;
    this.own = [...new Set(step.reads)];
    this.reads = this.own.map(place);
    this.change = change;
    this.electrons = share * step.electrons;
    this.instant = step.instant;
    this.linear = step.linear;
    this.amounts = new Float64Array(step.change.length);
    this.slopes = new Float64Array(step.change.length + 1);
  }

  setPotential(potential: number): void {
    this.step.setPotential(potential - this.shift);
  }

  rate(c: Float64Array, slopes: Float64Array, at: number): number {
    const { own, reads, amounts, speed, slopes: local } = this;
    for (let i = 0; i < own.length; i++) {
      amounts[own[i]] = c[reads[i]];
      local[own[i]] = 0;
    }
    local[amounts.length] = 0;
    const rate = this.step.rate(amounts, local, 0);
    for (let i = 0; i < own.length; i++) slopes[at + reads[i]] += speed * local[own[i]];
    slopes[at + this.change.length] += speed * local[amounts.length];
    return speed * rate;
  }
}

/**
 * Makes the surface a mosaic. Each patch has all the adsorbed species and their steps, with its own E0 and k0, and
 * they share the solution and the potential.
 *
 * @param spreads for each wall step
 * @param stepsFor makes another set of the wall steps, as each holds the potential that it was last set to
 */
export function withPatches(
  scheme: Scheme,
  spreads: readonly ElectronTransfer['spread'][],
  thermal: number,
  stepsFor: () => WallStep[],
): Scheme {
  const { dissolved, wall } = scheme;
  const patches = patchesFor(
    Math.max(...spreads.map((spread) => (scheme.electrons * (spread?.E0 ?? 0)) / thermal)),
    Math.max(...spreads.map((spread) => spread?.k0 ?? 0)),
  );
  if (patches.length === 1) return scheme;
  const bound = scheme.species.length - dissolved;
  const mean = patches.length * bound;
  const repeated = <T>(values: readonly T[], copy: (value: T, patch: Patch) => T = (value) => value): T[] => [
    ...values.slice(0, dissolved),
    ...patches.flatMap((patch) => values.slice(dissolved).map((value) => copy(value, patch))),
    ...values.slice(dissolved),
  ];
  const onPatch = (step: WallStep, j: number, k: number, patch: Patch): WallStep => {
    const place = (s: number): number => (s < dissolved ? s : s + k * bound);
    const change: number[] = new Array(dissolved + mean + bound).fill(0);
    for (const [s, count] of step.change.entries()) {
      change[s < dissolved ? s : s + mean] = patch.share * count;
      if (s >= dissolved) change[place(s)] = count;
    }
    const { E0 = 0, k0 = 0 } = spreads[j] ?? {};
    return new PatchStep(step, change, patch.share, place, E0 * patch.E0, Math.exp(k0 * patch.k0));
  };
  const adsorbed = wall.map(
    ({ change, reads }) => change.slice(dissolved).some(Boolean) || reads.some((s) => s >= dissolved),
  );
  const whole = { share: 1, E0: 0, k0: 0 };
  return {
    ...scheme,
    species: repeated(scheme.species),
    initial: repeated(scheme.initial),
    // An error on a small patch matters that much less.
    ordinary: repeated(scheme.ordinary, (amount, { share }) => amount / Math.sqrt(share)),
    wall: [
      ...wall.flatMap((step, j) => (adsorbed[j] ? [] : [onPatch(step, j, 0, whole)])),
      ...patches.flatMap((patch, k) =>
        stepsFor().flatMap((step, j) => (adsorbed[j] ? [onPatch(step, j, k, patch)] : [])),
      ),
    ],
  };
}

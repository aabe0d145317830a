import { pair, Routine } from '../../numerics/wasm/assembler.js';
import { compiled, inScratch, scratch } from '../../numerics/wasm/scratch.js';
import { AMOUNTS, CURRENT, type System } from '../system.js';
import { FORMULAS } from './formulas.js';

/** States before the newest that a stage may use. */
const OLDER = 4;
/** By formula: the weights of the newest state and the older ones, stage after stage. */
const WEIGHTS = FORMULAS.map(({ weights }) =>
  Float64Array.from(
    weights.flatMap((row) => [row.reduce((rest, w) => rest - w, 1), ...[0, 1, 2, 3].map((j) => row[j] ?? 0)]),
  ),
);
/** Stages of a leg whose changes are remembered, as a guess for the next leg of its kind. */
const REMEMBERED = 32;
/** The most numbers that are remembered for a stage. That bounds the memory at 32 MB; larger states start from the last stage. */
const MOST_GUESSED = 32_768;
/** The most legs that a stage's change is extrapolated from. Each saves iterations, and costs a pass over the state. */
const TERMS = 4;

/** What one stage of one kind of leg did to the entries that are guessed. */
interface Rises {
  /** For each entry: its last change, and then that change's backward differences from leg to leg. */
  differences: Float64Array;
  /** How many of those are known, and how many are worth adding up. */
  known: number;
  trusted: number;
}

interface StageLoops {
  /** base = Σ weight·source, and the last source is then overwritten by the first. Arrays are given by byte offset. */
  shift(base: number, pairs: number, ...sourcesAndWeights: number[]): void;
}

function shift(): Routine {
  const routine = new Routine([...new Array(7).fill('integer'), ...new Array(5).fill('real')]);
  const [base, pairs, ...rest] = routine.parameters;
  const sources = rest.slice(0, 5);
  const weights = rest.slice(5).map((weight) => routine.keep(pair.of(weight), 'pair'));
  const strides = [base, ...sources].map((address) => [address, 2] as const);
  routine.repeat(pairs, strides, () => {
    const [first, ...others] = sources.map((source, j) => pair.times(weights[j], pair.load(source)));
    routine.run(pair.store(base, 0, pair.add(first, ...others)));
    routine.run(pair.store(sources[OLDER], 0, pair.load(sources[0])));
  });
  return routine;
}

/** Takes a system across stretches of constant potential by the formulas for stairs. */
export class Stages {
  readonly state: Float64Array;
  /** Of the last stage. */
  readonly base: Float64Array;
  tau = 0;
  private readonly saved: Float64Array;
  /** The older states, in a ring of slots of an even length. */
  private readonly past: Float64Array;
  private readonly stride: number;
  private readonly loops: StageLoops | undefined;
  private readonly addresses: { base: number; state: number; past: number };
  /** By kind of leg and stage. */
  private readonly rises: (Rises | undefined)[] = new Array(4 * REMEMBERED).fill(undefined);
  private readonly guessed: number;
  private readonly terms: number;
  private readonly before: Float64Array;
  private kind = 0;
  private stage = 0;
  /** Recent lengths. Legs that differ only by rounding get the same steps, so that a system can keep its factors. */
  private readonly lengths = scratch(8);
  private oldest = 0;

  constructor(private readonly system: System) {
    const size = system.initial.length;
    this.stride = size + (size & 1);
    [this.state, this.base, this.saved] = [scratch(size), scratch(size), scratch(size)];
    this.guessed = system.guessed <= MOST_GUESSED ? system.guessed : AMOUNTS;
    this.terms = Math.min(TERMS, Math.floor(MOST_GUESSED / this.guessed));
    this.before = scratch(this.guessed);
    this.past = scratch(OLDER * this.stride);
    const reachable = inScratch(this.state) && inScratch(this.base) && inScratch(this.past);
    this.loops = reachable ? compiled(['history', 'stages'], () => ({ shift: shift() })) : undefined;
    this.addresses = { base: this.base.byteOffset, state: this.state.byteOffset, past: this.past.byteOffset };
  }

  reset(): void {
    this.state.set(this.system.initial);
    this.past.fill(0);
    this.forget();
  }

  /** After a leg unlike those to come, whose changes are no guide. */
  forget(): void {
    for (const rise of this.rises) if (rise) rise.known = rise.trusted = 0;
  }

  save(): void {
    this.saved.set(this.state);
  }

  restore(): void {
    this.state.set(this.saved);
  }

  /** Starts a leg. Those of one `kind`, from 0 to 3, are expected to be alike. */
  begin(kind: number): void {
    this.kind = kind * REMEMBERED;
    this.stage = 0;
  }

  /**
   * Each level up to the last formula's takes the next formula. Each beyond doubles the pieces that the stretch is cut
   * into, which are shortest at its start. Returns false if a stage does not converge.
   */
  cross(length: number, potential: number, level: number): boolean {
    const last = FORMULAS.length - 1;
    const usual = this.rounded(length);
    if (level <= last) return this.apply(level, usual, potential);
    const pieces = 2 ** (level - last);
    for (let k = 0; k < pieces; k++)
      if (!this.apply(last, usual * (((k + 1) / pieces) ** 3 - (k / pieces) ** 3), potential)) return false;
    return true;
  }

  private rounded(length: number): number {
    const { lengths } = this;
    for (let k = 0; k < lengths.length; k++) if (Math.abs(lengths[k] - length) < 1e-9 * length) return lengths[k];
    lengths[this.oldest++ % lengths.length] = length;
    return length;
  }

  private apply(formula: number, length: number, potential: number): boolean {
    const { state, base, past, stride, loops, addresses } = this;
    const tau = FORMULAS[formula].tau * length;
    const weights = WEIGHTS[formula];
    this.tau = tau;
    let [a, b, c, d] = [0, stride, 2 * stride, 3 * stride];
    for (let at = 0; at < weights.length; at += OLDER + 1) {
      const w0 = weights[at];
      const w1 = weights[at + 1];
      const w2 = weights[at + 2];
      const w3 = weights[at + 3];
      const w4 = weights[at + 4];
      if (loops) {
        const from = addresses.past;
        // biome-ignore format: one call
        loops.shift(addresses.base, stride >> 1, addresses.state, from + 8 * a, from + 8 * b, from + 8 * c, from + 8 * d, w0, w1, w2, w3, w4);
      } else {
        for (let i = 0; i < base.length; i++) {
          base[i] = w0 * state[i] + w1 * past[a + i] + w2 * past[b + i] + w3 * past[c + i] + w4 * past[d + i];
          past[d + i] = state[i];
        }
      }
      const newest = d;
      d = c;
      c = b;
      b = a;
      a = newest;
      if (!this.solve(tau, potential)) return false;
    }
    return true;
  }

  /** Solves a stage, from the guess that it changes the state as the last legs of this kind suggest. */
  private solve(tau: number, potential: number): boolean {
    const { system, state, base, before, guessed, terms, rises } = this;
    if (guessed === 0 || this.stage >= REMEMBERED) return system.solve(tau, potential, base, state);
    const place = this.kind + this.stage++;
    const rise = rises[place] ?? { differences: scratch(guessed * terms), known: 0, trusted: 0 };
    rises[place] = rise;
    const { differences, known, trusted } = rise;
    for (let i = 0; i < guessed; i++) {
      const value = state[i];
      let guess = value;
      for (let k = 0; k < trusted; k++) guess += differences[i * terms + k];
      before[i] = value;
      // An amount is never guessed to turn negative.
      if (guess > 0 || value < 0 || i < AMOUNTS) state[i] = guess;
    }
    if (!system.solve(tau, potential, base, state)) {
      state.set(before);
      if (!system.solve(tau, potential, base, state)) return false;
    }
    // Kinds 2 and 3 come at uneven intervals.
    const kept = this.kind < 2 * REMEMBERED ? Math.min(known + 1, terms) : 1;
    for (let i = 0; i < guessed; i++) {
      let difference = state[i] - before[i];
      for (let k = i * terms, end = k + kept; k < end; k++) {
        const last = differences[k];
        differences[k] = difference;
        difference -= last;
      }
    }
    rise.known = kept;
    // After a vertex, or on uneven stairs, the differences grow with their order. The current's tell where to stop.
    const first = CURRENT * terms;
    let count = kept;
    while (
      count > 1 &&
      Math.abs(differences[first + count - 1]) > Math.abs(differences[first + Math.max(count - 3, 0)])
    )
      count--;
    rise.trusted = count;
    return true;
  }
}

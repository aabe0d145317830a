import type { Grading } from '../cells/one-d/grading.js';
import type { Domain1D } from '../model/cell.js';
import type { Species } from '../model/mechanism.js';
import type { Scheme } from './chemistry/scheme.js';
import type { Problem } from './problem.js';

/** How far diffusion carries a disturbance, in units of √(Dt): erfc(7/2) is 7e-7. */
const REACH = 7;

/** The part of a domain that some species can feel, and the smallest length in it that matters. */
export interface TruncatedDomain extends Grading {
  /** Whether the domain goes on beyond `length`. */
  cut: boolean;
}

/** The thinnest layer that time or chemistry makes, in metres. */
export function thinnestLayer({ finestTime, scheme }: Problem, species: readonly Species[]): number {
  return Math.sqrt(Math.min(...species.map(({ D }) => D)) * Math.min(finestTime, 1 / scheme.fastestRate));
}

/**
 * Where a steady state's unbounded solution is cut off. At a sphere that leaves an error of 1e-5, which autocatalysis
 * on the verge of ignition can multiply by hundreds, so that goes further.
 */
export function steadyDepth(domain: Domain1D, { autocatalytic }: Pick<Scheme, 'autocatalytic'>): number {
  return domain.weight ? (autocatalytic ? 1e6 : 1e5) * domain.weight.scale : 1;
}

/** Lengths that are free to choose are rounded to powers of two, so that neighbouring problems share their meshes. */
export function truncatedDomain(
  problem: Problem,
  species: readonly Species[],
  domains: readonly Domain1D[],
): TruncatedDomain {
  const { duration, record } = problem;
  const whole = Math.max(...domains.map(({ length }) => length));
  const reach = duration < Infinity ? REACH * Math.sqrt(Math.max(...species.map(({ D }) => D)) * duration) : Infinity;
  const cut = record.hold(Number(whole > 2 * reach || whole === Infinity)) === 1;
  const depth = record.hold(
    2 ** Math.ceil(Math.log2(reach < Infinity ? reach : steadyDepth(domains[0], problem.scheme))),
  );
  const length = cut ? depth : whole;
  const smallest = Math.min(
    thinnestLayer(problem, species),
    length,
    ...domains.map(({ weight }) => weight?.scale ?? Infinity),
  );
  const finest = record.hold(2 ** Math.floor(Math.log2(smallest / 2)));
  // Where the far end is in reach, spacing is capped by the narrowest domain: at a rotating disc each species has its own.
  const narrowest = Math.max(Math.min(...domains.map((domain) => domain.length)), length / 20);
  return { finest, coarsest: cut ? Infinity : narrowest / 3, length, cut };
}

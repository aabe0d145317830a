import type { BulkStep, Scheme } from '../scheme.js';

/** Dissolved species that reactions in the solution tie together, with those reactions. */
export interface Group {
  members: number[];
  steps: BulkStep[];
  linear: boolean;
}

export function groupsOf({ dissolved, bulk }: Scheme): Group[] {
  const names = Array.from({ length: dissolved }, (_, s) => s);
  const acting = bulk.filter(({ change }) => change.length > 0);
  for (const { forward, backward, change } of acting) {
    const tied = [...change.map(({ species }) => species), ...forward.species, ...(backward?.species ?? [])];
    const merged = tied.map((s) => names[s]);
    for (const [s, name] of names.entries()) if (merged.includes(name)) names[s] = merged[0];
  }
  return [...new Set(names)].map((name) => {
    const steps = acting.filter(({ change }) => names[change[0].species] === name);
    return {
      members: [...names.keys()].filter((s) => names[s] === name),
      steps,
      linear: steps.every(({ forward, backward }) => forward.linear && (backward?.linear ?? true)),
    };
  });
}

/** A step's net rate for the concentrations that start at `c[at]`. It leaves its slopes for {@link addSlopes}. */
export function netRate({ forward, backward }: BulkStep, c: Float64Array, at: number): number {
  return forward.rate(c, at) - (backward ? backward.rate(c, at) : 0);
}

/**
 * Adds `factor` times the Jacobian of a step, at its last {@link netRate}, to the block of a matrix whose corner is at `at`.
 *
 * @param places where each species is in the block
 */
export function addSlopes(
  { forward, backward, change }: BulkStep,
  factor: number,
  places: Int32Array,
  matrix: Float64Array,
  at: number,
  stride: number,
): void {
  for (let k = 0; k < change.length; k++) {
    const row = at + places[change[k].species] * stride;
    const times = factor * change[k].count;
    for (let j = 0; j < forward.species.length; j++)
      matrix[row + places[forward.species[j]]] += times * forward.slopes[j];
    if (!backward) continue;
    for (let j = 0; j < backward.species.length; j++)
      matrix[row + places[backward.species[j]]] -= times * backward.slopes[j];
  }
}

/** Where each dissolved species is among a group's members. */
export function placesIn({ members }: Group, { dissolved }: Scheme): Int32Array {
  return Int32Array.from({ length: dissolved }, (_, s) => members.indexOf(s));
}

/** Which of some vectors are combinations of earlier ones. */
export interface Dependence {
  /** Indices of the vectors that are not. */
  independent: number[];
  /** For each of the others, coefficients of a sum that vanishes; its own coefficient, the last non-zero, is 1. */
  relations: number[][];
}

/** Gaussian elimination on vectors of small whole numbers, such as stoichiometric coefficients. */
export function findDependence(vectors: readonly (readonly number[])[]): Dependence {
  const basis: { pivot: number; rest: number[]; recipe: number[] }[] = [];
  const found: Dependence = { independent: [], relations: [] };
  for (const [index, vector] of vectors.entries()) {
    let rest = [...vector];
    let recipe: number[] = vectors.map((_, i) => Number(i === index));
    for (const known of basis) {
      const factor = rest[known.pivot] / known.rest[known.pivot];
      rest = rest.map((value, i) => value - factor * known.rest[i]);
      recipe = recipe.map((value, i) => value - factor * known.recipe[i]);
    }
    const pivot = rest.findIndex((value) => Math.abs(value) > 1e-9);
    if (pivot < 0) found.relations.push(recipe.map((value) => (Math.abs(value) > 1e-9 ? value : 0)));
    else {
      basis.push({ pivot, rest, recipe });
      found.independent.push(index);
    }
  }
  return found;
}

/** The 97.5 % point of Student's t: the factor from a standard error to a 95 % interval. Freedom may be fractional. */
export function student95(freedom: number): number {
  const nu = Math.max(freedom, 1);
  // With t = √ν·tan θ the density is cos^(ν−1) θ. Its mass lies within 12/√ν, where the midpoint rule is applied.
  const points = 4000;
  const width = Math.min(Math.PI / 2, 12 / Math.sqrt(nu)) / points;
  const density = (i: number): number => Math.cos((i + 0.5) * width) ** (nu - 1);
  let rest = 0;
  for (let i = 0; i < points; i++) rest += 0.95 * density(i);
  let i = 0;
  for (; rest > density(i); i++) rest -= density(i);
  return Math.sqrt(nu) * Math.tan((i + rest / density(i)) * width);
}

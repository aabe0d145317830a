/** The 97.5 % point of Student's t: the factor from a standard error to a 95 % interval. Freedom may be fractional. */
export function student95(freedom: number): number {
  const nu = Math.max(freedom, 1);
  // Fisher's expansion in 1/ν is within 3e-4 from here up.
  if (nu >= 5) return 1.959964 + (2.372271 + (2.822499 + (2.55585 + 1.589534 / nu) / nu) / nu) / nu;
  // With t = √ν·tan θ the density is cos^(ν−1) θ. It is integrated by the midpoint rule.
  const points = 400;
  const width = Math.PI / 2 / points;
  const density = (i: number): number => Math.cos((i + 0.5) * width) ** (nu - 1);
  let rest = 0;
  for (let i = 0; i < points; i++) rest += 0.95 * density(i);
  let i = 0;
  for (; rest > density(i); i++) rest -= density(i);
  return Math.sqrt(nu) * Math.tan((i + rest / density(i)) * width);
}

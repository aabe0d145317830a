/** Quadrature rules whose nodes are roots of Legendre polynomials, and interpolation on their nodes. */

/** Nodes in rising order on the unit interval, and weights that add up to 1. */
export interface Rule {
  nodes: number[];
  weights: number[];
}

/** P_n(x) and P_{n−1}(x). */
function legendre(n: number, x: number): [number, number] {
  let value = 1;
  let below = 0;
  for (let k = 0; k < n; k++) {
    const next = ((2 * k + 1) * x * value - k * below) / (k + 1);
    below = value;
    value = next;
  }
  return [value, below];
}

/** The root of `f` next to a close guess, by the secant method. */
function polished(f: (x: number) => number, guess: number): number {
  let [a, b] = [guess - 1e-7, guess];
  for (let iteration = 0; iteration < 40 && Math.abs(b - a) > 1e-15; iteration++) {
    const [fa, fb] = [f(a), f(b)];
    if (fa === fb) break;
    [a, b] = [b, b - (fb * (b - a)) / (fb - fa)];
  }
  return b;
}

function onUnitInterval(roots: number[], weight: (x: number) => number): Rule {
  return { nodes: roots.map((x) => (1 + x) / 2), weights: roots.map((x) => weight(x) / 2) };
}

/** Gauss's rule of `n` points, exact to degree 2n − 1. */
export function gauss(n: number): Rule {
  const roots = Array.from({ length: n }, (_, k) =>
    polished((x) => legendre(n, x)[0], -Math.cos((Math.PI * (k + 0.75)) / (n + 0.5))),
  );
  return onUnitInterval(roots, (x) => (2 * (1 - x * x)) / (n * legendre(n, x)[1]) ** 2);
}

/** Lobatto's rule of `degree` + 1 points, which include both ends. */
export function lobatto(degree: number): Rule {
  const slope = (x: number): number => x * legendre(degree, x)[0] - legendre(degree, x)[1];
  const inner = Array.from({ length: degree - 1 }, (_, k) =>
    polished(slope, -Math.cos((Math.PI * (k + 1.25)) / (degree + 0.5))),
  );
  return onUnitInterval([-1, ...inner, 1], (x) => 2 / (degree * (degree + 1) * legendre(degree, x)[0] ** 2));
}

/** Radau's rule of `degree` points, which include the far end, led by the near end with no weight. */
export function radau(degree: number): Rule {
  const difference = (x: number): number => legendre(degree, x)[0] - legendre(degree, x)[1];
  const inner = Array.from({ length: degree - 1 }, (_, k) =>
    polished(difference, -Math.cos((Math.PI * (k + 0.75)) / degree)),
  );
  return onUnitInterval([-1, ...inner, 1], (x) => (1 + x) / (degree * legendre(degree, x)[1]) ** 2);
}

/** The value of each node's Lagrange polynomial at a point. */
export function lagrangeValues(nodes: readonly number[], at: number): number[] {
  return nodes.map((own, j) => nodes.reduce((all, x, m) => (m === j ? all : (all * (at - x)) / (own - x)), 1));
}

/** Entry [q][j] is the slope at node q of the Lagrange polynomial of node j. */
export function lagrangeSlopes(nodes: readonly number[]): number[][] {
  const products = nodes.map((own, j) => nodes.reduce((all, x, m) => (m === j ? all : all * (own - x)), 1));
  return nodes.map((at, q) => {
    const row = nodes.map((x, j) => (j === q ? 0 : products[q] / products[j] / (at - x)));
    row[q] = -row.reduce((sum, slope) => sum + slope);
    return row;
  });
}

/** The polynomial through points `from` to `to`, inclusive, at `at`: Σ yᵢ Π (at − xⱼ)/(xᵢ − xⱼ). */
export function lagrange(x: ArrayLike<number>, y: ArrayLike<number>, from: number, to: number, at: number): number {
  let sum = 0;
  for (let i = from; i <= to; i++) {
    let term = y[i];
    for (let j = from; j <= to; j++) if (j !== i) term *= (at - x[j]) / (x[i] - x[j]);
    sum += term;
  }
  return sum;
}

/** By bisection, the last point that passes a test on the way from `inside`, which does, to `outside`. */
export function lastInside(passes: (x: number) => boolean, inside: number, outside: number, halvings = 44): number {
  let [good, bad] = [inside, outside];
  for (let k = 0; k < halvings; k++) {
    const middle = (good + bad) / 2;
    if (passes(middle)) good = middle;
    else bad = middle;
  }
  return good;
}

/** By golden section, where a function with one minimum between `from` and `to` has it. */
export function lowestPoint(f: (x: number) => number, from: number, to: number, steps = 40): number {
  const golden = (Math.sqrt(5) - 1) / 2;
  let [a, b] = [from, to];
  let [c, d] = [b - golden * (b - a), a + golden * (b - a)];
  let [fc, fd] = [f(c), f(d)];
  for (let k = 0; k < steps; k++) {
    if (fc < fd) {
      b = d;
      d = c;
      fd = fc;
      c = b - golden * (b - a);
      fc = f(c);
    } else {
      a = c;
      c = d;
      fc = fd;
      d = a + golden * (b - a);
      fd = f(d);
    }
  }
  return (a + b) / 2;
}

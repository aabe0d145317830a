import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { OPTIMISERS } from '../../src/optimisers/index.js';
import { sandwichCovariance } from '../../src/uncertainty/covariance.js';
import { EXTERNAL } from '../support/index.js';

const { exp } = Math;
const rise = ([a, b], x) => a * (1 - exp(-b * x));
const MODELS = {
  Misra1a: rise,
  BoxBOD: rise,
  Chwirut2: ([a, b, c], x) => exp(-a * x) / (b + c * x),
  Eckerle4: ([a, b, c], x) => (a / b) * exp(-0.5 * ((x - c) / b) ** 2),
  Gauss1: (b, x) =>
    b[0] * exp(-b[1] * x) + b[2] * exp(-(((x - b[3]) / b[4]) ** 2)) + b[5] * exp(-(((x - b[6]) / b[7]) ** 2)),
  Lanczos3: (b, x) => b[0] * exp(-b[1] * x) + b[2] * exp(-b[3] * x) + b[4] * exp(-b[5] * x),
  MGH17: (b, x) => b[0] + b[1] * exp(-x * b[3]) + b[2] * exp(-x * b[4]),
  Rat43: (b, x) => b[0] / (1 + exp(b[1] - b[2] * x)) ** (1 / b[3]),
  Thurber: (b, x) => (b[0] + x * (b[1] + x * (b[2] + x * b[3]))) / (1 + x * (b[4] + x * (b[5] + x * b[6]))),
};

/** A problem in logarithmic coordinates, as a study's positive parameters are fitted. */
function problem(name, which) {
  const lines = readFileSync(join(EXTERNAL, 'measured/nist', `${name}.dat`), 'utf8').split('\n');
  const numbers = (line) => line.trim().split(/\s+/).map(Number);
  const table = lines.flatMap((line) => (/^\s*b\d+ *=/.test(line) ? [numbers(line.split('=')[1])] : []));
  const data = lines
    .slice(60)
    .filter((line) => line.trim())
    .map(numbers);
  const scales = table.map((row) => row[which]);
  const residuals = (x) => {
    const b = x.map((value, k) => exp(value) * scales[k]);
    const all = Float64Array.from(data, ([y, at]) => MODELS[name](b, at) - y);
    return all.every(Number.isFinite) ? all : undefined;
  };
  const linearise = (x) => {
    const slope = (value, k) => {
      const step = 1e-6;
      const [up, down] = [step, -step].map((by) => residuals(x.with(k, value + by)));
      return up.map((high, i) => (high - down[i]) / (2 * step));
    };
    return { residuals: residuals(x), columns: x.map(slope) };
  };
  const objective = { lower: scales.map(() => -Infinity), upper: scales.map(() => Infinity), residuals, linearise };
  return { objective, scales, table, points: data.length };
}

describe.skipIf(!EXTERNAL).each(['levenberg-marquardt', 'nelder-mead'])('%s on NIST problems', (optimiser) => {
  const cases = Object.keys(MODELS).flatMap((name) => [1, 2].map((start) => [name, start]));
  // MGH17's first start lies on a plateau where both exponentials have died away, which a simplex alone does not leave.
  const reachable = cases.filter(([name, start]) => !(optimiser === 'nelder-mead' && name === 'MGH17' && start === 1));
  it.each(reachable)('gives the certified values and standard errors of %s from start %i', async (name, start) => {
    const { objective, scales, table, points } = problem(name, start - 1);
    const from = scales.map(() => 0);
    const { x, converged } = await OPTIMISERS[optimiser](objective, from, { tolerance: 1e-14, maxIterations: 3000 });
    const { textbook } = sandwichCovariance(objective.linearise(x), [{ offset: 0, length: points }]);
    expect(converged).toBe(true);
    const values = x.map((at, k) => exp(at) * scales[k]);
    const found = values.map((value, k) => [value, Math.sqrt(textbook[k]) * Math.abs(value)]);
    // The terms of a sum of exponentials may come out in any order.
    const ordered = (rows) => (name === 'Lanczos3' ? rows.toSorted((a, b) => a[0] - b[0]) : rows);
    for (const [k, [value, stderr]] of ordered(table.map((row) => row.slice(2))).entries()) {
      expect(Math.abs(ordered(found)[k][0] / value - 1)).toBeLessThan(1e-5);
      expect(Math.abs(ordered(found)[k][1] / stderr - 1)).toBeLessThan(1e-4);
    }
  });
});

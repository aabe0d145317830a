// The orders that Alden's chapter on finite differences states for each building block.
import { describe, expect, it } from 'vitest';
import { parseStudy } from '../../src/index.js';
import { factorise, substitute } from '../../src/numerics/dense.js';
import { createRandom } from '../../src/numerics/random.js';
import { History } from '../../src/solver/history.js';
import { poseProblem } from '../../src/solver/problem.js';
import { solveSequential } from '../../src/solver/second/sequential.js';
import { PlainSweeps } from '../../src/solver/sweeps.js';
import { Tape } from '../../src/solver/tape.js';
import { couple } from '../support/couple.js';
import { deviation, peakOf } from '../support/index.js';

const problemOf = (study) => poseProblem(parseStudy(study).experiments[0].model([]), 'default', Tape.none());

it.each([1, 2, 3, 4, 5])('backward differentiation of order %d has that order, on uneven steps', (order) => {
  const errorWith = (steps) => {
    const history = new History(Float64Array.of(1));
    for (let n = 0; n <= steps; n++) {
      const time = n / steps + 0.05 * Math.sin((2 * Math.PI * n) / steps);
      // dy/dt = −2y, from exact starting values.
      history.state[0] = n < order ? Math.exp(-2 * time) : 1 / (1 + 2 * history.prepare(time, order, 0));
      if (n >= order) history.state[0] *= history.base[0];
      history.push(time);
    }
    return Math.abs(history.state[0] - Math.exp(-2));
  };
  expect(Math.abs(Math.log2(errorWith(160) / errorWith(320)) - order)).toBeLessThan(0.15);
});

it('Crank–Nicolson is of second order', () => {
  const experiment = { technique: 'steps', steps: [{ potential: '-0.5 V', duration: '1 s' }], interval: '1 s' };
  const [a, b, c] = [40, 80, 160].map(
    (steps) =>
      solveSequential(problemOf(couple(experiment)), { interval: 2e-6, expansion: 1.3, step: 1 / steps, fineness: 1 })
        .current[0],
  );
  expect(Math.log2((a - b) / (b - c))).toBeCloseTo(2, 0);
});

describe('an implicit step on a chain of nodes', () => {
  const [width, nodes, tau] = [2, 6, 0.7];
  const { uniform } = createRandom(4);
  const random = () => Float64Array.from({ length: width * nodes }, uniform);
  const [inward, outward, base] = [random().fill(0, 0, width), random().fill(0, -width), random()];
  const sweepsFor = (equation, kf) => {
    const { bulk } = problemOf(
      couple({ technique: 'steady-state', potentials: [0] }, { steps: [{ equation, kf }] }),
    ).scheme;
    const chain = {
      width,
      nodes,
      first: 0,
      inward,
      outward,
      spacing: random(),
      bulk,
      reach: [nodes],
      speeds: Float64Array.of(0),
      defect: 0,
      negligible: 0,
    };
    const sweeps = new PlainSweeps(chain);
    return (y) => {
      sweeps.eliminate(tau, base, y);
      sweeps.push.fill(0);
      sweeps.substitute(tau, y);
      return y.slice();
    };
  };

  it('is solved by the block Thomas algorithm as by dense elimination', () => {
    const n = width * nodes;
    const [matrix, expected, pivots] = [new Float64Array(n * n), base.slice(), new Int32Array(n)];
    for (let i = 0; i < n; i++) {
      matrix[i * n + i] = 1 + tau * (inward[i] + outward[i]);
      if (i >= width) matrix[i * n + i - width] = -tau * inward[i];
      if (i < n - width) matrix[i * n + i + width] = -tau * outward[i];
      matrix[i * n + (i | 1)] += (i % 2 ? 3 : -3) * tau;
    }
    factorise(matrix, n, pivots);
    substitute(matrix, n, pivots, expected);
    expect(deviation(sweepsFor('R -> O', '3 1/s')(random()), expected)).toBeLessThan(1e-14);
  });

  it("converges quadratically under Newton's method", () => {
    const iterate = sweepsFor('2 R -> O', '5e3 1/(M s)');
    const y = base.slice();
    const iterates = Array.from({ length: 9 }, () => iterate(y));
    const errors = iterates
      .map((values) => peakOf(values.map((value, i) => value - y[i])))
      .filter((error) => error > 1e-14);
    expect(errors.at(-1)).toBeLessThan(1e-6);
    // Newton's constant is half the curvature of the loss of R, 2·kf·τ, over a slope of at least one.
    for (let k = 1; k < errors.length; k++) expect(errors[k]).toBeLessThan(2 * 5 * tau * errors[k - 1] ** 2);
  });
});

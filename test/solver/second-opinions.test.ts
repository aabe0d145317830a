import { describe, expect, it } from 'vitest';
import { measureWave } from '../../src/analysis/waves.js';
import { parseStudy, simulate } from '../../src/index.js';
import { poseProblem } from '../../src/solver/problem.js';
import { solveCollocation } from '../../src/solver/second/collocation.js';
import { solveExplicit } from '../../src/solver/second/explicit.js';
import { solveSequential } from '../../src/solver/second/sequential.js';
import { Tape } from '../../src/solver/tape.js';
import { couple, D, SUPPLY, SWEEP } from '../support/couple.js';
import { curveOf, deviation, reference, THERMAL } from '../support/index.js';

const problemOf = (study) => poseProblem(parseStudy(study).experiments[0].model([]), 'default', Tape.none());
const STEP = { technique: 'steps', steps: [{ potential: '-0.5 V', duration: '1 s' }], interval: '1 s' };

/** The peak function and its potential, for a sweep at 0.1 V/s. */
function peakOf(study, solver) {
  const problem = problemOf(study);
  const { potential, current } = problem.model.protocol.read(solver(problem));
  const { peakCurrent, peakPotential, baseline } = measureWave(potential, current);
  return [-(peakCurrent + baseline) / (SUPPLY * Math.sqrt((0.1 * D) / THERMAL)), 1000 * peakPotential];
}

describe('Seeber and Stefani 1981: the explicit method', () => {
  const study = couple({ technique: 'cv', start: '0.3 V', end: '-0.15 V', scanRate: '0.1 V/s' });
  const errorAt = (p) => peakOf(study, (problem) => solveExplicit(problem, 2.569e-3, p))[0] / 0.446295 - 1;

  it('has the errors of the paper’s table I', () => {
    const table = { 2: -1.112, 3: -0.627, 5: -0.287, 10: -0.0706 };
    for (const [p, permille] of Object.entries(table)) expect((1000 * errorAt(Number(p))) / permille).toBeCloseTo(1, 1);
  });

  it('is within 1 % three steps after a jump', () => {
    const problem = problemOf(couple({ ...STEP, interval: '10 ms' }));
    const ratios = solveExplicit(problem, 0.01, 3).current.map(
      (value, i) => -value / (SUPPLY * Math.sqrt(D / (Math.PI * 0.01 * (i + 1)))),
    );
    for (const ratio of ratios.subarray(2)) expect(Math.abs(ratio - 1)).toBeLessThan(0.01);
  });
});

describe('Urban and Speiser 1988: collocation in an expanding space', () => {
  // The paper lets the space expand from 178 mV before E0, with a least extent of 0.05 RT/Fv.
  const sweep = { technique: 'cv', start: '0.178 V', end: '-0.1 V', scanRate: '0.1 V/s', step: '0.5 mV' };
  const settings = (points, splines = []) => ({
    splines,
    innerPoints: points,
    outerPoints: points,
    f: 2.73,
    lead: 0.5 * THERMAL,
    fineness: 4,
  });

  it.each([
    [6, 0.447],
    [9, 0.4463],
  ])('gives the peak function with %d points', (points, expected) => {
    const [height, where] = peakOf(couple(sweep), (problem) => solveCollocation(problem, settings(points)));
    expect(Math.abs(height - expected)).toBeLessThan(points === 6 ? 3e-4 : 1e-4);
    expect(Math.abs(where + 28.5)).toBeLessThan(0.5);
  });

  it('shifts the peak by 17.8 mV for an equilibrium with both rates 1e6', () => {
    const k = `${(1e6 * 0.1) / THERMAL} 1/s`;
    const study = couple({ ...sweep, start: '0.25 V' }, { steps: [{ equation: 'R = P', kf: k, kb: k }] });
    const [height, where] = peakOf(study, (problem) =>
      solveCollocation(problem, settings(9, [8 * Math.sqrt((D * THERMAL) / 2e5), 1e-5])),
    );
    expect(height).toBeCloseTo(0.4463, 3);
    expect(where + 28.5).toBeCloseTo(17.8, 0);
  });
});

describe('Martínez-Ortiz, Molina and Laborda 2011: sequential chemistry', () => {
  /** k·δt = 0.1, an expansion of 1.55, and seven points in the reaction layer. */
  const solveFor = (k, study) =>
    solveSequential(problemOf(study), {
      interval: (Math.sqrt(D / k) * 0.55) / (1.55 ** 7 - 1),
      expansion: 1.55,
      step: 0.099 / k,
      fineness: 1,
    }).current[0];

  it.each([20, 200, 5000])('is within 0.1 % for a catalytic step with k = %d', (k) => {
    const current = solveFor(k, couple(STEP, { steps: [{ equation: 'R -> O', kf: `${k} 1/s` }] }));
    expect(Math.abs(-current / (SUPPLY * Math.sqrt(k * D)) - 1)).toBeLessThan(1e-3);
  });

  it.each([
    [20, 3],
    [200, 100],
  ])('is within 0.1 % for a CE step with k = %d and K = %d', (k, K) => {
    const current = solveFor(k, couple(STEP, { steps: [{ equation: 'O = P', kf: `${(k * K) / (1 + K)} 1/s`, K }] }));
    // Talbot's inversion of the exact transform, √D / (s·(1/√s + K/√(s + k))).
    let exact = 0;
    for (let j = 0, r = 9.6; j < 24; j++) {
      const theta = (Math.PI * j) / 24 || 1e-9;
      const cot = 1 / Math.tan(theta);
      const [re, im] = [r * theta * cot, r * theta];
      const power = (x, p) => [
        Math.hypot(x, im) ** p * Math.cos(p * Math.atan2(im, x)),
        Math.hypot(x, im) ** p * Math.sin(p * Math.atan2(im, x)),
      ];
      const [[a, b], [c, d]] = [power(re, 0.5), power(re + k, -0.5)];
      const below = [a + K * (re * c - im * d), b + K * (re * d + im * c)];
      const lean = j && theta + (theta * cot - 1) * cot;
      const above = [Math.cos(im) - lean * Math.sin(im), Math.sin(im) + lean * Math.cos(im)];
      exact +=
        ((j ? 0.4 : 0.2) * Math.exp(re) * (above[0] * below[0] + above[1] * below[1])) /
        (below[0] ** 2 + below[1] ** 2);
    }
    expect(Math.abs(-current / (SUPPLY * Math.sqrt(D) * exact) - 1)).toBeLessThan(1e-3);
  });
});

it.each(['collocation', 'explicit', 'sequential'])(
  'the %s method matches a staircase, and refuses a steady state by name',
  (method) => {
    const { text, current } = reference('cv-staircase');
    expect(deviation(curveOf(text, { method }).current, current)).toBeLessThan(1e-3);
    const steady = couple(
      { technique: 'steady-state', potentials: ['0 V'] },
      { electrode: { diffusionLayer: '10 um' } },
    );
    expect(() => curveOf(steady, { method })).toThrow(
      new RegExp(`the ${method} method cannot solve this, because it only marches`),
    );
  },
);

it('the sequential method converges on a catalytic wave, where splitting alone is of first order', () => {
  const scan = { technique: 'cv', start: '0.15 V', end: '-0.15 V', scanRate: '0.3 V/s', step: '5 mV' };
  const species = { S: { concentration: '4 mM', D: '1e-5 cm2/s' } };
  const study = couple(scan, { species, steps: [{ equation: 'R + S -> O', kf: '1e4 1/(M s)' }] });
  const { experiments, warnings } = simulate(parseStudy(study), { method: 'sequential' });
  expect(warnings).toEqual([]);
  expect(deviation(experiments[0].current, curveOf(study, { accuracy: 'high' }).current)).toBeLessThan(1e-3);
});

it.each(['explicit', 'sequential'])('the %s method refuses chemistry that would make it too slow', (method) => {
  expect(() => curveOf(couple(SWEEP, { steps: [{ equation: 'R -> P', kf: '1e7 1/s' }] }), { method })).toThrow(
    /too slow, with at least/,
  );
});

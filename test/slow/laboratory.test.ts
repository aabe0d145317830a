// A share of the measurements in docs/corrections.md, on seeded synthetic series.
import { expect, it } from 'vitest';
import { laboratory } from '../../scripts/laboratory.js';
import * as voltfit from '../../src/index.js';
import { relativeWidth } from '../inference/real-cell.js';

const { compare, fit, parseStudy } = voltfit;
const seeds = (count) => Array.from({ length: count }, (_, k) => k + 1);

it.each([
  ['sweeps', 20],
  ['square wave', 6],
  ['bound layer', 12],
  ['porous', 4],
])('holds the truth of %s in 85 %% of intervals, over %d series', async (kind, count) => {
  const held = [];
  for (const seed of seeds(count)) {
    const { truth, study, files } = laboratory(voltfit, kind, seed);
    const { parameters } = await fit(parseStudy(study, { files }));
    for (const [name, { interval, status }] of Object.entries(parameters)) {
      expect(status, `${name}, seed ${seed}`).not.toBe('undetermined');
      held.push((interval[0] ?? -Infinity) < truth[name] && truth[name] < (interval[1] ?? Infinity));
    }
  }
  expect(held.filter(Boolean).length / held.length).toBeGreaterThanOrEqual(0.85);
});

it.each([
  [1, '0.03 mM', 'note'],
  [2, '0.15 mM', 'caution'],
])('holds the truth of series %d beside %s of an impurity, with a %s', async (seed, concentration, level) => {
  const impure = ({ species, reactions, ...rest }) =>
    parseStudy({
      ...rest,
      species: { ...species, X: { concentration, D: '2e-5 cm2/s' }, Y: { D: '2e-5 cm2/s' } },
      reactions: [...reactions, { equation: 'X + e- -> Y', E0: '-0.05 V', k0: '1e-3 cm/s', alpha: 0.45 }],
    });
  const { truth, study, files } = laboratory({ ...voltfit, parseStudy: impure }, 'sweeps', seed);
  const { parameters, findings } = await fit(parseStudy(study, { files }));
  for (const name of ['D', 'k0', 'alpha']) {
    const [low, high] = parameters[name].interval;
    expect(low < truth[name] && truth[name] < high, name).toBe(true);
  }
  expect(findings.find(({ code }) => code === 'impurity').level).toBe(level);
});

it('only bounds the k0 of Nernstian couples', async () => {
  for (const seed of seeds(6)) {
    const { study, files } = laboratory(voltfit, 'sweeps', seed, { nernstian: true });
    expect((await fit(parseStudy(study, { files }))).parameters.k0.status).toBe('lower-bound');
  }
});

it.each([
  ['E', {}],
  ['EC', { steps: [{ equation: 'B -> C', kf: '0.7 1/s' }], others: ['C'] }],
])('ranks %s first among five mechanisms', async (truth, chemistry) => {
  const { study, files } = laboratory(voltfit, 'sweeps', 1, chemistry);
  const { electrode, experiments, corrections } = study;
  const candidates = ['E', 'EC', 'CE', 'EC2', 'EE'].map((mechanism) => [
    mechanism,
    parseStudy({ mechanism, parameters: { concentration: '1.5 mM' }, electrode, experiments, corrections }, { files }),
  ]);
  const { ranking, decisive, verdict } = await compare(Object.fromEntries(candidates));
  expect(ranking[0].study).toBe(truth);
  expect(decisive).toBe(verdict.startsWith('The data prefer'));
  expect(decisive).toBe(truth === 'EC');
});

it('gives a corrected fit like intervals by mcmc', async () => {
  expect(Math.abs((await relativeWidth({ uncertainty: 'mcmc', samples: 1000 })) - 1)).toBeLessThan(0.25);
});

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

const ramped = ({ sampling, ...sweep }) => ({ ...sweep, staircase: false });

it.each([
  [
    'a bound couple of 3 % of the peak',
    'surface-waves',
    ({ species, reactions, experiments }) => ({
      species: { ...species, 'Q(ads)': { coverage: '1.3e-10 mol/cm2' }, 'H(ads)': {} },
      reactions: [...reactions, { equation: 'Q(ads) + e- = H(ads)', E0: '30 mV', k0: '100 1/s' }],
      experiments: experiments.map(ramped),
    }),
  ],
  [
    'a cycle that was not saved',
    'history',
    ({ experiments: [sweep] }) => ({ experiments: [{ ...sweep, earlierCycles: 1 }] }),
  ],
])('holds the truth in spite of %s, and names it', async (_, code, change) => {
  const changed = (study) => parseStudy({ ...study, ...change(study) });
  const { truth, study, files } = laboratory({ ...voltfit, parseStudy: changed }, 'sweeps', 3);
  const { parameters, findings } = await fit(parseStudy(study, { files }));
  for (const [name, { interval }] of Object.entries(parameters))
    expect(interval[0] < truth[name] && truth[name] < interval[1], name).toBe(true);
  expect(findings.map((one) => one.code)).toContain(code);
  expect(findings.map((one) => one.code)).not.toContain('poor-fit');
});

it('says to a tenth of D how far a fit without a correction would move it', async () => {
  const { study, files } = laboratory(voltfit, 'sweeps', 2);
  const { parameters, corrections } = await fit(parseStudy(study, { files }));
  for (const name of ['resistance', 'convection', 'sampling', 'drift', 'activity']) {
    const without = await fit(parseStudy({ ...study, corrections: { [name]: 'none' } }, { files }));
    const moved = without.parameters.D.value - parameters.D.value;
    expect(Math.abs(corrections[name].shifts.D - moved) / parameters.D.value, name).toBeLessThan(0.1);
  }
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

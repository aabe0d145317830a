import { afterEach, expect, it, vi } from 'vitest';
import '../../src/flow.js';
import { withScratch } from '../../src/numerics/wasm/scratch.js';
import { blockThomasLoops } from '../../src/solver/engines/grid/block-thomas-code.js';
import { couple, SWEEP } from '../support/couple.js';
import { curveOf, deviation, reference } from '../support/index.js';
import { randomStudy } from '../support/random-study.js';

afterEach(() => vi.unstubAllEnvs());

it('compiles its loops unless told not to', () => {
  expect(withScratch(() => blockThomasLoops(3, []))).toBeDefined();
  vi.stubEnv('VOLTFIT_WASM', 'none');
  expect(withScratch(() => blockThomasLoops(3, []))).toBeUndefined();
});

it.each(['cv-ee', 'cv-rde', 'cv-ce', 'cv-ece-disp', 'cv-total-catalysis', 'swv-stripping'])(
  'matches %s in plain TypeScript too',
  (name) => {
    const { text, current } = reference(name);
    const compiled = curveOf(text).current;
    vi.stubEnv('VOLTFIT_WASM', 'none');
    expect(deviation(curveOf(text).current, current)).toBeLessThan(1e-3);
    expect(deviation(curveOf(text).current, compiled)).toBeLessThan(1e-4);
  },
);

it('gives the same curves either way for random mechanisms', () => {
  const studies = Array.from({ length: 12 }, (_, k) => randomStudy(900 + k).study);
  const compiled = studies.map((study) => curveOf(study, { method: 'grid' }).current);
  vi.stubEnv('VOLTFIT_WASM', 'none');
  // Rounding can tip the choice of a step, so the two need agree only as well as each is accurate.
  for (const [k, study] of studies.entries())
    expect(deviation(curveOf(study, { method: 'grid' }).current, compiled[k])).toBeLessThan(3e-4);
});

it('falls back for an order that it has no loop for', () => {
  const cubic = (orders, kf) =>
    couple(SWEEP, {
      species: { S: { concentration: '1 M', D: '1e-5 cm2/s' } },
      steps: [{ equation: 'R + S -> P + S', kf, orders }],
    });
  const first = curveOf(couple(SWEEP, { steps: [{ equation: 'R -> P', kf: '2 1/s' }] })).current;
  expect(deviation(curveOf(cubic({ R: 1, S: 2 }, '2 1/(M2 s)')).current, first)).toBeLessThan(1e-3);
  expect(deviation(curveOf(cubic({ R: 1, S: 0.5 }, '2 M^-0.5 s^-1')).current, first)).toBeLessThan(1e-3);
});

const D = '1e-5 cm2/s';
const step = { technique: 'steps', steps: [{ potential: '-0.1 V', duration: '0.1 s' }], interval: '0.05 s' };

it.each([
  ['a line with migration', { geometry: 'hemisphere', radius: '10 um', migration: true }],
  ['a channel', { geometry: 'channel', height: '0.4 mm', width: '6 mm', flowRate: '10 uL/s', electrodeLength: '4 mm' }],
])('eliminates %s alike either way', (_, electrode) => {
  const ion = (charge) => ({ charge, concentration: '1 mM', D });
  const study = {
    species: { O: ion(1), R: { D }, X: ion(-1) },
    reactions: [{ equation: 'O + e- = R', E0: '0 V', k0: '0.01 cm/s' }],
    electrode,
    experiments: [step],
  };
  const compiled = curveOf(study).current;
  vi.stubEnv('VOLTFIT_WASM', 'none');
  expect(deviation(curveOf(study).current, compiled)).toBeLessThan(1e-7);
});

const STAIRS = { ...SWEEP, step: '10 mV', staircase: true };
const disc = { geometry: 'disc', radius: '0.5 mm', area: undefined, Ru: '500 ohm', Cdl: '0.3 uF' };

it.each([
  ['a couple on stairs', couple(STAIRS, { electrode: disc })],
  ['a couple whose product decays', couple(SWEEP, { electrode: disc, steps: [{ equation: 'R -> P', kf: '2 1/s' }] })],
  ['an equilibrium', couple(SWEEP, { electrode: disc, steps: [{ equation: 'R = P', kf: '2 1/s', K: 3 }] })],
])('steps %s at a disc alike either way', (_, study) => {
  const compiled = curveOf(study);
  vi.stubEnv('VOLTFIT_WASM', 'none');
  expect(compiled.method).toBe('rings');
  expect(deviation(curveOf(study).current, compiled.current)).toBeLessThan(1e-4);
});

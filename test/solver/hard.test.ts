import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import '../../src/flow.js';
import { parseStudy, simulate } from '../../src/index.js';
import { deviation, F, peakOf, ROOT, THERMAL } from '../support/index.js';

const read = (file) => readFileSync(join(ROOT, 'test/fixtures/hard', file), 'utf8');
const column = (name) => read(`${name}.expected.csv`).trim().split('\n').slice(1).map(Number);
const codes = ({ findings }) => findings.map(({ code }) => code);

/** A study of the fixtures, with some of its keys replaced. */
function run(name, keys = {}, options = {}) {
  const result = simulate(parseStudy({ ...parse(read(`${name}.yaml`)), ...keys }), options);
  return { ...result, ...result.experiments[0] };
}

const steadyAt = (...volts) => ({
  experiments: [{ technique: 'steady-state', potentials: volts.map((value) => `${value} V`) }],
});

describe('where a step has roots with negative amounts', () => {
  // The expected values are an independent solver's, and for CO the algebraic steady state.
  it.each(['hold-ee-rde', 'hold-ee-cv'])('%s is right after its quiet time', (name) => {
    const result = run(name);
    expect(result.warnings).toEqual([]);
    expect(deviation(result.current, column(name))).toBeLessThan(1e-3);
  });

  it('a steady wave with fast disproportionation is right in any order', () => {
    const right = { 0.1: -51.69e-6, 0: -245.03e-6, '-0.1': -277.31e-6, 0.4: 0 };
    for (const order of [
      [0.4, 0.1, 0, -0.1],
      [-0.1, 0, 0.1, 0.4],
      [0, 0.4, -0.1, 0.1],
    ]) {
      const result = run('steady-ee-wave-rde', steadyAt(...order));
      expect(result.warnings).toEqual([]);
      expect(
        deviation(
          result.current,
          order.map((volts) => right[volts]),
        ),
      ).toBeLessThan(1e-3);
    }
  });

  it.each([
    ['steady-bromate-rde', -27.62e-3],
    ['bromate-step', -32.67e-3],
    ['co-oxidation-step', 132.22e-6],
  ])('%s ignites', (name, amperes) => {
    expect(Math.abs(run(name).current.at(-1) / amperes - 1)).toBeLessThan(1e-3);
  });

  it('CO is oxidised at its algebraic rate, in a steady state and on a slow sweep', () => {
    const right = [329.5e-6, 132.22e-6, 3.513e-6];
    expect(deviation(run('co-oxidation-steady', steadyAt(0.75, 0.8, 0.9)).current, right)).toBeLessThan(1e-3);
    const { potential, current } = run('co-oxidation-cv');
    const swept = [0.75, 0.8, 0.9].map((volts) => current[potential.findIndex((value) => value > volts - 1e-6)]);
    expect(deviation(swept, right)).toBeLessThan(5e-3);
  });

  it('a second stable state is named, and the one reached in time is given', () => {
    const result = run('co-oxidation-steady', steadyAt(0.71));
    const steps = [{ potential: '0.71 V', duration: '1e4 s' }];
    const late = run('co-oxidation-steady', { experiments: [{ technique: 'steps', steps, interval: '1e4 s' }] });
    // The algebraic roots are 21.9 pA, about 134 µA (unstable) and 407 µA.
    expect(result.findings).toMatchObject([
      { code: 'several-steady-states', message: expect.stringMatching(/407\.\d µA is stable/) },
    ]);
    expect(deviation(result.current, late.current)).toBeLessThan(2e-3);
  });
});

describe('on the middle of an S-shaped wave, which is unstable at a fixed interfacial potential', () => {
  const [amperes, ohms, sites] = [50e-6, 1000, 2.2e-5];
  // The algebraic steady state with CO on most sites, at q turnovers a second and u = exp(F(φ − E0)/2RT).
  const q = amperes / (2 * F * 0.2e-4 * sites);
  const depletion = (q * sites * 15e-6) / 2e-9;
  const free = q / (100 * (1 - depletion));
  let u = 1;
  for (let k = 0; k < 200; k++) {
    const hydroxide = u * (u * free * (1 - depletion / 1000) - q / 100);
    const excess = q / (100 * u * (1 - free - hydroxide)) - hydroxide;
    u += (0.2 * excess) / free;
  }
  const interfacial = 0.7 + 2 * THERMAL * Math.log(u);
  const potential = `${interfacial + ohms * amperes} V`;
  const plane = { geometry: 'planar', area: '0.2 cm2', diffusionLayer: '15 um', sites: `${sites} mol/m2` };
  const pores = {
    geometry: 'porous',
    thickness: '1 um',
    porosity: 0.5,
    specificArea: '1e6 1/m',
    effectiveDiffusivity: 0.5,
  };
  const hold = { technique: 'steps', steps: [{ potential, duration: '1e4 s' }], interval: '1e4 s' };
  const last = (electrode, experiment) =>
    run('co-oxidation-steady', { electrode: { ...plane, ...electrode }, experiments: [experiment] });

  it.each([
    ['in a steady state', {}, { technique: 'steady-state', potentials: [potential] }, 1e-3],
    ['over a long step', {}, hold, 1e-3],
    // The layer splits into an active and a poisoned part, at nearly the same potential.
    ['in a thin porous layer', pores, hold, 2e-2],
  ])('a resistance holds the current %s', (_, electrode, experiment, tolerance) => {
    const { current } = last({ ...electrode, Ru: `${ohms} ohm` }, experiment);
    expect(Math.abs(current[0] / amperes - 1)).toBeLessThan(tolerance);
  });

  it('an imposed current holds the potential', () => {
    const steps = [{ current: `${amperes} A`, duration: '1e4 s' }];
    const { potential } = last({ Cdl: '4 uF' }, { technique: 'current-steps', steps, interval: '1e4 s' });
    expect(Math.abs(potential[0] - interfacial)).toBeLessThan(1e-4);
  });
});

describe('where next to no current flows', () => {
  it('a thin layer that empties before its first sample passes the charge that Nernst gives', () => {
    const { charge, current } = run('thin-layer-step');
    const whole = F * 0.5e-4 * 50e-6;
    expect(charge.at(-1) / whole).toBeCloseTo(-1 / (1 + Math.exp(-0.2 / THERMAL)), 4);
    expect(peakOf(current)).toBeLessThan(1e-13);
  });

  it('a porous blank has charged before it is sampled', () => {
    const result = run('porous-blank-dpv');
    expect(codes(result)).not.toContain('unconverged-grid');
    expect(peakOf(result.current)).toBeLessThan(1e-13);
  });

  it('a steady wave is the same from its foot as from its plateau', () => {
    const [down, up] = run('steady-etc-hemisphere').experiments;
    expect(Math.abs(down.current[0])).toBeLessThan(1e-6 * peakOf(down.current));
    expect(deviation(down.current.toReversed(), up.current)).toBeLessThan(1e-4);
  });
});

it.each(['kernel', 'grid'])('the potential keeps its 0.1 mV just before the transition time, by %s', (method) => {
  const { time, potential } = run('sand', {}, { method });
  const transition = Math.PI * 1e-9 * ((F * Math.PI * 1.5e-3 ** 2) / 4e-5) ** 2;
  const errors = time.map((t, i) => potential[i] - THERMAL * Math.log(Math.sqrt(transition / t) - 1));
  expect(peakOf(errors)).toBeLessThan(1e-4);
});

describe('at open circuit after a follow-up reaction', () => {
  it('the potential keeps its 0.1 mV while the product decays twenty times by e', () => {
    expect(Math.abs(run('rest-after-ec').potential.at(-1) - 0.59155)).toBeLessThan(1e-4);
  });

  it('it drifts at kRT/F, with a warning', () => {
    const result = run('rest-called-transition');
    expect(codes(result)).toEqual(['drifting-potential']);
    expect((result.potential.at(-1) - result.potential.at(-11)) / (100 * THERMAL)).toBeCloseTo(1, 2);
  });

  it('an endless drift is not called a transition time', () => {
    const steps = [
      { current: '-20 uA', duration: '0.5 s' },
      { current: '0 A', duration: '50 s' },
    ];
    const experiments = [{ technique: 'current-steps', steps, interval: '0.5 s' }];
    expect(() => run('rest-called-transition', { experiments })).toThrow(/at open circuit the potential runs away/);
  });
});

describe('a rate law without an order in what it uses up', () => {
  it.each(['kernel', 'grid'])('is named when that goes negative, by %s', (method) => {
    const { findings } = run('order-zero-negative', {}, { method });
    expect(findings).toMatchObject([{ code: 'negative-amount', level: 'stop', about: 'S' }]);
    expect(findings[0].message).toContain('B + S -> A + P');
  });

  it('passes while it lasts', () => {
    const { species } = parse(read('order-zero-negative.yaml'));
    const rich = { species: { ...species, S: { ...species.S, concentration: '1 M' } } };
    expect(run('order-zero-negative', rich).warnings).toEqual([]);
  });
});

describe('a reaction layer that is thinner than the elements', () => {
  it('gets elements of its own in a box', () => {
    const exact = (-F * 1e-8) / (50e-6 / 1e-9 + 1 / (1e-4 * Math.sqrt(1e9 * 1e-9)));
    expect(Math.abs(run('mesh-ce').current[0] / exact - 1)).toBeLessThan(1e-3);
  });

  it('is named on a mesh that is not refined', () => {
    const electrode = {
      geometry: 'mesh',
      annulus: { innerRadius: '10 um', outerRadius: '50 um', cells: [20, 12] },
      depth: '1 mm',
      boundaries: [
        { name: 'inner', role: 'working' },
        { name: 'outer', role: 'bulk' },
      ],
    };
    const missed = run('mesh-ce', { electrode }).findings.find(({ code }) => code === 'missed-reaction-layer');
    expect(missed?.message).toMatch(/"Y = A" is about 1 nm thick/);
  });
});

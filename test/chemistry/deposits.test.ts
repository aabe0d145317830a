import { describe, expect, it } from 'vitest';
import '../../src/flow.js';
import { parseStudy, simulate } from '../../src/index.js';
import { curveOf, F, peakOf, THERMAL } from '../support/index.js';
import { AREA, chargesOf, D, dissolved, PLANE, steadyAt, sweep } from './support.js';

const ONSET = THERMAL * Math.log(1e-3);
const berzinsDelahay = (n) => 0.6105 * n ** 1.5 * F * AREA * Math.sqrt((D * 0.1) / THERMAL);
const silver = (keys = {}, change = {}) => ({
  species: { M: dissolved(1), 'M(s)': { coverage: 0 } },
  reactions: [{ equation: 'M + e- = M(s)', E0: '0 V', ...keys }],
  electrode: PLANE,
  experiments: [sweep(0.1, -0.45)],
  ...change,
});
const findingsOf = (study) => simulate(parseStudy(study)).findings;
const cathodicPeak = ({ current }) => -Math.min(...current);

describe('a deposit', () => {
  it.each([
    [1, 'kernel'],
    [1, 'grid'],
    [2, 'kernel'],
  ])("gives Berzins and Delahay's peak for %d electrons by %s, and nothing before it", (n, method) => {
    const curve = curveOf(silver({ equation: `M + ${n} e- = M(s)` }), { method });
    expect(Math.abs(cathodicPeak(curve) / berzinsDelahay(n) - 1)).toBeLessThan(1e-3);
    const before = curve.current.slice(0, Math.floor((0.1 - ONSET / n) / 1e-3) - 2);
    expect(peakOf(before) / berzinsDelahay(n)).toBeLessThan(1e-3);
  });

  it.each([
    ['a plane', PLANE, {}],
    ['a plane with kinetics and resistance', { ...PLANE, Ru: '200 ohm' }, { k0: '0.01 cm/s' }],
    ['a rotating disc', { ...PLANE, geometry: 'rde', rotation: '900 rpm', viscosity: '0.01 cm2/s' }, {}],
    ['a disc', { ...PLANE, geometry: 'disc' }, { k0: '0.01 cm/s' }],
  ])('is stripped from %s with the charge that made it', (_, electrode, keys) => {
    const steps = [
      { potential: '-0.3 V', duration: '1 s' },
      { potential: '0.1 V', duration: '1 s' },
    ];
    const experiments = [{ technique: 'steps', start: '0.1 V', steps, interval: '0.1 s' }];
    const { charge, current } = curveOf(silver(keys, { electrode, experiments }));
    expect(Math.abs(charge.at(-1)) / peakOf(charge)).toBeLessThan(1e-4);
    expect(Math.abs(current.at(-1)) / peakOf(current)).toBeLessThan(1e-3);
  });

  it('that is there at the start gives all its charge and no more', () => {
    const species = { M: dissolved(), 'M(s)': { coverage: '1e-9 mol/cm2' } };
    const experiments = [sweep(-0.5, 0.1, { vertices: [], end: '0.1 V', step: '0.05 mV' })];
    const { anodic } = chargesOf(curveOf(silver({ k0: '1e-4 cm/s' }, { species, experiments })));
    expect(anodic / (F * AREA * 1e-5)).toBeCloseTo(1, 2);
  });

  it.each([
    { ...PLANE, diffusionLayer: '10 um' },
    { geometry: 'disc', radius: '10 um' },
  ])('leaves nothing to strip in a steady state at %j', (electrode) => {
    const { current } = curveOf(silver({}, { electrode, experiments: [steadyAt(-0.5, -0.1)] }));
    const limit = electrode.geometry === 'disc' ? 4e-5 * F * D : (F * AREA * D) / 1e-5;
    expect(current[0] / limit).toBeCloseTo(-1, 3);
    expect(current[1] / limit).toBeCloseTo(0, 6);
  });

  it('runs out with migration too', () => {
    const species = {
      M: dissolved(1, { charge: 1 }),
      K: dissolved(1000, { charge: 1 }),
      X: dissolved(1001, { charge: -1 }),
      'M(s)': { coverage: 0 },
    };
    const curve = curveOf(silver({}, { species, electrode: { ...PLANE, migration: true } }));
    expect(Math.abs(cathodicPeak(curve) / berzinsDelahay(1) - 1)).toBeLessThan(3e-3);
    expect(peakOf([curve.current[0], curve.current.at(-1)])).toBeLessThan(1e-8);
  });

  it('never runs out without a coverage', () => {
    const species = { M: dissolved(1), 'M(s)': {} };
    const curve = curveOf(silver({}, { species, experiments: [sweep(ONSET, -0.45, { end: '-0.1 V' })] }));
    expect(Math.abs(cathodicPeak(curve) / berzinsDelahay(1) - 1)).toBeLessThan(1e-3);
    expect(curve.current.at(-1)).toBeGreaterThan(10 * berzinsDelahay(1));
  });

  it('without a coverage is warned of once it dissolves to over 1 M', () => {
    const species = { M: dissolved(1), 'M(s)': {} };
    const from = (start) => findingsOf(silver({}, { species, experiments: [sweep(start, -0.2)] }));
    expect(from(0.1)).toMatchObject([{ code: 'dissolving-electrode', about: 'M(s)' }]);
    expect(from(-0.02)).toEqual([]);
  });

  it('is warned of where it leaves a disc unevenly, but not while it grows or leaves evenly', () => {
    const electrode = { ...PLANE, geometry: 'disc' };
    const [{ code, message }] = findingsOf(silver({}, { electrode }));
    // The mesh has the centre bare at −0.135 V, and the last of the ring gone by about −0.117 V.
    const [from, to] = message.match(/-0\.\d+/g).map(Number);
    expect([code, from < -0.135, to > -0.12]).toEqual(['uneven-stripping', true, true]);
    const growing = [sweep(0.1, -0.45, { vertices: [], end: '-0.45 V' })];
    expect(findingsOf(silver({}, { electrode, experiments: growing }))).toEqual([]);
    const species = { M: dissolved(), 'M(s)': { coverage: '1e-9 mol/cm2' } };
    const irreversible = { equation: 'M(s) -> M + e-', k0: '1e-4 cm/s' };
    expect(findingsOf(silver(irreversible, { electrode, species, experiments: [sweep(-0.5, 0.1)] }))).toEqual([]);
  });

  it('that nucleates gives a loop, and crosses zero where the solid is at equilibrium', () => {
    const nucleation = { k0Bare: '1e-8 cm/s', coalescence: '1e-8 mol/cm2' };
    const experiments = [sweep(0, -0.3, { end: '0.3 V' })];
    const species = { M: dissolved(10), 'M(s)': { coverage: 0 } };
    const { current } = curveOf(silver({ k0: '3e-5 cm/s', nucleation }, { species, experiments }));
    const [outward, back] = [current[209], current[389]];
    expect(outward).toBeLessThan(0);
    expect(back).toBeLessThan(3 * outward);
    const crossing = -0.3 + 1e-3 * (current.findIndex((value, i) => i > 300 && value > 0) - 299);
    expect(Math.abs(crossing - THERMAL * Math.log(1e-2))).toBeLessThan(0.01);
  });

  it('grows from its seed as the logistic equation says while the solution is not depleted', () => {
    // With u = exp(Γ/Γc) − 1 + b, du/dt = u·k·c/Γc, and the active share is u/(u + 1 − b).
    const nucleation = { k0Bare: '1e-11 m/s', coalescence: '1e-6 mol/m2' };
    const species = { M: dissolved(0, { concentration: '100 mM', constant: true }), 'M(s)': { coverage: 0 } };
    const experiments = [{ technique: 'steps', steps: [{ potential: '0 V', duration: '12 s' }], interval: '1 s' }];
    const { time, current } = curveOf(
      silver({ equation: 'M + e- -> M(s)', k0: '1e-8 m/s', nucleation }, { species, experiments }),
    );
    const errors = time.map((t, i) => current[i] / (-F * AREA * 1e-6) - 1 / (1 + 999 * Math.exp(-t)));
    expect(peakOf(errors)).toBeLessThan(1e-3);
  });

  it.each([
    [{ nucleation: { k0Bare: '1 cm/s', coalescence: '1 mol/m2' } }, {}, /nucleation: this needs `k0`/],
    [{}, { electrode: { ...PLANE, sites: '1e-10 mol/cm2' } }, /sites: a deposit/],
    [{}, { species: { M: { concentration: '1 mM', constant: true }, 'M(s)': {} } }, /give it `k0`/],
  ])('refuses %j %j', (keys, change, message) => {
    expect(() => curveOf(silver(keys, change))).toThrow(message);
  });
});

it.each(['kernel', 'grid'])('an amalgam leaves a hanging drop as the series for a sphere says, by %s', (method) => {
  const { time, current } = curveOf(
    {
      species: { M: dissolved(), 'M(Hg)': dissolved(1) },
      reactions: [{ equation: 'M + 2 e- = M(Hg)', E0: '0 V' }],
      electrode: { geometry: 'sphere', radius: '0.1 mm' },
      experiments: [{ technique: 'steps', steps: [{ potential: '0.4 V', duration: '4 s' }], interval: '0.1 s' }],
    },
    { method },
  );
  const exact = time.map((t) => {
    let sum = 0;
    for (let n = 1; n < 40; n++) sum += Math.exp((-D * t * (n * Math.PI) ** 2) / 1e-8);
    return 2 * F * 8 * Math.PI * 1e-4 * D * sum;
  });
  expect(peakOf(exact.map((value, i) => value - current[i])) / exact[0]).toBeLessThan(1e-3);
});

import { describe, expect, it } from 'vitest';
import { createRandom } from '../../src/numerics/random.js';
import { analyse } from '../../src/voltammetry/analyse.js';
import { nicholsonPsi } from '../../src/voltammetry/nicholson.js';
import { measureWave } from '../../src/voltammetry/waves.js';
import { AREA, couple, D, SUPPLY, SWEEP } from '../support/couple.js';
import { curveOf, peakOf, reference, THERMAL } from '../support/index.js';

const CONDITIONS = { area: AREA, concentration: 1, viscosity: 1e-6 };
const sweeps = (cell) =>
  [0.05, 0.2, 1].map((scanRate) => ({
    ...curveOf(couple({ ...SWEEP, start: '0.4 V', vertices: ['-0.5 V'], scanRate: `${scanRate} V/s` }, cell)),
    scanRate,
  }));

describe('a reversible wave', () => {
  const [potential, current] = [reference('cv-reversible').potential, reference('cv-reversible').current].map(
    (values) => Float64Array.from(values),
  );

  it('has the textbook peak', () => {
    const wave = measureWave(potential, current);
    expect(wave.peakPotential / THERMAL).toBeCloseTo(-1.109, 2);
    expect(wave.halfWavePotential / THERMAL).toBeCloseTo(1.09, 1);
    expect(wave.peakCurrent / (SUPPLY * Math.sqrt((0.1 * D) / THERMAL))).toBeCloseTo(-0.4463, 4);
    expect(wave.peakRatio).toBeCloseTo(1, 1);
  });

  it('keeps it under 1 % noise', () => {
    const random = createRandom(5);
    const size = 0.01 * peakOf(current);
    const wave = measureWave(
      potential,
      current.map((value) => value + size * random.normal()),
    );
    expect(Math.abs(wave.peakSeparation - 0.0575)).toBeLessThan(3e-3);
  });
});

it('takes no ripple on a plateau for a peak', () => {
  const potential = Float64Array.from({ length: 801 }, (_, i) => i / 1000);
  const ripple = (E) => 1 + 0.005 * Math.sin(40 * E);
  const wave = measureWave(
    potential,
    potential.map((E) => ripple(E) / (1 + Math.exp((0.39 - E) / THERMAL))),
  );
  expect(wave.peakPotential).toBeUndefined();
  expect(wave.halfWavePotential).toBeCloseTo(0.39, 2);
});

it.each([
  [212, 0.1],
  [105, 0.5],
  [84, 1],
  [72, 2],
])("reads Nicholson's table at %d mV", (separation, psi) => {
  expect(
    Math.abs(nicholsonPsi(separation / 1000 / THERMAL, (separation / 2000 + 0.1125) / THERMAL) / psi - 1),
  ).toBeLessThan(0.06);
});

it('finds D from Randles–Ševčík and the semi-integral, above a charging current', () => {
  const { randlesSevcik, curves, nicholson } = analyse(sweeps({ electrode: { Cdl: '0.3 uF' } }), CONDITIONS);
  expect(randlesSevcik.exponent).toBeCloseTo(0.5, 2);
  expect(randlesSevcik.D / D).toBeCloseTo(1, 2);
  for (const { semiIntegral } of curves) expect(semiIntegral.D / D).toBeCloseTo(1, 2);
  expect(nicholson).toBeUndefined();
});

it("finds k0 by Nicholson's method, and doubts Randles–Ševčík there", () => {
  const { nicholson, warnings } = analyse(sweeps({ transfer: { k0: '5e-3 cm/s' } }), CONDITIONS);
  expect(nicholson.k0 / 5e-5).toBeCloseTo(1, 1);
  expect(warnings.join()).toMatch(/assumes a reversible couple/);
});

it('finds D from Levich and the rate constant from Koutecký–Levich', () => {
  const discs = [40, 90, 160, 250].map((rotation) => {
    const cell = {
      transfer: { k0: '1e-4 cm/s' },
      electrode: { geometry: 'rde', rotation: `${rotation} rad/s`, viscosity: '0.01 cm2/s' },
    };
    return { ...curveOf(couple({ technique: 'steady-state', start: '0.2 V', end: '-0.8 V' }, cell)), rotation };
  });
  const { levich, kouteckyLevich } = analyse(discs, CONDITIONS);
  expect(levich.D / D).toBeCloseTo(1, 2);
  expect(kouteckyLevich).toHaveLength(3);
  for (const { potential, rateConstant } of kouteckyLevich)
    expect(rateConstant / (1e-6 * Math.exp((-0.5 * potential) / THERMAL))).toBeCloseTo(1, 1);
});

it("finds D from Cottrell's line", () => {
  const steps = [
    { potential: '0.5 V', duration: '0.3 s' },
    { potential: '-0.5 V', duration: '1 s' },
  ];
  expect(
    analyse([curveOf(couple({ technique: 'steps', steps, interval: '5 ms' }))], CONDITIONS).curves[0].cottrell.D / D,
  ).toBeCloseTo(1, 2);
});

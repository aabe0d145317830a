import { describe, expect, it } from 'vitest';
import { deviation, F, THERMAL } from '../support/index.js';
import { COUPLE, DISC, limit, relativeError, run, SWEEP, stepFor, withSteps } from './support.js';

const LIMITING = 4 * F * 1e-9 * 1e-5;

/** Mahon and Oldham's I/(πFDcr) at Dt/r². */
function mahonOldham(t) {
  const { PI, sqrt } = Math;
  if (t < 1.281) return 1 / sqrt(PI * t) + 1 + sqrt(t / (4 * PI)) - (3 * t) / 25 + (3 * t ** 1.5) / 226;
  return 4 / PI + 8 / sqrt(PI ** 5 * t) + (25 * t ** -1.5) / 2792 - t ** -2.5 / 3880 - t ** -3.5 / 4500;
}

describe('the microdisc', () => {
  it('has the limiting current 4FDcr', () => {
    expect(relativeError(limit(DISC), LIMITING)).toBeLessThan(1e-4);
  });

  it.each([
    [1e-3, 10, 'kernel'],
    [0.1, 100, 'kernel'],
    [10, 100, 'kernel'],
    [100, 100, 'kernel'],
    [1, 100, 'grid'],
  ])('follows Mahon and Oldham at every point of %f s in %i samples, by the %s method', (seconds, count, method) => {
    const { time, current } = run(DISC, stepFor(seconds, count), COUPLE, { method });
    const errors = time.map((t, i) => relativeError(-current[i], (Math.PI / 4) * LIMITING * mahonOldham(10 * t)));
    expect(Math.max(...errors)).toBeLessThan(1e-3);
  });

  it.each([1e-3, 0.1, 1, 10, 1e3])("is within 1 % of Oldham and Zoski's wave at k0·r/D = %f", (K) => {
    const reactions = [{ equation: 'O + e- = R', E0: '0 V', k0: `${K * 1e-4} m/s`, alpha: 0.5 }];
    const wave = { technique: 'steady-state', start: '0.15 V', end: '-0.7 V', step: '25 mV' };
    const { potential, current } = run(DISC, wave, { ...COUPLE, reactions });
    for (const [i, E] of potential.entries()) {
      const lambda = 2 * K * Math.cosh(E / (2 * THERMAL));
      const expected =
        (LIMITING / (1 + Math.exp(E / THERMAL))) * (lambda / (lambda + (2 * lambda + 12) / (lambda + 3 * Math.PI)));
      expect(relativeError(-current[i], expected)).toBeLessThan(0.01);
    }
  });

  it('shifts the wave by the ratio of the diffusivities', () => {
    const species = { ...COUPLE.species, R: { D: '2.5e-10 m2/s' } };
    const half = { technique: 'steady-state', potentials: [`${THERMAL * Math.log(0.25)} V`] };
    expect(relativeError(-run(DISC, half, { ...COUPLE, species }).current[0], LIMITING / 2)).toBeLessThan(1e-4);
  });

  it('gives one curve by modes and on the mesh, with kinetics, unequal diffusivities, an equilibrium, Ru and Cdl', () => {
    const { species, reactions } = withSteps([], { equation: 'R = P', kf: '300 1/s', kb: '100 1/s' });
    const chemistry = {
      species: { ...species, P: { D: '3e-10 m2/s' } },
      reactions: [{ ...reactions[0], k0: '0.03 cm/s', alpha: 0.4 }, reactions[1]],
    };
    const [modal, meshed] = ['kernel', 'grid'].map((method) =>
      run({ ...DISC, Ru: '5 Mohm', Cdl: '300 pF' }, SWEEP, chemistry, { method }),
    );
    expect(deviation(modal.current, meshed.current)).toBeLessThan(3e-4);
  });
});

import { describe, expect, it } from 'vitest';
import { deviation, F, THERMAL } from '../support/index.js';
import { COUPLE, DISC, limit, relativeError, run, SWEEP, stepFor, TWO_ELECTRON, withSteps } from './support.js';

const LIMITING = 4 * F * 1e-9 * 1e-5;

/** Mahon and Oldham's I/(πFDcr) at Dt/r². */
function mahonOldham(t) {
  const { PI, sqrt } = Math;
  if (t < 1.281) return 1 / sqrt(PI * t) + 1 + sqrt(t / (4 * PI)) - (3 * t) / 25 + (3 * t ** 1.5) / 226;
  return 4 / PI + 8 / sqrt(PI ** 5 * t) + (25 * t ** -1.5) / 2792 - t ** -2.5 / 3880 - t ** -3.5 / 4500;
}

describe('the microdisc', () => {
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

  it.each([0.1, 25, 1e4, 1e8])('passes the exact number of electrons for ECE at k·r²/D = %f', (K) => {
    // By reciprocity Neff = 1 + (2/π) ∫ (sin q/q)² (1 − q/√(q² + K)) dq. Beyond q = 200π the sine is averaged.
    const [last, step] = [200 * Math.PI, 0.01];
    let integral = (1 / last - Math.asinh(Math.sqrt(K) / last) / Math.sqrt(K)) / 2;
    for (let q = step / 2; q < last; q += step)
      integral += step * (Math.sin(q) / q) ** 2 * (1 - q / Math.sqrt(q * q + K));
    expect(relativeError(limit(DISC, TWO_ELECTRON.ECE(10 * K)) / LIMITING, 1 + (2 / Math.PI) * integral)).toBeLessThan(
      2e-4,
    );
  });

  it.each(['EC2E', 'DISP1', 'DISP2'])('goes from one electron to two for %s', (name) => {
    const [slow, fast] = [1e-7, 1e10].map((k) => limit(DISC, TWO_ELECTRON[name](k)) / LIMITING);
    expect(slow).toBeCloseTo(1, 3);
    // In EC2E two molecules share the second electron.
    expect(fast).toBeCloseTo(name === 'EC2E' ? 1.5 : 2, 1);
  });

  it("adds Oldham's edge current πFDcr to Cottrell's at a millimetre disc", () => {
    const { time, current } = run({ ...DISC, radius: '1.5 mm' }, stepFor(1, 4));
    for (const [i, t] of time.entries()) {
      const edge = -current[i] - F * Math.PI * 1.5e-3 ** 2 * Math.sqrt(1e-9 / (Math.PI * t));
      expect(relativeError(edge, Math.PI * F * 1e-9 * 1.5e-3)).toBeLessThan(0.02);
    }
  });

  it('holds a current below the limiting one at the potential of its steady state', () => {
    const steps = [{ current: `${-LIMITING / 2} A`, duration: '1e5 s' }];
    const { potential } = run(DISC, { technique: 'current-steps', steps, interval: '5e4 s' });
    expect(Math.abs(potential[1])).toBeLessThan(1e-4);
  });
});

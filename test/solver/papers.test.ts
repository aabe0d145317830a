import { describe, expect, it } from 'vitest';
import { semiIntegral } from '../../src/analysis/semi-integral.js';
import { measureWave } from '../../src/analysis/waves.js';
import { parseStudy } from '../../src/index.js';
import { solve } from '../../src/solver/solve.js';
import { Tape } from '../../src/solver/tape.js';
import { couple, D, SUPPLY, SWEEP } from '../support/couple.js';
import { curveOf, deviation, F, peakOf, reference, THERMAL } from '../support/index.js';

describe('Brookes and Compton 1999: square wave', () => {
  const wave = {
    technique: 'swv',
    start: '0.5 V',
    end: '-0.9 V',
    step: '10 mV',
    amplitude: '50 mV',
    frequency: '50 Hz',
  };
  const scale = SUPPLY * Math.sqrt(D / (Math.PI * 0.01));
  const peakAt = (theta, electrode = {}) => {
    const { potential, current } = curveOf(
      couple(wave, { transfer: { k0: `${10 ** theta * Math.sqrt(D / 0.02)} m/s` }, electrode }),
    );
    return measureWave(potential, current);
  };

  it('has a reversible net peak of 0.9281', () => {
    expect(peakOf(curveOf(couple(wave)).current) / scale).toBeCloseTo(0.9281, 3);
  });

  it('lowers, widens and shifts the peak as the kinetics slow, to the irreversible limit', () => {
    const [fast, middle, slow, slower] = [3, 0, -2, -3].map((theta) => peakAt(theta));
    expect(fast.peakPotential).toBeCloseTo(0, 3);
    expect(-middle.peakCurrent).toBeLessThan(-fast.peakCurrent);
    expect(middle.halfWidth).toBeGreaterThan(fast.halfWidth);
    expect(slower.peakCurrent / slow.peakCurrent).toBeCloseTo(1, 2);
    expect(slow.peakPotential - slower.peakPotential).toBeCloseTo((Math.LN10 * THERMAL) / 0.5, 3);
  });

  it.each([
    [0, 0.5],
    [-0.5, 0.3],
    [-1, 0.7],
  ])("agrees with the paper's integral equation at θ = %d and α = %d", (theta, alpha) => {
    const scan = { ...wave, start: '0.2 V', end: '-0.3 V' };
    const k0 = 10 ** theta * Math.sqrt(D / 0.02);
    const { potential, current } = curveOf(couple(scan, { transfer: { k0: `${k0} m/s`, alpha } }));
    /** The net current with the flux held constant over each of `parts` pieces of a pulse. */
    const direct = (parts) => {
      const weights = Float64Array.from(
        { length: 102 * parts },
        (_, j) => 2 * Math.sqrt(0.01 / parts / Math.PI / D) * (Math.sqrt(j + 1) - Math.sqrt(j)),
      );
      const flux = new Float64Array(weights.length);
      for (let m = 0; m < flux.length; m++) {
        const pulse = Math.floor(m / parts);
        const x = (potential[pulse >> 1] + (pulse % 2 ? 0.05 : -0.05)) / THERMAL;
        const [down, both] = [k0 * Math.exp(-alpha * x), k0 * Math.exp(-alpha * x) * (1 + Math.exp(x))];
        let made = 0;
        for (let i = 0; i < m; i++) made += flux[i] * weights[m - i];
        flux[m] = (down - both * made) / (1 + both * weights[0]);
      }
      return potential.map((_, k) => -SUPPLY * (flux[(2 * k + 1) * parts - 1] - flux[(2 * k + 2) * parts - 1]));
    };
    const [coarse, fine] = [direct(40), direct(80)];
    expect(
      deviation(
        current,
        fine.map((value, i) => 2 * value - coarse[i]),
      ),
    ).toBeLessThan(1e-3);
  });

  it('tends to the difference of two steady waves in a thin diffusion layer', () => {
    const { potential, current } = curveOf(couple(wave, { electrode: { diffusionLayer: '1 um' } }));
    const steady = (E) => (-SUPPLY * D) / 1e-6 / (1 + Math.exp(E / THERMAL));
    expect(
      deviation(
        current,
        potential.map((E) => steady(E - 0.05) - steady(E + 0.05)),
      ),
    ).toBeLessThan(1e-3);
  });
});

describe('Ball and Compton 1998: stripping', () => {
  const { text } = reference('swv-stripping');

  it('has a least peak near a diffusion layer of 2 µm', () => {
    const layers = [20, 5, 3, 2, 1.5, 1];
    const peaks = layers.map((layer) =>
      peakOf(curveOf(text.replace('diffusionLayer: 2 um', `diffusionLayer: ${layer} um`)).current),
    );
    expect(layers[peaks.indexOf(Math.min(...peaks))]).toBe(2);
    expect(peaks.slice(0, 4)).toEqual(peaks.slice(0, 4).sort((a, b) => b - a));
    expect(peaks[5]).toBeGreaterThan(peaks[4]);
  });

  it('is semi-infinite diffusion in a thick film', () => {
    const study = text
      .replace('0.1 um, diffusionLayer: 2 um', '1 mm')
      .replace('E0: -0.5 V', `E0: ${-0.6 + (THERMAL / 4) * Math.log(0.5)} V`);
    expect(
      peakOf(curveOf(study).current) / (2 * F * Math.PI * 1.5e-3 ** 2 * 1000 * Math.sqrt(2e-9 / (Math.PI * 0.0025))),
    ).toBeCloseTo(0.9281, 3);
  });

  it('strips what a deposition put in', () => {
    const experiment = {
      technique: 'steps',
      deposition: { potential: '-0.5 V', duration: '100 s' },
      steps: [{ potential: '0.5 V', duration: '2 s' }],
    };
    const electrode = { geometry: 'mercury-film', thickness: '1 um', diffusionLayer: '10 um' };
    const study = couple(experiment, {
      electrode,
      transfer: { equation: 'O + e- = M(Hg)' },
      species: { 'M(Hg)': { D: '1e-5 cm2/s' } },
    });
    // The steady flux for 100 s, and the third of the layer that was emptied on the way to it.
    expect(curveOf(study).charge.at(-1) / (SUPPLY * ((100 * D) / 1e-5 + 1e-5 / 3))).toBeGreaterThan(0.999);
    expect(curveOf(study).charge.at(-1) / (SUPPLY * ((100 * D) / 1e-5 + 1e-5 / 3))).toBeLessThan(1.0001);
  });
});

describe('Bieniasz 1992: a degenerate kernel', () => {
  const { time, potential, current } = curveOf(couple({ ...SWEEP, start: '0.5 V', step: '1 mV' }), {
    accuracy: 'high',
  });
  /** Huber's weight for the sample `back` intervals ago. */
  const weight = (back) =>
    (4 / 3) * Math.sqrt(time[0] / Math.PI) * (back === 0 ? 1 : (back + 1) ** 1.5 - 2 * back ** 1.5 + (back - 1) ** 1.5);
  const nernst = potential.map((E) => (-SUPPLY * Math.sqrt(D)) / (1 + Math.exp(E / THERMAL)));

  it("agrees with Huber's direct solution of the Abel equation", () => {
    const direct = [];
    for (const [i, total] of nernst.entries())
      direct.push((total - direct.reduce((sum, value, j) => sum + value * weight(i - j), 0)) / weight(0));
    expect(deviation(current, direct)).toBeLessThan(2e-4);
  });

  it("semi-integrates as Huber's direct sum does", () => {
    const direct = current.map((_, i) =>
      current.subarray(0, i + 1).reduce((sum, value, j) => sum + value * weight(i - j), 0),
    );
    expect(deviation(semiIntegral(time, current), direct)).toBeLessThan(1e-5);
    expect(deviation(semiIntegral(time, current), nernst)).toBeLessThan(2e-4);
  });

  it('takes steps in proportion to the length of the programme, and hardly more for more points', () => {
    const choices = (experiment) => {
      const tape = Tape.blank();
      solve(parseStudy(couple(experiment)).experiments[0].model([]), { accuracy: 'default', method: 'kernel' }, tape);
      return tape.values.length;
    };
    expect(choices({ ...SWEEP, repeat: 100 }) / choices({ ...SWEEP, repeat: 10 })).toBeLessThan(10.5);
    expect(choices({ ...SWEEP, step: '0.02 mV' }) / choices(SWEEP)).toBeLessThan(1.5);
  });
});

describe('Pence, Delmastro and Booman 1969: second-order regeneration', () => {
  /** Current and charge over their values without the reaction at T = k·c·t, with R lost at k·[R]² and k·c = 1/s. */
  const ratios = (T, electrode = {}) => {
    const experiment = { technique: 'steps', steps: [{ potential: '-0.8 V', duration: `${T} s` }], interval: `${T} s` };
    const [kinetic, plain] = [500, 0].map((kf) =>
      curveOf(couple(experiment, { electrode, steps: [{ equation: '2 R -> O + P', kf: `${kf} 1/(M s)` }] })),
    );
    return [kinetic.current[0] / plain.current[0], kinetic.charge[0] / plain.charge[0]];
  };

  /** The steady ratio is 2 − R(r0), where u = rR solves u″ = u²/(Q²r) with u′ = 2u − 2 at r = 1. Found by shooting. */
  const plateau = (Q) => {
    let [low, high] = [0, 1];
    while (high - low > 1e-7) {
      const start = (low + high) / 2;
      let [r, u, slope] = [1, start, 2 * start - 2];
      for (; u > 0 && slope < 0 && r < 1e9; r *= 1.0002) {
        u += 1e-4 * r * slope;
        slope += (2e-4 * u * u) / (Q * Q * 1.0001);
        u += 1e-4 * r * slope;
      }
      [low, high] = u > 0 ? [low, start] : [start, high];
    }
    return 2 - low;
  };

  it('goes from one electron to two at a plane, the charge behind the current', () => {
    const series = [1e-4, 0.1, 1, 10, 1e3, 1e9].map((T) => ratios(T));
    for (const ratio of series[0]) expect(ratio).toBeCloseTo(1, 3);
    for (const ratio of series[5]) expect(ratio).toBeCloseTo(2, 2);
    for (let k = 1; k < 5; k++) {
      expect(series[k][0]).toBeGreaterThan(series[k][1]);
      expect(series[k + 1][1]).toBeGreaterThan(series[k][1]);
    }
  });

  it.each([0.06, 0.2, 1])('levels off at the steady state below two for Q = %d', (Q) => {
    const radius = Math.sqrt(D) / Q;
    const electrode = { geometry: 'sphere', radius: `${radius} m` };
    const steady = curveOf(
      couple(
        { technique: 'steady-state', potentials: ['-0.8 V'] },
        { electrode, steps: [{ equation: '2 R -> O + P', kf: '500 1/(M s)' }] },
      ),
    );
    expect(plateau(Q)).toBeLessThan(1.9);
    expect(Math.abs(-steady.current[0] / (4 * Math.PI * F * D * radius) / plateau(Q) - 1)).toBeLessThan(1e-3);
    for (const ratio of ratios(1e9, electrode)) expect(Math.abs(ratio / plateau(Q) - 1)).toBeLessThan(1e-3);
  });
});

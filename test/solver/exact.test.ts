import { describe, expect, it } from 'vitest';
import { AREA, couple, D, SUPPLY, SWEEP } from '../support/couple.js';
import { curveOf, deviation, F, peakOf, THERMAL } from '../support/index.js';

const STEP = { technique: 'steps', steps: [{ potential: '-0.5 V', duration: '1 s' }], interval: '10 ms' };
const reduced = (potential) => 1 / (1 + Math.exp(potential / THERMAL));
const cottrell = (t) => -SUPPLY * Math.sqrt(D / (Math.PI * t));

/** A Nernstian couple answers any train of potential steps with a sum of Cottrell transients. */
function superposed(levels, t) {
  return levels
    .filter(([start]) => start < t - 1e-12)
    .reduce(
      (sum, [start, potential], k) =>
        sum + (reduced(potential) - (k ? reduced(levels[k - 1][1]) : 0)) * cottrell(t - start),
      0,
    );
}

describe.each(['kernel', 'grid'])('exact results by the %s method', (method) => {
  const run = (study) => curveOf(study, { method });

  it('gives the Randles–Ševčík peak, 28.5 mV past E0', () => {
    const { potential, current } = run(couple({ ...SWEEP, step: '0.1 mV' }));
    expect(peakOf(current) / (SUPPLY * Math.sqrt((D * 0.1) / THERMAL))).toBeCloseTo(0.4463, 3);
    expect(potential[current.indexOf(-peakOf(current))]).toBeCloseTo(-0.0285, 3);
  });

  it("gives Cottrell's current and Anson's charge", () => {
    const { time, current, charge } = run(couple(STEP));
    expect(deviation(current, time.map(cottrell))).toBeLessThan(1e-3);
    expect(
      deviation(
        charge,
        time.map((t) => 2 * t * cottrell(t)),
      ),
    ).toBeLessThan(1e-3);
  });

  it.each([
    ['sphere', 4],
    ['hemisphere', 2],
  ])('adds the steady term at a %s', (geometry, factor) => {
    const { time, current } = run(couple(STEP, { electrode: { geometry, radius: '10 um' } }));
    expect(
      deviation(
        current,
        time.map((t) => ((factor * Math.PI * 1e-10) / AREA) * (cottrell(t) - (SUPPLY * D) / 1e-5)),
      ),
    ).toBeLessThan(1e-3);
  });

  it("empties a thin layer, as Faraday's law says", () => {
    const { charge } = run(couple(STEP, { electrode: { geometry: 'thin-layer', gap: '10 um' } }));
    expect(charge.at(-1) / (-SUPPLY * 1e-5)).toBeCloseTo(1, 4);
  });

  it('charges the double layer through Ru', () => {
    const study = couple(
      { ...STEP, start: '0.6 V', steps: [{ potential: '0.8 V', duration: '1 s' }] },
      { electrode: { Ru: '100 kohm', Cdl: '200 uF/cm2' } },
    );
    const { time, current } = run(study);
    expect(
      deviation(
        current,
        time.map((t) => (0.2 / 1e5) * Math.exp(-t / 0.2)),
      ),
    ).toBeLessThan(1e-3);
  });

  it('reaches the catalytic plateau FAc√(kD)', () => {
    const study = couple(
      { technique: 'steady-state', potentials: ['-0.5 V', '0 V'] },
      { steps: [{ equation: 'R -> O', kf: '100 1/s' }] },
    );
    expect(
      deviation(
        run(study).current,
        [1, 0.5].map((share) => -share * SUPPLY * Math.sqrt(100 * D)),
      ),
    ).toBeLessThan(1e-3);
  });

  it("gives Levich's current with Newman's correction", () => {
    const electrode = { geometry: 'rde', rotation: '25 Hz', viscosity: '0.01 cm2/s' };
    const { current } = run(couple({ technique: 'steady-state', potentials: ['-0.5 V'] }, { electrode }));
    const levich = (0.62048 * SUPPLY * D ** (2 / 3) * 10 * Math.sqrt(50 * Math.PI)) / (1 + 0.0298 + 0.0014514);
    expect(-current[0] / levich).toBeCloseTo(1, 3);
  });

  it.each([0.01, 1, 1e4])('gives the steady Neff of ECE at a sphere for K = %d', (K) => {
    const steps = [
      { equation: 'R -> P', kf: `${10 * K} 1/s` },
      { equation: 'P + e- = Z', E0: '0 V' },
    ];
    const study = couple(
      { technique: 'steady-state', potentials: ['-0.6 V'] },
      { steps, species: { Z: { D: '1e-5 cm2/s' } }, electrode: { geometry: 'sphere', radius: '10 um' } },
    );
    expect(
      -run(study).current[0] / (4 * Math.PI * F * D * 1e-5) / ((1 + 2 * Math.sqrt(K)) / (1 + Math.sqrt(K))),
    ).toBeCloseTo(1, 3);
  });

  it("follows Sand's equation under constant current, with the ohmic drop on top", () => {
    const transition = (Math.PI * D * (SUPPLY / 2e-6) ** 2) / 4;
    const steps = [{ current: '-2 uA', duration: `${0.95 * transition} s` }];
    const { time, potential } = run(couple({ technique: 'current-steps', steps }, { electrode: { Ru: '1 kohm' } }));
    const expected = time.map((t) => THERMAL * Math.log(Math.sqrt(transition / t) - 1) - 2e-3);
    expect(peakOf(potential.map((value, i) => value - expected[i]))).toBeLessThan(2e-4);
  });

  it('gives differential and normal pulse voltammograms', () => {
    const timing = { start: '0.2 V', end: '-0.2 V', step: '20 mV', pulseWidth: '50 ms', period: '0.5 s' };
    const levels = (rest, pulse) =>
      Array.from({ length: 21 }, (_, k) => [
        [0.5 * k, rest(0.2 - 0.02 * k)],
        [0.5 * k + 0.45, pulse(0.2 - 0.02 * k)],
      ]).flat();
    const differential = levels(
      (stair) => stair,
      (stair) => stair - 0.05,
    );
    const dpv = run(couple({ technique: 'dpv', amplitude: '50 mV', ...timing }));
    expect(
      deviation(
        dpv.current,
        dpv.time.map((t) => superposed(differential, t) - superposed(differential, t - 0.05)),
      ),
    ).toBeLessThan(1e-3);
    const npv = run(couple({ technique: 'npv', ...timing }));
    expect(
      deviation(
        npv.current,
        npv.time.map((t) =>
          superposed(
            levels(
              () => 0.2,
              (stair) => stair,
            ),
            t,
          ),
        ),
      ),
    ).toBeLessThan(1e-3);
  });

  it('gives a cyclic square wave, whose pulses turn with the scan', () => {
    const wave = {
      technique: 'swv',
      start: '0.2 V',
      vertices: ['-0.2 V'],
      step: '20 mV',
      amplitude: '30 mV',
      frequency: '10 Hz',
    };
    const { time, potential, forward, reverse } = run(couple(wave));
    const levels = [...potential].flatMap((stair, k) =>
      [1, -1].map((half, j) => [0.1 * k + 0.05 * j, stair + half * (k <= 20 ? -0.03 : 0.03)]),
    );
    expect(potential.length).toBe(41);
    expect(
      deviation(
        forward,
        time.map((t) => superposed(levels, t - 0.05)),
      ),
    ).toBeLessThan(1e-3);
    expect(
      deviation(
        reverse,
        time.map((t) => superposed(levels, t)),
      ),
    ).toBeLessThan(1e-3);
  });

  it('follows a table with a jump in it', () => {
    const points = [
      [0, -0.5],
      [0.5, -0.5],
      [0.5, 0.02],
      [1, 0.02],
    ].map(([time, potential]) => ({ time: `${time} s`, potential: `${potential} V` }));
    const { time, current } = run(couple({ technique: 'table', points, interval: '20 ms' }));
    expect(
      deviation(
        current,
        time.map((t) =>
          superposed(
            [
              [0, -0.5],
              [0.5, 0.02],
            ],
            t,
          ),
        ),
      ),
    ).toBeLessThan(1e-3);
  });
});

it('gives the harmonics of a large sine on a slow Nernstian sweep', () => {
  const sweep = {
    technique: 'ac',
    start: '0.3 V',
    end: '-0.3 V',
    scanRate: '0.02 V/s',
    amplitude: '80 mV',
    frequency: '10 Hz',
    harmonics: [1, 2, 3, 5],
  };
  const { time, harmonics } = curveOf(couple(sweep));
  for (const { order, current } of harmonics) {
    // The surface concentration follows Nernst, and its harmonic n drives a current √(nωD) times as large.
    const expected = time.map((t) => {
      let sum = 0;
      for (let k = 0; k < 64; k++)
        sum += reduced(0.3 - 0.02 * t + 0.08 * Math.cos((Math.PI * k) / 32)) * Math.cos((order * Math.PI * k) / 32);
      return (Math.abs(sum) / 32) * SUPPLY * Math.sqrt(order * 20 * Math.PI * D);
    });
    expect(deviation(current, expected)).toBeLessThan(0.01);
  }
});

it('frees beta from alpha, whichever way the equation is written', () => {
  const study = couple(
    { technique: 'steady-state', potentials: ['-0.1 V', '0.05 V'] },
    { electrode: { diffusionLayer: '10 um' } },
  );
  study.reactions = [{ equation: 'R = O + e-', E0: '0 V', k0: '1e-3 cm/s', alpha: 0.3, beta: 0.45 }];
  const expected = [-0.1, 0.05].map((potential) => {
    const [down, up] = [-0.3, 0.45].map((share) => 1e-5 * Math.exp((share * potential) / THERMAL));
    return (-SUPPLY * down) / (1 + ((down + up) * 1e-5) / D);
  });
  expect(deviation(curveOf(study).current, expected)).toBeLessThan(1e-4);
});

it('shifts a proton-coupled wave by 59 mV for each pH unit', () => {
  const species = { O: { concentration: '1 uM', D: '1e-5 cm2/s' }, H: { concentration: '10 mM', D: '9e-5 cm2/s' } };
  const study = couple(
    { technique: 'steady-state', potentials: [`${-2 * Math.LN10 * THERMAL} V`] },
    { species, transfer: { equation: 'O + H + e- = R' }, electrode: { diffusionLayer: '10 um' } },
  );
  expect(curveOf(study).current[0] / ((-1e-3 * SUPPLY * D) / 1e-5)).toBeCloseTo(0.5, 4);
});

it("gives Cottrell's profile, with the spectators in it", () => {
  const [profile] = curveOf(couple(STEP, { steps: [{ equation: 'R -> P', kf: '3 1/s' }] }), {
    profiles: [0.5],
  }).profiles;
  const erf = (z) =>
    Array.from({ length: 400 }, (_, k) => Math.exp(-((((k + 0.5) * z) / 400) ** 2))).reduce((sum, term) => sum + term) *
    (z / 200 / Math.sqrt(Math.PI));
  const [O, R, P] = profile.species;
  expect(profile.time).toBeCloseTo(0.5, 9);
  expect(
    deviation(
      O.concentration,
      O.distance.map((x) => erf(x / (2 * Math.sqrt(D * 0.5)))),
    ),
  ).toBeLessThan(1e-3);
  expect(
    deviation(
      O.concentration.map((value, i) => value + R.concentration[i] + P.concentration[i]),
      O.distance.map(() => 1),
    ),
  ).toBeLessThan(1e-6);
});

describe('what cannot be solved', () => {
  it('names the transition time', () => {
    const study = couple({ technique: 'current-steps', steps: [{ current: '-2 uA', duration: '5 s' }] });
    expect(() => curveOf(study)).toThrow(
      /experiments\[1\]: a current of -2 µA cannot be kept up beyond 1\.828 s.*transition time/,
    );
  });

  it.each([{}, { geometry: 'cylinder', radius: '5 um', length: '1 mm' }])(
    'refuses a steady state that does not exist',
    (electrode) => {
      expect(() => curveOf(couple({ technique: 'steady-state', potentials: ['-0.3 V'] }, { electrode }))).toThrow(
        /no steady state/,
      );
    },
  );

  it('says why a method does not apply', () => {
    const study = couple(SWEEP, { steps: [{ equation: '2 R -> P', kf: '1 1/(M s)' }] });
    expect(() => curveOf(study, { method: 'kernel' })).toThrow(
      /kernel method cannot solve this, because .*first order/,
    );
  });
});

it('passes from one wave to the next under constant current', () => {
  const steps = [{ equation: 'R + e- = P', E0: '-0.9 V' }];
  const { time, potential } = curveOf(
    couple(
      { technique: 'current-steps', steps: [{ current: '-2 uA', duration: '7 s' }], interval: '0.1 s' },
      { steps },
    ),
  );
  // The second wave lasts three times as long as the first.
  const transition = (Math.PI * D * (SUPPLY / 2e-6) ** 2) / 4;
  const expected = time
    .map((t) => Math.sqrt(t / transition))
    .map((s) => (s < 1 ? THERMAL * Math.log(1 / s - 1) : -0.9 + THERMAL * Math.log((2 - s) / (s - 1))));
  expect(peakOf(potential.map((value, i) => value - expected[i]))).toBeLessThan(1e-3);
});

import { describe, expect, it } from 'vitest';
import { parseStudy, simulate } from '../../src/index.js';
import { TECHNIQUES } from '../../src/model/techniques/index.js';
import { createRandom } from '../../src/numerics/random.js';
import { solve } from '../../src/solver/solve.js';
import { couple, SWEEP } from '../support/couple.js';
import { deviation } from '../support/index.js';

const CELL = { transfer: { k0: '0.01 cm/s' }, electrode: { Ru: '3 kohm', Cdl: '0.2 uF' } };
const STAIRS = { start: '0.2 V', end: '-0.2 V', step: '10 mV' };

/** Simulates an experiment, changes its record as an instrument would, and simulates the programme read back from that. */
function roundTrip(experiment, settings = {}, alter = (curve) => curve) {
  const study = parseStudy(couple(experiment, CELL));
  const record = alter(simulate(study).experiments[0]);
  const { protocol } = TECHNIQUES.find(({ name }) => name === experiment.technique).follow(record, settings);
  const { curve } = solve({ ...study.experiments[0].model([]), protocol }, study.solver);
  return deviation(curve.current, record.current);
}

const withoutTime = (curve) => ({ ...curve, time: undefined });
const jittered = (size) => (curve) => {
  const random = createRandom(3);
  return { ...curve, potential: curve.potential.map((value) => value + size * random.normal()) };
};

describe('the programme behind a record', () => {
  it.each([
    ['a sweep with times', SWEEP, {}, undefined],
    ['a sweep without times', SWEEP, { scanRate: 0.1 }, withoutTime],
    ['a clock that was already running', SWEEP, {}, (curve) => ({ ...curve, time: curve.time.map((t) => t + 4321) })],
    [
      'several cycles from mid-range',
      { ...SWEEP, start: '0.15 V', vertices: ['-0.3 V', '0.3 V'], repeat: 3 },
      {},
      undefined,
    ],
    [
      'a few points past the last turn',
      { ...SWEEP, vertices: ['-0.3 V', '0.3 V'], end: '0.294 V' },
      { scanRate: 0.1 },
      withoutTime,
    ],
    ['a few points before the first turn', { ...SWEEP, start: '0.29 V', vertices: ['0.3 V', '-0.3 V'] }, {}, undefined],
    [
      'a quiet time on the wave',
      { ...SWEEP, start: '-0.3 V', vertices: ['0.3 V'], quietTime: '2 s' },
      { quietTime: 2 },
      undefined,
    ],
    ['a staircase', { ...SWEEP, step: '10 mV', staircase: true }, { staircase: true }, undefined],
    [
      'a square wave',
      { technique: 'swv', ...STAIRS, amplitude: '25 mV', frequency: '30 Hz' },
      { amplitude: 0.025, frequency: 30 },
      withoutTime,
    ],
    [
      'a cyclic square wave',
      { technique: 'swv', ...STAIRS, vertices: ['-0.2 V'], end: '0.2 V', amplitude: '25 mV', frequency: '30 Hz' },
      { amplitude: 0.025, frequency: 30 },
      undefined,
    ],
    [
      'differential pulses',
      { technique: 'dpv', ...STAIRS, amplitude: '50 mV', pulseWidth: '40 ms', period: '0.2 s' },
      { amplitude: 0.05, pulseWidth: 0.04, period: 0.2 },
      undefined,
    ],
    [
      'normal pulses',
      { technique: 'npv', ...STAIRS, pulseWidth: '40 ms', period: '0.2 s' },
      { pulseWidth: 0.04, period: 0.2 },
      undefined,
    ],
    [
      'two steps',
      {
        technique: 'steps',
        steps: [
          { potential: '-0.3 V', duration: '0.3 s' },
          { potential: '0.3 V', duration: '0.7 s' },
        ],
        interval: '2 ms',
      },
      {},
      jittered(2e-4),
    ],
    [
      'a sine on a sweep',
      { ...SWEEP, technique: 'ac', step: undefined, scanRate: '0.3 V/s', amplitude: '80 mV', frequency: '9.02 Hz' },
      {},
      undefined,
    ],
    [
      'a table',
      {
        technique: 'table',
        points: [
          [0, 0.3],
          [1, -0.2],
          [2, -0.2],
          [2.5, 0.2],
        ].map(([t, E]) => ({ time: `${t} s`, potential: `${E} V` })),
      },
      {},
      undefined,
    ],
  ])('is recovered from %s', (_name, { step, ...experiment }, settings, alter) => {
    expect(roundTrip(step ? { ...experiment, step } : experiment, settings, alter)).toBeLessThan(1e-3);
  });

  it('is the applied ramp, not the noise on the measured potential', () => {
    expect(roundTrip(SWEEP, { start: 0.3 }, jittered(1e-3))).toBeLessThan(5e-3);
  });

  it('is refused where the study contradicts it', () => {
    expect(() => roundTrip(SWEEP, { vertices: [-0.5] })).toThrow(
      /vertices do not match the file, which turns at -0\.3 V/,
    );
    expect(() => roundTrip(SWEEP, {}, withoutTime)).toThrow(/does not state its scanRate/);
  });
});

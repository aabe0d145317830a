import { brief, InputError } from '../errors.js';
import { integer, list, quantity, required, type Settings } from '../keys.js';
import {
  CURRENT,
  evenTimes,
  type Leg,
  type Programme,
  type Protocol,
  programmeOf,
  type Signal,
  sampledDrive,
} from '../protocol.js';
import { rampLegs, SWEEP_KEYS } from './cv.js';
import { findSine, harmonicsOf, type Sine } from './harmonics.js';
import { findRamps } from './ramps.js';
import { afterPrelude, elapsed, recordedPotential, recordedTime, type Technique, turningPoints } from './technique.js';

const keys = {
  ...SWEEP_KEYS,
  amplitude: required(quantity('mV', 'positive', 'Half of the sine from peak to peak.')),
  frequency: required(quantity('Hz', 'positive', 'Frequency of the sine.')),
  phase: quantity('°', 'any', 'Phase of the sine at the start; 0 if left out.'),
  pointsPerCycle: integer(4, 4096, 'Samples in each cycle of the sine; 32 if left out.'),
  harmonics: list(
    integer(
      0,
      20,
      'Harmonics whose envelopes are reported and fitted; 0 is the DC part. 0 to 4 if left out, and [] fits the whole current.',
    ),
  ),
};

function acProtocol(
  legs: readonly Leg[],
  sine: Sine,
  time: Float64Array,
  settings: Partial<Settings<typeof keys>>,
): Protocol {
  const perCycle = (2 * Math.PI * (time.length - 1)) / (sine.omega * (time[time.length - 1] - time[0]));
  const { harmonics = [0, 1, 2, 3, 4] } = settings;
  const highest = Math.max(0, ...harmonics);
  if (harmonics.length > 0 && !(perCycle > 2 * highest + 1)) {
    throw new InputError(
      `harmonic ${highest} needs over ${2 * highest + 1} points a cycle, and there are ${brief(perCycle)}.`,
    );
  }
  if (harmonics.length > 0 && time.length < 12 * perCycle)
    throw new InputError('harmonics need at least 12 cycles of the sine.');
  const programme: Programme = { ...programmeOf(legs, time), sine: { ...sine, start: 0 } };
  const potential = sampledDrive(programme);
  const envelopes = harmonics.map(
    (order, k): Signal => ({
      name: order === 0 ? 'DC part' : `harmonic ${order}`,
      unit: 'A',
      of: (curve) => curve.harmonics?.[k].current as Float64Array,
      stride: Math.round(perCycle),
    }),
  );
  return {
    technique: 'ac',
    programme: afterPrelude(programme, legs[0].value, settings),
    read: ({ current }) => ({ time, potential, current, harmonics: harmonicsOf(current, perCycle, harmonics) }),
    axis: 'time',
    signals: envelopes.length > 0 ? envelopes : [CURRENT],
    precision: 0.1,
    scanRate: Math.abs(legs[0].slope),
  };
}

/** A sine of any amplitude on a sweep. */
export const ac: Technique<typeof keys> = {
  name: 'ac',
  keys,
  build(settings) {
    const { amplitude, frequency, phase = 0, pointsPerCycle = 32 } = settings;
    const legs = rampLegs(turningPoints(settings), () => settings.scanRate);
    const time = evenTimes(legs[legs.length - 1].end, 1 / (frequency * pointsPerCycle));
    return acProtocol(legs, { amplitude, omega: 2 * Math.PI * frequency, phase }, time, settings);
  },
  follow(curve, settings) {
    const recorded = elapsed(recordedTime(curve));
    const end = recorded[recorded.length - 1];
    const interval = (end - recorded[0]) / (recorded.length - 1);
    const time = recorded.map((_, i) => recorded[0] + i * interval);
    if (time.some((t, i) => Math.abs(t - recorded[i]) > interval / 2))
      throw new InputError('AC data must be evenly spaced in time.');
    const { start, scanRate, frequency = curve.frequency, amplitude = curve.amplitude } = settings;
    const omega = frequency && 2 * Math.PI * frequency;
    const record = curve.appliedPotential ?? curve.potential;
    const found = record && findSine(time, record, omega);
    const oscillates = found !== undefined && found.amplitude > 5e-4;
    if (!oscillates && !(omega && amplitude))
      throw new InputError('the potential shows no sine: give `amplitude` and `frequency`.');
    const inRecord = oscillates ? found : { amplitude: 0, omega: omega as number, phase: 0 };
    const sine = {
      omega: inRecord.omega,
      amplitude: amplitude ?? inRecord.amplitude,
      phase: settings.phase ?? inRecord.phase,
    };
    let legs: Leg[];
    if (start !== undefined && scanRate !== undefined)
      legs = rampLegs(turningPoints({ ...settings, start }), () => scanRate);
    else {
      const ramp = recordedPotential(curve).map(
        (value, i) => value - inRecord.amplitude * Math.sin(inRecord.omega * time[i] + inRecord.phase),
      );
      const { straight, turns, slopes } = findRamps(ramp, time);
      if (!straight)
        throw new InputError(
          'the ramp under the sine is not straight: give `start`, `vertices`, `end` and `scanRate`.',
        );
      legs = rampLegs([turns[0] - slopes[0] * time[0], ...turns.slice(1)], (k) => Math.abs(slopes[k]));
    }
    const last = legs[legs.length - 1];
    if (end > 1.01 * last.end)
      throw new InputError(`the scan lasts ${brief(last.end)} s, but the file runs to ${brief(end)} s.`);
    last.end = Math.max(last.end, time[time.length - 1]);
    const protocol = acProtocol(legs, sine, time, { quietTime: curve.quietTime, ...settings });
    return { protocol, measured: protocol.read(curve) };
  },
};

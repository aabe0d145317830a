import { expect, it } from 'vitest';
import { fit, parseStudy } from '../../src/index.js';
import { createRandom } from '../../src/numerics/random.js';
import { couple, SWEEP } from '../support/couple.js';
import { curveOf, noisyCsv } from '../support/index.js';

const clean = curveOf(couple({ ...SWEEP, repeat: 2 }, { transfer: { k0: '3e-3 cm/s' } }), { accuracy: 'high' });
const { normal } = createRandom(8);
/** The clean curve with 2 nA of noise and something else on top. */
const plus = (extra) =>
  noisyCsv({
    ...clean,
    current: clean.current.map((value, i) => value + 2e-9 * normal() + extra(clean.potential[i], i)),
  });

/** Fits E0 and k0, and expects the values that the data were made with. */
async function recovers(experiments, files, cell = {}) {
  const result = await fit(parseStudy(couple(experiments, { transfer: { E0: 'fit', k0: 'fit' }, ...cell }), { files }));
  expect(result.parameters.E0.value).toBeCloseTo(0, 3);
  expect(result.parameters.k0.value / 3e-5).toBeCloseTo(1, 1);
  expect(result.rms).toBeLessThan(3e-9);
  return result;
}

it('fits only inside the windows', async () => {
  const files = { 'a.csv': plus((E) => (E < -0.21 || Math.abs(E - 0.15) < 0.01 ? -3e-6 : 0)) };
  await recovers({ file: 'a.csv', window: [['-0.2 V', '0.13 V'], { from: '0.17 V', to: '0.3 V' }] }, files);
});

it('fits only the chosen cycle, having simulated the one before', async () => {
  const { experiments } = await recovers(
    { file: 'a.csv', cycles: 2 },
    { 'a.csv': plus((_, i) => (i < 500 ? 1e-6 : 0)) },
  );
  expect(experiments[0].points).toBe(600);
});

it('solves for a polynomial background', async () => {
  const { curves } = await recovers(
    { file: 'a.csv', background: 'quadratic' },
    { 'a.csv': plus((E) => 2e-7 + 1e-6 * E - 4e-6 * E * E) },
  );
  expect(curves[0].background[curves[0].potential.findIndex((E) => E < 1e-9)] / 2e-7).toBeCloseTo(1, 1);
});

it('subtracts a blank that was recorded at other points', async () => {
  const spurious = (E, rising) => 1e-6 * Math.sin(9 * E) + (rising ? 5e-7 : -5e-7);
  const { potential, time } = curveOf(couple({ ...SWEEP, start: '0.35 V', vertices: ['-0.35 V'], step: '3.5 mV' }));
  const blank = noisyCsv({ time, potential, current: potential.map((E, i) => spurious(E, i >= 200)) });
  await recovers(
    { file: 'a.csv', blank: 'b.csv' },
    { 'a.csv': plus((E, i) => spurious(E, i % 600 >= 300)), 'b.csv': blank },
  );
});

it('fits a parameter apart for each experiment', async () => {
  const charging = (Cdl) => plus((_, i) => 0.1 * Cdl * (i % 600 >= 300 ? 1 : -1));
  const { parameters } = await recovers(
    [{ file: 'a.csv' }, { file: 'b.csv' }],
    { 'a.csv': charging(1e-6), 'b.csv': charging(3e-6) },
    { electrode: { Cdl: { per: 'experiment' } } },
  );
  expect(parameters['Cdl[1]'].value / 1e-6).toBeCloseTo(1, 1);
  expect(parameters['Cdl[2]'].value / 3e-6).toBeCloseTo(1, 1);
});

it.each([
  [
    'steps, by their charge',
    {
      technique: 'steps',
      steps: [
        { potential: '-0.02 V', duration: '0.5 s' },
        { potential: '0.08 V', duration: '0.5 s' },
      ],
      interval: '5 ms',
    },
    { signal: 'charge' },
  ],
  [
    'current steps',
    {
      technique: 'current-steps',
      steps: [
        { current: '-2 uA', duration: '1.2 s' },
        { current: '1 uA', duration: '0.5 s' },
      ],
      interval: '10 ms',
    },
    {},
  ],
  [
    'the harmonics of a sine',
    { ...SWEEP, technique: 'ac', step: undefined, scanRate: '0.3 V/s', amplitude: '80 mV', frequency: '9 Hz' },
    { harmonics: [1, 2, 3] },
  ],
  [
    'differential pulses',
    {
      technique: 'dpv',
      start: '0.2 V',
      end: '-0.3 V',
      step: '10 mV',
      amplitude: '50 mV',
      pulseWidth: '40 ms',
      period: '0.2 s',
    },
    { amplitude: '50 mV', pulseWidth: '40 ms', period: '0.2 s' },
  ],
])('fits %s', async (_name, experiment, keys) => {
  const electrode = { Ru: '1 kohm', Cdl: '0.2 uF' };
  const data = curveOf(JSON.stringify(couple(experiment, { transfer: { k0: '3e-3 cm/s' }, electrode })), {
    accuracy: 'high',
  });
  const study = couple(
    { file: 'a.csv', technique: experiment.technique, ...keys },
    { transfer: { E0: { guess: '30 mV' }, k0: { guess: '0.02 cm/s' } }, electrode },
  );
  const { converged, parameters } = await fit(parseStudy(study, { files: { 'a.csv': noisyCsv(data, 1e-3) } }));
  expect(converged).toBe(true);
  expect(parameters.E0.value).toBeCloseTo(0, 3);
  expect(parameters.k0.value / 3e-5).toBeCloseTo(1, 1);
});

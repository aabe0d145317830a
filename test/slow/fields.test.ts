import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { loadStudy } from '../../src/node/index.js';
import { COUPLE, limit, relativeError, run, stepFor } from '../fields/support.js';
import { EXTERNAL, F, folderWith, noisyCsv, ROOT } from '../support/index.js';

it('leaves a channel with next to no flow the transient of a still one', () => {
  const sizes = { height: '0.1 mm', width: '1 cm', electrodeLength: '1 mm' };
  const electrode = { geometry: 'channel', ...sizes, flowRate: '1e-20 m3/s', axialDiffusion: true };
  // Long after the step the electrode's own stretch is empty, and each of its ends draws Cottrell's current.
  const { current, warnings } = run(electrode, stepFor(1e7, 1));
  expect(relativeError(-current[0], 2 * F * 1e-6 * Math.sqrt(1e-16 / Math.PI))).toBeLessThan(1e-3);
  expect(warnings).toEqual([]);
});

it('stays stable through the thousands of equal steps of a sine in a channel', () => {
  const channel = {
    geometry: 'channel',
    height: '0.4 mm',
    width: '6 mm',
    electrodeLength: '4 mm',
    flowRate: '10 uL/s',
  };
  const sine = { amplitude: '80 mV', frequency: '9 Hz' };
  const scan = { technique: 'ac', start: '0.3 V', end: '-0.7 V', scanRate: '0.1 V/s', ...sine };
  const { harmonics, warnings } = run(channel, scan);
  expect(relativeError(-harmonics[0].current.at(-300), limit(channel))).toBeLessThan(1e-3);
  expect(warnings).toEqual([]);
});

it.each([0.002, 0.4, 0.999])("brings a ring with a hole of %f to the straight mesh's steady current", (hole) => {
  const ring = { geometry: 'microring', innerRadius: `${hole} um`, outerRadius: '1 um' };
  const steady = limit(ring);
  // The current falls to its limit as 1 + I/(2πFDc·√(πDt)), for an electrode of any shape (Phillips and Jansons).
  const expected = steady * (1 + steady / (2 * Math.PI * F * 1e-9 * Math.sqrt(Math.PI * 1e-9 * 10)));
  expect(relativeError(-run(ring, stepFor(10, 1)).current[0], expected)).toBeLessThan(5e-4);
});

async function fitted(study, files = {}) {
  return fit(await loadStudy(join(folderWith({ 'study.yaml': JSON.stringify(study), ...files }), 'study.yaml')));
}

function expectTruth({ converged, parameters }, truth) {
  expect(converged).toBe(true);
  for (const [key, value] of Object.entries(truth)) {
    expect(Math.abs(parameters[key].value - value), key).toBeLessThan(3.5 * parameters[key].stderr);
    expect(parameters[key].stderr / Math.abs(value), key).toBeLessThan(0.03);
  }
}

it.each([
  ['microdisc-step', { D: 7.2e-10, c: 1.8 }],
  ['microdisc-waves', { E0: 0.4, D: 2.4e-9, k0: 0.012, alpha: 0.45 }],
  ['channel-ece', { E0: -1.05, D: 1.5e-9, kf: 0.6 }],
])('fits/%s.yaml recovers its true values', async (name, truth) => {
  expectTruth(await fit(await loadStudy(join(ROOT, 'fits', `${name}.yaml`))), truth);
});

it("fits a recess's depth, which changes the mesh at every step", async () => {
  const electrode = { geometry: 'recessed-disc', radius: '10 um', depth: '4 um' };
  const study = {
    ...COUPLE,
    parameters: { depth: { guess: '7 um' } },
    electrode: { ...electrode, depth: 'depth' },
    experiments: [{ file: 'data.csv' }],
    fit: { starts: 1 },
  };
  expectTruth(await fitted(study, { 'data.csv': noisyCsv(run(electrode, stepFor(1, 100)), 0.002) }), { depth: 4e-6 });
});

it.skipIf(!EXTERNAL)('finds E0 of a measured microdisc wave, and flags D, concentration and radius', async () => {
  const { converged, parameters, rms } = await fitted({
    parameters: { E0: 'fit', D: 'fit', c: 'fit', r: 'fit' },
    species: { R: { concentration: 'c', D: 'D' }, O: { D: 'D' } },
    reactions: [{ equation: 'O + e- = R', E0: 'E0' }],
    electrode: { geometry: 'microdisc', radius: 'r' },
    experiments: [{ file: join(EXTERNAL, 'measured/microdisc-cv/microdisc.csv'), background: 'constant' }],
  });
  const { E0, D, c, r } = parameters;
  expect([converged, E0.status]).toEqual([true, 'determined']);
  // Read off the file: both sweeps pass half of a 35 nA step near 0.389 V.
  expect(Math.abs(E0.value - 0.389)).toBeLessThan(0.002);
  expect(relativeError(4 * 96485.33 * D.value * c.value * r.value, 35e-9)).toBeLessThan(0.02);
  expect(rms).toBeLessThan(0.01 * 35e-9);
  expect([D.status, c.status, r.status]).not.toContain('determined');
});

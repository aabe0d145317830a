import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { loadStudy } from '../../src/node/index.js';
import { HALF_PEAKS, PEAKS, ringSweep, ringTransient, TRANSIENTS } from '../fields/ring-tables.js';
import { COUPLE, D, DISC, limit, relativeError, run, stepFor, TWO_ELECTRON, withSteps } from '../fields/support.js';
import { deviation, EXTERNAL, F, folderWith, noisyCsv, ROOT } from '../support/index.js';

describe("Brookes, Gavaghan and Compton's microrings", () => {
  it.each([1, 3, 10])('follow table 4 at γ = %i', (gamma) => {
    for (const [i, current] of ringTransient(gamma).entries())
      expect(relativeError(current, TRANSIENTS[gamma][i])).toBeLessThan(0.01);
  });

  it.each([3, 10, 21])('follow tables 6 and 7 at γ = %i', (gamma) => {
    for (const [row, expected] of PEAKS[gamma].entries()) {
      const { peak, half } = ringSweep(gamma, row);
      expect(relativeError(peak, expected)).toBeLessThan(0.015);
      expect(Math.abs(half - HALF_PEAKS[gamma][row])).toBeLessThan(0.02);
    }
  });
});

describe("the errors of Alden and Compton's equivalent sphere", () => {
  const catalytic = (excess) => (k) => {
    const { species, reactions } = withSteps([], { equation: 'R + S -> O', kf: `${k} 1/(mM s)` });
    return { species: { ...species, S: { concentration: `${excess} mM`, D } }, reactions };
  };
  const hemisphere = { geometry: 'hemisphere', radius: '10 um' };

  // Table 5, in per cent. Each entry is a difference of two of their simulations, and is off by a few tenths: for ECE the
  // exact integral in the microdisc's tests gives 1.5 where they have 1.2.
  it.each([
    ['ECE', TWO_ELECTRON.ECE, [1.2, 0.75]],
    ['EC2E', TWO_ELECTRON.EC2E, [0.63, 0.5]],
    ['DISP1', TWO_ELECTRON.DISP1, [1.4, 1]],
    ['DISP2', TWO_ELECTRON.DISP2, [1.3, 0.88]],
    ['EC′ at 0.1', catalytic(0.1), [0.32, 0.39]],
    ['EC′ at 1', catalytic(1), [1.06, 1.04]],
    ['EC′ at 10', catalytic(10), [7.6, 2.8]],
    ['EC′ at 100', catalytic(100), [14.5, 7.7]],
  ])('are those of table 5 for %s', (_, mechanism, published) => {
    const rates = Array.from({ length: 11 }, (_, k) => 10 ** (k / 2 - 1));
    const atDisc = rates.map((k) => limit(DISC, mechanism(k)) / limit(DISC));
    for (const [column, factor] of [(2 / Math.PI) ** 2, (Math.PI / 4) ** 3].entries()) {
      const errors = rates.map((k, i) =>
        relativeError(limit(hemisphere, mechanism(factor * k)) / limit(hemisphere), atDisc[i]),
      );
      expect(Math.abs(100 * Math.max(...errors) - published[column])).toBeLessThan(0.45 + 0.1 * published[column]);
    }
  });
});

it("keeps a recessed array's transient within Amatore, Oleinick and Svir's 0.35 % of a finer one at every point", () => {
  const array = { geometry: 'recessed-disc', radius: '10 um', depth: '10 um', cellRadius: '15 um' };
  const [usual, fine] = [{}, { accuracy: 'high', method: 'grid' }].map(
    (options) => run(array, stepFor(10, 1000), COUPLE, options).current,
  );
  expect(Math.max(...usual.map((current, i) => relativeError(current, fine[i])))).toBeLessThan(3.5e-3);
  expect(deviation(usual, fine)).toBeLessThan(1e-3);
});

it('leaves a channel with next to no flow the transient of a still one', () => {
  const sizes = { height: '0.1 mm', width: '1 cm', electrodeLength: '1 mm' };
  const electrode = { geometry: 'channel', ...sizes, flowRate: '1e-20 m3/s', axialDiffusion: true };
  // Long after the step the electrode's own stretch is empty, and each of its ends draws Cottrell's current.
  const { current, warnings } = run(electrode, stepFor(1e7, 1));
  expect(relativeError(-current[0], 2 * F * 1e-6 * Math.sqrt(1e-16 / Math.PI))).toBeLessThan(1e-3);
  expect(warnings).toEqual([]);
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

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fit, parseStudy, simulate } from '../../src/index.js';
import { solve } from '../../src/solver/solve.js';
import { couple, SWEEP } from '../support/couple.js';
import { curveOf, deviation, noisyCsv, ROOT } from '../support/index.js';

const FOLDER = join(ROOT, 'test/fixtures/instrument');
const files = Object.fromEntries(readdirSync(FOLDER).map((name) => [name, readFileSync(join(FOLDER, name))]));

function studyOf(experiment, parameters = {}, electrode = {}, more = {}) {
  const study = {
    mechanism: 'E',
    parameters: { concentration: '1 mM', k0: 'nernstian', ...parameters },
    electrode: { radius: '1.5 mm', ...electrode },
    experiments: [experiment],
  };
  return parseStudy(study, { files: { ...files, ...more } });
}

describe('D from a curve whose effect the file or a key states', () => {
  it.each([
    ['stairs sampled at their ends', { file: 'staircase-2mV-fast.DTA' }],
    ['stairs that the file does not state', { file: 'staircase.txt', staircase: true }],
    ['a ramp averaged over each 10 mV', { file: 'mpt-averaged.mpt' }],
    ['a transient averaged since the last row', { file: 'biologic-ca-mean.mpt' }, { E0: '0.2 V' }],
    ['pulses averaged over their last third', { file: 'chi-dpv-sample-width.txt' }],
    ['square waves averaged over their last 30 %', { file: 'swv-last30-25Hz.csv', sampling: [0.7, 1] }],
    ['1 mM of each form', { file: 'both-forms.csv' }, { productConcentration: '1 mM' }],
    ['a third cycle alone', { file: 'third-scan.csv' }],
    ['a cyclic square wave of an oxidation', { file: 'cyclic-swv-5Hz.csv' }],
    ['an oxidation on an offset of −14 µA', { file: 'offset.csv', background: 'constant' }],
  ])('%s', async (_, experiment, parameters = {}) => {
    const result = await fit(studyOf(experiment, parameters));
    expect(Math.abs(result.parameters.D.value / 1e-9 - 1)).toBeLessThan(0.01);
  });

  it.each([[{ file: 'cyclic-swv-5Hz.csv' }], [{ file: 'offset.csv', background: 'constant' }]])(
    'takes no slight misfit of %o for a finite k0',
    async (experiment) => {
      expect((await fit(studyOf(experiment, { k0: 'fit' }))).parameters.k0.status).toBe('lower-bound');
    },
  );
});

describe('fits', () => {
  it('the exponent of a double layer of 20 µF and 0.85', async () => {
    const layer = { Cdl: 'fit', CdlExponent: 'fit' };
    const { parameters } = await fit(studyOf('cpe-1000mVs.csv', { concentration: '0.2 mM' }, layer));
    expect(parameters.CdlExponent.value).toBeCloseTo(0.85, 2);
    expect(parameters.Cdl.value / 2e-5).toBeCloseTo(1, 2);
    expect(parameters.D.value / 1e-9).toBeCloseTo(1, 2);
  });

  it("a measured experiment's window and reference", async () => {
    const experiment = { file: 'swv-last30-25Hz.csv', sampling: ['fit', 1], referenceShift: 'fit' };
    const { parameters } = await fit(studyOf(experiment, { D: '1e-5 cm2/s', E0: '0.42 V' }));
    expect(parameters.sampling.value).toBeCloseTo(0.7, 2);
    expect(parameters.referenceShift.value).toBeCloseTo(0.02, 3);
  });

  it('a filter, on a curve that was filtered row by row', async () => {
    const { time, potential, current } = curveOf(couple({ ...SWEEP, step: '0.1 mV' }));
    let y = 0;
    const lagged = current.map((value, i) => {
      y += -Math.expm1(-0.001 / 0.08) * ((value + (current[i - 1] ?? 0)) / 2 - y);
      return y;
    });
    const thin = (values) => values.filter((_, i) => i % 40 === 39);
    const csv = noisyCsv({ time: thin(time), potential: thin(potential), current: thin(lagged) }, 1e-3);
    const { parameters } = await fit(parseStudy(couple({ file: 'a.csv', filter: 'fit' }), { files: { 'a.csv': csv } }));
    expect(parameters.filter.value / 0.08).toBeCloseTo(1, 1.7);
  });

  it('the 20 mV hysteresis of a Nernstian film from two scan rates, and only bounds its k0', async () => {
    const film = {
      species: { 'R(ads)': { coverage: 'fit' }, 'O(ads)': {} },
      reactions: [{ equation: 'O(ads) + e- = R(ads)', E0: 'fit', k0: 'fit', hysteresis: 'fit' }],
      electrode: { area: '0.07 cm2', Cdl: 'fit' },
      experiments: ['film-30mVs.csv', 'film-300mVs.csv'],
    };
    const { parameters } = await fit(parseStudy(film, { files }));
    expect(parameters.hysteresis.value).toBeCloseTo(0.02, 3);
    expect(parameters.coverage.value / 3e-7).toBeCloseTo(1, 2);
    expect(parameters.k0.status).toBe('lower-bound');
  });
});

describe("an experiment's instrument", () => {
  const known = { D: '1e-5 cm2/s', E0: '0.2 V' };
  const currentOf = (study, overrides = undefined) => {
    const values = study.parameters.map(({ value }) => value);
    return solve(study.experiments[0].model(values, [], overrides), study.solver).curve.current;
  };

  it("is what the file states, and the study's keys win", () => {
    const file = 'mpt-averaged.mpt';
    expect(studyOf({ file }).experiments[0].instrument).toEqual({ staircase: false, sampling: [0, 1] });
    const [stated] = studyOf({ file, sampling: [1, 1], filter: '5 ms', group: 'Monday' }).experiments;
    expect(stated.instrument).toEqual({ staircase: false, sampling: [1, 1], filter: 0.005 });
    expect(stated.group).toBe('Monday');
    expect(studyOf('staircase.txt').experiments[0].instrument).toEqual({});
  });

  it('can be overridden as if the keys had been given', () => {
    const keys = { staircase: true, sampling: [0.5, 1], filter: '2 ms', referenceShift: '3 mV' };
    const given = currentOf(studyOf({ file: 'staircase.txt', ...keys }, known));
    expect(currentOf(studyOf('staircase.txt', known), { ...keys, filter: 0.002, referenceShift: 0.003 })).toEqual(
      given,
    );
  });

  it('keeps each row at the end of its stair when the vertex is held for a row', () => {
    const rows = Array.from({ length: 120 }, (_, i) => 0.01 * (i < 60 ? i + 1 : 120 - i) - 0.1);
    const csv = noisyCsv({ time: rows.map((_, i) => 0.1 * (i + 1)), potential: rows, current: rows });
    const study = (experiment) => ({
      ...studyOf('offset.csv', known).source.document.data,
      direction: 'oxidation',
      experiments: [experiment],
    });
    const steps = rows.map((potential) => ({ potential: `${potential} V`, duration: '0.1 s' }));
    const followed = parseStudy(study({ file: 'a.csv', staircase: true }), { files: { 'a.csv': csv } });
    const exact = curveOf(study({ technique: 'steps', steps, interval: '0.1 s' }));
    expect(deviation(currentOf(followed), exact.current)).toBeLessThan(1e-3);
  });
});

it('finds the ramp under a sine whose first and last samples are bad', () => {
  const { step: _step, ...sweep } = SWEEP;
  const ac = { ...sweep, technique: 'ac', amplitude: '50 mV', frequency: '4 Hz' };
  const clean = curveOf(couple(ac));
  const potential = clean.potential.map((value, i, all) => value + (i === 0 ? 0.01 : i === all.length - 1 ? 0.06 : 0));
  const study = parseStudy(couple({ file: 'a.csv' }), { files: { 'a.csv': noisyCsv({ ...clean, potential }) } });
  expect(deviation(simulate(study).experiments[0].current, clean.current)).toBeLessThan(1e-3);
});

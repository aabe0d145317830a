import { describe, expect, it } from 'vitest';
import { parseStudy, simulate } from '../../src/index.js';
import { couple, D, SWEEP } from '../support/couple.js';
import { curveOf, deviation, F, reference, THERMAL } from '../support/index.js';

const FIRST = { concentration: '1 mM', D: '1e-5 cm2/s', E0: '0 V', k0: 'nernstian' };
const template = (mechanism, parameters, rest = {}) => ({
  mechanism,
  parameters: { ...FIRST, ...parameters },
  electrode: { area: '1 mm2' },
  experiments: [{ ...SWEEP, start: '0.4 V', vertices: ['-0.4 V'] }],
  ...rest,
});

describe('templates', () => {
  const fast = { k0: '0.1 cm/s', alpha: 0.5 };
  const second = { k0: '0.05 cm/s', alpha: 0.5, E0_2: '-0.12 V', k0_2: '4e-3 cm/s', alpha_2: 0.45 };
  const cycles = {
    technique: 'cv',
    start: '0.3 V',
    vertices: ['-0.5 V'],
    repeat: 2,
    scanRate: '0.2 V/s',
    step: '4 mV',
  };

  it.each([
    ['cv-reversible', template('E', {})],
    ['cv-ec', template('EC', { ...fast, kf: '1 1/s' })],
    ['cv-ce', template('CE', { kf: '5 1/s', K: 0.05 })],
    ['cv-dimerisation', template('EC2', { ...fast, kf: '1e4 1/(M s)' })],
    [
      'cv-ee',
      template('EE', second, { species: { B: { D: '9e-6 cm2/s' }, C: { D: '7e-6 cm2/s' } }, experiments: [cycles] }),
    ],
    [
      'cv-total-catalysis',
      template(
        'EC′',
        { kf: '1e7 1/(M s)', substrate: '2 mM' },
        { species: { S: { D: '2e-5 cm2/s' } }, experiments: [{ ...SWEEP, start: '0.5 V' }] },
      ),
    ],
  ])('give %s', (name, study) => {
    expect(deviation(curveOf(study).current, reference(name).current)).toBeLessThan(1e-3);
  });

  const easy = { E0_2: '0.2 V', k0_2: 'nernstian' };
  it.each([
    ['ECE', { kf: '40 1/s', ...easy }, 5 / 3],
    ['DISP1', { kf: '20 1/s' }, 1.5],
    ['DISP2', { kf: '1e14 1/(M s)' }, 2],
    ['EC2E', { kf: '1e14 1/(M s)', ...easy }, 1.5],
  ])('give the steady number of electrons of %s at a sphere', (name, parameters, electrons) => {
    const rest = {
      electrode: { geometry: 'sphere', radius: '10 um' },
      experiments: [{ technique: 'steady-state', potentials: ['-0.8 V'] }],
    };
    expect(-curveOf(template(name, parameters, rest)).current[0] / (4 * Math.PI * F * D * 1e-5)).toBeCloseTo(
      electrons,
      2,
    );
  });

  it('turn round for an oxidation', () => {
    const study = template(
      'EC',
      { ...fast, kf: '1 1/s' },
      { direction: 'oxidation', experiments: [{ ...SWEEP, start: '-0.4 V', vertices: ['0.4 V'] }] },
    );
    expect(
      deviation(
        curveOf(study).current.map((value) => -value),
        reference('cv-ec').current,
      ),
    ).toBeLessThan(1e-3);
  });

  it('make a fast square scheme one couple at a shifted potential', () => {
    const study = template('square', { E0_2: '0.1 V', k0_2: 'nernstian', kf: '1e9 1/s', K: 0.5, kf_2: '1e9 1/s' });
    const shift = THERMAL * Math.log((1 + 0.5 * Math.exp(0.1 / THERMAL)) / 1.5);
    expect(deviation(curveOf(study).current, curveOf(template('E', { E0: `${shift} V` })).current)).toBeLessThan(1e-3);
  });
});

describe('a closed cycle', () => {
  const square = (second, last) =>
    couple(SWEEP, {
      species: { Q: { D: '1e-5 cm2/s' } },
      steps: [
        { equation: 'P + e- = Q', ...second },
        { equation: 'O = P', kf: '3 1/s', K: 0.5 },
        { equation: 'Q = R', kf: '1 1/s', ...last },
      ],
    });
  const K = 2 * Math.exp(-0.05 / THERMAL);
  const stated = simulate(parseStudy(square({ E0: '50 mV' }, { K })));

  it('gives the constant that is left out, whichever it is', () => {
    expect(stated.warnings).toEqual([]);
    for (const study of [square({ E0: '50 mV' }, {}), square({}, { K })]) {
      expect(deviation(curveOf(study).current, stated.experiments[0].current)).toBeLessThan(1e-6);
    }
  });

  it('warns when its constants disagree', () => {
    expect(simulate(parseStudy(square({ E0: '50 mV' }, { K: 10 * K }))).warnings[0]).toMatch(
      /cycle .* disagree by a factor of 10,/,
    );
  });

  it('cannot give two', () => {
    expect(() => parseStudy(square({}, {}))).toThrow(/closed cycle/);
  });
});

describe('parameters', () => {
  it('may be expressions, and be set for one experiment or by the caller', () => {
    const study = couple([SWEEP, { ...SWEEP, set: { c: '2 * base' } }], {
      parameters: { base: '1 mM', c: 'base', offset: '30 mV', K: 4 },
      species: { O: { concentration: 'c', D: '4e-5 cm2/s / K' } },
      transfer: { E0: 'offset - 0.03 V' },
    });
    const plain = curveOf(couple(SWEEP)).current;
    const times = (factor) => plain.map((value) => factor * value);
    const [one, two] = simulate(parseStudy(study), { parameters: { base: 3 } }).experiments;
    expect(deviation(one.current, times(3))).toBeLessThan(1e-6);
    expect(deviation(two.current, times(6))).toBeLessThan(1e-6);
  });

  it('may be written in place, and are then named after their key', () => {
    const species = { O: { concentration: '1 mM', D: { guess: '1e-5 cm2/s' } }, R: { D: 'fit' } };
    const { parameters } = parseStudy(
      couple([SWEEP, SWEEP], {
        species,
        transfer: { E0: 'fit' },
        electrode: { Cdl: { guess: '1 uF', per: 'experiment' } },
      }),
    );
    expect(parameters.map(({ name }) => name)).toEqual(['D(O)', 'D(R)', 'E0', 'Cdl[1]', 'Cdl[2]']);
  });

  it('take their unit from an expression that they stand in', () => {
    const { parameters } = parseStudy(
      couple(SWEEP, {
        parameters: { ratio: 'fit', gap: 'fit' },
        species: { R: { D: 'ratio * 1e-5 cm2/s' } },
        transfer: { E0: '0.1 V - gap' },
      }),
    );
    expect(parameters.map(({ dimension, range }) => [dimension.join(''), range])).toEqual([
      ['0000000', 'positive'],
      ['0000100', 'any'],
    ]);
  });
});

it('says so when the solution reacts before the experiment', () => {
  expect(simulate(parseStudy(couple(SWEEP, { steps: [{ equation: 'O -> P', kf: '0.1 1/s' }] }))).warnings[0]).toMatch(
    /reacts by itself/,
  );
});

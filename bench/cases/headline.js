// The cases that peers are timed on too: a plane of 1 mm2, 1 mM, +0.3 → −0.3 → +0.3 V at 0.1 V/s in 1200 points.
import { readFileSync } from 'node:fs';
import { fit, parseStudy, simulate } from '../../dist/index.js';
import { gaussian } from '../../scripts/gaussian.js';
import { deviation } from '../cases.js';
import { textbookFit, textbookSweep } from '../textbook.js';

const SWEEP = { technique: 'cv', start: '0.3 V', vertices: ['-0.3 V'], scanRate: '0.1 V/s', step: '1 mV' };
const study = (D, transfer, steps, experiment, rest = {}) => ({
  species: { O: { concentration: '1 mM', D }, R: { D }, P: { D } },
  reactions: [{ equation: 'O + e- = R', E0: '0 V', ...transfer }, ...steps],
  electrode: { area: '1 mm2' },
  experiments: [experiment],
  ...rest,
});

/** From the independent solver that made the reference curves. */
const expected = (id) =>
  readFileSync(new URL(`../expected/${id}.csv`, import.meta.url), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map(Number);

function sweep(id, title, constants, steps = []) {
  // The first 0.1 s is left out of the error, as grid methods ring there.
  const errorOf = (current) => deviation(current, expected(id), 10);
  return {
    name: `${id}. ${title}`,
    prepare() {
      const loaded = parseStudy(study('1e-5 cm2/s', { k0: `${constants.k0} m/s` }, steps, SWEEP));
      return { run: () => simulate(loaded), error: ({ experiments }) => errorOf(experiments[0].current) };
    },
    rival: {
      request: () => ({ case: id }),
      errorOf,
      prepare: () => ({ run: () => textbookSweep(constants), error: errorOf }),
    },
  };
}

function noisy() {
  const normal = gaussian(7);
  const clean = expected('b');
  const size = 0.005 * Math.max(...clean.map(Math.abs));
  return clean.map((value) => value + size * normal());
}

const fitting = {
  name: 'e. fit of E0, k0, alpha and D to b',
  prepare() {
    const rows = noisy().map((current, i) => [0.01 * (i + 1), Math.abs(0.001 * (i + 1) - 0.6) - 0.3, current].join());
    const transfer = { E0: { guess: '20 mV' }, k0: { guess: '3e-3 cm/s' }, alpha: { guess: 0.4 } };
    const document = study(
      'D',
      transfer,
      [],
      { file: 'b.csv' },
      { parameters: { D: { guess: '2e-5 cm2/s' } }, fit: { starts: 1 } },
    );
    const loaded = parseStudy(document, { files: { 'b.csv': `time/s,potential/V,current/A\n${rows.join('\n')}` } });
    return { run: () => fit(loaded), error: ({ curves }) => deviation(curves[0].fitted, expected('b'), 10) };
  },
  rival: {
    request: () => ({ case: 'e', current: noisy() }),
    errorOf: (current) => deviation(current, expected('b'), 10),
    prepare() {
      const measured = noisy();
      const curveAt = ([E0, k0, alpha, D]) => textbookSweep({ E0, k0: Math.exp(k0), alpha, D: Math.exp(D) });
      return { run: () => textbookFit(measured), error: (x) => deviation(curveAt(x), expected('b'), 10) };
    },
  },
};

export default [
  sweep('a', 'k0 100 cm/s', { k0: 1 }),
  sweep('b', 'k0 1e-3 cm/s', { k0: 1e-5 }),
  sweep('c', 'as a, with R -> P at 10 /s', { k0: 1, first: 10 }, [{ equation: 'R -> P', kf: '10 1/s' }]),
  sweep('d', 'as a, with 2 R -> P at 1e4 /(M s)', { k0: 1, second: 10 }, [{ equation: '2 R -> P', kf: '1e4 1/(M s)' }]),
  fitting,
];

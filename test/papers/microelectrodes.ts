// Papers on discs, rings and arrays.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseStudy, tabulate } from '../../src/index.js';
import { COUPLE, D, DISC, limit, relativeError, run, stepFor, TWO_ELECTRON, withSteps } from '../fields/support.js';
import { deviation, F, ROOT, THERMAL } from '../support/index.js';
import { HALF_PEAKS, PEAKS, ringSweep, ringTransient, TRANSIENTS } from './ring-tables.js';

const { PI, log, sqrt } = Math;
/** F·D·c times 10 µm. */
export const UNIT = F * 1e-14;
export const RECESS = { geometry: 'recessed-disc', radius: '10 um', depth: '10 um' };

const HEMISPHERE = { geometry: 'hemisphere', radius: '10 um' };

/** The largest relative difference from Oldham and Zoski's wave at k0·r/D = K, in per cent. */
function fromOldhamZoski(K) {
  const reactions = [{ equation: 'O + e- = R', E0: '0 V', k0: `${K * 1e-4} m/s`, alpha: 0.5 }];
  const wave = { technique: 'steady-state', start: '0.15 V', end: '-0.7 V', step: '25 mV' };
  const { potential, current } = run(DISC, wave, { ...COUPLE, reactions });
  const errors = potential.map((E, i) => {
    const lambda = 2 * K * Math.cosh(E / (2 * THERMAL));
    const share = lambda / (lambda + (2 * lambda + 12) / (lambda + 3 * PI));
    return relativeError(-current[i], (4 * UNIT * share) / (1 + Math.exp(E / THERMAL)));
  });
  return 100 * Math.max(...errors);
}

const KS = [0.01, 1, 9, 1000];

/** A bundled working curve of Neff at each of KS. */
async function workingCurve(name) {
  const study = parseStudy(readFileSync(join(ROOT, 'fits/tables', `${name}.yaml`), 'utf8'));
  return [...(await tabulate(study, { vary: { K: { values: KS } } })).values.Neff];
}

const catalytic = (excess) => (k) => {
  const { species, reactions } = withSteps([], { equation: 'R + S -> O', kf: `${k} 1/(mM s)` });
  return { species: { ...species, S: { concentration: `${excess} mM`, D } }, reactions };
};

/** A row of table 5: the largest error in per cent of a hemisphere that stands for the disc, under each of two mappings. */
function tableFive([name, mechanism, expected]) {
  const margin = expected.map((value) => 0.45 + 0.1 * value);
  const rates = Array.from({ length: 11 }, (_, k) => 10 ** (k / 2 - 1));
  const electrons = (electrode, factor) => rates.map((k) => limit(electrode, mechanism(factor * k)) / limit(electrode));
  const found = () => {
    const atDisc = electrons(DISC, 1);
    return [(2 / PI) ** 2, (PI / 4) ** 3].map(
      (factor) => 100 * Math.max(...electrons(HEMISPHERE, factor).map((value, i) => relativeError(value, atDisc[i]))),
    );
  };
  return { what: `Table 5, ${name}`, expected, margin, differs: true, digits: 3, slow: true, found };
}

const alden = {
  source: 'Alden and Compton 1997',
  topic: 'the steady microdisc',
  checks: [
    { what: 'Limiting current over FDcr', expected: 4, share: 1e-4, digits: 6, found: () => limit(DISC) / UNIT },
    {
      what: "Largest % from Oldham and Zoski's wave, at k0·r/D = 0.001, 0.1, 1, 10 and 1000",
      under: 1,
      found: () => [1e-3, 0.1, 1, 10, 1e3].map(fromOldhamZoski),
    },
    {
      what: `Working curve \`sphere-ece\`: Neff at k·r²/D = ${KS.join(', ')}`,
      expected: KS.map((K) => (1 + 2 * sqrt(K)) / (1 + sqrt(K))),
      share: 2e-4,
      digits: 5,
      found: () => workingCurve('sphere-ece'),
    },
    {
      what: 'The same of `sphere-disp1`',
      expected: KS.map((K) => (2 * (1 + sqrt(2 * K))) / (2 + sqrt(2 * K))),
      share: 2e-4,
      digits: 5,
      found: () => workingCurve('sphere-disp1'),
    },
    ...[
      ['ECE', TWO_ELECTRON.ECE, [1.2, 0.75]],
      ['EC2E', TWO_ELECTRON.EC2E, [0.63, 0.5]],
      ['DISP1', TWO_ELECTRON.DISP1, [1.4, 1]],
      ['DISP2', TWO_ELECTRON.DISP2, [1.3, 0.88]],
      ['EC′ with 0.1 of substrate to 1 of catalyst', catalytic(0.1), [0.32, 0.39]],
      ['EC′ with 1 of substrate to 1 of catalyst', catalytic(1), [1.06, 1.04]],
      ['EC′ with 10 of substrate to 1 of catalyst', catalytic(10), [7.6, 2.8]],
      ['EC′ with 100 of substrate to 1 of catalyst', catalytic(100), [14.5, 7.7]],
    ].map(tableFive),
  ],
  note:
    'Table 5 is met only roughly, and what is allowed is more than its smallest entries. It gives the largest error, in %, of a hemisphere that stands for the disc, with k·r²/D scaled by (2/π)² and by (π/4)³. ' +
    'Each entry is a small difference of two simulations, and ours is the largest at 11 values of k·r²/D from 0.01 to 1000. For ECE the disc has an exact ' +
    'integral, Neff = 1 + (2/π) ∫ (sin q/q)² (1 − q/√(q² + K)) dq, which voltfit meets within 0.02 % and which gives our entries and not the paper’s. ' +
    'The other rows have no such referee, but all sixteen entries would follow if the paper’s disc currents were low by up to 0.5 %, or by about 1 % for EC′ ' +
    'with much substrate. Its meshes are the likely cause: it claims 0.2 % for them, and used only 50 × 50 nodes for EC′.',
};

const szabo = (a) => (PI ** 2 * (a + 1)) / log((32 * a) / (1 - a) + Math.exp(PI ** 2 / 4));
const sweeps = new Map();

/** Tables 6 and 7 are read from the same sweeps. */
function ringSweeps() {
  for (const gamma of Object.keys(PEAKS))
    if (!sweeps.has(gamma))
      sweeps.set(
        gamma,
        PEAKS[gamma].map((_, row) => ringSweep(Number(gamma), row)),
      );
  return [...sweeps.values()].flat();
}

const table = (columns) => ({ expected: Object.values(columns).flat(), worst: true, slow: true });
const brookes = {
  source: 'Brookes, Gavaghan and Compton 2002',
  topic: 'the microring',
  checks: [
    {
      what: "Steady current over FDc × outer radius, against Szabo's formula, for radii as 0.5, 0.9 and 0.999",
      expected: [0.5, 0.9, 0.999].map(szabo),
      share: 5e-3,
      found: () =>
        [0.5, 0.9, 0.999].map(
          (a) => limit({ geometry: 'microring', innerRadius: `${10 * a} um`, outerRadius: '10 um' }) / UNIT,
        ),
    },
    {
      what: 'Table 4, transients',
      ...table(TRANSIENTS),
      share: 0.01,
      found: () => Object.keys(TRANSIENTS).map(Number).flatMap(ringTransient),
    },
    {
      what: 'Table 6, peak currents',
      ...table(PEAKS),
      share: 0.015,
      found: () => ringSweeps().map(({ peak }) => peak),
    },
    {
      what: 'Table 7, half-peak potentials over RT/F',
      ...table(HALF_PEAKS),
      margin: 0.02,
      digits: 3,
      found: () => ringSweeps().map(({ half }) => half),
    },
  ],
  note: 'Tables 4 and 6 are taken from their integral-equation columns, and table 7 from its simulated ones.',
};

/** Wall angle in degrees, and depth and cell radius in radii. */
const RECESSES = [
  [45, 0.75, 1.5],
  [90, 1, 1.5],
  [135, 1, 3],
];

/** The current at Dt/r² = tau over Cottrell's for the disc. */
function overCottrell([angle, H, Rc], tau) {
  const electrode = { ...RECESS, wallAngle: `${angle} deg`, depth: `${10 * H} um`, cellRadius: `${10 * Rc} um` };
  return -run(electrode, stepFor(tau / 10, 1)).current[0] / UNIT / sqrt(PI / tau);
}

const amatore = {
  source: 'Amatore, Oleinick and Svir 2009',
  topic: 'recessed arrays',
  checks: [
    {
      what: "Current over Cottrell's for the disc at Dt/r² = 1e-6, with walls at 45°, 90° and 135°",
      expected: [1, 1, 1],
      share: 3.5e-3,
      digits: 5,
      found: () => RECESSES.map((recess) => overCottrell(recess, 1e-6)),
    },
    {
      what: "The same at 1e6, where it is the cell's area over the disc's",
      expected: RECESSES.map(([, , Rc]) => Rc ** 2),
      share: 3.5e-3,
      digits: 5,
      found: () => RECESSES.map((recess) => overCottrell(recess, 1e6)),
    },
    {
      what: 'Largest % from a finer mesh at any point: of the current there, and of the largest',
      paper: 'under 0.35',
      expected: [0, 0],
      margin: [0.35, 0.1],
      slow: true,
      found() {
        const [usual, fine] = [{}, { accuracy: 'high', method: 'grid' }].map(
          (options) => run({ ...RECESS, cellRadius: '15 um' }, stepFor(10, 1000), COUPLE, options).current,
        );
        return [
          100 * Math.max(...usual.map((current, i) => relativeError(current, fine[i]))),
          100 * deviation(usual, fine),
        ];
      },
    },
  ],
  note: "The early departures are mostly the true effect of the disc's edge, which the limit leaves out.",
};

export const array = (x, y = x) => ({
  geometry: 'disc-array',
  radius: '10 um',
  pitch: [`${20 * x} um`, `${20 * y} um`],
});
export const regenerated = (alpha, K = undefined) => ({
  species: COUPLE.species,
  reactions: [
    K ? { equation: 'O + e- -> R', E0: '-0.6 V', k0: `${K * 1e-4} m/s` } : COUPLE.reactions[0],
    { equation: 'R -> O', kf: `${10 * alpha ** 2} 1/s` },
  ],
});

const alone = (electrode) => ({
  expected: [18.9931, 34.6453, 30.9128],
  share: 1e-3,
  digits: 6,
  found: () => [[5], [10], [10, 100]].map(([alpha, K]) => limit(electrode, regenerated(alpha, K)) / UNIT),
});

const lucas = {
  source: 'Lucas, Sipcic and Stone 1997',
  topic: 'a periodic array',
  checks: [
    { what: 'Flux to one disc at α = 5, at α = 10, and with K = 100 too', ...alone(array(100)) },
    { what: "The same on the microdisc's mesh", ...alone(DISC) },
    {
      what: 'Square array with a half-pitch of 1.05 radii, at α = 5 and 10',
      expected: [18.1444, 34.302],
      share: 1e-3,
      digits: 6,
      found: () => [5, 10].map((alpha) => limit(array(1.05), regenerated(alpha)) / UNIT),
    },
  ],
};

export default [alden, brookes, amatore, lucas];

// Papers on cells of one dimension.
import { couple, D, SUPPLY } from '../support/couple.js';
import { curveOf, deviation, F, peakOf, reference, THERMAL } from '../support/index.js';
import { coadsorbed, laviron, pair } from './layers.js';
import { referenceCurve } from './support.js';

export const SQUARE_WAVE = {
  technique: 'swv',
  start: '0.5 V',
  end: '-0.9 V',
  step: '10 mV',
  amplitude: '50 mV',
  frequency: '50 Hz',
};

const brookes = {
  source: 'Brookes and Compton 1999',
  topic: 'square wave',
  checks: [
    {
      what: 'Reversible net peak, at 50 mV amplitude and 10 mV step',
      expected: 0.9281,
      margin: 5e-4,
      found: () => peakOf(curveOf(couple(SQUARE_WAVE)).current) / (SUPPLY * Math.sqrt(D / (Math.PI * 0.01))),
    },
    referenceCurve('Quasi-reversible', 'swv-quasireversible'),
    referenceCurve('In a finite layer', 'swv-finite-layer'),
  ],
};

/** Diffusion layers in µm. */
export const LAYERS = [20, 5, 3, 2, 1.5, 1];

export function strippingPeak(layer) {
  return peakOf(
    curveOf(reference('swv-stripping').text.replace('diffusionLayer: 2 um', `diffusionLayer: ${layer} um`)).current,
  );
}

const ball = {
  source: 'Ball and Compton 1998',
  topic: 'stripping from a mercury film',
  checks: [
    {
      what: `Diffusion layer with the least peak, of ${LAYERS.join(', ')} µm`,
      expected: 2,
      margin: 0.25,
      digits: 1,
      found() {
        const peaks = LAYERS.map(strippingPeak);
        return LAYERS[peaks.indexOf(Math.min(...peaks))];
      },
    },
    referenceCurve('Square wave', 'swv-stripping'),
  ],
};

function fromLaviron([OO, RR, OR]) {
  const interactions = [pair('O', 'O', OO), pair('R', 'R', RR), pair('O', 'R', OR)];
  const { potential, current } = curveOf(coadsorbed('1e-9 M', '1e15 1/M', '1e16 1/M', { interactions }));
  const centre = THERMAL * (Math.log(10) + 2 * (RR - OR));
  return 100 * deviation(current, potential.map(laviron(centre, OO + RR - 2 * OR)));
}

const schulz = {
  source: 'Schulz and Speiser 1993',
  topic: 'Frumkin coadsorption',
  checks: [
    {
      what: 'Peak function with next to no sites',
      expected: 0.4463,
      margin: 5e-4,
      found: () =>
        peakOf(curveOf(coadsorbed('1 mM', '1e3 1/M', '1e6 1/M', { sites: '1e-16 mol/cm2' })).current) /
        (SUPPLY * Math.sqrt(D / THERMAL)),
    },
    {
      what: "Strong adsorption: % of the peak from Laviron's wave, for Langmuir's isotherm and three of Frumkin's",
      paper: 'under 1',
      under: 0.1,
      found: () =>
        [
          [0, 0, 0],
          [1, 0, 0],
          [-1, 0.5, 0.25],
          [0.5, 0.5, -0.3],
        ].map(fromLaviron),
    },
    referenceCurve('Voltammogram', 'cv-frumkin'),
  ],
};

const coffman = {
  source: 'Coffman, Lu and Subotnik 2021',
  topic: 'voltammetry without a grid',
  checks: [
    referenceCurve('Kinetic adsorption', 'cv-langmuir-kinetic'),
    referenceCurve('Marcus–Hush–Chidsey kinetics', 'cv-marcus'),
  ],
};

/** Current and charge over their values without the reaction at T = k·c·t, with R lost at k·[R]² and k·c = 1/s. */
export const ratios = (T, electrode = {}) => {
  const experiment = { technique: 'steps', steps: [{ potential: '-0.8 V', duration: `${T} s` }], interval: `${T} s` };
  const [kinetic, plain] = [500, 0].map((kf) =>
    curveOf(couple(experiment, { electrode, steps: [{ equation: '2 R -> O + P', kf: `${kf} 1/(M s)` }] })),
  );
  return [kinetic.current[0] / plain.current[0], kinetic.charge[0] / plain.charge[0]];
};

/** The steady ratio is 2 − R(r0), where u = rR solves u″ = u²/(Q²r) with u′ = 2u − 2 at r = 1. Found by shooting. */
const plateau = (Q) => {
  let [low, high] = [0, 1];
  while (high - low > 1e-7) {
    const start = (low + high) / 2;
    let [r, u, slope] = [1, start, 2 * start - 2];
    for (; u > 0 && slope < 0 && r < 1e9; r *= 1.0002) {
      u += 1e-4 * r * slope;
      slope += (2e-4 * u * u) / (Q * Q * 1.0001);
      u += 1e-4 * r * slope;
    }
    [low, high] = u > 0 ? [low, start] : [start, high];
  }
  return 2 - low;
};

const QS = [0.06, 0.2, 1];
const sphere = (Q) => ({ geometry: 'sphere', radius: `${Math.sqrt(D) / Q} m` });

function steadyRatio(Q) {
  const steps = [{ equation: '2 R -> O + P', kf: '500 1/(M s)' }];
  const { current } = curveOf(
    couple({ technique: 'steady-state', potentials: ['-0.8 V'] }, { electrode: sphere(Q), steps }),
  );
  return (-current[0] * Q) / (4 * Math.PI * F * D * Math.sqrt(D));
}

const plateaus = { expected: QS.map(plateau), origin: 'by shooting', paper: 'below 2', share: 1e-3 };
const pence = {
  source: 'Pence, Delmastro and Booman 1969',
  topic: 'second-order regeneration',
  checks: [
    {
      what: 'Ratios of current and of charge at a plane, at k·c·t = 1e-4',
      expected: [1, 1],
      margin: 5e-4,
      found: () => ratios(1e-4),
    },
    { what: 'The same at 1e9', expected: [2, 2], margin: 5e-3, found: () => ratios(1e9) },
    { what: 'Steady ratio at a sphere, for Q = 0.06, 0.2 and 1', ...plateaus, found: () => QS.map(steadyRatio) },
    { what: 'Ratio of currents there at 1e9', ...plateaus, found: () => QS.map((Q) => ratios(1e9, sphere(Q))[0]) },
    { what: 'Ratio of charges there at 1e9', ...plateaus, found: () => QS.map((Q) => ratios(1e9, sphere(Q))[1]) },
  ],
  note: 'Only the limits that the text states are compared, and not the tables.',
};

export const withPores = (pores) =>
  reference('porous-oxygen').text.replace(/ {2}porosity.*effectiveDiffusivity: 0.493/s, `  pores: ${pores}`);
const packed = () => curveOf(withPores('{ packing: fcc, diameter: 1.2 um, window: 0.18 um }')).electrode;

function secondStep(halves) {
  const { current, parts } = curveOf(
    reference('porous-oxygen').text.replace('4.6145 um', `${(halves * 1.678) / 4} um`),
  );
  return (100 * parts[1].values.at(-1)) / current.at(-1);
}

const le = {
  source: 'Le et al. 2019',
  topic: 'a porous electrode',
  checks: [
    {
      what: 'Porosity, and specific area per µm, of the fcc pores',
      expected: [0.763, 3.567],
      share: 5e-3,
      found() {
        const { porosity, specificArea } = packed();
        return [porosity, 1e-6 * specificArea];
      },
    },
    {
      what: 'Their effective diffusivity',
      paper: '0.493',
      differs: true,
      expected: 0.451,
      origin: 'random walk, extrapolated',
      margin: 4e-3,
      digits: 3,
      found: () => packed().effectiveDiffusivity,
    },
    {
      what: '% of the current at 0 V from the second step, in 5, 11 and 19 half-layers',
      paper: '33, 45, 58',
      differs: true,
      expected: [29, 39, 43],
      origin: 'independent solver',
      margin: 1,
      digits: 3,
      found: () => [5, 11, 19].map(secondStep),
    },
    referenceCurve('Oxygen reduction', 'porous-oxygen'),
  ],
  note:
    "The paper's effective diffusivity is 9 % above ours. Finite elements approach it slowly from above, and coarse ones give about the paper's value; " +
    "[Porous electrodes](porous.md#packings) has the evidence. The second step's shares are those of the paper's text. Its own equations and " +
    'constants, with its 0.493, give the lower ones in both solvers.',
};

export default [brookes, ball, schulz, coffman, pence, le];

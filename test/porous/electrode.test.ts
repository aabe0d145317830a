import { describe, expect, it } from 'vitest';
import { parseStudy, simulate } from '../../src/index.js';
import { solveProfiles } from '../../src/solver/solve.js';
import { curveOf, deviation, F, reference, THERMAL } from '../support/index.js';

const D = 1e-9;
const [AREA, L, EPSILON, WALL, HINDRANCE] = [1e-6, 2e-5, 0.6, 1e6, 0.5];
const INNER = AREA * L * WALL;
const LAYER = {
  geometry: 'porous',
  area: '1 mm2',
  thickness: '20 um',
  porosity: EPSILON,
  specificArea: '1 1/um',
  effectiveDiffusivity: HINDRANCE,
};
const COUPLE = { O: { concentration: '1 mM', D: `${D} m2/s` }, R: { D: `${D} m2/s` } };
const SWEEP = { technique: 'cv', start: '0.3 V', vertices: ['-0.3 V'], scanRate: '50 mV/s', step: '4 mV' };

function study(reaction = {}, electrode = {}, experiment = SWEEP) {
  return {
    species: COUPLE,
    reactions: [{ equation: 'O + e- = R', E0: '0 V', k0: '1e-4 cm/s', ...reaction }],
    electrode: { ...LAYER, ...electrode },
    experiments: [experiment],
  };
}

describe('serial oxygen reduction (Le et al. 2019)', () => {
  const expected = reference('porous-oxygen');

  it('matches the independent solver, without a warning', () => {
    const { experiments, warnings } = simulate(parseStudy(expected.text), { method: 'grid' });
    expect(deviation(experiments[0].current, expected.current)).toBeLessThan(1e-3);
    expect(deviation(curveOf(expected.text, { accuracy: 'high' }).current, expected.current)).toBeLessThan(2e-4);
    expect(warnings).toEqual([]);
  });

  it.each([5, 11, 19])('in %d half-layers has a current for each step, which add up', (halves) => {
    const { current, parts } = curveOf(expected.text.replace('4.6145 um', `${(halves * 1.678) / 4} um`));
    expect(parts.map(({ name }) => name)).toEqual(['O2 + 2 e- -> H2O2', 'H2O2 + 2 e- -> H2O']);
    expect(
      deviation(
        parts[0].values.map((value, i) => value + parts[1].values[i]),
        current,
      ),
    ).toBeLessThan(2e-4);
  });
});

it.each(['cv-e', 'cv-nernst', 'cv-ec', 'cv-dimer', 'cv-catalysis', 'cv-ee', 'swv-e', 'steps-ec'])(
  'the random case %s matches the independent solver',
  (name) => {
    const expected = reference(name, 'porous');
    expect(deviation(curveOf(expected.text).current, expected.current)).toBeLessThan(1e-3);
  },
);

describe('exact results', () => {
  const steady = { technique: 'steady-state', start: '0.1 V', end: '-0.6 V', step: '50 mV' };
  const oneWay = { equation: 'O + e- -> R' };
  const decay = (potential) =>
    Math.sqrt((1e-6 * Math.exp(-potential / 2 / THERMAL) * WALL) / (EPSILON * HINDRANCE * D));
  const thiele = (potential) => {
    const inside = EPSILON * HINDRANCE * decay(potential) * Math.tanh(decay(potential) * L);
    return (-F * AREA * D) / (5e-5 + 1 / inside);
  };

  it("the steady state has Thiele's effectiveness in series with the diffusion layer", () => {
    const { potential, current } = curveOf(study(oneWay, { diffusionLayer: '50 um' }, steady), { accuracy: 'high' });
    expect(deviation(current, potential.map(thiele))).toBeLessThan(2e-4);
  });

  it('its profile through the depth is a hyperbolic cosine', () => {
    const point = { technique: 'steady-state', potentials: ['-0.05 V'] };
    const [{ species }] = curveOf(study(oneWay, { diffusionLayer: '50 um' }, point), { profiles: 1 }).profiles;
    const { distance, concentration } = species[0];
    const mouth = 1 + (thiele(-0.05) * 5e-5) / (F * AREA * D);
    const exact = (x) =>
      x > 0
        ? mouth + ((1 - mouth) * x) / 5e-5
        : (mouth * Math.cosh(decay(-0.05) * (L + x))) / Math.cosh(decay(-0.05) * L);
    expect(distance[0]).toBeCloseTo(-L, 12);
    expect(deviation(concentration, distance.map(exact))).toBeLessThan(1e-3);
  });

  it('resistive pores charge as a transmission line', () => {
    const step = {
      technique: 'steps',
      steps: [
        { potential: '2 V', duration: '1 ms' },
        { potential: '2.1 V', duration: '10 ms' },
      ],
      interval: '0.1 ms',
    };
    const { time, current } = curveOf(study(oneWay, { Cdl: '20 uF/cm2', conductivity: '0.05 S/m' }, step));
    const resistance = L / (0.05 * EPSILON * HINDRANCE * AREA);
    const exact = time.map((t) => {
      let sum = 0;
      for (let k = 1; k < 200 && t > 1.01e-3; k += 2)
        sum += Math.exp((-((k * Math.PI) ** 2) * (t - 1e-3)) / (4 * resistance * 0.2 * INNER));
      return (0.2 * sum) / resistance;
    });
    expect(deviation(current, exact)).toBeLessThan(1e-3);
  });

  it("slow kinetics in resistive pores has Newman and Tobias's resistance, in series with Ru", () => {
    const rich = { concentration: '1000 M', D: '1e-3 m2/s' };
    const point = { technique: 'steady-state', potentials: ['0.2 mV'] };
    const electrode = { conductivity: '1 S/m', Ru: '10 ohm', diffusionLayer: '1 um' };
    const { current } = curveOf({ ...study({ k0: '1e-7 cm/s' }, electrode, point), species: { O: rich, R: rich } });
    const [wall, solution] = [(F * 1e-9 * 1e6 * WALL) / THERMAL, EPSILON * HINDRANCE];
    const resistance = 1 / (AREA * Math.sqrt(wall * solution) * Math.tanh(L * Math.sqrt(wall / solution)));
    expect(deviation(current, [2e-4 / (10 + resistance)])).toBeLessThan(1e-3);
  });

  it.each([
    SWEEP,
    { technique: 'swv', start: '0.2 V', end: '-0.2 V', step: '20 mV', amplitude: '25 mV', frequency: '10 Hz' },
    { technique: 'current-steps', steps: [{ current: '-1 uA', duration: '15 s' }], interval: '0.5 s' },
  ])('a monolayer in the pores is one on a plane of the inner area, by $technique', (experiment) => {
    const circuit = { Ru: '300 ohm', Cdl: '10 uF/cm2', CdlShape: [0.5, 1] };
    const run = (electrode) =>
      curveOf({
        species: { 'O(ads)': { coverage: '1e-10 mol/cm2' }, 'R(ads)': { coverage: '1e-11 mol/cm2' } },
        reactions: [{ equation: 'O(ads) + e- = R(ads)', E0: '0 V', k0: '10 1/s', E0Spread: '10 mV' }],
        electrode: { ...electrode, ...circuit },
        experiments: [experiment],
      });
    const [porous, flat] = [run(LAYER), run({ area: `${INNER} m2` })];
    expect(deviation(porous.current, flat.current)).toBeLessThan(1e-3);
    expect(deviation(porous.potential, flat.potential)).toBeLessThan(1e-3);
  });

  it('a layer too thin to hold or hinder anything is a plane, with adsorption and Ru', () => {
    const expected = reference('cv-langmuir-kinetic');
    const thin = 'geometry: porous, thickness: 1 nm, porosity: 0.5, specificArea: 1 1/nm, effectiveDiffusivity: 1';
    expect(deviation(curveOf(expected.text.replace('geometry: planar', thin)).current, expected.current)).toBeLessThan(
      1e-3,
    );
    const resisted = reference('cv-ru-cdl');
    expect(deviation(curveOf(resisted.text.replace('geometry: planar', thin)).current, resisted.current)).toBeLessThan(
      1e-3,
    );
  });

  it('the charge passed is what the pores, their wall and the solution have gained', () => {
    const loaded = parseStudy({
      species: { ...COUPLE, 'R(ads)': {} },
      reactions: [
        { equation: 'O + e- = R', E0: '0 V' },
        { equation: 'R = R(ads)', K: '1e3 1/M', kads: '1e4 1/(M s)' },
      ],
      electrode: { ...LAYER, sites: '1e-10 mol/cm2', conductivity: '0.1 S/m' },
      experiments: [{ technique: 'current-steps', steps: [{ current: '-2 uA', duration: '1 s' }], interval: '0.1 s' }],
    });
    const [{ gained }] = solveProfiles(loaded.experiments[0].model([]), 'default', [1]);
    const moles = 2e-6 / (F * AREA);
    expect(-gained.O / moles).toBeCloseTo(1, 4);
    expect((gained.R + gained['R(ads)']) / moles).toBeCloseTo(1, 4);
    expect(gained['R(ads)'] / moles).toBeGreaterThan(0.1);
  });
});

describe('warnings', () => {
  const warningsOf = (...parts) => simulate(parseStudy(study(...parts))).warnings.join('\n');

  it('name the kinetic number', () => {
    // k = 1e-4 m/s·exp(0.15 V/(RT/F)), and the pores are 6ε/a = 3.6 µm wide.
    expect(warningsOf({ k0: '0.01 cm/s' })).toMatch(/kinetic number.* of O \+ e- = R reaches 120,/);
    expect(warningsOf({ k0: undefined })).toMatch(/kinetic number.* is infinite/);
    expect(warningsOf({ k0: '1e-6 cm/s' })).toBe('');
  });

  it('name a time scale too short, and a layer too thin', () => {
    expect(warningsOf({ k0: '1e-6 cm/s' }, {}, { ...SWEEP, scanRate: '1 V/s' })).toMatch(/time scale.*to cross a pore/);
    expect(warningsOf({ k0: '1e-6 cm/s' }, { thickness: '1 um' })).toMatch(/an average over many pores/);
  });
});

it.each([
  [{ porosity: 1.2 }, /porosity.*between 0 and 1/],
  [{ porosity: 0 }, /porosity.*between 0 and 1/],
  [{ porosity: undefined }, /`porosity` is missing/],
  [{ effectiveDiffusivity: 2 }, /at most 1/],
  [{ pores: { packing: 'fcc', diameter: '1 um', window: '1 um' } }, /window must be smaller than the pore/],
  [{ pores: { packing: 'fcc', diameter: '1 um', window: 0.6 } }, /solid falls apart/],
  [{ pores: { packing: 'sc', diameter: '1 um', window: 0 } }, /pores do not connect/],
  [{ pores: { packing: 'sc', diameter: '1 um' } }, /either packing, diameter and window, or image and voxel/],
  [{ pores: { packing: 'hcp', diameter: '1 um', window: 0.1 } }, /unknown packing/],
])('refuses %j', (electrode, message) => {
  expect(() => curveOf(study({}, electrode))).toThrow(message);
});

it('refuses a steady state in an unbounded solution', () => {
  expect(() => curveOf(study({}, {}, { technique: 'steady-state', potentials: ['0 V'] }))).toThrow(/diffusionLayer/);
});

import { describe, expect, it } from 'vitest';
import { fit, fitReport, parseStudy } from '../../src/index.js';
import { createRandom } from '../../src/numerics/random.js';
import { student95 } from '../../src/numerics/student.js';
import { mixingOf } from '../../src/uncertainty/mcmc.js';
import { COUPLE, coverage, covers, measurements, scans, studyOf, template } from './synthetic.js';

const SCAN = scans([0.1], '5 mV');
const measure = measurements(template('E', COUPLE, SCAN));
const noisy = measure({ noise: 0.005 });
const free = template('E', {}, []);
const width = ({ interval: [low, high] }) => high - low;
const ONCE = { starts: 1 };

it("has the tabulated points of Student's t", () => {
  for (const [freedom, t] of [
    [1, 12.706],
    [2, 4.303],
    [5, 2.571],
    [30, 2.042],
    [Infinity, 1.96],
  ])
    expect(student95(freedom) / t).toBeCloseTo(1, 3);
});

describe('default intervals', () => {
  it.each([
    ['white', { noise: 0.01 }],
    ['autoregressive', { noise: 0.01, rho: 0.9 }],
    ['drifting under white', { noise: 0.004, rho: 0.98, white: 0.01 }],
  ])('cover the truth when the noise is %s', async (_, noise) => {
    const found = await coverage(30, noise, [0.1], ONCE);
    expect(found.reduce((sum, { covered }) => sum + covered, 0) / 4).toBeGreaterThan(0.87);
    for (const one of found) expect(one.width).toBeLessThan(1.7);
  });

  it("are no narrower than the solver's own error on noise-free data", async () => {
    const { converged, parameters } = await fit(studyOf(free, measure()));
    expect(converged).toBe(true);
    for (const [name, truth] of Object.entries(COUPLE)) expect(covers(parameters[name], truth)).toBe(true);
    expect(width(parameters.D) / COUPLE.D).toBeGreaterThan(4e-4);
  });

  it('come with a band that holds the true curve', async () => {
    const [{ fitted, band }] = (await fit(studyOf(free, noisy), ONCE)).curves;
    const [{ measured: exact }] = (await fit(studyOf(free, measure()), ONCE)).curves;
    expect(exact.every((value, i) => Math.abs(value - fitted[i]) < 1.6 * band[i] + 1e-9)).toBe(true);
    expect(Math.max(...band) / Math.max(...exact)).toBeLessThan(0.005);
  });
});

describe('the other methods', () => {
  const study = studyOf(free, measurements(template('E', COUPLE, scans([0.1], '3 mV')))({ noise: 0.005, rho: 0.9 }));
  it.each(['profile', 'bootstrap', 'mcmc'])('%s agrees with the covariance', async (uncertainty) => {
    const plain = await fit(study, ONCE);
    const result = await fit(study, { ...ONCE, uncertainty, samples: uncertainty === 'mcmc' ? 1000 : 200 });
    expect(result.warnings.join()).not.toMatch(/covariance method/);
    for (const name of Object.keys(COUPLE)) {
      expect(result.parameters[name].value).toBe(plain.parameters[name].value);
      expect(Math.abs(width(result.parameters[name]) / width(plain.parameters[name]) - 1)).toBeLessThan(0.25);
    }
    expect(fitReport(result).includes('<h2>Samples')).toBe(uncertainty !== 'profile');
  });

  it('says when chains did not mix', async () => {
    const { sampling, warnings } = await fit(study, { ...ONCE, uncertainty: 'mcmc', samples: 40 });
    expect(sampling.mixed).toBe(false);
    expect(warnings.join()).toMatch(/did not mix/);
  });

  it('measures mixing as theory has it', () => {
    const { normal } = createRandom(1);
    const chain = (centre, z = 0) =>
      Array.from({ length: 4000 }, () => {
        z = 0.8 * z + 0.6 * normal();
        return centre + z;
      });
    const { rHat, effectiveSamples } = mixingOf([0, 0, 0, 0].map((centre) => chain(centre)));
    expect(rHat).toBeLessThan(1.01);
    expect(Math.abs(effectiveSamples / ((16000 * 0.2) / 1.8) - 1)).toBeLessThan(0.2);
    expect(mixingOf([0, 0, 0, 2].map((centre) => chain(centre))).rHat).toBeGreaterThan(1.2);
  });
});

describe('what is known beforehand', () => {
  it.each(['1.00 ± 0.02 mM', '1.00 +/- 0.02 mM', '1 mM ± 20 µM', '1mM±2%', '(1.00 ± 0.02)e-3 M', '(1.00 ± 0.02) mM'])(
    'carries %s into D, which goes as its inverse square',
    async (concentration) => {
      const { parameters } = await fit(
        studyOf(template('E', {}, [], { species: { A: { concentration } } }), noisy),
        ONCE,
      );
      expect(parameters.D.stderr / parameters.D.value).toBeCloseTo(0.04, 3);
      expect(Object.keys(parameters)).toEqual(['E0', 'k0', 'alpha', 'D']);
    },
  );

  it.each(['profile', 'bootstrap'])('carries it under %s too', async (uncertainty) => {
    const study = studyOf(template('E', { concentration: '1 ± 0.02 mM' }, []), noisy);
    const { D } = (await fit(study, { ...ONCE, uncertainty, samples: 200 })).parameters;
    expect(Math.abs(width(D) / D.value / (3.92 * 0.04) - 1)).toBeLessThan(0.2);
  });

  it('reads an uncertainty in °C as a difference, and refuses nonsense', () => {
    const [heat] = parseStudy(template('E', COUPLE, SCAN, { temperature: '25 ± 0.5 °C' })).parameters.filter(
      (one) => one.uncertainty,
    );
    expect([heat.value, heat.uncertainty]).toEqual([298.15, 0.5]);
    for (const concentration of ['1 mM ± 2 mV', '± 1 mM', '1 ± -1 mM', '1 ± 0.1', { prior: '1 mM' }])
      expect(() => parseStudy(template('E', { concentration }, SCAN))).toThrow(/parameters.concentration/);
  });

  it('lets a prior settle what the data cannot', async () => {
    const { parameters } = await fit(studyOf(template('E', { concentration: { prior: '1 ± 0.05 mM' } }, []), noisy));
    expect(parameters.concentration.value).toBeCloseTo(1, 2);
    expect(parameters.concentration.stderr).toBeCloseTo(0.05, 2);
    expect(parameters.D.stderr / parameters.D.value).toBeCloseTo(0.1, 2);
  });

  it('weighs a prior against the data by their variances', async () => {
    const data = measure({ noise: 0.005, rho: 0.8 });
    const { value, stderr } = (await fit(studyOf(free, data), ONCE)).parameters.E0;
    const prior = `${value + 2 * stderr} ± ${stderr} V`;
    const { E0 } = (await fit(studyOf(template('E', { E0: { prior } }, []), data), ONCE)).parameters;
    expect(Math.abs((E0.value - value) / stderr - 1)).toBeLessThan(0.25);
    expect(Math.abs(E0.stderr / stderr - Math.SQRT1_2)).toBeLessThan(0.12);
  });

  it('gives derived quantities their intervals', async () => {
    const { parameters, derived } = await fit(
      studyOf(template('E', { root: 'sqrt(D)', beta: '1 - alpha' }, []), noisy),
      ONCE,
    );
    expect(derived.root.interval[1] ** 2 / parameters.D.interval[1]).toBeCloseTo(1, 6);
    expect(derived.beta.stderr).toBeCloseTo(parameters.alpha.stderr, 7);
  });
});

it('discounts spikes with the robust loss', async () => {
  const spiked = studyOf(free, measure({ noise: 0.005, spoil: (value, i) => value + (i % 60 === 17 ? 2e-5 : 0) }));
  const [clean, plain, robust] = [
    await fit(studyOf(free, noisy), ONCE),
    await fit(spiked, ONCE),
    await fit(spiked, { ...ONCE, loss: 'robust' }),
  ];
  expect(plain.warnings.join()).toMatch(/loss: robust/);
  for (const [name, { value, stderr }] of Object.entries(clean.parameters)) {
    expect(Math.abs(robust.parameters[name].value - value)).toBeLessThan(0.6 * stderr);
    expect(robust.parameters[name].stderr / stderr).toBeLessThan(1.2);
  }
});

it.each([1.01, 1.4])('leaves each experiment out as a refit would, when one is %d times too large', async (factor) => {
  const spoil = (value, _, curve) => (curve === 2 ? factor * value : value);
  const data = measurements(template('E', COUPLE, scans([0.05, 0.2, 1], '5 mV')))({ noise: 0.002, spoil });
  const options = { ...ONCE, weights: 'uniform' };
  const { leaveOneOut } = await fit(studyOf(free, data), options);
  const { D } = (await fit(studyOf(free, { ...data, experiments: data.experiments.slice(0, 2) }), options)).parameters;
  expect(Math.abs(leaveOneOut.parameters.D.values[2] / D.value - 1)).toBeLessThan(0.01 * (factor - 1) + 5e-4);
});

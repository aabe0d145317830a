import { expect, it } from 'vitest';
import { fit } from '../../src/index.js';
import { COUPLE, measurements, scans, studyOf, template } from './synthetic.js';

const SCAN = scans([0.1], '5 mV');
const NERNSTIAN = { E0: COUPLE.E0, D: COUPLE.D, k0: 'nernstian' };
const nernstian = measurements(template('E', NERNSTIAN, SCAN));
const sluggish = measurements(template('E', COUPLE, SCAN))({ noise: 0.005 });

it.each([0, 0.005])('only bounds the k0 of a Nernstian couple, at a noise of %d', async (noise) => {
  const data = nernstian({ noise });
  const { parameters, converged, warnings } = await fit(studyOf(template('E', {}, []), data));
  const { k0, alpha } = parameters;
  expect(converged).toBe(true);
  expect(k0).toMatchObject({ status: 'lower-bound', interval: [expect.any(Number), null] });
  // Matsuda and Ayabe: a wave is reversible above k0 = 15·√(DFv/RT).
  expect(k0.interval[0]).toBeGreaterThan(15 * Math.sqrt(1e-9 * 38.9 * 0.1));
  expect(alpha).toMatchObject({ status: 'undetermined', interval: [null, null] });
  expect(warnings.join()).toMatch(/k0 is above/);
  const without = (await fit(studyOf(template('E', { k0: 'nernstian' }, []), data))).parameters;
  for (const name of ['E0', 'D']) expect(parameters[name].stderr / without[name].stderr).toBeLessThan(1.5);
});

it.each([
  ['free', 'fit', 'fit'],
  ['bounded', { guess: '2 mM', min: '0.5 mM', max: '5 mM' }, { guess: '5 mm2', min: '3 mm2', max: '10 mm2' }],
])('names the product of a %s concentration and area', async (_, concentration, area) => {
  const document = template('E', { concentration, D: COUPLE.D }, [], { electrode: { area } });
  const { parameters, confounded, warnings } = await fit(studyOf(document, sluggish));
  const open = Object.keys(parameters).filter((name) => parameters[name].status === 'undetermined');
  expect(open).toEqual(['concentration', 'area']);
  expect(parameters.k0.stderr / parameters.k0.value).toBeLessThan(0.01);
  expect(confounded[0].product.value / (Math.PI * 1.5e-3 ** 2)).toBeCloseTo(1, 2);
  expect(warnings.join()).toMatch(/only the product concentration × area.*separate measurement/);
});

it('finds the powers in a product, and gives an expression for it an interval', async () => {
  const document = template('E', { k0: 'nernstian', concentration: 'fit', size: 'concentration * sqrt(D)' }, []);
  const { confounded, derived } = await fit(studyOf(document, nernstian({ noise: 0.005 })));
  expect(confounded[0].product.name).toBe('D^0.5 × concentration');
  expect(derived.size.status).toBe('determined');
  expect(derived.size.value / Math.sqrt(COUPLE.D)).toBeCloseTo(1, 2);
});

it('finds that a fast following step only shifts the wave, by 30 mV a decade', async () => {
  const data = measurements(template('EC', { ...NERNSTIAN, kf: 1e5 }, SCAN))({ noise: 0.005 });
  const { parameters, warnings } = await fit(studyOf(template('EC', { k0: 'nernstian' }, []), data));
  expect([parameters.kf.status, parameters.E0.status, parameters.D.status]).toEqual([
    'lower-bound',
    'upper-bound',
    'determined',
  ]);
  expect(warnings.join()).toMatch(/cannot separate E0 and kf.* by -(29|30|31) mV/);
});

it('says when a parameter is at its bound', async () => {
  const { parameters, warnings } = await fit(studyOf(template('E', { alpha: { guess: 0.3, max: 0.4 } }, []), sluggish));
  expect(parameters.alpha.status).toBe('lower-bound');
  expect(warnings.join()).toMatch(/alpha.*stopped at its bound/);
});

it('determines nothing from fewer points than parameters', async () => {
  const experiments = [{ ...sluggish.experiments[0], window: ['2.99 s', '3.11 s'] }];
  const result = await fit(studyOf(template('E', {}, []), { ...sluggish, experiments }));
  for (const one of Object.values(result.parameters))
    expect(one).toMatchObject({ status: 'undetermined', stderr: null });
  expect(result.correlations.matrix.flat().every(Number.isFinite)).toBe(true);
});

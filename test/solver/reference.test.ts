import { describe, expect, it } from 'vitest';
import { curveOf, deviation, reference } from '../support/index.js';

const LINEAR = [
  'cv-reversible',
  'cv-quasireversible',
  'cv-ru-cdl',
  'cv-staircase',
  'cv-ee',
  'cv-ec',
  'cv-ec-fast',
  'cv-ce',
  'cv-marcus',
  'cv-cylinder',
  'cv-rde',
  'cv-thin-layer',
  'step-double-ec',
  'swv-quasireversible',
  'swv-finite-layer',
  'swv-stripping',
];
const NONLINEAR = ['cv-dimerisation', 'cv-ece-disp', 'cv-total-catalysis'];

describe.each([...LINEAR, ...NONLINEAR])('%s', (name) => {
  const expected = reference(name);

  it('is reported at the same points, by the fastest method that applies', () => {
    const { time, potential, method } = curveOf(expected.text);
    expect(deviation(time, expected.time)).toBeLessThan(1e-8);
    expect(deviation(potential, expected.potential)).toBeLessThan(1e-8);
    expect(method).toBe(LINEAR.includes(name) ? 'kernel' : 'grid');
  });

  it.each(LINEAR.includes(name) ? ['kernel', 'grid'] : ['grid'])(
    'matches the independent solver by the %s method',
    (method) => {
      expect(deviation(curveOf(expected.text, { method }).current, expected.current)).toBeLessThan(1e-3);
      expect(deviation(curveOf(expected.text, { method, accuracy: 'high' }).current, expected.current)).toBeLessThan(
        2e-4,
      );
    },
  );
});

// Random mechanisms, cells and techniques, with curves from the same independent solver.
it.each(Array.from({ length: 30 }, (_, k) => `random-${String(k + 1).padStart(2, '0')}`))(
  '%s matches the independent solver',
  (name) => {
    const { text, current } = reference(name, 'oracle');
    expect(deviation(curveOf(text).current, current)).toBeLessThan(1e-3);
    expect(deviation(curveOf(text, { accuracy: 'high' }).current, current)).toBeLessThan(2e-4);
  },
);

import { expect, it } from 'vitest';
import { InputError, parseStudy, simulate } from '../../src/index.js';

const STUDY = `voltfit: 1
parameters:
  k0: 0.01 cm/s
species:
  O: { concentration: 1 mM, D: 1e-5 cm2/s }
  R: { D: 1e-5 cm2/s }
  P: { D: 2e-5 cm2/s }
reactions:
  - { equation: O + e- = R, E0: 0 V, k0: k0 }
  - { equation: R -> P, kf: 2 1/s }
electrode: { geometry: planar, radius: 1 mm }
experiments:
  - { technique: cv, start: 0.3 V, vertices: [-0.3 V], scanRate: 0.1 V/s }
`;

it.each([
  ['1 mM', '1', /^s\.yaml:5: species\.O\.concentration: a unit is needed, as in "1 mM"/],
  ['1 mM', '1 mV', /^s\.yaml:5: .*expected a unit like mM, but "1 mV" is in V/],
  ['1 mM', '-1 mM', /^s\.yaml:5: .*must be zero or more/],
  ['1 mM', '1,5 mM', /^s\.yaml:5: .*decimals with a point/],
  ['0.01 cm/s', '1e-4', /as in "[^"]+ cm\/s" or "[^"]+ m\/s"/],
  ['0.01 cm/s', '0.01', /^s\.yaml:3: parameters\.k0: a unit is needed \(it is used as reactions\[1\]\.k0\)/],
  ['0.01 cm/s', '{ guess: 1 1/s }', /^s\.yaml:3: .*expected a unit like cm\/s/],
  ['0.01 cm/s', '{ guess: 1 cm/s, max: 0.1 cm/s }', /^s\.yaml:3: .*guess lies outside/],
  ['0.01 cm/s', '2 * k0', /^s\.yaml:3: .*k0 is defined by way of itself/],
  ['0.01 cm/s', 'fit', /^s\.yaml:3: .*no data to guess it from/],
  ['k0: k0', 'k0: ko', /^s\.yaml:9: .*"ko" is not among the parameters\. Did you mean "k0"/],
  ['k0: k0', 'k0: k0, alpha: 1.5', /^s\.yaml:9: .*between 0 and 1/],
  ['k0: k0', 'k0: k0, lambda: 1 eV', /^s\.yaml:9: .*unknown key "lambda"/],
  ['scanRate', 'scanrate', /^s\.yaml:13: .*unknown key "scanrate"\. Did you mean "scanRate"/],
  ['electrode:', 'electrodes:', /^s\.yaml:11: .*Did you mean "electrode"/],
  ['planar', 'plane', /^s\.yaml:11: .*nearest is "planar"/],
  ['radius: 1 mm', 'radius: 1 mm, area: 1 mm2', /^s\.yaml:11: .*size of the electrode once/],
  ['R -> P', 'R -> Q', /^s\.yaml:10: .*unknown species "Q"/],
  ['R -> P', 'R P', /^s\.yaml:10: .*needs one = or one ->/],
  ['R -> P', 'R + -> P', /^s\.yaml:10: .*is empty/],
  ['O + e- = R', 'O+e- = R', /^s\.yaml:9: .*spaces round each \+/],
  ['2 1/s', '2 1/s, kb: 1 1/s', /^s\.yaml:10: reactions\[2\]\.kb: a one-way step \(->\) takes no kb/],
  ['R -> P', 'R = P', /^s\.yaml:10: .*needs kb or K/],
  ['R -> P', '2 R -> P', /^s\.yaml:10: .*expected a unit like 1\/\(M s\)/],
  ['P: { D: 2e-5 cm2/s }', 'P: {}', /^s\.yaml:7: species\.P: `D` is missing/],
  ['O + e- = R, E0: 0 V, k0: k0', 'O + e- -> R, E0: 0 V', /^s\.yaml:9: .*needs `k0`/],
  ['vertices: [-0.3 V], ', '', /^s\.yaml:13: .*scan goes nowhere/],
  ['0.1 V/s', '0.1 V/s, step: 1e-12 V', /^s\.yaml:13: .*the limit is/],
  ['technique: cv', 'file: a.csv', /^s\.yaml:13: .*"a\.csv" was not supplied/],
  ['voltfit: 1', 'voltfit: 2', /^s\.yaml:1: .*later voltfit/],
  ['radius: 1 mm }', 'radius: 1 mm', /^s\.yaml:1[12]: this is not valid YAML/],
])('explains %j changed to %j', (from, to, message) => {
  const attempt = () => simulate(parseStudy(STUDY.replace(from, to), { name: 's.yaml' }));
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
});

it('answers any value in any place with a curve or a clear error', () => {
  const odd = [
    '[]',
    '{}',
    'null',
    'true',
    '.nan',
    '-1',
    '0',
    '"__proto__"',
    'constructor',
    '[[1]]',
    '{ a: 1 }',
    '1e300 V',
    '1e-300 m',
  ];
  const places = [...STUDY.matchAll(/(?<=: )[^,{}\n[\]]+(?=[,\n]| })/g)];
  expect(places.length).toBeGreaterThan(12);
  for (const { 0: old, index } of places) {
    for (const value of odd) {
      const text = STUDY.slice(0, index) + value + STUDY.slice(index + old.length);
      try {
        expect(simulate(parseStudy(text)).experiments[0].current.every(Number.isFinite), text).toBe(true);
      } catch (error) {
        expect(error.name, `${text}\n${error.stack}`).toMatch(/^(Input|Solver)Error$/);
      }
    }
  }
});

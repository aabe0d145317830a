import { expect, it } from 'vitest';
import { isAutocatalytic } from '../../src/solver/chemistry/feedback.js';

const NAMES = [...'ABCZ'];
const sideOf = (letters) =>
  [...new Set(letters)].map((name) => ({ species: NAMES.indexOf(name), count: letters.split(name).length - 1 }));

/** A step is written AB=CZ, or AB>CZ if it is irreversible. */
function mechanismOf(steps) {
  const reactions = steps.split(' ').map((step) => {
    const [left, right] = step.split(/[=>]/).map(sideOf);
    return { kind: 'chemical', left, right, orders: left, kf: 1, kb: Number(step.includes('=')) };
  });
  return { species: NAMES.map((name) => ({ name, phase: 'solution' })), reactions, sites: Infinity };
}

it.each([
  ['an ECE with disproportionation', 'A=B B>C C=Z BC>AZ', false],
  ['catalysis', 'A=B BC>AZ', false],
  ['autocatalysis with an uncatalysed start', 'A>B AB>BB', true],
  ['comproportionation', 'A=B B=C AC>BB', true],
  ['a chain that an electron starts', 'A=B B>C Z=C CA>ZB', true],
  ['a partner that comes back twice over', 'C>B B>A AB>CC', true],
])('tells whether %s can multiply a species', (_, steps, expected) => {
  expect(isAutocatalytic(mechanismOf(steps))).toBe(expected);
});

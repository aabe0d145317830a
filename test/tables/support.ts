import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseStudy, tabulate } from '../../src/index.js';
import { ROOT } from '../support/index.js';

export function namedStudy(name) {
  return parseStudy(readFileSync(join(ROOT, 'fits/tables', `${name}.yaml`), 'utf8'));
}

/** A named table's measures at these values of its axes. */
export async function valuesOf(name, axes, options = {}) {
  const vary = Object.fromEntries(Object.entries(axes).map(([axis, values]) => [axis, { values }]));
  return (await tabulate(namedStudy(name), { vary, ...options })).values;
}

/** The largest relative difference between two lists. */
export function worst(actual, expected) {
  if (actual.length !== expected.length) throw new Error(`${actual.length} values against ${expected.length}`);
  return Math.max(...Array.from(actual, (value, i) => Math.abs(value / expected[i] - 1)));
}

/** Alden and Compton's exact numbers of electrons at a sphere, for K = k·r²/D. */
export const SPHERE = {
  ece: (K) => (1 + 2 * Math.sqrt(K)) / (1 + Math.sqrt(K)),
  disp1: (K) => (2 * (1 + Math.sqrt(2 * K))) / (2 + Math.sqrt(2 * K)),
};

/** A table of a formula, so that what is looked up in it is known exactly. Each axis is [scale, from, to, points]. */
export function tableOf(axes, measures, more = {}) {
  const entries = Object.entries(axes).map(([name, [scale, from, to, points]]) => [
    name,
    Array.from({ length: points }, (_, i) =>
      scale === 'log' ? from * (to / from) ** (i / (points - 1)) : from + ((to - from) * i) / (points - 1),
    ),
  ]);
  const grid = entries.reduce((rows, [, axis]) => rows.flatMap((row) => axis.map((at) => [...row, at])), [[]]);
  const each = (record, value) => Object.fromEntries(Object.entries(record).map(([name, one]) => [name, value(one)]));
  return {
    voltfit: 1,
    title: 'A formula',
    axes: Object.fromEntries(entries),
    values: each(measures, (formula) => grid.map((at) => formula(...at))),
    scales: each(axes, ([scale]) => scale),
    parameters: {},
    holdsFor: [],
    accuracy: 'high',
    warnings: [],
    ...more,
    units: { ...each({ ...axes, ...measures }, () => ''), ...more.units },
  };
}

/** The exact working curve of ECE at a sphere. */
export const ECE = tableOf(
  { K: ['log', 1e-3, 1e4, 57] },
  { Neff: SPHERE.ece },
  {
    parameters: { kf: 'K * D / radius^2', radius: 5e-6, D: 1e-9, T: 298.15 },
    units: { kf: '1/s', radius: 'm', D: 'm2/s', T: 'K' },
    holdsFor: ['radius', 'D'],
  },
);

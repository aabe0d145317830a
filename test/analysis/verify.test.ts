import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { verify } from '../../src/analysis/verify.js';
import { fit, parseStudy } from '../../src/index.js';
import { solveExplicit } from '../../src/solver/second/explicit.js';
import { addMethods, METHODS } from '../../src/solver/solve.js';
import { couple, SWEEP } from '../support/couple.js';
import { curveOf, folderWith, noisyCsv, voltfit } from '../support/index.js';

const SOLVER = { accuracy: 'default', method: 'auto' };
const CELL = {
  transfer: { k0: '0.01 cm/s' },
  steps: [{ equation: 'R -> P', kf: '1 1/s' }],
  electrode: { Ru: '2 kohm', Cdl: '1 uF' },
};
const SCAN = { ...SWEEP, step: '5 mV' };
const DATA = noisyCsv(curveOf(couple(SCAN, CELL), { accuracy: 'high' }), 0.003);
const FITTED = couple({ file: 'a.csv' }, { ...CELL, transfer: { E0: 'fit', k0: 'fit' } });

it('catches a deliberately coarse solve, and passes the rest', () => {
  addMethods([
    { name: 'coarse', cell: 'duct', objection: () => undefined, solve: (problem) => solveExplicit(problem, 0.05, 1) },
  ]);
  try {
    const { agree, methods, balance } = verify(parseStudy(couple(SCAN, CELL)), { solver: SOLVER });
    expect(agree).toBe(false);
    expect(methods.map(({ name, agrees }) => [name, agrees])).toEqual([
      ...['kernel', 'grid', 'collocation', 'explicit', 'sequential'].map((name) => [name, true]),
      ['coarse', false],
    ]);
    expect(balance.mass).toBeLessThan(1e-6);
    expect(balance.charge).toBeLessThan(1e-3);
  } finally {
    METHODS.pop();
  }
});

it('predicts how far high accuracy moves a fit', async () => {
  const study = parseStudy(FITTED, { files: { 'a.csv': DATA } });
  const [result, better] = [await fit(study), await fit(study, { accuracy: 'high' })];
  const { parameters } = verify(study, { solver: SOLVER, result });
  for (const [name, { value, stderr }] of Object.entries(result.parameters)) {
    expect(Math.abs(value + parameters[name].shift - better.parameters[name].value)).toBeLessThan(0.03 * stderr);
    expect(parameters[name].share).toBeLessThan(0.3);
  }
});

it('checks a saved result from the command line, and exits 1 when methods disagree', () => {
  const folder = folderWith({ 'work/a.csv': DATA, 'work/study.json': JSON.stringify(FITTED) });
  voltfit(['fit', 'work/study.json', '--out', 'results/first'], folder);
  const { status, stdout } = voltfit(['verify', 'results/first/result.json', '--json', '--tolerance', '1e-7'], folder);
  const { agree, methods, parameters } = JSON.parse(stdout);
  expect([status, agree, methods.length, Object.keys(parameters)]).toEqual([1, false, 5, ['E0', 'k0']]);
  writeFileSync(join(folder, 'work/a.csv'), `${DATA}\n`);
  expect(voltfit(['verify', 'results/first/result.json'], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/a\.csv has changed/),
  });
});

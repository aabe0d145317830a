import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parseStudy, simulate } from '../../src/index.js';
import { ROOT } from '../support/index.js';
import { checkStiffStudy } from '../support/stiff-check.js';
import { CELLS, stiffStudy } from '../support/stiff-study.js';

/** Multiplies the draws, for a sweep that is too long for every run. */
const TIMES = Number(process.env.VOLTFIT_DRAWS_TIMES ?? 1);

it.each([
  ['cheap', 200],
  ['disc', 3],
  ['dear', 12],
  ['field', 1],
])('solves random stiff mechanisms in the %s cells', { timeout: 120_000 * TIMES }, (cells, draws) => {
  const outcomes = Array.from({ length: draws * TIMES }, (_, seed) => checkStiffStudy(seed, CELLS[cells]));
  expect(outcomes.filter(({ missed }) => missed.length > 0)).toEqual([]);
  expect(outcomes.filter(({ failure }) => failure).length).toBeLessThanOrEqual(outcomes.length / 1000);
});

it.each([
  [5753, 'cheap', 'a wait of years between two stable states'],
  [6168, 'cheap', 'a hemisphere on the verge of ignition'],
  [1067, 'dear', 'the profile of a trace of product on a mesh'],
])('solves draw %d of the %s cells, %s', (seed, cells) => {
  expect(checkStiffStudy(seed, CELLS[cells])).toMatchObject({ missed: [], failure: undefined });
});

it('follows a trace as it ignites along a channel', () => {
  const study = parseStudy(readFileSync(join(ROOT, 'test/fixtures/hard/channel-ignition.yaml'), 'utf8'));
  const { experiments, warnings } = simulate(study);
  expect(warnings).toEqual([]);
  // From a separate implicit march of up to 6000 steps on 200 nodes, extrapolated in both.
  expect(Math.abs(experiments[0].current[0] / -5.6375e-3 - 1)).toBeLessThan(1e-3);
});

it('stays on the positive branch where a wave at a disc ignites', () => {
  const { study, potentials } = stiffStudy(22, CELLS.disc);
  const { experiments, warnings } = simulate(
    parseStudy({ ...study, experiments: [{ technique: 'steady-state', potentials }] }),
  );
  expect(warnings).toEqual([]);
  // Each molecule of the substrate that reaches the disc takes between one and two electrons.
  const electrons = -experiments[0].current[3] / (4 * 96485.33 * 1.25e-9 * 1.28 * 79.7e-6);
  expect(electrons).toBeGreaterThan(1);
  expect(electrons).toBeLessThan(2);
});

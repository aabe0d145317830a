import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { outlines } from '../../src/report/figures/contours.js';
import { folderWith, voltfit } from '../support/index.js';
import { COUPLE, DISC, LIMIT, run } from './support.js';

it("maps the microdisc's steady state as Saito's formula has it", () => {
  const [{ map, species }] = run(DISC, LIMIT, COUPLE, { profiles: 1 }).profiles;
  const exact = (r, z) =>
    1 - (2 / Math.PI) * Math.asin(Math.min(1, 2e-5 / (Math.hypot(r - 1e-5, z) + Math.hypot(r + 1e-5, z))));
  const worst = (values, expected) => Math.max(...values.map((value, i) => Math.abs(value - expected(i))));
  expect(worst(map.species[0].concentration, (i) => exact(map.x[i], map.y[i]))).toBeLessThan(1e-3);
  expect(worst(species[1].concentration, (i) => 1 - exact(0, species[1].distance[i]))).toBeLessThan(1e-3);
  expect(map.electrodes).toEqual([[0, 1e-5]]);
});

it('outlines a region with a hole, and closes one that meets the edge', () => {
  const side = 41;
  const [x, y] = [(i) => i % side, (i) => Math.floor(i / side)].map((of) =>
    Float64Array.from({ length: side ** 2 }, (_, i) => of(i) - 20),
  );
  const areas = (values, level) =>
    outlines({ rows: side, columns: side, x, y, values }, level)
      .map(
        (loop) => Math.abs(loop.reduce((sum, [a, b], k) => sum + a * loop.at(k - 1)[1] - b * loop.at(k - 1)[0], 0)) / 2,
      )
      .sort((a, b) => a - b);
  expect(areas(x, 7.5)).toEqual([12.5 * 40]);
  const [hole, whole] = areas(
    x.map((a, i) => Math.hypot(a, y[i])),
    10,
  );
  expect(hole / Math.PI).toBeCloseTo(100, 0);
  expect(whole).toBe(1600);
});

it('writes a figure of each species and a table, with names kept as text', () => {
  const study = {
    species: { 'A<b>': COUPLE.species.O, R: COUPLE.species.R },
    reactions: [{ equation: 'A<b> + e- = R', E0: '0 V' }],
    electrode: { geometry: 'recessed-disc', radius: '10 um', depth: '5 um' },
    experiments: [{ ...LIMIT, name: 'limit' }],
  };
  const folder = folderWith({ 'study.yaml': JSON.stringify(study) });
  expect(voltfit(['simulate', 'study.yaml', '--profiles', '1', '--out', 'out'], folder).status).toBe(0);
  const maps = readdirSync(join(folder, 'out')).filter((name) => name.startsWith('map-limit-1'));
  expect(maps).toHaveLength(3);
  for (const name of maps) {
    const text = readFileSync(join(folder, 'out', name), 'utf8');
    expect(text).not.toMatch(name.endsWith('.svg') ? /NaN|Infinity|<b>/ : /NaN|Infinity/);
  }
});

it('tells of its progress before the first steady state is found, and while the maps are', () => {
  const stages = new Set();
  run(DISC, LIMIT, COUPLE, { profiles: 1, onProgress: ({ stage }) => stages.add(stage) });
  expect(stages).toContain('simulating experiment 1: 0 % of a pass');
  expect(stages).toContain('simulating the profiles of experiment 1: 100 % of a pass');
});

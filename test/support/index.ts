import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseStudy, simulate } from '../../src/index.js';
import { createRandom } from '../../src/numerics/random.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const DIST = join(process.env.VOLTFIT_TEST_SCRATCH, 'dist');

/** The folder with `measured/` and `corpus/`. Tests that need it use `describe.skipIf(!EXTERNAL)`. */
export const EXTERNAL = process.env.VOLTFIT_EXTERNAL_DATA && resolve(ROOT, process.env.VOLTFIT_EXTERNAL_DATA);

// Written out here, so that expected values owe nothing to the code under test.
export const F = 96485.33212;
export const THERMAL = (8.314462618 * 298.15) / F;

/** A new scratch folder with these files in it. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(process.env.VOLTFIT_TEST_SCRATCH, 'case-'));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

/** Runs the built command. */
export function voltfit(args, cwd = ROOT) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [join(DIST, 'cli.js'), ...args], {
    cwd,
    encoding: 'utf8',
    maxBuffer: 1e9,
  });
  return { status, stdout, stderr };
}

/** The first experiment of a study, given as an object or as text. */
export function curveOf(study, options = undefined) {
  return simulate(parseStudy(study), options).experiments[0];
}

export function peakOf(values) {
  return values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/** The largest difference between two curves, as a share of the expected one's largest value. */
export function deviation(actual, expected) {
  if (actual.length !== expected.length) throw new Error(`${actual.length} points against ${expected.length}`);
  return peakOf(Array.from(expected, (value, i) => value - actual[i])) / peakOf(expected);
}

/** A study with its curve from an independent solver. */
export function reference(name, folder = 'reference') {
  const read = (extension) => readFileSync(join(ROOT, 'test/fixtures', folder, `${name}.${extension}`), 'utf8');
  const rows = read('csv')
    .trim()
    .split('\n')
    .slice(1)
    .map((row) => row.split(',').map(Number));
  const [time, potential, current] = [0, 1, 2].map((column) => rows.map((row) => row[column]));
  return { text: read('yaml'), csv: read('csv'), time, potential, current };
}

/** A curve as CSV, with seeded white noise of `noise` times its peak on the current. */
export function noisyCsv({ time, potential, current }, noise = 0, seed = 1) {
  const random = createRandom(seed);
  const size = noise * peakOf(current);
  const rows = Array.from(current, (value, i) =>
    [...(time ? [time[i]] : []), potential[i], value + size * random.normal()].join(','),
  );
  return `${time ? 'time/s,' : ''}potential/V,current/A\n${rows.join('\n')}\n`;
}

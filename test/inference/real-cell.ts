import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fit, parseStudy } from '../../src/index.js';
import { ROOT } from '../support/index.js';

// Synthetic files from the exact solution for a Nernstian oxidation at a plane, with D 1e-5 cm2/s.
const FOLDER = join(ROOT, 'test/fixtures/real-cell');
export const files = Object.fromEntries(readdirSync(FOLDER).map((name) => [name, readFileSync(join(FOLDER, name))]));
export const REPEATS = Object.keys(files).filter((name) => name.startsWith('rep-'));

export function fitted(experiments, more = {}, parameters = {}, options = {}) {
  const study = { mechanism: 'E', electrode: { radius: '1.5 mm' }, corrections: 'auto', experiments, ...more };
  return fit(parseStudy({ ...study, parameters: { concentration: '1 mM', ...parameters } }, { files }), options);
}

/** The width of D's interval by a method, over that by the default. */
export async function relativeWidth(options) {
  const width = async (some) => {
    const { interval } = (await fitted(['offset.csv'], {}, { k0: 'nernstian' }, some)).parameters.D;
    return interval[1] - interval[0];
  };
  return (await width(options)) / (await width({}));
}

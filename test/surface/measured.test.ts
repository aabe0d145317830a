import { join } from 'node:path';
import { linearRegression, linearRegressionLine } from 'simple-statistics';
import { expect, it } from 'vitest';
import { simulate } from '../../src/index.js';
import { loadMeasurement, loadStudy } from '../../src/node/index.js';
import { EXTERNAL, folderWith, peakOf } from '../support/index.js';

it.skipIf(!EXTERNAL).each([100, 125, 250])(
  'the layer fitted in docs/surface.md follows the measured phthalocyanine at %d Hz',
  async (frequency) => {
    const file = join(EXTERNAL, `measured/phthalocyanine-swv/${frequency}Hz.txt`);
    const study = {
      species: { 'O(ads)': { coverage: '1.469e-9 mol/cm2' }, 'R(ads)': {} },
      reactions: [{ equation: 'O(ads) + e- = R(ads)', E0: '-0.5543 V', E0Spread: '64.5 mV' }],
      electrode: { area: '1 cm2', Ru: '3.54 ohm', Cdl: '163 uF', CdlShape: [-1.39] },
      experiments: [{ file, frequency: `${frequency} Hz` }],
    };
    const folder = folderWith({ 'study.yaml': JSON.stringify(study) });
    const [{ current }] = simulate(await loadStudy(join(folder, 'study.yaml'))).experiments;
    const [measured] = (await loadMeasurement(file)).curves;
    const gaps = Array.from(current, (value, i) => [i, measured.current[i] - value]);
    const background = linearRegressionLine(linearRegression(gaps));
    const rms = Math.hypot(...gaps.map(([i, gap]) => gap - background(i))) / Math.sqrt(gaps.length);
    expect(rms / peakOf(measured.current)).toBeLessThan(0.04);
  },
);

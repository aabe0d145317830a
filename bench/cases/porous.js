import { readFileSync } from 'node:fs';
import { parseStudy, simulate } from '../../dist/index.js';
import { simulation } from '../cases.js';

const oxygen = readFileSync(new URL('../../test/fixtures/reference/porous-oxygen.yaml', import.meta.url), 'utf8');
const sweep = { technique: 'cv', start: '0.4 V', vertices: ['-0.4 V'], scanRate: '1 V/s', step: '2 mV' };

export default [
  simulation('porous oxygen, the reference curve', oxygen),
  simulation(
    'porous oxygen, with Ru, Cdl and resistive pores',
    oxygen.replace('  diffusionLayer', '  Ru: 2 kohm\n  Cdl: 20 uF/cm2\n  conductivity: 0.01 S/m\n  diffusionLayer'),
  ),
  simulation('monolayer with E0 spread by 50 mV', {
    species: { 'O(ads)': { coverage: '1e-10 mol/cm2' }, 'R(ads)': {} },
    reactions: [{ equation: 'O(ads) + e- = R(ads)', E0: '0 V', k0: '20 1/s', E0Spread: '50 mV' }],
    electrode: { area: '1 mm2' },
    experiments: [sweep],
  }),
  {
    name: 'closure problem of face-centred pores',
    repeats: 3,
    prepare() {
      // Each run has a window of its own, or the answer would come from the cache.
      let window = 0.15;
      const run = () => {
        window += 1e-6;
        const pores = `  pores: { packing: fcc, diameter: 1.2 um, window: ${window} }`;
        return simulate(parseStudy(oxygen.replace(/ {2}porosity.*effectiveDiffusivity: 0.493/s, pores)));
      };
      return { run };
    },
  },
];

import { fileURLToPath } from 'node:url';
import { fit } from '../../dist/index.js';
import { loadStudy } from '../../dist/node.js';
import { simulation } from '../cases.js';

const D = '1e-5 cm2/s';
const species = { O: { concentration: '1 mM', D }, R: { D } };
const transfer = { equation: 'O + e- = R', E0: '0 V' };
const sweep = { technique: 'cv', start: '0.3 V', vertices: ['-0.3 V'], scanRate: '0.1 V/s', step: '1 mV' };
const limit = { technique: 'steady-state', potentials: ['-0.6 V'] };
const disc = { geometry: 'microdisc', radius: '10 um' };
const channel = { geometry: 'channel', height: '0.4 mm', width: '6 mm', electrodeLength: '4 mm', flowRate: '10 uL/s' };
const disproportionation = { equation: '2 R -> O', kf: '1e6 1/(M s)' };

function study(electrode, experiment, ...steps) {
  return { species, reactions: [transfer, ...steps], electrode, experiments: [experiment] };
}

function example(name) {
  return {
    name: `fit of fits/${name}.yaml`,
    repeats: 1,
    async prepare() {
      const loaded = await loadStudy(fileURLToPath(new URL(`../../fits/${name}.yaml`, import.meta.url)));
      return { run: () => fit(loaded) };
    },
  };
}

export default [
  simulation('microdisc voltammogram', study(disc, sweep)),
  simulation('microdisc voltammogram, second order', study(disc, sweep, disproportionation)),
  simulation('microdisc steady point, second order', study(disc, limit, disproportionation)),
  simulation(
    'microring voltammogram',
    study({ geometry: 'microring', innerRadius: '9 um', outerRadius: '10 um' }, sweep),
  ),
  simulation(
    'microdisc array point',
    study({ geometry: 'disc-array', radius: '10 um', pitch: '21 um' }, limit, { equation: 'R -> O', kf: '250 1/s' }),
  ),
  simulation('channel steady wave', study(channel, { technique: 'steady-state', start: '0.3 V', end: '-0.3 V' })),
  simulation('channel voltammogram', study(channel, sweep)),
  ...['microdisc-step', 'microdisc-waves', 'channel-ece'].map(example),
];

// The cells that take longest. Each is simulated once, from cold, as a second run would find its meshes and modes kept.
import '../../dist/flow.js';
import { simulation } from '../cases.js';
import headline from './headline.js';

const [D, slower] = ['1e-5 cm2/s', '0.8e-5 cm2/s'];
const A = { concentration: '1 mM', D };
const transfer = { equation: 'A + e- = B', E0: '0 V', k0: '0.05 cm/s' };
const nernstian = { equation: 'A + e- = B', E0: '0 V' };
const coupling = { equation: '2 B -> C', kf: '1e6 1/(M s)' };
const couple = { species: { A, B: { D: slower } }, reactions: [transfer] };
const dimer = { species: { A, B: { D: slower }, C: { D: '0.6e-5 cm2/s' } }, reactions: [transfer, coupling] };
const evenDimer = { species: { A, B: { D }, C: { D } }, reactions: [nernstian, coupling] };
const catalysis = {
  species: { A, B: { D }, S: { concentration: '2 mM', D }, X: { D } },
  reactions: [nernstian, { equation: 'B + S -> A + X', kf: '1e8 1/(M s)' }],
};
const salted = {
  species: { A, B: { D: slower, charge: -1 }, M: { ...A, charge: 1 }, X: { ...A, charge: -1 } },
  reactions: [transfer],
};

const span = { start: '0.3 V', end: '-0.3 V' };
const square = { technique: 'swv', ...span, step: '5 mV', amplitude: '25 mV', frequency: '25 Hz' };
const sine = { technique: 'ac', ...span, scanRate: '0.1 V/s', amplitude: '80 mV', frequency: '9 Hz' };
const ramp = (start) => ({ technique: 'cv', start, vertices: ['-0.3 V'], scanRate: '0.1 V/s', step: '2 mV' });

const ring = { geometry: 'microring', innerRadius: '10 um', outerRadius: '15 um' };
const channel = {
  geometry: 'channel',
  height: '0.4 mm',
  width: '6 mm',
  flowRate: '10 uL/s',
  electrodeLength: '4 mm',
  electrodeWidth: '4 mm',
};
const mesh = {
  geometry: 'mesh',
  box: { size: ['100 um', '100 um'], cells: [24, 24], finest: '0.2 um' },
  depth: '1 mm',
  boundaries: [
    { name: 'bottom', role: 'working', from: '0 um', to: '10 um' },
    { name: 'top', role: 'bulk' },
  ],
};

function row(name, chemistry, electrode, experiment) {
  return {
    ...simulation(`slow: ${name}`, { ...chemistry, electrode, experiments: [experiment] }),
    repeats: 1,
    rival: { ...headline[1].rival, name: 'textbook on b' },
  };
}

export default [
  row('disc, total catalysis', catalysis, { geometry: 'microdisc', radius: '1.5 mm' }, ramp('0.5 V')),
  row('disc, dimerisation, square wave', evenDimer, { geometry: 'microdisc', radius: '12.5 um' }, square),
  row('ring, square wave', couple, ring, square),
  row('ring, dimerisation', dimer, ring, ramp('0.3 V')),
  row('ring, total catalysis', catalysis, ring, ramp('0.5 V')),
  row('channel, square wave', couple, channel, square),
  row('channel, sine', couple, channel, sine),
  row('mesh, square wave', couple, mesh, square),
  row('mesh, sine', couple, mesh, sine),
  row('migration, square wave', salted, { geometry: 'hemisphere', radius: '10 um', migration: true }, square),
];

// The steady current against the voltage of a Hull cell, from the study that fits it and on the same mesh.
import '../../dist/flow.js';
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { parseStudy, simulate } from '../../dist/index.js';
import { gaussian } from '../gaussian.js';

const TRUTH = { i0: 20, alpha: 0.4 };
const NOISE = 5e-7;

export default function ({ table }) {
  const read = (path) => readFileSync(new URL(`../../fits/${path}`, import.meta.url), 'utf8');
  const study = parse(read('plating.yaml'));
  study.experiments = [{ technique: 'steady-state', start: '0.12 V', end: '-0.12 V', step: '10 mV' }];
  const files = { [study.electrode.file]: read(study.electrode.file) };
  const [{ potential, current }] = simulate(parseStudy(study, { files }), { parameters: TRUTH }).experiments;
  const normal = gaussian(32);
  return {
    'polarisation.csv': table('Synthetic data simulated by voltfit', {
      'Potential (V)': potential.map((value) => Number(value.toFixed(6))),
      'Current (A)': current.map((value) => value + NOISE * normal()),
    }),
  };
}

// The voltage of an unsupported thin cell under a constant current, and as it relaxes afterwards.
import '../../dist/flow.js';
import { gaussian } from '../gaussian.js';

const NOISE = 1e-4;

export default function ({ measure, table }) {
  const [{ time, potential, current }] = measure(
    {
      species: {
        S: { concentration: '5 mM', D: '7.5e-6 cm2/s' },
        'S+': { concentration: '1 mM', D: '1.4e-5 cm2/s', charge: 1 },
        'X-': { concentration: '1 mM', D: '1e-5 cm2/s', charge: -1 },
      },
      reactions: [{ equation: 'S = S+ + e-', E0: '0.3 V' }],
      electrode: { geometry: 'thin-layer', area: '10 mm2', gap: '1 mm', migration: true, counterIon: 'X-' },
      experiments: [
        {
          technique: 'current-steps',
          steps: [
            { current: '10 uA', duration: '110 s' },
            { current: '0 uA', duration: '130 s' },
          ],
          interval: '1 s',
        },
      ],
    },
    { noise: 0, seed: 1 },
  );
  const normal = gaussian(31);
  return {
    '10uA.csv': table('Synthetic data simulated by voltfit', {
      'Time (s)': time,
      'Potential (V)': potential.map((value) => value + NOISE * normal()),
      'Current (A)': current,
    }),
  };
}

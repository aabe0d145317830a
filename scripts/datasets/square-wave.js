// A quasi-reversible couple by square wave, at four frequencies.
const FREQUENCIES = [10, 50, 200, 1000];

export default function ({ measure, table }) {
  const curves = measure(
    {
      species: { O: { concentration: '0.5 mM', D: '7e-6 cm2/s' }, R: { D: '7e-6 cm2/s' } },
      reactions: [{ equation: 'O + e- = R', E0: '0.2 V', k0: '0.04 cm/s', alpha: 0.4 }],
      electrode: { radius: '0.8 mm' },
      experiments: FREQUENCIES.map((frequency) => ({
        technique: 'swv',
        start: '0.45 V',
        end: '-0.15 V',
        step: '5 mV',
        amplitude: '25 mV',
        frequency: `${frequency} Hz`,
      })),
    },
    { noise: 0.004, seed: 14 },
  );
  const file = ({ potential, current, forward, reverse }) =>
    table('Synthetic data simulated by voltfit', {
      'Potential (V)': potential,
      'Current (A)': current,
      'Forward (A)': forward,
      'Reverse (A)': reverse,
    });
  return Object.fromEntries(FREQUENCIES.map((frequency, k) => [`${frequency}Hz.csv`, file(curves[k])]));
}

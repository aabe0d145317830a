// A metal that nucleates slowly on a bare electrode, and is stripped again, at two scan rates.
const RATES = [0.05, 0.2];

export default function ({ measure, table }) {
  const curves = measure(
    {
      species: { 'Ag+': { concentration: '10 mM', D: '1.5e-5 cm2/s' }, 'Ag(s)': { coverage: 0 } },
      reactions: [
        {
          equation: 'Ag+ + e- = Ag(s)',
          E0: '0.6 V',
          k0: '2e-4 cm/s',
          nucleation: { k0Bare: '1e-7 cm/s', coalescence: '1e-8 mol/cm2' },
        },
      ],
      electrode: { geometry: 'sphere', radius: '0.75 mm' },
      experiments: RATES.map((rate) => ({
        technique: 'cv',
        start: '0.75 V',
        vertices: ['0.3 V'],
        scanRate: `${rate} V/s`,
        step: '5 mV',
      })),
    },
    { noise: 0.002, seed: 32 },
  );
  const file = ({ time, potential, current }) =>
    table('Synthetic data simulated by voltfit', {
      'Time (s)': time,
      'Potential (V)': potential,
      'Current (A)': current,
    });
  return Object.fromEntries(RATES.map((rate, k) => [`${1000 * rate}mVs.csv`, file(curves[k])]));
}

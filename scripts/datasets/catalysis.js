// A molecular catalyst with rising amounts of substrate, saved with the columns of Metrohm's NOVA.
const SUBSTRATE = [0, 2, 5, 20];

export default function ({ measure, table }) {
  const curves = measure(
    {
      parameters: { substrate: '0 mM' },
      species: {
        O: { concentration: '0.5 mM', D: '6e-6 cm2/s' },
        R: { D: '6e-6 cm2/s' },
        S: { concentration: 'substrate', D: '2e-5 cm2/s' },
        P: { D: '2e-5 cm2/s' },
      },
      reactions: [
        { equation: 'O + e- = R', E0: '-0.9 V' },
        { equation: 'R + S -> O + P', kf: '1.5e4 1/(M s)' },
      ],
      electrode: { radius: '1.5 mm' },
      experiments: SUBSTRATE.map((amount) => ({
        technique: 'cv',
        start: '-0.6 V',
        vertices: ['-1.2 V'],
        scanRate: '100 mV/s',
        step: '2.5 mV',
        set: { substrate: `${amount} mM` },
      })),
    },
    { noise: 0.005, seed: 13 },
  );
  const file = ({ time, potential, current }) =>
    table('Synthetic data simulated by voltfit', {
      'Potential applied (V)': potential,
      'Time (s)': time,
      'WE(1).Current (A)': current,
    });
  return Object.fromEntries(SUBSTRATE.map((amount, k) => [`${amount}mM.csv`, file(curves[k])]));
}

// Steady-state waves of a fast couple at discs of four sizes.
const NANOMETRES = [50, 200, 1000, 5000];

export default function ({ measure, table }) {
  const D = '2.4e-5 cm2/s';
  const wave = { technique: 'steady-state', start: '0.2 V', end: '0.8 V', step: '5 mV' };
  const curves = measure(
    {
      parameters: { radius: '1 um' },
      species: { R: { concentration: '2 mM', D }, O: { D } },
      reactions: [{ equation: 'O + e- = R', E0: '0.4 V', k0: '1.2 cm/s', alpha: 0.45 }],
      electrode: { geometry: 'microdisc', radius: 'radius' },
      experiments: NANOMETRES.map((radius) => ({ ...wave, set: { radius: `${radius} nm` } })),
    },
    { noise: 0.004, seed: 32 },
  );
  return Object.fromEntries(
    curves.map(({ potential, current }, k) => [
      `${NANOMETRES[k]}nm.csv`,
      table('Synthetic data simulated by voltfit', { 'Potential (V)': potential, 'Current (A)': current }),
    ]),
  );
}

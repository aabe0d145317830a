// A potential step to the limiting current at a microdisc.
export default function ({ measure, table }) {
  const D = '7.2e-6 cm2/s';
  const [{ time, potential, current }] = measure(
    {
      species: { R: { concentration: '1.8 mM', D }, O: { D } },
      reactions: [{ equation: 'O + e- = R', E0: '0.2 V' }],
      electrode: { geometry: 'microdisc', radius: '12.5 um' },
      experiments: [{ technique: 'steps', steps: [{ potential: '0.55 V', duration: '2 s' }], interval: '5 ms' }],
    },
    { noise: 0.002, seed: 31 },
  );
  const columns = { 'Time (s)': time, 'Potential (V)': potential, 'Current (A)': current };
  return { 'step.csv': table('Synthetic data simulated by voltfit', columns) };
}

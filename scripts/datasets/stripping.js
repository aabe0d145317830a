// Lead deposited into a mercury film for three lengths of time, and stripped by square wave.
const SECONDS = [30, 60, 120];

export default function ({ measure, table }) {
  const curves = measure(
    {
      species: { 'Pb2+': { concentration: '0.2 uM', D: '9.4e-6 cm2/s' }, 'Pb(Hg)': { D: '1.3e-5 cm2/s' } },
      reactions: [{ equation: 'Pb2+ + 2 e- = Pb(Hg)', E0: '-0.4 V' }],
      electrode: { geometry: 'mercury-film', radius: '1.5 mm', thickness: '0.5 um', diffusionLayer: '20 um' },
      experiments: SECONDS.map((seconds) => ({
        technique: 'swv',
        deposition: { potential: '-0.9 V', duration: `${seconds} s` },
        start: '-0.7 V',
        end: '-0.3 V',
        step: '4 mV',
        amplitude: '25 mV',
        frequency: '50 Hz',
      })),
    },
    { noise: 0.004, seed: 15 },
  );
  const file = ({ potential, current, forward, reverse }) =>
    table('Synthetic data simulated by voltfit', {
      'Potential (V)': potential,
      'Current (A)': current,
      'Forward (A)': forward,
      'Reverse (A)': reverse,
    });
  return Object.fromEntries(SECONDS.map((seconds, k) => [`${seconds}s.csv`, file(curves[k])]));
}

// Steady-state waves of an ECE reduction in a channel, at four flow rates in µL/s.
const FLOWS = [1, 5, 25, 125];

export default function ({ measure, table }) {
  const D = '1.5e-5 cm2/s';
  const wave = { technique: 'steady-state', start: '-0.85 V', end: '-1.25 V', step: '10 mV' };
  const size = { height: '0.4 mm', width: '6 mm', electrodeLength: '4 mm', electrodeWidth: '4 mm' };
  const curves = measure(
    {
      parameters: { flow: '1 uL/s' },
      species: { A: { concentration: '1 mM', D }, B: { D }, C: { D }, P: { D } },
      reactions: [
        { equation: 'A + e- = B', E0: '-1.05 V' },
        { equation: 'B -> C', kf: '0.6 1/s' },
        { equation: 'C + e- = P', E0: '-0.6 V' },
      ],
      electrode: { geometry: 'channel', ...size, flowRate: 'flow' },
      experiments: FLOWS.map((flow) => ({ ...wave, set: { flow: `${flow} uL/s` } })),
    },
    { noise: 0.004, seed: 33 },
  );
  const title = 'Synthetic data simulated by voltfit';
  const file = ({ potential, current }) => table(title, { 'Potential (V)': potential, 'Current (A)': current });
  return Object.fromEntries(FLOWS.map((flow, k) => [`${flow}uLs.csv`, file(curves[k])]));
}

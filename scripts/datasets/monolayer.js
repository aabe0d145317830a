// A tethered couple whose E0 differs from site to site, on a double layer that grows with potential, at four scan rates.
const RATES = [0.1, 1, 5, 20];

export default function ({ measure, table }) {
  const curves = measure(
    {
      species: { 'Fc(ads)': { coverage: '1e-10 mol/cm2' }, 'Fc+(ads)': {} },
      reactions: [{ equation: 'Fc+(ads) + e- = Fc(ads)', E0: '0.3 V', E0Spread: '35 mV', k0: '60 1/s', alpha: 0.45 }],
      electrode: { radius: '1 mm', Cdl: '8 uF/cm2', CdlShape: [0.6] },
      experiments: RATES.map((rate) => ({
        technique: 'cv',
        start: '-0.1 V',
        vertices: ['0.7 V'],
        scanRate: `${rate} V/s`,
        step: '4 mV',
      })),
    },
    { noise: 0.005, seed: 18 },
  );
  const file = ({ time, potential, current }) =>
    table('Synthetic data simulated by voltfit', {
      'Time (s)': time,
      'Potential (V)': potential,
      'Current (A)': current,
    });
  return Object.fromEntries(RATES.map((rate, k) => [`${1000 * rate}mVs.csv`, file(curves[k])]));
}

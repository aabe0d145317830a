// Oxygen reduced in two steps in porous gold of four thicknesses, with the constants of Le et al. 2019.
const HALF_LAYERS = [5, 11, 19, 27];

export default function ({ measure, table }) {
  const curves = measure(
    {
      temperature: '298 K',
      parameters: { halfLayers: 11 },
      species: {
        O2: { concentration: '1.2 mM', D: '1.9e-5 cm2/s' },
        H2O2: { D: '1.4e-5 cm2/s' },
        H2O: { D: '1e-5 cm2/s' },
      },
      reactions: [
        { equation: 'O2 + 2 e- -> H2O2', E0: '0.45 V', k0: '1.2e-7 cm/s', alpha: 0.58, rateElectrons: 1 },
        { equation: 'H2O2 + 2 e- -> H2O', E0: '1.56 V', k0: '1.7e-17 cm/s', alpha: 0.482, rateElectrons: 1 },
      ],
      electrode: {
        geometry: 'porous',
        area: '1 mm2',
        thickness: 'halfLayers * 0.4195 um',
        pores: { packing: 'fcc', diameter: '1.2 um', window: '0.18 um' },
        diffusionLayer: '130 um',
      },
      experiments: HALF_LAYERS.map((halfLayers) => ({
        technique: 'cv',
        start: '0.4 V',
        end: '0 V',
        scanRate: '5 mV/s',
        step: '2 mV',
        set: { halfLayers },
      })),
    },
    { noise: 0.005, seed: 19 },
  );
  const file = ({ time, potential, current }) =>
    table('Synthetic data simulated by voltfit', {
      'Time (s)': time,
      'Potential (V)': potential,
      'Current (A)': current,
    });
  return Object.fromEntries(HALF_LAYERS.map((count, k) => [`${count}HL.csv`, file(curves[k])]));
}

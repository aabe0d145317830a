import { extent, median } from '../../numerics/vectors.js';
import { scanRates } from './charging.js';
import { type CorrectionMaker, indices, isSweep, type Term } from './term.js';

/**
 * Volts between neighbouring waves, and each one's size beforehand. The first set can add up to a Nernstian surface wave
 * anywhere. The second tells the two directions apart, as slow surface couples part their peaks. The data may not widen
 * the sizes, or the waves would stand in for strong adsorption.
 */
const WAVES = { spacing: 0.05, share: 0.01 };
const LOPSIDED = { spacing: 0.1, share: 0.005 };
const MOST_WAVES = 24;
/** A wave's standard deviation over the spacing. Any narrower, and their sum would ripple. */
const WIDTH = 0.7;

/**
 * Small waves of whatever is bound to the electrode: the quinones of carbon, an oxide, or a trace of the analyte. They
 * go as the scan rate and change sign with it. Each is a share of the largest current at the middle scan rate.
 */
export const surface: CorrectionMaker = ({ scans }) => {
  // A bound species' own wave has this shape.
  const sweeps = scans.filter(
    (scan) => isSweep(scan) && scan.model.protocol.scanRate && scan.model.mechanism.species.every(({ D }) => D > 0),
  );
  const rates = sweeps.map(({ model }) => model.protocol.scanRate as number);
  const size = median(sweeps.map(({ current }, k) => current / rates[k]));
  const [slowest, fastest] = extent(rates);
  // Only the scan rate tells these from an impurity's waves.
  if (!(fastest > 1.5 * slowest)) return [];
  const [low, high] = extent(sweeps.flatMap(({ series }) => extent(series[0].data.measured.potential)));
  const wavesOf = ({ spacing, share }: typeof WAVES, height: (rate: number) => number): Term[] => {
    const gaps = Math.min(Math.round((high - low) / spacing), MOST_WAVES);
    return Array.from({ length: Math.max(gaps - 1, 0) }, (_, k) => ({
      on: indices(sweeps),
      mean: 0,
      spread: share,
      worth: Infinity,
      shape(series) {
        if (series.signal.name !== 'current') return undefined;
        const { potential } = series.data.measured;
        const wave = scanRates(series);
        for (let i = 0; i < wave.length; i++) {
          const away = (((potential[i] - low) / (high - low)) * gaps - k - 1) / WIDTH;
          wave[i] = Math.abs(away) < 5 ? size * height(wave[i]) * Math.exp(-0.5 * away * away) : 0;
        }
        return wave;
      },
    }));
  };
  return [
    ...wavesOf(WAVES, (rate) => rate).map((term) => ({ ...term, shown: { unit: '' } })),
    ...wavesOf(LOPSIDED, Math.abs),
  ];
};

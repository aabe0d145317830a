import { planar } from '../../cells/one-d/planar.js';
import type { Model } from '../../model/cell.js';
import { FARADAY, thermalVoltage } from '../../model/constants.js';
import { isExpected } from '../../model/errors.js';
import { butlerVolmer } from '../../model/rate-laws/butler-volmer.js';
import { extent, median } from '../../numerics/vectors.js';
import type { Series } from '../../objective/series.js';
import { solve } from '../../solver/solve.js';
import { type CorrectionMaker, indices, isSweep, type Term } from './term.js';

/** Volts between the peaks of neighbouring waves. Any closer, and their sum would follow an impurity no better. */
const SPACING = 0.085;
const MOST_WAVES = 16;
/** The size of each wave beforehand. The data may not widen it, or the waves would stand in for a missing step. */
const USUAL_SHARE = 0.01;
/** The share of what is taken for an impurity or the surface that counts as unexplained, as no real wave has quite these shapes. */
export const UNKNOWN_SHAPE = 0.2;
const D = 1e-9;
/** An irreversible wave's peak over FAc·√(αfDv), and the logarithm of its rate constant there over √(αfDv). */
const PEAK = { current: 0.4958, rate: 0.78 };

/**
 * The current of a dissolved impurity that reacts irreversibly, for a peak of 1 A at 1 V/s.
 *
 * @param direction −1 for a reduction
 * @param peak where it peaks at the scan rate `rate`
 */
function waveOf(
  { data: { protocol } }: Series,
  direction: number,
  peak: number,
  rate: number,
): Float64Array | undefined {
  const thermal = thermalVoltage();
  const transfer = Math.sqrt((0.5 * D) / thermal);
  const k0 = Math.exp(PEAK.rate) * transfer * Math.sqrt(rate);
  const [reduction, oxidation] = direction < 0 ? [1, 0] : [0, 1];
  const [left, right] = [0, 1].map((species) => [{ species, count: 1 }]);
  const law = butlerVolmer.build({}, { k0, electrons: 1, thermal });
  const model: Model = {
    mechanism: {
      species: [reduction, oxidation].map((amount, s) => ({ name: `X${s}`, phase: 'solution', amount, D })),
      reactions: [
        {
          kind: 'electron-transfer',
          equation: 'impurity',
          left,
          right,
          electrons: 1,
          E0: peak,
          law,
          reduction,
          oxidation,
        },
      ],
      temperature: 298.15,
      sites: Infinity,
      interactions: [],
    },
    cell: planar.build({ area: 1 / (PEAK.current * FARADAY * transfer) }),
    circuit: { Ru: 0, Cdl: 0 },
    protocol,
  };
  try {
    return solve(model, { accuracy: 'default', method: 'auto' }).curve.current;
  } catch (error) {
    if (!isExpected(error)) throw error;
    return undefined;
  }
}

/**
 * Small irreversible waves, as of oxygen, at potentials all across the window. Scans share their sizes, which go as the
 * root of the scan rate. Each is a share of the largest current.
 */
export const impurity: CorrectionMaker = ({ scans }) => {
  const sweeps = scans.filter((scan) => isSweep(scan) && scan.model.protocol.scanRate);
  if (sweeps.length === 0) return [];
  const rates = sweeps.map(({ model }) => model.protocol.scanRate as number);
  const size = Math.min(...sweeps.map(({ current }, k) => current / Math.sqrt(rates[k])));
  const { potential } = sweeps[0].series[0].data.measured;
  const [low, high] = extent(potential);
  const direction = potential[0] - low > high - potential[0] ? -1 : 1;
  const [from, to] = direction < 0 ? [high, low] : [low, high];
  const count = Math.min(Math.floor((high - low) / SPACING) - 1, MOST_WAVES);
  const rate = median(rates);
  return Array.from({ length: Math.max(count, 0) }, (_, k): Term => {
    const peak = to + ((from - to) * k) / (count + 1);
    return {
      on: indices(sweeps),
      mean: 0,
      spread: USUAL_SHARE,
      worth: Infinity,
      shown: { unit: '' },
      shape: (series) =>
        series.signal.name === 'current'
          ? waveOf(series, direction, peak, rate)?.map((value) => size * value)
          : undefined,
    };
  });
};

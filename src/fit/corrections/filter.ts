import { type CorrectionMaker, indices, isSweep, type Scan, type Term } from './term.js';

/** A first-order low-pass of a signal that is linear between its samples. */
function lagged(time: Float64Array, values: Float64Array, tau: number): Float64Array {
  const out = values.slice();
  for (let i = 1, interval = Number.NaN, kept = 0; i < values.length; i++) {
    const step = time[i] - time[i - 1];
    if (!(Math.abs(step - interval) < 1e-9 * step)) [interval, kept] = [step, Math.exp(-step / tau)];
    const lag = step > 0 ? ((values[i] - values[i - 1]) * tau * (1 - kept)) / step : values[i] - values[i - 1];
    out[i] += kept * (out[i - 1] - values[i - 1]) - lag;
  }
  return out;
}

/** Smoothing to both sides, by a kernel whose variance is given in squared intervals between the samples. */
function smoothed(values: Float64Array, variance: number): Float64Array {
  const kept = variance / (variance + 1 + Math.sqrt(2 * variance + 1));
  const out = values.slice();
  for (let i = 1; i < out.length; i++) out[i] += kept * (out[i - 1] - out[i]);
  for (let i = out.length - 2; i >= 0; i--) out[i] += kept * (out[i + 1] - out[i]);
  return out;
}

/** The standard deviation, in volts, of smoothing over five points of 2 mV. */
const USUAL_SMOOTHING = 0.003;

/** Smoothing by the instrument's software, as the variance of its kernel. To a bound couple it is a spread of E0. */
function smoothing(sweeps: readonly Scan[]): Term {
  return {
    on: indices(sweeps.filter(({ model }) => model.mechanism.species.every(({ D }) => D > 0))),
    mean: 0,
    spread: USUAL_SMOOTHING ** 2,
    worth: 2,
    range: [0, Infinity],
    signal(values, variance, { data: { measured } }) {
      if (!(variance > 0)) return values;
      const { potential } = measured;
      const travelled = potential.reduce((sum, value, i) => sum + Math.abs(value - potential[i && i - 1]), 0);
      return smoothed(values, variance * ((potential.length - 1) / travelled) ** 2);
    },
  };
}

/** The lag of the instrument's current filter, in seconds, and any smoothing after it. */
export const filter: CorrectionMaker = ({ scans }) => {
  const sweeps = scans.filter((scan) => isSweep(scan) && scan.experiment.instrument.filter === undefined);
  // A filter is set to pass the fastest scan with a lag of a few millivolts at most, and seldom below 10 Hz.
  const spread = Math.min(0.015, ...sweeps.map(({ time }) => 0.15 * time));
  return [
    {
      on: indices(sweeps),
      mean: 0.3 * spread,
      spread,
      worth: 3,
      range: [1e-3 * spread, Infinity],
      shown: { unit: 's' },
      signal: (values, tau, { data: { measured } }) =>
        measured.time && tau > 0 ? lagged(measured.time, values, tau) : values,
    },
    smoothing(sweeps),
  ];
};

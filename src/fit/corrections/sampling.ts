import type { Model } from '../../model/cell.js';
import { extent } from '../../numerics/vectors.js';
import { type CorrectionMaker, indices, isPulsed, isSweep, type Overrides, type Scan, type Term } from './term.js';

/** Stairs are compared on the faradaic current alone. What they do to the charging current is left to its own terms. */
function uncharged(model: Model): Model {
  return { ...model, circuit: { Ru: model.circuit.Ru, Cdl: 0 } };
}

/** The share of the way from the plain experiment to one with other instrument settings. */
function towards(
  scans: readonly Scan[],
  overrides: Overrides,
  mean: number,
  spread: number,
  change?: typeof uncharged,
): Term {
  return {
    on: indices(scans),
    mean,
    spread,
    worth: Infinity,
    simulates: true,
    shown: { unit: '' },
    shape({ signal }, trial) {
      const plain = signal.of(trial(undefined, change));
      return signal.of(trial(overrides, change)).map((value, i) => value - plain[i]);
    },
  };
}

/** The cell's time constant and the filter round each stair off, so the faster a sweep is, the more it is like a ramp. */
function rounding(sweeps: readonly Scan[], { shown: _, ...stairs }: Term): Term[] {
  const [slowest, fastest] = extent(sweeps.map(({ model }) => model.protocol.scanRate ?? 0));
  const shape: Term['shape'] = (series, trial) =>
    stairs.shape?.(series, trial)?.map((value) => (value * (series.data.protocol.scanRate ?? 0)) / fastest);
  return fastest > 1.5 * slowest ? [{ ...stairs, mean: 0, spread: 0.4, shape }] : [];
}

/**
 * How the instrument applied the potential and took the current, where neither the file nor the study says. A sweep
 * lies between a ramp (0) and stairs sampled at their ends (1), and may be averaged over part of each interval. A pulse
 * is averaged over some last share of its length.
 */
export const sampling: CorrectionMaker = ({ scans }) => {
  const unknown = scans.filter(({ experiment }) => experiment.instrument.sampling === undefined);
  const sweeps = unknown.filter((scan) => isSweep(scan) && scan.experiment.instrument.staircase === undefined);
  const steps = unknown.filter(({ model, current }) => model.protocol.technique === 'steps' && current > 0);
  const averaging: Term = {
    on: indices(sweeps),
    mean: 0,
    spread: 0.2,
    worth: Infinity,
    simulates: true,
    shape(_, trial) {
      const { current } = trial(undefined, uncharged);
      return current.map((value, i) => current[Math.max(i - 1, 0)] - value);
    },
  };
  const window: Term = {
    on: indices(unknown.filter(isPulsed)),
    mean: 0.2,
    spread: 0.2,
    worth: Infinity,
    range: [0.02, 0.8],
    longestStep: 0.2,
    shown: { unit: '' },
    instrument: (share) => ({ sampling: [1 - share, 1] }),
  };
  const stairs = towards(sweeps, { staircase: true }, 0.5, 0.7, uncharged);
  return [stairs, ...rounding(sweeps, stairs), averaging, window, towards(steps, { sampling: [0, 1] }, 0, 0.5)];
};

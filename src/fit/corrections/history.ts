import { afterHold } from '../../model/protocol.js';
import { findSweeps } from '../../model/sweeps.js';
import { type CorrectionMaker, isSweep, type Scan, type Term } from './term.js';

/** Seconds: the usual wait between switching the cell on and the programme, within a factor of five. */
const USUAL_WAIT = 1;

/** How long before the record a tail began, as shares of its length, and a tail's usual first value as one of the peak. */
const AGES = [0.002, 0.03, 0.5];
const USUAL_TAIL = 0.002;

/** Earlier runs deplete the solution in ways that a wait only imitates, which counts as a misfit of this share of the peak. */
export const UNKNOWN_DEPLETION = 0.01;

/** The current at the start of a sweep, and an eighth of the way to its first vertex. */
function openingOf({ series: [{ data }] }: Scan): [first: number, later: number] {
  const { potential, current } = data.measured;
  return [current[0], current[Math.round((findSweeps(potential)[0]?.to ?? 0) / 8)]];
}

/** Whether a sweep starts with its reaction under way. What an earlier cycle leaves decays too, but runs the other way. */
function startsOnWave(scan: Scan): boolean {
  const [{ data, size }] = scan.series;
  const [first, later] = openingOf(scan);
  const net = data.measured.current.reduce((sum, value) => sum + value);
  return Math.abs(first) > 0.1 * size && later / first > 0 && later / first < 0.95 && net * first > 0;
}

/** Further time at the starting potential, by its logarithm. */
function waitOf({ index }: Scan): Term {
  return {
    on: [index],
    mean: 0,
    spread: Math.log(5),
    worth: Infinity,
    range: [-4, 5],
    longestStep: 1.2,
    shown: { unit: 's', of: (value) => USUAL_WAIT * Math.exp(value) },
    model(model, value) {
      const { programme } = model.protocol;
      if (programme.kind === 'steady') return model;
      const earlier = afterHold(programme, USUAL_WAIT * Math.exp(value), programme.initialPotential ?? 0);
      return { ...model, protocol: { ...model.protocol, programme: earlier } };
    },
  };
}

/** Cottrell's tails of whatever reacted before a sweep. */
function tailsOf(scan: Scan): Term[] {
  const [first, later] = openingOf(scan);
  // One that is plain to see is allowed its size from the start, as the fit would else take it for misfit.
  const seen = later / first > 0 && later / first < 1 ? Math.abs(first - later) : 0;
  return AGES.map((age) => ({
    on: [scan.index],
    mean: 0,
    spread: Math.max(USUAL_TAIL * scan.current, Math.min(seen, Math.abs(later))),
    population: 'tail',
    worth: 1,
    shape: ({ signal, data: { measured } }) =>
      signal.name === 'current' ? measured.current.map((_, i, all) => (1 + i / all.length / age) ** -0.5) : undefined,
  }));
}

/**
 * What the electrode did before the record began: a cycle that was not saved, a trace of the other form, or the
 * switching on. Each leaves a current that dies away. Where the reaction itself already runs at the starting
 * potential, the time spent there is found as well. Each scan has its own.
 */
export const history: CorrectionMaker = ({ scans }) => {
  const sweeps = scans.filter((scan) => isSweep(scan) && !scan.experiment.instrument.earlierCycles);
  return [...sweeps.filter(startsOnWave).map(waitOf), ...sweeps.flatMap(tailsOf)];
};

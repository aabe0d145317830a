import type { Model } from '../../model/cell.js';
import { constantPhase } from '../../model/circuit/constant-phase.js';
import { lastMoment, type Programme } from '../../model/protocol.js';
import { clamp, extent, median } from '../../numerics/vectors.js';
import type { Series } from '../../objective/series.js';
import { EXPONENTS } from '../../study/data/spectrum.js';
import { type CorrectionMaker, indices, isSweep, type Scan, spectrumOf, type Term } from './term.js';

/** F/m2: between a clean metal's 20 µF/cm2 and what polished carbon shows. */
export const USUAL_CAPACITANCE = 0.4;
/** From one relaxation time to the next. Any closer, and their sum would imitate a constant phase no better. */
const RATIO = 4;
const MOST_RELAXATIONS = 10;

/** The current of 1 F that charges with a time constant `tau`, at the programme's samples. */
function relaxation(programme: Programme, tau: number): Float64Array {
  const { times } = programme;
  const current = new Float64Array(times.length);
  let charged = programme.initialPotential ?? 0;
  for (let index = 0, i = 0; index < programme.legCount; index++) {
    const leg = programme.leg(index);
    const transient = (leg.value - charged) / tau - leg.slope;
    const at = (elapsed: number): number => leg.slope + transient * Math.exp(-elapsed / tau);
    for (const last = lastMoment(leg); i < times.length && times[i] <= last; i++) current[i] = at(times[i] - leg.start);
    const length = leg.end - leg.start;
    charged = leg.value + leg.slope * length - tau * at(length);
  }
  return current;
}

/** The programme of a series whose signal is the current at each of its samples. */
function plainProgramme({ data: { protocol, measured }, signal }: Series): Programme | undefined {
  const { programme } = protocol;
  const plain = programme.kind === 'transient' && programme.control === 'potential' && !programme.sine;
  return plain && signal.unit === 'A' && programme.times.length === measured.current.length ? programme : undefined;
}

/** The scan rate at each point of a sweep, with its sign. */
export function scanRates({ data: { measured, protocol } }: Series): Float64Array {
  const { potential } = measured;
  return potential.map((_, i) => Math.sign(potential[i || 1] - potential[(i || 1) - 1]) * (protocol.scanRate ?? 0));
}

/**
 * A spectrum's own double layer: its constant-phase exponent and, beside other experiments, the logarithm of its size
 * against theirs, as it is taken at one potential and over other times.
 */
function layerOfSpectrum(scan: Scan, electrode: Record<string, unknown>, alone: boolean): Term[] {
  const read = spectrumOf(scan)?.circuit();
  if (!read || electrode.CdlExponent !== undefined) return [];
  const sized = (model: Model, logarithm: number): Model => ({
    ...model,
    circuit: { ...model.circuit, Cdl: model.circuit.Cdl * Math.exp(logarithm) },
  });
  const size: Term = {
    on: [scan.index],
    mean: 0,
    spread: 0.5,
    worth: 2,
    range: [-5, 5],
    longestStep: 0.7,
    model: sized,
  };
  const exponent: Term = {
    on: [scan.index],
    mean: clamp(read.CdlExponent, ...EXPONENTS),
    spread: 0.1,
    worth: Infinity,
    range: EXPONENTS,
    longestStep: 0.1,
    model(model, CdlExponent) {
      const { Cdl, element } = model.circuit;
      const beneath = electrode.CdlShape === undefined ? undefined : element;
      return { ...model, circuit: { ...model.circuit, element: constantPhase.build({ CdlExponent }, Cdl, beneath) } };
    },
  };
  return alone || electrode.Cdl !== undefined ? [exponent] : [size, exponent];
}

/**
 * The double layer. A plain capacitance goes through the model, where it meets Ru. Its change with potential and from
 * scan to scan, and the slow relaxations that make up a constant-phase element, are added to the current.
 */
export const charging: CorrectionMaker = ({ scans, electrode }) => {
  const timed = scans.filter(({ model }) => model.protocol.programme.kind === 'transient');
  const spectra = scans.filter(spectrumOf);
  const charged = [...timed, ...spectra];
  if (charged.length === 0) return [];
  const { cell, circuit } = charged[0].model;
  const read = electrode.Cdl === undefined && median(spectra.flatMap((scan) => spectrumOf(scan)?.circuit().Cdl ?? []));
  const usual = read || circuit.Cdl || USUAL_CAPACITANCE * (cell.innerArea ?? cell.area);
  const terms: Term[] = [];
  const add = (on: number[], share: number, population: string, shape: Term['shape']): number =>
    terms.push({
      on,
      mean: 0,
      spread: share * usual,
      population,
      worth: 2,
      // A further electrode is held at one potential, so it does not charge.
      shape: (series, trial) => (series.signal.name.startsWith('electrode ') ? undefined : shape?.(series, trial)),
    });
  if (electrode.Cdl === undefined) {
    terms.push({
      on: indices(charged),
      ...(read && { longestStep: usual / 2 }),
      mean: usual,
      spread: 2 * usual,
      worth: 2,
      range: [1e-3 * usual, Infinity],
      shown: { unit: 'F' },
      model: (model, Cdl) => ({ ...model, circuit: { ...model.circuit, Cdl } }),
    });
  }
  terms.push(...spectra.flatMap((scan) => layerOfSpectrum(scan, electrode, charged.length === 1)));
  if (timed.length === 0) return terms;
  const sweeps = timed.filter(isSweep);
  const [low, high] = extent(sweeps.flatMap(({ series }) => extent(series[0].data.measured.potential)));
  for (const power of electrode.CdlShape === undefined ? [1, 2] : []) {
    add(indices(sweeps), 0.3, 'shape', (series) => {
      const { potential } = series.data.measured;
      return scanRates(series).map((rate, i) => rate * ((2 * potential[i] - low - high) / (high - low)) ** power);
    });
  }
  if (electrode.CdlExponent !== undefined) return terms;
  for (const { index } of sweeps.length > 1 ? sweeps : []) add([index], 0.1, 'scan', scanRates);
  const spans = timed
    .flatMap(({ series }) => plainProgramme(series[0]) ?? [])
    .map(({ times }) => [(times[times.length - 1] - times[0]) / times.length, times[times.length - 1]]);
  const [shortest, longest] = extent(spans.flat());
  if (!(shortest > 0 && longest > shortest)) return terms;
  const count = Math.min(Math.ceil(Math.log(longest / shortest) / Math.log(RATIO)), MOST_RELAXATIONS);
  for (let k = 0; k < count; k++) {
    const tau = shortest * (longest / shortest) ** ((k + 0.3) / count);
    add(indices(timed), 0.2, 'relaxation', (series) => {
      const programme = plainProgramme(series);
      return programme && relaxation(programme, tau);
    });
    // The capacitance that is reported is what has charged within the slowest scan's own time scale.
    if (electrode.Cdl === undefined && timed.some(({ time }) => tau < time))
      terms[terms.length - 1].shown = { unit: 'F' };
  }
  return terms;
};

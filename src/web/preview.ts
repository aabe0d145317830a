// What the page shows of a study as it stands: its data, its simulation, and what is wrong with it. Runs in a worker.
import type { FittedCurve } from '../fit/result.js';
import { brief } from '../model/errors.js';
import type { Finding } from '../model/findings.js';
import type { QuantityKey, Range } from '../model/keys.js';
import type { MeasuredCurve, Measurement, RecordedSettings } from '../model/measurement.js';
import { type Dimension, sameDimension, show, unit } from '../model/units.js';
import { type Series, seriesOf } from '../objective/series.js';
import { impedancesOf, type PlainTrace, plainTrace } from '../report/tables/plain-trace.js';
import { withFirstGuesses } from '../simulate/guesses.js';
import { type Profile, type Simulation, simulate } from '../simulate/simulate.js';
import type { Direction } from '../study/chemistry/templates.js';
import { describeCurve } from '../study/commented.js';
import { Entry } from '../study/entry.js';
import { type Data, listSlots, type Slot } from '../study/experiment.js';
import { loadExtensions } from '../study/extensions.js';
import type { Parameter } from '../study/quantities/parameter.js';
import type { StudySource } from '../study/study.js';
import { buildStudy, directionOf, type NamedValues, parameterValues, type Study } from '../study/study.js';
import { STUDY_NAME } from './draft.js';
import { analysisOf, type ModelFree } from './jobs/analysis.js';
import { messageOf } from './messages.js';

/** One signal of one experiment. `residual` is NaN at the points that are not fitted. */
export interface Trace extends Omit<PlainTrace, 'y'> {
  name: string;
  /** Its number among all experiments, and that of the entry of `experiments` that it comes from. */
  experiment: number;
  entry: number;

  measured?: Float64Array;
  model?: Float64Array;
  residual?: Float64Array;
  /** The data with a fit's corrections taken out. */
  corrected?: Float64Array;
}

/** What was found in the file of one entry of `experiments`. */
export interface Detected {
  format?: string;
  technique?: string;
  facts: string[];
  /** What the file gave for the keys that the study may state instead, as a study would write it. */
  settings?: Record<string, string>;
  findings: Finding[];
  problem?: string;
}

/** A parameter as it was simulated. */
export interface Reading {
  place: string;
  value: number;
  dimension: Dimension;
  range: Range;
  key?: QuantityKey;
  /** Whether the value is neither the study's nor guessed from data, but merely an ordinary one. */
  assumed: boolean;
}

export interface Preview {
  detected: Detected[];
  traces: Trace[];
  experiments: { name: string; entry: number }[];
  direction?: Direction;
  readings: Reading[];
  simulation?: Simulation;
  profiles?: Profile[];
  modelFree?: ModelFree;
  problem?: string;
}

export interface PreviewOptions {
  /** A fit's values, to be shown in place of the guesses. */
  parameters?: NamedValues;
  /** That fit's curves, where they hold corrections that a simulation does not. */
  fitted?: readonly FittedCurve[];
  /** The electrons in the wave, if the data are to be read without a model too. */
  electrons?: number;
  /** The experiment to give concentration profiles of. */
  profiled?: number;
}

const PROFILES = 80;
const SETTING_UNITS = {
  scanRate: 'V/s',
  start: 'V',
  step: 'V',
  amplitude: 'V',
  frequency: 'Hz',
  pulseWidth: 's',
  period: 's',
  quietTime: 's',
  filter: 's',
} satisfies Partial<Record<keyof RecordedSettings, string>>;

function settingsOf(curve: MeasuredCurve): Record<string, string> {
  const { technique, storedPolarity: polarity, staircase, sampling, earlierCycles } = curve;
  const quantities = Object.entries(SETTING_UNITS).map(([key, si]) => {
    const value = curve[key as keyof typeof SETTING_UNITS];
    return [key, value === undefined ? value : si === 'Hz' ? `${brief(value)} Hz` : show(value, si)];
  });
  const plain = { technique, polarity, staircase, earlierCycles, sampling: sampling?.map(brief).join(', ') };
  const known = [...quantities, ...Object.entries(plain)].filter(([, value]) => value !== undefined);
  return Object.fromEntries(known.map(([key, value]) => [key, String(value)]));
}

/** Reads each entry's file on its own, so that the data are seen however much of the study is missing or wrong. */
function readData({ document, files }: StudySource, { electrons }: PreviewOptions): Preview {
  const root = Entry.root(document);
  const preview: Preview = { detected: [], traces: [], experiments: [], readings: [] };
  const all: Slot[] = [];
  for (const [entry, item] of root.child('experiments').items().entries()) {
    const detected: Detected = { facts: [], findings: [] };
    preview.detected.push(detected);
    try {
      for (const slot of listSlots(item, files, detected.findings)) {
        const { curve } = slot;
        const name = curve || item.child('name').given ? slot.name : `experiment ${entry + 1}`;
        const experiment = preview.experiments.push({ name, entry }) - 1;
        all.push(slot);
        if (!curve) continue;
        const spectrum = impedancesOf(curve);
        const holds = ({ curves, spectra }: Measurement): boolean =>
          [...curves, ...spectra].some((one) => one === (spectrum ?? curve));
        detected.format = [...files.read.values()].find(holds)?.format;
        detected.technique = curve.technique;
        // Of several curves, only what they share can fill a box.
        const own = settingsOf(curve);
        const shared = Object.entries(detected.settings ?? own).filter(([key, value]) => own[key] === value);
        detected.settings = Object.fromEntries(shared);
        detected.facts.push(describeCurve(curve));
        const { y, ...trace } = plainTrace(curve);
        preview.traces.push({ ...trace, name, experiment, entry, measured: y });
        if (spectrum)
          preview.traces.push({ ...trace, name, experiment, entry, signal: 'imaginary', measured: spectrum.imaginary });
      }
    } catch (error) {
      detected.problem = messageOf(error);
    }
  }
  if (all.length > 0) preview.direction = directionOf(root.holding({}), all);
  if (electrons) preview.modelFree = analysisOf(root, all, electrons);
  return preview;
}

/** Where a simulation without data starts. */
export function ordinaryValue({ dimension, range, key, min = -Infinity, max = Infinity }: Parameter): number {
  const usual = sameDimension(dimension, unit('m/s').dimension) ? 1e-4 : range === 'any' ? 0 : 1;
  return Math.min(Math.max(key?.typical ?? usual, min), max);
}

function compared(
  series: Series,
  data: Data,
  curve: Simulation['experiments'][number],
  fitted?: FittedCurve,
): Partial<Trace> {
  const { signal, points, offset, background } = series;
  const { stride = 1 } = signal;
  const misses = new Float64Array(offset + points.length);
  series.compare(curve, 1, misses);
  // An impedance is compared as shares of its modulus, and drawn in ohms.
  const { modulus } = signal;
  const whole = (values: Float64Array): Float64Array =>
    modulus ? values.map((share, i) => share * modulus[i]) : values;
  const measured = whole(signal.of(data.measured));
  const spread = (at: Int32Array, values: Float64Array): Float64Array => {
    const all = new Float64Array(measured.length).fill(Number.NaN);
    for (let i = 0; i < at.length; i++) all[at[i]] = values[i];
    return all;
  };
  const gaps =
    fitted?.measured.map((value, i) => value - fitted.fitted[i]) ??
    misses.subarray(offset).map((x, i) => -x * (modulus?.[points[i]] ?? 1));
  const residual = spread(fitted?.index ?? points, gaps);
  // A background or a correction is known only where it is fitted.
  const model =
    fitted || background.length > 0 ? measured.map((value, i) => value - residual[i]) : whole(signal.of(curve));
  const thinned = (values: Float64Array): Float64Array =>
    stride > 1 ? values.filter((_, i) => i % stride === 0) : values;
  return {
    axis: data.protocol.axis,
    signal: signal.name,
    unit: signal.unit,
    x: thinned(data.measured[data.protocol.axis] as Float64Array),
    measured: thinned(measured),
    model: thinned(model),
    residual: thinned(residual),
    corrected: fitted?.corrected && thinned(spread(fitted.index, fitted.corrected)),
  };
}

/** Those of a fit's values that are the study's own parameters, and not sizes of its corrections. */
export function ownValues(study: Study, values: NamedValues = {}): NamedValues {
  return Object.fromEntries(
    Object.entries(values).filter(([name]) => study.parameters.some((one) => one.name === name)),
  );
}

function addModel(preview: Preview, study: Study, { parameters, fitted, profiled }: PreviewOptions): void {
  const stated = parameterValues(study, ownValues(study, parameters));
  const measured = study.experiments.some(({ data }) => data);
  const values = measured
    ? withFirstGuesses(study, stated, study.solver)
    : stated.map((value, slot) => (Number.isNaN(value) ? ordinaryValue(study.parameters[slot]) : value));
  preview.readings = study.parameters.map(({ place, dimension, range, key }, slot) => ({
    place: place.slice(STUDY_NAME.length + 2),
    value: values[slot],
    dimension,
    range,
    key,
    assumed: !measured && Number.isNaN(stated[slot]),
  }));
  const settled = { ...study, parameters: study.parameters.map((one, slot) => ({ ...one, value: values[slot] })) };
  const simulation = simulate(settled);
  preview.simulation = simulation;
  preview.traces = simulation.experiments.flatMap((curve, experiment) => {
    const { y, ...plain } = plainTrace(curve);
    const trace = { ...plain, name: curve.name, experiment, entry: preview.experiments[experiment].entry, model: y };
    const { data } = study.experiments[experiment];
    if (!data) return curve.imaginary ? [trace, { ...trace, signal: 'imaginary', model: curve.imaginary }] : [trace];
    return seriesOf(study).flatMap((series, k) =>
      series.experiment === experiment ? { ...trace, ...compared(series, data, curve, fitted?.[k]) } : [],
    );
  });
  if (profiled === undefined) return;
  const experiments = [study.experiments[profiled] ?? study.experiments[0]];
  preview.profiles = simulate({ ...settled, experiments }, { profiles: PROFILES }).experiments[0].profiles;
}

/** `early` is given the data alone, before the simulation, which may be slow. */
export async function previewOf(
  source: StudySource,
  options: PreviewOptions,
  early: (preview: Preview) => void,
): Promise<Preview> {
  const preview = readData(source, options);
  early(preview);
  try {
    await loadExtensions(source.document);
    addModel(preview, buildStudy(source), options);
  } catch (error) {
    preview.problem = messageOf(error);
  }
  return preview;
}

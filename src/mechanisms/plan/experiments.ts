// The experiments that could be run next, as a study would list them.
import { ORDINARY_SCAN_RATES } from '../../fit/findings/next-experiment.js';
import { InputError } from '../../model/errors.js';
import { findSweeps } from '../../model/sweeps.js';
import { show } from '../../model/units.js';
import { clamp, extent, largest } from '../../numerics/vectors.js';
import type { Data } from '../../study/experiment.js';
import type { Study } from '../../study/study.js';

type Range = readonly [least: number, most: number];

/** What the instrument and the sample allow, in SI. */
export interface Limits {
  /** V/s */
  scanRate: Range;
  /** mol/m3 */
  concentration: Range;
  /** Of a square wave, in Hz. */
  frequency: Range;
  /** Of an impedance spectrum, in Hz. */
  spectrum: Range;
  /** The most volts that may be lost in the uncompensated resistance. */
  ohmicDrop: number;
  techniques: readonly string[];
}

/** An ordinary potentiostat, and an ordinary solubility. */
export const ORDINARY: Limits = {
  scanRate: ORDINARY_SCAN_RATES,
  concentration: [0.1, 10],
  frequency: [2, 500],
  spectrum: [1, 1e5],
  ohmicDrop: 0.1,
  techniques: ['cv', 'swv', 'eis'],
};

export interface Option {
  experiment: Record<string, unknown>;
  /** In words. */
  description: string;
}

export function limitsFrom(stated: Partial<Limits> = {}): Limits {
  const given = Object.entries(stated).filter(([, value]) => value !== undefined);
  const limits: Limits = { ...ORDINARY, ...Object.fromEntries(given) };
  for (const key of ['scanRate', 'concentration', 'frequency', 'spectrum'] as const) {
    const range = limits[key];
    if (!(range.length === 2 && range[0] > 0 && range[0] <= range[1] && range[1] < Infinity))
      throw new InputError(`the limits of ${key} must be two numbers above zero, the lesser first, not ${range}.`);
  }
  if (!(limits.ohmicDrop > 0)) throw new InputError('the limit of the ohmic drop must be above zero.');
  const unknown = limits.techniques.find((name) => !ORDINARY.techniques.includes(name));
  if (unknown !== undefined)
    throw new InputError(`"${unknown}" cannot be planned. The techniques are ${ORDINARY.techniques.join(', ')}.`);
  return limits;
}

/** Both ends of a range and, between them, these multiples of each power of ten. */
function ladder([least, most]: Range, multiples: readonly number[]): number[] {
  const rungs = [least];
  for (let power = Math.floor(Math.log10(least)); 10 ** power < most; power++)
    rungs.push(
      ...multiples.map((one) => Number(`${one}e${power}`)).filter((one) => one > 1.5 * least && one < most / 1.5),
    );
  return [...new Set([...rungs, most])];
}

const volts = (value: number): string => `${Number(value.toFixed(3))} V`;

/**
 * The least cut-off of the current filter, in Hz, for each V/s of a sweep and each Hz of a square wave. It delays a
 * sweep by half a millivolt, and settles within a pulse.
 */
const BANDWIDTH = { sweep: 300, squareWave: 10 };

/** A pulse lasts at least this many times Ru·Cdl, so that charging is over before its second half is sampled. */
const SETTLED = 10;

/** A cut-off that instruments offer: the next power of ten. */
function cutOff(least: number): string {
  const hertz = 10 ** Math.ceil(Math.log10(least));
  return hertz < 1e3 ? `${hertz} Hz` : `${hertz / 1e3} kHz`;
}

/** The measured experiment that new ones are modelled on: the middle sweep, if there is one. */
export function patternOf({ experiments }: Study): number {
  const measured = [...experiments.keys()].filter((k) => experiments[k].data);
  const rate = (k: number): number => experiments[k].data?.protocol.scanRate ?? 0;
  const sweeps = measured.filter(rate).sort((a, b) => rate(a) - rate(b));
  return sweeps[sweeps.length >> 1] ?? measured[0];
}

/** Where a new scan starts and turns, and its step: as the pattern's, or about the first formal potential. */
function spanOf({ measured: { potential, current }, protocol }: Data, formal: number): [number, number, number] {
  const [sweep] = protocol.axis === 'potential' ? findSweeps(potential) : [];
  if (!sweep) {
    const sign = Math.sign(current.reduce((sum, value) => sum + value)) || 1;
    return [formal - 0.3 * sign, formal + 0.3 * sign, 0.002];
  }
  const step = Math.abs(potential[sweep.to] - potential[sweep.from]) / (sweep.to - sweep.from);
  const [low, high] = extent(potential);
  const { programme } = protocol;
  const start = (programme.kind === 'transient' ? programme.initialPotential : undefined) ?? potential[0];
  return [start, high - start > start - low ? high : low, clamp(Number(step.toPrecision(2)), 0.001, 0.005)];
}

/**
 * Every experiment within the limits, and the pattern once more to set them against.
 *
 * @param timeConstant the cell's Ru·Cdl
 */
export function optionsFor(
  study: Study,
  values: readonly number[],
  limits: Limits,
  timeConstant: number,
): { options: Option[]; repeated?: Option } {
  const index = patternOf(study);
  const { data, set, instrument, model } = study.experiments[index];
  const transfer = model(values).mechanism.reactions.find((step) => step.kind === 'electron-transfer');
  const [start, turn, step] = spanOf(data as Data, transfer?.E0 ?? 0);
  const withSet = (more: object): object =>
    Object.keys({ ...set, ...more }).length > 0 ? { set: { ...set, ...more } } : {};
  const fastest = largest(study.experiments.map((one) => one.data?.protocol.scanRate ?? 0));
  // A filter that went unnoticed in the measured scans would spoil a faster experiment, so that is told its own.
  const filtered = ({ experiment, description }: Option, least: number): Option => ({
    experiment: { ...experiment, filter: cutOff(least) },
    description: `${description}, filtered at ${cutOff(least)}`,
  });
  const likePattern = (rate: number, changed: Record<string, string> = {}): Option => ({
    experiment: {
      technique: 'cv',
      start: volts(start),
      vertices: [volts(turn)],
      scanRate: `${rate} V/s`,
      step: `${Number((1e3 * step).toPrecision(2))} mV`,
      ...(instrument.staircase !== undefined && { staircase: instrument.staircase }),
      ...(instrument.staircase !== undefined && instrument.sampling && { sampling: instrument.sampling }),
      ...(instrument.filter && { filter: show(instrument.filter, 's') }),
      ...withSet(changed),
    },
    description: `a cyclic voltammogram at ${show(rate, 'V/s')}${Object.entries(changed).map(([name, value]) => `, with ${name} ${value}`)}`,
  });
  const sweep = (rate: number, changed?: Record<string, string>): Option =>
    rate > 1.1 * fastest ? filtered(likePattern(rate, changed), BANDWIDTH.sweep * rate) : likePattern(rate, changed);
  const squareWave = (frequency: number): Option => ({
    experiment: {
      technique: 'swv',
      start: volts(start),
      end: volts(turn),
      step: '5 mV',
      amplitude: '25 mV',
      frequency: `${frequency} Hz`,
      ...withSet({}),
    },
    description: `a square wave at ${frequency} Hz`,
  });
  const [lowest, highest] = limits.spectrum.map((hertz) => `${hertz} Hz`);
  const potential = volts(transfer?.E0 ?? 0);
  const spectrum: Option = {
    experiment: { technique: 'eis', potential, frequencies: { from: highest, to: lowest }, ...withSet({}) },
    description: `an impedance spectrum at ${potential}, from ${highest} to ${lowest}`,
  };
  // Only a concentration that has a name can be set for one experiment.
  const named = Object.keys(study.expanded.parameters ?? {});
  const amounts = study.parameters.flatMap(({ name, role, fitted }, slot) => {
    if (role !== 'concentration' || fitted || !named.includes(name) || !(values[slot] > 0)) return [];
    const others = [1 / 5, 5].map((factor) =>
      clamp(Number((factor * values[slot]).toPrecision(1)), ...limits.concentration),
    );
    return [...new Set(others)]
      .filter((other) => Math.abs(Math.log(other / values[slot])) > 0.4)
      .map((other) => ({ [name]: `${other} mM` }));
  });
  const settling = clamp(Number((0.5 / (SETTLED * timeConstant)).toPrecision(1)), ...limits.frequency);
  const byTechnique: Record<string, Option[]> = {
    cv: [
      ...ladder(limits.scanRate, [1, 3]).map((rate) => sweep(rate)),
      ...amounts.flatMap((changed) => ladder(limits.scanRate, [1]).map((rate) => sweep(rate, changed))),
    ],
    swv: ladder([limits.frequency[0], settling], [1]).map((hertz) =>
      filtered(squareWave(hertz), BANDWIDTH.squareWave * hertz),
    ),
    eis: [spectrum],
  };
  const { scanRate, technique } = (data as Data).protocol;
  return {
    options: limits.techniques.flatMap((name) => byTechnique[name]),
    repeated: scanRate && technique === 'cv' ? sweep(Number(scanRate.toPrecision(2))) : undefined,
  };
}

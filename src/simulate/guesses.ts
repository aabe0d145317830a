import { arcTime } from '../model/circuit/randles.js';
import { thermalVoltage } from '../model/constants.js';
import { InputError } from '../model/errors.js';
import { sameDimension, unit } from '../model/units.js';
import { inner, removeProjection } from '../numerics/least-squares.js';
import { clamp, extent, median } from '../numerics/vectors.js';
import { StudyObjective } from '../objective/study-objective.js';
import type { SolverSettings } from '../solver/solve.js';
import type { Data } from '../study/experiment.js';
import type { Parameter } from '../study/quantities/parameter.js';
import type { Study } from '../study/study.js';
import { findPeaks } from '../voltammetry/peaks.js';
import { crossing, plateauWave } from '../voltammetry/waves.js';
import { readFromSpectra } from './spectrum-guesses.js';

/** The roles that set the size of a current, and the power of each that it goes with. */
export const SIZE_POWERS: Record<string, number> = {
  diffusivity: 0.5,
  concentration: 1,
  coverage: 1,
  area: 1,
  radius: 2,
};

/** The time over which an experiment's response develops. */
export function timescale({ protocol: { programme, scanRate }, spectrum }: Data): number {
  if (spectrum) return arcTime(spectrum.circuit(), spectrum.frequency);
  if (programme.kind === 'steady') return 1;
  if (programme.sine) return 1 / programme.sine.omega;
  if (scanRate) return thermalVoltage() / scanRate;
  const { start, end } = programme.leg(programme.legCount - 1);
  return (end - start) / 2;
}

/** The potentials of the `count` largest waves, in the order that the scan meets them. */
export function wavePotentials({ measured: { potential, current }, protocol }: Data, count: number): number[] {
  const peaks = protocol.axis === 'potential' ? findPeaks(potential, current) : [];
  const [low, high] = extent(potential);
  const { programme } = protocol;
  // Under current control the potential lingers at the wave.
  const lingers = programme.kind === 'transient' && programme.control === 'current';
  const halfWave =
    protocol.axis === 'potential' && peaks.length === 0 ? plateauWave(potential, current).halfWavePotential : undefined;
  const middle = lingers ? median(potential) : (halfWave ?? (low + high) / 2);
  const main = peaks.reduce(
    (best, peak) => (peak.direction * peak.current > best.direction * best.current ? peak : best),
    peaks[0],
  );
  const forward = peaks
    .filter(({ sweep }) => sweep === main.sweep)
    .sort((a, b) => b.prominence - a.prominence)
    .slice(0, count);
  const waves = forward
    .sort((a, b) => a.index - b.index)
    .map((peak) => {
      const gaps = peaks
        .filter(({ direction }) => direction !== peak.direction)
        .map((other) => peak.potential - other.potential);
      const gap = Math.min(...gaps.map((value) => (peak.direction * value > -0.02 ? Math.abs(value) : Infinity)));
      if (gap < Infinity || protocol.technique !== 'cv')
        return peak.potential - peak.direction * (gap < Infinity ? gap / 2 : 0);
      // A hump on a nearly steady wave lies far beyond its rise.
      const level = peak.current - (peak.direction * peak.prominence) / 2;
      const half = crossing(potential, current, level, peak.index, peak.sweep.from) ?? peak.potential;
      return peak.potential - peak.direction * Math.max(0.03, Math.abs(peak.potential - half) - 0.03);
    });
  return Array.from({ length: count }, (_, k) => waves[k] ?? waves[waves.length - 1] ?? middle);
}

/** A value made of the experiment's own scales of time, concentration and length, by its dimension. */
function byDimension({ dimension: [length, time, amount] }: Parameter, seconds: number): number {
  const [concentration, layer] = [1, Math.sqrt(1e-9 * seconds)];
  return seconds ** time * concentration ** amount * layer ** (length + 3 * amount);
}

function isPotential(parameter: Parameter): boolean {
  return sameDimension(parameter.dimension, unit('V').dimension);
}

function firstValue(parameter: Parameter, seconds: number, wave: number | undefined): number {
  const { min, max, range, key } = parameter;
  const plain = range === 'any' ? 0 : byDimension(parameter, seconds);
  const value = wave ?? key?.typical ?? (isPotential(parameter) ? 0 : plain);
  if (!(value <= (min ?? -Infinity) || value >= (max ?? Infinity))) return value;
  if (min !== undefined && max !== undefined)
    return min > 0 && !isPotential(parameter) ? Math.sqrt(min * max) : (min + max) / 2;
  const [bound, inwards] = min === undefined ? [max as number, -1] : [min, 1];
  return bound > 0 && !isPotential(parameter) ? bound * 2 ** inwards : bound + 0.05 * inwards;
}

/** Whether a parameter mainly sets the size of the response. */
export function setsSize({ role }: Parameter): boolean {
  return Object.hasOwn(SIZE_POWERS, role ?? '');
}

/** Scales one coordinate until the model is as large as the data, which needs no overlap between their waves. */
function matchSize(objective: StudyObjective, x: number[], k: number): number[] {
  const { series, weights, coordinates } = objective;
  const { parameter, lower, upper } = coordinates[k];
  const currents = [...series.keys()].filter((s) => ['A', 'C'].includes(series[s].signal.unit));
  let sized = x;
  for (let round = 0; round < 3 && currents.length > 0; round++) {
    const residuals = objective.residuals(sized);
    if (!residuals) return x;
    const ratios = currents.map((s) => {
      const measured = series[s].measured.slice();
      removeProjection(series[s].background, measured);
      const model = series[s].within(residuals).map((value, i) => value / weights[s] + measured[i]);
      return Math.log(inner(measured, measured) / inner(model, model)) / 2;
    });
    const gap = median(ratios);
    if (!(Math.abs(gap) > 0.15 && Math.abs(gap) < 30)) break;
    sized = sized.with(k, clamp(sized[k] + clamp(gap / SIZE_POWERS[parameter.role as string], -7, 7), lower, upper));
  }
  return sized;
}

/** Moves each guessed parameter in turn for as long as that clearly helps, so the search starts near a valley. */
function scan(objective: StudyObjective, guessed: readonly number[]): number[] {
  const { coordinates } = objective;
  let best = [...objective.start];
  let least = Infinity;
  // A small gain is no reason to start on a plateau, where a rate constant has no slope to follow back.
  const attempt = (trial: number[], wanted = 0.8): number => {
    const residuals = objective.residuals(trial);
    const cost = residuals ? inner(residuals, residuals) : Infinity;
    if (cost < wanted * least) [best, least] = [trial, cost];
    return cost;
  };
  attempt(best);
  const rank = (k: number): number =>
    setsSize(coordinates[k].parameter) ? 0 : coordinates[k].kind === 'potential' ? 1 : 2;
  const order = [...coordinates.keys()]
    .filter((k) => guessed.includes(coordinates[k].slot))
    .sort((a, b) => rank(a) - rank(b));
  const size = order.find((k) => rank(k) === 0 && coordinates[k].logarithmic);
  if (size !== undefined) attempt(matchSize(objective, best, size), 2);
  for (const k of order) {
    const { kind, lower, upper } = coordinates[k];
    const [centre, before] = [best, least];
    for (const direction of [1, -1]) {
      let previous = before;
      for (const offset of kind === 'logarithm' ? [1.6, 3.2, 5.5] : kind === 'potential' ? [2, 4, 8, 12] : []) {
        const cost = attempt(centre.with(k, clamp(centre[k] + direction * offset, lower, upper)));
        if (cost > 1.1 * previous) break;
        previous = cost;
      }
    }
  }
  return objective.valuesAt(best);
}

/** The study's values with a first guess, taken from the data, for each parameter that has none. */
export function withFirstGuesses(study: Study, values: readonly number[], solver: SolverSettings): readonly number[] {
  if (!values.some(Number.isNaN)) return values;
  const { parameters, experiments } = study;
  const guessed = [...values.keys()].filter((slot) => Number.isNaN(values[slot]) && parameters[slot].fitted);
  const data = experiments.flatMap((experiment) => experiment.data ?? []).sort((a, b) => timescale(b) - timescale(a));
  if (guessed.length === 0) return values;
  if (data.length === 0) {
    const { name, place } = parameters[guessed[0]];
    throw new InputError(
      `${place}: ${name} is left to be fitted, but there are no data to guess it from. Give it a value.`,
    );
  }
  const seconds = median(data.map(timescale));
  const stem = (slot: number): string => parameters[slot].name.replace(/\[\d+]$/, '');
  const formal = [...new Set(guessed.filter((slot) => parameters[slot].role === 'formal-potential').map(stem))];
  const curves = data.filter(({ spectrum }) => !spectrum);
  const waves = wavePotentials(
    curves.find(({ protocol }) => protocol.axis === 'potential') ?? curves[0] ?? data[0],
    formal.length,
  );
  const first = values.map((value, slot) =>
    guessed.includes(slot) ? firstValue(parameters[slot], seconds, waves[formal.indexOf(stem(slot))]) : value,
  );
  const read = readFromSpectra(study, first, guessed, curves.length === 0);
  for (const [slot, value] of read) first[slot] = firstValue(parameters[slot], seconds, value);
  return scan(
    new StudyObjective(study, first, solver),
    guessed.filter((slot) => !read.has(slot)),
  );
}

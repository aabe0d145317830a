import { thermalVoltage } from '../model/constants.js';
import { InputError } from '../model/errors.js';
import { sameDimension, unit } from '../model/units.js';
import { clamp, dot, extent, median } from '../numerics/vectors.js';
import { StudyObjective } from '../objective/study-objective.js';
import type { SolverSettings } from '../solver/solve.js';
import type { Data } from '../study/experiment.js';
import type { Parameter } from '../study/parameter.js';
import type { Study } from '../study/study.js';
import { findPeaks } from './peaks.js';

/** The time over which an experiment's response develops. */
function timescale({ protocol: { programme, scanRate } }: Data): number {
  if (programme.kind === 'steady') return 1;
  if (programme.sine) return 1 / programme.sine.omega;
  if (scanRate) return thermalVoltage() / scanRate;
  const { start, end } = programme.leg(programme.legCount - 1);
  return (end - start) / 2;
}

/** The potentials of the `count` largest waves, in the order that the scan meets them. */
function wavePotentials({ measured: { potential, current }, protocol }: Data, count: number): number[] {
  const peaks = protocol.axis === 'potential' ? findPeaks(potential, current) : [];
  const [low, high] = extent(potential);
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
      return peak.potential - peak.direction * (gap < Infinity ? gap / 2 : protocol.technique === 'cv' ? 0.03 : 0);
    });
  return Array.from({ length: count }, (_, k) => waves[k] ?? waves[waves.length - 1] ?? (low + high) / 2);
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
  const { min, max, range, role } = parameter;
  const plain = range === 'any' ? 0 : byDimension(parameter, seconds);
  const value = wave ?? role?.key.typical ?? (isPotential(parameter) ? 0 : plain);
  if (!(value <= (min ?? -Infinity) || value >= (max ?? Infinity))) return value;
  if (min !== undefined && max !== undefined)
    return min > 0 && !isPotential(parameter) ? Math.sqrt(min * max) : (min + max) / 2;
  const [bound, inwards] = min === undefined ? [max as number, -1] : [min, 1];
  return bound > 0 && !isPotential(parameter) ? bound * 2 ** inwards : bound + 0.05 * inwards;
}

/** Tries each guessed parameter at a few values in turn and keeps the best, so the search starts near a valley. */
function scan(objective: StudyObjective, guessed: readonly number[]): number[] {
  const costAt = (x: readonly number[]): number => {
    const residuals = objective.residuals(x);
    return residuals ? dot(residuals, residuals) : Infinity;
  };
  let best = [...objective.start];
  let least = costAt(best);
  const sizeFirst = ['D', 'concentration', 'coverage', 'area', 'radius'];
  const rank = (k: number): number => Number(!sizeFirst.includes(objective.coordinates[k].parameter.role?.name ?? ''));
  const order = [...objective.coordinates.keys()]
    .filter((k) => guessed.includes(objective.coordinates[k].slot))
    .sort((a, b) => rank(a) - rank(b));
  for (const k of order) {
    const { parameter, logarithmic, lower, upper } = objective.coordinates[k];
    const centre = best;
    const offsets = logarithmic ? [1.2, 2.4, 4.8] : isPotential(parameter) ? [2, 4, 8, 12] : [];
    for (const offset of offsets.flatMap((size) => [size, -size])) {
      const trial = centre.with(k, clamp(centre[k] + offset, lower, upper));
      const cost = costAt(trial);
      // A small gain is no reason to start on a plateau, where a rate constant has no slope to follow back.
      if (cost < 0.8 * least) [best, least] = [trial, cost];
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
  const formal = [...new Set(guessed.filter((slot) => parameters[slot].role?.name === 'E0').map(stem))];
  const waves = wavePotentials(data.find(({ protocol }) => protocol.axis === 'potential') ?? data[0], formal.length);
  const first = values.map((value, slot) =>
    guessed.includes(slot) ? firstValue(parameters[slot], seconds, waves[formal.indexOf(stem(slot))]) : value,
  );
  return scan(new StudyObjective(study, first, solver), guessed);
}

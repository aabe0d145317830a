import { largest } from '../../numerics/vectors.js';
import { seriesOf } from '../../objective/series.js';
import { timescale } from '../../simulate/guesses.js';
import type { Correction } from '../../study/corrections.js';
import type { Study } from '../../study/study.js';
import { background } from './background.js';
import { charging } from './charging.js';
import { convection } from './convection.js';
import { edge } from './edge.js';
import { filter } from './filter.js';
import { kineticFloor } from './floor.js';
import { history } from './history.js';
import { impurity } from './impurity.js';
import { resistance } from './resistance.js';
import { sampling } from './sampling.js';
import { activity, area, drift } from './scatter.js';
import { surface } from './surface.js';
import type { CorrectionMaker, NamedTerm, Scan, Setting } from './term.js';

/** Every correction that is fitted. Clipped points are instead left out when the data are read. */
const MAKERS: Partial<Record<Correction, CorrectionMaker>> = {
  resistance,
  convection,
  edge,
  sampling,
  filter,
  charging,
  background,
  impurity,
  surface,
  history,
  drift,
  area,
  activity,
};

/**
 * The terms of some corrections, with their priors scaled to a study's cell, currents and time scales.
 *
 * @param groups by experiment
 */
export function termsOf(
  study: Study,
  values: readonly number[],
  corrections: readonly Correction[],
  groups: readonly (string | undefined)[],
): NamedTerm[] {
  const own = study.experiments.map((): Scan['series'] => []);
  for (const one of seriesOf(study)) own[one.experiment].push(one);
  const scans = study.experiments.flatMap((experiment, index): Scan[] => {
    const series = own[index];
    if (series.length === 0) return [];
    const current = largest(series.filter(({ signal }) => signal.unit === 'A').map(({ size }) => size));
    return [
      {
        index,
        experiment,
        series,
        current,
        model: experiment.model(values),
        time: timescale(series[0].data),
        group: groups[index],
      },
    ];
  });
  const setting: Setting = {
    scans,
    electrode: study.expanded.electrode as Setting['electrode'],
    separately: (role) =>
      study.parameters.filter((one) => one.fitted && one.role === role && one.experiment !== undefined).length >=
      scans.length,
  };
  return [
    ...corrections.flatMap((correction) =>
      (MAKERS[correction]?.(setting) ?? []).map((term) => ({ ...term, correction })),
    ),
    ...kineticFloor(setting).map((term) => ({ ...term, correction: 'floor' as const })),
  ].filter(({ on, spread }) => on.length > 0 && spread > 0 && spread < Infinity);
}

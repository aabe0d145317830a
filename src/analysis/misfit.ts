import { rootMeanSquare } from 'simple-statistics';
import { within } from '../model/errors.js';
import type { StudyObjective } from '../objective/study-objective.js';
import { solve } from '../solver/solve.js';
import type { Data } from '../study/experiment.js';
import { autocorrelation } from '../uncertainty/covariance.js';
import type { ExperimentFit, FitResult, FittedCurve } from './fit-result.js';

/** Simulates the best fit afresh, and says how far it lies from each measured signal. */
export function describeMisfit(
  objective: StudyObjective,
  x: readonly number[],
  warnings: string[],
): Pick<FitResult, 'rms' | 'experiments' | 'curves'> {
  const { study, series, solver } = objective;
  const values = objective.valuesAt(x);
  const solutions = study.experiments.map(({ name, place, data, model }) => {
    if (!data) return undefined as never;
    const built = model(values, warnings);
    const solution = within(place, () => solve(built, { ...solver, fitted: true }));
    warnings.push(...solution.warnings.map((remark) => `${name}: ${remark}`));
    return solution;
  });
  const residuals = objective.compare(
    solutions.map((solution) => solution?.curve),
    series.map(() => 1),
  );
  const experiments = series.map(
    (one): ExperimentFit => ({
      name: study.experiments[one.experiment].name,
      signal: one.signal.name,
      unit: one.signal.unit,
      points: one.points.length,
      rms: rootMeanSquare([...one.within(residuals)]),
      peak: one.size,
      autocorrelation: autocorrelation(one.within(residuals)),
      method: solutions[one.experiment].method,
    }),
  );
  const curves = series.map((one): FittedCurve => {
    const { measured, protocol } = study.experiments[one.experiment].data as Data;
    const fitted = one.within(residuals).map((residual, i) => one.measured[i] + residual);
    const bare = one.pick(one.signal.of(solutions[one.experiment].curve));
    return {
      axis: protocol.axis,
      time: measured.time && one.pick(measured.time),
      potential: one.pick(measured.potential),
      index: one.points.slice(),
      measured: one.measured,
      fitted,
      background: one.background.length > 0 ? fitted.map((value, i) => value - bare[i]) : undefined,
    };
  });
  const unit = experiments.some((one) => one.unit === 'A') ? 'A' : experiments[0].unit;
  const alike = experiments.filter((one) => one.unit === unit);
  const squares = alike.reduce((sum, { rms, points }) => sum + points * rms ** 2, 0);
  const rms = Math.sqrt(squares / alike.reduce((sum, { points }) => sum + points, 0));
  warnings.push(...misfitWarnings(experiments));
  return { rms, experiments, curves };
}

function misfitWarnings(experiments: readonly ExperimentFit[]): string[] {
  const patterned = experiments.filter(({ autocorrelation: rho, rms, peak }) => rho > 0.8 && rms > 1e-3 * peak);
  if (patterned.length === 0) return [];
  const worst = patterned.reduce((a, b) => (b.rms / b.peak > a.rms / a.peak ? b : a));
  const share = `${((100 * worst.rms) / worst.peak).toFixed(1)} % of the peak in ${worst.name}`;
  if (worst.rms > 0.1 * worst.peak) {
    return [
      `The model does not describe the data: the residual is ${share}. Do not rely on the values; check the mechanism, concentration, area and polarity.`,
    ];
  }
  return [
    `The residuals follow a pattern (up to ${share}), so the model misses something or the noise drifts. The intervals are widened for that, but cannot cover a wrong model.`,
  ];
}

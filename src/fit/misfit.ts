import { rootMeanSquare } from 'simple-statistics';
import { within } from '../model/errors.js';
import { type Finding, finding, placed } from '../model/findings.js';
import { inner, scale } from '../numerics/least-squares.js';
import { clamp, largest, median } from '../numerics/vectors.js';
import type { StudyObjective } from '../objective/study-objective.js';
import { solve } from '../solver/solve.js';
import type { Data } from '../study/experiment.js';
import { autocorrelation, varianceAlong } from '../uncertainty/noise.js';
import { CorrectedObjective } from './corrections/objective.js';
import { spectrumFindings } from './findings/spectra.js';
import { startingStateFindings } from './findings/starting-state.js';
import { type Local, levelOf } from './intervals/ranges.js';
import type { ExperimentFit, FitResult, FittedCurve } from './result.js';

/** The solver's usual error, as a share of the peak. A misfit below it says nothing of the model. */
export const SOLVER_ERROR = 2e-4;

/** Half the width of the 95 % band about one series' fitted curve, from the parameters and the background. */
function bandOf(objective: StudyObjective, { linear, covariance }: Local, k: number, level: number): Float64Array {
  const { series, weights } = objective;
  const { points, background } = series[k];
  const columns = linear.columns.map((column) => series[k].within(column));
  const variance = new Float64Array(points.length);
  const add = (a: Float64Array, b: Float64Array, factor: number): void => {
    for (let i = 0; i < variance.length; i++) variance[i] += factor * a[i] * b[i];
  };
  for (const [i, row] of covariance.matrix.entries())
    for (let j = 0; j <= i; j++) add(columns[i], columns[j], i === j ? row[j] : 2 * row[j]);
  for (const column of background) add(column, column, varianceAlong([{ ...covariance.noise[k], offset: 0 }], column));
  for (let i = 0; i < variance.length; i++) variance[i] = (level * Math.sqrt(Math.max(variance[i], 0))) / weights[k];
  return variance;
}

/**
 * Simulates the best fit afresh, and says how far it lies from each measured signal.
 *
 * @param findings receives the diagnosis, which can take many more simulations and is not made without it
 */
export function describeMisfit(
  objective: StudyObjective,
  local: Local,
  findings?: Finding[],
): Pick<FitResult, 'rms' | 'experiments' | 'curves'> {
  const { study, series, solver, shift, weights } = objective;
  const { x, linear, covariance } = local;
  const values = objective.valuesAt(x);
  const solutions = study.experiments.map(({ name, place, data }, index) => {
    if (!data) return undefined as never;
    const built = objective.modelOf(index, values, findings);
    const solution = within(place, () => solve(built, { ...solver, fitted: true }));
    findings?.push(...placed(name, solution.findings));
    return solution;
  });
  const corrected = objective instanceof CorrectedObjective;
  const residuals = corrected
    ? linear.residuals.slice(0, objective.length)
    : objective.compare(
        solutions.map((solution) => solution?.curve),
        series.map(() => 1),
        shift,
      );
  if (corrected) for (const [k, one] of series.entries()) scale(one.within(residuals), 1 / weights[k]);
  for (let i = 0; shift && i < shift.length; i++) residuals[i] += shift[i];
  const effectivePoints = (k: number): number => {
    const part = series[k].within(linear.residuals);
    const squares = inner(part, part) + part.length * (SOLVER_ERROR * series[k].size * weights[k]) ** 2;
    return clamp(squares / covariance.powers[k] || 1, 1, part.length);
  };
  const level = median(x.map((_, k) => levelOf(local, k)));
  const experiments = series.map(
    (one, k): ExperimentFit => ({
      name: study.experiments[one.experiment].name,
      signal: one.signal.name,
      unit: one.signal.unit,
      points: one.points.length,
      rms: rootMeanSquare(one.within(residuals) as unknown as number[]),
      peak: one.size,
      autocorrelation: autocorrelation(one.within(residuals)),
      effectivePoints: effectivePoints(k),
      method: solutions[one.experiment].method,
    }),
  );
  const curves = series.map((one, k): FittedCurve => {
    const { measured, protocol } = study.experiments[one.experiment].data as Data;
    const fitted = one.within(residuals).map((residual, i) => one.measured[i] + residual);
    const curve = solutions[one.experiment].curve;
    const bare = one.pick(objective.signalOf(one, curve));
    const ideal =
      corrected &&
      !protocol.spectrum &&
      one.pick(one.signal.of(solve(study.experiments[one.experiment].model(values), solver).curve));
    return {
      axis: protocol.axis,
      ...(measured.frequency && { frequency: one.pick(measured.frequency) }),
      time: measured.time && one.pick(measured.time),
      potential: one.pick((protocol.spectrum ? curve : measured).potential),
      index: one.points.slice(),
      measured: one.measured,
      fitted,
      background: one.background.length > 0 || corrected ? fitted.map((value, i) => value - bare[i]) : undefined,
      ...(ideal && { corrected: ideal.map((value, i) => value + one.measured[i] - fitted[i]) }),
      band: bandOf(objective, local, k, level),
    };
  });
  findings?.push(...misfitFindings(objective, experiments, residuals), ...spectrumFindings(study));
  const spiky = experiments.find((one, k) => {
    const worst = largest(series[k].within(residuals));
    return one.autocorrelation < 0.5 && worst > 7 * one.rms && worst > 0.03 * one.peak;
  });
  if (spiky && !shift)
    findings?.push(
      finding.caution(
        'spikes',
        `${spiky.name} has points far from the fit. If they are spikes, use \`loss: robust\`, or a \`window\`.`,
        { fix: { fit: { loss: 'robust' } } },
      ),
    );
  for (const [k, one] of series.entries())
    if (one.signal.modulus) inOhms(experiments[k], curves[k], one.pick(one.signal.modulus));
  const unit = experiments.some((one) => one.unit === 'A') ? 'A' : experiments[0].unit;
  const alike = experiments.filter((one) => one.unit === unit);
  const squares = alike.reduce((sum, { rms, points }) => sum + points * rms ** 2, 0);
  const rms = Math.sqrt(squares / alike.reduce((sum, { points }) => sum + points, 0));
  return { rms, experiments, curves };
}

/** Turns a part of an impedance back from the shares of its modulus that were fitted. */
function inOhms(about: ExperimentFit, curve: FittedCurve, modulus: Float64Array): void {
  for (const key of ['measured', 'fitted', 'band'] as const)
    curve[key] = curve[key].map((share, i) => share * modulus[i]);
  curve.background = undefined;
  const residuals = curve.measured.map((value, i) => value - curve.fitted[i]);
  about.relativeRms = about.rms;
  about.rms = Math.sqrt(inner(residuals, residuals) / residuals.length);
  about.peak = largest(modulus);
}

/** The autocorrelation beyond which a residual follows a pattern. */
const PATTERNED = 0.8;

/** Whether a residual follows a pattern that is larger than the solver's own error. */
export function isPatterned({ autocorrelation: rho, rms, peak, relativeRms }: ExperimentFit): boolean {
  return rho > PATTERNED && (relativeRms ?? rms / peak) > 1e-3;
}

/** The largest rms, as a share of its peak, among the residuals that follow a pattern, however slight. */
export function smoothShare(experiments: readonly ExperimentFit[]): number {
  return largest(experiments.map(({ autocorrelation, rms, peak }) => (autocorrelation > PATTERNED ? rms / peak : 0)));
}

/** Shares of the peak, as an rms: the misfit that corrections may leave on good data, and one that is no fit at all. */
const SLIGHT = 0.003;
const GROSS = 0.1;

/** A spectrum has few points, so its residuals may be far off without neighbours being alike. */
function isAstray({ unit, rms }: ExperimentFit): boolean {
  return unit === 'ohm' && rms > GROSS;
}

function misfitFindings(
  objective: StudyObjective,
  experiments: readonly ExperimentFit[],
  residuals: Float64Array,
): Finding[] {
  const patterned = [...experiments.keys()].filter((k) => isPatterned(experiments[k]) || isAstray(experiments[k]));
  if (patterned.length === 0) return [];
  const share = (k: number): number => experiments[k].rms / experiments[k].peak;
  const furthest = (k: number): number => largest(objective.series[k].within(residuals)) / experiments[k].peak;
  const worst = patterned.reduce((a, b) => (share(b) > share(a) ? b : a));
  const { name, rms, unit } = experiments[worst];
  const size = `${(100 * share(worst)).toFixed(1)} % of the ${unit === 'ohm' ? 'modulus' : 'peak'} as an rms in ${name}, and up to ${(100 * Math.max(...patterned.map(furthest))).toFixed(1)} % at a point`;
  const cause = share(worst) > 0.015 ? startingStateFindings(objective, objective.series[worst], rms) : [];
  const corrected = objective.study.corrections.length > 0;
  if (share(worst) > (corrected ? GROSS / 2 : GROSS))
    return [
      ...cause,
      finding.stop(
        'poor-fit',
        `The model does not describe the data: the residual is ${size}. Do not rely on the values; check the mechanism, concentration, area and polarity.`,
      ),
    ];
  const blame = corrected ? 'which no correction explains' : 'so the model misses something or the noise drifts';
  return [
    ...cause,
    finding[corrected && share(worst) < SLIGHT ? 'note' : 'caution'](
      'misfit',
      `The residuals follow a pattern (${size}), ${blame}. The intervals are widened for that, but cannot cover a wrong model.`,
      corrected ? {} : { fix: { corrections: 'auto' } },
    ),
  ];
}

import { sampleVariance } from 'simple-statistics';
import { clamp } from '../../numerics/vectors.js';
import type { FitContext } from '../context.js';
import { CorrectedObjective } from '../corrections/objective.js';
import { looseRidge, solveJointly } from '../corrections/revise.js';
import type { FitResult } from '../result.js';
import { DESCEND } from '../search.js';
import { isClosed, type Local, type Range } from './ranges.js';

/** One Gauss–Newton step stands in for a refit if it is within 5 % (1.3 mV), or within a standard error and 20 %. */
function linearReach({ deviation }: Range): number {
  return clamp(deviation, 0.05, 0.2);
}

/** Fits again without each experiment in turn. The scatter shows errors of the model that no one residual does. */
export async function leaveOneOut(
  context: FitContext,
  local: Local,
  ranges: readonly Range[],
): Promise<FitResult['leaveOneOut']> {
  const { objective } = context;
  const { series, coordinates, study } = objective;
  const { x, linear, covariance } = local;
  const experiments = [...new Set(series.map(({ experiment }) => experiment))];
  const shared = objective.shared.filter((k) => isClosed(ranges[k]));
  const jacobian = experiments.length >= 3 && shared.length > 0 && objective.jacobian(x);
  if (!jacobian) return undefined;

  const corrected = objective instanceof CorrectedObjective;
  const curvatures = jacobian.curvatures();
  // An undetermined coordinate has no reliable step, and is held unless it stands in a determined combination.
  const ridge = (k: number): number => {
    const felt = isClosed(ranges[k]) || curvatures[k] > 1e3 * covariance.ridge;
    return felt && x[k] > coordinates[k].lower && x[k] < coordinates[k].upper ? covariance.ridge : Infinity;
  };
  const steps = jacobian.stepsWithoutEach(linear.residuals, corrected ? looseRidge(objective, x) : ridge, shared);
  // The corrections stop a little short of their linearised minimum, and that is no experiment's doing.
  const short = corrected ? solveJointly(objective, x)?.step : undefined;
  const points = experiments.map((left) =>
    shared.map((k, i) => x[k] + clamp(steps[left][i] - (short?.[k] ?? 0), -3, 3)),
  );
  const far = [...points.keys()].filter(
    (e) => !corrected && shared.some((k, i) => !(Math.abs(points[e][i] - x[k]) <= linearReach(ranges[k]))),
  );
  const search = { warm: true, negligible: 0.01 * covariance.power, maxIterations: 30 };
  const tasks = far.map((e) => ({ from: x, without: experiments[e], search }));
  for (const [i, refit] of (await context.run(DESCEND, tasks, 'leaving out each experiment')).entries())
    points[far[i]] = shared.map((k) => refit.x[k]);

  const count = experiments.length;
  const parameters = shared.map((k, i) => {
    const { parameter, toValue, slope } = coordinates[k];
    const values = points.map((point) => point[i]);
    const jackknife = Math.sqrt(sampleVariance(values) / count) * (count - 1);
    return [parameter.name, { values: values.map(toValue), stderr: jackknife * slope(x[k]) }] as const;
  });
  return { experiments: experiments.map((e) => study.experiments[e].name), parameters: Object.fromEntries(parameters) };
}

import { siUnit } from '../model/units.js';
import { student95 } from '../numerics/student.js';
import { clamp } from '../numerics/vectors.js';
import type { Coordinate } from '../objective/coordinates.js';
import type { Covariance } from '../uncertainty/covariance.js';
import type { Estimate, FitResult } from './fit-result.js';

/** An interval wider than this on each side, in scaled units (a factor of 20, or 77 mV), is beyond a linear estimate. */
const WIDEST = 3;

/** Each coordinate as a value with an interval, which is symmetric on the scale it was fitted on. */
export function estimatesFrom(
  coordinates: readonly Coordinate[],
  x: readonly number[],
  covariance: Covariance,
  warnings: string[],
): FitResult['parameters'] {
  const factor = student95(covariance.freedom);
  const entries = coordinates.map(({ parameter, toValue, slope, lower, upper }, k): [string, Estimate] => {
    const { name, dimension } = parameter;
    const deviation = Math.sqrt(covariance.matrix[k][k]);
    const half = factor * deviation;
    const known = { value: toValue(x[k]), unit: siUnit(dimension) };
    const unknown = { stderr: null, textbookStderr: null };
    if (!(half <= WIDEST)) {
      warnings.push(`The data do not determine ${name}.`);
      return [name, { ...known, interval: [null, null], status: 'undetermined', ...unknown }];
    }
    const [low, high] = [x[k] - half, x[k] + half].map((end) => toValue(clamp(end, lower, upper)));
    if (x[k] <= lower || x[k] >= upper) {
      warnings.push(`${name} stopped at its bound, so the best value may lie beyond it.`);
      const side: Pick<Estimate, 'interval' | 'status'> =
        x[k] <= lower
          ? { interval: [null, high], status: 'upper-bound' }
          : { interval: [low, null], status: 'lower-bound' };
      return [name, { ...known, ...side, ...unknown }];
    }
    const textbookStderr = Math.sqrt(covariance.textbook[k]) * slope(x[k]);
    return [
      name,
      { ...known, stderr: deviation * slope(x[k]), interval: [low, high], status: 'determined', textbookStderr },
    ];
  });
  return Object.fromEntries(entries);
}

export function correlationsFrom(
  coordinates: readonly Coordinate[],
  { matrix }: Covariance,
): FitResult['correlations'] {
  return {
    names: coordinates.map(({ parameter }) => parameter.name),
    matrix: matrix.map((row, i) =>
      row.map((value, j) => (i === j ? 1 : clamp(value / Math.sqrt(matrix[i][i] * matrix[j][j]) || 0, -1, 1))),
    ),
  };
}

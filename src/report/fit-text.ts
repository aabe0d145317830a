import type { FitResult } from '../analysis/fit-result.js';
import { show } from '../model/units.js';
import { printable } from './markup.js';
import { quoteEstimate } from './rounding.js';
import { textTable } from './text-table.js';

/** A fit as a short table for the terminal. */
export function fitText({ title, converged, rms, parameters, experiments }: FitResult): string {
  const rows = Object.entries(parameters).map(([name, estimate]) => {
    const { value, stderr, interval, unit } = quoteEstimate(estimate);
    return [name, value, stderr, interval, unit];
  });
  const points = experiments.reduce((sum, one) => sum + one.points, 0);
  const count = new Set(experiments.map(({ name }) => name)).size;
  const unit = experiments.some((one) => one.unit === 'A') ? 'A' : experiments[0].unit;
  return `${printable(title)}

${textTable([['parameter', 'value', 'std error', '95 % interval', 'unit'], ...rows])}
${converged ? 'Converged' : 'DID NOT CONVERGE'}: rms ${show(Number(rms.toPrecision(3)), unit)} over ${points} points in ${count} experiment${count === 1 ? '' : 's'}.
`;
}

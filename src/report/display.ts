// Results as they are shown in a notebook or on the page: a figure, or a short summary.
import type { Comparison } from '../analysis/compare.js';
import type { FitResult } from '../analysis/fit-result.js';
import { show } from '../model/units.js';
import { typesetNumber } from './axis.js';
import { basis, rankingRows } from './comparison.js';
import { parameterTable } from './fit-report.js';
import { type Markup, markup } from './markup.js';
import { htmlTable, warningList } from './page.js';

export function fitSummary(result: FitResult): Markup {
  const { converged, rms, experiments, warnings, inputs } = result;
  // What the fit has to say comes before what was assumed in reading the files.
  const isOnFile = (warning: string): number => Number(inputs.some(({ file }) => warning.startsWith(`${file}: `)));
  const points = experiments.reduce((sum, one) => sum + one.points, 0);
  const unit = experiments.some((one) => one.unit === 'A') ? 'A' : experiments[0].unit;
  const outcome = converged ? 'Converged' : markup`<strong>The fit did not converge</strong>`;
  return markup`${parameterTable(result)}
<p class="note">${outcome}: rms ${typesetNumber(show(Number(rms.toPrecision(3)), unit))} over ${points} points.</p>
${warningList(warnings.toSorted((a, b) => isOnFile(a) - isOnFile(b)))}`;
}

export function comparisonSummary(comparison: Comparison): Markup {
  const [headings, ...rows] = rankingRows(comparison);
  return markup`<p><strong>${comparison.verdict}</strong></p>
${htmlTable(headings, rows)}
<p class="note">${basis(comparison)}</p>
${warningList(comparison.warnings)}`;
}

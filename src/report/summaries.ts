// Results in brief, as a notebook or the page shows them.
import type { Comparison } from '../analysis/compare.js';
import type { FitResult } from '../analysis/fit-result.js';
import type { Lookup } from '../analysis/lookup/lookup.js';
import { show } from '../model/units.js';
import { typesetNumber } from './axis.js';
import { basis, rankingRows } from './comparison.js';
import { estimateTable, parameterTable } from './fit-report.js';
import { assumptions, estimateRows } from './lookup.js';
import { type Markup, markup } from './markup.js';
import { htmlTable } from './page.js';

/** Warnings in groups that say the same of different experiments. */
export function kindsOf(warnings: readonly string[]): string[][] {
  const kinds = new Map<string, string[]>();
  for (const warning of new Set(warnings)) {
    const wording = warning.replace(/^([^:,]{1,60}: )+/, '').replace(/-?\d[\d.e-]*( \S+)?/g, '#');
    kinds.set(wording, [...(kinds.get(wording) ?? []), warning]);
  }
  return [...kinds.values()];
}

/** A list of warnings, with the repeats of each folded under it. */
export function foldedWarnings(warnings: readonly string[]): Markup {
  const prose = (text: string): Markup[] =>
    text.split('`').map((part, k) => (k % 2 ? markup`<code>${part}</code>` : markup`${part}`));
  const items = kindsOf(warnings).map(([first, ...rest]) => {
    const repeats = markup`<details><summary>${rest.length} more like it</summary>${rest.map((one) => markup`<p>${prose(one)}</p>`)}</details>`;
    return markup`<li>${prose(first)}${rest.length > 0 && repeats}</li>`;
  });
  return markup`${items.length > 0 && markup`<ul class="warnings">${items}</ul>`}`;
}

export function fitSummary(result: FitResult): Markup {
  const { converged, rms, experiments, warnings, inputs } = result;
  // What the fit has to say comes before what was assumed in reading the files.
  const isOnFile = (warning: string): number => Number(inputs.some(({ file }) => warning.startsWith(`${file}: `)));
  const points = experiments.reduce((sum, one) => sum + one.points, 0);
  const unit = experiments.some((one) => one.unit === 'A') ? 'A' : experiments[0].unit;
  const outcome = converged ? 'Converged' : markup`<strong>The fit did not converge</strong>`;
  return markup`${parameterTable(result)}
<p class="note">${outcome}: rms ${typesetNumber(show(Number(rms.toPrecision(3)), unit))} over ${points} points.</p>
${foldedWarnings(warnings.toSorted((a, b) => isOnFile(a) - isOnFile(b)))}`;
}

export function comparisonSummary(comparison: Comparison): Markup {
  const [headings, ...rows] = rankingRows(comparison);
  return markup`<p><strong>${comparison.verdict}</strong></p>
${htmlTable(headings, rows)}
<p class="note">${basis(comparison)} The best of these may still be wrong: look at its residuals.</p>
${foldedWarnings(comparison.warnings)}`;
}

export function lookupSummary(found: Lookup): Markup {
  const solutions = found.solutions.map(
    (solution, k, { length }) =>
      markup`${length > 1 && markup`<p><strong>Solution ${k + 1}</strong></p>`}${estimateTable(estimateRows(solution))}`,
  );
  return markup`${solutions}
${assumptions(found).map((line) => markup`<p class="note">${line}</p>`)}
${foldedWarnings(found.warnings)}`;
}

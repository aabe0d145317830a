import { stringify } from 'yaml';
import type { FitResult } from '../analysis/fit-result.js';
import { show } from '../model/units.js';
import { typesetNumber, typesetUnit } from './axis.js';
import { drawChart } from './chart.js';
import { fitCharts } from './fit-figures.js';
import { type Markup, markup } from './markup.js';
import { htmlPage, htmlTable, warningList } from './page.js';
import { quoteEstimate } from './rounding.js';

function parameterTable({ parameters }: FitResult): Markup {
  const rows = Object.entries(parameters).map(([name, estimate]) => {
    const { value, stderr, interval, unit } = quoteEstimate(estimate);
    return [name, ...[value, stderr, interval].map(typesetNumber), typesetUnit(unit)];
  });
  return htmlTable(['Parameter', 'Value', 'Standard error', '95 % interval', 'Unit'], rows);
}

function correlationTable({ correlations: { names, matrix } }: FitResult): Markup {
  const cell = (value: number, strong: boolean): Markup => {
    const text = typesetNumber(value.toFixed(2));
    return strong ? markup`<strong>${text}</strong>` : markup`${text}`;
  };
  const rows = matrix.map((row, i) => [
    names[i],
    ...row.map((value, j) => (j < i ? cell(value, Math.abs(value) > 0.9) : '')),
  ]);
  return htmlTable(
    ['', ...names.slice(0, -1)],
    rows.slice(1).map((row) => row.slice(0, -1)),
  );
}

function residualTable({ experiments }: FitResult): Markup {
  const rows = experiments.map(({ name, signal, points, rms, peak, unit, autocorrelation }) => [
    name,
    signal,
    String(points),
    typesetNumber(show(Number(rms.toPrecision(3)), unit)),
    `${((100 * rms) / (peak || 1)).toFixed(2)} %`,
    typesetNumber(autocorrelation.toFixed(3)),
  ]);
  return htmlTable(['Experiment', 'Signal', 'Points', 'rms', 'Of the peak', 'Autocorrelation'], rows);
}

/** A fit as one self-contained HTML page. */
export function fitReport(result: FitResult): string {
  const { converged, version, warnings, inputs, settings } = result;
  const charts = fitCharts(result);
  const body = markup`<p class="note">${converged ? 'The fit converged.' : markup`<strong>The fit did not converge.</strong>`} Made by voltfit ${version}.</p>
${warningList(warnings)}
<h2>Parameters</h2>
${parameterTable(result)}
<p class="note">If the model is right, an interval made this way holds the true value 19 times in 20. It allows for neighbouring residuals being alike, and so is wider than a textbook one. It takes the study's fixed values as exact.</p>
<h2>Data and fit</h2>
${charts.map(({ fit, residuals }) => [drawChart(fit), drawChart(residuals)])}
${residualTable(result)}
<p class="note">Anodic current is positive. An autocorrelation near 0 means that the residuals are noise; near 1, that they follow a pattern.</p>
${
  result.correlations.names.length > 1 &&
  markup`<h2>Correlations</h2>
${correlationTable(result)}
<p class="note">Near ±1, a change in one parameter can be made up for by the other.</p>`
}
<h2>What was fitted</h2>
<p>Least squares by ${settings.optimiser}, with ${settings.weights} weights, at ${settings.accuracy} accuracy.</p>
<pre>${stringify(result.study, { lineWidth: 0 })}</pre>
${htmlTable(
  ['File', 'Bytes', 'SHA-256'],
  inputs.map(({ file, bytes, sha256 }) => [file, String(bytes), markup`<code>${sha256}</code>`]),
)}`;
  return htmlPage(result.title, body);
}

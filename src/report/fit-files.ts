import type { FitResult } from '../analysis/fit-result.js';
import { drawChart } from './chart.js';
import { type Column, csv } from './csv.js';
import { fitCharts } from './fit-figures.js';
import { fitReport } from './fit-report.js';
import { toJson } from './json.js';

/** A result as JSON. The curves are left to the CSV, which keeps this small. */
export function fitJson(result: FitResult): string {
  return `${toJson({ ...result, curves: undefined })}\n`;
}

/** Every file that a fit leaves behind, by name. */
export function fitFiles(result: FitResult): Map<string, string | Iterable<string>> {
  const blocks = result.curves.map(({ time, potential, measured, fitted, background }, k): Column[] => {
    const { name, signal, unit } = result.experiments[k];
    return [
      ['experiment', name],
      ['signal', signal],
      ['time/s', time],
      ['potential/V', potential],
      [`measured/${unit}`, measured],
      [`fitted/${unit}`, fitted],
      [`residual/${unit}`, measured.map((value, i) => value - fitted[i])],
      [`background/${unit}`, background],
    ];
  });
  const figures = fitCharts(result).flatMap((charts, k) =>
    (['fit', 'residuals'] as const).map(
      (name) => [`${name}${k > 0 ? `-${k + 1}` : ''}.svg`, drawChart(charts[name]).text] as const,
    ),
  );
  return new Map<string, string | Iterable<string>>([
    ['result.json', fitJson(result)],
    ['curves.csv', csv(...blocks)],
    ...figures,
    ['report.html', fitReport(result)],
  ]);
}

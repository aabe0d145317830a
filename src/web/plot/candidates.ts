// Several fits of the same data, drawn to be compared.
import type { FitResult } from '../../fit/result.js';
import type { Child } from '../dom.js';
import { state } from '../state.js';
import { fitPanes, type Pane, rangeOf } from './charts.js';
import { plot } from './figure.js';

type Fits = readonly (readonly [name: string, result: FitResult | undefined])[];

let last: { of: Fits; panes: Pane[][] } | undefined;

/** Each fit's panes. Their residuals share a scale, so that the better fit looks it. */
function panesOf(fits: Fits): Pane[][] {
  if (last?.of.length === fits.length && last.of.every(([, result], k) => result === fits[k][1])) return last.panes;
  const all = fits.map(([name, result]) => (result ? fitPanes(name, result, { leftOut: state.work.leftOut }) : []));
  for (const panes of all)
    for (const [k, { residuals }] of panes.entries())
      if (residuals)
        residuals.y.range = rangeOf(all.flatMap((other) => other[k]?.traces.map(({ residual }) => residual) ?? []));
  last = { of: fits, panes: all };
  return all;
}

/** Each fit's curves and residuals, which all zoom together. Their ids begin with `prefix`. */
export function candidateFigures(prefix: string, fits: Fits): Child[] {
  return panesOf(fits).map((panes, place) =>
    panes.map(({ chart, residuals }, k) => {
      const [id, follows] = [`${prefix}-${place + 1}-${k + 1}`, `${prefix}-1-${k + 1}`];
      return [
        plot(id, chart, { height: 200, joined: true, follows }),
        residuals && plot(`${id}-residuals`, residuals, { height: 140, follows }),
      ];
    }),
  );
}

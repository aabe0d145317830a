// The verdict, the data under the model, the residuals, and the result of a fit.
import { brief } from '../../model/errors.js';
import { show } from '../../model/units.js';
import { type Child, h, type View } from '../dom.js';
import { hasData, listAt, textOf, withValue } from '../draft.js';
import { button, tickBox } from '../fields.js';
import { type Pane, panesOf } from '../plot/charts.js';
import { plot, plotTools } from '../plot/figure.js';
import type { Preview } from '../preview.js';
import { currentFit, draft, edit, look, state } from '../state.js';
import { isCorrected } from './corrections.js';
import { findingList, verdictView } from './findings.js';
import { planView } from './plan.js';
import { resultView, verificationView } from './result.js';

let last: { of: unknown[]; panes: Pane[] } | undefined;

function panes(preview: Preview): Pane[] {
  const { held, work } = state;
  const { hidden, corrected } = state.look;
  const of = [preview, held, hidden, corrected, work.leftOut];
  if (!last?.of.every((item, k) => item === of[k]))
    last = {
      of,
      panes: panesOf(textOf(draft().title), preview, { before: held, hidden, corrected, leftOut: work.leftOut }),
    };
  return last.panes;
}

function setWindow(entries: readonly number[], window: unknown): void {
  edit((study) => entries.reduce((all, entry) => withValue(all, ['experiments', entry, 'window'], window), study));
}

function paneView({ chart, residuals, traces }: Pane, index: number, all: readonly Pane[]): View {
  const entries = traces.flatMap(({ measured, entry, name }) =>
    measured && !state.look.hidden.includes(name) ? [entry] : [],
  );
  const choose = (low: number, high: number): void => {
    const grain = 10 ** Math.floor(Math.log10((high - low) / 100));
    setWindow(
      entries,
      [low, high].map((end) =>
        chart.x.log
          ? `${brief(Number(end.toPrecision(2)))} Hz`
          : show(Math.round(end / grain) * grain, chart.x.unit as string),
      ),
    );
  };
  // With a result, the figures leave room for the verdict and the first rows of numbers.
  const room = innerHeight - (state.work.result ? 390 : 220);
  const select = entries.length > 0 && !chart.equal ? choose : undefined;
  const id = `curves-${index + 1}`;
  return h(
    'div',
    {},
    plot(id, chart, {
      height: Math.max(200, Math.round((all.length > 1 ? 0.5 : residuals ? 0.64 : 0.95) * room)),
      joined: residuals !== undefined,
      titled: all.length > 1 && traces.length === 0,
      select,
    }),
    residuals &&
      plot(`residuals-${index + 1}`, residuals, { height: Math.max(130, Math.round(0.3 * room)), follows: id, select }),
  );
}

function windowNote(): Child {
  const windows = listAt(draft(), ['experiments']).map((_, entry) => listAt(draft(), ['experiments', entry, 'window']));
  const entries = [...windows.keys()].filter((entry) => windows[entry].length > 0);
  const distinct = new Set(windows.map((ends) => ends.map(textOf).join(' to ')));
  if (state.tool === 'window')
    return h('p.note.hint', {}, 'Drag across the range to fit. Hidden curves keep their own.');
  if (entries.length === 0) return undefined;
  return h(
    'p.note.hint',
    {},
    `${distinct.size > 1 ? 'The curves differ in their windows' : `Window: ${[...distinct][0]}`}. Grey points are not fitted. `,
    button('Use all points', () => setWindow(entries, undefined), { class: 'link' }),
  );
}

export function curvesTab(): Child {
  const { preview, work } = state;
  const shown = preview ? panes(preview) : [];
  const remarks = preview?.simulation?.findings ?? preview?.detected.flatMap((one) => one.findings) ?? [];
  const [measured, fitted] = [hasData(draft()), currentFit() !== undefined];
  const corrected =
    preview?.traces.some((trace) => trace.corrected) &&
    h(
      'label.tick',
      { title: 'Draws the data as an ideal cell would have given them.' },
      tickBox(state.look.corrected, (on) => look({ corrected: on })),
      'Corrected data',
    );
  return [
    work.result && verdictView(work.result, fitted),
    shown.length > 0 && plotTools(measured, corrected),
    shown.map(paneView),
    measured && shown.length > 0 && windowNote(),
    measured &&
      !fitted &&
      isCorrected() &&
      preview?.simulation &&
      h('p.note.hint', {}, 'The model is drawn without corrections until it is fitted.'),
    resultView(),
    !fitted && findingList(remarks),
    fitted && planView('result'),
    preview?.simulation && verificationView(),
  ];
}

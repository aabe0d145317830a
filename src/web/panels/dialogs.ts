// The help, and the question that New asks.
import { VERSION } from '../../version.js';
import { type Child, h, type View } from '../dom.js';
import { button, table } from '../fields.js';
import { downloadAll } from '../files/saving.js';
import { discard } from '../files/storage.js';
import { redraw, replace, state } from '../state.js';
import { newWork } from '../work.js';

const STEPS = [
  [
    'Drop your files.',
    'Each curve gets a card. Open it to check what was detected, or untick it to leave the curve out.',
  ],
  [
    'Choose the mechanism.',
    'Take a template, or type the reactions, as in A + e- = B and B -> C. Discover finds them from the data.',
  ],
  [
    'Give the cell.',
    'Type each quantity with its unit, as in 1 mM or 1.5 mm. Write 1.00 ± 0.02 mM to count its error.',
  ],
  ['Fit.', 'Ticked parameters are fitted. A value in italics comes from the data, and you can type over it.'],
  [
    'Read the verdict first.',
    'It says whether the numbers can be quoted. A button beside a finding makes the change that it suggests.',
  ],
  ['Take it away.', 'Download all saves the study, the data and the results. Drop that archive here to carry on.'],
];
const KEYS = [
  ['Fit', 'Ctrl-Enter'],
  ['Undo, redo', 'Ctrl-Z, Ctrl-Shift-Z or Ctrl-Y'],
  ['Zoom', 'Drag a box, turn the wheel with Ctrl, or press + and − on a figure'],
  ['Pan', 'Drag with Shift, or press the arrow keys on a figure'],
  ['Whole view', 'Double click, or Esc on a figure'],
  ['Hide a curve', 'Click its name above the figure'],
  ['Fit only a range', 'Choose window, then drag across the figure'],
  ['What a box means', 'Click in it, and read the foot of the page'],
];

export function showDialog(dialog: typeof state.dialog): void {
  state.dialog = dialog;
  redraw();
}

const close = (): void => showDialog(undefined);

function modal(title: string, ...contents: Child[]): View {
  // Preact hands over the element before it is in the page.
  const ref = (element: HTMLDialogElement | null): void =>
    queueMicrotask(() => element?.isConnected && !element.open && state.dialog && element.showModal());
  return h('dialog', { key: title, ref, onclose: close, 'aria-label': title }, h('h2', {}, title), contents);
}

function help(): View {
  return modal(
    'Help',
    h(
      'ol',
      {},
      STEPS.map(([step, how]) => h('li', {}, h('strong', {}, step), ' ', how)),
    ),
    table(['To', 'Do'], KEYS),
    h(
      'p.note',
      {},
      `On a Mac, use ⌘ for Ctrl. Anodic current is positive in every table and file. This is voltfit ${VERSION}.`,
    ),
    h('div.actions', {}, button('Close', close, { class: 'primary' })),
  );
}

function startOver(kept: boolean): void {
  if (!kept) void discard(state.work.id, true);
  Object.assign(state, { refusals: [], dialog: undefined });
  replace(newWork());
}

function confirmNew(): View {
  return modal(
    'Start new work?',
    h(
      'p',
      {},
      state.unsaved
        ? 'This browser is not keeping the present work. Download it first if you want it again.'
        : 'The present work can stay in this browser, where the first page lists it.',
    ),
    h(
      'div.actions',
      {},
      state.unsaved
        ? button('Download it', downloadAll, { class: 'primary' })
        : button('Keep it', () => startOver(true), { class: 'primary' }),
      button('Discard it', () => startOver(false)),
      button('Cancel', close),
    ),
  );
}

export function dialog(): Child {
  return state.dialog && { help, new: confirmNew }[state.dialog]();
}

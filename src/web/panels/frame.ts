// The bar along the top, and the page before anything is opened.
import { VERSION } from '../../version.js';
import { type Child, h, type View } from '../dom.js';
import { textOf } from '../draft.js';
import { button, textBox } from '../fields.js';
import { chooseFiles, examples, openExample, openFiles, openSimulation, openTable } from '../opening.js';
import { downloadAll, downloadStudy } from '../saving.js';
import { NOTHING, replace, set, state, undo } from '../state.js';
import { refusals } from './experiments.js';

const FORMATS = 'CSV and other text, Excel, BioLogic, CH Instruments, Gamry, Metrohm, PalmSens, Pine and more';

function startOver(): void {
  state.refusals = [];
  replace(NOTHING);
}

export function header(): View {
  const { draft } = state.work;
  const opened: Child = draft && [
    textBox(textOf(draft.title), (title) => set(['title'], title.trim() || undefined), {
      class: 'title',
      'aria-label': 'Title',
      placeholder: 'Title',
    }),
    state.unsaved && h('span.badge', {}, 'This browser is not keeping the work: download it'),
  ];
  return h(
    'header',
    {},
    h('h1', { title: `Version ${VERSION}` }, 'voltfit'),
    h('div.middle', {}, opened),
    button('Undo', undo, { disabled: state.past.length === 0 }),
    draft && button('New', startOver),
    draft && button('Download study', downloadStudy, { title: 'study.yaml, for the command line or for later' }),
    draft && button('Download all', downloadAll, { title: 'A zip archive of the study, its data and the results' }),
  );
}

export function welcome(): View {
  const cards = examples().fits.map((example) =>
    h(
      'li',
      {},
      button(example.title.replace(/ \(synthetic\)|, synthetic/, ''), () => openExample(example)),
    ),
  );
  const tables = examples().tables.map((table) =>
    h(
      'li',
      {},
      button(table.title, () => openTable(table), { class: 'link' }),
    ),
  );
  return h(
    'main.welcome',
    {},
    h(
      'div.drop',
      {},
      h('h2', {}, 'Drop your data files here'),
      h('p', {}, `${FORMATS}; or a study with its files.`),
      h(
        'div.actions',
        {},
        button('Choose files…', () => chooseFiles(true, openFiles), { class: 'primary' }),
        button('Simulate without data', openSimulation),
      ),
      h('p.note', {}, 'Everything is computed in this page. Your data do not leave this machine.'),
    ),
    refusals(),
    h('h3', {}, 'Examples, with synthetic data'),
    h('ul.examples', {}, cards),
    h('h3', {}, 'Working curves'),
    h('ul.tables', {}, tables),
  );
}

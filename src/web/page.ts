// Lays the page out, and answers the keys and the drops that concern all of it.

import { render } from 'preact';
import { listed } from '../fit/findings/identifiability.js';
import { type Child, h, type View } from './dom.js';
import { hasData } from './draft.js';
import { button } from './fields.js';
import { openFiles } from './files/opening.js';
import { downloadStudy } from './files/saving.js';
import { useScript } from './jobs/runner.js';
import { messageOf, type Problem, problemOf } from './messages.js';
import { analyseTab } from './panels/analyse.js';
import { compareTab } from './panels/compare.js';
import { curvesTab } from './panels/curves.js';
import { dialog, showDialog } from './panels/dialogs.js';
import { discoverTab } from './panels/discover.js';
import { applyTheme, header, refusals, welcome } from './panels/frame.js';
import { fitControl, parametersPanel } from './panels/parameters.js';
import { figureTab } from './panels/print.js';
import { profilesTab } from './panels/profiles.js';
import { tableTab } from './panels/table.js';
import { textTab } from './panels/text.js';
import { blanks, forgetFields, prose, showProblem } from './problems.js';
import { cellPanel } from './setup/cell.js';
import { experimentsPanel } from './setup/experiments.js';
import { mechanismPanel } from './setup/mechanism.js';
import { draft, type Look, labour, look, readings, redo, redraw, replace, resume, state, TABS, undo } from './state.js';
import { placeInWords, wordOf } from './words.js';
import { newWork } from './work.js';

const CONTENTS: Record<Look['tab'], () => Child> = {
  Curves: curvesTab,
  Analyse: analyseTab,
  Discover: discoverTab,
  Figure: figureTab,
  Profiles: profilesTab,
  Compare: compareTab,
  'Working curve': tableTab,
  'Study file': textTab,
};

function goToProblem({ place }: Problem): void {
  const folds = [place, place.replace(/\.[^.]*$/, '')].flatMap((around) => [around, `card ${around}`]);
  look({ open: [...new Set([...state.look.open, ...folds, ...(/^(fit|solver)/.test(place) ? ['settings'] : [])])] });
  requestAnimationFrame(() => {
    const message = document.getElementById('problem');
    if (!message) return look({ tab: 'Study file' });
    message.scrollIntoView({ block: 'center' });
    const field = document.querySelector('[aria-invalid]') ?? message.parentElement?.querySelector('input');
    (field as HTMLElement | null)?.focus();
  });
}

function goToBlank(): void {
  const field = document.querySelector<HTMLElement>('input.needed');
  field?.scrollIntoView({ block: 'center' });
  field?.focus();
}

/** Fits, or else leads to the field that stands in the way. */
function startFit(): void {
  look({ tab: 'Curves' });
  const isUnreadable = state.previewed === 'yes' && readings().length === 0;
  const lead = isUnreadable && document.querySelector<HTMLElement>('.banner button');
  if (lead) lead.click();
  else void labour('fit', draft(), 'result').then(() => document.getElementById('stage')?.scrollTo(0, 0));
}

/** Says why there is no model. A field that is merely still to be filled in is no fault. */
function banner(problem: Problem): View {
  const { place, text } = problem;
  const isCause = (blank: string): boolean =>
    blank.replace(/\.[^.]*$/, '') === place || text.startsWith(`"${blank.replace('parameters.', '')}"`);
  if ([...blanks.keys()].some(isCause)) {
    const names = listed([...new Set(blanks.values())].map(wordOf));
    return h('p.banner', {}, h('span', {}, `To draw the model, fill in the ${names}.`), button('Fill in', goToBlank));
  }
  showProblem(problem);
  const message = h('span', {}, place && h('strong', {}, `${placeInWords(place, draft())}: `), prose(text));
  return h('p.banner', {}, message, place && button('Show', () => goToProblem(problem)));
}

function tabs(): View {
  const tab = (name: Look['tab']): View =>
    button(name, () => look({ tab: name }), {
      class: 'tab',
      'aria-current': name === state.look.tab ? 'page' : undefined,
    });
  return h('nav', {}, TABS.map(tab));
}

let forms: { held: unknown; view: View } | undefined;

/** The forms of steps 1 to 3. They can be long, so they stand still while a slider moves. */
function setup(faulty: boolean): View {
  const held = faulty ? undefined : state.held;
  if (!held || forms?.held !== held)
    forms = { held, view: h('div.setup', {}, experimentsPanel(), mechanismPanel(), cellPanel()) };
  return forms.view;
}

function workbench(): View {
  const message = state.preview?.problem;
  const problem = message === undefined ? undefined : problemOf(message);
  const sides = [
    setup(problem !== undefined || state.failure !== undefined),
    h('div.tuning', {}, h('div.scroll', {}, parametersPanel()), fitControl(startFit)),
  ];
  const contents = CONTENTS[state.look.tab]();
  const status = problem ? banner(problem) : state.previewed === 'slow' && h('p.busy', {}, 'Simulating…');
  if (state.failure && !problem) showProblem(problemOf(state.failure.message));
  const stage = h(
    'div.stage',
    { id: 'stage', key: state.look.tab, 'aria-busy': String(state.previewed !== 'yes') },
    h('div', { role: 'status' }, status),
    contents,
  );
  return h('main.bench', { key: 'bench' }, sides[0], h('div.view', {}, tabs(), refusals(), stage), sides[1]);
}

/** Stands in for work that cannot be drawn, such as a damaged archive's, so that the study can still be saved. */
function wreck(error: unknown): View {
  const { draft: study, files, leftOut } = state.work;
  return h(
    'main.welcome',
    { key: 'wreck' },
    h('p.problem', { role: 'alert' }, `This work cannot be shown: ${messageOf(error)}`),
    h(
      'div.actions',
      {},
      button('Open it without its results', () => replace({ ...newWork(study, files), leftOut })),
      button('Save the study', downloadStudy),
    ),
  );
}

function draw(root: Element): void {
  forgetFields();
  try {
    render([header(), state.work.draft ? workbench() : welcome(), dialog()], root);
  } catch (error) {
    reportError(error);
    render([header(), wreck(error), dialog()], root);
  }
}

/** Shows, at the foot of the page, what the box that is being typed in means. */
function explainFields(): void {
  const hint = document.body.appendChild(Object.assign(document.createElement('p'), { id: 'hint' }));
  addEventListener('focusin', ({ target }) => {
    const box = (target as Element).closest?.('input[type=text], select');
    hint.textContent = box?.closest('[title]')?.getAttribute('title') ?? '';
  });
  addEventListener('focusout', () => hint.replaceChildren());
}

function onKey(event: KeyboardEvent): void {
  const [target, key] = [event.target as HTMLElement, event.key?.toLowerCase()];
  const inText = target.matches('input[type=text], textarea');
  const command = (event.ctrlKey || event.metaKey) && !state.dialog;
  if (key === 'f1' || (key === '?' && !inText)) showDialog('help');
  else if (command && key === 'enter' && hasData(draft())) {
    // Leaving the box commits what was typed in it.
    target.blur();
    target.focus();
    startFit();
  } else if (command && !inText && key === 'z') (event.shiftKey ? redo : undo)();
  else if (command && !inText && key === 'y') redo();
  else return;
  event.preventDefault();
}

function acceptDrops(): void {
  const mark = (over: boolean): boolean => document.body.classList.toggle('dropping', over);
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;
  addEventListener('dragover', (event) => mark(hasFiles(event)) && event.preventDefault());
  addEventListener('dragleave', ({ relatedTarget }) => relatedTarget || mark(false));
  addEventListener('drop', (event) => {
    mark(false);
    if (!hasFiles(event)) return;
    event.preventDefault();
    void openFiles([...(event.dataTransfer as DataTransfer).files]);
  });
}

/** `script` is the text of the running script, which the workers run too. */
export async function startPage(script: string): Promise<void> {
  useScript(script);
  applyTheme();
  const root = document.body.appendChild(Object.assign(document.createElement('div'), { id: 'page' }));
  await resume(() => draw(root));
  // These redraw, so they wait until the earlier work is back.
  acceptDrops();
  explainFields();
  addEventListener('resize', redraw);
  addEventListener('keydown', onKey);
  addEventListener('beforeunload', (event) => state.unsaved && state.work.draft && event.preventDefault());
}

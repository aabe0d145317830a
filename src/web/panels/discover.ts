// The search for the mechanism: its verdict and evidence, the leading candidates, and all that was tried.
import type { Discovered, Discovery } from '../../mechanisms/discover/discover.js';
import type { Finding } from '../../model/findings.js';
import { estimateTable } from '../../report/html/fit-report.js';
import {
  account,
  constantRows,
  discoveryJson,
  discoveryReport,
  leadingOf,
  RANKING_NOTE,
  rankingRows,
  stepRows,
  studyFiles,
} from '../../report/mechanisms/discovery.js';
import { type Child, h, type View } from '../dom.js';
import { hasData } from '../draft.js';
import { button, menu, row, table } from '../fields.js';
import { download } from '../files/saving.js';
import { withoutGuesses } from '../mechanisms.js';
import { candidateFigures } from '../plot/candidates.js';
import { plotTools } from '../plot/figure.js';
import { prose } from '../problems.js';
import { draft, edit, labour, look, state } from '../state.js';
import { nameInWords, typesetEquations } from '../words.js';
import { findingList, staleNote } from './findings.js';
import { planView } from './plan.js';
import { runControl } from './running.js';

const BUDGETS = Object.entries({ 5: '5 s', 30: '30 s', 120: '2 min', 600: '10 min', 3600: '1 h' });

/** Makes a candidate the study's model, and fits it: the search's own fit of it may have left its intervals open. */
function adopt({ study }: Discovered): void {
  const { title, figure, experiments } = draft();
  const next = JSON.parse(JSON.stringify({ ...study, title, figure, experiments }));
  edit(() => next, { fresh: state.work.fresh.filter((one) => one === 'discovery' || one === 'discoveryPlan') });
  look({ tab: 'Curves' });
  void labour('fit', next, 'result');
}

function candidateView(discovery: Discovery, one: Discovered, place: number, figures: Child): View {
  const { mechanism, standing } = one;
  const save = (): void => download(...studyFiles(discovery, (path) => path)[place]);
  return h(
    'section.candidate',
    { 'aria-label': `Candidate ${mechanism}` },
    h(
      'div.heading',
      {},
      h('h3', {}, `${place + 1}. ${mechanism}`),
      h('span.note', {}, standing === 'best' ? 'ranks first' : 'the data cannot tell it from the first'),
      button(`Use ${mechanism}`, () => adopt(one), {
        disabled: !state.work.fresh.includes('discovery'),
        title: 'Makes it the study’s mechanism, and fits it',
      }),
      button('Save study', save, { title: 'A study that starts from these values, to put beside the data' }),
    ),
    table(
      ['Step', 'Constants'],
      stepRows(one).map(([equation, names]) => [typesetEquations(equation), nameInWords(names)]),
    ),
    h('div.summary', {
      html: estimateTable(constantRows(one).map(([name, ...cells]) => [nameInWords(name), ...cells])),
    }),
    figures,
  );
}

function triedView(discovery: Discovery): Child {
  const [[, ...headings], ...rows] = rankingRows(discovery);
  const steps = discovery.ranking.map(({ equations }) =>
    equations.map((one) => h('div.equation', {}, typesetEquations(one))),
  );
  return h(
    'section',
    { 'aria-label': 'All that were tried' },
    h('h3', {}, 'All that were tried'),
    table(
      ['Mechanism', 'steps', ...headings],
      rows.map(([name, ...cells], k) => [name, steps[k], ...cells]),
    ),
    h('p.note', {}, `${RANKING_NOTE} ${account(discovery)}`),
  );
}

function discoveryView(discovery: Discovery): View {
  const fresh = state.work.fresh.includes('discovery');
  const { verdict, decisive, evidence, findings } = discovery;
  const level = findings.some((one) => one.level === 'stop') ? 'stop' : decisive ? 'sound' : 'caution';
  const isOfSearch = ({ level, place }: Finding): boolean => level === 'stop' || place === undefined;
  const leading = leadingOf(discovery);
  const figures = candidateFigures(
    'found',
    leading.map(({ mechanism, fit }) => [mechanism, fit]),
  );
  return h(
    'section.result',
    { 'aria-label': 'Mechanism found', class: !fresh && 'stale' },
    h(
      'div.heading',
      {},
      h('h2', {}, 'What the data need'),
      button('Report', () => download('report.html', discoveryReport(discovery))),
      button('JSON', () => download('discovery.json', discoveryJson(discovery))),
    ),
    staleNote(fresh),
    h('div.verdict', { role: 'status', class: level }, h('p', {}, h('strong', {}, prose(verdict)))),
    h(
      'ul.steps',
      { 'aria-label': 'Evidence' },
      evidence.map((sentence) => h('li', {}, typesetEquations(sentence))),
    ),
    // What bears on the search comes first, and what is said of the best candidate's own fit after the curves.
    findingList(findings.filter(isOfSearch), false),
    plotTools(false),
    leading.map((one, place) => candidateView(discovery, one, place, figures[place])),
    findingList(
      findings.filter((one) => !isOfSearch(one)),
      false,
    ),
    triedView(discovery),
  );
}

export function discoverTab(): Child {
  if (!hasData(draft())) return h('p.note', {}, 'Drop data files to find their mechanism.');
  const { budget } = state.look;
  const { discovery, fresh } = state.work;
  const start = (): void => void labour('discover', { draft: withoutGuesses(draft()), budget }, 'discovery');
  return [
    h(
      'p',
      {},
      'Starts from one electron transfer, and adds the steps that the data call for. It takes the files, the concentration and the electrode, and sets the chosen mechanism aside. Give it scans at several rates.',
    ),
    h(
      'div.controls',
      {},
      runControl('discover', 'Find the mechanism', start),
      row(
        'Time allowed',
        menu(BUDGETS, String(budget), (chosen) => look({ budget: Number(chosen) })),
        undefined,
        'The search then ends with the best so far, and says what it did not try.',
      ),
    ),
    discovery && discoveryView(discovery),
    fresh.includes('discovery') && planView('discovery'),
  ];
}

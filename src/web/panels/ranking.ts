// The outcome of a comparison: the verdict, the ranking, and each candidate's values and curves.
import type { Ranked } from '../../mechanisms/compare.js';
import { findingsOf } from '../../model/findings.js';
import { basis, comparisonReport, rankingRows } from '../../report/comparison.js';
import { typesetNumber, typesetUnit } from '../../report/figures/axis.js';
import { quoteEstimate } from '../../report/tables/rounding.js';
import { type Child, h, type View } from '../dom.js';
import { button, fold, table } from '../fields.js';
import { download } from '../files/saving.js';
import { candidateFigures } from '../plot/candidates.js';
import { plotTools } from '../plot/figure.js';
import { prose } from '../problems.js';
import { draft, edit, look, state } from '../state.js';
import { nameInWords } from '../words.js';
import type { Candidate } from '../work.js';
import { findingList, staleNote } from './findings.js';
import { closeness } from './result.js';

/** Makes a candidate the study's model, with its fit. */
function adopt({ draft: study, result }: Candidate): void {
  const { title, figure, experiments } = draft();
  const next = JSON.parse(JSON.stringify({ ...study, title, figure, experiments }));
  // The comparison fits with covariance intervals, which are not the study's own if it asks for others.
  const isOwn = result && (next.fit?.uncertainty ?? 'covariance') === result.settings.uncertainty;
  edit(() => next, isOwn ? { result, fresh: ['result', 'comparison'] } : { fresh: ['comparison'] });
  look({ tab: 'Curves' });
}

/** A row for each parameter and a column for each candidate. */
function valuesSideBySide(ranking: readonly Ranked[]): View {
  const cell = ({ parameters }: Ranked, name: string): string => {
    if (!Object.hasOwn(parameters, name)) return '';
    const { value, stderr, interval, unit } = quoteEstimate(parameters[name]);
    const { status } = parameters[name];
    if (status === 'undetermined') return interval;
    return `${typesetNumber(status === 'determined' ? `${value} ± ${stderr}` : interval)} ${typesetUnit(unit)}`;
  };
  const names = [...new Set(ranking.flatMap(({ parameters }) => Object.keys(parameters)))];
  return table(
    ['± standard error', ...ranking.map(({ study }) => study)],
    names.map((name) => [nameInWords(name), ...ranking.map((one) => cell(one, name))]),
  );
}

function candidateView(ranked: Ranked, place: number, candidate: Candidate | undefined, figures: Child): View {
  const fresh = state.work.fresh.includes('comparison');
  const findings = findingsOf(ranked);
  return h(
    'section.candidate',
    { 'aria-label': `Candidate ${ranked.study}` },
    h(
      'div.heading',
      {},
      h('h3', {}, `${place + 1}. ${ranked.study}`),
      h('span.note', {}, candidate?.result && closeness(candidate.result)),
      candidate && button(`Use ${ranked.study}`, () => adopt(candidate), { disabled: !fresh }),
    ),
    figures,
    findings.length > 0 &&
      fold(`findings of ${ranked.study}`, `Findings (${findings.length})`, () => findingList(findings, false)),
  );
}

export function rankingView(): Child {
  const { comparison } = state.work;
  if (!comparison) return undefined;
  const fresh = state.work.fresh.includes('comparison');
  const { ranking, candidates, verdict, decisive } = comparison;
  const ordered = ranking.map(({ study }) => candidates?.find(({ name }) => name === study));
  const [best] = ordered;
  const figures = candidateFigures(
    'candidate',
    ranking.map(({ study }, k) => [study, ordered[k]?.result]),
  );
  const [headings, ...rows] = rankingRows(comparison);
  return h(
    'section.result',
    { 'aria-label': 'Ranking', class: !fresh && 'stale' },
    h(
      'div.heading',
      {},
      h('h2', {}, 'Ranking'),
      best && button('Use the first', () => adopt(best), { disabled: !fresh }),
      button('Report', () => download('comparison.html', comparisonReport(comparison))),
    ),
    staleNote(fresh),
    h(
      'div.verdict',
      { role: 'status', class: decisive ? 'sound' : 'caution' },
      h('p', {}, h('strong', {}, prose(verdict))),
    ),
    table(['Mechanism', ...headings.slice(1)], rows),
    h('p.note', {}, `${basis(comparison)} The best of these may still be wrong: look at its residuals.`),
    valuesSideBySide(ranking),
    // Each candidate has its own findings below. Those that bear on the ranking come first.
    findingList(
      findingsOf(comparison).filter(({ level, place }) => level === 'stop' || place === undefined),
      false,
    ),
    candidates && plotTools(false),
    ranking.map((ranked, place) => candidateView(ranked, place, ordered[place], figures[place])),
  );
}

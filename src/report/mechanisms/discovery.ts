import type { Discovered, Discovery } from '../../mechanisms/discover/discover.js';
import { commentedStudy } from '../../study/commented.js';
import { drawFitFigure, fitFigures } from '../figures/fit-figures.js';
import { fileNames } from '../file-names.js';
import { opening, openingText } from '../html/findings.js';
import { estimateTable } from '../html/fit-report.js';
import { type Markup, markup, printable } from '../html/markup.js';
import { htmlPage, htmlTable } from '../html/page.js';
import { toJson } from '../tables/json.js';
import { quoteEstimate } from '../tables/rounding.js';
import { textTable } from '../tables/text-table.js';

export const RANKING_NOTE =
  "The misfit is the residual without its noise, as an rms and a share of the peak. The Bayesian information criterion (BIC) charges for each constant. The weight is each mechanism's probability if one of them is right; all may be wrong. One that is not needed fits as well, by a step that nothing calls for.";

export function rankingRows({ ranking }: Discovery): string[][] {
  const rows = ranking.map(({ mechanism, misfit, delta, weight, standing }) => [
    mechanism,
    (100 * misfit).toFixed(2),
    delta.toFixed(1),
    weight.toFixed(3),
    standing,
  ]);
  return [['mechanism', 'misfit / %', 'ΔBIC', 'weight', 'standing'], ...rows];
}

export function constantRows({ parameters }: Discovered): string[][] {
  const rows = Object.entries(parameters).map(([name, estimate]) => {
    const { value, interval, unit } = quoteEstimate(estimate);
    return [name, value, interval, unit];
  });
  return [['parameter', 'value', '95 % interval', 'unit'], ...rows];
}

/** A candidate's equations, each with the names of its constants where it has a study to give them. */
export function stepRows({ equations, study }: Discovered): string[][] {
  const steps = (study?.reactions ?? []) as Record<string, unknown>[];
  return equations.map((equation, k) => {
    const names = Object.values(steps[k] ?? {}).filter((value) => typeof value === 'string' && value !== equation);
    return [equation, `${names.join(', ')}${steps[k]?.orders ? ' (first order in B)' : ''}`];
  });
}

export function leadingOf({ ranking }: Discovery): Discovered[] {
  return ranking.filter(({ study }) => study);
}

export function account({ waves, untried }: Discovery): string {
  const pruned = untried.filter(({ reason }) => reason === 'pruned').map(({ mechanism }) => mechanism);
  const counted = waves > 0 ? `The scans show ${waves} separate wave${waves > 1 ? 's' : ''}. ` : '';
  return `${counted}${pruned.length > 0 ? `Not tried, as what they grow from did not lead: ${pruned.join('; ')}.` : ''}`.trim();
}

export function discoveryText(discovery: Discovery): string {
  const sections = leadingOf(discovery).map(
    (one) =>
      `${one.mechanism}\n${textTable(stepRows(one).map((row) => ['', ...row]))}\n${textTable(constantRows(one))}\n`,
  );
  const evidence = printable(discovery.evidence.map((sentence) => `${sentence}\n`).join(''));
  return `${openingText(discovery)}${sections.join('')}${evidence}\n${textTable(rankingRows(discovery))}\n${account(discovery)}\n`;
}

/** The result as JSON, without the candidates' whole fits. */
export function discoveryJson(discovery: Discovery, folder?: string): string {
  const ranking = discovery.ranking.map((one) => ({ ...one, fit: undefined }));
  return `${toJson({ ...discovery, ranking, folder })}\n`;
}

function section(one: Discovered): Markup {
  const figures = one.fit ? fitFigures(one.fit).filter(({ kind }) => kind !== 'corrected') : [];
  return markup`<h2>${one.mechanism}</h2>
${htmlTable(['Step', 'Constants'], stepRows(one))}
<p></p>
${estimateTable(constantRows(one))}
${figures.map((figure) => drawFitFigure(figure, 'screen'))}\n`;
}

export function discoveryReport(discovery: Discovery): string {
  const [headings, ...rows] = rankingRows(discovery);
  const body = markup`${opening(discovery)}
<h2>Evidence</h2>
<ul>${discovery.evidence.map((sentence) => markup`<li>${sentence}</li>`)}</ul>
${leadingOf(discovery).map(section)}
<h2>All that were tried</h2>
${htmlTable(
  headings.map((heading) => heading[0].toUpperCase() + heading.slice(1)),
  rows,
)}
<p class="note">${RANKING_NOTE} ${account(discovery)}</p>`;
  return htmlPage('Search for the mechanism', body);
}

/**
 * The name and the text of each leading candidate's study, in their order.
 *
 * @param moved gives a data file's path as it is from these files
 */
export function studyFiles(discovery: Discovery, moved: (path: string) => string): [string, string][] {
  const leading = leadingOf(discovery);
  const names = fileNames(leading.map(({ mechanism }) => mechanism.replace("'", '-prime')));
  const isPath = (key: string): boolean => ['file', 'potentialFile', 'blank', 'image'].includes(key);
  return leading.map(({ study }, k) => {
    const experiments = [study?.experiments].flat().map((one) => (typeof one === 'string' ? { file: one } : one));
    const written = JSON.stringify({ ...study, experiments }, (key, value) =>
      isPath(key) && typeof value === 'string' ? moved(value) : value,
    );
    return [`${names[k]}.yaml`, commentedStudy(JSON.parse(written), [])];
  });
}

/**
 * Every file that a search leaves behind, by name.
 *
 * @param folder the path from these files to the folder that the study's paths start from
 */
export function discoveryFiles(
  discovery: Discovery,
  folder: string,
  moved: (path: string) => string,
): Map<string, string> {
  return new Map([
    ['discovery.json', discoveryJson(discovery, folder)],
    ...studyFiles(discovery, moved),
    ['report.html', discoveryReport(discovery)],
  ]);
}

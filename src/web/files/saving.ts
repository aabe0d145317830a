// Files on their way out of the page.

import { strToU8, zipSync } from 'fflate';
import type { FitResult } from '../../fit/result.js';
import { comparisonReport } from '../../report/comparison.js';
import { fileNames } from '../../report/file-names.js';
import { fitFiles } from '../../report/fit-files.js';
import { fitWorkbook } from '../../report/fit-workbook.js';
import { discoveryFiles } from '../../report/mechanisms/discovery.js';
import { simulationFiles } from '../../report/simulation.js';
import { tableFiles } from '../../report/table-files.js';
import { toJson } from '../../report/tables/json.js';
import { type FigureStyle, readFigure } from '../../study/figure.js';
import { entryAt, listAt, studyText, textOf, valueAt, withPaths, withValue } from '../draft.js';
import { checksum, WORK_FILE, workText } from '../jobs/restoring.js';
import { messageOf } from '../messages.js';
import { currentFit, draft, redraw, state } from '../state.js';
import { type Outcome, pathsOf, type Work } from '../work.js';
import { flatNames, freeName } from './opening.js';

type Contents = string | Uint8Array | Iterable<string>;

function bytesOf(contents: Contents): Uint8Array {
  return contents instanceof Uint8Array
    ? contents
    : strToU8(typeof contents === 'string' ? contents : [...contents].join(''));
}

export function download(name: string, contents: Contents): void {
  const href = URL.createObjectURL(new Blob([bytesOf(contents) as BlobPart], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The study's `figure`, or what is wrong with it. */
export function figureStyle(): { style?: FigureStyle; problem?: string } {
  try {
    return { style: readFigure(entryAt(draft(), []), state.work.result?.parameters) };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}

/** Every file of a fit, by name. */
export function filesOf(result: FitResult, folder?: string): Map<string, Contents> {
  return new Map<string, Contents>(fitFiles(result, folder)).set('results.xlsx', fitWorkbook(result));
}

/** A fit under the title, the figure's settings and the names of curves that the study has now. */
export function relabelled(result: FitResult): FitResult {
  const { title } = draft();
  // A slip in the figure's settings must not keep the results from being saved.
  const figure = figureStyle().style && draft().figure;
  const labelled = { ...result, title: textOf(title) || result.title, study: { ...result.study, title, figure } };
  const old = [...new Set(result.experiments.map(({ name }) => name))];
  const now = [...new Set(state.preview?.traces.flatMap(({ name, measured }) => (measured ? name : [])))];
  if (result !== currentFit() || old.length !== now.length) return labelled;
  const renamed = (name: string): string => now[old.indexOf(name)] ?? name;
  const { experiments, leaveOneOut } = result;
  return {
    ...labelled,
    study: { ...labelled.study, experiments: withNames(result.study.experiments) },
    experiments: experiments.map((one) => ({ ...one, name: renamed(one.name) })),
    leaveOneOut: leaveOneOut && { ...leaveOneOut, experiments: leaveOneOut.experiments.map(renamed) },
  };
}

function withNames(experiments: unknown): unknown {
  return listAt({ experiments }, ['experiments']).map((one, k) =>
    withValue(one, ['name'], valueAt(draft(), ['experiments', k, 'name'])),
  );
}

export function downloadStudy(): void {
  download('study.yaml', studyText(draft()));
}

/** The work with its files under other names. */
function moved(work: Work, names: ReadonlyMap<string, string>): Work {
  return { ...withPaths({ ...work, files: undefined }, names), files: work.files };
}

/** What the commands would write for each outcome, by its path from results/. Stale ones go into a folder apart. */
function outputs(work: Work): [string, Contents][] {
  const { result, comparison, discovery, table, fresh } = work;
  const under = (
    outcome: Outcome,
    folder: string,
    files: Iterable<readonly [string, Contents]>,
  ): [string, Contents][] =>
    [...files].map(([name, contents]) => [`${fresh.includes(outcome) ? '' : 'earlier/'}${folder}${name}`, contents]);
  const json = (outcome: Outcome, name: string): [string, Contents][] =>
    under(outcome, '', work[outcome] ? [[name, `${toJson(work[outcome])}\n`]] : []);
  const home = fresh.includes('discovery') ? '../..' : '../../..';
  const isFitted = fresh.includes('result');
  const simulation = !isFitted && state.previewed === 'yes' && state.preview?.simulation;
  return [
    ...(simulation ? simulationFiles(textOf(draft().title), simulation, figureStyle().style) : []),
    ...under('result', '', result ? filesOf(result, isFitted ? '..' : '../..') : []),
    ...under('comparison', '', comparison ? [['comparison.html', comparisonReport(comparison)]] : []),
    ...under('discovery', 'discovery/', discovery ? discoveryFiles(discovery, home, (path) => `${home}/${path}`) : []),
    ...json('discoveryPlan', 'discovery/plan.json'),
    ...json('resultPlan', 'plan.json'),
    ...json('verification', 'verification.json'),
    ...under('table', 'table/', table ? tableFiles(table) : []),
  ];
}

/** One archive: the study, its data beside it, and every outcome under results/. Dropped on the page, it opens whole. */
export function downloadAll(): void {
  const { files, result } = state.work;
  const names = flatNames(pathsOf(state.work).filter((path) => files.has(path)));
  const work = moved({ ...state.work, result: result && relabelled(result) }, names);
  const data = [...names].map(([path, name]) => [name, files.get(path) as Uint8Array] as const);
  const checksums = Object.fromEntries(data.map(([name, bytes]) => [name, checksum(bytes)]));
  const results = [...outputs(work), [WORK_FILE, workText(work, checksums)] as const];
  const all = Object.fromEntries([
    [freeName('study.yaml', (one) => one in checksums), strToU8(studyText(work.draft ?? {}))],
    ...data,
    ...results.map(([name, contents]) => [`results/${name}`, bytesOf(contents)]),
  ]);
  download(`${fileNames([textOf(draft().title) || 'study'])[0]}.zip`, zipSync(all, { level: 3 }));
  if (result && !currentFit())
    state.refusals = ['The study has changed since it was fitted, so the archive has that fit under results/earlier.'];
  redraw();
}

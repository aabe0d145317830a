// Files on their way out of the page.
import { strToU8, zipSync } from 'fflate';
import { fileNames } from '../report/file-names.js';
import { fitFiles } from '../report/fit-files.js';
import { simulationFiles } from '../report/simulation.js';
import { tableFiles } from '../report/table-files.js';
import { studyText, textOf } from './draft.js';
import { freeName, inOneFolder } from './opening.js';
import { draft, state } from './state.js';

type Contents = string | Iterable<string>;

function joined(contents: Contents): string {
  return typeof contents === 'string' ? contents : [...contents].join('');
}

export function download(name: string, contents: Contents | Uint8Array): void {
  const part = contents instanceof Uint8Array ? (contents as BlobPart) : joined(contents);
  const href = URL.createObjectURL(new Blob([part], { type: 'application/octet-stream' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The files that the command would write for the study as it stands: a fit's, or else a simulation's. */
export function outputs(folder?: string): Map<string, Contents> {
  const { result, fresh } = state.work;
  if (result && fresh.includes('result')) return fitFiles(result, folder);
  const simulation = state.previewed === 'yes' ? state.preview?.simulation : undefined;
  return simulation ? simulationFiles(textOf(draft().title), simulation) : new Map();
}

export function downloadStudy(): void {
  download('study.yaml', studyText(draft()));
}

/** One archive: the study, its data beside it, and the outputs under results/. */
export function downloadAll(): void {
  const flat = inOneFolder(draft(), state.work.files);
  const name = freeName('study.yaml', (one) => flat.files.some(([taken]) => taken === one));
  const { table, fresh } = state.work;
  const tabulated = table && fresh.includes('table') ? [...tableFiles(table)] : [];
  const results = [...outputs('..'), ...tabulated.map(([file, contents]) => [`table/${file}`, contents] as const)].map(
    ([file, contents]) => [`results/${file}`, strToU8(joined(contents))],
  );
  const all = Object.fromEntries([[name, strToU8(studyText(flat.draft))], ...flat.files, ...results]);
  download(`${fileNames([textOf(draft().title) || 'study'])[0]}.zip`, zipSync(all, { level: 3 }));
}

// The work of a batch on one file, from reading it to writing its report. It all happens in one thread.
import { basename, isAbsolute, join, relative, sep } from 'node:path';
import { type BatchRow, documentFor } from '../analysis/batch.js';
import { type FitOptions, fit } from '../analysis/fit.js';
import { isExpected } from '../model/errors.js';
import { fitFiles } from '../report/fit-files.js';
import type { StudyDocument } from '../study/entry.js';
import { readBytes, writeOutputs } from './files.js';
import { digestOf } from './journal.js';
import { type Loaded, loadDocument } from './load.js';

/** What is the same for every file. Plain data. */
export interface BatchSetup {
  template: StudyDocument;
  /** Where the template's paths start. */
  home: string;
  options: FitOptions;
  out?: string;
}

export interface FileJob extends BatchSetup {
  file: string;
  /** The folder for its report, within `out`. */
  report?: string;
}

function pathFrom(folder: string, path: string): string {
  return relative(folder, path).split(sep).join('/') || '.';
}

export function loadFile({ template, home }: BatchSetup, file: string): Promise<Loaded> {
  const written = isAbsolute(file) ? file : pathFrom(home, file);
  return loadDocument(documentFor(template, written, basename(file)), home);
}

export function fileDigest(file: string): Promise<string | null> {
  return readBytes(file).then(digestOf, () => null);
}

export function failedRow(file: string, sha256: string | null, error: string): BatchRow {
  return { file, sha256, converged: false, rms: null, parameters: {}, derived: {}, warnings: [], error };
}

/** An error's message, less the place in the study where the file stands in for another. */
export function causeOf(error: unknown): string {
  const message = (error as Error).message.replace(/^.*?: experiments\[1](\.file)?: /, '');
  return isExpected(error) ? message : `internal error: ${message}`;
}

/** Whatever goes wrong with the file is in its row. It throws only if the report cannot be written. */
export async function fitFile(job: FileJob): Promise<BatchRow> {
  const { file, home, options, out, report } = job;
  const sha256 = await fileDigest(file);
  let row: BatchRow;
  let files: ReturnType<typeof fitFiles> = new Map();
  let inputs: string[];
  const folder = join(out ?? '', report ?? '');
  try {
    const loaded = await loadFile(job, file);
    const result = await fit(loaded.study, options);
    const { converged, rms, parameters, derived, warnings } = result;
    if (report !== undefined) files = fitFiles(result, pathFrom(folder, home));
    [row, inputs] = [{ file, sha256, converged, rms, parameters, derived, warnings, report }, loaded.inputs];
  } catch (error) {
    return failedRow(file, sha256, causeOf(error));
  }
  await writeOutputs(new Map([...files].map(([name, contents]) => [join(folder, name), contents])), inputs);
  return row;
}

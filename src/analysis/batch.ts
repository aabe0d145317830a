// One study, fitted to each of many files in turn.
import { isMap, type StudyDocument } from '../study/entry.js';
import { withFileKey } from '../study/recordings.js';
import { studyRoot } from '../study/study.js';
import type { FitResult } from './fit-result.js';

/** The outcome for one file. If it could not be fitted there is an `error`, and no parameters. */
export interface BatchRow extends Pick<FitResult, 'converged' | 'parameters' | 'derived' | 'warnings'> {
  file: string;
  /** Of its bytes; null if it could not be read. */
  sha256: string | null;
  rms: number | null;
  error?: string;
  /** The folder of its report, from that of the summary. */
  report?: string;
}

export interface Batch {
  /** The version of this format. */
  voltfit: 1;
  /** The release that made it. */
  version: string;
  title: string;
  /** In the order given. */
  files: BatchRow[];
  warnings: string[];
}

/** The study with one experiment: its first, with this file and the file's own name. */
export function documentFor(template: StudyDocument, file: string, title: string): StudyDocument {
  const root = studyRoot(template);
  const [first] = root.child('experiments').items().map(withFileKey);
  const { name: _name, ...keys } = isMap(first?.value) ? first.value : {};
  return { ...template, data: { ...(root.value as object), title, experiments: [{ ...keys, file }] } };
}

/** Says which settings every file takes from the first experiment, if the study has others that differ in them. */
export function templateWarnings(template: StudyDocument): string[] {
  const [first, ...others] = studyRoot(template).child('experiments').items().map(withFileKey);
  const keys = new Set([first, ...others].flatMap((entry) => entry?.fields().map(({ key }) => key) ?? []));
  const differs = (key: string): boolean =>
    others.some((other) => JSON.stringify(other.child(key).value) !== JSON.stringify(first.child(key).value));
  const differing = [...keys].filter((key) => key !== 'file' && key !== 'name' && differs(key));
  if (differing.length === 0) return [];
  return [
    `The experiments of ${template.name} differ in ${differing.map((key) => `\`${key}\``).join(', ')}, and every file is fitted as the first is.`,
  ];
}

import { decodeText } from '../importers/text.js';
import { readDocument } from './document.js';
import { buildStudy, type Study } from './study.js';

export interface ParseOptions {
  /** What messages call the study. */
  name?: string;
  /** The contents of the data files, by their paths as the study writes them. */
  files?: Readonly<Record<string, Uint8Array | string>>;
}

/** Reads a study from YAML or JSON, as text or bytes, or from the same thing as an object. */
export function parseStudy(
  study: string | Uint8Array | object,
  { name = 'study', files = {} }: ParseOptions = {},
): Study {
  const text = study instanceof Uint8Array ? decodeText(study) : study;
  const document =
    typeof text === 'string' ? readDocument(text, name) : { name, data: structuredClone(text), lines: {} };
  const contents = Object.entries(files).map(
    ([path, file]) => [path, typeof file === 'string' ? new TextEncoder().encode(file) : file] as const,
  );
  return buildStudy({ document, files: { bytes: new Map(contents), read: new Map() } });
}

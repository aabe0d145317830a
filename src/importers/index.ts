import { InputError, within } from '../model/errors.js';
import type { Measurement } from '../model/measurement.js';
import { chiText } from './chi-text.js';
import { delimited } from './delimited.js';
import type { Format, ReadOptions, Source } from './format.js';
import { anodicPositive } from './polarity.js';
import { decodeText } from './text.js';
import { xlsx } from './xlsx.js';

export { POLARITIES, type ReadOptions } from './format.js';

/** Every file format. The first that recognises a file reads it. */
const FORMATS: readonly Format[] = [xlsx, chiText, delimited];

/** Reads an instrument's file into curves in SI units, with anodic current positive. */
export function readMeasurement(contents: Uint8Array | ArrayBuffer | string, options: ReadOptions = {}): Measurement {
  const bytes =
    typeof contents === 'string'
      ? new TextEncoder().encode(contents)
      : contents instanceof Uint8Array
        ? contents
        : new Uint8Array(contents);
  let text: string | undefined;
  const source: Source = {
    bytes,
    get text() {
      text ??= decodeText(bytes);
      return text;
    },
  };
  return within(options.name ?? 'the file', () => {
    const format = FORMATS.find((candidate) => candidate.recognises(source)) as Format;
    const { curves, warnings } = format.read(source, options);
    if (curves.length === 0) throw new InputError('there is no voltammogram here: no rows of numbers were found.');
    return {
      format: format.name,
      curves: curves.map((curve) => anodicPositive(curve, options, warnings)),
      warnings: [...new Set(warnings)],
    };
  });
}

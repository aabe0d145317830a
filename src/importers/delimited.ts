import Papa from 'papaparse';
import type { Format } from './format.js';
import { type Row, readTable } from './table.js';

export function splitRows(text: string): Row[] {
  const tail = text.slice(-400);
  return Papa.parse<string[]>(text, {
    delimiter: ['\t', ';', ','].find((separator) => tail.includes(separator)) ?? ' ',
  }).data;
}

/** Any table of text. */
export const delimited: Format = {
  name: 'delimited',
  recognises: () => true,
  read({ text }, options) {
    const warnings: string[] = [];
    const curve = readTable(splitRows(text), 'curve 1', options, warnings);
    return { curves: curve ? [curve] : [], warnings };
  },
};

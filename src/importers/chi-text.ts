import { InputError } from '../model/errors.js';
import { splitRows } from './delimited.js';
import type { Format } from './format.js';
import { readTable } from './table.js';

/** Text exported by CH Instruments' software: `Name (unit) = value` lines, then a table. */
export const chiText: Format = {
  name: 'chi-txt',
  recognises: ({ text }) => /^Instrument Model:\s*CHI/im.test(text.slice(0, 2000)),
  read({ text }, options) {
    const start = /^(Potential\/V|Time\/s)/m.exec(text)?.index;
    if (start === undefined) throw new InputError('this CH Instruments file holds no voltammogram.');
    const header = text.slice(0, start);
    const setting = (name: string): number | undefined => {
      const value = new RegExp(`^${name} \\(.*?\\) = ([-+.\\de]+)`, 'm').exec(header)?.[1];
      return value === undefined ? undefined : Number(value);
    };
    const warnings: string[] = [];
    const curve = readTable(splitRows(header.replace(/[^\n]/g, '') + text.slice(start)), 'curve 1', options, warnings);
    const settings = { scanRate: setting('Scan Rate'), start: setting('Init E'), quietTime: setting('Quiet Time') };
    return { curves: curve ? [{ ...curve, ...settings }] : [], warnings };
  },
};

import { strFromU8, unzipSync } from 'fflate';
import { InputError } from '../model/errors.js';
import type { Format } from './format.js';
import { type Row, readTable } from './table.js';

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };

function unescaped(xml: string): string {
  return xml.replace(/&(\w+);/g, (whole, name: string) => ENTITIES[name] ?? whole);
}

function attribute(tag: string, name: string): string {
  return unescaped(new RegExp(`\\s${name}="([^"]*)"`).exec(tag)?.[1] ?? '');
}

function sheetRows(xml: string, strings: readonly string[]): Row[] {
  const rows: (string | undefined)[][] = [];
  for (const [, letters, line, rest, body = ''] of xml.matchAll(/<c r="([A-Z]+)(\d+)"([^>]*?)(?:\/>|>(.*?)<\/c>)/gs)) {
    const value = unescaped(/<[vt][^>]*>([^<]*)</.exec(body)?.[1] ?? '');
    while (rows.length < Number(line)) rows.push([]);
    const column = [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) - 1;
    rows[Number(line) - 1][column] = rest.includes('t="s"') ? strings[Number(value)] : value;
  }
  return rows;
}

/** An Excel workbook, with a curve on each sheet. */
export const xlsx: Format = {
  name: 'xlsx',
  recognises: ({ bytes }) => bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3,
  read({ bytes }, options) {
    let parts: Record<string, Uint8Array>;
    try {
      parts = unzipSync(bytes, {
        filter: ({ name }) => /^xl\/(worksheets\/|_rels\/|workbook|sharedStrings)/.test(name),
      });
    } catch {
      throw new InputError('the workbook is damaged.');
    }
    const part = (path: string): string => (parts[`xl/${path}`] ? strFromU8(parts[`xl/${path}`]) : '');
    const strings = [...part('sharedStrings.xml').matchAll(/<si>(.*?)<\/si>/gs)].map(([, body]) =>
      unescaped(body.replace(/<[^>]*>/g, '')),
    );
    const links = part('_rels/workbook.xml.rels').match(/<Relationship [^>]*>/g) ?? [];
    const warnings: string[] = [];
    const curves = (part('workbook.xml').match(/<sheet [^>]*>/g) ?? []).flatMap((tag) => {
      const sheet = attribute(tag, 'name');
      const target = attribute(links.find((link) => attribute(link, 'Id') === attribute(tag, 'r:id')) ?? '', 'Target');
      const curve = readTable(sheetRows(part(target.replace(/^\/xl\//, '')), strings), sheet, options, warnings);
      return curve ? [{ ...curve, sheet }] : [];
    });
    return { curves, warnings };
  },
};

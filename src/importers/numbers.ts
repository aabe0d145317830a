export type Cell = string | number | undefined;
export type Row = readonly Cell[];
export type DecimalMark = '.' | ',';

/** `1,234` and `1.234` may be a thousand or about one. */
const GROUPED = { ',': /^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/, '.': /^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/ };
const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export function isBlank(cell: Cell): boolean {
  return cell === undefined || (typeof cell === 'string' && cell.trim() === '');
}

/** Whether a cell says that there is no value. */
export function isMissing(cell: Cell): boolean {
  return isBlank(cell) || /^(nan|#?n\/?a|null|none|-+|[-+]?inf(inity)?|#[a-z/0]+[!?])$/i.test(String(cell).trim());
}

function spelledOtherwise(cell: string, mark: DecimalMark): number {
  if (cell.length > 400) return Number.NaN;
  let text = cell
    .replace(/[０-９．－]/g, (wide) => wide.normalize('NFKC'))
    .trim()
    .replace(/^([\d.,]+)-$/, '-$1')
    .replace(/^'|^="?|"$/g, '')
    .replace(/[−–]/g, '-')
    .replace(/(?<=^[-+]?\d{1,3}|[\s'’]\d{3})[\s'’](?=\d{3}(\D|$))/g, '')
    .replace(/^\(([\d.,e+-]+)\)$/i, '-$1')
    .replace(/(?<=\d)(d|\s?[x×]\s?10\^)(?=[-+]?\d+$)/i, 'e');
  const both = text.includes('.') && text.includes(',');
  const grouping = (both ? text.indexOf(',') < text.indexOf('.') : mark === '.') ? ',' : '.';
  if (GROUPED[grouping].test(text)) text = text.replaceAll(grouping, '');
  text = text.replace(',', '.');
  return PLAIN.test(text) ? Number(text) : Number.NaN;
}

/** A cell's number, or NaN. The mark decides only what could be read both ways. */
export function numberIn(cell: Cell, mark: DecimalMark = '.'): number {
  if (typeof cell !== 'string') return cell ?? Number.NaN;
  const value = mark === '.' ? Number(cell) : cell.includes('.') ? Number.NaN : Number(cell.replace(',', '.'));
  // Number() also takes a blank for zero, and reads hexadecimal.
  if (Number.isInteger(value) && (cell.trim() === '' || /[xob]/i.test(cell))) return Number.NaN;
  const found = Number.isNaN(value) ? spelledOtherwise(cell, mark) : value;
  return Math.abs(found) < 1e100 ? found : Number.NaN;
}

export function isNumber(cell: Cell): boolean {
  return !Number.isNaN(numberIn(cell));
}

/** The decimal mark that some cell proves, as `0,5` does and `1,234` does not. */
export function provenMark(cells: readonly Cell[]): DecimalMark | undefined {
  for (const cell of cells) {
    if (typeof cell !== 'string' || !/[.,]/.test(cell) || !isNumber(cell)) continue;
    const mark = cell.lastIndexOf(',') > cell.lastIndexOf('.') ? ',' : '.';
    if (!GROUPED[mark].test(cell.trim())) return mark;
  }
  return undefined;
}

/** Seconds since midnight of a cell that ends in `h:mm:ss`, or NaN. */
export function clockIn(cell: Cell): number {
  const [, h, m, s, half] = /(\d+):(\d\d):(\d\d(?:[.,]\d+)?) ?([AP]M)?\s*$/.exec(String(cell).slice(0, 40)) ?? [];
  const hours = half ? (Number(h) % 12) + (half === 'PM' ? 12 : 0) : Number(h);
  return 3600 * hours + 60 * Number(m) + numberIn(s, s?.includes(',') ? ',' : '.');
}

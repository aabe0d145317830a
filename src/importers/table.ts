import { InputError } from '../model/errors.js';
import type { MeasuredCurve } from '../model/measurement.js';
import { parseUnit, sameDimension, unit } from '../model/units.js';
import type { ReadOptions } from './format.js';

export type Row = readonly (string | number | undefined)[];

const UNITS = { time: 's', potential: 'V', current: 'A', forward: 'A', reverse: 'A' };
type Role = keyof typeof UNITS;
const HEADINGS: [Role, RegExp][] = [
  ['forward', /^(for|i.?f(wd|or))/i],
  ['reverse', /^(rev|i.?rev)/i],
  ['time', /time|^t\b/i],
  ['potential', /potential|voltage|^<?e(we)?\b/i],
  ['current', /current|^<?i1?\b|^diff/i],
];

function numberIn(cell: Row[number]): number {
  if (typeof cell === 'number') return cell;
  return cell === undefined || cell.trim() === '' ? Number.NaN : Number(cell.replace(',', '.'));
}

/** The factor to SI of a heading such as `Current (mA)` or `potential/mV`. */
function factorOf(heading: string, role: Role, warnings: string[]): number {
  const found = parseUnit(/[([/]\s*(?:i\/)?([^()[\]]*)[)\]]?\s*$/.exec(heading)?.[1] ?? '?');
  if (found && sameDimension(found.dimension, unit(UNITS[role]).dimension)) return found.factor;
  warnings.push(
    `The column "${heading}" states no unit of ${role}, so ${UNITS[role]} is assumed. Set \`columns\` if that is wrong.`,
  );
  return 1;
}

/** The curve in a table of cells, or undefined if it holds no rows of numbers. */
export function readTable(
  rows: readonly Row[],
  name: string,
  options: ReadOptions,
  warnings: string[],
): MeasuredCurve | undefined {
  const first = rows.findIndex((row) => row.filter((cell) => !Number.isNaN(numberIn(cell))).length >= 2);
  if (first < 0) return undefined;
  const headings = (options.columns ?? rows.slice(0, first).findLast((row) => row.length > 1) ?? []).map((cell) =>
    String(cell ?? '').trim(),
  );
  const roles = headings.map((heading) => HEADINGS.find(([, pattern]) => pattern.test(heading))?.[0]);
  const filled = [...rows.keys()].filter(
    (line) => line >= first && rows[line].some((cell) => String(cell ?? '').trim() !== ''),
  );
  const column = (role: Role): Float64Array | undefined => {
    const place = roles.indexOf(role);
    if (place < 0) return undefined;
    const factor = factorOf(headings[place], role, warnings);
    return Float64Array.from(filled, (line) => {
      const value = numberIn(rows[line][place]);
      if (!Number.isFinite(value))
        throw new InputError(`row ${line + 1}, column ${place + 1}: "${rows[line][place] ?? ''}" is not a number.`);
      return value * factor;
    });
  };
  const [time, potential, forward, reverse] = (['time', 'potential', 'forward', 'reverse'] as const).map(column);
  const current = column('current') ?? (options.technique === 'table' ? new Float64Array() : undefined);
  if (!current || !(time || potential)) {
    throw new InputError(
      'no columns of potential and current were recognised. Name them with `columns`, as in [potential/V, current/uA].',
    );
  }
  if (filled.length < 3) throw new InputError('there are fewer than three points.');
  return {
    name,
    technique: options.technique ?? (forward ? 'swv' : potential ? 'cv' : 'steps'),
    time,
    potential,
    current,
    forward,
    reverse,
  };
}

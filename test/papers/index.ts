/**
 * What each source paper gives, and how voltfit finds it. The tests and `npm run validate` both run these.
 *
 * A paper is { source, topic, checks, note? }. A check is { what, found, … }, where found() gives a number or a list:
 *
 * - `expected` with `share` (relative) or `margin` (absolute), each a number or a list; or `under`, a bound on its size.
 * - `origin` says where `expected` is from, if not the paper, and `paper` is then what the paper prints.
 *   With `paper` alone there is nothing to hold the result to, and it is only shown.
 * - `differs` marks a result that is not the paper's, which the note explains.
 * - `digits` are the significant figures shown, `worst` shows only the entry furthest out, and `slow` keeps it from `npm test`.
 */
import channel from './channel.js';
import methods from './methods.js';
import microelectrodes from './microelectrodes.js';
import migration from './migration.js';
import planes from './planes.js';

export const PAPERS = [...methods, ...planes, ...microelectrodes, ...channel, ...migration];

/** Runs a check. For each entry: what was found and expected, and their difference over what is allowed. */
export async function outcomeOf({ found, expected, under, share, margin }) {
  const values = [await found()].flat();
  const at = (list, i) => (Array.isArray(list) ? list[i] : list);
  if (Array.isArray(expected) && expected.length !== values.length)
    throw new Error(`${values.length} values against ${expected.length}`);
  return values.map((value, i) => {
    const wanted = at(expected, i) ?? 0;
    const allowed = under ?? at(margin, i) ?? at(share, i) * Math.abs(wanted);
    return { found: value, expected: wanted, strain: Math.abs(value - wanted) / allowed };
  });
}

export const isHeld = ({ expected, under }) => (expected ?? under) !== undefined;

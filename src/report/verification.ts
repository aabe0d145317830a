import type { Verification } from '../analysis/verify.js';
import { show } from '../model/units.js';
import { printable } from './markup.js';
import { textTable } from './text-table.js';

/** A verification as tables for the terminal. */
export function verificationText({ agree, tolerance, methods, refused, balance, parameters }: Verification): string {
  const share = (value: number): string => value.toExponential(1);
  const verdict = (agrees: boolean | null): string =>
    agrees === null ? 'unsure of itself' : agrees ? 'agrees' : 'DISAGREES';
  const shifts = Object.entries(parameters).map(([name, { shift, unit, share: part }]) => [
    name,
    show(Number(shift.toPrecision(2)), unit),
    `${(100 * part).toFixed(1)} %`,
  ]);
  return [
    textTable([
      ['method', 'deviation', ''],
      ...methods.map(({ name, deviation, agrees }) => [name, share(deviation), verdict(agrees)]),
    ]) + refused.map(({ name, reason }) => `Not run by ${name}: ${printable(reason)}\n`).join(''),
    balance && `Unaccounted for: ${share(balance.mass)} of the mass and ${share(balance.charge)} of the charge.\n`,
    shifts.length > 0 && textTable([['parameter', 'numerical error', 'of half its interval'], ...shifts]),
    `The methods ${agree ? 'agree' : 'DO NOT AGREE'} within ${share(tolerance)} of the largest current.\n`,
  ]
    .filter(Boolean)
    .join('\n');
}

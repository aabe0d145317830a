import { stringify } from 'yaml';
import type { Proposal, Proposals } from '../../mechanisms/plan/plan.js';
import { brief } from '../../model/errors.js';
import { openingText } from '../html/findings.js';
import { printable } from '../html/markup.js';
import { unitOfEstimate } from '../tables/rounding.js';
import { textTable } from '../tables/text-table.js';

/** The standard errors now and with each proposal, under a row of names and a row of units. */
export function proposalRows({ parameters, proposals, repeat }: Proposals): string[][] {
  const names = Object.keys(parameters);
  const units = names.map((name) => unitOfEstimate(parameters[name]));
  const rivals = Object.keys(proposals[0].separation ?? {});
  const row = (label: string, { expected, separation }: Pick<Proposal, 'expected' | 'separation'>): string[] => [
    label,
    ...names.map((name, k) => {
      const { stderr } = expected[name];
      return stderr === null ? '-' : brief(Number((stderr / units[k].factor).toPrecision(2)));
    }),
    ...rivals.map((name) => separation?.[name].toFixed(1) ?? ''),
  ];
  return [
    ['standard error', ...names, ...rivals.map((name) => `χ² of ${name}`)],
    ['', ...units.map(({ name }) => name)],
    row('now', { expected: parameters }),
    ...proposals.map((one) => row(`with ${one.description}`, one)),
    ...(repeat ? [row('with the middle scan repeated', repeat)] : []),
  ];
}

export function proposalsText(result: Proposals): string {
  const [{ experiment }] = result.proposals;
  const entry = stringify(experiment, { collectionStyle: 'flow', lineWidth: 0 });
  return `${openingText(result)}${textTable(proposalRows(result))}\nThe first, for the study's experiments. Once it is measured, add its \`file\`${'frequencies' in experiment ? ' in place of the frequencies' : ''}:\n  - ${printable(entry)}`;
}

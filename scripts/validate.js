// `npm run validate` computes every check in test/papers/ and writes docs/validation.md. It exits 1 if one fails.
import { writeFileSync } from 'node:fs';
import { importSource } from './import-source.js';

const inRoot = (path) => new URL(`../${path}`, import.meta.url);

const INTRODUCTION = `# Validation

Each source paper's values beside voltfit's. \`npm run validate\` computes them and writes this page, in a minute or two. The tests run
the same cases, from \`test/papers/\`, and fail outside what is allowed. Accuracy is the default unless a row says otherwise.

A value that is not printed in the paper has its origin in brackets. The independent solver is a separate program that shares no code
with voltfit; its curves are in \`test/fixtures/reference/\`.`;

const minus = (text) => text.replace(/^-/, '−');
/** As it was written down, unless it was computed. */
const given = (value, digits = 4) => {
  const short = String(value).length <= 8 ? value : Number(value.toPrecision(digits));
  return minus(short !== 0 && Math.abs(short) < 1e-4 ? short.toExponential() : String(short));
};
const computed = (value, digits) =>
  minus(value !== 0 && Math.abs(value) < 1e-4 ? value.toExponential(digits - 1) : value.toPrecision(digits));
const listed = (values, show) => [values].flat().map(show).join(', ');

function allowance({ under, share, margin }) {
  if (under !== undefined) return `under ${given(under)}`;
  if (share !== undefined) return `${given(100 * share)} %`;
  return margin === undefined ? '' : `± ${listed(margin, (value) => given(value, 2))}`;
}

function row(check, outcome) {
  const { what, paper, origin, expected, under, worst, differs } = check;
  const isError = under !== undefined || [expected].flat().every((value) => value === 0);
  const { digits = isError ? 2 : 4 } = check;
  const shown = worst ? [outcome.reduce((a, b) => (b.strain > a.strain ? b : a))] : outcome;
  const values = isError ? '' : listed(worst ? shown[0].expected : (expected ?? []), (value) => given(value, digits));
  const stated = paper ?? (under !== undefined && !origin ? `under ${given(under)}` : '');
  const other = [values, origin && `(${origin})`].filter(Boolean).join(' ');
  const ours = listed(shown, ({ found }) => computed(found, digits));
  return [
    worst ? `${what}: the furthest of ${outcome.length}` : what,
    [stated, other].filter(Boolean).join('; '),
    differs ? `**${ours}**` : ours,
    allowance(check),
  ];
}

const { PAPERS, outcomeOf, isHeld } = await importSource('test/papers/index.ts', {
  // The tests' support finds its fixtures from its own place, and no case needs a scratch folder.
  'import.meta.url': JSON.stringify(inRoot('test/support/index.ts')),
  'process.env.VOLTFIT_TEST_SCRATCH': '""',
});
const sections = [];
const failures = [];
for (const { source, topic, checks, note } of PAPERS) {
  console.error(source);
  const lines = [
    `## ${source}: ${topic}`,
    '',
    '| Quantity | Paper (or other origin) | voltfit | Allowed |',
    '|---|---|---|---|',
  ];
  for (const check of checks) {
    const outcome = await outcomeOf(check);
    const cells = row(check, outcome);
    if (isHeld(check) && !outcome.every(({ strain }) => strain < 1)) {
      failures.push(`${source}: ${check.what}`);
      cells[2] += ' **FAILS**';
    }
    lines.push(`| ${cells.join(' | ')} |`);
  }
  sections.push([...lines, ...(note ? ['', note] : [])].join('\n'));
}
const differing = PAPERS.filter(({ checks }) => checks.some(({ differs }) => differs)).map(
  ({ source }) => `- ${source}`,
);
const summary = `voltfit differs from these papers. Our value is then in bold, and a note under the table says what is known.\n\n${differing.join('\n')}`;
writeFileSync(inRoot('docs/validation.md'), `${[INTRODUCTION, summary, ...sections].join('\n\n')}\n`);
for (const failure of failures) console.error(`FAILS: ${failure}`);
console.log('docs/validation.md');
if (failures.length > 0) process.exitCode = 1;

// Runs the first proposal of `plan` in the synthetic laboratory, and prints what it gave beside what was forecast.
// Build first. Usage: node scripts/forecasts.js [cases = 28] [first seed = 1] [techniques = cv,swv,eis]
import * as voltfit from '../dist/index.js';
import { seriesOfMechanism } from './mechanism-laboratory.js';

const { fit, parseStudy, plan } = voltfit;
const [count = 28, firstSeed = 1] = process.argv.slice(2, 4).map(Number);
const techniques = process.argv[4]?.split(',');
const CASES = [
  ['E', 'k0'],
  ['EC', 'kf'],
  ['E', 'alpha'],
  ['EC', 'k0'],
  ['E', 'D'],
  ['EC', 'E0'],
  ['E', 'E0'],
];

/** The width of a parameter's interval as a share of what it was, on the scale that it is fitted on. */
function narrowing(before, after) {
  const width = ({ interval: [low, high], unit }) =>
    low === null || high === null ? Infinity : unit === 'V' || unit === '' ? high - low : Math.log(high / low);
  return width(after) / width(before);
}

console.log('| Seed | Mechanism | Scans | Target | Proposal | Forecast | Found | Repeat, forecast | Repeat, found |');
console.log(`|${'---|'.repeat(9)}`);
const runs = [];
for (let seed = firstSeed; seed < firstSeed + count; seed++) {
  const [mechanism, target] = CASES[(seed - 1) % CASES.length];
  // Half of the series stop at 0.1 V/s, which leaves more to be learnt.
  const scans = seed % 2 ? 3 : 5;
  const { study: written, files } = seriesOfMechanism(voltfit, mechanism, seed);
  const studyWith = (more, file) => {
    const experiments = [...written.experiments.slice(0, scans), ...more];
    return parseStudy({ ...written, mechanism, experiments }, { files: { ...files, ...file } });
  };
  const before = await fit(studyWith([]));
  const { proposals, repeat } = await plan(studyWith([]), before, { target, limits: { techniques } });
  const now = before.parameters[target];
  const run = async ({ experiment, expected }) => {
    const { frequencies: _, ...keys } = experiment;
    // A fresh laboratory gives a proposed scan and the repeat the same drift, area and activity.
    const file = { 'next.csv': seriesOfMechanism(voltfit, mechanism, seed).measure(experiment) };
    const after = (await fit(studyWith([{ ...keys, file: 'next.csv' }], file))).parameters[target];
    // A value that was only bounded has no width to compare with, so its standard error is set against the forecast.
    if (now.stderr === null) return [1, (after.stderr ?? Infinity) / expected[target].stderr];
    return [expected[target].stderr / now.stderr, narrowing(now, after)];
  };
  const figures = [...(await run(proposals[0])), ...(await run(repeat))];
  runs.push(figures);
  const cells = [seed, mechanism, scans, target, proposals[0].description, ...figures.map((one) => one.toFixed(2))];
  console.log(`| ${cells.join(' | ')} |`);
}
const promising = runs.filter(([forecast, , repeated]) => forecast <= 0.9 * repeated);
const beating = (some) => some.filter(([, found, , repeated]) => found < repeated).length;
console.log(`
Each figure is the interval's width as a share of what it was. Of ${count} cases:
  it is within 30 % of the forecast in ${runs.filter(([forecast, found]) => Math.abs(found / forecast - 1) <= 0.3).length}
  it is narrower than with the middle scan repeated in ${beating(runs)}
  and in ${beating(promising)} of the ${promising.length} in which it was forecast to be a tenth narrower`);

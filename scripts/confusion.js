// Runs `discover` on synthetic series of known mechanisms, and prints the confusion table of
// docs/how-to/find-the-mechanism.md. Build first. Usage: node scripts/confusion.js [series = 200] [first seed = 1]
import * as voltfit from '../dist/index.js';
import { MECHANISMS, seriesOfMechanism } from './mechanism-laboratory.js';

const [count = 200, firstSeed = 1] = process.argv.slice(2).map(Number);

/** The result of some work, and the seconds of processor time that it took. */
async function timed(work) {
  const before = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  return [result, (user + system) / 1e6];
}

const runs = [];
for (let seed = firstSeed; seed < firstSeed + count; seed++) {
  const truth = MECHANISMS[seed % MECHANISMS.length];
  const { study, files } = seriesOfMechanism(voltfit, truth, seed);
  const [{ ranking, decisive }, seconds] = await timed(() => voltfit.discover(voltfit.parseStudy(study, { files })));
  const [, oneFit] = await timed(() => voltfit.fit(voltfit.parseStudy(study, { files })));
  const standing = ranking.find(({ mechanism }) => mechanism === truth)?.standing ?? 'untried';
  runs.push({ truth, first: ranking[0].mechanism, standing, decisive, seconds, oneFit });
  const leading = ranking.slice(0, 4).map(({ mechanism, delta }) => `${mechanism} ${delta.toFixed(1)}`);
  console.error(
    `seed ${seed}, ${truth}: ${standing}, decisive ${decisive}, ${seconds.toFixed(1)} s, a fit ${oneFit.toFixed(1)} s; ${leading.join('; ')}`,
  );
}

const howMany = (holds) => runs.filter(holds).length;
const columns = [...new Set([...MECHANISMS, ...runs.map(({ first }) => first)])];
const row = (cells) => `| ${cells.join(' | ')} |`;
console.log(row(['True \\ first', ...columns]));
console.log(`|${'---|'.repeat(columns.length + 1)}`);
for (const name of MECHANISMS)
  console.log(
    row([name, ...columns.map((found) => howMany(({ truth, first }) => truth === name && first === found) || '')]),
  );
const times = runs.map(({ seconds, oneFit }) => seconds / oneFit).sort((a, b) => a - b);
console.log(`
Of ${count} series:
  the true mechanism is first in ${howMany(({ standing }) => standing === 'best')}, and decisive in ${howMany(({ standing, decisive }) => standing === 'best' && decisive)}
  it is first or a rival in ${howMany(({ standing }) => standing === 'best' || standing === 'rival')}
  a wrong one is decisive in ${howMany(({ standing, decisive }) => standing !== 'best' && decisive)}
A search takes ${times[count >> 1].toFixed(0)} default fits of the same files at the median, and ${times.at(-1).toFixed(0)} at most.`);

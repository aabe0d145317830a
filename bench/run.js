// `npm run bench`, or `npm run bench -- square` for the cases whose names contain a word.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { loadCases } from './cases.js';

const words = process.argv.slice(2);
for (const { name } of await loadCases()) {
  if (words.length > 0 && !words.some((word) => name.includes(word))) continue;
  const { ms, megabytes, error } = JSON.parse(
    execFileSync(process.execPath, [fileURLToPath(new URL('measure.js', import.meta.url)), name]),
  );
  console.log(
    name.padEnd(48),
    `${ms.toPrecision(3)} ms`.padStart(12),
    `${megabytes.toFixed(0)} MB`.padStart(8),
    error?.toExponential(1) ?? '',
  );
}

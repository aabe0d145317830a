// Draws the figures of docs/gallery.md and docs/tables.md with the built command: node scripts/gallery.js [NAME…]
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'voltfit-gallery-'));
const voltfit = (...args) => execFileSync(process.execPath, [join(root, 'dist/cli.js'), ...args], { stdio: 'pipe' });
const keep = (from, name) => copyFileSync(join(scratch, from), join(root, 'docs/figures/tables', name));
const wanted = (name) => process.argv.length === 2 || process.argv.includes(name);

mkdirSync(join(root, 'docs/figures/tables'), { recursive: true });
try {
  // The page says which figures there are: TABLE.FIGURE.svg is the FIGURE.svg that the named table writes.
  const shown = [...readFileSync(join(root, 'docs/gallery.md'), 'utf8').matchAll(/tables\/([\w-]+)\.([\w-]+\.svg)/g)];
  for (const name of new Set(shown.map(([, table]) => table))) {
    if (!wanted(name)) continue;
    voltfit('tabulate', name, '--out', join(scratch, name));
    for (const [, table, figure] of shown) if (table === name) keep(join(name, figure), `${name}.${figure}`);
  }
  if (wanted('lookup')) {
    const series = ['Neff=1.25+-0.02,1.43+-0.02,1.62+-0.02', 'radius=2um,5um,10um', 'D=1e-5cm2/s'];
    voltfit('lookup', 'sphere-ece', ...series, '--out', scratch);
    keep('lookup-Neff.svg', 'lookup.svg');
  }
} finally {
  rmSync(scratch, { recursive: true });
}

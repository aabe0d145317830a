import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Builds the package once into a scratch folder, so that tests of the command never run a stale dist/. */
export default function setup() {
  const scratch = mkdtempSync(join(tmpdir(), 'voltfit-test-'));
  writeFileSync(join(scratch, 'package.json'), '{ "type": "module" }');
  // The named tables are found beside dist/.
  cpSync('fits/tables', join(scratch, 'fits/tables'), { recursive: true });
  execFileSync(process.execPath, ['scripts/build.js', '--outdir', join(scratch, 'dist'), '--no-types'], {
    stdio: 'inherit',
  });
  process.env.VOLTFIT_TEST_SCRATCH = scratch;
  return () => rmSync(scratch, { recursive: true, force: true });
}

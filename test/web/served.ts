import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { DIST } from '../support/index.js';

/** Runs `voltfit ui` on a free port. */
export async function serve() {
  const child = spawn(process.execPath, [join(DIST, 'cli.js'), 'ui', '--port', '0']);
  const [line] = await once(child.stdout, 'data');
  return { address: String(line).trim(), stop: () => child.kill() };
}

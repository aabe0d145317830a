import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { InputError } from '../../model/errors.js';
import { readBytes } from '../../node/files.js';
import { note } from '../output.js';
import { wholeNumber } from '../study-flags.js';

/** A browser keeps a page's work by its port, so the default is always the same one. */
const USUAL_PORT = 8658;

async function run({ port }: { port?: number }): Promise<void> {
  if (port !== undefined && port > 65_535) throw new InputError(`--port is at most 65535, not ${port}.`);
  const { LOOPBACK, servePage } = await import('../../node/serve.js');
  const path = fileURLToPath(new URL('voltfit.html', import.meta.url));
  const page = await readBytes(path);
  const server = await servePage(page, port ?? USUAL_PORT).catch((error) => {
    if (port !== undefined) throw error;
    note(`Port ${USUAL_PORT} is taken, so the page is on another, where it does not see work kept on that one.`);
    return servePage(page, 0);
  });
  process.stdout.write(`http://${LOOPBACK}:${(server.address() as AddressInfo).port}/\n`);
  note(`Open that address in a browser; Ctrl-C stops the server. The same page works without it:\n${path}`);
}

export function uiCommand(program: Command): void {
  program
    .command('ui')
    .description('serve the browser application to this machine only')
    .option('--port <number>', `0 takes any that is free (default: ${USUAL_PORT})`, wholeNumber('--port', 0))
    .addHelpText('after', '\nExample:\n  voltfit ui --port 8080')
    .action(run);
}

// Bundles the command as one function, with its bytecode, for src/cli/launch.ts to start.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

/** @returns the paths of everything bundled */
export async function buildCommand(root, outdir) {
  const shared = { absWorkingDir: root, bundle: true, platform: 'browser', external: ['node:*'], target: 'es2022' };
  const filename = join(outdir, 'command.js');
  const { metafile } = await build({
    ...shared,
    entryPoints: ['src/cli/main.ts'],
    outfile: filename,
    format: 'cjs',
    banner: { js: '(function (require, commandUrl) {"use strict";' },
    footer: { js: '})' },
    define: { 'import.meta.url': 'commandUrl' },
    supported: { 'dynamic-import': false },
    minifyWhitespace: true,
    minifySyntax: true,
    metafile: true,
  });
  // ASCII is read several times faster than UTF-8, and esbuild leaves regular expressions and tagged templates as they are.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(filename, readFileSync(filename, 'utf8').replace(/[\u0080-\uffff]/g, escaped));

  await build({ ...shared, entryPoints: ['src/cli/launch.ts'], outfile: join(outdir, 'cli.js'), format: 'esm' });
  chmodSync(join(outdir, 'cli.js'), 0o755);
  // Bytecode is kept only for the functions that a typical fit calls, as the rest would cost more to load than it saves.
  const env = { ...process.env, VOLTFIT_SAVE_BYTECODE: '1' };
  const typical = ['fit', 'fits/ferrocene.yaml', '--threads', '1'];
  execFileSync(process.execPath, [join(outdir, 'cli.js'), ...typical], { cwd: root, env, stdio: 'pipe' });
  return Object.keys(metafile.inputs);
}

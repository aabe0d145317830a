// Bundles the command as one function, with its bytecode, for src/cli/launch.ts to start.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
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
  // Every function is compiled now, not at its first call. The flag must be back before the bytecode is stamped.
  setFlagsFromString('--no-lazy');
  const script = new Script(readFileSync(filename, 'utf8'), { filename });
  setFlagsFromString('--lazy');
  const name = `command-${process.version}-${process.platform}-${process.arch}.bytecode`;
  writeFileSync(join(outdir, name), script.createCachedData());

  await build({ ...shared, entryPoints: ['src/cli/launch.ts'], outfile: join(outdir, 'cli.js'), format: 'esm' });
  chmodSync(join(outdir, 'cli.js'), 0o755);
  return Object.keys(metafile.inputs);
}

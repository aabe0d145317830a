// Bundles the command as one file, which starts sooner than the library's chunks would, and apart from it what only
// PNG and PDF figures need.
import { chmodSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

/** @returns the paths of everything bundled */
export async function buildCommand(root, outdir) {
  const outfile = join(outdir, 'cli.js');
  const { metafile } = await build({
    absWorkingDir: root,
    bundle: true,
    platform: 'browser',
    external: ['node:*'],
    target: 'es2022',
    entryPoints: ['src/cli/main.ts'],
    outfile,
    format: 'cjs',
    // Node's modules are required, not imported: an import would also load every stream that a module offers.
    banner: {
      js: '#!/usr/bin/env node\nimport { createRequire } from "node:module"; const require = createRequire(import.meta.url), commandUrl = import.meta.url;',
    },
    define: { 'import.meta.url': 'commandUrl' },
    supported: { 'dynamic-import': false },
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 120,
    metafile: true,
  });
  // ASCII is read several times faster than UTF-8, and esbuild leaves regular expressions and tagged templates as they are.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(outfile, readFileSync(outfile, 'utf8').replace(/[\u0080-\uffff]/g, escaped));
  chmodSync(outfile, 0o755);
  return Object.keys(metafile.inputs);
}

/** The files that dist/print/ holds beside its code, and the packages that they come from. */
const PRINT_FILES = {
  'resvg.wasm': '@resvg/resvg-wasm/index_bg.wasm',
  // fontkit reads this table of Unicode from beside the code.
  'data.trie': 'unicode-properties/data.trie',
  'regular.ttf': '@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf',
  'bold.ttf': '@expo-google-fonts/arimo/700Bold/Arimo_700Bold.ttf',
};

/** @returns the paths of everything bundled or copied */
export async function buildPrint(root, outdir) {
  const { metafile } = await build({
    absWorkingDir: root,
    bundle: true,
    platform: 'node',
    target: 'es2022',
    entryPoints: ['src/node/print.ts'],
    outfile: join(outdir, 'print/print.cjs'),
    format: 'cjs',
    banner: { js: 'const printUrl = require("node:url").pathToFileURL(__filename).href;' },
    // resvg asks whether there is a `Response`, and the asking alone makes Node load its whole HTTP client.
    define: { 'import.meta.url': 'printUrl', Response: 'undefined', Request: 'undefined' },
    minify: true,
    lineLimit: 120,
    metafile: true,
  });
  for (const [name, source] of Object.entries(PRINT_FILES))
    copyFileSync(join(root, 'node_modules', source), join(outdir, 'print', name));
  return [...Object.keys(metafile.inputs), ...Object.values(PRINT_FILES).map((source) => `node_modules/${source}`)];
}

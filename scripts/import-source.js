import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/**
 * Imports a TypeScript file of the repository, which Node cannot run as it is.
 *
 * @param define expressions to replace, as esbuild takes them
 */
export async function importSource(path, define = {}) {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL(`../${path}`, import.meta.url))],
    bundle: true,
    format: 'esm',
    platform: 'browser',
    external: ['node:*'],
    write: false,
    define,
  });
  const source = `${outputFiles[0].text}\n//# sourceURL=${path}`;
  return import(`data:text/javascript;base64,${Buffer.from(source).toString('base64')}`);
}

import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, normalize, sep } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT } from './support/index.js';

/** Each folder of src/ with those that it may import from, as docs/architecture.md draws them. */
const ORDER = [
  'numerics',
  'model',
  'importers',
  'cells',
  'solver',
  'flow',
  'study',
  'optimisers',
  'uncertainty',
  'objective',
  'analysis',
  'report',
  'node',
  'cli',
  'web',
];
const ONLY = {
  optimisers: ['numerics'],
  uncertainty: ['numerics', 'optimisers'],
  web: ORDER.slice(0, ORDER.indexOf('node')),
};

const imports = readdirSync(join(ROOT, 'src'), { recursive: true })
  .filter((file) => file.endsWith('.ts') && file.includes(sep))
  .flatMap((file) => {
    const text = readFileSync(join(ROOT, 'src', file), 'utf8');
    return [...text.matchAll(/(?:from |import\(?\s?)'([^']+)'/g)].map(([statement, path]) => ({
      file,
      path,
      lazy: statement.includes('('),
      from: file.split(sep)[0],
      to: path.startsWith('.') ? normalize(join(dirname(file), path)).split(sep)[0] : undefined,
    }));
  });
const listed = (found) => found.map(({ file, path }) => `${file} imports ${path}`);

it('imports only from the layers above', () => {
  const allowed = (from) => [from, 'version.js', ...(ONLY[from] ?? ORDER.slice(0, ORDER.indexOf(from)))];
  expect(imports.length).toBeGreaterThan(500);
  expect(listed(imports.filter(({ from, to }) => to && !(ORDER.includes(from) && allowed(from).includes(to))))).toEqual(
    [],
  );
});

it("uses Node's modules only in node/ and cli/", () => {
  expect(
    listed(imports.filter(({ from, path }) => path.startsWith('node:') && from !== 'node' && from !== 'cli')),
  ).toEqual([]);
});

it('loads flow/ only on demand', () => {
  expect(listed(imports.filter(({ from, to, lazy }) => to === 'flow' && from !== 'flow' && !lazy))).toEqual([]);
});

import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { DIST, folderWith, ROOT } from '../support/index.js';

const NOTEBOOKS = join(ROOT, 'notebooks');
const NAMES = readdirSync(NOTEBOOKS).filter((name) => name.endsWith('.ipynb'));
// Debian's python3-nbclient is installed for the system's Python, which need not be the first on the path.
const PYTHON = process.env.PYTHON ?? (existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3');

/** Executes a notebook in a copy of the project's layout that has the fresh build, and returns it as it is then. */
function execute(name, text) {
  const folder = folderWith({ [`notebooks/${name}`]: text });
  cpSync(join(NOTEBOOKS, 'deno.json'), join(folder, 'notebooks/deno.json'));
  symlinkSync(DIST, join(folder, 'dist'));
  for (const part of ['fits', 'datasets']) symlinkSync(join(ROOT, part), join(folder, part));
  const path = join(folder, 'notebooks', name);
  const { status, stderr } = spawnSync(PYTHON, [join(NOTEBOOKS, 'run.py'), '--save', path], { encoding: 'utf8' });
  return { status, stderr, notebook: JSON.parse(readFileSync(path, 'utf8')) };
}

function kindsOfOutput({ cells }) {
  return cells.map(({ outputs = [] }) => [...new Set(outputs.flatMap(({ data, name }) => name ?? Object.keys(data)))]);
}

it.each(NAMES)("runs %s in Deno's kernel, with the figures and tables that it was saved with", (name) => {
  const text = readFileSync(join(NOTEBOOKS, name), 'utf8');
  const { status, stderr, notebook } = execute(name, text);
  expect(status, stderr).toBe(0);
  expect(kindsOfOutput(notebook)).toEqual(kindsOfOutput(JSON.parse(text)));
  expect(kindsOfOutput(notebook).flat()).toContain('image/svg+xml');
  expect(text).toMatch(/synthetic|simulated/);
  expect(text).not.toContain('file://');
});

it('fails on a cell that throws', () => {
  const notebook = JSON.parse(readFileSync(join(NOTEBOOKS, NAMES[0]), 'utf8'));
  const cell = notebook.cells.find(({ cell_type }) => cell_type === 'code');
  notebook.cells = [{ ...cell, source: "import { parseStudy } from 'voltfit'; parseStudy('nothing');" }];
  expect(execute('broken.ipynb', JSON.stringify(notebook))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('this is not a study'),
  });
});

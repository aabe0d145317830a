import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv/dist/2020.js';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { DIST, ROOT, reference } from '../support/index.js';

const validate = new Ajv({ strict: false }).compile(JSON.parse(readFileSync(join(DIST, 'study.schema.json'), 'utf8')));
const studies = ['fits', 'test/fixtures/reference'].flatMap((folder) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith('.yaml'))
    .map((name) => join(folder, name)),
);

it.each(studies)('accepts %s', (path) => {
  validate(parse(readFileSync(join(ROOT, path), 'utf8'), { merge: true }));
  expect(validate.errors).toBeNull();
});

it.each([
  ['scanRate', 'rate'],
  ['planar', 'flat'],
  ['concentration', 'conc'],
])('refuses %s misspelt as %s', (right, wrong) => {
  expect(validate(parse(reference('cv-reversible').text.replace(right, wrong)))).toBe(false);
});

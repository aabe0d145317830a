import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { curveOf, deviation, ROOT, reference } from '../support/index.js';

const flat = readdirSync(join(ROOT, 'test/fixtures/reference'))
  .filter((file) => file.endsWith('.yaml'))
  .map((file) => file.slice(0, -5))
  .filter((name) => !/mercury-film|porous/.test(reference(name).text));
const FAST_CHEMISTRY = ['cv-ec-fast', 'cv-total-catalysis'];

it.each(flat)('%s is matched by methods that share no discretisation', (name) => {
  const { text, current } = reference(name);
  for (const method of FAST_CHEMISTRY.includes(name)
    ? ['auto', 'collocation']
    : ['auto', 'collocation', 'explicit', 'sequential']) {
    expect(deviation(curveOf(text, { method }).current, current), method).toBeLessThan(1e-3);
  }
});

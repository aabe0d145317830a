import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { EXTERNAL, voltfit } from '../support/index.js';

function fitted(...args) {
  const { status, stdout } = voltfit(['fit', ...args, '--json'], join(EXTERNAL, 'measured'));
  expect(status).toBe(0);
  return JSON.parse(stdout);
}

const off = ({ value }, expected) => Math.abs(value / expected - 1);

// Expected values are those of a separate convolution solver.
describe.skipIf(!EXTERNAL)('real measurements', () => {
  it('does not credit iron, which is stable, with a following reaction without saying why it may be wrong', () => {
    const flags = ['--mechanism=E,EC', '--concentration=4.85mM', '--radius=0.85mm', '--json'];
    const { stdout } = voltfit(['compare', 'iron-cv/iron.xlsx', ...flags], join(EXTERNAL, 'measured'));
    const { verdict, decisive } = JSON.parse(stdout);
    expect(verdict).toMatch(/bound its kf only from above|cannot tell/);
    expect(decisive).toBe(false);
  });

  it('fits the iron series, with an interval for k0 far wider than the textbook one', () => {
    const { parameters, rms, leaveOneOut, curves } = fitted('iron-cv/study.yaml');
    const { E0, D, k0, alpha } = parameters;
    expect(Math.abs(E0.value - 0.437)).toBeLessThan(1e-3);
    expect(off(D, 5.2e-10)).toBeLessThan(0.01);
    expect(off(k0, 3.78e-5)).toBeLessThan(0.04);
    expect(Math.abs(alpha.value - 0.334)).toBeLessThan(0.01);
    expect(rms).toBeLessThanOrEqual(0.42e-6);
    expect(k0.textbookStderr / k0.value).toBeCloseTo(0.007, 3);
    expect(k0.interval[1] - k0.interval[0]).toBeGreaterThan(3 * 3.92 * k0.textbookStderr);
    expect(leaveOneOut.parameters.k0.values).toHaveLength(5);
    expect(curves).toBeUndefined();
  });

  it('fits the ruthenium series', () => {
    const { E0, D } = fitted('ruhex-cv/study.yaml').parameters;
    expect(Math.abs(E0.value + 0.1766)).toBeLessThan(1e-3);
    expect(off(D, 8.64e-10)).toBeLessThan(0.01);
  });

  it('only bounds the k0 of ruthenium, though a finite one absorbs some of the misfit', () => {
    const { k0, alpha } = fitted('ruhex-cv/ruhex.xlsx', '--concentration=0.96mM', '--radius=1.5mm').parameters;
    expect([k0.status, alpha.status]).toEqual(['lower-bound', 'undetermined']);
  });
});

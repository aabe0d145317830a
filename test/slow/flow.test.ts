import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fit, tabulate } from '../../src/index.js';
import { loadStudy } from '../../src/node/index.js';
import { close, limiting } from '../flow/support.js';
import { CELL, confluenceCurrent as current } from '../papers/channel.js';
import { shearCell } from '../papers/migration.js';
import { curveOf, F, ROOT } from '../support/index.js';

// The values that scripts/datasets/ simulated with, in SI.
it.each([
  ['thin-cell', { E0: 0.3, DS: 7.5e-10, Danion: 1e-9, ratio: 1.4 }],
  ['plating', { i0: 20, alpha: 0.4 }],
])('fits/%s.yaml recovers its true values', async (name, truth) => {
  const { converged, parameters } = await fit(await loadStudy(join(ROOT, 'fits', `${name}.yaml`)), { starts: 1 });
  expect(converged).toBe(true);
  for (const [key, value] of Object.entries(truth)) {
    expect(Math.abs(parameters[key].value - value), key).toBeLessThan(3.5 * parameters[key].stderr);
    expect(parameters[key].stderr / value, key).toBeLessThan(0.02);
  }
});

it('fits/shear-cell.yaml has the limit of a separate solver, the rate law below it, and two dips in a period', () => {
  const { slow, below, most } = shearCell();
  // In A/m2, from finite volumes on Stokes' exact flow, without migration.
  close(most, 13.1, 0.03);
  close(below, 7.04, 0.01);
  // With one mean concentration on the electrode, c/c∞ = 1 − i/i_lim.
  const drive = 0.05 / 0.02568;
  close(below, 4 * (Math.sqrt(1 - below / most) * Math.exp(0.5 * drive) - Math.exp(-1.5 * drive)), 0.02);
  expect(slow.filter((value, i) => value > slow[i - 1] && value > slow[i + 1])).toHaveLength(2);
});

describe('the confluence reactor', () => {
  /** The same by marching down a parabolic flow without diffusion along it, which is close in a long, thin cell. */
  function marched({ height, width, flowRate, distance, electrodeLength, D, c, k }) {
    const [n, steps] = [200, 4000];
    const dy = height / n;
    const speed = Array.from(
      { length: n },
      (_, j) => (6 * flowRate * (j + 0.5) * (n - j - 0.5)) / (n * n * width * height),
    );
    const advance = (old, dx, decay, source, sink) => {
      const g = D / dy ** 2;
      const [upper, next] = [[], []];
      for (let j = 0; j < n; j++) {
        const pivot = speed[j] / dx + decay(j) + (j < n - 1 ? g : 0) + (j > 0 ? g * (1 - upper[j - 1]) : 2 * g * sink);
        upper[j] = g / pivot;
        next[j] = ((speed[j] * old[j]) / dx + source(j) + g * (next[j - 1] ?? 0)) / pivot;
      }
      for (let j = n - 2; j >= 0; j--) next[j] += upper[j] * next[j + 1];
      return next;
    };
    let b = speed.map((_, j) => (j < n / 2 ? 0 : c));
    let product = speed.map(() => 0);
    let flux = 0;
    for (let step = 0; step < 2 * steps; step++) {
      const sink = Number(step >= steps);
      const dx = (sink ? electrodeLength : distance) / steps;
      // A is the mirror image of B.
      const a = b.toReversed();
      b = advance(
        b,
        dx,
        (j) => k * a[j],
        () => 0,
        0,
      );
      product = advance(
        product,
        dx,
        () => 0,
        (j) => k * a[j] * b[j],
        sink,
      );
      flux += (sink * dx * 2 * D * product[0]) / dy;
    }
    return F * width * flux;
  }

  it('agrees with a marching solution in a long cell', () => {
    const cell = { ...CELL, height: 2e-4, flowRate: 2e-8, distance: 4e-2, electrodeLength: 1e-2, k: 0.8 };
    close(current(cell), marched(cell), 0.003);
  });

  it('has a named table that gives the ratio of two separate runs', async () => {
    const { values, warnings } = await tabulate(await loadStudy(join(ROOT, 'fits/tables/confluence-ce.yaml')), {
      vary: { V: { values: [(1e-9 * 4e-4) / (1e-9 * 6e-3 * 3.625e-3)] }, K: { values: [8] } },
      holdsFor: [],
    });
    expect(warnings).toEqual([]);
    close(values.currentRatio[0], current({ ...CELL, k: 0.05 }) / current(CELL), 2e-3);
  });

  it('has a limiting current that rises as the cube root of the flow, and then falls', () => {
    const [slow, faster, fast] = [1e-9, 4e-9, 3e-8].map((flowRate) => current({ ...CELL, distance: 0.2, flowRate }));
    close(Math.log(faster / slow) / Math.log(4), 1 / 3, 0.03);
    expect(fast).toBeLessThan(0.7 * faster);
    // Once the streams have mixed, it is a channel with half the concentration.
    const channel = {
      geometry: 'channel',
      height: '0.8 mm',
      width: '6 mm',
      flowRate: '1 uL/s',
      electrodeLength: '1 mm',
    };
    close(slow, -curveOf(limiting({ ...channel, axialDiffusion: true })).current[0] / 2, 1e-3);
  });
});

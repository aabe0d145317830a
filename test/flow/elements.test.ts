import { describe, expect, it } from 'vitest';
import { parseStudy, simulate } from '../../src/index.js';
import { couple, SWEEP } from '../support/couple.js';
import { curveOf, deviation, F } from '../support/index.js';
import { limiting } from './support.js';

describe('a mesh that is one-dimensional', () => {
  const slab = (cells, more = {}) => ({
    geometry: 'mesh',
    box: { size: ['1 mm', '100 um'], cells: [1, cells], finest: '0.2 um' },
    depth: '1 mm',
    boundaries: [
      { name: 'bottom', role: 'working' },
      { name: 'top', role: 'bulk' },
    ],
    ...more,
  });
  const chemistry = { transfer: { k0: '0.01 cm/s' }, steps: [{ equation: '2 R -> P', kf: '1e4 1/(M s)' }] };
  const pulse = { technique: 'current-steps', steps: [{ current: '-2 uA', duration: '1 s' }], interval: '0.1 s' };

  it.each([
    [SWEEP, {}, 'current'],
    [SWEEP, { Ru: '20 kohm', Cdl: '0.2 uF' }, 'current'],
    [pulse, { Ru: '1 kohm' }, 'potential'],
  ])('agrees with the plane for %j and %j', (experiment, circuit, response) => {
    const plane = couple(experiment, { ...chemistry, electrode: { diffusionLayer: '100 um', ...circuit } });
    const { experiments, warnings } = simulate(parseStudy({ ...plane, electrode: slab(80, circuit) }));
    expect(deviation(experiments[0][response], curveOf(plane)[response])).toBeLessThan(1.5e-3);
    expect(warnings).toEqual([]);
  });

  it('says when its elements are too coarse', () => {
    expect(simulate(parseStudy({ ...couple(SWEEP), electrode: slab(6) })).warnings[0]).toMatch(
      /half as fine changes the curve by [\d.]+ %/,
    );
  });

  it('refuses a current above the limiting one', () => {
    const above = { ...pulse, steps: [{ current: `${-2 * F * 1e-11} A`, duration: '100 s' }] };
    expect(() => curveOf(limiting(slab(20), above))).toThrow(/cannot be kept up beyond/);
  });

  it.each([
    [{ boundaries: [{ name: 'botom', role: 'working' }] }, /no boundary called "botom". Did you mean "bottom"/],
    [{ boundaries: [{ name: 'top', role: 'bulk' }] }, /no boundary has the role working/],
    [{ boundaries: [{ name: 'top', role: 'working', flowRate: '1 uL/s' }] }, /for the role inlet/],
    [{ boundaries: [{ name: 'top', role: 'working', to: '2 mm' }] }, /outside the box/],
    [
      {
        boundaries: [
          { name: 'top', role: 'working' },
          { name: 'left', role: 'counter' },
        ],
      },
      /touch/,
    ],
    [{ boundaries: [{ name: 'top', role: 'working', velocity: [0, '1 mm/s'] }] }, /only slide/],
    [
      {
        boundaries: [
          { name: 'top', role: 'working' },
          { name: 'left', role: 'inlet', flowRate: '1 uL/s' },
        ],
      },
      /cannot leave/,
    ],
    [{ boundaries: [{ name: 'top', role: 'working' }], migration: true }, /needs a way out/],
    [{ box: { size: ['1 mm', '1 mm'], cells: [1000, 1000] } }, /1002001 nodes and the limit is 200000/],
    [{ depth: undefined }, /needs its `depth`/],
  ])('refuses %j', (change, message) => {
    expect(() => curveOf(limiting(slab(4, change)))).toThrow(message);
  });
});

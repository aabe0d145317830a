import { describe, expect, it } from 'vitest';
import { meshedSystem, onMesh } from '../../src/flow/meshed-system.js';
import { NetworkSystem } from '../../src/flow/system.js';
import { parseStudy, simulate } from '../../src/index.js';
import { poseProblem } from '../../src/solver/problem.js';
import { Tape } from '../../src/solver/tape.js';
import { couple, SWEEP } from '../support/couple.js';
import { curveOf, deviation, F, THERMAL } from '../support/index.js';
import { betweenCylinders, close, ion, limiting, nodesOf, orders, platingCell, rms } from './support.js';

const cube = (n) => ({ box: { size: ['1 m', '1 m', '1 m'], cells: [n, n, n] } });

describe('Bauer, Gravemeier and Wall 2011', () => {
  /** Section 4.1: a ripple of salt decays in a sealed cube. Returns the nodes after some steps of second order. */
  function ripple(cells, end, steps) {
    const study = platingCell(cube(cells), 'left', 'right', 0);
    study.species = { ...study.species, M: ion(1, 2, 0.008), X: ion(-2, 1, 0.005) };
    const problem = onMesh(poseProblem(parseStudy(study).experiments[0].model([]), 'default', Tape.none()));
    const { electrolyte, domain } = meshedSystem(problem, 1).system;
    const system = new NetworkSystem(problem.model, electrolyte, { ...domain, surfaces: [], grounded: [0] });
    const { points, pattern } = domain.network;
    const shape = Array.from({ length: pattern.nodes }, (_, i) =>
      [0, 1, 2].reduce((all, x) => all * Math.cos((x + 1) * Math.PI * points[3 * i + x]), 1),
    );
    system.startFrom(Float64Array.from(shape.flatMap((value) => [2 + value, 0])));
    let [before, state] = [system.initial, system.initial];
    for (let step = 0; step < steps; step++) {
      const base = state.map((value, i) => value + (value - before[i]) / 3);
      [before, state] = [state, state.slice()];
      expect(system.solve(((step > 0 ? 2 / 3 : 1) * end) / steps, 0, base, state)).toBe(true);
    }
    return shape.map((value, i) => ({
      shape: value,
      c: state[system.first + 2 * i],
      psi: state[system.first + 2 * i + 1],
    }));
  }
  const errors = (nodes, rate, time) => {
    const exact = (shape) => 2 + shape * Math.exp((-(3 * 0.008 * 0.005) / 0.018) * rate * time);
    return [
      rms(nodes.map(({ shape, c }) => c - exact(shape))),
      rms(nodes.map(({ shape, psi }) => psi + (0.003 / 0.018) * Math.log(exact(shape) / exact(1)))),
    ];
  };
  const expectSecondOrder = (runs) => {
    for (const field of [0, 1]) {
      const found = orders(runs.map((run) => run[field]));
      for (const order of found) expect(Math.abs(order - 2)).toBeLessThan(0.1);
    }
  };

  it('4.1: converges at second order in space', () => {
    expectSecondOrder([5, 10, 20].map((cells) => errors(ripple(cells, 0.002, 1), 14 * Math.PI ** 2, 0.002)));
  });

  it('4.1: converges at second order in time', () => {
    // On an even mesh the ripple decays at exactly this rate, which leaves the error in time alone.
    const rate = [1, 2, 3].reduce((sum, m) => sum + (10 * Math.sin((m * Math.PI) / 10)) ** 2, 0);
    expectSecondOrder([16, 32, 64].map((steps) => errors(ripple(5, 2, steps), rate, 2)));
  });

  it('4.2: has the exact column of table II', () => {
    const c = [
      1.0299788, 1.023983, 1.0179873, 1.0119915, 1.0059958, 1, 0.9940042, 0.9880085, 0.9820127, 0.976017, 0.9700212,
    ];
    const psi = [
      0.5412317, 0.5353934, 0.5295209, 0.5236136, 0.5176713, 0.5116934, 0.5056796, 0.4996294, 0.4935424, 0.4874181,
      0.4812561,
    ];
    const curve = curveOf(platingCell(cube(10), 'left', 'right', 1), { profiles: 1 });
    let worst = 0;
    for (const { at, M, X, potential } of nodesOf(curve.profiles[0])) {
      const row = Math.round(10 * at[0]);
      worst = Math.max(worst, Math.abs(M - c[row]), Math.abs(X - c[row]), Math.abs(potential / THERMAL - psi[row]));
    }
    expect(worst).toBeLessThan(1e-6);
    close(curve.parts[0].values[0], -curve.current[0], 1e-7);
  });

  it('4.3: converges at second order between cylinders', () => {
    const { inner, slope, atCathode } = betweenCylinders();
    const runs = [2, 4, 8].map((n) => {
      const annulus = { innerRadius: '1 m', outerRadius: '2 m', height: '1 m', cells: [n, 6 * n, n] };
      const nodes = nodesOf(curveOf(platingCell({ annulus }, 'outer', 'inner', 5), { profiles: 1 }).profiles[0]);
      const exact = ([x, y]) => inner + slope * Math.log(Math.hypot(x, y));
      return [
        rms(nodes.map(({ at, M }) => M - exact(at))),
        rms(nodes.map(({ at, potential }) => potential / THERMAL - atCathode - Math.log(exact(at) / inner))),
      ];
    });
    expectSecondOrder(runs);
  });
});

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

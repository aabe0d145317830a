import { expect } from 'vitest';
import { parseStudy, simulate } from '../../src/index.js';
import { solve, solveProfiles } from '../../src/solver/solve.js';
import { deviation, F, peakOf } from './index.js';
import { randomStudy } from './random-study.js';

/** One random mechanism: finite, as accurate as promised, the same by both methods, and conserving matter and charge. */
export function checkRandomStudy(seed) {
  const { study: document, makeUp } = randomStudy(seed);
  const study = parseStudy(document);
  const { experiments, warnings } = simulate(study);
  const [{ current, method, time, potential }] = experiments;
  const high = simulate(study, { accuracy: 'high' }).experiments[0].current;
  expect(warnings).toEqual([]);
  expect(current.every(Number.isFinite)).toBe(true);
  expect(deviation(current, high)).toBeLessThan(1e-3);
  if (method === 'kernel')
    expect(deviation(simulate(study, { method: 'grid' }).experiments[0].current, current)).toBeLessThan(1e-3);

  // The charge comes from one run, by the automatic method, and the amounts from another on the grid.
  const model = study.experiments[0].model([]);
  const protocol = { ...model.protocol, charge: true, read: (trace) => trace };
  const { charge } = solve({ ...model, protocol }, study.solver).curve;
  const turn = potential.indexOf(Math.min(...potential));
  const [{ gained }] = solveProfiles(model, 'default', [time[turn]]);
  const total = (part) =>
    Object.entries(gained).reduce((sum, [name, amount]) => sum + makeUp[name][part] * amount, 0) * F * model.cell.area;
  const stored = model.circuit.Cdl * (potential[turn] - model.circuit.Ru * current[turn] - 0.5);
  // Where next to nothing reacts, what is left is rounding in the 1e-5 C or so that the diffusion layer holds.
  const rounding = 1e-15;
  expect(Math.abs(total('mass'))).toBeLessThan(1e-4 * peakOf(charge) + rounding);
  expect(Math.abs(charge[turn] - stored + total('electrons'))).toBeLessThan(1e-3 * peakOf(charge) + rounding);
}

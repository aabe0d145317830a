import { parseStudy, simulate } from '../../src/index.js';
import '../../src/flow.js';
import { isExpected } from '../../src/model/errors.js';
import { solveProfiles } from '../../src/solver/solve.js';
import { F, peakOf } from './index.js';
import { stiffStudy } from './stiff-study.js';

/** Two runs that each keep the promise of 0.1 % differ by no more than this. */
const TWO_PROMISES = 2e-3;

/** Each check gives its name, its error and the most that this may be. */
function* checksOf({ study, cell, makeUp, transport, hold, potentials }, run) {
  const [potential] = potentials;
  const step = (duration, interval, more = {}) => ({
    technique: 'steps',
    steps: [{ potential, duration: `${duration} s` }],
    interval: `${interval} s`,
    ...more,
  });
  const apart = (a, b, ...scales) => Math.abs(a - b) / peakOf([a, b, ...scales]);

  const dense = run(step(hold, hold / 40));
  // Each run is judged against its own largest current, and the densely sampled one has the larger.
  const peak = peakOf(dense.current) + (1e-9 * peakOf(dense.charge)) / hold;
  const sparse = run(step(hold, hold / 2));
  yield [
    'sparse samples',
    Math.max(...[0, 1].map((k) => apart(sparse.current[k], dense.current[20 * k + 19], peak))),
    TWO_PROMISES,
  ];
  yield ['sparse charge', apart(sparse.charge[1], dense.charge[39]), TWO_PROMISES];
  const quiet = run(step(hold / 40, hold / 40, { start: potential, quietTime: `${(39 * hold) / 40} s` }));
  yield ['quiet time', apart(quiet.current[0], dense.current[39], peak), TWO_PROMISES];

  const model = parseStudy({ ...study, experiments: [step(hold, hold / 2)] }).experiments[0].model([]);
  const [{ species, coverage, gained, mesh, map }] = solveProfiles(model, 'default', [hold]);
  const fields = [
    ...(map?.species ?? species).map((one) => one.concentration),
    ...(mesh?.fields ?? []).map((one) => one.values),
  ];
  const lowest = (values) => values.reduce((least, value) => Math.min(least, value), 0);
  // Profiles are interpolated between steps, and elements of high degree undershoot.
  yield ['positivity', -lowest(fields.map(lowest)) / peakOf(fields.map(peakOf)), map ? 1e-2 : 1e-5];
  const covered = Object.values(coverage);
  const vacant = model.mechanism.sites - covered.reduce((sum, amount) => sum + amount, 0);
  yield ['coverage', -lowest([...covered, vacant]) / model.mechanism.sites || 0, 1e-5];
  if (['planar', 'hemisphere', 'thin-layer'].includes(cell)) {
    const total = (part) =>
      F *
      model.cell.area *
      Object.entries(gained).reduce((sum, [name, amount]) => sum + makeUp[name][part] * amount, 0);
    // Round a hemisphere, rounding in a rich solution adds up over a vast volume.
    const reach = species[0].distance.at(-1);
    const volume = cell === 'hemisphere' ? 2 * reach ** 3 : reach * model.cell.area;
    const rounding = 1e-10 * F * volume * peakOf(fields.map(peakOf));
    const turnover =
      rounding +
      F * model.cell.area * peakOf([...Object.values(gained), covered.length && 0.01 * model.mechanism.sites]) +
      peakOf(dense.charge);
    yield ['mass', Math.abs(total(0)) / turnover, 1e-3];
    yield [
      'charge',
      Math.abs(sparse.charge[1] + model.circuit.Cdl * model.circuit.Ru * sparse.current[1] + total(1)) / turnover,
      TWO_PROMISES,
    ];
  }

  if (['planar', 'thin-layer', 'cylinder'].includes(cell)) return;
  const steady = run({ technique: 'steady-state', potentials }).current;
  const reversed = run({ technique: 'steady-state', potentials: potentials.toReversed() }).current.toReversed();
  yield [
    'order of potentials',
    Math.max(...steady.map((value, k) => apart(value, reversed[k], ...steady))),
    TWO_PROMISES,
  ];
  // Round a hemisphere the approach goes as 1/√t, and near ignition it is a hundred times slower still.
  const long = (cell === 'hemisphere' ? 1e10 : 1e8) * transport;
  const settled = run(step(long, long)).current[0];
  yield ['long transient', apart(steady[0], settled, ...steady), TWO_PROMISES];
}

/**
 * Solves one random stiff study in ways that must agree.
 *
 * @returns the checks that it misses, the codes of its warnings, and the message if it fails
 */
export function checkStiffStudy(seed, cells = undefined) {
  const drawn = stiffStudy(seed, cells);
  const outcome = { seed, kind: `${drawn.family} in ${drawn.cell}`, missed: [], warned: [], failure: undefined };
  const run = (experiment) => {
    const { experiments, findings } = simulate(parseStudy({ ...drawn.study, experiments: [experiment] }));
    // These concern the model or a mesh that all runs share, and excuse no difference.
    const harmless = [
      'several-steady-states',
      'reacting-solution',
      'coarse-mesh',
      'pore-kinetics',
      'pore-time',
      'thin-porous-layer',
    ];
    outcome.warned.push(...findings.map(({ code }) => code).filter((code) => !harmless.includes(code)));
    return experiments[0];
  };
  try {
    for (const [name, error, most] of checksOf(drawn, run))
      if (!(error <= most)) outcome.missed.push(`${name}: ${error.toPrecision(2)}`);
  } catch (error) {
    if (!isExpected(error)) throw error;
    outcome.failure = error.message;
  }
  return outcome;
}

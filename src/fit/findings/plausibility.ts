// Values and set-ups that point to a slip in the study, or that a constant rests on.
import { type Finding, finding } from '../../model/findings.js';
import type { Mechanism } from '../../model/mechanism.js';
import { sameDimension, show, unit } from '../../model/units.js';
import type { StudyObjective } from '../../objective/study-objective.js';
import { timescale } from '../../simulate/guesses.js';
import { stemOf } from '../../study/quantities/parameter.js';
import { isClosed, type Local, type Range } from '../intervals/ranges.js';

/** m2/s: from a large protein in an ionic liquid to twice the proton in water. */
const DIFFUSIVITIES = [1e-13, 2e-8];
const USUAL_D = 7e-10;
/** No electron transfer is known with a transfer coefficient this close to 0 or 1. */
const LEAST_ALPHA = 0.05;
/** Slips that multiply a fitted D by a factor, or by its reciprocal. */
const SLIPS: [factor: number, slip: string][] = [
  [1e4, 'a radius in cm for mm, or an area in cm2 for mm2'],
  [1e6, 'a concentration in M or µM for mM, or a current in mA for A or µA'],
  [1e12, 'a radius in µm for mm, or a current in µA for A'],
];
/** The fastest steps known, by unit: H+ meeting OH-, and one molecular vibration. */
const FASTEST: [unit: string, limit: number, name: string][] = [
  ['1/(M s)', 1.5e8, 'the diffusion limit'],
  ['1/s', 1e13, 'the rate of a molecular vibration'],
];

export function implausibleValues({ coordinates }: StudyObjective, { x }: Local, ranges: readonly Range[]): Finding[] {
  return coordinates.flatMap(({ parameter: { name, role, dimension }, toValue }, k): Finding[] => {
    const [low, high] = [ranges[k].low ?? -Infinity, ranges[k].high ?? Infinity].map(toValue);
    const stated = `${name} comes out as ${show(Number(toValue(x[k]).toPrecision(2)), dimension)}`;
    if (role === 'diffusivity' && (high < DIFFUSIVITIES[0] || low > DIFFUSIVITIES[1])) {
      const off = Math.abs(Math.log(toValue(x[k]) / USUAL_D));
      const [, slip] = SLIPS.reduce((a, b) =>
        Math.abs(Math.log(b[0]) - off) < Math.abs(Math.log(a[0]) - off) ? b : a,
      );
      const message = `${stated}, which is implausible for a solute in a liquid (about 1e-5 cm2/s). Check the units: the likely slip is ${slip}.`;
      return [finding[low > DIFFUSIVITIES[1] ? 'stop' : 'caution']('implausible', message, { about: name })];
    }
    if (role === 'transfer-coefficient' && (high < LEAST_ALPHA || low > 1 - LEAST_ALPHA)) {
      const message = `${stated}, so one direction hardly depends on the potential. The kinetics are standing in for something else: check the concentration, the electrode's size and the mechanism.`;
      return [finding.stop('implausible', message, { about: name })];
    }
    const passed =
      role === 'rate-constant' &&
      FASTEST.find(([of, limit]) => sameDimension(dimension, unit(of).dimension) && low > limit);
    if (!passed) return [];
    const message = `${stated}, which is past ${passed[2]}. Check the concentrations and their units, and any E0 that is fixed.`;
    return [finding.stop('implausible', message, { about: name })];
  });
}

/** Which species are there at the start, or can be made from those that are. */
function reachable({ species, reactions }: Mechanism): boolean[] {
  const present = species.map(({ amount }) => amount > 0);
  for (const _ of reactions) {
    for (const step of reactions) {
      const [forward, back] =
        step.kind === 'electron-transfer'
          ? [step.reduction, step.oxidation]
          : step.kind === 'chemical'
            ? [step.kf, step.kb]
            : [1, 1];
      const has = (side: typeof step.left): boolean => side.every((term) => present[term.species]);
      if ((forward > 0 && has(step.left)) || (back > 0 && has(step.right)))
        for (const term of [...step.left, ...step.right]) present[term.species] = true;
    }
  }
  return present;
}

/** Steps that can run in no experiment, because a reactant is never there. */
export function idleSteps(mechanisms: readonly Mechanism[]): Finding[] {
  const present = mechanisms.map(reachable);
  const [{ species, reactions }] = mechanisms;
  return reactions.flatMap(({ equation, left, right }) => {
    const lacking = present.map((some) => [...left, ...right].filter((term) => !some[term.species]));
    if (lacking.some((terms) => terms.length === 0)) return [];
    const { name } = species[lacking[0][0].species];
    const message = `${equation} never runs, because ${name} is never present: it has no concentration, and nothing makes it. Give it one.`;
    return [finding.caution('never-present', message, { about: equation })];
  });
}

/** A k0 from one time scale cannot be told from whatever else parts the peaks. */
function restsOnOneRate({ series, coordinates }: StudyObjective, ranges: readonly Range[]): number[] {
  const times = series.map(({ data }) => timescale(data));
  if (series.some(({ data }) => data.protocol.technique !== 'cv') || Math.max(...times) > 1.5 * Math.min(...times))
    return [];
  return [...coordinates.keys()].filter(
    (k) => coordinates[k].parameter.role === 'standard-rate' && isClosed(ranges[k]),
  );
}

/** Below this k0·RT/Fv, a bound couple's peaks are over 100 mV apart and skewed, which hysteresis cannot imitate. */
const PLAINLY_SLOW = 0.25;

/**
 * Says that a k0 rests on one scan rate. A bound couple often has a small gap between its peaks at any rate, so its k0
 * is then only a lower limit, and its range is opened.
 *
 * @param doubted whether there is other reason to doubt the model
 */
export function oneRateFindings(objective: StudyObjective, { x }: Local, ranges: Range[], doubted: boolean): Finding[] {
  return restsOnOneRate(objective, ranges).flatMap((k): Finding[] => {
    const { parameter, toValue } = objective.coordinates[k];
    const { name, dimension } = parameter;
    const advice = 'Add scans at least five times faster or slower.';
    const bound = sameDimension(dimension, unit('1/s').dimension);
    if (bound && toValue(x[k]) * timescale(objective.series[0].data) > PLAINLY_SLOW) {
      ranges[k] = { ...ranges[k], high: undefined, explained: true };
      const message = `${name} rests on one scan rate, where a bound couple's hysteresis would part its peaks in the same way, so it is only a lower limit. ${advice}`;
      return [finding.caution('one-scan-rate', message, { about: name })];
    }
    if (!doubted && objective.study.corrections.length === 0) return [];
    const message = `${name} rests on one scan rate, where ohmic drop, stairs or a filter part the peaks as slow kinetics do. ${advice}`;
    return [finding[doubted ? 'caution' : 'note']('one-scan-rate', message, { about: name })];
  });
}

/** Says that a dissolved couple's E0 rests on one D for both its forms, which the curves can hardly test. */
export function equalDiffusivities(objective: StudyObjective, { x }: Local, ranges: readonly Range[]): Finding[] {
  const { coordinates, series, study } = objective;
  const placed = coordinates.filter(({ parameter }, k) => parameter.role === 'formal-potential' && isClosed(ranges[k]));
  const { species, reactions } = study.experiments[series[0].experiment].model(objective.valuesAt(x)).mechanism;
  const alike = reactions.some(({ kind, left, right }) => {
    const [from, to] = [left, right].map(([term]) => species[term?.species]?.D);
    return kind === 'electron-transfer' && from > 0 && from === to;
  });
  if (placed.length === 0 || !alike) return [];
  const message = `${stemOf(placed[0].parameter.name)} assumes equal D for both forms of the couple. A difference of 20 % would move it by 3 to 6 mV, which is not in its interval.`;
  return [finding.note('equal-diffusivities', message)];
}

import type { Model } from '../../model/cell.js';
import type { Role } from '../../model/keys.js';
import type { ElectronTransfer } from '../../model/mechanism.js';
import type { StudyObjective } from '../../objective/study-objective.js';
import { SIZE_POWERS, timescale } from '../../simulate/guesses.js';
import type { Parameter } from '../../study/quantities/parameter.js';
import { faster, withTransfers } from './scatter.js';
import { type CorrectionMaker, indices, type Scan, spectrumOf, type Term } from './term.js';

/**
 * The doubt in 1/Λ at the fastest scan, where Λ is k0 over the rate of mass transport (or, for a bound couple, of the
 * scan). It is about 3 mV of peak separation, which imperfections that no term describes can always give.
 */
const LEAST_SLOWNESS = 0.06;

/**
 * Waves of the surface can draw most of what slight kinetics do, and each scan's own k0 then pays for itself by following
 * the noise. Nernstian couples were seen to come out with a 1/Λ of a little over this.
 */
const LEAST_BESIDE_SURFACE = 0.1;
/** The doubt in the size of a current that the temperature (3 K) and the instrument's gain always leave. */
const LEAST_SIZE = 0.005;

/**
 * The standard error that stays in a parameter however good the data are. A transfer coefficient's is absolute. A rate
 * constant's is a share of it: what 0.2 K does to an ordinary one or, with a reagent, the doubt in its concentration.
 * Whatever sets the size of the current may have absorbed as much misfit as is left in sight, and so may α, which skews the wave.
 *
 * @param fault the misfit that no correction explains, as a share of the peak, which is about twice a curve's rms
 */
export function leastDeviation({ role, dimension, experiment }: Parameter, value: number, fault: number): number {
  const power = SIZE_POWERS[role ?? ''];
  if (power && experiment === undefined) return (Math.hypot(2 * fault, LEAST_SIZE) * value) / power;
  if (role === 'transfer-coefficient') return Math.hypot(0.005, 4 * fault);
  if (role !== 'rate-constant' && role !== 'equilibrium-constant') return 0;
  return (dimension[2] === 0 ? 0.015 : 0.025) * value;
}

/**
 * An unknown addition to every 1/k0, so that kinetics too fast to show clearly come out as a bound. Spectra have their
 * own, at the time scale of their arcs, as what misleads a sweep does not mislead them.
 */
export const kineticFloor: CorrectionMaker = ({ scans }) =>
  [scans.filter((scan) => !spectrumOf(scan)), scans.filter(spectrumOf)].flatMap(floorOf);

function standardRate({ law }: ElectronTransfer): number {
  const constants = { reduction: 0, oxidation: 0, reductionSlope: 0, oxidationSlope: 0 };
  law?.(0, constants);
  return constants.reduction;
}

/** The k0 at which Λ is 1 on a time scale. */
function transportRate({ mechanism, cell }: Model, step: ElectronTransfer, time: number): number {
  const species = mechanism.species[step.left[0].species];
  if (!(species.D > 0)) return 1 / time;
  const { length, weight, end } = cell.domain(species);
  const layer = Math.min(Math.sqrt(species.D * time), weight?.scale ?? Infinity, end === 'bulk' ? length : Infinity);
  return ((cell.innerArea ? cell.area / cell.innerArea : 1) * species.D) / layer;
}

function floorOf(scans: readonly Scan[]): Term[] {
  const time = Math.min(...scans.map((scan) => scan.time));
  const kinetic = scans.filter(({ model }) =>
    model.mechanism.reactions.some((step) => step.kind === 'electron-transfer' && step.law),
  );
  return [
    {
      on: indices(kinetic),
      mean: 0,
      spread: LEAST_SLOWNESS,
      worth: Infinity,
      range: [0, 0],
      model: (model, slowness) =>
        withTransfers(model, (step) =>
          faster(step, 1 / (1 + (slowness * standardRate(step)) / transportRate(model, step, time))),
        ),
    },
  ];
}

/**
 * A k0 that lies within the floor's doubt of infinity is only a lower limit, and that limit is no higher than the floor
 * allows. Out there a profile rises only by the solver's own error or by a slight misfit, which must not close it.
 *
 * @param misfit of an ideal cell, as a share of the peak. Under 0.1 %, the doubt shrinks with it, unless an α
 * has run to its bound, which shows the kinetics to be standing in for something else.
 * @param surface whether the fit allowed for waves of the surface
 */
export function openUnmeasurable(
  objective: StudyObjective,
  x: readonly number[],
  ranges: { low?: number; high?: number; deviation: number; tooFast?: boolean }[],
  { misfit = Infinity, surface = false }: { misfit?: number; surface?: boolean },
): void {
  const { coordinates, series, study } = objective;
  if (series.some(({ data }) => data.protocol.spectrum)) return;
  const time = Math.min(...series.map(({ data }) => timescale(data)));
  const model = study.experiments[series[0].experiment].model(objective.valuesAt(x));
  const steps = model.mechanism.reactions.filter((step) => step.kind === 'electron-transfer');
  const withRole = (role: Role): number[] => [...ranges.keys()].filter((k) => coordinates[k].parameter.role === role);
  const [rates, alphas] = [withRole('standard-rate'), withRole('transfer-coefficient')];
  const isStuck = (k: number): boolean => x[k] <= coordinates[k].lower || x[k] >= coordinates[k].upper;
  const slowness =
    (surface ? LEAST_BESIDE_SURFACE : LEAST_SLOWNESS) * (alphas.some(isStuck) ? 1 : Math.min(misfit / 1e-3, 1));
  for (const [i, k] of slowness > 0 ? rates.entries() : []) {
    const { toValue, fromValue } = coordinates[k];
    const step = steps.find((one) => Math.abs(standardRate(one) / toValue(x[k]) - 1) < 1e-6);
    const { low, deviation } = ranges[k];
    const limit = step ? fromValue(transportRate(model, step, time) / (2 * slowness)) : Infinity;
    if (low === undefined || !(x[k] > limit)) continue;
    ranges[k] = { low: Math.min(low, limit), deviation, tooFast: true };
    if (rates.length === alphas.length) ranges[alphas[i]] = { deviation: ranges[alphas[i]].deviation, tooFast: true };
  }
}

import { SolverError } from '../model/errors.js';
import { show } from '../model/units.js';
import { extent, tabulated } from '../numerics/vectors.js';
import { StudyObjective } from '../objective/study-objective.js';
import { weighUniformly } from '../objective/weights.js';
import type { SolverSettings } from '../solver/solve.js';
import { loadExtensions } from '../study/extensions.js';
import type { FitSettings } from '../study/settings.js';
import { FORMAT_VERSION, type Study } from '../study/study.js';
import { VERSION } from '../version.js';
import { describeAlternatives, findAlternatives } from './alternatives.js';
import { findBarrier } from './barrier.js';
import { correlationsFrom, derivedFrom, estimatesFrom } from './estimates.js';
import type { FitResult } from './fit-result.js';
import { withFirstGuesses } from './guesses.js';
import { explainLimits, ohmicWarnings } from './identifiability.js';
import { leaveOneOut } from './leave-one-out.js';
import { describeMisfit } from './misfit.js';
import type { Pool, Surroundings } from './pool.js';
import { findRanges, type Local, linearRanges, localise, type Range, SUSPECT } from './ranges.js';
import { sample } from './sampling.js';
import { findMinima, settle } from './search.js';
import { foldWarnings } from './warnings.js';
import { type Report, Work } from './work.js';

/** A fit's options, checked and merged with its study's. */
export interface Plan {
  values: readonly number[];
  solver: SolverSettings;
  settings: FitSettings;
}

const hashed = new WeakMap<Study, FitResult['inputs']>();

async function describeInputs({ source }: Study): Promise<FitResult['inputs']> {
  const describe = async ([file, bytes]: [string, Uint8Array]): Promise<FitResult['inputs'][number]> => {
    const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes as BufferSource));
    return {
      file,
      bytes: bytes.length,
      sha256: [...digest].map((byte) => byte.toString(16).padStart(2, '0')).join(''),
    };
  };
  return Promise.all([...source.files.bytes].map(describe));
}

interface Best {
  converged: boolean;
  local: Local;
  ranges: Range[];
  rivals: { x: number[] }[];
}

/** The best minimum with its intervals. If finding those turns up a better point, the fit goes on from there. */
async function findBest(work: Work): Promise<Best> {
  const minima = await findMinima(work);
  for (let from = minima[0].x, round = 0; ; round++) {
    const { x, converged } = await settle(work, from);
    const local = localise(work, x);
    const barrier = findBarrier(work.objective, local);
    if (!converged || barrier) {
      const advice = barrier ?? 'Try other guesses, or fix a parameter.';
      work.warnings.push(`The fit did not converge, so the values are only where the search stopped. ${advice}`);
      // Away from a minimum there is no profile to walk, so whatever would need one is left open.
      const ranges = linearRanges(local).map((range, k) =>
        range.deviation > SUSPECT[work.objective.coordinates[k].kind] ? { deviation: range.deviation } : range,
      );
      return { converged: false, local, ranges, rivals: [] };
    }
    const { ranges, better: alongProfile } = await findRanges(work, local);
    const { rivals, better = alongProfile } = await findAlternatives(work, local, ranges, minima);
    if (!better || round === 3) return { converged, local, ranges, rivals };
    minima.splice(1, 0, { ...minima[0], x });
    from = better;
  }
}

/** Warns of parameters that one experiment pulls further than the noise explains. */
function spreadWarnings({ parameters, leaveOneOut: spread }: Pick<FitResult, 'parameters' | 'leaveOneOut'>): string[] {
  const moved = Object.entries(spread?.parameters ?? {}).flatMap(([name, { values, stderr }]) => {
    const { interval, unit, stderr: own } = parameters[name];
    const [least, most] = extent(values);
    const outside = least < (interval[0] as number) || most > (interval[1] as number);
    return outside && stderr > 2 * (own as number) ? [`${name} from ${show(least, unit)} to ${show(most, unit)}`] : [];
  });
  if (moved.length === 0) return [];
  return [
    `Leaving out one experiment at a time moves ${moved.join(', ')}, beyond the 95 % interval. Either the experiments disagree or one alone carries the information; quote this spread too.`,
  ];
}

/** Fits a study, and works out what the data do and do not determine. */
export async function infer(
  study: Study,
  { values, solver, settings }: Plan,
  pool: Pool,
  report: Report,
): Promise<FitResult> {
  await loadExtensions(study.source.document);
  const objective = new StudyObjective(study, withFirstGuesses(study, values, solver), solver);
  const { coordinates } = objective;

  if (settings.weights === 'uniform') weighUniformly(objective);
  const work = new Work(objective, settings, pool, report);
  const { converged, local, ranges, rivals } = await findBest(work);
  const { warnings } = work;
  warnings.push(...study.warnings);
  const { rms, experiments, curves } = describeMisfit(objective, local, warnings);
  const sound = converged && local.covariance.spare > 0;
  const spread = sound ? await leaveOneOut(work, local, ranges) : undefined;
  const drawing = sound && (settings.uncertainty === 'bootstrap' || settings.uncertainty === 'mcmc');
  const drawn = drawing ? await sample(work, local, ranges) : undefined;

  const parameters = estimatesFrom(coordinates, local, ranges);
  const correlations = correlationsFrom(coordinates, local);
  const confounded = explainLimits(coordinates, local, ranges, { parameters, correlations }, warnings);
  const alternatives = describeAlternatives(work, local, ranges, rivals);
  if (experiments.some(({ points, effectivePoints }) => effectivePoints < points / 3))
    warnings.push(...spreadWarnings({ parameters, leaveOneOut: spread }), ...ohmicWarnings(objective, local, ranges));
  const derived = derivedFrom(objective, local, ranges);
  for (const { slot, moves } of local.inputs) {
    if (!moves.some(Boolean) && Object.keys(derived).length === 0)
      warnings.push(
        `The uncertainty of ${study.parameters[slot].name} is not in the intervals: it is unused, or belongs to a measured programme, which is taken as exact.`,
      );
  }
  const { simulations, failures } = objective;
  if (failures > 20 && failures > 0.05 * simulations)
    warnings.push(
      `The model could not be computed at ${failures} trial points, which were rejected. Tighter bounds would avoid them.`,
    );
  const samples =
    drawn &&
    coordinates.map(({ parameter, toValue }, k) => [
      parameter.name,
      tabulated(drawn.draws.length, (i) => toValue(drawn.draws[i][k])),
    ]);
  const inputs = hashed.get(study) ?? (await describeInputs(study));
  hashed.set(study, inputs);
  const { optimiser, weights, loss, uncertainty, seed } = settings;
  return {
    voltfit: FORMAT_VERSION,
    version: VERSION,
    title: study.title,
    converged,
    rms,
    parameters,
    derived,
    correlations,
    confounded,
    alternatives,
    leaveOneOut: spread,
    sampling: drawn?.sampling,
    experiments,
    warnings: foldWarnings(warnings),
    settings: { optimiser, weights, loss, uncertainty, seed, accuracy: solver.accuracy, method: solver.method },
    effort: { starts: work.starts, iterations: work.iterations, simulations, failures },
    study: structuredClone(study.expanded),
    inputs: structuredClone(inputs),
    curves,
    samples: samples && Object.fromEntries(samples),
  };
}

/** A whole fit as one task. A computation that fails is an outcome too; bad input is not. */
export async function fitTask(
  study: Study,
  plan: Plan,
  { pool, pace }: Surroundings,
): Promise<FitResult | { error: string }> {
  try {
    return await infer(study, plan, pool, pace);
  } catch (error) {
    if (!(error instanceof SolverError)) throw error;
    return { error: error.message };
  }
}

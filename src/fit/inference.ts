import { SolverError } from '../model/errors.js';
import { type Finding, finding, folded, published } from '../model/findings.js';
import { show } from '../model/units.js';
import { arrayFrom, extent } from '../numerics/vectors.js';
import { StudyObjective } from '../objective/study-objective.js';
import { weighUniformly } from '../objective/weights.js';
import type { Pool, Task } from '../parallel/pool.js';
import type { Report } from '../parallel/progress.js';
import type { SolverSettings } from '../solver/solve.js';
import { loadExtensions } from '../study/extensions.js';
import type { FitSettings } from '../study/settings.js';
import { FORMAT_VERSION, type Study } from '../study/study.js';
import { VERSION } from '../version.js';
import { FitContext } from './context.js';
import { assess } from './corrections/assess.js';
import { openUnmeasurable } from './corrections/floor.js';
import { CorrectedObjective } from './corrections/objective.js';
import { strainOf } from './corrections/revise.js';
import { explainLimits, ohmicWarnings } from './findings/identifiability.js';
import { correctionFindings, easedEdge, missedImperfections, pulseSampling } from './findings/imperfections.js';
import { namingExperiments } from './findings/next-experiment.js';
import { equalDiffusivities, idleSteps, implausibleValues, oneRateFindings } from './findings/plausibility.js';
import { verdictOn } from './findings/verdict.js';
import { describeAlternatives, findAlternatives } from './intervals/alternatives.js';
import { barrierOf, misfitOf } from './intervals/by-blocks.js';
import { findSplit, sizesOf, splitFinding } from './intervals/disagreement.js';
import { correlationsFrom, derivedFrom, estimatesFrom } from './intervals/estimates.js';
import { leaveOneOut } from './intervals/leave-one-out.js';
import { findRanges, type Local, linearRanges, localise, type Range, SUSPECT } from './intervals/ranges.js';
import { sample } from './intervals/sampling.js';
import { isPatterned, smoothShare } from './misfit.js';
import type { FitResult } from './result.js';
import { findMinima, firstGuesses, settle } from './search.js';

/** A fit's options, checked and merged with its study's. */
export interface Plan {
  values: readonly number[];
  solver: SolverSettings;
  settings: FitSettings;
  /** Stop at the best minimum, as a ranking may. An interval that would need its profile is left open. */
  rough?: boolean;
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

/** Linear ranges, with those that would need a profile left open. */
function unwalkedRanges({ objective }: FitContext, local: Local): Range[] {
  return linearRanges(local).map((range, k) =>
    range.deviation > SUSPECT[objective.coordinates[k].kind] ? { deviation: range.deviation } : range,
  );
}

/** Looks for experiments that stand apart from the rest. Says whether the fit has to be settled again for them. */
function regroup(context: FitContext, x: readonly number[]): boolean {
  const { objective, groups, findings } = context;
  const residuals = objective.residuals(x) as Float64Array;
  const corrected = objective instanceof CorrectedObjective;
  const split = corrected
    ? (findSplit('size', objective.scanValues('area', residuals)) ??
      findSplit('potential', objective.scanValues('drift', residuals)))
    : findSplit('size', sizesOf(objective, residuals));
  if (!split) return false;
  findings.push(splitFinding(objective, split));
  if (split.sets[1].length === 1 || groups.some(Boolean)) return false;
  context.groups = groups.map((_, experiment) => String(split.sets[1].includes(experiment)));
  if (corrected) objective.regroup(context.groups);
  return corrected;
}

/** The best minimum with its intervals. If finding those turns up a better point, the fit goes on from there. */
async function findBest(context: FitContext, rough: boolean): Promise<Best> {
  const minima = await findMinima(context);
  for (let from = minima[0].x, round = 0; ; round++) {
    let { x, converged } = await settle(context, from);
    if (round === 0 && converged && regroup(context, x)) ({ x, converged } = await settle(context, x));
    const local = localise(context, x);
    const barrier = barrierOf(context.objective, local);
    if (!converged || barrier) {
      const advice = barrier ?? 'Try other guesses, or fix a parameter.';
      context.findings.push(
        finding.stop(
          'not-converged',
          `The fit did not converge, so the values are only where the search stopped. ${advice}`,
        ),
      );
      // Away from a minimum there is no profile to walk.
      return { converged: false, local, ranges: unwalkedRanges(context, local), rivals: [] };
    }
    if (rough) return { converged, local, ranges: unwalkedRanges(context, local), rivals: [] };
    const { ranges, better: alongProfile } = await findRanges(context, local);
    const { rivals, better = alongProfile } = await findAlternatives(context, local, ranges, minima);
    if (!better || round === 3) return { converged, local, ranges, rivals };
    minima.splice(1, 0, { ...minima[0], x });
    from = better;
  }
}

/** Warns of parameters that one experiment pulls further than the noise explains. */
function spreadWarnings({ parameters, leaveOneOut: spread }: Pick<FitResult, 'parameters' | 'leaveOneOut'>): Finding[] {
  const moved = Object.entries(spread?.parameters ?? {}).flatMap(([name, { values, stderr }]) => {
    const { interval, unit, stderr: own } = parameters[name];
    const [least, most] = extent(values);
    const outside = least < (interval[0] as number) || most > (interval[1] as number);
    return outside && stderr > 2 * (own as number) ? [`${name} from ${show(least, unit)} to ${show(most, unit)}`] : [];
  });
  if (moved.length === 0) return [];
  return [
    finding.caution(
      'experiments-disagree',
      `Leaving out one experiment at a time moves ${moved.join(', ')}, beyond the 95 % interval. Either the experiments disagree or one alone carries the information; quote this spread too.`,
    ),
  ];
}

/** Fits a study, and works out what the data do and do not determine. */
export async function infer(
  study: Study,
  { values, solver, settings, rough = false }: Plan,
  pool: Pool,
  report: Report,
): Promise<FitResult> {
  await loadExtensions(study.source.document);
  const objective = new (study.corrections.length > 0 ? CorrectedObjective : StudyObjective)(
    study,
    firstGuesses(study, values, solver),
    solver,
  );
  const { coordinates } = objective;

  const corrected = objective instanceof CorrectedObjective;
  if (settings.weights === 'uniform' && !corrected) weighUniformly(objective);
  const context = new FitContext(objective, settings, pool, report);
  const { converged, local, ranges, rivals } = await findBest(context, rough);
  const { findings } = context;
  const { rms, experiments, curves } = misfitOf(objective, local, findings);
  const sound = converged && local.covariance.spare > 0;
  const patterned = experiments.some(isPatterned);
  const surface = corrected && objective.terms.some(({ correction }) => correction === 'surface');
  openUnmeasurable(objective, local.x, ranges, corrected ? { surface } : { misfit: smoothShare(experiments) });
  findings.push(
    ...oneRateFindings(objective, local, ranges, patterned),
    ...implausibleValues(objective, local, ranges),
  );
  findings.push(
    ...idleSteps(study.experiments.map(({ model }) => model(objective.valuesAt(objective.start)).mechanism)),
  );
  context.begin('checking the result');
  const assessed = corrected && !rough ? assess(objective, local.x) : [];
  if (corrected) findings.push(...correctionFindings(objective, local, ranges, assessed));
  else if (sound && patterned) findings.push(...missedImperfections(objective, local, ranges));
  if (sound) findings.push(...pulseSampling(objective, local, ranges));
  const spread = sound && !rough ? await leaveOneOut(context, local, ranges) : undefined;
  const drawing = sound && (settings.uncertainty === 'bootstrap' || settings.uncertainty === 'mcmc');
  const drawn = drawing ? await sample(context, local, ranges) : undefined;

  const parameters = estimatesFrom(coordinates, local, ranges);
  const correlations = correlationsFrom(coordinates, local);
  const confounded = explainLimits(objective, local, ranges, { parameters, correlations }, findings);
  const alternatives = describeAlternatives(context, local, ranges, rivals);
  if (!corrected && experiments.some(({ points, effectivePoints }) => effectivePoints < points / 3))
    findings.push(...spreadWarnings({ parameters, leaveOneOut: spread }), ...ohmicWarnings(objective, local, ranges));
  if (corrected && sound) findings.push(...equalDiffusivities(objective, local, ranges));
  const derived = derivedFrom(objective, local, ranges);
  for (const { slot, moves } of local.inputs) {
    if (slot !== undefined && !moves.some(Boolean) && Object.keys(derived).length === 0)
      findings.push(
        finding.caution(
          'unused-uncertainty',
          `The uncertainty of ${study.parameters[slot].name} is not in the intervals: it is unused, or belongs to a measured programme, which is taken as exact.`,
        ),
      );
  }
  const { simulations, failures } = objective;
  if (failures > 20 && failures > 0.05 * simulations)
    findings.push(
      finding.note(
        'rejected-points',
        `The model could not be computed at ${failures} trial points, which were rejected. Tighter bounds would avoid them.`,
      ),
    );
  const samples =
    drawn &&
    coordinates.map(({ parameter, toValue }, k) => [
      parameter.name,
      arrayFrom(drawn.draws.length, (i) => toValue(drawn.draws[i][k])),
    ]);
  const inputs = hashed.get(study) ?? (await describeInputs(study));
  hashed.set(study, inputs);
  const { optimiser, weights, loss, uncertainty, seed } = settings;
  const clipped = objective.series.reduce((sum, one) => sum + one.clipped, 0);
  const corrections: FitResult['corrections'] = {
    ...Object.fromEntries(
      assessed.map(({ correction, value, unit, interval, shifts }) => [correction, { value, unit, interval, shifts }]),
    ),
    ...(clipped > 0 && { clipping: { value: clipped, unit: '', shifts: {} } }),
  };
  if (clipped > 0)
    findings.push(finding.note('clipped', `${clipped} clipped points, on the flat top of a curve, were left out.`));
  // Within a level, what the fit has to say comes before what was assumed in reading the files.
  findings.push(...study.findings);
  const kept = easedEdge(findings, objective, ranges, experiments).filter(
    ({ code, place }) => !(code === 'clipped' && place && clipped > 0),
  );
  const told = published(folded(namingExperiments(kept, study, parameters)));
  return {
    voltfit: FORMAT_VERSION,
    version: VERSION,
    title: study.title,
    ...(study.direction && { direction: study.direction }),
    converged,
    verdict: verdictOn(told.findings, parameters),
    rms,
    parameters,
    derived,
    corrections,
    ...(corrected && { strain: strainOf(objective, local.linear.residuals) }),
    correlations,
    confounded,
    alternatives,
    leaveOneOut: spread,
    sampling: drawn?.sampling,
    experiments,
    ...told,
    settings: { optimiser, weights, loss, uncertainty, seed, accuracy: solver.accuracy, method: solver.method },
    effort: { starts: context.starts, iterations: context.iterations, simulations, failures },
    study: structuredClone(study.expanded),
    inputs: structuredClone(inputs),
    curves,
    samples: samples && Object.fromEntries(samples),
  };
}

/** A whole fit as one task. A computation that fails is an outcome too; bad input is not. */
export const FIT: Task<Plan, FitResult | { error: string }> = {
  name: 'fit',
  async run(study, plan, { pool, pace }) {
    try {
      return await infer(study, plan, pool, pace);
    } catch (error) {
      if (!(error instanceof SolverError)) throw error;
      return { error: error.message };
    }
  },
};

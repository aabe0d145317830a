import { listed } from '../fit/findings/identifiability.js';
import { furtherScans, namingExperiments } from '../fit/findings/next-experiment.js';
import { type FitOptions, planFit } from '../fit/fit.js';
import { FIT } from '../fit/inference.js';
import type { FitResult } from '../fit/result.js';
import { InputError, SolverError } from '../model/errors.js';
import { type Findings, finding, placed, published } from '../model/findings.js';
import { distance } from '../numerics/vectors.js';
import { type Series, seriesOf } from '../objective/series.js';
import { createPool } from '../parallel/pool.js';
import { pacer } from '../parallel/progress.js';
import { FORMAT_VERSION, type Study } from '../study/study.js';
import { type Scores, score } from './criterion.js';

/** A difference in the criterion below this, odds of 20 to 1, decides nothing. */
export const DECISIVE = 6;

export interface Ranked extends Pick<FitResult, 'converged' | 'parameters' | keyof Findings> {
  /** The name that it was given under. */
  study: string;
  /** The Bayesian information criterion on the effective number of points, less the best's. Null if the fit failed. */
  delta: number | null;
  /** Its probability, if one of these studies is right and all were equally likely beforehand. */
  weight: number;
  /** The number of parameters, with the backgrounds' coefficients. */
  fitted: number;
  rms: number | null;
}

export interface Comparison extends Findings {
  voltfit: 1;
  /** Best first. */
  ranking: Ranked[];
  /** Whether the data clearly prefer the first to all others. */
  decisive: boolean;
  /** The outcome in words. */
  verdict: string;
  points: number;
  effectivePoints: number;
}

type Outcome = FitResult | { error: string };

export type CompareOptions = Omit<FitOptions, 'parameters' | 'uncertainty' | 'samples'>;

/** For each series of `first`, the place of the same measurements in `other`; undefined if the data differ. */
function match(first: readonly Series[], other: readonly Series[]): number[] | undefined {
  const places: number[] = [];
  for (const { measured, size } of first) {
    const same = (one: Series, k: number): boolean =>
      !places.includes(k) && one.measured.length === measured.length && distance(one.measured, measured) <= 1e-9 * size;
    places.push(other.findIndex(same));
  }
  return first.length === other.length && !places.includes(-1) ? places : undefined;
}

/** A doubt about a winner with a constant that the simpler runner-up lacks, and that may be zero. */
function doubtOn(best: Ranked, second: Ranked): string {
  const added = Object.keys(best.parameters).filter((name) => !(name in second.parameters));
  const weak = added.filter((name) => best.parameters[name].status === 'upper-bound');
  if (weak.length === 0 || weak.length < added.length || best.fitted <= second.fitted) return '';
  return ` But the data bound its ${listed(weak)} only from above, so it may be making up for something that all the models leave out.`;
}

function verdictOn(
  ranking: readonly Ranked[],
  misfits: ReadonlyMap<string, number>,
  data: Study,
): Pick<Comparison, 'verdict' | 'decisive'> {
  const [best, ...rest] = ranking.filter(({ delta }) => delta !== null);
  const open = (verdict: string): Pick<Comparison, 'verdict' | 'decisive'> => ({ verdict, decisive: false });
  if (rest.length === 0) return open(`Only ${best.study} could be fitted, so nothing was compared.`);
  if (best.findings.some(({ code }) => code === 'poor-fit'))
    return open(`None of these describes the data. ${best.study} comes closest, which is no evidence for it.`);
  // A candidate that loses only by its penalty fits as well, so it is not ruled out.
  const gain = (other: Ranked): number => (misfits.get(other.study) as number) - (misfits.get(best.study) as number);
  // Nor is a larger one that comes closer to the data, and loses only by what it asks of the corrections.
  const isCloser = ({ fitted, rms }: Ranked): boolean =>
    fitted > best.fitted && (rms as number) <= (best.rms as number);
  const tied = rest.filter((other) => (other.delta as number) < DECISIVE || gain(other) < DECISIVE || isCloser(other));
  if (tied.length === 0) {
    const doubt = doubtOn(best, rest[0]);
    return doubt
      ? open(`${best.study} fits best.${doubt}`)
      : { verdict: `The data prefer ${best.study}.`, decisive: true };
  }
  const scans = Object.values(furtherScans(data)).filter(Boolean);
  const names = listed([best, ...tied].map(({ study }) => study));
  return open(
    tied.every(({ fitted }) => fitted > best.fitted)
      ? `The data cannot tell ${names} apart by their fit. ${best.study} is the simplest, and nothing calls for more.`
      : `The data cannot tell ${names} apart. Experiments at other time scales or concentrations might${scans.length > 0 ? `, such as ${scans.join(' or ')}` : ''}.`,
  );
}

/**
 * Fits several studies to the same data and ranks them by the criterion of {@link score}.
 *
 * @param studies by the names to rank them under
 */
export async function compare(
  studies: Readonly<Record<string, Study>>,
  options: CompareOptions = {},
): Promise<Comparison> {
  const entries = Object.entries(studies);
  if (entries.length < 2) throw new InputError('a comparison needs at least two different studies or mechanisms.');
  const jobs = entries.map(([, study]) => ({
    study,
    input: planFit(study, { ...options, uncertainty: 'covariance' }),
  }));
  const common = seriesOf(entries[0][1]);
  const places = entries.map(([name, study]) => {
    const found = match(common, seriesOf(study));
    if (found) return found;
    throw new InputError(
      `${entries[0][0]} and ${name} are not fitted to the same data, so they cannot be ranked. Give them the same files, cycles, windows and blanks.`,
    );
  });
  const report = pacer(options);
  const sizes = entries.map(([, study]) =>
    seriesOf(study).reduce(
      (sum, { background }) => sum + background.length,
      study.parameters.filter(({ fitted }) => fitted).length,
    ),
  );
  const pool = options.pool ?? createPool();
  const fitted = (some: typeof jobs, stage: string): Promise<Outcome[]> =>
    pool.map(FIT, some, (done) => report({ stage, done, total: some.length }));
  // With corrections, most of the time would go on the profiles of candidates that the data rule out anyway.
  const rough = jobs.map(({ study, input }) => ({ study, input: { ...input, rough: study.corrections.length > 0 } }));
  const outcomes = await fitted(rough, 'fitting the candidates');
  if ('error' in outcomes[0] && outcomes.every((outcome) => 'error' in outcome))
    throw new SolverError(`none of the studies could be fitted. ${outcomes[0].error}`);
  const scored = (): Scores =>
    score(
      outcomes.map((outcome, s) => ({
        fit: 'error' in outcome ? undefined : outcome,
        places: places[s],
        size: sizes[s],
      })),
    );
  const first = scored().criteria;
  const leading = [...jobs.keys()].filter((s) => rough[s].input.rough && first[s] - Math.min(...first) < DECISIVE);
  for (const [k, outcome] of (
    await fitted(
      leading.map((s) => jobs[s]),
      'checking the leading candidates',
    )
  ).entries())
    outcomes[leading[k]] = outcome;
  const { misfits, criteria, effectivePoints } = scored();
  const deltas = criteria.map((criterion) => criterion - Math.min(...criteria));
  const odds = deltas.reduce((sum, delta) => sum + Math.exp(-delta / 2), 0);
  const ranking = outcomes.map((outcome, s): Ranked => {
    const known = { study: entries[s][0], weight: Math.exp(-deltas[s] / 2) / odds, fitted: sizes[s] };
    if ('error' in outcome)
      return {
        ...known,
        delta: null,
        rms: null,
        converged: false,
        parameters: {},
        ...published([finding.stop('failed', outcome.error)]),
      };
    const { rms, converged, parameters, findings, warnings } = outcome;
    return { ...known, delta: deltas[s], rms, converged, parameters, findings, warnings };
  });
  ranking.sort((a, b) => (a.delta ?? Infinity) - (b.delta ?? Infinity) || 0);
  const findings = ranking.flatMap(({ study, converged, delta, parameters, findings: own }, place) => {
    if (delta === null) return [finding.caution('candidate-failed', `${study} could not be fitted: ${own[0].message}`)];
    if (place === 0) return placed(study, namingExperiments(own, studies[study], parameters));
    return converged
      ? []
      : [finding.caution('not-converged', `${study} did not converge, so it may deserve a better place.`)];
  });
  const { decisive, verdict } = verdictOn(
    ranking,
    new Map(entries.map(([name], s) => [name, misfits[s]])),
    entries[0][1],
  );
  const points = common.reduce((sum, one) => sum + one.points.length, 0);
  return { voltfit: FORMAT_VERSION, ranking, decisive, verdict, points, effectivePoints, ...published(findings) };
}

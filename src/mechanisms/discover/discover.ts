import { listed } from '../../fit/findings/identifiability.js';
import { namingExperiments } from '../../fit/findings/next-experiment.js';
import { type FitOptions, planFit } from '../../fit/fit.js';
import type { FitResult } from '../../fit/result.js';
import { InputError, SolverError } from '../../model/errors.js';
import { type Finding, type Findings, finding, placed, published } from '../../model/findings.js';
import { createPool } from '../../parallel/pool.js';
import { pacer } from '../../parallel/progress.js';
import { FORMAT_VERSION, type Study } from '../../study/study.js';
import { DECISIVE } from '../compare.js';
import { settingOf, withGuesses } from './candidate.js';
import { BOUND, DISSOLVED } from './catalogue.js';
import { type Entrant, EXPLAINED, Search } from './search.js';
import { valuesOf } from './starts.js';
import { surveyOf } from './survey.js';

export interface DiscoverOptions extends Omit<FitOptions, 'parameters'> {
  /** Seconds after which no more candidates are fitted; 600 if left out. */
  budget?: number;
}

export interface Discovered extends Pick<FitResult, 'parameters' | 'rms'> {
  /** The template's name, where there is one. */
  mechanism: string;
  equations: string[];
  /** Its probability, if one of those that were tried is right. */
  weight: number;
  /** The information criterion, less the best's. */
  delta: number;
  /** `rival`: the data cannot tell it from the best. `not needed`: it fits as well, but by a step that nothing calls for. */
  standing: 'best' | 'rival' | 'not needed' | 'ruled out';
  /** The residual without its noise, as an rms and a share of the peak. */
  misfit: number;
  /** Of the leading candidates only: a study that starts from these values. */
  study?: Record<string, unknown>;
  /** Their whole fit. The command writes it to a file of its own. */
  fit?: FitResult;
}

export interface Discovery extends Findings {
  voltfit: 1;
  /** Best first. */
  ranking: Discovered[];
  /** Whether the first describes the data, and has no rival. */
  decisive: boolean;
  verdict: string;
  /** A sentence for each step of the first. */
  evidence: string[];
  /** How many waves stand apart. */
  waves: number;
  /** The mechanisms that were not fitted, and why. */
  untried: { mechanism: string; reason: 'pruned' | 'time' | 'failed' }[];
  inputs: FitResult['inputs'];
}

const DEFAULT_BUDGET = 600;
/** With a misfit over this share of the peak, as an rms, a mechanism does not describe the data. */
const NO_FIT = 0.008;

const percent = ({ misfit }: Entrant): string => `${Number((100 * misfit).toPrecision(2))} %`;
const namesOf = (some: readonly Entrant[]): string => listed(some.map(({ mechanism }) => mechanism.name));

/** For each step of a mechanism, from the first on, what leaving it out would cost. */
function evidenceFor(search: Search, one: Entrant | undefined): string[] {
  if (!one) return [];
  const { name, parents, adds } = one.mechanism;
  const other = search.named(parents[0] ?? (name === DISSOLVED ? BOUND : DISSOLVED));
  if (!other) return [];
  const gain = `ΔBIC ${(other.delta - one.delta).toFixed(0)}`;
  if (parents.length === 0)
    return [
      `The couple is ${name === BOUND ? 'bound' : 'dissolved'}: as ${other.mechanism.adds} it leaves a misfit of ${percent(other)} of the peak, against ${percent(search.entrants[0])}.`,
    ];
  const steps = one.equations.filter((equation) => !other.equations.includes(equation));
  return [
    ...evidenceFor(search, other),
    `Adding ${adds}${steps.length > 0 ? ` (${steps.join('; ')})` : ''} takes the misfit from ${percent(other)} to ${percent(one)} (${gain}).`,
  ];
}

function judge(search: Search): Pick<Discovery, 'verdict' | 'decisive'> & { doubts: Finding[] } {
  const { entrants, rivals, late } = search;
  const [best] = entrants;
  const { name } = best.mechanism;
  const doubts: Finding[] = [];
  if (late.size > 0)
    doubts.push(
      finding.caution(
        'out-of-time',
        `The time ran out, so these were not tried, nor anything that grows from them: ${[...late].join('; ')}.`,
      ),
    );
  const open = (verdict: string): ReturnType<typeof judge> => ({
    verdict: late.size > 0 ? `The search was cut short. ${verdict}` : verdict,
    decisive: false,
    doubts,
  });
  if (best.misfit > NO_FIT || best.whole?.findings.some(({ code }) => code === 'poor-fit')) {
    const message = `Even the best candidate misses the data by ${percent(best)} of the peak. Check the concentration, the electrode and the background, or write the mechanism as a study.`;
    doubts.push(finding.stop('nothing-fits', message));
    return open(`No mechanism that was tried fits the data. ${name} comes closest, which is no evidence for it.`);
  }
  if (rivals.length > 0)
    return open(
      `${name} ranks first, but the data cannot tell it from ${namesOf(rivals)}. \`voltfit plan\` proposes what would.`,
    );
  if (late.size > 0) return open(`${name} is the best so far.`);
  if (best.misfit > EXPLAINED)
    return open(
      `${name} is the best of those tried, but leaves a misfit of ${percent(best)} of the peak that none of them explains.`,
    );
  if (!best.whole?.converged) return open(`${name} ranks first, but its fit did not converge.`);
  const timescales = new Set(best.study.experiments.map(({ data }) => data?.measured.time?.at(-1)?.toPrecision(1)));
  if (timescales.size < 2)
    return open(`${name} is the simplest mechanism that the data need, but one time scale is a weak test of it.`);
  return { verdict: `${name} is the simplest mechanism that the data need.`, decisive: true, doubts };
}

/**
 * Finds the simplest mechanism that a study's data need. The study gives the data, the electrode and the
 * concentration; its own reactions are set aside.
 */
export async function discover(study: Study, options: DiscoverOptions = {}): Promise<Discovery> {
  const { budget = DEFAULT_BUDGET, ...fitting } = options;
  if (!(budget > 0)) throw new InputError(`the time budget must be a number of seconds above zero, not ${budget}.`);
  options.signal?.throwIfAborted();
  const deadline = Date.now() + 1000 * budget;
  const survey = surveyOf(study);
  // Bad options are told as such, and not as the failure of every candidate.
  if (study.parameters.some(({ fitted }) => fitted)) planFit(study, fitting);
  const search = new Search(settingOf(study, survey), fitting, options.pool ?? createPool(), pacer(options), deadline);
  await search.grow(survey.diffusive);
  if (search.entrants.length === 0)
    throw new SolverError(`no mechanism could be fitted: ${[...search.failed.values()][0]}`);
  await search.finish();

  const { entrants, rivals, leading, failed, late } = search;
  const [best] = entrants;
  const odds = entrants.reduce((sum, { delta }) => sum + Math.exp(-delta / 2), 0);
  const ranking = entrants.map((one): Discovered => {
    const { mechanism, equations, delta, loss, misfit, whole } = one;
    const fit = whole ?? one.tried;
    // One that holds the best within it and comes closer to the data has lost only by what it asks of the corrections.
    const closer = search.contains(mechanism, best.mechanism.name) && misfit <= best.misfit;
    const rest = loss < DECISIVE || delta < DECISIVE || closer ? 'not needed' : 'ruled out';
    return {
      mechanism: mechanism.name,
      equations,
      weight: Math.exp(-delta / 2) / odds,
      delta,
      standing: one === best ? 'best' : rivals.includes(one) ? 'rival' : rest,
      misfit,
      rms: fit.rms,
      parameters: fit.parameters,
      ...(leading.includes(one) && { study: withGuesses(one.study, valuesOf(fit)), fit: whole }),
    };
  });
  const { verdict, decisive, doubts } = judge(search);
  const reasons = (names: Iterable<string>, reason: Discovery['untried'][number]['reason']): Discovery['untried'] =>
    [...names].map((mechanism) => ({ mechanism, reason }));
  const left = search.remaining.map(({ name }) => name);
  return {
    voltfit: FORMAT_VERSION,
    ranking,
    decisive,
    verdict,
    evidence: evidenceFor(search, best),
    waves: survey.waves.length,
    untried: [...reasons(late, 'time'), ...reasons(failed.keys(), 'failed'), ...reasons(left, 'pruned')],
    inputs: best.whole?.inputs ?? [],
    ...published([
      ...doubts,
      ...placed(best.mechanism.name, namingExperiments(best.whole?.findings ?? [], best.study, ranking[0].parameters)),
      ...[...failed].map(([name, why]) => finding.note('candidate-failed', `${name} could not be fitted: ${why}`)),
    ]),
  };
}

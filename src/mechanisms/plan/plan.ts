import { listed } from '../../fit/findings/identifiability.js';
import { planFit } from '../../fit/fit.js';
import type { FitResult } from '../../fit/result.js';
import { InputError, SolverError, suggestion } from '../../model/errors.js';
import { type Finding, type Findings, finding, findingsOf, published } from '../../model/findings.js';
import { show } from '../../model/units.js';
import { createPool } from '../../parallel/pool.js';
import { pacer, type RunOptions } from '../../parallel/progress.js';
import { buildStudy, FORMAT_VERSION, type Study } from '../../study/study.js';
import { DECISIVE } from '../compare.js';
import type { Discovery } from '../discover/discover.js';
import { type Limits, limitsFrom, type Option, optionsFor } from './experiments.js';
import { BASELINE, FORECAST, type Forecast, type Question } from './forecast.js';

export interface PlanOptions extends RunOptions {
  /** The parameter to narrow. If left out: to separate a discovery's rivals, or else the least certain that can be narrowed. */
  target?: string;
  /** In SI. Those left out are an ordinary instrument's. */
  limits?: Partial<Limits>;
}

export interface Proposal extends Option {
  /** Each parameter's standard error, in SI, once this has been measured too. Null if it would stay undetermined. */
  expected: Record<string, { stderr: number | null }>;
  /** By rival: the χ² by which it would miss this experiment, if the first mechanism is right. */
  separation?: Record<string, number>;
}

export interface Proposals extends Findings {
  voltfit: 1;
  /** The parameter that they are ranked by; null if they are ranked by how well they separate mechanisms. */
  target: string | null;
  verdict: string;
  /** Best first. */
  proposals: Proposal[];
  /** The parameters as they stand. */
  parameters: FitResult['parameters'];
  /** What merely repeating the middle scan would give. */
  repeat?: Proposal;
}

type Estimates = FitResult['parameters'];
type Fitted = Pick<FitResult, 'parameters'> & Partial<Findings>;

const MOST_PROPOSALS = 5;
/** A standard error must fall to this share of itself for the experiment to be worth running. */
const WORTHWHILE = 0.9;
/** A coordinate with a standard error over this, a factor of e or 26 mV, is not determined. */
const OPEN = 1;

/** The fitted values. One that is only bounded is put just past its bound, as an experiment could not aim at the rest. */
function assumed(parameters: Estimates): Record<string, number> {
  const entries = Object.entries(parameters).map(([name, { value, interval, status, unit }]) => {
    const bound = interval[0] ?? interval[1] ?? 0;
    if (status === 'determined' || unit === 'V' || !(bound > 0) || (unit === '' && name.startsWith('alpha')))
      return [name, value];
    return [name, status === 'lower-bound' ? Math.min(value, 2 * bound) : Math.max(value, bound / 2)];
  });
  return Object.fromEntries(entries);
}

/** The first transfer's kinetics, where the best fit leaves them open: a rival must not stand apart by those. */
function openKinetics(best: Estimates, other: Estimates): Record<string, number> {
  const open = ['k0', 'alpha'].filter((name) => name in other && best[name] && best[name].status !== 'determined');
  return Object.fromEntries(open.map((name) => [name, assumed(best)[name]]));
}

/** The mechanisms to plan for, the likeliest first. */
function contenders(study: Study, result: Fitted | Discovery): { name: string; study: Study; parameters: Estimates }[] {
  if (!('ranking' in result)) return [{ name: '', study, parameters: result.parameters }];
  const { document, files } = study.source;
  return result.ranking.flatMap(({ mechanism: name, study: data, parameters }) =>
    data
      ? [{ name, parameters, study: buildStudy({ document: { name: document.name, data, lines: {} }, files }) }]
      : [],
  );
}

/** Of the parameters that some experiment would narrow, the one that is least well known. */
function defaultTarget(study: Study, now: Forecast, forecasts: readonly Forecast[]): string {
  const doubt = (name: string): number =>
    study.parameters.some((one) => one.name === name && one.range === 'fraction')
      ? now.stderr[name]
      : now.deviation[name];
  const names = Object.keys(now.deviation).sort((a, b) => doubt(b) - doubt(a));
  const helped = (name: string): boolean =>
    forecasts.some(({ deviation }) => deviation[name] < Math.min(WORTHWHILE * now.deviation[name], OPEN));
  return names.find(helped) ?? names[0];
}

/**
 * Proposes the experiments that would most narrow a fit's constants, or separate a discovery's leading mechanisms.
 *
 * @param study the one that was fitted or searched
 */
export async function plan(study: Study, result: Fitted | Discovery, options: PlanOptions = {}): Promise<Proposals> {
  options.signal?.throwIfAborted();
  const limits = limitsFrom(options.limits);
  const all = contenders(study, result);
  if (all.length === 0) throw new InputError('this ranking holds no study to plan for.');
  const [first, ...rivals] = options.target === undefined ? all : all.slice(0, 1);
  const { parameters } = first;
  if (options.target !== undefined && !Object.hasOwn(parameters, options.target))
    throw new InputError(
      `there is no fitted parameter "${options.target}".${suggestion(options.target, Object.keys(parameters))}`,
    );
  const [pool, report] = [options.pool ?? createPool(), pacer(options)];
  const fits = [first, ...rivals].map((one) => ({
    study: one.study,
    input: planFit(one.study, {
      parameters: { ...assumed(one.parameters), ...openKinetics(parameters, one.parameters) },
    }),
  }));
  const baselines = await pool.map(BASELINE, fits, (done) =>
    report({ stage: 'measuring the noise', done, total: fits.length }),
  );
  const ask = (
    m: number,
    questions: Pick<Question, 'experiment' | 'truth'>[],
  ): Promise<(Forecast | { error: string })[]> =>
    pool.map(
      FORECAST,
      questions.map((question) => ({ ...fits[m], input: { ...fits[m].input, baseline: baselines[m], ...question } })),
      (done) =>
        report({
          stage: `trying experiments${m > 0 ? ` on ${rivals[m - 1].name}` : ''}`,
          done,
          total: questions.length,
        }),
    );

  const { options: possible, repeated } = optionsFor(
    first.study,
    fits[0].input.values,
    limits,
    baselines[0].timeConstant,
  );
  const [now, again, ...answers] = await ask(0, [{}, repeated ?? {}, ...possible]);
  if ('error' in now) throw new SolverError(`the fit cannot be computed again: ${now.error}`);
  const proposalOf = (option: Option, { deviation }: Forecast): Proposal => {
    // The fit's own standard error may come from a profile, so it is scaled and not replaced.
    const expected = Object.entries(parameters).map(([name, { stderr }]) => {
      const open = stderr === null && !(deviation[name] < Math.min(OPEN, WORTHWHILE * now.deviation[name]));
      return [name, { stderr: open ? null : ((stderr ?? now.stderr[name]) * deviation[name]) / now.deviation[name] }];
    });
    return { ...option, expected: Object.fromEntries(expected) };
  };
  const allowed = answers.flatMap((forecast, k) =>
    'error' in forecast || (forecast.peak ?? 0) * baselines[0].circuit.Ru > limits.ohmicDrop
      ? []
      : [{ forecast, proposal: proposalOf(possible[k], forecast) }],
  );
  if (allowed.length === 0) {
    const failure = answers.every((one) => 'error' in one) && answers[0];
    throw new InputError(
      failure
        ? `no experiment can be planned for this cell: ${failure.error}`
        : `every experiment within the limits would lose over ${show(limits.ohmicDrop, 'V')} in the resistance. Allow more, or slower scans.`,
    );
  }
  for (const [r, { name }] of rivals.entries()) {
    const seen = await ask(
      r + 1,
      allowed.map(({ proposal, forecast }) => ({ experiment: proposal.experiment, truth: forecast.signals })),
    );
    for (const [k, { proposal }] of allowed.entries())
      proposal.separation = { ...proposal.separation, [name]: (seen[k] as Forecast).separation ?? 0 };
  }

  const forecasts = allowed.map(({ forecast }) => forecast);
  const target = rivals.length > 0 ? null : (options.target ?? defaultTarget(first.study, now, forecasts));
  // A technique that has not been tried on this cell may show faults of its own, so it leads only by a clear margin.
  const isTried = ({ experiment }: Option): boolean =>
    first.study.experiments.some(({ data }) => data?.protocol.technique === experiment.technique);
  // Each rival counts for as much as it is set back, with less and less for going past what decides.
  const merit = ({ forecast, proposal }: (typeof allowed)[number]): number =>
    target === null
      ? Object.values(proposal.separation ?? {}).reduce((sum, chi) => sum + chi / (chi + 2 * DECISIVE), 0)
      : -forecast.deviation[target] / (isTried(proposal) ? 1 : WORTHWHILE);
  const proposals = allowed
    .sort((a, b) => merit(b) - merit(a))
    .slice(0, MOST_PROPOSALS)
    .map(({ proposal }) => proposal);
  const findings: Finding[] = [];
  if (findingsOf(result).some(({ level }) => level === 'stop'))
    findings.push(
      finding.caution(
        'unsound-fit',
        'The result says that its numbers should not be quoted, so these forecasts are as doubtful.',
      ),
    );
  const { status, unit } = parameters[target ?? ''] ?? {};
  if (target !== null && status !== 'determined')
    findings.push(
      finding.note(
        'assumed-value',
        `The data do not determine ${target}, so the forecast is for ${show(Number(assumed(parameters)[target].toPrecision(2)), unit)}. Further from what the data can feel, it may stay undetermined.`,
        { about: target },
      ),
    );
  const repeat = repeated && !('error' in again) ? proposalOf(repeated, again) : undefined;
  return {
    voltfit: FORMAT_VERSION,
    target,
    verdict:
      target === null ? onRivals(first.name, proposals[0]) : onTarget(target, parameters[target], proposals[0], repeat),
    proposals,
    parameters,
    repeat,
    ...published(findings),
  };
}

function onRivals(first: string, { description, separation = {} }: Proposal): string {
  const [told, left] = [true, false].map((apart) =>
    Object.keys(separation).filter((name) => separation[name] >= DECISIVE === apart),
  );
  if (told.length === 0)
    return `No one experiment within the limits would tell ${first} from ${listed(left)}. The nearest is ${description}.`;
  return `Record ${description}. It should tell ${first} from ${listed(told)}${left.length > 0 ? `, though not from ${listed(left)}` : ''}.`;
}

function onTarget(
  target: string,
  { stderr: now, unit }: Estimates[string],
  { description, expected }: Proposal,
  repeat: Proposal | undefined,
): string {
  const then = expected[target].stderr;
  const rounded = (value: number): string => show(Number(value.toPrecision(2)), unit);
  if (then === null || then > WORTHWHILE * (now ?? Infinity))
    return `No one experiment within the limits would narrow ${target} by much. The best is ${description}.`;
  const asGood = then > WORTHWHILE * (repeat?.expected[target].stderr ?? Infinity);
  return `Record ${description}. It should bring the standard error of ${target} ${now === null ? '' : `from ${rounded(now)} `}to ${rounded(then)}.${asGood ? ' Repeating the middle scan would do nearly as well.' : ''}`;
}

// What the imperfections of the cell and the instrument did to a fit, whether or not it allowed for them.
import { brief, isExpected } from '../../model/errors.js';
import { type Finding, finding } from '../../model/findings.js';
import { show } from '../../model/units.js';
import { inner } from '../../numerics/least-squares.js';
import { largest } from '../../numerics/vectors.js';
import type { StudyObjective } from '../../objective/study-objective.js';
import { solve } from '../../solver/solve.js';
import type { Correction } from '../../study/corrections.js';
import { type Assessment, assess } from '../corrections/assess.js';
import { CorrectedObjective } from '../corrections/objective.js';
import { balance } from '../corrections/revise.js';
import { isClosed, type Local, type Range } from '../intervals/ranges.js';
import { isPatterned } from '../misfit.js';
import type { ExperimentFit } from '../result.js';
import { listed } from './identifiability.js';

/** The rise in χ² that shows an imperfection to be there: three and a half standard deviations. */
const EVIDENT = 12;

/** As shares of the peak: the least further wave that is worth naming, and one that is more likely chemistry than an impurity. */
const LEAST_IMPURITY = 0.02;
const LARGEST_IMPURITY = 0.08;

/** Volts. Scans that differ in E0 by more than this have seldom only drifted. Less would caution against every silver wire. */
const LARGEST_DRIFT = 0.02;

const rounded = (value: number, unit: string): string => show(Number(value.toPrecision(2)), unit);
const percent = (share: number): string => `${brief(Number((100 * share).toPrecision(2)))} %`;

/** Each imperfection's code, and what the data show of it. */
const SEEN: Partial<Record<Correction, [code: string, says: (value: number, unit: string) => string]>> = {
  resistance: ['ohmic-drop', (value) => `ohmic drop, over about ${rounded(value, 'ohm')}`],
  convection: ['convection', (value) => `natural convection, beyond a still layer of about ${rounded(value, 'm')}`],
  sampling: ['stairs', () => 'a staircase sweep (stairs), or a current averaged over part of each step'],
  filter: ['filter', (value) => `the lag of a current filter, about ${rounded(value, 's')}`],
  charging: ['charging', () => 'charging current of the double layer'],
  background: [
    'offset',
    (value) => `an offset or a sloping background${value ? `, of about ${rounded(value, 'A')}` : ''}`,
  ],
  impurity: ['impurity', (value) => `the wave of an impurity such as oxygen, about ${percent(value)} of the peak`],
  surface: [
    'surface-waves',
    (value) => `waves of groups or molecules on the surface, about ${percent(value)} of the peak`,
  ],
  history: ['history', () => 'a current left over from before the record, as from an earlier cycle or a longer wait'],
  edge: ['edge-share', (value) => `${percent(Math.max(value, 0))} of the edge current of a flush disc`],
  drift: ['drift', (value) => `drift of E0 between scans, by about ${rounded(value, 'V')}`],
  area: ['size-varies', (value) => `scans that differ in size, by about ${percent(value)}`],
  activity: ['activity-varies', (value) => `a k0 that differs between scans, by about ${percent(value)}`],
};

/** The determined parameters that some steps move by more than their intervals' half-widths, in words. */
function movesOf(
  { coordinates }: StudyObjective,
  { x }: Local,
  ranges: readonly Range[],
  steps: readonly number[],
): string[] {
  return coordinates.flatMap(({ parameter, toValue, logarithmic }, k) => {
    const { low = -Infinity, high = Infinity } = ranges[k];
    if (!(Math.abs(steps[k]) > (high - low) / 2) || parameter.experiment !== undefined) return [];
    const way = steps[k] > 0 ? 'up' : 'down';
    if (logarithmic)
      return [
        `${parameter.name} ${way} ${Math.abs(steps[k]) > 0.7 ? 'by a factor of two or more' : `by ${percent(Math.abs(Math.expm1(steps[k])))}`}`,
      ];
    const change = Math.abs(toValue(x[k] + steps[k]) - toValue(x[k]));
    return [`${parameter.name} ${way} by ${show(Number(change.toPrecision(2)), parameter.dimension)}`];
  });
}

/** @param clear whether it is below zero by more than its standard error, and by enough to matter */
function negativeCorrection(correction: 'resistance' | 'filter', size: string, clear: boolean): Finding {
  const [what, key] = correction === 'filter' ? ["The filter's lag", 'filter'] : ['Ru', 'Ru'];
  const impossible = `${what} comes out negative, ${size}, which it cannot be${key === 'Ru' ? ' unless the instrument overcompensated' : ''}.`;
  const meaning = clear
    ? 'It is standing in for something that the model lacks, and may bias k0.'
    : 'It is slight, or within its error of zero.';
  return finding[clear ? 'caution' : 'note'](
    'negative-correction',
    `${impossible} ${meaning} State \`${key}\` if it is known.`,
    { about: correction, fix: { corrections: { [correction]: 'none' } } },
  );
}

/** Notes on the corrections that mattered, and cautions on those that came out impossible. */
export function correctionFindings(
  objective: CorrectedObjective,
  local: Local,
  ranges: readonly Range[],
  assessed: readonly Assessment[],
): Finding[] {
  return assessed.flatMap(({ correction, value = 0, unit = '', interval, evidence, usual, steps }): Finding[] => {
    const [code, says] = SEEN[correction] as NonNullable<(typeof SEEN)[Correction]>;
    if ((correction === 'resistance' || correction === 'filter') && interval && value < -0.1 * usual)
      return [negativeCorrection(correction, rounded(value, unit), value + interval[1] < 0 && value < -0.25 * usual)];
    if (correction === 'impurity' && Math.abs(value) > LARGEST_IMPURITY && evidence > EVIDENT) {
      const message = `Current worth ${percent(Math.abs(value))} of the peak ${value > 0 ? 'is taken for the irreversible wave of an impurity such as oxygen' : 'is missing, and is made up by the terms for impurities'}. That is a lot, so the mechanism may lack a step: try \`voltfit discover\`, or purge the solution and subtract a \`blank\`.`;
      return [finding.caution(code, message)];
    }
    if (correction === 'drift' && value > LARGEST_DRIFT) {
      const message = `The wave moves between scans by about ${rounded(value, unit)} more than the model explains, which is taken for drift of the reference. If the scans differ in pH or concentration, the mechanism or the guesses are more likely wrong, and so is every constant that places the wave. Fit again with \`corrections: { drift: none }\`.`;
      return [finding.caution(code, message, { fix: { corrections: { drift: 'none' } } })];
    }
    const moves = movesOf(objective, local, ranges, steps);
    const shown =
      evidence > EVIDENT ||
      (interval !== undefined && interval[0] > 0 && correction !== 'convection' && correction !== 'edge');
    const waves = correction === 'impurity' || correction === 'surface';
    const worthNaming = correction === 'sampling' || correction === 'history' || (waves && value > LEAST_IMPURITY);
    if (!shown || (moves.length === 0 && !worthNaming)) return [];
    const effect = moves.length > 0 ? `; without that, the fit would move ${listed(moves)}` : '';
    return [finding.note(code, `The data show ${says(value, unit)}. This is allowed for${effect}.`)];
  });
}

/** For a fit without corrections that misses its data: the imperfections that one linear step with them would find. */
export function missedImperfections(plain: StudyObjective, local: Local, ranges: readonly Range[]): Finding[] {
  const { study, solver } = plain;
  const tried: Correction[] = ['resistance', 'sampling', 'charging', 'background', 'drift'];
  const objective = new CorrectedObjective(study, plain.valuesAt(plain.start), solver, tried);
  const start = objective.terms.map(({ shape, range = [0] }) => (shape ? Number.NaN : Math.max(range[0], 0)));
  const here = objective.apply(local.x, start, true) && objective.anchorAt(local.x);
  // With every term at next to nothing, the parameters act as they do in the ideal cell.
  if (here) here.slopes = plain.anchorAt(local.x)?.slopes;
  if (!here || !balance(objective, local.x, false)) return [];
  return assess(objective, local.x, false)
    .filter(({ evidence, correction, value = 0 }) => evidence > EVIDENT && (value > 0 || correction !== 'resistance'))
    .sort((a, b) => b.evidence - a.evidence)
    .map(({ correction, value = 0, unit = '', steps }) => {
      const [code, says] = SEEN[correction] as NonNullable<(typeof SEEN)[Correction]>;
      const moves = movesOf(
        plain,
        local,
        ranges,
        steps.map((step) => -step),
      );
      const effect = moves.length > 0 ? ` Allowing for it would move ${listed(moves)}.` : '';
      const message = `The residuals look like ${says(value, unit)}, which the model leaves out.${effect} Use \`corrections: auto\`.`;
      return finding[moves.length > 0 || !ranges.some(isClosed) ? 'caution' : 'note'](code, message, {
        fix: { corrections: 'auto' },
      });
    });
}

/** A pulse's current falls as it lasts, so where in it the instrument sampled is all but the same as a change of D. */
export function pulseSampling(objective: StudyObjective, { x }: Local, ranges: readonly Range[]): Finding[] {
  const { study, coordinates, series, solver } = objective;
  const D = coordinates.find(({ parameter }, k) => parameter.role === 'diffusivity' && isClosed(ranges[k]));
  const first = series.find(
    ({ experiment, data }) =>
      ['swv', 'dpv', 'npv'].includes(data.protocol.technique) && !study.experiments[experiment].instrument.sampling,
  );
  if (!D || !first) return [];
  try {
    const { model } = study.experiments[first.experiment];
    const [end, mean] = [undefined, [0.5, 1] as [number, number]].map((sampling) =>
      first.signal.of(solve(model(objective.valuesAt(x), undefined, sampling && { sampling }), solver).curve),
    );
    const bias = (inner(mean, end) / inner(end, end)) ** 2 - 1;
    if (!(bias > 0.02)) return [];
    const allowed = study.corrections.includes('sampling')
      ? 'The interval allows for that'
      : 'The interval does not allow for that';
    return [
      finding.caution(
        'pulse-sampling',
        `The sampling of each pulse is unknown. A current averaged over the pulse's second half, if taken for its end, makes ${D.parameter.name} too high by ${percent(bias)}. ${allowed}; state \`sampling\` from the instrument's manual, as in [0.7, 1], or [1, 1] for the end.`,
      ),
    ];
  } catch (error) {
    if (!isExpected(error)) throw error;
    return [];
  }
}

/** Of the bias that a disc's edge gives D, about this share stays in an ideal plane's residuals, as an rms over the peak. */
const EDGE_IN_SIGHT = 1 / 15;

/** Makes a note of the caution about a plane's edge where the interval of D holds that bias, or the curves show no edge. */
export function easedEdge(
  findings: readonly Finding[],
  { coordinates, study }: StudyObjective,
  ranges: readonly Range[],
  experiments: readonly ExperimentFit[],
): Finding[] {
  const { low = 0, high = 0 } =
    ranges[coordinates.findIndex(({ parameter }) => parameter.role === 'diffusivity')] ?? {};
  // Corrections can hide an edge, as convection adds to slow scans in much the same way.
  const misfit =
    study.corrections.length > 0 || experiments.some(isPatterned)
      ? Infinity
      : largest(experiments.map(({ rms, peak }) => rms / peak));
  const isHarmless = (bias: number): boolean => Math.log1p(bias) < (high - low) / 2 || misfit < EDGE_IN_SIGHT * bias;
  return findings.map((one) => (one.code === 'edge' && isHarmless(one.size ?? 0) ? { ...one, level: 'note' } : one));
}

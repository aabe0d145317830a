import { thermalVoltage } from '../../model/constants.js';
import { brief } from '../../model/errors.js';
import { type Finding, finding } from '../../model/findings.js';
import type { Role } from '../../model/keys.js';
import { combine, DIMENSIONLESS, show } from '../../model/units.js';
import { inverse, matrixOf } from '../../numerics/symmetric.js';
import type { Coordinate } from '../../objective/coordinates.js';
import type { StudyObjective } from '../../objective/study-objective.js';
import { propagate } from '../intervals/estimates.js';
import { isClosed, type Local, type Range, SUSPECT } from '../intervals/ranges.js';
import type { Confounding, Estimate, FitResult } from '../result.js';
import { remedyFor } from './next-experiment.js';

/** Beyond this correlation, two determined parameters are said to be nearly confounded. */
const STRONG = 0.95;
const FASTER = 'Faster scans, higher frequencies or a smaller electrode';
const SLOWER = 'Slower scans or longer times';

/** Why a parameter of each role is open on a side, and what would close it. */
const REMEDIES: Partial<Record<Role | '', Partial<Record<Estimate['status'], string>>>> = {
  'standard-rate': {
    'lower-bound': `The couple is Nernstian on this time scale. ${FASTER} would show its kinetics.`,
    'upper-bound': 'A wider range of potential, taking in both waves, would settle it.',
  },
  'transfer-coefficient': {
    undetermined: `It shows only where electron transfer limits the current. ${FASTER} would help.`,
  },
  'rate-constant': {
    'lower-bound': `Any faster step fits as well. ${FASTER} might outrun it.`,
    'upper-bound': `Any slower step, or none, fits as well. ${SLOWER} might show it.`,
  },
  resistance: {
    'upper-bound': 'The ohmic drop is too small to see. Larger currents would show it, or it can be left out.',
  },
  capacitance: {
    'upper-bound': 'The charging current is too small to see. Faster scans would show it, or it can be left out.',
  },
};

const roleOf = ({ parameter }: Coordinate): Role | '' => parameter.role ?? '';

export function listed(names: readonly string[]): string {
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} and ${names.at(-1)}` : names.join('');
}

/**
 * The combinations of undetermined coordinates that the data do fix, as weights on the coordinates: the rows left by
 * pivoted elimination on their precision matrix.
 */
function fixedCombinations(
  coordinates: readonly Coordinate[],
  { covariance: { matrix } }: Local,
  ranges: readonly Range[],
): number[][] {
  const open = [...ranges.keys()].filter((k) => !isClosed(ranges[k]) && matrix[k][k] > SUSPECT.logarithm ** 2);
  let precision = inverse(matrixOf(open.length, (i, j) => matrix[open[i]][open[j]]));
  const combinations: number[][] = [];
  for (const _ of open) {
    const diagonal = precision.map((row, i) => row[i]);
    const pivot = diagonal.indexOf(Math.max(...diagonal));
    if (!(diagonal[pivot] * SUSPECT.logarithm ** 2 > 1)) break;
    const row = precision[pivot].map((value) => value / diagonal[pivot]);
    const power = roleOf(coordinates[open[pivot]]) === 'radius' ? 2 : 1;
    combinations.push(ranges.map((__, k) => power * (row[open.indexOf(k)] ?? 0)));
    precision = precision.map((other, i) => other.map((value, j) => value - diagonal[pivot] * row[i] * row[j]));
  }
  return combinations;
}

function productOf(
  coordinates: readonly Coordinate[],
  local: Local,
  weights: number[],
  members: number[],
): NonNullable<Confounding['product']> {
  const powers = members.map((k) => {
    const half = Math.round(2 * weights[k]) / 2;
    return Math.abs(weights[k] - half) < 0.04 ? half : Number(weights[k].toFixed(2));
  });
  const factors = (sign: number): string[] =>
    members.flatMap((k, i) => {
      const power = sign * powers[i];
      return power > 0 ? [coordinates[k].parameter.name + (power === 1 ? '' : `^${power}`)] : [];
    });
  const value = Math.exp(members.reduce((sum, k, i) => sum + powers[i] * local.x[k], 0));
  const dimension = members.reduce(
    (all, k, i) => combine(all, coordinates[k].parameter.dimension, powers[i]),
    DIMENSIONLESS,
  );
  const gradient = weights.map((weight) => weight * value);
  const name = [factors(1).join(' × '), ...factors(-1)].join(' / ');
  return { name, ...propagate(local, { value, dimension, logarithmic: true, gradient }) };
}

function confoundings(
  { coordinates, study }: StudyObjective,
  local: Local,
  ranges: readonly Range[],
  findings: Finding[],
): Confounding[] {
  return fixedCombinations(coordinates, local, ranges).flatMap((weights): Confounding[] => {
    const members = [...weights.keys()].filter((k) => Math.abs(weights[k]) > 0.1 && !ranges[k].tooFast);
    if (members.length < 2) return [];
    const group = members.map((k) => coordinates[k]);
    const parameters = group.map(({ parameter }) => parameter.name);
    const product = group.every(({ logarithmic }) => logarithmic)
      ? productOf(coordinates, local, weights, members)
      : undefined;
    let outcome = 'a change in one is made up for by the rest';
    const [potential, rate] = ['potential', 'logarithm'].map((kind) =>
      members.find((k) => coordinates[k].kind === kind),
    );
    if (product) {
      const form = product.name.includes(' / ') ? 'ratio' : 'product';
      outcome = `they determine only the ${form} ${product.name}, which is ${`${brief(product.value)} ${product.unit}`.trim()}`;
    } else if (members.length === 2 && potential !== undefined && rate !== undefined) {
      const shift = (-1e3 * thermalVoltage() * Math.LN10 * weights[rate]) / weights[potential];
      outcome = `a tenfold rise in ${coordinates[rate].parameter.name} is made up for by moving ${coordinates[potential].parameter.name} by ${shift.toFixed(0)} mV`;
    }
    findings.push(
      finding.caution(
        'confounded',
        `The data cannot separate ${listed(parameters)}: ${outcome}. ${remedyFor(group, study)}`,
      ),
    );
    return [{ parameters, product }];
  });
}

function openWarning(
  coordinate: Coordinate,
  x: number,
  { status, interval }: Estimate,
  explained: boolean,
  doubtful = false,
): Finding[] {
  const { parameter, lower, upper, toValue } = coordinate;
  const { name, dimension } = parameter;
  const remedy = REMEDIES[roleOf(coordinate)]?.[status];
  if (status === 'undetermined')
    return explained
      ? []
      : [
          finding.note(
            'undetermined',
            `The data do not determine ${name}. ${remedy ?? 'Fix it, or add an experiment that depends on it.'}`,
            { about: name },
          ),
        ];
  const [side, key, bound] = status === 'lower-bound' ? ['above', 'max', upper] : ['below', 'min', lower];
  const limit = show(Number(((interval[0] ?? interval[1]) as number).toPrecision(3)), dimension);
  const pinned = Math.abs(x - bound) < 1e-9 && (!coordinate.logarithmic || parameter[key as 'min'] !== undefined);
  const said = `The data say only that ${name} is ${side} ${limit}.`;
  if (pinned)
    return [
      finding.caution(
        'at-bound',
        `${said} It stopped at its bound (${key} ${show(toValue(bound), dimension)}), so the best value may lie beyond it.`,
        { about: name },
      ),
    ];
  if (doubtful) {
    const near = show(Number(toValue(x).toPrecision(2)), dimension);
    return [
      finding.note(
        'bounded',
        `${said} About ${near} fits best, but gains too little beside the noise and the model's misfit to be relied on.`,
        { about: name },
      ),
    ];
  }
  return [finding.note('bounded', remedy && !explained ? `${said} ${remedy}` : said, { about: name })];
}

/** A resistance that the model leaves out passes for slow kinetics, wherever 100 Ω would drop a millivolt. */
export function ohmicWarnings(objective: StudyObjective, { x }: Local, ranges: readonly Range[]): Finding[] {
  const { coordinates, series, study } = objective;
  if (study.corrections.includes('resistance')) return [];
  const rates = coordinates.filter((one, k) => roleOf(one) === 'standard-rate' && isClosed(ranges[k]));
  const exposed = ({ signal, size, experiment }: (typeof series)[number]): boolean =>
    signal.unit === 'A' && size > 1e-5 && study.experiments[experiment].model(objective.valuesAt(x)).circuit.Ru === 0;
  if (rates.length === 0 || !series.some(exposed)) return [];
  return [
    finding.caution(
      'ohmic-drop',
      `The model has no Ru, and any uncompensated resistance would make ${listed(rates.map(({ parameter }) => parameter.name))} come out too low. State Ru if it was measured, or fit it.`,
      { fix: { electrode: { Ru: 'fit' } } },
    ),
  ];
}

/** Says in words what the data leave open, and which experiment would settle it. */
export function explainLimits(
  objective: StudyObjective,
  local: Local,
  ranges: readonly Range[],
  { parameters, correlations: { names, matrix } }: Pick<FitResult, 'parameters' | 'correlations'>,
  findings: Finding[],
): Confounding[] {
  const { coordinates, study } = objective;
  if (local.covariance.spare < 1) {
    findings.push(
      finding.stop(
        'too-few-points',
        local.covariance.spare === 0 && coordinates.length <= 3
          ? `There are no more points than numbers fitted to them. They give ${listed(coordinates.map(({ parameter, toValue }, k) => `${parameter.name} = ${show(toValue(local.x[k]), parameter.dimension)}`))}, but no interval and no check of the model. Add points or repeats.`
          : 'There are no more points than numbers fitted to them, so nothing is determined. Fit fewer parameters.',
      ),
    );
    return [];
  }
  const confounded = confoundings(objective, local, ranges, findings);
  const noisy = local.covariance.matrix;
  for (const [k, coordinate] of coordinates.entries()) {
    const { name, prior, dimension } = coordinate.parameter;
    const explained = confounded.some((group) => group.parameters.includes(name));
    if (ranges[k].unfinished)
      findings.push(
        finding.caution(
          'unfinished-profile',
          `${name} is poorly determined, and its interval is left open where checking it would take long. \`--uncertainty profile\` follows it to the end.`,
          { about: name },
        ),
      );
    else if (!isClosed(ranges[k]) && !ranges[k].explained)
      findings.push(...openWarning(coordinate, local.x[k], parameters[name], explained, ranges[k].doubtful));
    if (prior) {
      const centre = coordinate.fromValue(prior.value);
      if (Math.abs(local.x[k] - centre) * coordinate.slope(centre) > 3 * prior.uncertainty)
        findings.push(
          finding.caution(
            'prior-conflict',
            `The data put ${name} over three standard deviations from its prior of ${show(prior.value, dimension)}.`,
            { about: name },
          ),
        );
    }
    for (let j = 0; j < k; j++) {
      const correlation = Math.min(
        Math.abs(matrix[k][j]),
        Math.abs(noisy[k][j]) / Math.sqrt(noisy[k][k] * noisy[j][j]),
      );
      if (!(correlation >= STRONG && isClosed(ranges[k]) && isClosed(ranges[j]))) continue;
      findings.push(
        finding.note(
          'correlated',
          `${names[j]} and ${name} are nearly confounded (correlation ${matrix[k][j].toFixed(3)}), so a small fault in the model could move both far. ${remedyFor([coordinates[j], coordinate], study)}`,
        ),
      );
    }
  }
  return confounded;
}

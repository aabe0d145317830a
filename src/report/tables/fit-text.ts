import type { FitResult } from '../../fit/result.js';
import { show } from '../../model/units.js';
import { openingText } from '../html/findings.js';
import { printable } from '../html/markup.js';
import { estimatesOf } from './fit-tables.js';
import { quoteEstimate, quoteSpread } from './rounding.js';
import { textTable } from './text-table.js';

/** The table of estimates, headings first: the parameters, then what is derived from them. */
export function estimateRows(result: FitResult): string[][] {
  const { leaveOneOut } = result;
  const rows = estimatesOf(result).map(([name, estimate]) => {
    const { value, stderr, interval, unit } = quoteEstimate(estimate);
    const spread = leaveOneOut ? [quoteSpread(estimate, leaveOneOut.parameters[name]?.values)] : [];
    return [name, value, stderr, interval, ...spread, unit];
  });
  return [
    ['parameter', 'value', 'std error', '95 % interval', ...(leaveOneOut ? ['leaving one out'] : []), 'unit'],
    ...rows,
  ];
}

/** How the intervals were found, if not in the default way. */
function samplingLine({ settings, sampling }: FitResult): string {
  if (!sampling) return settings.uncertainty === 'profile' ? 'Intervals from profile likelihoods.\n' : '';
  if (!sampling.mixing) return `Bootstrap: ${sampling.samples} replicates.\n`;
  const all = Object.values(sampling.mixing);
  const rHat = Math.max(...all.map((one) => one.rHat)).toFixed(3);
  const fewest = Math.min(...all.map((one) => one.effectiveSamples));
  return `MCMC${sampling.mixed ? '' : ' DID NOT MIX'}: ${sampling.samples} samples in ${sampling.chains} chains, R-hat at most ${rHat}, at least ${fewest} effective.\n`;
}

/** A fit for the terminal: its verdict, its findings and a short table. */
export function fitText(result: FitResult): string {
  const { title, direction, converged, rms, experiments } = result;
  const points = experiments.reduce((sum, one) => sum + one.points, 0);
  const count = new Set(experiments.map(({ name }) => name)).size;
  const unit = experiments.some((one) => one.unit === 'A') ? 'A' : experiments[0].unit;
  return `${openingText(result)}${printable(title)}${direction ? ` (${direction})` : ''}

${textTable(estimateRows(result))}
${converged ? 'Converged' : 'DID NOT CONVERGE'}: rms ${show(Number(rms.toPrecision(3)), unit)} over ${points} points in ${count} experiment${count === 1 ? '' : 's'}.
${samplingLine(result)}`;
}

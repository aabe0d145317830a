import { InputError } from '../../model/errors.js';
import { type Finding, finding } from '../../model/findings.js';
import { findSweeps } from '../../model/sweeps.js';
import { lastShare } from '../acquisition.js';
import { damaged, type Format, type RawCurve, sized, techniqueNamed } from '../format.js';
import { readDelimited, spectraIn } from '../tables/delimited.js';
import { type Header, readHeader } from '../text.js';

const SETTING = /^"?([^=(]+)(?:\(.*?\))? ?=(.*)/;

/** The potential of a step technique, which the table leaves out: one level, or the high and the low in turn. */
function stepPotentials(time: Float64Array, { number, text }: Header): Partial<RawCurve> {
  const [start, width] = [number('Init E'), number('Pulse Width')];
  const [high, low] = [number('High E') ?? number('Final E'), number('Low E') ?? start];
  if (start === undefined) return {};
  if (!width || high === undefined || low === undefined) return { potential: time.map(() => start), start: undefined };
  const levels = /^N/.test(text('Init P/N') ?? '') ? [low, high] : [high, low];
  return { potential: time.map((t) => levels[Math.max(0, Math.ceil(t / width - 1e-6) - 1) % 2]) };
}

/** The current of chronopotentiometry, which the table leaves out: anodic while the potential rises. */
function appliedCurrents(potential: Float64Array, { number }: Header): Partial<RawCurve> {
  const current = new Float64Array(potential.length);
  for (const { from, to, direction } of findSweeps(potential)) {
    const size = number(direction > 0 ? 'Anodic Current' : 'Cathodic Current') ?? damaged('it states no current');
    current.fill(direction * Math.abs(size), from && from + 1, to + 1);
  }
  return { current, convention: 'anodic-positive' };
}

/** Whether a cyclic scan stops before its last segment, or part way along it. */
function stopsEarly(potential: Float64Array, { number }: Header): boolean {
  const ends = ['Init E', 'High E', 'Low E', 'Final E'].map(number).filter((end) => end !== undefined);
  const slack = Math.max(0.011, 3 * Math.abs(potential[1] - potential[0]));
  const segments = (number('Segment') ?? 0) - Number(number('Final E') !== undefined);
  const atEnd = ends.some((end) => Math.abs(potential[potential.length - 1] - end) < slack);
  return ends.length > 1 && (!atEnd || findSweeps(potential).length < segments);
}

/** The width is one period of the mains by default, which serves only a mean. That is an inference, so the user is told. */
function widthNote(width: number): Finding {
  const message = `The current is taken as the mean over the last ${width} s of each pulse, the header's sample width. That meaning is unconfirmed, and D depends on it. State \`sampling\` if you know it, as [1, 1] for the very end.`;
  return finding.caution('sample-width', message, { about: 'sampling' });
}

function heldNote(potential: number): Finding {
  return finding.caution(
    'shared-potential',
    `The potentials are those of the first electrode. Unless this one was scanned too, it was held at ${potential} V.`,
  );
}

/** Text exported by CH Instruments' software: `Name (unit) = value` lines, then a table. */
export const chiText: Format = {
  name: 'chi-txt',
  recognises: ({ head }) => /^"?Instrument Model:/m.test(head) && /^"?(Data Source:|[\w ]+ \([VA]\) =)/m.test(head),
  read({ text, head }, options, findings, spectra) {
    const impedance = text.search(/^"?Freq ?\/ ?Hz/m);
    if (impedance >= 0) {
      const potential = readHeader(text.slice(0, impedance), SETTING).number('Init E');
      spectra.push(...spectraIn(text, options, { from: impedance }, { sign: 'known', potential }));
    }
    const title = head.split('\n').filter((line) => /\w/.test(line))[1] ?? '';
    const technique = techniqueNamed(title);
    const from = text.search(/^"?(Potential ?\/ ?V|Time ?\/ ?s)/m);
    if (from < 0)
      throw new InputError(
        'no table of potential or time was found. If the file is whole, save its columns as a plain table.',
      );
    const header = readHeader(text.slice(0, from), SETTING);
    const { number } = header;
    const pulsed = technique === 'swv' || technique === 'dpv' || technique === 'npv';
    const width = pulsed ? (number('Sample Width') ?? number('Sampling Width')) : undefined;
    const sampling = width ? lastShare(width / (number('Pulse Width') ?? 0)) : undefined;
    const settings: Partial<RawCurve> = {
      technique,
      start: technique === 'current-steps' ? undefined : number('Init E'),
      scanRate: sized(number('Scan Rate')),
      step: technique === 'cv' ? sized(number('Sample Interval')) : sized(number('Incr E')),
      amplitude: sized(number('Amplitude')),
      frequency: sized(number('Frequency')),
      pulseWidth: pulsed ? sized(number('Pulse Width')) : undefined,
      sampling,
      period: sized(number('Pulse Period')),
      quietTime: number('Quiet Time'),
      compensatedResistance: sized(number('Comp R')),
      limits: pulsed ? [number('Final E')] : [],
      customary: /^"?Instrument Model:\s*CHI/m.test(head) ? 'cathodic-positive' : undefined,
    };
    const asked = technique === 'current-steps' ? { ...options, technique: 'table' } : options;
    return readDelimited(text, asked, findings, { from, oneRun: true }).map((table) => {
      const { time, potential, notes = [] } = table;
      if (technique === 'cv' && potential && stopsEarly(potential, header))
        notes.push(
          finding.caution(
            'cut-short',
            'The scan stops before the end that its header states: the run or the file was cut short.',
          ),
        );
      const held = table.channel === 2 ? number('2nd E') : undefined;
      if (held !== undefined && technique !== 'steps') notes.push(heldNote(held));
      if (width && sampling) notes.push(widthNote(width));
      const [duration, interval] = [number('Run Time'), number('Sample Interval')];
      const declared = duration && interval ? Math.round(duration / interval) : undefined;
      const levels: Partial<RawCurve> = technique === 'steps' && time && !potential ? stepPotentials(time, header) : {};
      if (held !== undefined && technique === 'steps') levels.potential = time?.map(() => held);
      const driven = technique === 'current-steps' && potential && table.current.length === 0;
      return { ...table, ...settings, ...levels, ...(driven && appliedCurrents(potential, header)), declared, notes };
    });
  },
};

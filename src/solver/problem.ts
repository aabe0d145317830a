import type { Cell, Model } from '../model/cell.js';
import { thermalVoltage } from '../model/constants.js';
import type { Finding } from '../model/findings.js';
import { lastMoment, type Programme } from '../model/protocol.js';
import { compileScheme, type Scheme } from './chemistry/scheme.js';
import type { DiscretisationRecord } from './discretisation-record.js';

export const ACCURACIES = ['default', 'high'] as const;
export type Accuracy = (typeof ACCURACIES)[number];

/** The promised error at every point, as a share of the largest current. */
export const PROMISED: Record<Accuracy, number> = { default: 1e-3, high: 2e-4 };

/** A model with everything that a method needs to choose its meshes and steps. */
export interface Problem<C extends Cell = Cell> {
  model: Model<C>;
  scheme: Scheme;
  accuracy: Accuracy;
  /** The shortest time that the response depends on, chemistry apart, in seconds. */
  finestTime: number;
  /** The time over which the response changes appreciably. */
  typicalTime: number;
  /** Infinity for a steady state. */
  duration: number;
  /** A factor on the error allowed in a time step. Refining a mesh lowers it, so that comparing meshes tests both. */
  leeway: number;
  /** A factor on the most work that a slow method takes on. */
  patience: number;
  /** Whether the current of each electron transfer is wanted too, where a method can tell them apart. */
  parts?: boolean;
  /** As in the solver's settings. */
  expectedLayer?: number;
  /** Every discrete choice goes through this. */
  record: DiscretisationRecord;
  findings: Finding[];
}

type Timescales = Pick<Problem, 'finestTime' | 'typicalTime' | 'duration'>;

function timescales(programme: Programme, thermal: number): Timescales {
  const { times, sine } = programme;
  const duration = times[times.length - 1];
  let finestTime = sine ? 0.1 / sine.omega : Infinity;
  let typicalTime = sine ? 1 / sine.omega : duration;
  let previous = Number.NaN;
  for (let index = 0, i = 0; index < programme.legCount && i < times.length; index++) {
    const leg = programme.leg(index);
    while (times[i] <= 0) i++;
    const wait = times[i] - leg.start;
    const sweepTime = programme.control === 'potential' ? thermal / Math.abs(leg.slope) : Infinity;
    // A kink disturbs the current far less than a jump, so a sample right on its heels needs no finer mesh.
    const jumps = !(Math.abs(leg.value - previous) < 1e-9 * Math.abs(previous) + 1e-15);
    finestTime = Math.min(
      finestTime,
      0.05 * sweepTime,
      jumps ? wait : Math.max(wait, 1e-4 * Math.min(sweepTime, duration)),
    );
    typicalTime = Math.min(typicalTime, leg.slope === 0 && index > 0 ? wait : sweepTime);
    previous = leg.value + leg.slope * (leg.end - leg.start);
    for (const last = lastMoment(leg); i < times.length && times[i] <= last; ) i++;
  }
  return { finestTime, typicalTime, duration };
}

export function poseProblem<C extends Cell>(
  model: Model<C>,
  accuracy: Accuracy,
  record: DiscretisationRecord,
  everySpecies = false,
): Problem<C> {
  const scheme = compileScheme(model.mechanism, everySpecies);
  const { programme } = model.protocol;
  const scales =
    programme.kind === 'steady'
      ? { finestTime: Infinity, typicalTime: Infinity, duration: Infinity }
      : timescales(programme, thermalVoltage(model.mechanism.temperature) / scheme.electrons);
  return { model, scheme, accuracy, ...scales, leeway: 1, patience: 1, record, findings: [] };
}

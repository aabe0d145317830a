import type { Model } from '../model/cell.js';
import { InputError, within } from '../model/errors.js';
import { type Findings, finding, folded, placed, published } from '../model/findings.js';
import type { Curve } from '../model/protocol.js';
import { show } from '../model/units.js';
import type { Progress } from '../parallel/progress.js';
import type { Snapshot } from '../solver/method.js';
import type { Accuracy } from '../solver/problem.js';
import { solve, solveProfiles } from '../solver/solve.js';
import type { ObservedProtocol } from '../solver/time/drive.js';
import { overridden, SOLVER_KEYS } from '../study/settings.js';
import { type NamedValues, parameterValues, type Study } from '../study/study.js';
import { withFirstGuesses } from './guesses.js';

export interface SolverOptions {
  /** `default` is within 1e-3 of the largest current at every point, and `high` within 2e-4. */
  accuracy?: Accuracy;
  /** `auto`, or the name of a method. */
  method?: string;
  /** Values in SI that replace the study's: fixed values, and the guesses of fitted parameters. */
  parameters?: NamedValues;
}

export interface SimulateOptions extends SolverOptions {
  /** Adds concentration profiles: that many, evenly spread over the points, or at the points nearest these times. */
  profiles?: number | readonly number[];
  /** Hears how far each simulation has come. The count starts again for each finer grid that it is checked on. */
  onProgress?(progress: Progress): void;
}

/** The concentrations at one point of an experiment. */
export interface Profile extends Pick<Snapshot, 'species' | 'coverage' | 'map' | 'mesh'> {
  time?: number;
  potential: number;
}

export interface SimulatedExperiment extends Curve {
  name: string;
  technique: string;
  /** The method that solved it. */
  method: string;
  /** What the cell worked out from its keys, such as a packing's porosity, in SI. */
  electrode?: Record<string, number>;
  /** Single figures of the run, such as a thin cell's transition time, in SI. */
  figures?: Record<string, number>;
  profiles?: Profile[];
}

export interface Simulation extends Findings {
  experiments: SimulatedExperiment[];
}

const MAX_PROFILES = 1000;

function profilePoints({ time, current }: Curve, wanted: number | readonly number[]): number[] {
  const count = typeof wanted === 'number' ? wanted : wanted.length;
  if (!(Number.isInteger(count) && count >= 1 && count <= MAX_PROFILES))
    throw new InputError(`ask for 1 to ${MAX_PROFILES} profiles.`);
  if (typeof wanted === 'number')
    return Array.from({ length: count }, (_, k) => Math.ceil(((k + 1) * current.length) / count) - 1);
  if (!time) throw new InputError('a steady state has no times: ask for a number of profiles.');
  const end = time[time.length - 1];
  return wanted.map((moment) => {
    if (!(moment >= 0 && moment <= end * (1 + 1e-9)))
      throw new InputError(`a profile at ${show(moment, 's')} lies outside the ${show(end, 's')} recorded.`);
    return time.reduce((best, t, i) => (Math.abs(t - moment) < Math.abs(time[best] - moment) ? i : best), 0);
  });
}

function profilesOf(model: Model, curve: Curve, accuracy: Accuracy, wanted: number | readonly number[]): Profile[] {
  const points = [...new Set(profilePoints(curve, wanted))].sort((a, b) => a - b);
  const { programme } = model.protocol;
  // A pulse technique takes two samples for each point; the profile is at the last.
  const moment = (point: number): number =>
    programme.kind === 'steady'
      ? point
      : programme.times[((point + 1) * programme.times.length) / curve.current.length - 1];
  return solveProfiles(model, accuracy, points.map(moment)).map(({ species, coverage, map, mesh }, k) => ({
    time: curve.time?.[points[k]],
    potential: curve.potential[points[k]],
    species,
    coverage,
    ...(map && { map }),
    ...(mesh && { mesh }),
  }));
}

function watched(model: Model, name: string, onProgress: SimulateOptions['onProgress']): Model {
  if (!onProgress) return model;
  let last = -1;
  let due = 0;
  const progress = (share: number): void => {
    const percent = Math.floor(100 * share);
    // One steady state on a large mesh stays at the same share for seconds.
    if (percent === last && Date.now() < due) return;
    [last, due] = [percent, Date.now() + 200];
    onProgress({ stage: `simulating ${name}: ${percent} % of a pass`, done: 0 });
  };
  const protocol: ObservedProtocol = { ...model.protocol, progress };
  return { ...model, protocol };
}

/** Simulates every experiment of a study. Fitted parameters are taken at their guesses. */
export function simulate(study: Study, options?: SimulateOptions): Simulation {
  const solver = overridden(study.solver, SOLVER_KEYS, options);
  const stated = parameterValues(study, options?.parameters);
  const values = withFirstGuesses(study, stated, solver);
  const findings = [...study.findings];
  if (values !== stated) {
    const guessed = study.parameters.flatMap(({ name, fitted, dimension }, slot) =>
      fitted && Number.isNaN(stated[slot]) ? [`${name} = ${show(values[slot], dimension)}`] : [],
    );
    findings.push(
      finding.note('first-guesses', `These are first guesses from the data, not fitted values: ${guessed.join(', ')}.`),
    );
  }
  const experiments = study.experiments.map(({ name, place, data, model: modelAt }): SimulatedExperiment => {
    const model = modelAt(values, findings);
    return within(place, () => {
      const {
        curve,
        method,
        figures,
        findings: remarks,
      } = solve(watched(model, name, options?.onProgress), { ...solver, parts: true });
      findings.push(...placed(name, remarks));
      const profiles =
        options?.profiles === undefined || model.protocol.spectrum
          ? undefined
          : {
              profiles: profilesOf(
                watched(model, `the profiles of ${name}`, options.onProgress),
                curve,
                solver.accuracy,
                options.profiles,
              ),
            };
      // A measured experiment keeps its protocol, whose arrays must not be handed out to be changed.
      return {
        name,
        technique: model.protocol.technique,
        method,
        ...(data ? structuredClone(curve) : curve),
        ...(model.cell.derived && { electrode: model.cell.derived }),
        ...(figures && { figures: figures() }),
        ...profiles,
      };
    });
  });
  return { experiments, ...published(folded(findings)) };
}

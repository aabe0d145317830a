import { type Setup, StudyObjective } from '../objective/study-objective.js';
import type { FitSettings } from '../study/settings.js';
import type { Study } from '../study/study.js';
import type { Input, Output, Pace, Pool, Surroundings } from './pool.js';

export interface Progress {
  /** What is being done, in a few words. */
  stage: string;
  done: number;
  /** Undefined if it is not known in advance. */
  total?: number;
}

/** How long work is run and watched. None of it changes a result. */
export interface RunOptions {
  onProgress?(progress: Progress): void;
  /** Cancels the work, which then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Threads to share the work with, from `threadPool` in voltfit/node. */
  pool?: Pool;
}

export type Report = (progress: Progress) => void | Promise<void>;

/** Returns a function to await between steps of long work. It reports, checks for cancelling, and lets events in. */
export function pacer({ onProgress, signal }: RunOptions): Report {
  let last = Date.now();
  return (progress) => {
    signal?.throwIfAborted();
    onProgress?.(progress);
    if (Date.now() - last < 100) return undefined;
    last = Date.now();
    return new Promise((resolve) => setTimeout(resolve));
  };
}

export interface Counted<T> {
  result: T;
  simulations: number;
  failures: number;
}

/** Makes a task of work on an objective. Each run gets a new one, so that nothing depends on what ran before. */
export function onObjective<Details, Result>(
  work: (objective: StudyObjective, details: Details, pace: Pace) => Promise<Result>,
): (study: Study, input: { setup: Setup; details: Details }, surroundings: Surroundings) => Promise<Counted<Result>> {
  return async (study, { setup, details }, { pace }) => {
    const objective = StudyObjective.from(study, setup);
    const result = await work(objective, details, pace);
    return { result, simulations: objective.simulations, failures: objective.failures };
  };
}

type Part = 'descend' | 'profile' | 'bootstrap' | 'chain';

/** One fit in progress. */
export class Work {
  readonly warnings: string[] = [];
  iterations = 0;
  starts = 0;

  constructor(
    readonly objective: StudyObjective,
    readonly settings: FitSettings,
    private readonly pool: Pool,
    readonly report: Report,
  ) {}

  /** Runs tasks on copies of the objective as it is now. */
  async run<K extends Part>(
    kind: K,
    tasks: readonly Input<K>['details'][],
    stage: string,
    progress = (done: number): Omit<Progress, 'stage'> => ({ done, total: tasks.length }),
  ): Promise<Output<K>['result'][]> {
    const { objective } = this;
    const { study, setup } = objective;
    const jobs = tasks.map((details) => ({ study, input: { setup, details } as Input<K> }));
    const outputs: Output<Part>[] = await this.pool.map(kind, jobs, (done) =>
      this.report({ stage, ...progress(done) }),
    );
    for (const { simulations, failures } of outputs) {
      objective.simulations += simulations;
      objective.failures += failures;
    }
    return outputs.map(({ result }) => result);
  }
}

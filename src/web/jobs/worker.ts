// Everything that can take time runs here, off the page's thread.

import { fit } from '../../fit/fit.js';
import type { FitResult } from '../../fit/result.js';
import { readMeasurement } from '../../importers/index.js';
import { compare } from '../../mechanisms/compare.js';
import { type Discovery, discover } from '../../mechanisms/discover/discover.js';
import { surveyOf } from '../../mechanisms/discover/survey.js';
import { type PlanOptions, type Proposals, plan } from '../../mechanisms/plan/plan.js';
import { within } from '../../model/errors.js';
import { createPool, createServer, type Pool, type Reply, type Request, type Thread } from '../../parallel/pool.js';
import type { RunOptions } from '../../parallel/progress.js';
import type { Files } from '../../study/data/recordings.js';
import { loadExtensions } from '../../study/extensions.js';
import { buildStudy, type NamedValues, type Study } from '../../study/study.js';
import { taskNamed } from '../../tasks.js';
import { type Verification, verify } from '../../verify/verify.js';
import type { Given } from '../../working-curves/lookup/given.js';
import { type Lookup, lookup } from '../../working-curves/lookup/lookup.js';
import type { Table } from '../../working-curves/table.js';
import { tabulate } from '../../working-curves/tabulate.js';
import { type Draft, documentOf, entryAt, namedFiles, valueAt, withValue } from '../draft.js';
import { amountsOf } from '../mechanisms.js';
import { messageOf } from '../messages.js';
import { ordinaryValue, ownValues, type Preview, type PreviewOptions, previewOf } from '../preview.js';
import type { Work } from '../work.js';
import { type Archived, restored } from './restoring.js';

const MOST_THREADS = 8;
/** The most readings of files that are remembered, of which each change of `columns` or `polarity` makes one. */
const MOST_READINGS = 400;

let files: Files = { bytes: new Map(), read: new Map() };
let setting: Required<Order>['setting'];
/** That of the job in hand, whose threads end with it. */
let pool: Pool | undefined;

function tell(interim: unknown): void {
  postMessage({ interim });
}

/** A study with only its own files, since a result lists all that it is given as its inputs. */
function built(draft: Draft): Study {
  const paths = namedFiles(draft);
  const bytes = new Map([...files.bytes].filter(([path]) => paths.includes(path)));
  return buildStudy({ document: documentOf(draft), files: { ...files, bytes } });
}

async function studyOf(draft: Draft): Promise<Study> {
  await loadExtensions(documentOf(draft));
  return built(draft);
}

function startThread(): Thread {
  let worker: Worker | undefined;
  // A thread may hold a second request while it works on one, and answers in the order asked.
  const waiting: ((reply: Reply | 'ready') => void)[] = [];
  const ready = new Promise<boolean>((resolve) => {
    waiting.push((reply) => resolve(reply === 'ready'));
    worker = new Worker(URL.createObjectURL(new Blob([setting.script], { type: 'text/javascript' })), {
      name: 'thread',
    });
    worker.onmessage = ({ data }) => waiting.shift()?.(data);
    worker.onerror = () => {
      for (const settle of waiting.splice(0)) settle({ error: { name: 'SolverError', message: 'a worker stopped.' } });
    };
  });
  return {
    ready: ready.catch(() => false),
    ask: (request) =>
      new Promise((resolve) => {
        waiting.push(resolve as (typeof waiting)[number]);
        worker?.postMessage(request);
      }),
    end: () => worker?.terminate(),
  };
}

/** Progress for the page, and threads for all cores but the one that the page needs. */
function running(): RunOptions & { pool: Pool } {
  const { port1, port2 } = new MessageChannel();
  let told = 0;
  pool = createPool({
    extra: Math.max(Math.min(setting.cores - 1, MOST_THREADS), 1) - 1,
    start: startThread,
    after: 300,
    // A timer would wait 4 ms.
    breathe: () =>
      new Promise((resolve) => {
        port1.onmessage = () => resolve();
        port2.postMessage(0);
      }),
  });
  return {
    pool,
    onProgress(progress) {
      if (Date.now() - told < 100) return;
      told = Date.now();
      tell(progress);
    },
  };
}

/** A pool that notes each whole fit that it makes, as a comparison returns only their values. */
function keepingFits(pool: Pool, fits: Map<Study, FitResult>): Pool {
  return {
    close: () => pool.close(),
    async map(task, jobs, ...rest) {
      const outputs = await pool.map(task, jobs, ...rest);
      for (const [k, output] of outputs.entries())
        if (valueAt(output, ['curves'])) fits.set(jobs[k].study, output as FitResult);
      return outputs;
    },
  };
}

/** The keys that pick each curve of a file, or why it cannot be read. */
function curvesIn(name: string): { picks: Draft[]; problem?: string } {
  try {
    const { curves, spectra } = readMeasurement(files.bytes.get(name) as Uint8Array, { name });
    const picksOf = (all: readonly { name: string; sheet?: string }[]): Draft[] => {
      const alone = (sheet?: string): boolean => all.filter((one) => one.sheet === sheet).length === 1;
      return all.map(({ sheet, name: curve }) =>
        all.length === 1 ? {} : sheet && alone(sheet) ? { sheet } : { curve },
      );
    };
    const spectral = picksOf(spectra).map((pick) => ({ technique: 'eis', ...pick }));
    return { picks: [...picksOf(curves.filter(({ channel }) => !channel)), ...spectral] };
  } catch (error) {
    return { picks: [{}], problem: messageOf(error) };
  }
}

/** A bound couple has no concentration, so a search asks for one only once the curves show diffusion. */
async function searchable(draft: Draft): Promise<Study> {
  const path = ['parameters', 'concentration'];
  const unknown = valueAt(draft, path) === undefined && amountsOf(draft).includes('concentration');
  const study = await studyOf(unknown ? withValue(draft, path, 'fit') : draft);
  // A fault in the cell is told at its field, and not as the failure of every candidate.
  study.experiments[0].model(study.parameters.map((one) => (Number.isNaN(one.value) ? ordinaryValue(one) : one.value)));
  if (unknown && surveyOf(study).diffusive)
    entryAt(draft, path).fail('the waves are those of a dissolved species, so give its concentration, as in 1 mM.');
  return study;
}

type Planning = Pick<PlanOptions, 'target' | 'limits'> & { draft: Draft; from: FitResult | Discovery };

const JOBS = {
  inspect: (names: string[]): ReturnType<typeof curvesIn>[] => names.map(curvesIn),
  preview: ({ draft, ...options }: PreviewOptions & { draft: Draft }): Promise<Preview> =>
    previewOf({ document: documentOf(draft), files }, options, tell),
  fit: async (draft: Draft): Promise<FitResult> => fit(await studyOf(draft), running()),
  async tabulate({ draft, parameters }: { draft: Draft; parameters?: NamedValues }): Promise<Table> {
    // The page's menu shows the first experiment as chosen.
    const experiment = valueAt(draft, ['tabulate', 'experiment']) === undefined ? 1 : undefined;
    const study = await studyOf(draft);
    return tabulate(study, { ...running(), parameters: parameters && ownValues(study, parameters), experiment });
  },
  async verify({ draft, result }: { draft: Draft; result?: FitResult }): Promise<Verification> {
    const study = await studyOf(draft);
    return verify(study, { solver: study.solver, result, onProgress: tell });
  },
  restore: async ({ draft, archived }: { draft: Draft; archived: Archived }): Promise<Partial<Work>> =>
    restored(archived, draft, files.bytes, await studyOf(draft).catch(() => undefined)),
  lookup: ({ table, given }: { table: Table; given: Given }): Lookup => lookup(table, given),
  async compare(drafts: [name: string, draft: Draft][]): Promise<NonNullable<Work['comparison']>> {
    for (const [, draft] of drafts) await loadExtensions(documentOf(draft));
    const studies = drafts.map(([name, draft]) => within(name, () => built(draft)));
    const options = running();
    const fits = new Map<Study, FitResult>();
    const named = Object.fromEntries(drafts.map(([name], k) => [name, studies[k]]));
    const comparison = await compare(named, { ...options, pool: keepingFits(options.pool, fits) });
    return {
      ...comparison,
      candidates: drafts.map(([name, draft], k) => ({ name, draft, result: fits.get(studies[k]) })),
    };
  },
  discover: async ({ draft, budget }: { draft: Draft; budget: number }): Promise<Discovery> =>
    discover(await searchable(draft), { ...running(), budget }),
  plan: async ({ draft, from, ...options }: Planning): Promise<Proposals> =>
    plan(await searchable(draft), from, { ...running(), ...options }),
};

export type Job = keyof typeof JOBS;
export type JobInput<J extends Job> = Parameters<(typeof JOBS)[J]>[0];
export type JobOutput<J extends Job> = Awaited<ReturnType<(typeof JOBS)[J]>>;

/** `setting` comes with a worker's first order, and `bytes` whenever the files have changed. */
export interface Order {
  job: Job;
  input: unknown;
  bytes?: ReadonlyMap<string, Uint8Array>;
  setting?: { script: string; cores: number };
}

export type Answer = { interim: unknown } | { output: unknown } | { problem: string };

function serveThread(): void {
  const answer = createServer(taskNamed);
  self.onmessage = async ({ data }: MessageEvent<Request>) => postMessage(await answer(data));
  postMessage('ready');
}

export function startWorker(): void {
  if (self.name === 'thread') serveThread();
  else
    self.onmessage = async ({ data }: MessageEvent<Order>) => {
      setting = data.setting ?? setting;
      if (data.bytes) files = { bytes: new Map(data.bytes), read: new Map() };
      if (files.read.size > MOST_READINGS) files.read.clear();
      try {
        postMessage({ output: await JOBS[data.job](data.input as never) });
      } catch (error) {
        postMessage({ problem: messageOf(error) });
      }
      pool?.close();
    };
}

// What the page knows, and the few ways in which that changes.

import type { FitResult } from '../fit/result.js';
import type { Progress } from '../parallel/progress.js';
import { type Draft, type Path, placeOf, withValue } from './draft.js';
import { type About, keep, keepLook, lastId, listKept, load } from './files/storage.js';
import { Runner } from './jobs/runner.js';
import type { Job, JobInput, JobOutput } from './jobs/worker.js';
import { knobsOf, pinned } from './knobs.js';
import type { Preview, Reading } from './preview.js';
import { isEqual, newWork, type Outcome, stillFresh, substanceOf, type Work, without } from './work.js';

export const TABS = [
  'Curves',
  'Analyse',
  'Discover',
  'Compare',
  'Figure',
  'Profiles',
  'Working curve',
  'Study file',
] as const;

/** How the work is looked at. */
export interface Look {
  tab: (typeof TABS)[number];
  polarographic: boolean;
  /** The folds that are open. */
  open: readonly string[];
  /** The names of the curves that are not drawn. */
  hidden: readonly string[];
  /** Whether a fit is drawn with its corrections taken out of the data. */
  corrected: boolean;
  /** In the wave that is read without a model. */
  electrons: number;
  profiled: number;
  moment: number;
  templates: readonly string[];
  /** The seconds that a search for the mechanism may take. */
  budget: number;
  /** What a plan is to narrow, if that was chosen; its limits as they were typed; and the techniques that it may not use. */
  target: string;
  limits: Readonly<Record<string, string>>;
  unavailable: readonly string[];
}

/** How newly opened work is looked at. */
export const FIRST_LOOK = {
  tab: 'Curves',
  open: [],
  hidden: [],
  corrected: false,
  electrons: 1,
  profiled: 0,
  target: '',
} as const;

interface State {
  work: Work;
  /** What Undo and Redo lead to, nearest last. */
  past: Work[];
  future: Work[];
  /** All the work in the browser's storage, while none is open. */
  kept: readonly About[];
  dialog?: 'new' | 'help';
  /** What a drag across a figure does. */
  tool: 'zoom' | 'pan' | 'window';
  /** How many studies have been opened. */
  opened: number;
  look: Look;
  preview?: Preview;
  /** Whether the preview is of the study as it now stands, and if not, whether it is taking long. */
  previewed: 'yes' | 'soon' | 'slow';
  /** The preview from before a slider was taken hold of. */
  held?: Preview;
  running?: { job: Job; progress?: Progress };
  /** Why the last job failed. */
  failure?: { job: Job; message: string };
  /** What should be known of the last files that were opened or saved. */
  refusals: readonly string[];
  unsaved: boolean;
}

const MOST_UNDONE = 100;
/** Milliseconds after which a preview is called slow, and after which a newer one does not wait for it. */
const [SLOW, ABANDONED] = [200, 2000];
const FRAME = 16;

export const state: State = {
  work: newWork(),
  past: [],
  future: [],
  kept: [],
  tool: 'zoom',
  opened: 0,
  look: {
    ...FIRST_LOOK,
    polarographic: false,
    moment: 0.4,
    templates: ['E', 'EC'],
    budget: 600,
    limits: {},
    unavailable: [],
  },
  previewed: 'yes',
  refusals: [],
  unsaved: false,
};

const [previewer, labourer] = [new Runner(), new Runner()];
let draw: () => void;
let drawDue = false;
/** How many milliseconds it took. */
let lastPreview = 0;
let previewing: { since: number; overtaken: boolean } | undefined;

export function draft(): Draft {
  return state.work.draft ?? {};
}

/** Draws the page again, once for all the changes of one event. */
export function redraw(): void {
  if (drawDue) return;
  drawDue = true;
  queueMicrotask(() => {
    drawDue = false;
    draw();
  });
}

export async function listWork(): Promise<void> {
  state.kept = await listKept();
  redraw();
}

function save(): void {
  void keep(state.work, state.look).then((done) => {
    if (state.unsaved === done) redraw();
    state.unsaved = !done;
  });
  if (!state.work.draft) void listWork();
}

/** The last fit, if it is of the study as it stands. */
export function currentFit(): FitResult | undefined {
  return state.work.fresh.includes('result') ? state.work.result : undefined;
}

async function refresh(): Promise<void> {
  const { work, look } = state;
  if (state.previewed === 'yes') state.previewed = 'soon';
  if (previewing) {
    const late = previewing;
    if (!late.overtaken) setTimeout(() => previewing === late && previewer.stop(), late.since + ABANDONED - Date.now());
    late.overtaken = true;
    return;
  }
  const mine = { since: Date.now(), overtaken: false };
  previewing = mine;
  let early: Preview | undefined;
  const timer = setInterval(() => {
    state.previewed = 'slow';
    if (early && !state.held && !mine.overtaken) state.preview = early;
    redraw();
  }, SLOW);
  const { parameters, curves, corrections = {} } = currentFit() ?? {};
  const input = {
    draft: draft(),
    parameters,
    fitted: Object.keys(corrections).length > 0 ? curves : undefined,
    electrons: look.tab === 'Analyse' ? look.electrons : undefined,
    profiled: look.tab === 'Profiles' ? look.profiled : undefined,
  };
  const { output, problem } = await previewer.run('preview', input, work.files, (data: Preview) => (early = data));
  clearInterval(timer);
  lastPreview = Date.now() - mine.since;
  previewing = undefined;
  // While a slider moves, a late curve is better than none.
  if (output && (state.held || !mine.overtaken)) state.preview = output;
  if (problem) state.preview = { detected: [], traces: [], experiments: [], readings: [], problem };
  redraw();
  if (mine.overtaken) return refresh();
  state.previewed = 'yes';
  const completed = pinned(draft(), output?.readings.filter(({ assumed }) => assumed) ?? []);
  if (state.work.draft && completed !== state.work.draft) settle({ ...state.work, draft: completed });
}

function settle(work: Work): void {
  state.work = work;
  state.failure = undefined;
  if (!state.held) save();
  void refresh();
  // A quick preview of a slider's move brings its own redraw.
  if (!state.held || lastPreview > FRAME) redraw();
}

function remember(): void {
  state.past = [...state.past.slice(1 - MOST_UNDONE), state.work];
  state.future = [];
}

/** Replaces the work, in a way that can be undone. */
export function replace(work: Work): void {
  cancel();
  remember();
  Object.assign(state, { preview: undefined, held: undefined, opened: state.opened + 1, tool: 'zoom' });
  settle(work);
}

function step(from: Work[], to: Work[]): void {
  const work = from.pop();
  if (!work) return;
  cancel();
  to.push(state.work);
  state.held = undefined;
  settle(work);
}

export function undo(): void {
  step(state.past, state.future);
}

export function redo(): void {
  step(state.future, state.past);
}

/** The values on show, if they are those of the study as it stands. */
export function readings(): readonly Reading[] {
  return state.preview?.readings ?? [];
}

/** The study to make a change to. After a fit, the values that it determined become the guesses. */
function editable(): Draft {
  const { result, fresh } = state.work;
  if (!result?.converged || !fresh.includes('result') || state.previewed !== 'yes') return draft();
  const loose = Object.values(result.parameters).filter(({ status }) => status !== 'determined');
  const firm = readings().filter(({ value }) => !loose.some((estimate) => estimate.value === value));
  return pinned(draft(), firm);
}

/**
 * Changes the study, and with `more` the rest of the work. Outcomes stand if the change cannot affect them, and fall
 * if the files change.
 */
export function edit(change: (draft: Draft) => Draft, more?: Partial<Work>): void {
  const plain = change(draft());
  if (more || !isEqual(plain, draft())) {
    const fresh = more?.files ? [] : stillFresh(state.work, plain);
    const next = fresh.length > 0 ? plain : change(editable());
    remember();
    state.held = undefined;
    settle({ ...state.work, draft: next, fresh, ...more });
  } else redraw();
}

export function set(path: Path, value: unknown): void {
  edit((study) => withValue(study, path, value));
}

/** One move of a slider. All of them up to `release` are undone together. */
export function slide(change: (draft: Draft) => Draft): void {
  let from = draft();
  if (!state.held) {
    remember();
    if (state.previewed === 'yes') from = pinned(from, readings());
    state.held = state.preview;
  }
  settle({ ...state.work, draft: change(from), fresh: [] });
}

export function release(): void {
  state.held = undefined;
  save();
  redraw();
}

/** The knobs. Until a preview catches up, a guess that the study states is newer than the one on show. */
export function knobs(): ReturnType<typeof knobsOf> {
  const shown = knobsOf(draft(), readings());
  if (state.previewed === 'yes') return shown;
  const stated = new Map(knobsOf(draft()).map(({ path, value }) => [placeOf(path), value]));
  return shown.map((knob) => ({ ...knob, value: stated.get(placeOf(knob.path)) ?? knob.value }));
}

export function look(change: Partial<Look>): void {
  state.look = { ...state.look, ...change };
  // These tabs show what a preview works out only for them.
  const asksMore = ['Profiles', 'Analyse'].includes(state.look.tab);
  if (asksMore && (change.tab ?? change.profiled ?? change.electrons) !== undefined) void refresh();
  keepLook(state.work.id, state.look);
  redraw();
}

/** Changes a part of the work that is not the study. */
export function amend(change: Partial<Work>): void {
  settle({ ...state.work, ...change });
}

/** Runs a long job, with progress, and keeps its output. */
export async function labour<J extends Job>(job: J, input: JobInput<J>, outcome: Outcome): Promise<void> {
  cancel();
  const running: State['running'] = { job };
  const from = state.work;
  Object.assign(state, { running, failure: undefined });
  redraw();
  const { output, problem }: { output?: JobOutput<J>; problem?: string } = await labourer.run(
    job,
    input,
    from.files,
    (progress: Progress) => {
      running.progress = progress;
      redraw();
    },
  );
  if (state.running !== running) return;
  state.running = undefined;
  const { files, asked, result, fresh } = state.work;
  const others = without(fresh, outcome);
  const current =
    files === from.files &&
    isEqual(substanceOf(from.draft ?? {}), substanceOf(draft())) &&
    (outcome !== 'table' || isEqual(from.draft?.tabulate, draft().tabulate)) &&
    (!['verification', 'resultPlan'].includes(outcome) || result === from.result) &&
    (outcome !== 'reading' || asked === from.asked);
  if (output) amend({ [outcome]: output, fresh: current ? [...others, outcome] : others });
  if (problem) state.failure = { job, message: problem };
  redraw();
}

export function drawTable(): void {
  void labour('tabulate', { draft: draft(), parameters: currentFit()?.parameters }, 'table');
}

export function cancel(): void {
  if (state.running) labourer.stop();
  state.running = undefined;
  redraw();
}

/** Opens work from the browser's storage. */
export async function reopen(id: string): Promise<void> {
  const kept = await load(id);
  if (!kept) return listWork();
  Object.assign(state, { work: kept.work, look: { ...state.look, ...FIRST_LOOK, ...kept.look } });
  Object.assign(state, { past: [], future: [], preview: undefined, opened: state.opened + 1, refusals: [] });
  void refresh();
  redraw();
}

/** Takes up the work of the last visit. */
export async function resume(drawPage: () => void): Promise<void> {
  draw = drawPage;
  await reopen(await lastId());
}

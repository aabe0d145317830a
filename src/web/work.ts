// The user's work, as it is undone, stored and archived.
import type { FitResult } from '../fit/result.js';
import type { Comparison } from '../mechanisms/compare.js';
import type { Discovery } from '../mechanisms/discover/discover.js';
import type { Proposals } from '../mechanisms/plan/plan.js';
import { type Findings, findingsOf, published } from '../model/findings.js';
import { isMap } from '../study/entry.js';
import type { Verification } from '../verify/verify.js';
import type { Lookup } from '../working-curves/lookup/lookup.js';
import type { Table } from '../working-curves/table.js';
import { type Draft, listAt, namedFiles } from './draft.js';

/** One of the models in a comparison, with its fit unless that failed. */
export interface Candidate {
  name: string;
  draft: Draft;
  result?: FitResult;
}

/** An entry of `experiments` that was taken out of the study, and its place among all the entries, in or out. */
export interface LeftOut {
  at: number;
  name: string;
  experiment: Draft;
}

export interface Work {
  /** Names it in the browser's storage. */
  id: string;
  /** Undefined until something is opened. */
  draft?: Draft;
  /** By the path that the study names them with. */
  files: ReadonlyMap<string, Uint8Array>;
  /** In the order of their places. */
  leftOut?: readonly LeftOut[];
  result?: FitResult;
  verification?: Verification;
  comparison?: Comparison & { candidates?: Candidate[] };
  discovery?: Discovery;
  /** What to measure next, after the fit and after the discovery. */
  resultPlan?: Proposals;
  discoveryPlan?: Proposals;
  table?: Table;
  /** What was typed to be read off the table, by name, and the answer. */
  asked?: Readonly<Record<string, string>>;
  reading?: Lookup;
  /** Models set aside for a comparison, by name. */
  rivals?: readonly [string, Draft][];
  /** The outcomes that are of the study as it now stands. */
  fresh: readonly Outcome[];
}

export type Outcome =
  'result' | 'verification' | 'comparison' | 'discovery' | 'resultPlan' | 'discoveryPlan' | 'table' | 'reading';

/** The outcomes that are out of date once one is. Tables, checks and plans start from the values of a fit. */
const UNDONE_WITH: Record<Outcome, readonly Outcome[]> = {
  result: ['result', 'verification', 'resultPlan', 'table', 'reading'],
  verification: ['verification'],
  comparison: ['comparison'],
  discovery: ['discovery', 'discoveryPlan'],
  resultPlan: ['resultPlan'],
  discoveryPlan: ['discoveryPlan'],
  table: ['table', 'reading'],
  reading: ['reading'],
};

/** The version of `Work` in storage and archives. Adding a field that may be absent needs no new one. */
export const WORK_FORMAT = 1;

export function newId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join('-');
}

export function newWork(draft?: Draft, files: Work['files'] = new Map()): Work {
  return { id: newId(), draft, files, fresh: [] };
}

export function without(fresh: readonly Outcome[], outcome: Outcome): Outcome[] {
  return fresh.filter((other) => !UNDONE_WITH[outcome].includes(other));
}

/** Whether two pieces of plain data are equal, whatever the order of their keys. */
export function isEqual(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (!(a instanceof Object && b instanceof Object) || Array.isArray(a) !== Array.isArray(b)) return false;
  return Object.keys({ ...a, ...b }).every((key) => isEqual((a as Draft)[key], (b as Draft)[key]));
}

/** A study without what only labels or draws it, and so cannot change a fit. */
export function substanceOf(draft: Draft): Draft {
  const experiments = listAt(draft, ['experiments']).map((one) => (isMap(one) ? { ...one, name: undefined } : one));
  return { ...draft, title: undefined, figure: undefined, tabulate: undefined, experiments };
}

/** The outcomes that still hold once the study has become `next`. */
export function stillFresh({ draft = {}, fresh }: Work, next: Draft): readonly Outcome[] {
  if (!isEqual(substanceOf(draft), substanceOf(next))) return [];
  return isEqual(draft.tabulate, next.tabulate) ? fresh : without(fresh, 'table');
}

/** The paths of the files that the work needs, those of the curves that are left out included. */
export function pathsOf({ draft = {}, leftOut = [], rivals = [] }: Work): string[] {
  const others = [{ experiments: leftOut.map(({ experiment }) => experiment) }];
  const cells = rivals.map(([, { electrode }]) => ({ electrode }));
  return [...new Set([draft, ...others, ...cells].flatMap(namedFiles))];
}

/** The place among all the entries, in or out, of entry `index` of the study. */
export function placeAmongAll(leftOut: readonly LeftOut[], index: number): number {
  return leftOut.reduce((place, { at }) => (at <= place ? place + 1 : place), index);
}

function withFindings<T extends Partial<Findings>>(outcome: T): T {
  return outcome.findings ? outcome : { ...outcome, ...published(findingsOf(outcome)) };
}

/** Work whose outcomes may have been saved with `warnings` alone, in today's form. */
export function upToDate(work: Work): Work {
  const { result, comparison, table, reading } = work;
  return {
    ...work,
    result: result && withFindings(result),
    comparison: comparison && { ...withFindings(comparison), ranking: comparison.ranking.map(withFindings) },
    table: table && withFindings(table),
    reading: reading && withFindings(reading),
  };
}

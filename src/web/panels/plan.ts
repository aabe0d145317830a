// What to measure next, after a fit or a search for the mechanism.
import type { FitResult } from '../../fit/result.js';
import type { Discovery } from '../../mechanisms/discover/discover.js';
import { type Limits, ORDINARY } from '../../mechanisms/plan/experiments.js';
import type { Proposals } from '../../mechanisms/plan/plan.js';
import { sameDimension, unit } from '../../model/units.js';
import { typesetNumber, typesetUnit } from '../../report/figures/axis.js';
import { proposalRows } from '../../report/mechanisms/proposals.js';
import { isMap } from '../../study/entry.js';
import { type Child, h, type View } from '../dom.js';
import { textOf } from '../draft.js';
import { chip, fold, menu, row, table, textBox } from '../fields.js';
import { constantOf } from '../knobs.js';
import { prose } from '../problems.js';
import { draft, labour, look, state } from '../state.js';
import { choiceOf, nameInWords, wordOf } from '../words.js';
import { findingList } from './findings.js';
import { runControl } from './running.js';

/** The label and the unit of each limit that is typed. */
const LIMITS = {
  scanRate: ['Scan rates', 'V/s'],
  concentration: ['Concentrations', 'mM'],
  frequency: ['Square waves', 'Hz'],
  spectrum: ['Spectrum', 'Hz'],
  ohmicDrop: ['Ohmic drop', 'V'],
} as const;
type Limit = keyof typeof LIMITS;
const NAMES = Object.keys(LIMITS) as Limit[];

/** A limit in SI: as typed, or else the ordinary one. Undefined if what was typed cannot be used. */
function limitOf(name: Limit): Limits[Limit] | undefined {
  const typed = state.look.limits[name]?.trim();
  if (!typed) return ORDINARY[name];
  const ends = typed.split(/,| to /).map((end) => {
    const { value, dimension } = constantOf(end.trim()) ?? {};
    return dimension && sameDimension(dimension, unit(LIMITS[name][1]).dimension) ? (value as number) : Number.NaN;
  });
  if (ends.length !== [ORDINARY[name]].flat().length || !ends.every((end) => end > 0 && end >= ends[0]))
    return undefined;
  return ends.length > 1 ? [ends[0], ends[1]] : ends[0];
}

function limitBox(name: Limit): Child {
  const [label, si] = LIMITS[name];
  const { limits } = state.look;
  const placeholder = [ORDINARY[name]]
    .flat()
    .map((end) => `${end} ${si}`)
    .join(' to ');
  const box = textBox(limits[name] ?? '', (typed) => look({ limits: { ...limits, [name]: typed } }), { placeholder });
  return h(
    'div',
    {},
    row(label, box),
    limitOf(name) === undefined && h('p.problem', {}, `Write it as in ${placeholder}.`),
  );
}

function limitsForm(): Child {
  const { unavailable } = state.look;
  const chips = ORDINARY.techniques.map((name) =>
    chip(choiceOf(name), !unavailable.includes(name), (on) =>
      look({ unavailable: on ? unavailable.filter((other) => other !== name) : [...unavailable, name] }),
    ),
  );
  return [h('div.chips.small', {}, chips), h('div.known', {}, NAMES.map(limitBox))];
}

/** An experiment's keys and values, as an instrument would ask for them. */
function settingsInWords(keys: Record<string, unknown>): string {
  const said = Object.entries(keys).map(([key, value]) => {
    if (key === 'technique') return choiceOf(textOf(value));
    return isMap(value)
      ? settingsInWords(value)
      : `${key.length > 3 ? wordOf(key) : key} ${[value].flat().map(textOf).join(' and ')}`;
  });
  return said.join(', ');
}

function proposalsView(plan: Proposals): Child {
  const [names, units, ...rows] = proposalRows(plan);
  const headings = names.map((name, k) => `${nameInWords(name)}${units[k] ? ` (${typesetUnit(units[k])})` : ''}`);
  return [
    h('div.verdict.stale', { role: 'status' }, h('p', {}, h('strong', {}, prose(typesetNumber(plan.verdict))))),
    h(
      'p.note',
      {},
      `Settings: ${settingsInWords(plan.proposals[0].experiment)}. Then drop its file here, and type on its card those that the file does not state.`,
    ),
    findingList(plan.findings, false),
    h(
      'div.planned',
      {},
      table(
        headings,
        rows.map(([label, ...cells]) => [label, ...cells.map(typesetNumber)]),
      ),
    ),
  ];
}

/** @param after an outcome that is of the study as it stands */
export function planView(after: 'result' | 'discovery'): View {
  const outcome = `${after}Plan` as const;
  const from = state.work[after] as FitResult | Discovery;
  const { parameters } = 'ranking' in from ? from.ranking[0] : from;
  const hasRivals = 'ranking' in from && from.ranking.some(({ standing }) => standing === 'rival');
  const target = Object.hasOwn(parameters, state.look.target) ? state.look.target : undefined;
  const aims = [
    ['', hasRivals ? 'tell the rivals apart' : 'narrow the least certain'] as const,
    ...Object.keys(parameters).map((name) => [name, `narrow ${nameInWords(name)}`] as const),
  ];
  const techniques = ORDINARY.techniques.filter((name) => !state.look.unavailable.includes(name));
  const limits = { ...Object.fromEntries(NAMES.map((name) => [name, limitOf(name)])), techniques };
  const usable = techniques.length > 0 && NAMES.every((name) => limitOf(name) !== undefined);
  const start = async (): Promise<void> => {
    await labour('plan', { draft: draft(), from, target, limits }, outcome);
    document.querySelector('.planned')?.scrollIntoView({ block: 'nearest' });
  };
  const plan = state.work.fresh.includes(outcome) ? state.work[outcome] : undefined;
  return h(
    'section.next',
    { 'aria-label': 'What to measure next' },
    h('h2', {}, 'What to measure next'),
    h(
      'div.controls',
      {},
      runControl('plan', 'Propose experiments', usable && start, false),
      row(
        'Aim',
        menu(aims, target ?? '', (chosen) => look({ target: chosen })),
      ),
    ),
    fold('plan limits', ['What your instrument allows ', !usable && h('span.badge', {}, 'to check')], limitsForm),
    plan && proposalsView(plan),
  );
}

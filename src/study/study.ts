import { InputError, suggestion } from '../model/errors.js';
import { type Finding, finding, published } from '../model/findings.js';
import type { SolverSettings } from '../solver/solve.js';
import { pHDefinition } from './chemistry/medium.js';
import { type Direction, expandTemplate } from './chemistry/templates.js';
import { type Correction, readCorrections } from './corrections.js';
import type { Files } from './data/recordings.js';
import { withRecordedRotation } from './data/rotation.js';
import { directionOf } from './direction.js';
import { Entry, isMap, quoted, type StudyDocument } from './entry.js';
import { compileExperiment, type Experiment, listSlots } from './experiment.js';
import { readFigure } from './figure.js';
import type { Parameter } from './quantities/parameter.js';
import { type Derived, Scope } from './quantities/scope.js';
import { plainSettings } from './section.js';
import { DEFAULT_FIT, DEFAULT_SOLVER, FIT_KEYS, type FitSettings, SOLVER_KEYS } from './settings.js';
import { compileSystem } from './system.js';

/** The version of the study and result formats. */
export const FORMAT_VERSION = 1;

/** Everything that a study is made from. Plain data: a worker can rebuild the study from a copy. */
export interface StudySource {
  document: StudyDocument;
  files: Files;
}

/** A study that has been read and checked, ready for `simulate` and `fit`. */
export interface Study {
  readonly title: string;
  /** What was assumed, or looked doubtful, while it was read. */
  readonly findings: readonly Finding[];
  readonly warnings: readonly string[];
  /** @internal */
  readonly source: StudySource;
  /** @internal The document's data, with any template written out. */
  readonly expanded: Record<string, unknown>;
  /** @internal Of a template's first step. */
  readonly direction?: Direction;
  /** @internal */
  readonly parameters: readonly Parameter[];
  /** @internal */
  readonly derived: readonly Derived[];
  /** @internal */
  readonly experiments: readonly Experiment[];
  /** @internal */
  readonly fit: FitSettings;
  /** @internal */
  readonly corrections: readonly Correction[];
  /** @internal */
  readonly solver: SolverSettings;
}

const TOP_KEYS = [
  'voltfit',
  'title',
  'reminders',
  'temperature',
  'pH',
  'parameters',
  'mechanism',
  'direction',
  'species',
  'reactions',
  'electrode',
  'experiments',
  'fit',
  'solver',
  'corrections',
  'figure',
  'tabulate',
  '$schema',
];

/** The document's root, once it is known to be a study that this release can read. */
export function studyRoot(document: StudyDocument): Entry {
  const root = Entry.root(document);
  if (!isMap(document.data))
    root.fail('this is not a study: it should have keys such as `species`, `reactions` and `experiments`.');
  const version = root.child('voltfit');
  if (version.given && String(version.value) !== String(FORMAT_VERSION)) {
    version.fail(
      `this release reads format ${FORMAT_VERSION}, not ${quoted(version.value)}. A later format needs a later voltfit.`,
    );
  }
  root.fields(TOP_KEYS);
  return root;
}

export { directionOf };

export function buildStudy(source: StudySource): Study {
  const { document, files } = source;
  const written = studyRoot(document);
  const findings = written
    .child('reminders')
    .items()
    .map((reminder) => finding.caution('reminder', reminder.text()));
  const slots = listSlots(written.child('experiments'), files, findings);
  const templated = written.child('mechanism').given;
  if (!templated && written.child('direction').given)
    written.child('direction').fail('this applies to a `mechanism`; equations state their own direction.');
  const direction = templated ? directionOf(written, slots) : undefined;
  const expanded = direction ? written.holding(expandTemplate(written, direction)) : written;
  const root = withRecordedRotation(expanded, slots, findings);

  const scope = new Scope(root.child('parameters'), slots.length, pHDefinition(root));
  for (const [index, { entry }] of slots.entries()) scope.override(entry.child('set'), index);
  scope.checkCircles();
  const system = compileSystem(root, scope, files);
  const drafts = slots.map((slot, index) => compileExperiment(slot, index, { scope, system, files, findings }));
  const { parameters, derived } = scope.finish();
  const start = parameters.map(({ value }) => value);

  root.child('fit').fields(Object.keys(FIT_KEYS));
  readFigure(root);
  root.child('solver').fields(Object.keys(SOLVER_KEYS));
  return {
    title: root.child('title').given ? root.child('title').text() : document.name.replace(/^.*[\\/]|\.[^.]*$/g, ''),
    experiments: drafts.map((finish) => finish(start)),
    ...published(findings),
    source,
    expanded: root.value as Record<string, unknown>,
    direction,
    parameters,
    derived,
    corrections: readCorrections(root.child('corrections')),
    fit: { ...DEFAULT_FIT, ...plainSettings(root.child('fit'), FIT_KEYS) },
    solver: { ...DEFAULT_SOLVER, ...plainSettings(root.child('solver'), SOLVER_KEYS) },
  };
}

/** Values by name, in SI. A fit's `parameters` will do. */
export type NamedValues = Readonly<Record<string, number | { readonly value: number }>>;

/** The vector of the study's parameters, with some replaced. `k` also replaces `k[1]`, `k[2]` of a fit per experiment. */
export function parameterValues({ parameters, source }: Study, replaced: NamedValues = {}): number[] {
  const values = parameters.map(({ value }) => value);
  for (const [name, given] of Object.entries(replaced)) {
    const value = typeof given === 'number' ? given : given?.value;
    const exact = parameters.findIndex((parameter) => parameter.name === name);
    const slots =
      exact >= 0
        ? [exact]
        : [...parameters.keys()].filter((slot) => parameters[slot].name.replace(/\[\d+]$/, '') === name);
    if (slots.length === 0) {
      throw new InputError(
        `${source.document.name}: there is no parameter ${quoted(name)} to set.${suggestion(
          name,
          parameters.map((one) => one.name),
        )}`,
      );
    }
    if (!Number.isFinite(value))
      throw new InputError(
        `${source.document.name}: ${name} must be set to a number in SI units, not ${quoted(value)}.`,
      );
    for (const slot of slots) values[slot] = value;
  }
  return values;
}

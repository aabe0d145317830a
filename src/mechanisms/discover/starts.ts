// Where a candidate's fit starts, given the fit of a related one.
import type { FitResult } from '../../fit/result.js';
import type { Candidate, Setting } from './candidate.js';
import type { Mechanism, Values } from './catalogue.js';
import { type Attempt, SOUND, type Tried } from './trial.js';

export type Start = Pick<Attempt, 'starts' | 'parent' | 'faint'>;
type Relative = Candidate & { tried: Tried; misfit: number };

export function valuesOf({ parameters }: Pick<FitResult, 'parameters'>): Values {
  return Object.fromEntries(Object.entries(parameters).map(([name, { value }]) => [name, value]));
}

/** A fit's values with kinetics that the data can feel: no faster than they show, and moderate. */
function basesOf(values: Values, { rate, waves }: Setting): [fastest: Values, moderate: Values] {
  const k0 = values.D ? 2 * Math.sqrt(values.D * rate) : 2 * rate;
  return [
    { ...values, k0: Math.min(values.k0, 30 * k0) },
    { ...values, k0, alpha: 0.5, E0: waves[0] ?? values.E0 },
  ];
}

function startsAt(bases: readonly Values[], { study }: Relative, mechanism: Mechanism, { waves }: Setting): Values[] {
  const fixed = study.parameters.filter(({ fitted }) => !fitted).map(({ name, value }) => [name, value]);
  return bases.flatMap((base) =>
    mechanism.starts({ E0: waves[0] ?? 0, ...base, ...Object.fromEntries(fixed) }).map((own) => ({ ...base, ...own })),
  );
}

export function grownFrom(parent: Relative, mechanism: Mechanism, setting: Setting): Start {
  const values = valuesOf(parent.tried);
  // A parent that misses the data has bent its kinetics to make up for it, so moderate ones are tried as well.
  const bases = basesOf(values, setting).slice(0, parent.misfit < SOUND ? 1 : 2);
  return {
    starts: startsAt(bases, parent, mechanism, setting),
    parent: parent.tried.handover,
    faint: mechanism.faint && { ...values, ...mechanism.faint },
  };
}

/** Hands on only the shapes that are costly to make. With all of another mechanism's, the corrections could draw its curves. */
function costlyOnly({ tried: { handover } }: Relative): Start['parent'] {
  return handover && { ...handover, misfit: SOUND };
}

/** Without the other's corrections, nor kinetics that it may have bent to pass for this mechanism. */
export function afreshFrom(other: Relative, mechanism: Mechanism, setting: Setting): Start {
  const [fastest, moderate] = basesOf(valuesOf(other.tried), setting);
  const bent = fastest.k0 < 0.01 * moderate.k0 || Math.abs(fastest.alpha - 0.5) > 0.25;
  const bases = bent ? [moderate] : [fastest, moderate];
  return { starts: startsAt(bases, other, mechanism, setting), parent: costlyOnly(other) };
}

/** For the mechanism that a child is without its last step. */
export function cutFrom(child: Relative): Start {
  return { starts: [valuesOf(child.tried)], parent: costlyOnly(child) };
}

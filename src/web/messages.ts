import { isExpected } from '../model/errors.js';
import { STUDY_NAME } from './draft.js';

export function messageOf(error: unknown): string {
  if (isExpected(error)) return error.message;
  return `internal error: ${error instanceof Error ? error.message : error}. This is a bug in voltfit.`;
}

/** A message of the library, split into the place in the study that it names and the rest. */
export interface Problem {
  place: string;
  text: string;
}

export function problemOf(message: string): Problem {
  const rest = message.startsWith(`${STUDY_NAME}: `) ? message.slice(STUDY_NAME.length + 2) : message;
  const [, place = '', text = rest] = /^([\w$]+(?:\[\d+])?(?:\..*?)?): (.*)$/s.exec(rest === message ? '' : rest) ?? [];
  return { place, text: text.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase()) };
}

/** The one of `places` that a problem is best shown at: a key that it asks for, its own, or the nearest round it. */
export function nearestPlace({ place, text }: Problem, places: ReadonlySet<string>): string | undefined {
  const asked = `${place}.${/`(\w+)[`:]/.exec(text)?.[1]}`;
  if (places.has(asked)) return asked;
  for (let at = place; at !== ''; at = at.replace(/(^|\.)[^.[]*$|\[[^[.]*$/, '')) if (places.has(at)) return at;
  return undefined;
}

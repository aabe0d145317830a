// Step 2: a template, or reactions as typed.

import { choice, type Keys, text } from '../../model/keys.js';
import { phaseOf } from '../../model/mechanism.js';
import { KINETICS } from '../../model/rate-laws/index.js';
import { ADSORPTION_KEYS, CHEMICAL_KEYS, TRANSFER_KEYS } from '../../study/chemistry/reactions.js';
import { DIRECTIONS, type Direction, TEMPLATES } from '../../study/chemistry/templates.js';
import { ADSORBED_KEYS, DISSOLVED_KEYS } from '../../study/system.js';
import { type Child, h, type View } from '../dom.js';
import { type Draft, hasData, listAt, mapAt, type Path, placeOf, textOf, valueAt, withValue } from '../draft.js';
import { button, field, fold, menu, removeButton, row, section, textBox, tickBox } from '../fields.js';
import { SWEEP } from '../files/opening.js';
import { picked } from '../knobs.js';
import { outline, pruned, withEquation, withoutGuesses, withTemplate, writtenOut } from '../mechanisms.js';
import { slot } from '../problems.js';
import { draft, edit, look, state } from '../state.js';
import { labelOf, typesetEquations, wordOf } from '../words.js';

const TYPED = 'Type the reactions';
const BOUND = 'Surface-bound couple';
/** What the templates' short names stand for. */
const TEMPLATE_WORDS: Record<string, string> = {
  E: 'one electron',
  EE: 'two electrons in turn',
  EC: 'the product decays',
  CE: 'a reaction comes first',
  ECE: 'a reaction between two transfers',
  EC2: 'the product dimerises',
  EC2E: 'the dimer reacts again',
  DISP1: 'first-order disproportionation',
  DISP2: 'second-order disproportionation',
  "EC'": 'catalysis',
};

function direction(): Direction {
  return DIRECTIONS.find((name) => name === draft().direction) ?? state.preview?.direction ?? 'reduction';
}

function choose(name: string): void {
  edit((study) => {
    if (name === BOUND) {
      const couple = pruned(study, writtenOut(withTemplate(withoutGuesses(study), 'E'), direction()));
      return withEquation(couple, 0, direction() === 'reduction' ? 'O(ads) + e- = R(ads)' : 'R(ads) = O(ads) + e-');
    }
    if (name === TYPED) return pruned(study, writtenOut(study, direction()));
    return withTemplate(hasData(study) ? withoutGuesses(study) : study, name);
  });
}

/** Sets the direction of the first step. The page's own sweep turns with it, so as to start where nothing happens. */
function turn(chosen: string | undefined): void {
  const mirrored = { ...SWEEP, start: SWEEP.vertices[0], vertices: [SWEEP.start] };
  const [from, to] = chosen === 'oxidation' ? [SWEEP, mirrored] : [mirrored, SWEEP];
  edit((study) => {
    const turned = withValue(study, ['direction'], chosen);
    return textOf(study.experiments) === textOf([from]) ? withValue(turned, ['experiments'], [to]) : turned;
  });
}

/** Changes a key that may have been the last to use a parameter. */
function change(path: Path, value: unknown): void {
  edit((study) => pruned(study, withValue(study, path, value)));
}

function constants(path: Path, keys: Keys): Child {
  return Object.entries(keys).map(([name, key]) =>
    field([...path, name], key, (value) => change([...path, name], value), name === 'alpha' ? name : labelOf(name)),
  );
}

/** A study's equations, as they are printed. */
export function equationsOf(study: Draft): string[] {
  return listAt(writtenOut(study, direction()), ['reactions']).map((reaction) =>
    typesetEquations(textOf(valueAt(reaction, ['equation']))),
  );
}

function template(): Child {
  const detected = hasData(draft()) ? `${state.preview?.direction ?? ''} (detected)` : 'reduction (default)';
  const fast = valueAt(draft(), ['parameters', 'k0']) === 'nernstian';
  return [
    row(
      'First step',
      menu([['', detected], ...DIRECTIONS], textOf(draft().direction), (chosen) => turn(chosen || undefined)),
      ['direction'],
    ),
    row(
      'Nernstian',
      tickBox(fast, (ticked) => change(['parameters', 'k0'], ticked ? 'nernstian' : undefined)),
      undefined,
      'The first electron transfer is so fast that it has no k0 or alpha.',
    ),
    h(
      'ul.equations',
      {},
      equationsOf(draft()).map((equation) => h('li', {}, equation)),
    ),
  ];
}

function keysOf(reaction: Draft): Keys {
  const { kind } = outline(reaction.equation);
  if (kind === 'adsorption') return ADSORPTION_KEYS;
  if (!kind.startsWith('transfer'))
    return { ...CHEMICAL_KEYS, orders: text('The forward rate law, as in { B: 1 }; mass action if left out.') };
  const { E0, k0, ...spreads } = TRANSFER_KEYS;
  const kinetics = choice(
    KINETICS.map(({ name }) => name),
    'The rate law.',
  );
  return { E0, k0, kinetics, ...picked(KINETICS, reaction.kinetics).keys, ...(kind === 'transfer true' && spreads) };
}

function reaction(index: number): View {
  const path = ['reactions', index];
  const stated = mapAt(draft(), path);
  const type = (equation: string | undefined): void => edit((study) => withEquation(study, index, equation));
  const box = textBox(textOf(stated.equation), (typed) => type(typed.trim() || undefined), {
    'aria-label': `Reaction ${index + 1}`,
    'data-place': placeOf([...path, 'equation']),
  });
  const { equation: _, ...given } = stated;
  const summary = ['Constants', h('span.note', {}, ` ${Object.keys(given).map(wordOf).join(', ')}`)];
  return h(
    'li.card',
    {},
    h(
      'div.heading',
      {},
      box,
      removeButton(`reaction ${index + 1}`, () => type(undefined)),
    ),
    slot(path),
    fold(placeOf(path), summary, () => constants(path, keysOf(stated))),
  );
}

function species(name: string): View {
  const path = ['species', name];
  const given = Object.entries(mapAt(draft(), path)).map(([key, value]) =>
    key === value ? key : `${key.replace('concentration', 'c')} = ${textOf(value)}`,
  );
  const summary = [h('strong', {}, name), h('span.note', {}, ` ${given.join(', ')}`)];
  const keys = phaseOf(name) === 'surface' ? ADSORBED_KEYS : DISSOLVED_KEYS;
  const remove = button(`Remove ${name}`, () => change(path, undefined), { class: 'link' });
  return h(
    'li',
    {},
    fold(placeOf(path), summary, () => [constants(path, keys), remove]),
    slot(path),
  );
}

function typed(): Child {
  const count = listAt(draft(), ['reactions']).length;
  const add = (equation: string): void => {
    if (equation.trim()) edit((study) => withEquation(study, count, equation.trim()));
  };
  return [
    h(
      'ul.cards',
      {},
      Array.from({ length: count }, (_, index) => reaction(index)),
    ),
    textBox('', add, { 'aria-label': 'Add a reaction', placeholder: 'Add one: B + e- = C, or 2 B -> P' }),
    slot(['reactions']),
    h('h3', {}, 'Species'),
    h('ul.plain', {}, Object.keys(mapAt(draft(), ['species'])).map(species)),
    slot(['species']),
  ];
}

export function mechanismPanel(): View {
  const { mechanism } = draft();
  const templates = TEMPLATES.map(({ name }): [string, string] => [
    name,
    name in TEMPLATE_WORDS ? `${name}: ${TEMPLATE_WORDS[name]}` : name,
  ]);
  const names = [...templates, BOUND, TYPED];
  return section(
    '2',
    'Mechanism',
    row('Template', menu(names, textOf(mechanism ?? TYPED), choose), ['mechanism']),
    h('div', {}, mechanism === undefined ? typed() : template()),
    hasData(draft()) && button('Not sure? Let the data choose', () => look({ tab: 'Discover' }), { class: 'link' }),
  );
}

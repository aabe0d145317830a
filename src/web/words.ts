// A chemist's words for the study's keys and their values, in labels and in the library's messages.
import { isMap } from '../study/entry.js';
import { type Draft, textOf, valueAt } from './draft.js';

/** Keys whose spelling does not make their label. Any other is spelt out: `scanRate` as `Scan rate`. */
const LABELS = new Map(
  Object.entries({
    E0Spread: 'Spread of E0',
    k0Spread: 'Spread of ln k0',
    CdlShape: 'Change of Cdl with potential',
    CdlExponent: 'Constant-phase exponent',
    kads: 'Adsorption rate',
    lambda: 'Reorganisation energy',
    rateElectrons: 'Electrons in the rate law',
    kinetics: 'Rate law',
    orders: 'Reaction orders',
    hysteresis: 'Peak gap at rest',
    sites: 'Full monolayer',
    specificArea: 'Wall area per volume',
    effectiveDiffusivity: '1 / tortuosity',
    productConcentration: 'Initial product',
    vertices: 'Turning potentials',
    set: 'Own values',
    sampling: 'Sampled part of a step',
    filter: 'Current filter',
    earlierCycles: 'Cycles not saved',
    referenceShift: 'Shift of the reference',
    group: 'Group of repeats',
    polarity: 'Sign in the file',
    direction: 'First step',
    loss: 'Spikes',
    halfWavePotential: 'Half-wave potential',
  }),
);

const CHOICES = new Map(
  Object.entries({
    cv: 'cyclic voltammetry',
    swv: 'square wave',
    dpv: 'differential pulse',
    npv: 'normal pulse',
    steps: 'potential steps',
    ac: 'AC voltammetry',
    eis: 'impedance',
    table: 'any waveform',
    planar: 'plane, with no edge',
    rde: 'rotating disc',
    rrde: 'rotating ring–disc',
    porous: 'porous layer',
    fcc: 'face-centred cubic',
    bcc: 'body-centred cubic',
    sc: 'simple cubic',
    'butler-volmer': 'Butler–Volmer',
    'marcus-hush-chidsey': 'Marcus–Hush–Chidsey',
    'levenberg-marquardt': 'Levenberg–Marquardt',
    'nelder-mead': 'Nelder–Mead',
    mcmc: 'MCMC',
    iupac: 'IUPAC: anodic up',
    us: 'US: cathodic up',
    squares: 'count in full',
    robust: 'are discounted',
    auto: 'automatic',
  }),
);

/** What the usual symbols stand for. */
const MEANINGS = new Map(
  Object.entries({
    E0: 'formal potential',
    k0: 'standard rate',
    alpha: 'transfer coefficient',
    D: 'diffusion coefficient',
    kf: 'forward rate',
    kb: 'backward rate',
    K: 'equilibrium',
    Ru: 'ohmic resistance',
    Cdl: 'double layer',
  }),
);

/** `scanRate` as `Scan rate`. Symbols such as `Ru` and `k0` stay as they are. */
export function labelOf(key: string): string {
  const known = LABELS.get(key);
  if (known || !/^([a-z]{3}|to$)/.test(key)) return known ?? key;
  return key[0].toUpperCase() + key.slice(1).replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
}

/** A key's label within a sentence. */
export function wordOf(key: string): string {
  return labelOf(key).replace(/^[A-Z](?=[a-z]{3}|[a-z]{2} )/, (first) => first.toLowerCase());
}

export function choiceOf(value: string): string {
  return CHOICES.get(value) ?? value.replaceAll('-', ' ');
}

export function meaningOf(name: string): string | undefined {
  return MEANINGS.get(name.replace(/(_\d+|\(.*\)|\[\d+])$/, ''));
}

/** Text with the arrows and electrons of its equations as they are printed. */
export function typesetEquations(text: string): string {
  return text.replaceAll(' = ', ' ⇌ ').replaceAll('->', '→').replace(/\be-/g, 'e⁻');
}

/** Keys that no one would take for a word or a symbol. A file's name may hold one, so they must stand alone. */
const JOINED = new RegExp(
  `(?<![\\w"/-])(${[...LABELS.keys()].filter((key) => /.[A-Z]/.test(key)).join('|')}|scanRate|quietTime|pulseWidth|flowRate|diffusionLayer|(?:inner|outer|cell)Radius|electrode(?:Length|Width)|axialDiffusion|counterIon|pointsPerCycle|(?:wall|cell)Angle)(?![\\w"/-]|\\.\\w)`,
  'g',
);

/** A place in the study within a message, as in `species.A.concentration`, and not the name of a file. */
const PLACE =
  /(?<![\w"/.-])(?:parameters|electrode|species|(?:reactions|experiments)\[\d+])\.(?!(?:csv|txt|xlsx?|mp[rt]|dta|msh|npy|json|ya?ml)\b)[^\s,:;]*[^\s,:;.)]/g;

/** The name of a parameter, as in `E0Spread(1)`, in words. */
export function nameInWords(name: string): string {
  return name.replace(JOINED, wordOf);
}

/** A message of the library, with the keys and flags that it names called as the page's fields are. */
export function inWords(message: string): string {
  const setting = (key: string, value?: string): string =>
    `“${labelOf(key)}${value ? `: ${CHOICES.get(value) ?? value}` : ''}”`;
  return message
    .replace(/write `fit` or \{ guess: … } in place of a value/, 'tick a parameter')
    .replace(/`voltfit plan`/g, '“What to measure next”')
    .replace(/give a blank as --blank/, 'choose a “Blank” on a file’s card')
    .replace(/`(?:(?:parameters|electrode|fit|solver)\.)?(\w+)(?:: ([^`{[]+))?`/g, (_, key, value) =>
      setting(key, value),
    )
    .replace(
      /(?<=\s)--(accuracy|uncertainty|weights|loss|starts|samples|method|corrections)(?: (\w+))?/g,
      (_, key, value) => setting(key, value),
    )
    .replace(/\b(geometry): ([\w-]+)/g, (_, key, value) => setting(key, value))
    .replace(/, as in \w+: /g, ', as in ')
    .replace(PLACE, (place) => placeInWords(place, {}).replace(/^[A-Z](?=[a-z]{3})/, (first) => first.toLowerCase()))
    .replace(JOINED, wordOf);
}

/** A place in the study, as in `experiments[2].scanRate`, in words: the curve's name, then `scan rate`. */
export function placeInWords(place: string, study: Draft): string {
  const [, top, number, rest = ''] = /^(\w*)(?:\[(\d+)])?\.?(.*)$/s.exec(place) as string[];
  const item = number && valueAt(study, [top, Number(number) - 1]);
  const named = ['name', 'sheet', 'curve', 'file'].map((key) => textOf(valueAt(item, [key]))).find(Boolean);
  const owner = number ? (named ?? `${labelOf(top).replace(/s$/, '')} ${number}`) : rest ? undefined : labelOf(top);
  const keys = rest.split('.').flatMap((key) => key.replace(/\[(\d+)]/g, ' $1') || []);
  const words = keys.map((key, k) =>
    top === 'species' && k === 0 ? key : owner || k > 0 ? wordOf(key) : labelOf(key),
  );
  return [owner ?? [], words].flat().join(', ');
}

/** What a finding's fix does, for its button. */
export function fixInWords(fix: Draft): string {
  const changes = (map: Draft, owner = ''): string[] =>
    Object.entries(map).flatMap(([key, value]): string[] => {
      const name = wordOf(key);
      if (value === null) return [`clear ${name}`];
      if (owner === 'corrections') return [`turn the ${name} correction ${value === 'none' ? 'off' : 'on'}`];
      if (key === 'corrections' && !isMap(value)) return [`turn corrections ${value === 'none' ? 'off' : 'on'}`];
      if (key === 'mechanism') return [`use the ${textOf(value)} mechanism`];
      if (valueAt(value, ['per'])) return [`fit ${name} for each curve`];
      if (value === 'fit' || valueAt(value, ['guess']) !== undefined) return [`fit ${name}`];
      if (isMap(value)) return changes(value, key);
      if (Array.isArray(value) && value.some(isMap)) return [`change the ${name}`];
      if (typeof value === 'boolean') return [`turn ${name} ${value ? 'on' : 'off'}`];
      const text = Array.isArray(value) ? value.map(textOf).join(', ') : textOf(value);
      return [
        `set ${['min', 'max', 'prior'].includes(key) ? `the ${key} of ${owner}` : name} to ${CHOICES.get(text) ?? text}`,
      ];
    });
  return [...new Set(changes(fix))].join(', ').replace(/^./, (first) => first.toUpperCase());
}

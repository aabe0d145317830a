import { GEOMETRIES } from '../cells/index.js';
import type { Model } from '../model/cell.js';
import { ROOM_TEMPERATURE } from '../model/constants.js';
import { within } from '../model/errors.js';
import { either, integer, list, quantity, required } from '../model/keys.js';
import { type Interaction, phaseOf, type Species } from '../model/mechanism.js';
import { show } from '../model/units.js';
import { compileCycles } from './cycles.js';
import { type Entry, quoted } from './entry.js';
import { compileReaction } from './reactions.js';
import type { Files } from './recordings.js';
import type { Context, Resolver, Scope } from './scope.js';
import { compileSection } from './section.js';
import { checkSurface } from './surface.js';

const MAX_SPECIES = 100;
const MAX_REACTIONS = 300;

export const TEMPERATURE = quantity('K', 'positive', 'Temperature; 25 °C if left out.', ROOM_TEMPERATURE);
const charge = integer(-100, 100, 'Charge number.');
export const DISSOLVED_KEYS = {
  concentration: quantity('mM', 'non-negative', 'Concentration as made up; 0 if left out.', 1),
  D: required(quantity('cm2/s', 'positive', 'Every dissolved species needs a diffusivity.', 1e-9)),
  charge,
};
export const ADSORBED_KEYS = { coverage: quantity('mol/cm2', 'non-negative', 'Coverage at the start.', 1e-6), charge };
export const ELECTRODE_KEYS = {
  Ru: quantity('Ω', 'non-negative', 'Uncompensated resistance.', 30),
  Cdl: either(
    quantity('µF', 'non-negative', 'Double-layer capacitance, in all or per area (µF/cm2).', 1e-6),
    'µF/cm2',
    0.2,
  ),
  CdlShape: list(quantity('', 'any', 'c1, c2, … of a capacitance Cdl·(1 + c1·E + c2·E² + …), with E in volts.', 0)),
  sites: quantity('mol/cm2', 'positive', 'Coverage of a full monolayer.', 2e-6),
};
export const INTERACTION_KEYS = { a: required(quantity('', 'any', "Frumkin's parameter; positive is attraction.", 0)) };

/** The part of a model that all experiments share. It adds to `warnings` what is doubtful at these values. */
export type SystemResolver = (context: Context, warnings?: string[]) => Omit<Model, 'protocol'>;

function compileSpecies(entry: Entry, scope: Scope): Resolver<Species> {
  const name = entry.key;
  if (/^e[-−⁻]?$|\s[+=]|^\s|\s$|^$/.test(name)) entry.fail(`${quoted(name)} cannot be the name of a species.`);
  const phase = phaseOf(name);
  if (name.endsWith('(s)') && entry.fields().length === 0)
    return () => ({ name, phase, amount: 1e3, D: 1e-9, charge: 0, solid: true });
  const keys = phase === 'surface' ? ADSORBED_KEYS : DISSOLVED_KEYS;
  const settings: Resolver<{ concentration?: number; coverage?: number; D?: number; charge?: number }> = compileSection(
    entry,
    keys,
    scope,
    { owner: name },
  );
  return (context) => {
    const { concentration, coverage, D = 0, charge } = settings(context);
    return { name, phase, amount: concentration ?? coverage ?? 0, D, charge };
  };
}

function compileInteraction(entry: Entry, names: readonly string[], scope: Scope): Resolver<Interaction> {
  const pair = entry
    .child('between')
    .items()
    .map((item) => {
      const adsorbed = names.flatMap((name, index) => (phaseOf(name) === 'surface' ? [{ name, index }] : []));
      return (
        adsorbed.find(({ name }) => name === item.text())?.index ??
        item.fail(`${quoted(item.value)} is not an adsorbed species.`)
      );
    });
  const settings = compileSection(entry, INTERACTION_KEYS, scope, {
    owner: pair.map((s) => names[s]).join(','),
    others: ['between'],
  });
  if (pair.length !== 2) entry.fail('`between` must name two adsorbed species, as in [A(ads), A(ads)].');
  return (context) => ({ between: [pair[0], pair[1]], a: settings(context).a });
}

/** Reads `temperature`, `species`, `reactions` and `electrode`. */
export function compileSystem(root: Entry, scope: Scope, files?: Files): SystemResolver {
  const listed = root.child('species').fields();
  const steps = root.child('reactions').items();
  if (listed.length === 0) root.child('species').fail('list the species, or name a `mechanism`.');
  if (listed.length > MAX_SPECIES)
    root.child('species').fail(`there are ${listed.length} species and the limit is ${MAX_SPECIES}.`);
  if (steps.length > MAX_REACTIONS)
    root.child('reactions').fail(`there are ${steps.length} reactions and the limit is ${MAX_REACTIONS}.`);
  const names = listed.map(({ key }) => key);
  const species = listed.map((entry) => compileSpecies(entry, scope));
  const reactions = steps.map((entry, index) => compileReaction(entry, index, names, scope));
  if (!reactions.some(({ equation }) => equation.electrons !== 0))
    root.child('reactions').fail('no reaction has an electron in it, as "O + e- = R" does.');
  const complete = compileCycles(reactions, names.length);

  const heat = root.child('temperature');
  const temperatureOf = heat.given ? scope.quantity(heat, TEMPERATURE, 'study') : () => ROOM_TEMPERATURE;

  const electrode = root.child('electrode');
  if (!electrode.given) electrode.fail('describe the electrode, as in { geometry: planar, radius: 1.5 mm }.');
  const geometry = electrode.child('geometry').pick(GEOMETRIES);
  const amalgam = listed.find(({ key }) => phaseOf(key) === 'mercury');
  if (amalgam && !geometry.mercury)
    amalgam.fail(`a species in mercury needs geometry: mercury-film, not ${geometry.name}.`);
  if (electrode.child('migration').given && !('migration' in geometry.keys)) {
    const able = GEOMETRIES.filter(({ keys }) => 'migration' in keys).map(({ name }) => name);
    electrode
      .child('migration')
      .fail(`${geometry.name} has no migration. The geometries that do are ${able.join(', ')}.`);
  }
  const settings = compileSection(electrode, { ...geometry.keys, ...ELECTRODE_KEYS }, scope, {
    owner: 'electrode',
    others: ['geometry', 'interactions'],
    bytes: files?.bytes,
  });
  if (electrode.child('CdlShape').given && !electrode.child('Cdl').given)
    electrode.child('CdlShape').fail('this multiplies `Cdl`, which is missing.');
  const interactions = electrode
    .child('interactions')
    .items()
    .map((entry) => compileInteraction(entry, names, scope));
  if (interactions.length > 0 && !electrode.child('sites').given)
    electrode.fail('interactions need `sites`, the coverage of a full monolayer.');
  const { place } = electrode;

  return (context, warnings) => {
    const values = settings(context);
    const { Ru = 0, Cdl, CdlShape, sites = Infinity } = values;
    const temperature = temperatureOf(context);
    if (temperature < 100) warnings?.push(`The temperature is ${show(temperature, 'K')}. Was °C meant?`);
    const cell = within(place, () => geometry.build(values));
    const present = species.map((one) => one(context));
    const solid = listed[present.findIndex((one) => one.solid)];
    if (solid && !['ionic', 'mesh'].includes(cell.kind)) solid.fail('a solid needs `migration: true` or a mesh.');
    const covered = present.reduce((sum, { phase, amount }) => sum + (phase === 'surface' ? amount : 0), 0);
    if (covered > sites * (1 + 1e-9))
      electrode
        .child('sites')
        .fail(`the coverages add up to ${show(covered, 'mol/m2')}, which is more than a full monolayer.`);
    const conditions = { temperature, sites };
    const mechanism = {
      species: present,
      reactions: complete(
        reactions.map((reaction) => reaction.resolve(context, conditions)),
        warnings,
      ),
      temperature,
      sites,
      interactions: interactions.map((interaction) => interaction(context)),
    };
    checkSurface(mechanism, electrode.child('interactions'), steps, warnings);
    const capacitance = (Cdl?.value ?? 0) * (Cdl?.second ? (cell.innerArea ?? cell.area) : 1);
    return { mechanism, cell, circuit: { Ru, Cdl: capacitance, ...(CdlShape && { shape: CdlShape }) } };
  };
}

import { choice, type Keys } from '../model/keys.js';
import { type Entry, isMap } from './entry.js';

/** The imperfections that a fit can allow for, by their names in a study and in a result. */
export const CORRECTIONS = {
  resistance: 'Ohmic drop',
  convection: 'Natural convection',
  edge: "Share of an ideal disc's edge current",
  sampling: 'Stairs and sampling',
  filter: 'Lag of the current filter',
  charging: 'Charging current, as the capacitance that the samples show',
  background: 'Background current',
  impurity: 'Waves of impurities, as a share of the peak',
  surface: 'Waves of surface groups, as a share of the peak',
  history: 'What went before the record, as time at the starting potential',
  drift: 'Drift of E0 between scans',
  area: 'Size of each scan',
  activity: 'Change of k0 between scans',
  clipping: 'Clipped points',
};

export type Correction = keyof typeof CORRECTIONS;

const NAMES = Object.keys(CORRECTIONS) as Correction[];
export const CORRECTION_MODE = choice(
  ['auto', 'none'],
  'auto allows for the imperfections of a real cell; none if left out.',
);
export const CORRECTION_KEYS: Keys = Object.fromEntries(
  NAMES.map((name) => [name, { ...CORRECTION_MODE, doc: `${CORRECTIONS[name]}: auto if left out.` }]),
);

/** The corrections that a study's `corrections` key leaves on. */
export function readCorrections(entry: Entry): Correction[] {
  const isOn = (one: Entry): boolean => one.pick(CORRECTION_MODE.choices.map((name) => ({ name }))).name === 'auto';
  if (!isMap(entry.value)) return entry.given && isOn(entry) ? NAMES : [];
  entry.fields(NAMES);
  return NAMES.filter((name) => isOn(entry.child(name)));
}

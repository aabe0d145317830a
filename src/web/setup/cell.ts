// Step 3: the solution and the electrode.

import type { FACE_KEYS } from '../../cells/geometry.js';
import { GEOMETRIES } from '../../cells/index.js';
import { type Keys, required } from '../../model/keys.js';
import { PH } from '../../study/chemistry/medium.js';
import { DISSOLVED_KEYS, ELECTRODE_KEYS, TEMPERATURE } from '../../study/system.js';
import { h, type View } from '../dom.js';
import { mapAt, withValue } from '../draft.js';
import { field, fields, inFull, menu, moreFields, row, section, someKeys } from '../fields.js';
import { picked } from '../knobs.js';
import { amountsOf, pruned } from '../mechanisms.js';
import { slot } from '../problems.js';
import { draft, edit } from '../state.js';
import { labelOf } from '../words.js';

const SIZES = ['radius', 'diameter', 'area'] satisfies (keyof typeof FACE_KEYS)[];
const PRODUCT = {
  ...DISSOLVED_KEYS.concentration,
  doc: 'Concentration of B, the other form of the couple; 0 if left out.',
};
const AVERAGES = ['porosity', 'specificArea', 'effectiveDiffusivity'];

/** Changes the electrode, and drops those of its keys that no longer apply. */
function changeElectrode(changed: Record<string, unknown>, dropped: readonly string[]): void {
  edit((study) => {
    const kept = dropped.reduce((all, name) => withValue(all, [name], undefined), mapAt(study, ['electrode']));
    const next = Object.entries(changed).reduce((all, [name, value]) => withValue(all, [name], value), kept);
    return pruned(study, withValue(study, ['electrode'], next));
  });
}

/** The ways to give the electrode's size, of which typing one clears the others. */
function sizeFields(keys: Keys, sizes: readonly string[]): View[] {
  const given = sizes.some((name) => name in mapAt(draft(), ['electrode']));
  return sizes.map((name, k) =>
    field(
      ['electrode', name],
      { ...keys[name], required: !given && k === 0 },
      (value) => changeElectrode({ [name]: value }, value === undefined ? [] : sizes),
      k > 0 ? `or ${name}` : labelOf(name),
    ),
  );
}

/** The keys that a geometry cannot do without. A porous layer takes its three averages, or else the shape of its pores. */
function mainKeys(keys: Keys): Keys {
  const needed = someKeys(keys, (_, key) => key.required);
  if (!('pores' in keys)) return needed;
  const shaped = 'pores' in mapAt(draft(), ['electrode']);
  const averages = AVERAGES.map((name) => [name, { ...keys[name], required: !shaped }]);
  const pores = { ...keys.pores, doc: 'The shape of the pores, from which the three values above are computed.' };
  return { ...needed, ...Object.fromEntries(averages), pores };
}

export function cellPanel(): View {
  const { name, keys } = picked(GEOMETRIES, mapAt(draft(), ['electrode']).geometry);
  const sizes = 'area' in keys ? SIZES.filter((size) => size in keys && !keys[size].required) : [];
  const choose = (geometry: string): void =>
    changeElectrode(
      { geometry },
      Object.keys(keys).filter((key) => !(key in picked(GEOMETRIES, geometry).keys)),
    );
  const amount = required({ ...DISSOLVED_KEYS.concentration, doc: 'Concentration as made up.' });
  const { Ru: _Ru, Cdl: _Cdl, ...others } = ELECTRODE_KEYS;
  return section(
    '3',
    'Cell',
    h(
      'div',
      {},
      amountsOf(draft()).map((parameter) => field(['parameters', parameter], amount)),
      draft().mechanism !== undefined && field(['parameters', 'productConcentration'], PRODUCT),
    ),
    row('Geometry', menu(inFull(GEOMETRIES.map((geometry) => geometry.name)), name, choose), ['electrode', 'geometry']),
    h('div', {}, sizeFields(keys, sizes), fields(['electrode'], mainKeys(keys))),
    slot(['electrode']),
    field(['temperature'], TEMPERATURE),
    field(['pH'], { ...PH, doc: `${PH.doc} Only steps with H+ or OH- need it.` }),
    moreFields(['electrode'], {
      ...someKeys(keys, (key) => !(key in mainKeys(keys)) && !sizes.includes(key as never)),
      ...others,
    }),
  );
}

import type { Duct } from '../model/cell.js';
import { quantity, required } from '../model/keys.js';
import { FACE_KEYS, faceArea, type Geometry } from './geometry.js';

const keys = { ...FACE_KEYS, gap: required(quantity('µm', 'positive', 'Distance to the inert wall opposite.', 2e-5)) };

/** A plane facing an inert wall. */
export const thinLayer: Geometry<typeof keys> = {
  name: 'thin-layer',
  keys,
  build(settings) {
    const duct: Duct = { length: settings.gap, end: 'wall' };
    return { kind: 'duct', area: faceArea(settings), duct: () => duct };
  },
};

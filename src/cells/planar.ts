import type { Duct } from '../model/cell.js';
import { DIFFUSION_LAYER, FACE_KEYS, faceArea, type Geometry } from './geometry.js';

const keys = { ...FACE_KEYS, diffusionLayer: DIFFUSION_LAYER };

/** Linear diffusion to a plane, from an unbounded solution or across a Nernst layer. */
export const planar: Geometry<typeof keys> = {
  name: 'planar',
  keys,
  build(settings) {
    const duct: Duct = { length: settings.diffusionLayer ?? Infinity, end: 'bulk' };
    return { kind: 'duct', area: faceArea(settings), duct: () => duct };
  },
};

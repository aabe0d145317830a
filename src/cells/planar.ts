import type { Cell, Duct } from '../model/cell.js';
import { DIFFUSION_LAYER, FACE_KEYS, faceArea, type Geometry } from './geometry.js';

const keys = { ...FACE_KEYS, diffusionLayer: DIFFUSION_LAYER };

export interface PlanarCell extends Cell {
  /** The radius of a disc of its area, from which the effect of its edge is judged. */
  rim: number;
}

/** Linear diffusion to a plane, from an unbounded solution or across a Nernst layer. */
export const planar: Geometry<typeof keys> = {
  name: 'planar',
  keys,
  build(settings): PlanarCell {
    const duct: Duct = { length: settings.diffusionLayer ?? Infinity, end: 'bulk' };
    const area = faceArea(settings);
    return { kind: 'duct', area, duct: () => duct, rim: Math.sqrt(area / Math.PI) };
  },
};

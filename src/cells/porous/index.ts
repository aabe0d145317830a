import type { Geometry } from '../geometry.js';
import { porous } from './porous.js';

/** The geometries of porous electrodes. */
export const POROUS_GEOMETRIES: readonly Geometry[] = [porous];

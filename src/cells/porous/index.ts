import type { Geometry } from '../geometry.js';

/** The geometries of porous electrodes. */
export const POROUS_GEOMETRIES: readonly Geometry[] = [];

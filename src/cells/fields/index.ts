import type { Geometry } from '../geometry.js';

/** The geometries of two- and three-dimensional cells. */
export const FIELD_GEOMETRIES: readonly Geometry[] = [];

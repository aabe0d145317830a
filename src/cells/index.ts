import { FIELD_GEOMETRIES } from './fields/index.js';
import { FLOW_GEOMETRIES } from './flow/index.js';
import { withMigration } from './flow/migration.js';
import type { Geometry } from './geometry.js';
import { mercuryFilm } from './mercury-film.js';
import { planar } from './planar.js';
import { POROUS_GEOMETRIES } from './porous/index.js';
import { cylinder, hemisphere, sphere } from './radial.js';
import { rde } from './rde.js';
import { thinLayer } from './thin-layer.js';

/** Every value of the electrode's `geometry` key. The first is the default. */
export const GEOMETRIES: readonly Geometry[] = [
  ...[planar, sphere, hemisphere, cylinder, thinLayer, rde, mercuryFilm].map(withMigration),
  ...POROUS_GEOMETRIES,
  ...FIELD_GEOMETRIES,
  ...FLOW_GEOMETRIES,
];

// Importing this module makes migration, meshes and computed flow available. It exports nothing.
import { flowPart } from '../cells/flow/migration.js';

flowPart.loaded = true;

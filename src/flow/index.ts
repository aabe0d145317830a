// Importing this module makes migration, meshes and computed flow available. It exports nothing.
import { flowPart } from '../cells/flow/migration.js';
import { addMethods } from '../solver/solve.js';
import { migration } from './migration.js';

flowPart.loaded = true;
addMethods([migration]);

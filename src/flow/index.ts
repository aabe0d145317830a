// Importing this module makes migration, meshes and computed flow available. It exports nothing.
import { flowPart } from '../cells/flow/on-demand.js';
import { addMethods } from '../solver/solve.js';
import { meshCell } from './mesh/cell.js';
import { confluenceCell } from './mesh/confluence.js';
import { meshed } from './meshed.js';
import { migration } from './migration.js';

flowPart.cells = { mesh: meshCell, confluence: confluenceCell };
addMethods([migration, meshed]);

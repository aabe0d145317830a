import type { Cell } from '../../model/cell.js';
import { InputError } from '../../model/errors.js';
import type { ConfluenceSettings, MeshSettings } from './mesh.js';

/** Filled in by the part that solves migration and meshes, once it is loaded. */
export const flowPart: {
  cells?: { mesh(settings: MeshSettings): Cell; confluence(settings: ConfluenceSettings): Cell };
} = {};

export function notLoaded(what: string): never {
  throw new InputError(`${what} is loaded on demand: read the study with loadStudy, or import 'voltfit/flow' first.`);
}

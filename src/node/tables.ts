// The tables that come with voltfit, as studies.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, suggestion } from '../model/errors.js';

/** The path of each named table's study, by name. */
export function namedTables(): Map<string, string> {
  const folder = fileURLToPath(new URL('../fits/tables', import.meta.url));
  const files = existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith('.yaml')) : [];
  return new Map(files.sort().map((file) => [file.slice(0, -'.yaml'.length), join(folder, file)]));
}

/** The path that an argument stands for. A bare word is a named table, and anything else a path already. */
export function tablePath(given: string): string {
  if (/[./\\]/.test(given)) return given;
  const named = namedTables();
  const path = named.get(given.toLowerCase()) ?? (existsSync(given) ? given : undefined);
  if (path === undefined)
    throw new InputError(`there is no file or named table "${given}".${suggestion(given, [...named.keys()])}`);
  return path;
}

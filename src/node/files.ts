import { mkdir, open, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { MAX_FILE_BYTES } from '../importers/format.js';
import { InputError } from '../model/errors.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  EEXIST: 'a file is in the way',
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
};

export function cause(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return CAUSES[code] ?? message;
}

/** Reads a whole file, with an error that a user can act on. */
export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    const found = await stat(path);
    if (found.isDirectory()) throw new Error('it is a folder');
    if (!found.isFile()) throw new Error('it is not an ordinary file');
    if (found.size > MAX_FILE_BYTES) throw new Error(`it is over the limit of ${MAX_FILE_BYTES / 1e6} MB`);
    const file = await open(path);
    return await file.readFile().finally(() => file.close());
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${cause(error)}.`);
  }
}

/** Identifies a file whatever path or link leads to it; undefined if there is none. */
async function identity(path: string): Promise<string | undefined> {
  const found = await stat(path, { bigint: true }).catch(() => undefined);
  return found && `${found.dev}:${found.ino}`;
}

/** Text, whole or in pieces so that a long table is never held at once. */
export type Contents = string | Uint8Array | Iterable<string>;

/** Writes each file under a temporary name and then renames it. Nothing is written if one would replace an input. */
export async function writeOutputs(outputs: ReadonlyMap<string, Contents>, inputs: readonly string[]): Promise<void> {
  const protectedFiles = new Set(await Promise.all(inputs.map(identity)));
  for (const path of outputs.keys()) {
    const existing = await identity(path);
    if (existing && protectedFiles.has(existing))
      throw new InputError(`${path} is an input, and would be overwritten. Choose another --out.`);
  }
  for (const [path, contents] of outputs) {
    const temporary = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
    try {
      await mkdir(dirname(path), { recursive: true });
      await writeFile(temporary, contents);
      await rename(temporary, path);
    } catch (error) {
      await rm(temporary, { force: true }).catch(() => undefined);
      throw new InputError(`cannot write ${path}: ${cause(error)}.`);
    }
  }
}

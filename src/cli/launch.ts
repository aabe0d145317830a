#!/usr/bin/env node
// Starts the command from the bytecode that the build saved, as parsing it would take longer than most fits do.
// Bytecode is safe only in the Node that made it, so its name says which that was. Any other parses the text.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

const load = createRequire(import.meta.url);
// An import would also load every stream that the module offers.
const { existsSync, readFileSync, writeFileSync }: typeof import('node:fs') = load('node:fs');

const filename = fileURLToPath(new URL('command.js', import.meta.url));
const bytecode = new URL(`command-${process.version}-${process.platform}-${process.arch}.bytecode`, import.meta.url);
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
if (process.env.VOLTFIT_SAVE_BYTECODE) process.on('exit', () => writeFileSync(bytecode, script.createCachedData()));
script.runInThisContext()(load, import.meta.url);

#!/usr/bin/env node
// Starts the command from the bytecode that the build saved, as parsing it would take longer than most fits do.
// Bytecode is safe only in the Node that made it, so its name says which that was. Any other parses the text.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

const filename = fileURLToPath(new URL('command.js', import.meta.url));
const bytecode = new URL(`command-${process.version}-${process.platform}-${process.arch}.bytecode`, import.meta.url);
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
const start = new Script(readFileSync(filename, 'utf8'), { filename, cachedData }).runInThisContext();
start(createRequire(import.meta.url), import.meta.url);

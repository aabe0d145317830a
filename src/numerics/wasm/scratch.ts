import { assemble, type Routine } from './assembler.js';

/** 128 MB, of which only the part in use is ever touched. It never grows, as that would detach its views. */
const PAGES = 2048;

let memory: WebAssembly.Memory | null | undefined;
let buffer: ArrayBuffer | undefined;
/** The first free byte; −1 outside {@link withScratch}. */
let top = -1;
/** VOLTFIT_WASM as the outermost {@link withScratch} found it. Reading the environment takes as long as several steps. */
let allowed: string | undefined;
const modules = new Map<string, unknown>();

function createMemory(): WebAssembly.Memory | null {
  try {
    return new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
  } catch {
    // There is no WebAssembly here, or no address space for it. Everything then runs as TypeScript.
    return null;
  }
}

/** Runs synchronous work that may take {@link scratch} arrays. None of them may be kept after it returns. */
export function withScratch<T>(work: () => T): T {
  if (memory === undefined) {
    memory = createMemory();
    buffer = memory?.buffer;
  }
  const mark = top;
  if (mark < 0) allowed = globalThis.process?.env.VOLTFIT_WASM;
  top = Math.max(top, 16);
  try {
    return work();
  } finally {
    top = mark;
  }
}

/** Zeros that cost no allocation and that compiled loops can reach; an ordinary array if there is no room. */
export function scratch(length: number): Float64Array {
  // An even length, so that a loop over pairs may run one past the end.
  const bytes = 16 * Math.ceil(length / 2);
  if (!buffer || top < 0 || top + bytes > PAGES * 65_536) return new Float64Array(length);
  top += bytes;
  return new Float64Array(buffer, top - bytes, length).fill(0);
}

/** Whether this many more doubles would all be {@link scratch} memory. */
export function hasRoom(length: number): boolean {
  return buffer !== undefined && top >= 0 && top + 8 * length <= PAGES * 65_536;
}

export function inScratch(array: Float64Array): boolean {
  // An ordinary array has an offset of zero, and asking a small one for its buffer would force it to get one.
  return array.byteOffset > 0 && array.buffer === buffer;
}

/**
 * Loops compiled to WebAssembly, or undefined where that is not possible. The variable VOLTFIT_WASM limits them to
 * the kinds that it lists, so `none` turns them off.
 *
 * @param key the kind of loop, then whatever tells its variants apart
 */
export function compiled<T>(
  key: readonly [kind: string, variant?: string],
  write: () => Record<string, Routine>,
): T | undefined {
  if (!memory || (allowed && !allowed.includes(key[0]))) return undefined;
  const name = key[1] ?? key[0];
  if (!modules.has(name)) {
    if (modules.size >= 200) modules.clear();
    const bytes = assemble(write());
    try {
      modules.set(name, new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } }).exports);
    } catch {
      // No SIMD, or a page's policy forbids compiling.
      modules.set(name, undefined);
    }
  }
  return modules.get(name) as T | undefined;
}

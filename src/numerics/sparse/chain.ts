/** The block Thomas algorithm as WebAssembly, written out for the width of the blocks. Arrays are given by byte offset. */

import { type Code, integer, Routine, real } from '../wasm/assembler.js';
import { compiled, hasRoom, scratch } from '../wasm/scratch.js';
import type { Preconditioner } from './incomplete.js';
import type { BlockMatrix, Pattern } from './matrix.js';

/** The code grows with the cube of the width. Beyond this, compiling it takes longer than it saves in a simulation. */
const WIDEST = 8;

/** A node has three blocks: L, D and U. The first node's L and the last one's U are zero. */
interface ChainLoops {
  /** Turns each D into the inverse of D − L·U, with the U of the node before, and then U into that inverse times U. */
  factorise(blocks: number, nodes: number): void;
  forward(blocks: number, nodes: number, x: number): void;
  /** Starts from the last node's blocks and entries. */
  back(blocks: number, nodes: number, x: number): void;
}

type Block = Code[][];

function range(count: number): number[] {
  return Array.from({ length: count }, (_, k) => k);
}

function blockAt(address: Code, place: number, width: number): Block {
  return range(width).map((s) => range(width).map((t) => real.load(address, (place * width + s) * width + t)));
}

function dot(a: readonly Code[], b: readonly Code[]): Code {
  const [first, ...rest] = a.map((entry, k) => real.times(entry, b[k]));
  return real.add(first, ...rest);
}

/** Gauss–Jordan elimination with partial pivoting, on variables. */
function inverseOf(routine: Routine, block: Block): Block {
  const width = block.length;
  const rows = block.map((row, s) => [...row, ...range(width).map((t) => routine.keep(real.of(Number(s === t))))]);
  const held = routine.variable('real');
  for (const [k, pivot] of rows.entries()) {
    for (const row of rows.slice(k + 1)) {
      routine.when(real.above(real.abs(row[k]), real.abs(pivot[k])), () => {
        for (let t = k; t < 2 * width; t++) {
          routine.set(held, row[t]);
          routine.set(row[t], pivot[t]);
          routine.set(pivot[t], held);
        }
      });
    }
    routine.set(held, real.over(real.of(1), pivot[k]));
    for (let t = k + 1; t < 2 * width; t++) {
      routine.set(pivot[t], real.times(pivot[t], held));
      for (const row of rows) if (row !== pivot) routine.set(row[t], real.minus(row[t], real.times(row[k], pivot[t])));
    }
  }
  return rows.map((row) => row.slice(width));
}

function factorise(width: number): Routine {
  const routine = new Routine(['integer', 'integer']);
  const [blocks, nodes] = routine.parameters;
  const square = width * width;
  const column = (block: Block, t: number): Code[] => block.map((row) => row[t]);
  routine.repeat(nodes, [[blocks, 3 * square]], () => {
    const before = blockAt(routine.keep(integer.add(blocks, integer.of(-8 * square)), 'integer'), 0, width);
    const [lower, diagonal, upper] = range(3).map((place) => blockAt(blocks, place, width));
    const reduced = diagonal.map((row, s) =>
      row.map((entry, t) => routine.keep(real.minus(entry, dot(lower[s], column(before, t))))),
    );
    const inverse = inverseOf(routine, reduced);
    for (const t of range(width)) {
      const entries = column(upper, t).map((entry) => routine.keep(entry));
      for (const s of range(width)) {
        routine.run(real.store(blocks, square + s * width + t, inverse[s][t]));
        routine.run(real.store(blocks, 2 * square + s * width + t, dot(inverse[s], entries)));
      }
    }
  });
  return routine;
}

function sweep(width: number, direction: 1 | -1): Routine {
  const routine = new Routine(['integer', 'integer', 'integer']);
  const [blocks, nodes, x] = routine.parameters;
  const previous = range(width).map(() => routine.variable('real'));
  const strides = [
    [blocks, direction * 3 * width * width],
    [x, direction * width],
  ] as const;
  routine.repeat(nodes, strides, () => {
    const left = blockAt(blocks, 1 - direction, width).map((row, s) =>
      routine.keep(real.minus(real.load(x, s), dot(row, previous))),
    );
    for (const [s, row] of blockAt(blocks, 1, width).entries()) {
      routine.set(previous[s], direction > 0 ? dot(row, left) : left[s]);
      routine.run(real.store(x, s, previous[s]));
    }
  });
  return routine;
}

function isChain({ nodes, columns }: Pattern): boolean {
  return columns.length === 3 * nodes - 2 && columns.every((j, k) => j === Math.floor((k + 1) / 3) + ((k + 1) % 3) - 1);
}

/**
 * The exact factors of a matrix whose nodes each join only the next. Undefined for any other, and where the loops cannot
 * be compiled. They lie in scratch memory, so they end with the present `withScratch`.
 */
export function chainFactors({ pattern, width, values }: BlockMatrix): Preconditioner | undefined {
  const { nodes } = pattern;
  const square = width * width;
  // The first node reads a U before its own blocks.
  const length = (3 * nodes + 1) * square;
  if (width > WIDEST || !isChain(pattern) || !hasRoom(length + nodes * width + 2)) return undefined;
  const loops = compiled<ChainLoops>(['ladder', `chain ${width}`], () => ({
    factorise: factorise(width),
    forward: sweep(width, 1),
    back: sweep(width, -1),
  }));
  if (!loops) return undefined;
  const [blocks, vector] = [scratch(length), scratch(nodes * width)];
  const [first, entries] = [blocks.byteOffset + 8 * square, vector.byteOffset];
  return {
    factorise(): void {
      blocks.set(values, 2 * square);
      blocks.fill(0, length - square);
      loops.factorise(first, nodes);
    },
    apply(x): void {
      vector.set(x);
      loops.forward(first, nodes, entries);
      loops.back(first + 24 * square * (nodes - 1), nodes, entries + 8 * width * (nodes - 1));
      x.set(vector);
    },
  };
}

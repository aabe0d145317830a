/** The dense loops of `frontal.ts` as WebAssembly, two numbers at a time. Arrays are given by byte offset. */

import { type Code, choose, integer, pair, Routine, real } from '../wasm/assembler.js';
import { compiled } from '../wasm/scratch.js';

export interface FrontalLoops {
  /** Factorises the first `count` rows and columns of a matrix, and copies those rows, then those columns, to `values`. */
  eliminate(matrix: number, size: number, count: number, values: number): void;
  /** After that, leaves the Schur complement in the other rows and columns. */
  update(matrix: number, size: number, count: number): void;
  /** Adds a square of `count` rows, `stride` apart, to the rows and columns `slots` of a matrix. */
  extend(matrix: number, size: number, square: number, stride: number, slots: number, count: number): void;
  reduce(x: number, local: number, index: number, size: number, count: number, values: number): void;
  complete(x: number, local: number, index: number, size: number, count: number, values: number): void;
}

const { of, add, minus, times, below } = integer;
const ZERO = of(0);

function routineOf(parameters: number): Routine {
  return new Routine(new Array(parameters).fill('integer'));
}

/** The address of double number `k`. */
function at(address: Code, k: Code): Code {
  return add(address, times(k, of(8)));
}

/** The address of the entry of `x` that entry `k` of an index names. */
function named(x: Code, index: Code, k: Code): Code {
  return at(x, integer.load(add(index, times(k, of(4)))));
}

/** Repeats what `write` adds for each k from `from` up to `to`, which is left out. */
function each(routine: Routine, from: Code, to: Code, write: (k: Code) => void): void {
  const k = routine.keep(from, 'integer');
  routine.during(below(k, to), () => {
    write(k);
    routine.set(k, add(k, of(1)));
  });
}

/** Walks over doubles `from` to `to` in pairs, and then over the odd one. `write` is given the offset in bytes. */
function inPairs(
  routine: Routine,
  from: Code,
  to: Code,
  write: (kind: typeof pair | typeof real, j: Code) => void,
): void {
  const j = routine.keep(at(ZERO, from), 'integer');
  const last = routine.keep(at(of(-8), to), 'integer');
  routine.during(below(j, last), () => {
    write(pair, j);
    routine.set(j, add(j, of(16)));
  });
  routine.when(integer.equal(j, last), () => write(real, j));
}

/** Repeats what `write` adds over `from` up to `to` in blocks of the first width, and covers what is left with the others. */
function inBlocks(
  routine: Routine,
  from: Code,
  to: Code,
  widths: readonly number[],
  write: (k: Code, width: number) => void,
): void {
  const k = routine.keep(from, 'integer');
  for (const width of widths) {
    routine.during(below(add(k, of(width - 1)), to), () => {
      write(k, width);
      routine.set(k, add(k, of(width)));
    });
  }
}

/** The products of some rows with one vector, over its entries `from` up to `to`. */
function dots(routine: Routine, rows: readonly Code[], vector: Code, from: Code, to: Code): Code[] {
  const sums = rows.map(() => routine.keep(pair.zero, 'pair'));
  const odds = rows.map(() => routine.keep(real.of(0)));
  inPairs(routine, from, to, (kind, j) => {
    const entry = routine.keep(kind.load(add(vector, j)), kind === pair ? 'pair' : 'real');
    for (const [r, row] of rows.entries()) {
      const product = kind.times(kind.load(add(row, j)), entry);
      if (kind === pair) routine.set(sums[r], pair.add(sums[r], product));
      else routine.set(odds[r], product);
    }
  });
  return sums.map((sum, r) => real.add(pair.lane(sum, 0), pair.lane(sum, 1), odds[r]));
}

/**
 * The products of some rows, of `count` entries, with `width` neighbouring columns of a matrix whose rows are `stride`
 * bytes apart. They stay in registers, by row and pair of columns. A lone column is in both halves of its pair.
 */
function tile(
  routine: Routine,
  rows: readonly Code[],
  count: Code,
  columns: Code,
  width: number,
  stride: Code,
): Code[][] {
  const pairs = Array.from({ length: Math.ceil(width / 2) }, (_, p) => 2 * p);
  const sums = rows.map(() => pairs.map(() => routine.keep(pair.zero, 'pair')));
  const [k, end, line] = [ZERO, at(ZERO, count), columns].map((value) => routine.keep(value, 'integer'));
  routine.during(below(k, end), () => {
    const entries = pairs.map((p) => routine.keep(width > 1 ? pair.load(line, p) : pair.spread(line), 'pair'));
    for (const [r, row] of rows.entries()) {
      const factor = routine.keep(pair.spread(add(row, k)), 'pair');
      for (const [p, sum] of sums[r].entries()) routine.set(sum, pair.add(sum, pair.times(factor, entries[p])));
    }
    routine.set(line, add(line, stride));
    routine.set(k, add(k, of(8)));
  });
  return sums;
}

/** The addresses of `height` rows of a matrix, from row `i` on. */
function rowsFrom(routine: Routine, matrix: Code, size: Code, i: Code, height: number): Code[] {
  return Array.from({ length: height }, (_, r) => routine.keep(at(matrix, times(add(i, of(r)), size)), 'integer'));
}

function eliminate(): Routine {
  const routine = routineOf(4);
  const [matrix, size, count, values] = routine.parameters;
  const whole = (value: Code): Code => routine.keep(value, 'integer');
  each(routine, ZERO, size, (i) => {
    const row = whole(at(matrix, times(i, size)));
    const limit = whole(choose(below(i, count), i, count));
    const length = whole(choose(below(i, count), size, count));
    const k = whole(ZERO);
    for (const block of [4, 2, 1]) {
      routine.during(below(add(k, of(block - 1)), limit), () => {
        const pivots = Array.from({ length: block }, (_, p) => whole(at(matrix, times(add(k, of(p)), size))));
        const factors: Code[] = [];
        for (let p = 0; p < block; p++) {
          const taken = factors.map((factor, q) => real.times(factor, real.load(at(pivots[q], k), p)));
          const left = real.minus(real.load(at(row, k), p), ...taken);
          factors.push(routine.keep(real.times(left, real.load(at(pivots[p], k), p))));
          routine.run(real.store(at(row, k), p, factors[p]));
        }
        routine.set(k, add(k, of(block)));
        const [first, ...others] = factors.map((factor) => real.unequal(factor, real.of(0)));
        routine.when(integer.or(first, ...others), () => {
          const doubled = factors.map((factor) => routine.keep(pair.of(factor), 'pair'));
          inPairs(routine, k, length, (kind, j) => {
            const [one, ...rest] = (kind === pair ? doubled : factors).map((factor, p) =>
              kind.times(factor, kind.load(add(pivots[p], j))),
            );
            routine.run(kind.store(add(row, j), 0, kind.minus(kind.load(add(row, j)), kind.add(one, ...rest))));
          });
        });
      });
    }
    routine.when(below(i, count), () => {
      routine.run(real.store(at(row, i), 0, real.over(real.of(1), real.load(at(row, i)))));
      inPairs(routine, ZERO, size, (kind, j) => routine.run(kind.store(add(values, j), 0, kind.load(add(row, j)))));
      routine.set(values, at(values, size));
    });
  });
  each(routine, ZERO, count, (k) =>
    each(routine, count, size, (i) => {
      routine.run(real.store(values, 0, real.load(at(matrix, add(times(i, size), k)))));
      routine.set(values, add(values, of(8)));
    }),
  );
  return routine;
}

function update(): Routine {
  const routine = routineOf(3);
  const [matrix, size, count] = routine.parameters;
  const stride = routine.keep(at(ZERO, size), 'integer');
  inBlocks(routine, count, size, [4, 1], (i, height) => {
    const rows = rowsFrom(routine, matrix, size, i, height);
    inBlocks(routine, count, size, [4, 2, 1], (j, width) => {
      for (const [r, sums] of tile(routine, rows, count, at(matrix, j), width, stride).entries()) {
        const to = routine.keep(at(rows[r], j), 'integer');
        if (width === 1) routine.run(real.store(to, 0, real.minus(real.load(to), pair.lane(sums[0], 0))));
        else routine.run(sums.map((sum, p) => pair.store(to, 2 * p, pair.minus(pair.load(to, 2 * p), sum))));
      }
    });
  });
  return routine;
}

function extend(): Routine {
  const routine = routineOf(6);
  const [matrix, size, square, stride, slots, count] = routine.parameters;
  each(routine, ZERO, count, (i) => {
    const row = routine.keep(add(matrix, times(named(ZERO, slots, i), size)), 'integer');
    inBlocks(routine, ZERO, count, [4, 1], (j, width) => {
      const from = routine.keep(at(square, j), 'integer');
      const places = routine.keep(add(slots, times(j, of(4))), 'integer');
      for (let c = 0; c < width; c++) {
        const to = routine.keep(at(row, integer.load(places, c)), 'integer');
        routine.run(real.store(to, 0, real.add(real.load(to), real.load(from, c))));
      }
    });
    routine.set(square, at(square, stride));
  });
  return routine;
}

function reduce(): Routine {
  const routine = routineOf(6);
  const [x, local, index, size, count, values] = routine.parameters;
  inBlocks(routine, ZERO, count, [4, 2, 1], (i, height) => {
    const rows = rowsFrom(routine, values, size, i, height);
    const solved: Code[] = [];
    for (const [r, sum] of dots(routine, rows, local, ZERO, i).entries()) {
      const to = routine.keep(named(x, index, add(i, of(r))), 'integer');
      const within = solved.map((value, c) => real.times(value, real.load(at(rows[r], i), c)));
      solved.push(routine.keep(real.minus(real.load(to), sum, ...within)));
      routine.run([real.store(to, 0, solved[r]), real.store(at(local, i), r, solved[r])]);
    }
  });
  const stride = routine.keep(at(ZERO, minus(size, count)), 'integer');
  const columns = routine.keep(at(values, minus(times(count, size), count)), 'integer');
  inBlocks(routine, count, size, [8, 4, 2, 1], (j, width) => {
    const [sums] = tile(routine, [local], count, at(columns, j), width, stride);
    const places = routine.keep(add(index, times(j, of(4))), 'integer');
    for (let c = 0; c < width; c++) {
      const to = routine.keep(at(x, integer.load(places, c)), 'integer');
      routine.run(real.store(to, 0, real.minus(real.load(to), pair.lane(sums[c >> 1], c & 1 ? 1 : 0))));
    }
  });
  return routine;
}

function complete(): Routine {
  const routine = routineOf(6);
  const [x, local, index, size, count, values] = routine.parameters;
  each(routine, count, size, (i) => routine.run(real.store(at(local, i), 0, real.load(named(x, index, i)))));
  inBlocks(routine, ZERO, count, [4, 2, 1], (back, height) => {
    const i = routine.keep(minus(count, back, of(height)), 'integer');
    const rows = rowsFrom(routine, values, size, i, height);
    const sums = dots(routine, rows, local, add(i, of(height)), size);
    const solved: Code[] = [];
    for (let r = height - 1; r >= 0; r--) {
      const to = routine.keep(named(x, index, add(i, of(r))), 'integer');
      const diagonal = routine.keep(at(rows[r], i), 'integer');
      const within = solved.map((value, k) => real.times(value, real.load(diagonal, height - 1 - k)));
      const value = routine.keep(real.times(real.minus(real.load(to), sums[r], ...within), real.load(diagonal, r)));
      solved.push(value);
      routine.run([real.store(to, 0, value), real.store(at(local, i), r, value)]);
    }
  });
  return routine;
}

export function frontalLoops(): FrontalLoops | undefined {
  return compiled(['fronts'], () => ({
    eliminate: eliminate(),
    update: update(),
    extend: extend(),
    reduce: reduce(),
    complete: complete(),
  }));
}

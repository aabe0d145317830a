import { pair, Routine, real } from './assembler.js';
import { compiled, hasRoom, inScratch, scratch } from './scratch.js';

interface MatrixLoops {
  /** Four rows, whose pairs of entries are interleaved, times a vector. Arrays are given by byte offset. */
  rows(entries: number, vector: number, pairs: number, out: number): void;
}

const ROWS = [0, 1, 2, 3];

function rows(): Routine {
  const routine = new Routine(['integer', 'integer', 'integer', 'integer']);
  const [entries, vector, pairs, out] = routine.parameters;
  const sums = ROWS.map(() => routine.variable('pair'));
  const strides = [
    [entries, 2 * ROWS.length],
    [vector, 2],
  ] as const;
  routine.repeat(pairs, strides, () => {
    const x = routine.keep(pair.load(vector), 'pair');
    for (const r of ROWS) routine.set(sums[r], pair.add(sums[r], pair.times(x, pair.load(entries, 2 * r))));
  });
  for (const r of ROWS) routine.run(real.store(out, r, real.add(pair.lane(sums[r], 0), pair.lane(sums[r], 1))));
  return routine;
}

/** A dense matrix that multiplies many vectors. It lies in scratch memory, so it ends with the present `withScratch`. */
export class FixedMatrix {
  private readonly loops: MatrixLoops | undefined;
  private readonly columns: number;
  private readonly entries: Float64Array;
  private readonly vector: Float64Array;
  private readonly out: Float64Array;
  private readonly addresses: { entries: number; vector: number; out: number; last: number };
  /** The array that was last multiplied. Its address is 0 if the loops cannot read it in place. */
  private last: Float64Array | undefined;

  /** @param entries row by row */
  constructor(entries: Float64Array, count: number) {
    const columns = entries.length / count;
    const [height, width] = [4 * Math.ceil(count / 4), 2 * Math.ceil(columns / 2)];
    this.columns = columns;
    this.loops = hasRoom((height + 1) * (width + 1))
      ? compiled(['modes', 'matrix'], () => ({ rows: rows() }))
      : undefined;
    [this.vector, this.out] = [scratch(width), scratch(this.loops ? height : count)];
    this.entries = this.loops ? scratch(height * width) : entries;
    this.addresses = {
      entries: this.entries.byteOffset,
      vector: this.vector.byteOffset,
      out: this.out.byteOffset,
      last: 0,
    };
    for (let i = 0; this.loops && i < count; i++)
      for (let j = 0; j < columns; j++)
        this.entries[(i & ~3) * width + 4 * (j & ~1) + 2 * (i & 3) + (j & 1)] = entries[i * columns + j];
  }

  /** The product with the vector that starts at `x[from]`. It is overwritten by the next. */
  times(x: Float64Array, from: number): Float64Array {
    const { loops, columns, entries, vector, out, addresses } = this;
    if (loops) {
      const width = vector.length;
      if (x !== this.last) addresses.last = columns === width && inScratch(x) ? x.byteOffset : 0;
      this.last = x;
      for (let j = 0; addresses.last === 0 && j < columns; j++) vector[j] = x[from + j];
      const source = addresses.last > 0 ? addresses.last + 8 * from : addresses.vector;
      for (let i = 0; i < out.length; i += 4)
        loops.rows(addresses.entries + 8 * i * width, source, width >> 1, addresses.out + 8 * i);
      return out;
    }
    for (let i = 0, at = 0; i < out.length; i++) {
      let sum = 0;
      for (let j = 0; j < columns; j++) sum += entries[at++] * x[from + j];
      out[i] = sum;
    }
    return out;
  }
}

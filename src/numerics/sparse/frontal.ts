/**
 * Sparse elimination for a structured mesh of elements: George's nested dissection, in Duff and Reid's multifrontal
 * form. Some nodes are kept to the last, which leaves the dense Schur complement on them. There is no pivoting, so
 * the matrix should have a positive definite symmetric part, or nearly.
 */

import { hasRoom, scratch } from '../wasm/scratch.js';
import { type FrontalLoops, frontalLoops } from './frontal-wasm.js';

/** An element's nodes, and its place in the mesh. */
export interface Tile {
  nodes: Int32Array;
  column: number;
  row: number;
}

/** A part of the mesh. The first `eliminated` of its nodes belong to no element outside it. */
export interface Front {
  nodes: number[];
  eliminated: number;
  /** Each with the places here of the nodes that it passes on. */
  children: { front: Front; slots: number[] }[];
  /** For one element: its index, and the place of each of its nodes here, or −1 for a held one. */
  leaf?: { element: number; slots: Int32Array };
}

/**
 * The order of elimination. Its root has just the `kept` nodes, in the order given.
 *
 * @param held is 1 for the nodes that are no unknowns
 */
export function dissect(tiles: readonly Tile[], held: Uint8Array, kept: readonly number[]): Front {
  // How many fronts still share each node.
  const sharers = new Int32Array(held.length);
  for (const { nodes } of tiles) for (const node of nodes) sharers[node]++;
  for (const node of kept) sharers[node]++;
  const place = new Int32Array(held.length);
  const passed = ({ nodes, eliminated }: Front): number[] => nodes.slice(eliminated);
  const joined = (nodes: number[], eliminated: number, parts: Front[]): Front => {
    for (let k = 0; k < nodes.length; k++) place[nodes[k]] = k;
    return {
      nodes,
      eliminated,
      children: parts.map((front) => ({ front, slots: passed(front).map((node) => place[node]) })),
    };
  };
  const ordered = (nodes: number[], parts: Front[]): Front => {
    const own = nodes.filter((node) => sharers[node] === 1);
    return joined([...own, ...nodes.filter((node) => sharers[node] > 1)], own.length, parts);
  };
  const build = (members: number[]): Front => {
    if (members.length === 1) {
      const { nodes } = tiles[members[0]];
      const front = ordered(
        Array.from(nodes).filter((node) => !held[node]),
        [],
      );
      front.leaf = { element: members[0], slots: nodes.map((node) => (held[node] ? -1 : place[node])) };
      return front;
    }
    const [columns, rows] = (['column', 'row'] as const).map((side) => {
      const places = members.map((k) => tiles[k][side]);
      return { side, low: Math.min(...places), high: Math.max(...places) };
    });
    const { side, low, high } = columns.high - columns.low >= rows.high - rows.low ? columns : rows;
    const parts = [true, false].map((near) => build(members.filter((k) => tiles[k][side] < (low + high) / 2 === near)));
    const nodes = new Set(passed(parts[0]));
    for (const node of passed(parts[1])) {
      if (nodes.has(node)) sharers[node]--;
      else nodes.add(node);
    }
    return ordered([...nodes], parts);
  };
  return joined([...kept], 0, [build([...tiles.keys()])]);
}

/** Adds an element's entries to a `size` × `size` matrix, in which its node k has rows from `slots[k]`·width on. */
export type Filler = (element: number, slots: Int32Array, matrix: Float64Array, size: number) => void;

interface Factor {
  leaf: Front['leaf'];
  children: { factor: Factor; slots: Int32Array; slotsAt: number }[];
  /** Where each of its rows lies in the whole vector. */
  index: Int32Array;
  eliminated: number;
  /** The eliminated rows whole, with inverted pivots, and then the multipliers of the others: by column for the compiled loops. */
  values: Float64Array;
  /** Byte offsets, for the compiled loops. */
  indexAt: number;
  valuesAt: number;
}

/** Eliminates the first rows of a matrix, four pivots at a time, as that is what memory traffic allows. */
function eliminate(a: Float64Array, size: number, count: number): void {
  for (let i = 0, row = 0; i < size; i++, row += size) {
    const limit = Math.min(i, count);
    let k = 0;
    for (; k + 4 <= limit; k += 4) {
      const r0 = k * size;
      const r1 = r0 + size;
      const r2 = r1 + size;
      const r3 = r2 + size;
      const f0 = a[row + k] * a[r0 + k];
      const f1 = (a[row + k + 1] - f0 * a[r0 + k + 1]) * a[r1 + k + 1];
      const f2 = (a[row + k + 2] - f0 * a[r0 + k + 2] - f1 * a[r1 + k + 2]) * a[r2 + k + 2];
      const f3 = (a[row + k + 3] - f0 * a[r0 + k + 3] - f1 * a[r1 + k + 3] - f2 * a[r2 + k + 3]) * a[r3 + k + 3];
      a[row + k] = f0;
      a[row + k + 1] = f1;
      a[row + k + 2] = f2;
      a[row + k + 3] = f3;
      if (f0 === 0 && f1 === 0 && f2 === 0 && f3 === 0) continue;
      for (let j = k + 4; j < size; j++)
        a[row + j] -= f0 * a[r0 + j] + f1 * a[r1 + j] + f2 * a[r2 + j] + f3 * a[r3 + j];
    }
    for (; k < limit; k++) {
      const pivot = k * size;
      const factor = a[row + k] * a[pivot + k];
      a[row + k] = factor;
      if (factor !== 0) for (let j = k + 1; j < size; j++) a[row + j] -= factor * a[pivot + j];
    }
    if (i < count) a[row + i] = 1 / a[row + i];
  }
}

/** The factors of a matrix with `width` unknowns at each node. Vectors run node by node. */
export class Frontal {
  /** On the kept nodes, after {@link factorise}. The caller may overwrite it. */
  readonly complement: Float64Array;
  /** Children before their parents; the root is last. */
  private readonly factors: Factor[] = [];
  private readonly work: Float64Array[] = [];
  private readonly local: Float64Array;
  private readonly loops: FrontalLoops | undefined;
  /** The compiled loops' copy of the vector that is solved for. */
  private readonly vector: Float64Array;

  /** @param brief whether the factors are done with before the present `withScratch` ends, and so may lie in its memory */
  constructor(root: Front, width: number, brief = true) {
    const highest = (front: Front): number =>
      front.children.reduce((most, child) => Math.max(most, highest(child.front)), Math.max(0, ...front.nodes));
    const length = brief ? (highest(root) + 1) * width : 0;
    const sizes: number[] = [];
    const measure = (front: Front, depth: number): number => {
      const [size, eliminated] = [front.nodes.length * width, front.eliminated * width];
      sizes[depth] = Math.max(sizes[depth] ?? 0, size);
      const own = eliminated * (2 * size - eliminated) + size + 6;
      return front.children.reduce((sum, child) => sum + measure(child.front, depth + 1), own);
    };
    const kept = measure(root, 0);
    const room = sizes.reduce((sum, size) => sum + (size + 2) ** 2, kept + length + 2);
    this.loops = brief && hasRoom(room) ? frontalLoops() : undefined;
    const doubles = (count: number): Float64Array => (this.loops ? scratch(count) : new Float64Array(count));
    const widened = (nodes: readonly number[]): Int32Array => {
      const count = nodes.length * width;
      const space = this.loops && scratch((count + 1) >> 1);
      const index = space ? new Int32Array(space.buffer, space.byteOffset, count) : new Int32Array(count);
      for (let k = 0; k < index.length; k++) index[k] = nodes[Math.floor(k / width)] * width + (k % width);
      return index;
    };
    const visit = (front: Front): Factor => {
      const [size, eliminated] = [front.nodes.length * width, front.eliminated * width];
      const children = front.children.map((child) => {
        const slots = widened(child.slots);
        return { factor: visit(child.front), slots, slotsAt: slots.byteOffset };
      });
      const [index, values] = [widened(front.nodes), doubles(eliminated * (2 * size - eliminated))];
      const factor = {
        leaf: front.leaf,
        children,
        index,
        eliminated,
        values,
        indexAt: index.byteOffset,
        valuesAt: values.byteOffset,
      };
      this.factors.push(factor);
      return factor;
    };
    visit(root);
    for (const size of sizes) this.work.push(doubles(size * size));
    this.complement = this.work[0];
    this.local = doubles(Math.max(...sizes));
    this.vector = doubles(this.loops ? length : 0);
  }

  /** @param rootOnly whether nothing has changed but entries of the root, which must then have one child */
  factorise(fill: Filler, rootOnly = false): void {
    this.assemble(this.factors[this.factors.length - 1], 0, fill, rootOnly);
  }

  private assemble(front: Factor, depth: number, fill: Filler, alone: boolean): void {
    const { leaf, children, index, eliminated, values } = front;
    const { loops } = this;
    const a = this.work[depth];
    const size = index.length;
    a.fill(0, 0, size * size);
    if (leaf) fill(leaf.element, leaf.slots, a, size);
    for (let c = 0; c < children.length; c++) {
      const { factor, slots, slotsAt } = children[c];
      if (!alone) this.assemble(factor, depth + 1, fill, false);
      const below = this.work[depth + 1];
      const stride = factor.index.length;
      const count = slots.length;
      const corner = factor.eliminated * (stride + 1);
      if (loops) {
        loops.extend(a.byteOffset, size, below.byteOffset + 8 * corner, stride, slotsAt, count);
        continue;
      }
      for (let i = 0, from = corner; i < count; i++, from += stride) {
        const row = slots[i] * size;
        for (let j = 0; j < count; j++) a[row + slots[j]] += below[from + j];
      }
    }
    if (loops) {
      loops.eliminate(a.byteOffset, size, eliminated, front.valuesAt);
      if (eliminated > 0) loops.update(a.byteOffset, size, eliminated);
      return;
    }
    eliminate(a, size, eliminated);
    let at = 0;
    for (const end = eliminated * size; at < end; at++) values[at] = a[at];
    for (let i = eliminated; i < size; i++) for (let k = 0; k < eliminated; k++) values[at++] = a[i * size + k];
  }

  /** Does the work of {@link reduce} or {@link complete} by the compiled loops, if there are any. */
  private swept(x: Float64Array, forward: boolean): boolean {
    const { factors, loops, vector } = this;
    if (!loops) return false;
    const at = vector.byteOffset;
    const local = this.local.byteOffset;
    const used = x.length > vector.length ? x.subarray(0, vector.length) : x;
    vector.set(used);
    for (let k = 0; k < factors.length; k++) {
      const { index, indexAt, eliminated, valuesAt } = factors[forward ? k : factors.length - 1 - k];
      if (forward) loops.reduce(at, local, indexAt, index.length, eliminated, valuesAt);
      else loops.complete(at, local, indexAt, index.length, eliminated, valuesAt);
    }
    x.set(vector);
    return true;
  }

  /** Forward elimination in place, which leaves the complement's right-hand side at the kept nodes. */
  reduce(x: Float64Array): void {
    if (this.swept(x, true)) return;
    const { factors, local } = this;
    for (let f = 0; f < factors.length; f++) {
      const { index, eliminated, values } = factors[f];
      const size = index.length;
      for (let i = 0, row = 0; i < size; i++) {
        const limit = Math.min(i, eliminated);
        let sum = x[index[i]];
        for (let k = 0; k < limit; k++) sum -= values[row + k] * local[k];
        local[i] = sum;
        x[index[i]] = sum;
        row += i < eliminated ? size : eliminated;
      }
    }
  }

  /** Back substitution in place, once the kept nodes hold their solution. */
  complete(x: Float64Array): void {
    if (this.swept(x, false)) return;
    const { factors, local } = this;
    for (let f = factors.length - 1; f >= 0; f--) {
      const { index, eliminated, values } = factors[f];
      const size = index.length;
      for (let i = eliminated; i < size; i++) local[i] = x[index[i]];
      for (let i = eliminated - 1; i >= 0; i--) {
        let sum = x[index[i]];
        for (let j = i + 1; j < size; j++) sum -= values[i * size + j] * local[j];
        local[i] = sum * values[i * size + i];
        x[index[i]] = local[i];
      }
    }
  }
}

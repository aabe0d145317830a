/** A field's transport operator in the two forms that solving needs: element by element, and row by row. */

import type { Element, Field } from './field.js';

/** One unknown's coefficients, in 1/s, and its place among those of a node. */
export interface Transport {
  decay: number;
  D: number;
  speed: number;
  width: number;
  offset: number;
}

/**
 * Adds an element's part of `decay`·V + `D`·K + `speed`·C to a front's matrix, for the unknown at `offset` of the
 * `width` at each node.
 */
export function addTransport(
  { volumes, starts, columns, diffusion, convection }: Element,
  { decay, D, speed, width, offset }: Transport,
  slots: Int32Array,
  matrix: Float64Array,
  size: number,
): void {
  for (let q = 0; q < slots.length; q++) {
    const i = slots[q];
    if (i < 0) continue;
    const row = (i * width + offset) * size + offset;
    let own = decay * volumes[q];
    for (let e = starts[q], end = starts[q + 1]; e < end; e++) {
      const j = slots[columns[e]];
      const value = D * diffusion[e] + speed * convection[e];
      own -= value;
      if (j >= 0) matrix[row + j * width] += value;
    }
    matrix[row + i * width] += own;
  }
}

/** The elements' entries between different nodes, merged and row by row. */
export interface Links {
  starts: Int32Array;
  columns: Int32Array;
  diffusion: Float64Array;
  convection: Float64Array;
}

function merge({ elements, x }: Field): Links {
  const holders = Array.from(x, (): Element[] => []);
  for (const element of elements)
    for (const node of element.nodes) if (holders[node].at(-1) !== element) holders[node].push(element);
  const most = elements.reduce((sum, { columns }) => sum + columns.length, 0);
  const starts = new Int32Array(x.length + 1);
  const columns = new Int32Array(most);
  const [diffusion, convection] = [new Float64Array(most), new Float64Array(most)];
  const places = new Int32Array(x.length).fill(-1);
  for (let node = 0, count = 0; node < x.length; node++) {
    for (const element of holders[node]) {
      const { nodes } = element;
      for (let q = nodes.indexOf(node); q >= 0; q = nodes.indexOf(node, q + 1)) {
        for (let e = element.starts[q]; e < element.starts[q + 1]; e++) {
          const column = nodes[element.columns[e]];
          if (places[column] < starts[node]) places[column] = count++;
          columns[places[column]] = column;
          diffusion[places[column]] += element.diffusion[e];
          convection[places[column]] += element.convection[e];
        }
      }
    }
    starts[node + 1] = count;
  }
  return { starts, columns, diffusion, convection };
}

const knownLinks = new WeakMap<Field, Links>();

export function linksOf(field: Field): Links {
  if (!knownLinks.has(field)) knownLinks.set(field, merge(field));
  return knownLinks.get(field) as Links;
}

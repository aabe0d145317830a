import { InputError } from '../../model/errors.js';
import type { Image } from './image.js';
import { leastDissipation, type Structure } from './network.js';

/** The voxel that lies `steps` along an axis from another, in an image that repeats. */
type Move = (voxel: number, axis: number, steps: number) => number;

function moveIn([slices, rows, columns]: readonly number[]): Move {
  const [sizes, strides] = [
    [slices, rows, columns],
    [rows * columns, columns, 1],
  ];
  return (voxel, axis, steps) => {
    const size = sizes[axis];
    const place = Math.floor(voxel / strides[axis]) % size;
    return voxel + (((place + steps + 4 * size) % size) - place) * strides[axis];
  };
}

/**
 * Numbers, from 1, the voxels of the pores that lead right through the depth: those in which some path comes back
 * to its start in another repeat of the image. Closed pores get 0, like the solid.
 */
function numberThroughPores({ open }: Image, move: Move): { numbers: Int32Array; nodes: number } {
  const numbers = new Int32Array(open.length);
  const seen = new Uint8Array(open.length);
  const depth = new Int32Array(open.length);
  const queue = new Int32Array(open.length);
  let nodes = 0;
  for (let seed = 0; seed < open.length; seed++) {
    if (!open[seed] || seen[seed]) continue;
    let through = false;
    let count = 1;
    queue[0] = seed;
    seen[seed] = 1;
    for (let head = 0; head < count; head++) {
      for (let side = 0; side < 6; side++) {
        const step = side % 2 ? 1 : -1;
        const next = move(queue[head], side >> 1, step);
        if (!open[next]) continue;
        const reached = depth[queue[head]] + (side < 2 ? step : 0);
        if (seen[next]) through ||= depth[next] !== reached;
        else {
          seen[next] = 1;
          depth[next] = reached;
          queue[count++] = next;
        }
      }
    }
    if (through) for (let k = 0; k < count; k++) numbers[queue[k]] = 1;
  }
  for (let v = 0; v < open.length; v++) if (numbers[v]) numbers[v] = ++nodes;
  return { numbers, nodes };
}

/** Binomial weights over five voxels, and their central differences. */
const SMOOTH = [1, 4, 6, 4, 1];
const SLOPE = [-1, -2, 0, 2, 1];

/**
 * The true area behind a face between pore and solid. A staircase of faces is larger than the smooth wall that it
 * stands for by |n|₁/|n|₂, so the normal n is estimated from the smoothed gradient of the image.
 */
function wallBehind(open: Uint8Array, move: Move, voxel: number, axis: number, towards: number): number {
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
  let along = 0;
  let slopeU = 0;
  let slopeV = 0;
  for (let i = 0; i < 5; i++) {
    for (let j = 0; j < 5; j++) {
      const column = move(move(voxel, u, i - 2), v, j - 2);
      let before = open[move(column, axis, -2 * towards)];
      for (let k = 0; k < 5; k++) {
        const after = open[move(column, axis, (k - 1) * towards)];
        // Only walls that face the same way count, or the far side of a thin one would cancel its near side.
        if (before > after) along += SMOOTH[i] * SMOOTH[j] * SMOOTH[k];
        slopeU += SLOPE[i] * SMOOTH[j] * SMOOTH[k] * (before + after);
        slopeV += SMOOTH[i] * SLOPE[j] * SMOOTH[k] * (before + after);
        before = after;
      }
    }
  }
  return Math.hypot(along, slopeU, slopeV) / (along + Math.abs(slopeU) + Math.abs(slopeV));
}

/** Of an image that repeats in all three directions, with the voxel as the unit of length. Finite volumes on the voxels. */
export function imageStructure(image: Image): Structure {
  const { open } = image;
  const move = moveIn(image.shape);
  const { numbers, nodes } = numberThroughPores(image, move);
  if (nodes === 0)
    throw new InputError(
      'the pores do not connect from the first slice to the last, so nothing can diffuse through them. Pore is 1 and solid is 0.',
    );
  if (nodes === open.length) throw new InputError('the image has no solid in it. Pore is 1 and solid is 0.');
  const [from, to] = [new Int32Array(3 * nodes), new Int32Array(3 * nodes)];
  const rise = new Uint8Array(3 * nodes);
  let links = 0;
  let wall = 0;
  for (let voxel = 0; voxel < open.length; voxel++) {
    if (!numbers[voxel]) continue;
    for (let side = 0; side < 6; side++) {
      const step = side % 2 ? 1 : -1;
      const next = move(voxel, side >> 1, step);
      if (!open[next]) wall += wallBehind(open, move, voxel, side >> 1, step);
      else if (step > 0) {
        from[links] = numbers[voxel];
        to[links] = numbers[next];
        rise[links++] = Number(side < 2);
      }
    }
  }
  const weight = new Uint8Array(links).fill(1);
  const dissipation = leastDissipation({ nodes, from: from.subarray(0, links), to, weight, rise });
  return { porosity: nodes / open.length, specificArea: wall / open.length, effectiveDiffusivity: dissipation / nodes };
}

import { brief, InputError } from '../../model/errors.js';

/** A three-dimensional picture of the pores: slices through the depth, each of rows, each of voxels. */
export interface Image {
  shape: number[];
  /** 1 in a pore and 0 in the solid. */
  open: Uint8Array;
}

const MAX_VOXELS = 2 ** 23;
const NUMPY = '\x93NUMPY';

function checkedSize(shape: readonly number[]): number {
  const size = shape[0] * shape[1] * shape[2];
  if (size === 0) throw new InputError('the image is empty.');
  if (size > MAX_VOXELS)
    throw new InputError(`the image has ${brief(size)} voxels and the limit is ${brief(MAX_VOXELS)}: crop or bin it.`);
  return size;
}

/** NumPy's .npy format, of any type of number. */
function readNumpy(bytes: Uint8Array): Image {
  const start = bytes[6] > 1 ? 12 : 10;
  const end = start + bytes[8] + 256 * bytes[9];
  const header = new TextDecoder().decode(bytes.subarray(start, end));
  const width = Number(/'descr':\s*'[<>|=][biuf](\d)'/.exec(header)?.[1]);
  const shape = (/'shape':\s*\(([^)]*)\)/.exec(header)?.[1].match(/\d+/g) ?? []).map(Number);
  if (!width || shape.length !== 3) throw new InputError('expected a three-dimensional array of numbers or booleans.');
  const open = new Uint8Array(checkedSize(shape));
  if (bytes.length < end + open.length * width) throw new InputError('the file ends before its array does.');
  const byColumn = /'fortran_order':\s*True/.test(header);
  const [slices, rows, columns] = shape;
  let pore = -1;
  for (let v = 0; v < open.length; v++) {
    const at = end + v * width;
    let any = 0;
    for (let k = 0; k < width; k++) any |= bytes[at + k];
    if (any === 0) continue;
    if (pore < 0) pore = at;
    for (let k = 0; k < width; k++) {
      if (bytes[at + k] !== bytes[pore + k])
        throw new InputError('the image has more than two values. Segment it, with 0 for solid and 1 for pore.');
    }
    const rest = Math.floor(v / slices);
    open[byColumn ? ((v % slices) * rows + (rest % rows)) * columns + Math.floor(rest / rows) : v] = 1;
  }
  return { shape, open };
}

/** Rows of 0 and 1, with an empty line after each slice. */
function readText(bytes: Uint8Array): Image {
  const slices: string[][] = [[]];
  let columns = 0;
  for (const [index, line] of new TextDecoder()
    .decode(bytes)
    .split(/\r\n?|\n/)
    .entries()) {
    const slice = slices[slices.length - 1];
    const row = line.replace(/[\s,;]/g, '');
    if (row.startsWith('#')) continue;
    if (row === '') {
      if (slice.length > 0) slices.push([]);
      continue;
    }
    if (/[^01]/.test(row))
      throw new InputError(
        `line ${index + 1} is not a row of 0 (solid) and 1 (pore). An image is such text, or a NumPy .npy file.`,
      );
    columns ||= row.length;
    if (row.length !== columns)
      throw new InputError(`line ${index + 1} has ${row.length} voxels, and the first row has ${columns}.`);
    slice.push(row);
  }
  const filled = slices.filter((slice) => slice.length > 0);
  const rows = slices[0].length;
  const odd = filled.findIndex((slice) => slice.length !== rows);
  if (odd >= 0) throw new InputError(`slice ${odd + 1} has ${filled[odd].length} rows, and the first has ${rows}.`);
  const shape = [filled.length, rows, columns];
  const open = new Uint8Array(checkedSize(shape));
  if (filled.length === 1) throw new InputError('the image has one slice only. Leave an empty line between slices.');
  for (const [k, row] of filled.flat().entries())
    for (let i = 0; i < columns; i++) open[k * columns + i] = Number(row[i]);
  return { shape, open };
}

export function readImage(bytes: Uint8Array): Image {
  return String.fromCharCode(...bytes.subarray(0, 6)) === NUMPY ? readNumpy(bytes) : readText(bytes);
}

/** How much longer the adaptive stepper's next step may be than its last. */

/** By order: the growth of the step that the formula stays stable under. */
export const GROWTH = Float64Array.of(0, 3, 2, 1.5, 1.28, 1.13);

/** Errors are told apart by the exponent and the first four bits of a single-precision number, from 2⁻⁶ up to 2⁴. */
const [SHIFT, FIRST, COUNT] = [19, 16 * (127 - 6), 16 * 10];
const single = new Float32Array(1);
const bits = new Int32Array(single.buffer);

/** A power takes as long as a tenth of a whole step, so it is looked up. That leaves it up to 1.5 % out. */
const TABLE = new Float64Array(GROWTH.length * COUNT).map((_, at) => {
  const order = Math.floor(at / COUNT);
  bits[0] = (FIRST + (at % COUNT) + 0.5) * 2 ** SHIFT;
  return Math.min(0.9 * single[0] ** (-1 / (order + 1)), GROWTH[order]);
});

/** @param error of the last step by the formula of `order`, as a share of what is allowed */
export function growthFor(order: number, error: number): number {
  single[0] = error;
  const place = (bits[0] >>> SHIFT) - FIRST;
  if (place < 0) return GROWTH[order];
  return place < COUNT ? TABLE[order * COUNT + place] : 0.9 * error ** (-1 / (order + 1));
}

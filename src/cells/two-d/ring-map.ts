/**
 * The section over a ring of radii k and 1 as a rectangle, by the conformal map x + iy = k·sn(K − v + iu) of modulus k.
 * The ring is the side v = 0, from its inner edge at u = 0 to its outer at u = K′, and the axis is the side v = K. The
 * corner (K′, K) is infinity. Concentrations are smooth at both edges, so a quarter of a straight mesh's elements do.
 */

import { type EllipticFunctions, ellipticFunctions } from '../../numerics/elliptic.js';
import { clamp } from '../../numerics/vectors.js';
import { before, columnsOf, graded, type Layout, type Needs, spreading } from './layout.js';

/** A position, and its slopes with u. Those with v are the same turned by a right angle. */
export type Mapped = [x: number, y: number, xu: number, yu: number];

function functionsOf(hole: number): { complement: number; up: EllipticFunctions; along: EllipticFunctions } {
  const complement = Math.sqrt((1 - hole) * (1 + hole));
  return { complement, up: ellipticFunctions(hole, complement), along: ellipticFunctions(complement, hole) };
}

/** @param hole the inner radius over the outer */
export function ringMap(hole: number): (u: number, v: number) => Mapped {
  const { complement, up, along } = functionsOf(hole);
  return (u, v) => {
    const [sn, cn, dn] = up.at(v);
    // The functions at K − v, which the addition theorems combine with those of the complement at u.
    const [s, c, d] = [cn / dn, (complement * sn) / dn, complement / dn];
    const [s1, c1, d1] = along.at(u);
    const below = c1 ** 2 + (hole * s * s1) ** 2;
    const [cnRe, cnIm, dnRe, dnIm] = [c * c1, -s * d * s1 * d1, d * c1 * d1, -(hole ** 2) * s * c * s1];
    const scale = hole / below;
    return [
      scale * s * d1,
      scale * c * d * s1 * c1,
      (-scale * (cnRe * dnIm + cnIm * dnRe)) / below,
      (scale * (cnRe * dnRe - cnIm * dnIm)) / below,
    ];
  };
}

/** The mesh of a transient. Near an edge u and v are half the angle and height of a band's elliptic coordinates. */
export function ringLayout(needs: Needs, hole: number): Layout {
  const { layer, reach, edge, hold } = needs;
  const { up, along } = functionsOf(hole);
  const width = 1 - hole;
  const first = clamp(Math.sqrt((2 * layer) / width), 1.5 * Math.sqrt(edge), 4.5 * Math.sqrt(edge)) / 2;
  const rising = (top: number): number[] =>
    graded(needs, 2 * Math.min(layer / width, first), Math.sinh(2 * top), () => 3).map((x) => Math.asinh(x) / 2);
  // A line of constant v is nearest the ring in the hole, at hole·(1 − cd v). Up to K/2 that is over hole·width·sinh²v/3.
  const depth = Math.asinh(Math.sqrt((3 * reach) / (hole * width)));
  const shallow = hold(Number(depth < up.quarterPeriod / 2));
  // Beyond the square of this side at the corner, everything is out of reach.
  const corner = Math.min(Math.SQRT1_2 / (1 + reach), 0.3);
  const outwards = (x: number): number => spreading(1)(1 / x);
  const near = Math.min(up.quarterPeriod / 2, 1);
  const v = shallow
    ? rising(depth)
    : [...rising(up.quarterPeriod - near), ...before(up.quarterPeriod, graded(needs, corner, near, outwards)).slice(1)];
  const half = along.quarterPeriod / 2;
  const outer = shallow
    ? graded(needs, first, half)
    : graded(needs, Math.min(first, corner), half, (x) => Math.max(outwards(x), 3));
  const u = [...graded(needs, first, half), ...before(2 * half, outer).slice(1)];
  return { ...columnsOf([u, 0]), v, map: { hole }, infiniteCorner: !shallow, revolved: true, probe: u.length >> 1 };
}

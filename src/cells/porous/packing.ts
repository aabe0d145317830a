import { dot } from '../../numerics/vectors.js';
import { leastDissipation, type Network, type Structure } from './network.js';

type Point = number[];

/** A cubic lattice of spherical pores, each open to its nearest neighbours through a round window. */
export interface Packing {
  /** Towards one neighbour. */
  axis: Point;
  /** The other corners of the 48th of all directions that cubic symmetry repeats. */
  corners: [Point, Point];
  neighbours: number;
  /** The volume for each pore, over the cube of the distance between neighbours. */
  volume: number;
  /** The widest window, over the pore's diameter, and what happens there. */
  widest: number;
  beyond: string;
}

const [FACE, EDGE, CORNER] = [1, 2, 3].map((ones) => [0, 1, 2].map((k) => (k < ones ? 1 / Math.sqrt(ones) : 0)));
const FALLS_APART = 'the windows run into each other and the solid falls apart';

export const PACKINGS = {
  fcc: { axis: EDGE, corners: [FACE, CORNER], neighbours: 12, volume: Math.SQRT1_2, widest: 0.5, beyond: FALLS_APART },
  bcc: {
    axis: CORNER,
    corners: [FACE, EDGE],
    neighbours: 8,
    volume: 4 / Math.sqrt(27),
    widest: 0.5,
    beyond: 'the pores open into their second neighbours too, which takes an `image`',
  },
  sc: { axis: FACE, corners: [EDGE, CORNER], neighbours: 6, volume: 1, widest: Math.SQRT1_2, beyond: FALLS_APART },
} satisfies Record<string, Packing>;

const plus = (p: Point, q: Point, factor: number): Point => p.map((value, k) => value + factor * q[k]);
const scaled = (p: Point, factor: number): Point => p.map((value) => value * factor);
const unit = (p: Point): Point => scaled(p, 1 / Math.hypot(...p));
const cross = (p: Point, q: Point): Point => [
  p[1] * q[2] - p[2] * q[1],
  p[2] * q[0] - p[0] * q[2],
  p[0] * q[1] - p[1] * q[0],
];

/** Kuhn's six tetrahedra of a hexahedron, as the order in which its three directions are walked. */
const WALKS = [
  [0, 1, 2],
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
];

/** From 0 to 1, in steps that shrink quadratically towards 0 and grow geometrically beyond `scale`. */
function crowded(share: number, scale: number): number {
  return scale * Math.sinh(share * Math.asinh(Math.sqrt(1 / scale))) ** 2;
}

/**
 * The nodes of a 48th of a pore of unit radius, by distance from its centre, angle from the window's axis and angle
 * round it. The window's rim, where the flux is singular, is a line of the mesh, and the mesh crowds towards it.
 */
function sector({ axis, corners }: Packing, window: number, [radial, polar, round]: number[]): Point[] {
  const reach = Math.sqrt(1 - window * window);
  const rim = Math.asin(window);
  const [first, second] = corners.map((corner) => unit(plus(corner, axis, -dot(corner, axis))));
  const opening = Math.acos(dot(first, second));
  const across = unit(plus(second, first, -dot(first, second)));
  const mirror = cross(corners[0], corners[1]);
  const inside = polar / 3;
  const points: Point[] = [];
  for (let k = 0; k <= round; k++) {
    const outward = plus(scaled(first, Math.cos((opening * k) / round)), across, Math.sin((opening * k) / round));
    const last = Math.atan(-dot(mirror, axis) / dot(mirror, outward));
    for (let j = 0; j <= polar; j++) {
      const angle = rim + (last - rim) * crowded((j - inside) / (polar - inside), window);
      const end =
        j <= inside
          ? plus(scaled(axis, reach), outward, window * Math.sin((Math.PI * j) / (2 * inside)))
          : plus(scaled(axis, Math.cos(angle)), outward, Math.sin(angle));
      for (let i = 0; i <= radial; i++) points.push(scaled(end, 1 - crowded(i / radial, window)));
    }
  }
  return points;
}

/** Linear tetrahedra on a sector: the conductance between each pair of its points, and its volume. */
function conductances(
  points: readonly Point[],
  counts: readonly number[],
): { links: Map<number, number>; volume: number } {
  const strides = [1, counts[0] + 1, (counts[0] + 1) * (counts[1] + 1)];
  const links = new Map<number, number>();
  let volume = 0;
  for (let origin = 0; origin < points.length; origin++) {
    const place = strides.map((stride, d) => Math.floor(origin / stride) % (counts[d] + 1));
    if (place.some((index, d) => index === counts[d])) continue;
    for (const walk of WALKS) {
      const nodes = [origin];
      for (const d of walk) nodes.push(nodes[nodes.length - 1] + strides[d]);
      const [p, q, r] = nodes.slice(1).map((node) => plus(points[node], points[origin], -1));
      const normals = [cross(q, r), cross(r, p), cross(p, q)];
      const six = Math.abs(dot(p, normals[0]));
      // Hexahedra on the axis and at the centre have collapsed, and some of their tetrahedra with them.
      if (!(six > 1e-9 * Math.hypot(...p) * Math.hypot(...q) * Math.hypot(...r)) || six < 1e-26) continue;
      normals.unshift(scaled(plus(plus(normals[0], normals[1], 1), normals[2], 1), -1));
      volume += six / 6;
      for (let a = 0; a < 4; a++) {
        for (let b = a + 1; b < 4; b++) {
          const key = nodes[a] * points.length + nodes[b];
          links.set(key, (links.get(key) ?? 0) - dot(normals[a], normals[b]) / (6 * six));
        }
      }
    }
  }
  return { links, volume };
}

/**
 * The effective diffusivity on one mesh, whose error falls as the square of `resolution`. With the gradient along x,
 * the closure variable is odd in x, even in y and z and unchanged when they swap, so three sectors hold all of it.
 * A point on a window is the same node as its image on the opposite one.
 *
 * @param window its diameter over the pore's
 */
export function packingDiffusivity(packing: Packing, window: number, resolution: number): number {
  const counts = [2 * resolution, 3 * resolution, resolution];
  const points = sector(packing, window, counts);
  const { links, volume } = conductances(points, counts);
  const period = 2 * Math.sqrt(1 - window * window);
  const numbers = new Map<string, number>();
  // The offset keeps round coordinates off the boundaries of the rounding.
  const nameOf = (p: Point): string => {
    const [x, y, z] = p.map((value) => Math.floor(Math.abs(value) * 1e9 + 0.37));
    return x === 0 ? '' : `${x} ${Math.max(y, z)} ${Math.min(y, z)}`;
  };
  const numberOf = (name: string): number => {
    if (name !== '' && !numbers.has(name)) numbers.set(name, numbers.size + 1);
    return numbers.get(name) ?? 0;
  };
  const columns: number[][] = [[], [], [], []];
  for (let turn = 0; turn < 3; turn++) {
    const turned = (p: Point): Point => p.map((_, k) => p[(k + turn) % 3]);
    const nodes = points.map((point, index) => {
      const name = nameOf(turned(point));
      const onWindow = index % (counts[0] + 1) === 0 && dot(point, packing.axis) > period / 2 - 1e-12;
      if (!onWindow) return numberOf(name);
      const image = turned(plus(point, packing.axis, -period));
      const other = nameOf(image);
      if (other === name) return image[0] < 0 ? 0 : numberOf(name);
      return name < other ? numberOf(name) : Math.sign(image[0]) * numberOf(other);
    });
    for (const [key, weight] of links) {
      const [a, b] = [Math.floor(key / points.length), key % points.length];
      for (const [k, value] of [nodes[a], nodes[b], weight, points[b][turn] - points[a][turn]].entries())
        columns[k].push(value);
    }
  }
  const [from, to, weight, rise] = columns;
  const network: Network = {
    nodes: numbers.size,
    from: new Int32Array(from),
    to: new Int32Array(to),
    weight: new Float64Array(weight),
    rise: new Float64Array(rise),
  };
  return leastDissipation(network) / (3 * volume);
}

/** Of pores of unit diameter. Volume and wall are exact; the diffusivity is extrapolated from two meshes. */
export function packingStructure(packing: Packing, window: number): Structure {
  const distance = Math.sqrt(1 - window * window);
  const cap = (1 - distance) / 2;
  const cell = packing.volume * distance ** 3;
  const [coarse, fine] = [4, 8].map((resolution) => packingDiffusivity(packing, window, resolution));
  return {
    porosity: (Math.PI * (1 / 6 - packing.neighbours * cap * cap * (1 / 2 - cap / 3))) / cell,
    specificArea: (Math.PI * (1 - packing.neighbours * cap)) / cell,
    effectiveDiffusivity: fine + (fine - coarse) / 3,
  };
}

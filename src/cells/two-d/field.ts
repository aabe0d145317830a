/**
 * A layout as a discrete transport operator, by spectral elements whose nodes are their quadrature points (Patera 1984):
 *
 *     V·dc/dt = −(D/size²)·K·c − (speed/size)·C·c + area·J/size.
 *
 * Along a flow the nodes are Radau's. That is the upwind discontinuous Galerkin method, and without axial diffusion it is
 * an implicit march down the channel, in which nothing acts upstream.
 */

import { lagrangeSlopes, lobatto, type Rule, radau } from '../../numerics/legendre.js';
import { dissect, type Front, type Tile } from '../../numerics/sparse/frontal.js';
import { alberyOutflow, inflow, outflow } from '../one-d/von-karman.js';
import type { Layout } from './layout.js';
import { ringMap } from './ring-map.js';

/** An element's share of the operator. K and C have rows that add up to zero, so their diagonals are not kept. */
export interface Element extends Tile {
  volumes: Float64Array;
  /** Where each of its nodes' rows starts among the entries. */
  starts: Uint16Array;
  /** Of each entry, among the element's nodes. */
  columns: Uint8Array;
  diffusion: Float64Array;
  convection: Float64Array;
}

/** A point of an electrode. */
export interface Site {
  area: number;
  electrode: number;
}

export interface Field {
  layout: Layout;
  rules: [along: Rule, up: Rule];
  elements: Element[];
  /** By node. */
  x: Float64Array;
  y: Float64Array;
  volumes: Float64Array;
  held: Uint8Array;
  /** Electrode by electrode. */
  sites: (Site & { node: number })[];
  /** The order of elimination, which ends with the sites. */
  root: Front;
}

/** A position, and its slopes with an element's two coordinates. */
type Point = [x: number, y: number, xs: number, ys: number, xt: number, yt: number];

/** The map from the unit square to an element. */
export function placeIn({ u, v, map }: Layout, column: number, row: number): (s: number, t: number) => Point {
  const [du, dv] = [u[column + 1] - u[column], v[row + 1] - v[row]];
  if (map === 'elliptic') {
    return (s, t) => {
      const [angle, height] = [u[column] + s * du, v[row] + t * dv];
      const cos = Math.sin(Math.PI / 2 - angle);
      const [a, b] = [Math.sinh(height) * cos, Math.cosh(height) * Math.sin(angle)];
      return [Math.cosh(height) * cos, Math.sinh(height) * Math.sin(angle), -b * du, a * du, a * dv, b * dv];
    };
  }
  if (typeof map === 'object') {
    const mapped = ringMap(map.hole);
    return (s, t) => {
      const [x, y, xu, yu] = mapped(u[column] + s * du, v[row] + t * dv);
      return [x, y, xu * du, yu * du, -yu * dv, xu * dv];
    };
  }
  const [[x0, y0], [x1], [x2, y2], [x3]] = [0, 1, 2, 3].map((k) => {
    const corner: [number, number] = [u[column + (k & 1)], v[row + (k >> 1)]];
    return map?.(...corner) ?? corner;
  });
  const twist = x3 - x1 - (x2 - x0);
  return (s, t) => {
    const xt = x2 - x0 + twist * s;
    return [x0 + (x1 - x0) * s + xt * t, y0 + (y2 - y0) * t, x1 - x0 + twist * t, 0, xt, y2 - y0];
  };
}

export function isConformal({ map }: Layout): boolean {
  return map !== undefined && typeof map !== 'function';
}

/**
 * The operator on one element, from the points of its nodes, row by row.
 *
 * @param aspect under a conformal map: the element's height over its width, which holds even at an edge, where the Jacobian vanishes
 */
function integrate(
  { revolved, flow }: Layout,
  [along, up]: Field['rules'],
  [ds, dt]: number[][][],
  points: Point[],
  outwards: (height: number) => number,
  aspect: number | undefined,
): Omit<Element, keyof Tile> {
  const side = along.nodes.length;
  const n = side * side;
  const volumes = new Float64Array(n);
  const stiffness = new Float64Array(n * n);
  const carried = new Float64Array(n * n);
  for (let q = 0; q < n; q++) {
    const [x, y, xs, ys, xt, yt] = points[q];
    const a = q % side;
    const b = (q - a) / side;
    const weight = along.weights[a] * up.weights[b] * (revolved ? Math.max(x, 0) : 1);
    const jacobian = Math.abs(xs * yt - xt * ys);
    volumes[q] = weight * jacobian;
    const ss = flow?.axialDiffusion === false ? 0 : weight * (aspect ?? (xt * xt + yt * yt) / jacobian);
    const tt = weight * (aspect ? 1 / aspect : (xs * xs) / jacobian);
    const st = aspect ? 0 : (-weight * xs * xt) / jacobian;
    const onDisc = points[0][0] === 0;
    const forwards = flow?.rotating ? (onDisc ? 0 : x * outwards(y)) : 6 * y * (1 - y);
    const downwards = flow?.rotating ? inflow(y) : 0;
    for (let i = 0; i < side; i++) {
      if (flow) carried[q * n + b * side + i] += weight * forwards * yt * ds[a][i];
      if (downwards) carried[q * n + i * side + a] -= weight * downwards * xs * dt[b][i];
      for (let j = 0; j < side; j++) {
        stiffness[(b * side + i) * n + b * side + j] += ss * ds[a][i] * ds[a][j];
        stiffness[(i * side + a) * n + j * side + a] += tt * dt[b][i] * dt[b][j];
        if (st === 0) continue;
        stiffness[(b * side + i) * n + j * side + a] += st * ds[a][i] * dt[b][j];
        stiffness[(j * side + a) * n + b * side + i] += st * ds[a][i] * dt[b][j];
      }
    }
  }
  const starts = new Uint16Array(n + 1);
  const columns = new Uint8Array(n * n);
  let count = 0;
  for (let i = 0, k = 0; i < n; i++) {
    for (let j = 0; j < n; j++, k++) {
      if (j === i || (stiffness[k] === 0 && carried[k] === 0)) continue;
      columns[count] = j;
      stiffness[count] = stiffness[k];
      carried[count++] = carried[k];
    }
    starts[i + 1] = count;
  }
  const [diffusion, convection] = [stiffness.slice(0, count), carried.slice(0, count)];
  return { volumes, starts, columns: columns.slice(0, count), diffusion, convection };
}

/** The edge's node has no area or volume under a conformal map. It gets this share of its neighbour's, so that it still reacts. */
const EDGE_SHARE = 0.02;

/** The edge's share, and what is left to its neighbour. */
function shared(neighbour: number): [number, number] {
  return [EDGE_SHARE * neighbour, (1 - EDGE_SHARE) * neighbour];
}

/** The order of elimination where an element may list one node several times. */
function dissectMerged(elements: readonly Element[], held: Uint8Array, kept: readonly number[]): Front {
  const tiles = elements.map((element) => ({ ...element, nodes: Int32Array.from(new Set(element.nodes)) }));
  const restore = (front: Front): Front => {
    const { leaf, nodes, children } = front;
    if (leaf) leaf.slots = elements[leaf.element].nodes.map((node) => nodes.indexOf(node));
    for (const child of children) restore(child.front);
    return front;
  };
  return restore(dissect(tiles, held, kept));
}

function assemble(layout: Layout, degree: number): Field {
  const { u, v, solid, electrodes, revolved, flow } = layout;
  const rules: Field['rules'] = [flow ? radau(degree) : lobatto(degree), lobatto(degree)];
  const slopes = rules.map(({ nodes }) => lagrangeSlopes(nodes));
  const outwards = flow?.rotating?.albery ? alberyOutflow(flow.rotating.albery) : outflow;
  const side = degree + 1;
  const [across, high] = [(u.length - 1) * degree + 1, (v.length - 1) * degree + 1];
  const numbers = new Int32Array(across * high).fill(-1);
  const [x, y, volumes, held]: number[][] = [[], [], [], []];
  const sites = new Map<number, Field['sites'][number]>();
  const elements: Element[] = [];
  const [conformal, twoEdges] = [isConformal(layout), typeof layout.map === 'object'];
  for (let row = 0; row < v.length - 1; row++) {
    for (let column = 0; column < (solid && row < solid.row ? solid.column : u.length - 1); column++) {
      const last = column === u.length - 2;
      if (layout.infiniteCorner && last && row === v.length - 2) continue;
      const aspect = conformal ? (v[row + 1] - v[row]) / (u[column + 1] - u[column]) : undefined;
      const place = placeIn(layout, column, row);
      const points = rules[1].nodes.flatMap((t) => rules[0].nodes.map((s) => place(s, t)));
      const element = {
        column,
        row,
        nodes: new Int32Array(side * side),
        ...integrate(layout, rules, slopes, points, outwards, aspect),
      };
      if (conformal && row + column === 0) element.volumes.set(shared(element.volumes[1]));
      if (twoEdges && row === 0 && last) element.volumes.set(shared(element.volumes[degree - 1]).reverse(), degree - 1);
      for (let q = 0; q < side * side; q++) {
        // Over a rotating disc all the nodes at one height are the one at its rim.
        const a = flow?.rotating && column === 0 ? degree : q % side;
        const [i, j] = [column * degree + a, row * degree + Math.floor(q / side)];
        if (numbers[j * across + i] < 0) {
          numbers[j * across + i] = x.length;
          x.push(points[q - (q % side) + a][0]);
          y.push(points[q][1]);
          volumes.push(0);
          held.push(Number(layout.held === 'top' ? j === high - 1 : layout.held === 'inlet' && i === 0));
        }
        const node = numbers[j * across + i];
        element.nodes[q] = node;
        volumes[node] += element.volumes[q];
        if (j > 0 || electrodes[column] < 0) continue;
        const area = rules[0].weights[q] * Math.abs(points[q][2]) * (revolved ? points[q][0] : 1);
        sites.set(node, { node, electrode: electrodes[column], area: area + (sites.get(node)?.area ?? 0) });
      }
      elements.push(element);
    }
  }
  const all = [...sites.values()];
  if (conformal) [all[0].area, all[1].area] = shared(all[1].area);
  if (twoEdges) [all[all.length - 1].area, all[all.length - 2].area] = shared(all[all.length - 2].area);
  const active = all.filter(({ node, area }) => area > 0 && !(revolved && x[node] < 1e-12));
  const fixed = Uint8Array.from(held);
  const kept = active.map(({ node }) => node);
  const [xs, ys, vs] = [x, y, volumes].map((values) => Float64Array.from(values));
  return {
    layout,
    rules,
    elements,
    x: xs,
    y: ys,
    volumes: vs,
    held: fixed,
    sites: active,
    root: flow?.rotating ? dissectMerged(elements, fixed, kept) : dissect(elements, fixed, kept),
  };
}

/** Recent results. Layouts have no dimensions, so a fit of a disc's radius or of D meets the same few. */
const recent = new Map<string, Field>();
const MOST_RECENT_NODES = 40_000;

export function fieldOf(layout: Layout, degree: number): Field {
  const { u, v, map } = layout;
  const key = JSON.stringify([degree, layout, typeof map === 'function' && v.map((z) => map(u[u.length - 1], z)[0])]);
  const field = recent.get(key) ?? assemble(layout, degree);
  recent.delete(key);
  let nodes = field.x.length;
  for (const [older, { x }] of [...recent].reverse()) {
    nodes += x.length;
    if (nodes > MOST_RECENT_NODES) recent.delete(older);
  }
  recent.set(key, field);
  return field;
}

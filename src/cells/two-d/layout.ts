import type { Cell } from '../../model/cell.js';

/** What a simulation asks of a mesh. Lengths are in units of the cell's `size`. */
export interface Needs {
  /** The thinnest layer that time or chemistry makes; Infinity if neither does. */
  layer: number;
  /** How far from the electrode an unbounded solution is cut off. */
  reach: number;
  steady: boolean;
  /** The element at an electrode's edge, as a share of the electrode. The error that the edge leaves is about a fifth of it. */
  edge: number;
  /** 1 for the ordinary growth from one element to the next, and less for more elements. */
  growth: number;
  /** The least and the greatest diffusivity, m2/s. */
  diffusivities: [number, number];
  /** Whether to go beyond what the current depends on, for a map. */
  whole: boolean;
  /** Every discrete choice goes through this. */
  hold(choice: number): number;
}

/** The flow at a rotating ring-disc. */
export interface Rotating {
  /** The Schmidt number at which the ring collects what Albery and Bruckenstein say; undefined for the true flow. */
  albery?: number;
}

/** A mesh of quadrilaterals in rows and columns, in units of the cell's size. The electrodes lie along its bottom. */
export interface Layout {
  /** The edges of the columns and of the rows, rising. */
  u: number[];
  v: number[];
  /** Where a corner lies, if not at (u, v). `elliptic` is the conformal map x + iy = cosh(v + iu), and `hole` a ring's. */
  map?: 'elliptic' | { hole: number } | ((u: number, v: number) => [number, number]);
  /** Whether the section is turned about x = 0. */
  revolved: boolean;
  /** For each column: the electrode that it stands on, from 0 for the working one, or −1. */
  electrodes: number[];
  /** The columns from this one on are solid in the rows below this one. */
  solid?: { column: number; row: number };
  /** Whether the last element of the last row reaches to infinity, and is left out. */
  infiniteCorner?: boolean;
  /** Where the solution keeps its starting composition. */
  held?: 'top' | 'inlet';
  /**
   * Poiseuille flow along x, at unit mean speed, between walls at y = 0 and 1. If `rotating`, von Kármán's flow in its
   * own units instead, with the first column a disc over which nothing varies with the radius.
   */
  flow?: { axialDiffusion: boolean; rotating?: Rotating };
  /** The edge in `u` along which profiles are read. */
  probe: number;
}

/** A cell in which concentrations vary in two directions. */
export interface FieldCell extends Cell {
  kind: 'field';
  /** The unit of length, m. */
  size: number;
  layout(needs: Needs): Layout;
  /** What a map's two coordinates are called. */
  axes: [string, string];
  /** The mean speed of the flow or, at a rotating disc, √(ων); m/s. */
  speed?: number;
  /** Of a channel: the lengths of its electrodes and the gaps between them, in turn and in units of `size`. */
  stretches?: number[];
  axialDiffusion?: boolean;
  /** The potential of each further electrode. */
  further?: number[];
  /** For a cell that has a steady state only if the solution regenerates the reactant: what it is called. */
  starved?: string;
  /** Whether it holds only so much solution. */
  sealed?: boolean;
  /** Half of each pitch of the rectangular array that this cell stands for. */
  lattice?: [number, number];
}

/** From one element's far edge to the next one's. */
const RATIO = 3.5;

/**
 * The ratio at a distance from a source of size `size`. Where diffusion spreads in three dimensions, a shell's share
 * of the resistance falls with its distance, and so does the care that it needs.
 */
export function spreading(size: number): (distance: number) => number {
  return (distance) => 2.5 * (1 + (distance / (60 * size)) ** 0.5);
}

/** Edges from 0 to `length` that grow from `first` by about `ratio`. For a held count they are smooth in both. */
export function graded(
  { growth, hold }: Needs,
  first: number,
  length: number,
  ratio: (distance: number) => number = () => RATIO,
): number[] {
  const next = (x: number): number => x * ratio(x) ** growth;
  let wanted = 1;
  for (let x = first; x < length / 1.25; x = next(x)) wanted++;
  const count = hold(wanted);
  const points = [first];
  while (points.length < count) points.push(next(points[points.length - 1]));
  const power = Math.log(length / first) / Math.log(points[count - 1] / first);
  return [0, ...points.slice(0, -1).map((x) => first * (x / first) ** power), length];
}

/**
 * Edges that are graded from an electrode's edge. The elements next to it hold so little of the resistance that they
 * may grow much faster, though not past a layer that has to be resolved.
 */
export function fromEdge(
  needs: Needs,
  first: number,
  length: number,
  ratio: (distance: number) => number = () => RATIO,
  layer = Infinity,
): number[] {
  const hasty = (x: number): number => Math.max(ratio(x), Math.min(10 * (first / x) ** 0.3, layer / x));
  return graded(needs, Math.min(first, layer), length, hasty);
}

/** Edges as distances back from `end`, rising. */
export function before(end: number, edges: readonly number[]): number[] {
  return edges.map((x) => end - x).reverse();
}

export function after(start: number, edges: readonly number[]): number[] {
  return edges.map((x) => start + x);
}

/** Edges from `start` to `end` that are graded towards both. */
export function between(needs: Needs, start: number, end: number, first: number): number[] {
  const half = fromEdge(needs, first, (end - start) / 2);
  return [...after(start, half), ...before(end, half).slice(1)];
}

/** The columns of stretches that follow each other, each with its electrode or −1. */
export function columnsOf(...stretches: [edges: number[], electrode: number][]): Pick<Layout, 'u' | 'electrodes'> {
  return {
    u: stretches.flatMap(([edges], k) => edges.slice(k > 0 ? 1 : 0)),
    electrodes: stretches.flatMap(([edges, electrode]) => edges.slice(1).map(() => electrode)),
  };
}

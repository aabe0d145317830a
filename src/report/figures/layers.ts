// How each style of layer is drawn.

import { type Markup, markup } from '../html/markup.js';
import type { Scale } from './axis.js';

/** Some points of a chart. A NaN in `y` breaks a line. */
export interface Layer {
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /**
   * `marks` are open symbols for data, thinned so that they do not overlap, and `points` are filled and all drawn. A
   * `trace` is a broad pale line. An `area` is a closed, filled outline. An `arrow` runs beside a curve, from its
   * first point towards its second.
   */
  style: 'line' | 'dashed' | 'trace' | 'points' | 'marks' | 'area' | 'arrow';
  colour: string;
  /** Picks the symbol of marks and points, or the dashes of a line, so that series differ without their colours. */
  pattern?: number;
  /** Its entry in the legend. */
  label?: string;
}

/** Where a chart's data go, for drawing more on it or reading a pointer's position. */
export interface Frame {
  across: Scale;
  up: Scale;
}

/** Paths from a symbol's centre: a circle, square, triangle, diamond, inverted triangle, cross and plus. */
const SYMBOLS = [
  'm-2.5 0a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0z',
  'm-2.2-2.2h4.4v4.4h-4.4z',
  'm0-3.2l2.9 5h-5.8z',
  'm0-3.1l3.1 3.1-3.1 3.1-3.1-3.1z',
  'm0 3.2l2.9-5h-5.8z',
  'm-2.4-2.4l4.8 4.8m0-4.8l-4.8 4.8',
  'm-3 0h6m-3-3v6',
];
const DASHES = ['', '7 4', '0.5 3.5', '8 3.5 0.5 3.5', '3 3.5', '14 4', '7 3 0.5 3 0.5 3'];
/** Pixels between marks. Closer ones merge into a band and hide the fitted line; further ones lose a peak's shape. */
const MARK_SPACING = 8.5;
/** A longer line is drawn through its extremes alone, which look the same. */
const MOST_POINTS = 6000;
/** Pixels: an arrow's length, and its distance from its curve. */
const ARROW = { length: 24, aside: 12 };

const position = (x: number, y: number): string => `${Math.round(10 * x) / 10} ${Math.round(10 * y) / 10}`;

/** Of some points, those worth drawing: all of a few, and the extremes of each stretch of more than `most`. */
export function drawnPoints(y: ArrayLike<number>, most = MOST_POINTS, among = Array.from(y, (_, i) => i)): number[] {
  const stretch = Math.ceil((2 * among.length) / most);
  if (stretch <= 2) return among;
  const kept = [among[0]];
  for (let from = 0; from < among.length; from += stretch) {
    let [low, high] = [among[from], among[from]];
    for (const i of among.slice(from, from + stretch)) {
      if (y[i] < y[low] || Number.isNaN(y[i])) low = i;
      if (y[i] > y[high]) high = i;
    }
    kept.push(Math.min(low, high), Math.max(low, high));
  }
  return [...kept, among[among.length - 1]];
}

function symbolAt({ style, pattern }: Layer, x: number, y: number): string {
  return `M${position(x, y)}${style === 'points' && pattern === undefined ? 'h0' : SYMBOLS[(pattern ?? 0) % SYMBOLS.length]}`;
}

/** A mark at each point that has none near it yet. A spike is far from the rest, so it is never thinned away. */
function marksPath(layer: Layer, { across, up }: Frame): string {
  const placed: [number, number][] = [];
  for (const i of drawnPoints(layer.y)) {
    const [x, y] = [across.place(layer.x[i]), up.place(layer.y[i])];
    const near = placed.findLast((mark) => (mark[0] - x) ** 2 + (mark[1] - y) ** 2 < MARK_SPACING ** 2);
    if (!near && Number.isFinite(x + y)) placed.push([x, y]);
  }
  return placed.map(([x, y]) => symbolAt(layer, x, y)).join('');
}

/**
 * The pixel at `share` of an arrow's length, and `left` pixels to its side. An arrow lies to the left of the direction
 * of travel, which is outside a voltammogram's loop in either convention.
 */
export function arrowPoint({ x, y }: Layer, { across, up }: Frame, share: number, left = 0): [number, number] {
  const [x0, y0] = [across.place(x[0]), up.place(y[0])];
  const angle = Math.atan2(up.place(y[1]) - y0, across.place(x[1]) - x0);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const [ahead, aside] = [share * ARROW.length, ARROW.aside + left];
  return [x0 + ahead * cos + aside * sin, y0 + ahead * sin - aside * cos];
}

function arrowPath(layer: Layer, frame: Frame): string {
  const at = (share: number, left = 0): string => position(...arrowPoint(layer, frame, share, left));
  return `M${at(0)}L${at(1)}M${at(0.75, 2.6)}L${at(1)}L${at(0.75, -2.6)}`;
}

function pathOf(layer: Layer, frame: Frame): string {
  const { x, y, style } = layer;
  if (style === 'marks') return marksPath(layer, frame);
  if (style === 'arrow') return arrowPath(layer, frame);
  let pen = 'M';
  let last = '';
  const commands = drawnPoints(y).map((i) => {
    const [px, py] = [frame.across.place(x[i]), frame.up.place(y[i])];
    const here = position(px, py);
    if (!Number.isFinite(px + py)) pen = 'M';
    if (!Number.isFinite(px + py) || here === last) return '';
    const command = style === 'points' ? symbolAt(layer, px, py) : pen + here;
    [pen, last] = ['L', here];
    return command;
  });
  return commands.join('');
}

function stroke({ style, colour, pattern, y }: Layer, path: string): Markup | false {
  if (path === '') return false;
  if (style === 'area') return markup`<path d="${path}Z" fill="${colour}" fill-opacity="0.25"/>`;
  if (style === 'points' && pattern !== undefined)
    return markup`<path d="${path}" fill="${colour}" stroke="${colour}"/>`;
  const width = { line: 1.4, dashed: 1.2, trace: 4, points: y.length > 60 ? 4 : 7, marks: 0.9, arrow: 1.2 }[style];
  const isLine = style === 'line' || style === 'dashed';
  const dashes = isLine && (DASHES[(pattern ?? 0) % DASHES.length] || (style === 'dashed' && '5 4'));
  const opacity = style === 'trace' ? 0.35 : style === 'points' && y.length > 60 && 0.6;
  return markup`<path d="${path}" stroke="${colour}" stroke-width="${width}"${dashes && markup` stroke-dasharray="${dashes}"`}${opacity && markup` stroke-opacity="${opacity}"`}/>`;
}

export function drawLayer(layer: Layer, frame: Frame): Markup | false {
  return stroke(layer, pathOf(layer, frame));
}

/** A layer's sample for the legend, `length` pixels long from `x`. */
export function drawSample(layer: Layer, x: number, y: number, length: number): Markup | false {
  const { style } = layer;
  const isSymbol = style === 'points' || style === 'marks';
  const line = style === 'area' ? `M${x} ${y - 4}h${length}v8h${-length}` : `M${x} ${y}h${length}`;
  return stroke({ ...layer, y: [] }, isSymbol ? symbolAt(layer, x + length / 2, y) : line);
}

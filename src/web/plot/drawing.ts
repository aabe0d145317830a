// A chart as SVG elements. The axes are the report's; the colours of everything but the curves come from the page's theme.
import { extent } from '../../numerics/vectors.js';
import { type Scale, scaleOf } from '../../report/figures/axis.js';
import { type Chart, equalFrame, INK, type Layer, rangeOf } from '../../report/figures/chart.js';
import { drawnPoints } from '../../report/figures/layers.js';
import { h, type View } from '../dom.js';

/** A layer that belongs to a named curve, with which it is hidden. `part` tells the curve's layers apart in a readout. */
export type LiveLayer = Layer & { curve?: string; part?: string };
export type LiveChart = Chart & { layers: readonly LiveLayer[] };
export type Range = [low: number, high: number];

/** What is in view, in SI. A side that is left out shows everything. */
export interface Zoom {
  x?: Range;
  y?: Range;
}

/** Where a chart's data go, in pixels. */
export interface Frame {
  width: number;
  height: number;
  left: number;
  right: number;
  top: number;
  bottom: number;
  across: Scale;
  up: Scale;
}

/** More points of one layer than this cost frames and show nothing new. */
const MOST_POINTS = 4000;
/** The least distance in pixels between drawn points: enough for dots to stay apart, and for lines to stay smooth. */
const SPACING = { dots: 5.5, line: 0.75 };

export function frameOf({ x, y, layers, joined, equal }: Chart, width: number, height: number, zoom: Zoom): Frame {
  const [left, right, top, bottom] = [66, width - 12, 4, height - (joined ? 6 : 42)];
  const box = { left, right, top, bottom };
  if (equal) {
    const zoomed = { x: { ...x, range: zoom.x ?? x.range }, y: { ...y, range: zoom.y ?? y.range }, layers };
    return { width, height, ...box, ...equalFrame(zoomed, box) };
  }
  const across = scaleOf(x, zoom.x ?? rangeOf(layers, 'x', x), [left, right], zoom.x ? 0 : 0.02);
  const up = scaleOf(y, zoom.y ?? rangeOf(layers, 'y', y), [bottom, top], zoom.y ? 0 : 0.04);
  return { width, height, left, right, top, bottom, across, up };
}

/** The values at two pixels, in order. */
export function between(scale: Scale, a: number, b: number): Range {
  return extent([scale.valueAt(a), scale.valueAt(b)]);
}

/** All of a short series. A long one is thinned to what shows in this range. */
function pointsInView({ x, y }: Layer, [low, high]: Range): Iterable<number> {
  if (y.length <= MOST_POINTS) return Array.prototype.keys.call(y);
  const isIn = (i: number): boolean => x[i] >= low && x[i] <= high;
  const near: number[] = [];
  for (let i = 0; i < y.length; i++) if (isIn(i) || isIn(i - 1) || isIn(i + 1)) near.push(i);
  return drawnPoints(y, MOST_POINTS, near);
}

function pathOf(layer: Layer, { across, up, left, right }: Frame): string {
  const { x, y, style } = layer;
  const dotted = style === 'points';
  const spacing = style === 'area' ? 0 : dotted && y.length > 60 ? SPACING.dots : SPACING.line;
  let [path, pen, lastX, lastY] = ['', 'M', Infinity, Infinity];
  for (const i of pointsInView(layer, between(across, left, right))) {
    const px = Math.round(10 * across.place(x[i])) / 10;
    const py = Math.round(10 * up.place(y[i])) / 10;
    if (!Number.isFinite(px + py)) pen = 'M';
    else if ((px - lastX) ** 2 + (py - lastY) ** 2 >= spacing ** 2) {
      path += dotted ? `M${px} ${py}h0` : `${pen}${px} ${py}`;
      pen = 'L';
      lastX = px;
      lastY = py;
    }
  }
  return path;
}

function mark({ style, colour, y }: Layer, d: string, curve?: string): View {
  const classes = `${style}${y.length > 60 ? ' many' : ''}`;
  return h('path.mark', { d, class: classes, color: colour === INK ? undefined : colour, 'data-curve': curve });
}

/** A layer's sample in a legend. */
export function swatch(layer: Layer): View {
  const d = layer.style === 'points' ? 'M9 5h0' : layer.style === 'area' ? 'M0 1h18v8h-18' : 'M1 5h16';
  return h('svg', { width: 18, height: 10, 'aria-hidden': 'true' }, mark({ ...layer, y: [] }, d));
}

export function drawing({ title, layers, joined }: LiveChart, frame: Frame): View {
  const { width, height, left, right, top, bottom, across, up } = frame;
  const placed = ({ ticks, place }: Scale): { at: string; label: string; value: number }[] =>
    ticks.map((tick) => ({ ...tick, at: place(tick.value).toFixed(1) }));
  const [xs, ys] = [placed(across), placed(up)];
  const ticks = [...xs.map(({ at }) => `M${at} ${bottom}v5`), ...ys.map(({ at }) => `M${left} ${at}h-5`)];
  const zero = ys.find(({ value }) => value === 0);
  const box = { x: left, y: top, width: right - left, height: bottom - top };
  return h(
    'svg',
    { width, height, role: 'img', 'aria-label': title },
    zero && h('path.zero', { d: `M${left} ${zero.at}H${right}` }),
    h('path.frame', { d: `M${left} ${top}H${right}V${bottom}H${left}Z${ticks.join('')}` }),
    !joined && xs.map(({ at, label }) => h('text', { x: at, y: bottom + 18 }, label)),
    ys.map(({ at, label }) => h('text.end', { x: left - 8, y: at, dy: 4 }, label)),
    !joined && h('text', { x: (left + right) / 2, y: height - 6 }, across.title),
    h('text', { transform: `translate(14 ${(top + bottom) / 2}) rotate(-90)` }, up.title),
    // An inner svg cuts its contents off at the frame.
    h(
      'svg',
      { ...box, viewBox: Object.values(box).join(' ') },
      layers.map((layer: LiveLayer) => layer.y.length > 0 && mark(layer, pathOf(layer, frame), layer.curve)),
    ),
  );
}

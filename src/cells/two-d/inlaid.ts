import type { Domain1D, Use } from '../../model/cell.js';
import { InputError } from '../../model/errors.js';
import { finding } from '../../model/findings.js';
import { inRole, quantity, required } from '../../model/keys.js';
import { show } from '../../model/units.js';
import { clamp } from '../../numerics/vectors.js';
import type { Geometry } from '../geometry.js';
import {
  after,
  before,
  between,
  columnsOf,
  type FieldCell,
  fromEdge,
  graded,
  type Layout,
  type Needs,
  spreading,
} from './layout.js';
import { ringLayout } from './ring-map.js';

export const RADIUS = required(inRole('radius', quantity('µm', 'positive', 'Radius of the electrode.', 1e-5)));

/** The hemisphere whose scales of time and current are those of a cell of this size. */
function openDuct(size: number): Domain1D {
  const weight = { at: (x: number) => (1 + x / size) ** 2, scale: size, id: `radial 2 ${size}` };
  return { length: Infinity, end: 'bulk', weight };
}

/** How far the fastest species diffuses over an experiment, √(Dt); 0 for a steady state. */
export function spread({ mechanism, duration }: Use): number {
  return duration < Infinity ? Math.sqrt(Math.max(...mechanism.species.map(({ D }) => D)) * duration) : 0;
}

/** What the cells that are symmetric about an axis have in common. */
export function revolvedCell(size: number, area: number, layout: FieldCell['layout']): FieldCell {
  const domain = openDuct(size);
  return { kind: 'field', size, area, domain: () => domain, axes: ['Radius', 'Height'], layout };
}

/**
 * Half a disc or band in elliptic coordinates, in which the concentration is smooth at the edge (Amatore and Fosset's
 * map, as Alden and Compton 1997 use it). A distance d from the edge is √(2d) there, so a few elements span many scales.
 */
export function ellipticLayout(asked: Needs, revolved: boolean): Layout {
  // A flat diffusion layer cuts across these coordinates, so its map needs more elements than its current does.
  const needs = asked.whole && !asked.steady ? { ...asked, growth: 0.4 * asked.growth } : asked;
  const { layer, reach, steady, edge } = needs;
  const first = clamp(Math.sqrt(layer), 1.5 * Math.sqrt(edge), 4.5 * Math.sqrt(edge));
  const u = graded(needs, first, Math.PI / 2);
  const top = Math.sqrt(reach * (2 + reach));
  // Far out the coordinate is the logarithm of the distance, which lets elements grow faster than on a straight mesh.
  const wider = (height: number): number => 3 * (1 + (height / 2) ** 0.4);
  const v = graded(needs, Math.min(layer, first), top, revolved ? wider : undefined).map(Math.asinh);
  const held = steady ? 'top' : undefined;
  return { ...columnsOf([u, 0]), v, map: 'elliptic', revolved, held, probe: u.length - 1 };
}

const ringKeys = {
  innerRadius: required(quantity('µm', 'non-negative', 'Inner radius of the ring.', 9e-6)),
  outerRadius: required(quantity('µm', 'positive', 'Outer radius of the ring.', 1e-5)),
};

/** The thinnest ring, as a share of its radius, whose edges rounding still tells apart. */
const THINNEST = 1e-6;

/** A ring flush with an insulating plane (Brookes, Gavaghan and Compton 2002). */
export const microring: Geometry<typeof ringKeys> = {
  name: 'microring',
  keys: ringKeys,
  build({ innerRadius, outerRadius }) {
    const inner = innerRadius / outerRadius;
    if (!(inner <= 1 - THINNEST)) {
      throw new InputError(
        `innerRadius (${show(innerRadius, 'm')}) must be less than outerRadius (${show(outerRadius, 'm')})` +
          `${inner < 1 ? ', by a millionth of it at least' : ''}.`,
      );
    }
    // So small a hole takes less than a millionth of the area.
    if (inner < 1e-3)
      return revolvedCell(outerRadius, Math.PI * outerRadius ** 2, (needs) => ellipticLayout(needs, true));
    return revolvedCell(outerRadius, Math.PI * (outerRadius ** 2 - innerRadius ** 2), (needs) => {
      if (!needs.steady && !needs.whole) return ringLayout(needs, inner);
      const first = needs.edge * (1 - inner);
      const hole = before(inner, fromEdge(needs, first, inner));
      const ring = between(needs, inner, 1, first);
      const outside = after(1, fromEdge(needs, first, needs.reach, spreading(1)));
      return {
        ...columnsOf([hole, -1], [ring, 0], [outside, -1]),
        v: fromEdge(needs, first, needs.reach, spreading(1), needs.layer),
        revolved: true,
        held: needs.steady ? 'top' : undefined,
        probe: hole.length - 1 + (ring.length - 1) / 2,
      };
    });
  },
};

const bandKeys = {
  width: required(quantity('µm', 'positive', 'Width of the band.', 1e-5)),
  length: required(quantity('mm', 'positive', 'Length of the band.', 1e-3)),
};

/** A band flush with an insulating plane, and long enough for its ends not to count. */
export const microband: Geometry<typeof bandKeys> = {
  name: 'microband',
  keys: bandKeys,
  build({ width, length }): FieldCell {
    if (length < width) {
      throw new InputError(
        `the band's length (${show(length, 'm')}) is less than its width (${show(width, 'm')}): width is the short side.`,
      );
    }
    return {
      ...revolvedCell(width / 2, width * length, (needs) => ellipticLayout(needs, false)),
      axes: ['Distance from the middle', 'Height'],
      starved: 'a lone band',
      cautions: (use) =>
        spread(use) > 0.02 * length
          ? [
              finding.caution(
                'band-ends',
                `The band's ends are left out, and by ${show(use.duration, 's')} they may add 2 % or more to the current.`,
              ),
            ]
          : [],
    };
  },
};

import type { Cell } from '../../model/cell.js';
import { inRole, quantity } from '../../model/keys.js';
import { DIFFUSION_LAYER, FACE_KEYS, faceArea, type Geometry } from '../geometry.js';
import { ellipticLayout, revolvedCell } from './inlaid.js';
import { after, before, columnsOf, type FieldCell, fromEdge, type Layout, type Needs, spreading } from './layout.js';

export interface DiscCell extends FieldCell {
  /** The height at which the solution keeps its starting composition, m; Infinity if it is still throughout. */
  diffusionLayer: number;
}

export function isDisc(cell: Cell): cell is DiscCell {
  return cell.kind === 'field' && 'diffusionLayer' in cell;
}

/** Under a diffusion layer δ, a disturbance falls off sideways as exp(−πr/2δ): to 4e-6 within this many layers. */
const SIDEWAYS = 8;

/** A disc under a flat diffusion layer, whose top the elliptic coordinates cannot follow. */
function layeredLayout(needs: Needs, height: number): Layout {
  const first = needs.edge * Math.min(1, 3 * height);
  const inside = before(1, fromEdge(needs, first, 1));
  const far = needs.hold(needs.reach < SIDEWAYS * height ? needs.reach : 0) || SIDEWAYS * height;
  const outside = after(1, fromEdge(needs, first, far, spreading(1)));
  return {
    ...columnsOf([inside, 0], [outside, -1]),
    v: fromEdge(needs, first, height, spreading(1), needs.layer),
    revolved: true,
    held: 'top',
    probe: 0,
  };
}

export function discCell(radius: number, diffusionLayer = Infinity): DiscCell {
  const height = diffusionLayer / radius;
  const cell = revolvedCell(radius, Math.PI * radius ** 2, (needs) =>
    height < Infinity && needs.hold(Number(height < needs.reach))
      ? layeredLayout(needs, height)
      : ellipticLayout(needs, true),
  );
  return {
    ...cell,
    domain: (species) => ({ ...cell.domain(species), length: diffusionLayer }),
    diffusionLayer,
  };
}

const keys = { ...FACE_KEYS, diffusionLayer: DIFFUSION_LAYER };

/** A disc of any size, flush with an insulating plane. */
export const disc: Geometry<typeof keys> = {
  name: 'disc',
  keys,
  build(settings) {
    const area = faceArea(settings);
    return discCell(settings.radius ?? Math.sqrt(area / Math.PI), settings.diffusionLayer);
  },
};

/** The same disc, whose radius is shown in micrometres and guessed to be a few of them. */
export const microdisc: Geometry<typeof keys> = {
  ...disc,
  name: 'microdisc',
  keys: {
    ...keys,
    radius: inRole('radius', quantity('µm', 'positive', 'Radius of the electrode.', 1e-5)),
    diameter: inRole('radius', quantity('µm', 'positive', 'Diameter of the electrode.', 2e-5)),
    area: inRole('area', quantity('µm2', 'positive', 'Area of the electrode.', 3e-10)),
  },
};

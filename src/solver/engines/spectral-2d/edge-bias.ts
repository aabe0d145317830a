import { sphere } from '../../../cells/one-d/radial.js';
import type { Model } from '../../../model/cell.js';
import { isExpected } from '../../../model/errors.js';
import { type Finding, finding } from '../../../model/findings.js';
import type { Curve } from '../../../model/protocol.js';
import { show } from '../../../model/units.js';
import { addMultiple, inner } from '../../../numerics/least-squares.js';

/** The bias in D that gets a warning. */
const NOTICEABLE = 0.02;
const RISE = 1.1;

/**
 * Warns when leaving out a planar electrode's edge biases a fitted D. To first order a disc's edge adds what a sphere of
 * its radius does (Oldham 1981), and a fit takes up the part of that which looks like a rise in every diffusivity.
 *
 * @param curve the model's own
 * @param solved gives another model's
 */
export function edgeCautions(model: Model, curve: Curve, solved: (model: Model) => Curve): Finding[] {
  const { cell, mechanism, protocol } = model;
  const { rim } = cell;
  const dissolved = mechanism.species.find(({ phase }) => phase !== 'surface');
  if (!rim || !dissolved) return [];
  const { length } = cell.domain(dissolved);
  const curved = { ...sphere.build({ radius: rim, diffusionLayer: length }), area: cell.area };
  const species = mechanism.species.map((one) => ({ ...one, D: RISE * one.D }));
  const response = protocol.signals[0].unit === 'V' ? 'potential' : 'current';
  const own = curve[response];
  const change = (other: Model): Float64Array => {
    const changed = solved(other)[response].slice();
    addMultiple(changed, -1, own);
    return changed;
  };
  try {
    const byEdge = change({ ...model, cell: curved });
    const byD = change({ ...model, mechanism: { ...mechanism, species } });
    // Where the response hardly depends on D, as a monolayer's, there is nothing to bias.
    if (!(inner(byD, byD) > 1e-5 * inner(own, own))) return [];
    const bias = (1 + ((Math.sqrt(RISE) - 1) * inner(byEdge, byD)) / inner(byD, byD)) ** 2 - 1;
    if (!(bias > NOTICEABLE)) return [];
    return [
      finding.caution(
        'edge',
        `If this electrode is a disc ${show(rim, 'm')} in radius, its edge, which geometry: planar leaves out, makes a D fitted to this curve too high by ` +
          `${bias < 1 ? `about ${Math.round(100 * bias)} %` : 'a factor of two or more'}. geometry: disc includes the edge.`,
        { size: bias, fix: { electrode: { geometry: 'disc' } } },
      ),
    ];
  } catch (error) {
    if (isExpected(error)) return [];
    throw error;
  }
}

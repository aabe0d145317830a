import { discCell, isDisc } from '../../cells/two-d/disc.js';
import { type CorrectionMaker, indices } from './term.js';

/** Up to this diffusion layer, in radii, the edge only adds to a plane's current. Beyond, it is what sets the current. */
const THIN = 0.15;
const USUAL_D = 1e-9;

/**
 * How much of an ideal inlaid disc's edge current there is: 1 if it is flush with a wide sheath, 0 if it lies in a
 * recess or at the end of a tube, and over 1 if it stands proud. It is that of a disc of another radius, area for area.
 */
export const edge: CorrectionMaker = ({ scans }) => {
  const { cell } = scans[0].model;
  const dissolved = scans.filter(({ model }) => model.mechanism.species.some(({ D }) => D > 0));
  if (
    !isDisc(cell) ||
    scans.some(
      ({ time, model }) => model.protocol.programme.kind !== 'transient' || USUAL_D * time > (THIN * cell.size) ** 2,
    )
  )
    return [];
  return [
    {
      on: indices(dissolved),
      mean: 1,
      spread: 0.3,
      worth: 2,
      range: [0.05, 1.3],
      longestStep: 1,
      shown: { unit: '' },
      model(model, share) {
        const { cell: own } = model;
        return isDisc(own)
          ? { ...model, cell: { ...discCell(own.size / share, own.diffusionLayer), area: own.area } }
          : model;
      },
    },
  ];
};

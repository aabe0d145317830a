import { GEOMETRIES } from '../../cells/index.js';
import { type CorrectionMaker, indices } from './term.js';

/** The stagnant layer that natural convection leaves in a still solution, in metres: 200 to 800 µm in water. */
export const LAYER = 4e-4;
/** Area over radius squared. */
const SOLID_ANGLE: Record<string, number> = { sphere: 4 * Math.PI, hemisphere: 2 * Math.PI };

/** Natural convection, as the logarithm of a diffusion layer's thickness. */
export const convection: CorrectionMaker = ({ scans, electrode }) => {
  const name = String(electrode.geometry ?? 'planar')
    .trim()
    .toLowerCase();
  const geometry = GEOMETRIES.find((one) => one.name === name);
  const open = ['planar', 'disc', 'microdisc', ...Object.keys(SOLID_ANGLE)].includes(name);
  if (!geometry || !open || electrode.diffusionLayer !== undefined || electrode.migration) return [];
  const felt = scans.filter(({ model: { mechanism, protocol, cell } }) => {
    const { programme, spectrum } = protocol;
    if (!mechanism.species.some(({ D }) => D > 0)) return false;
    // A spectrum lasts some periods of its lowest frequency, and one at a held potential follows a wait.
    const slowest = spectrum && (spectrum.potential === undefined ? 1 / Math.min(...spectrum.frequency) : Infinity);
    const duration = slowest ?? (programme.kind === 'steady' ? 0 : programme.times[programme.times.length - 1]);
    // The thinnest likely layer is not felt by the fastest likely solute before 0.5 s, nor ever by a small electrode.
    return duration > 0.5 && Math.sqrt(cell.area / Math.PI) > LAYER / 4;
  });
  if (felt.length === 0) return [];
  return [
    {
      on: indices(felt),
      mean: 0,
      spread: Math.LN2,
      worth: Infinity,
      range: [-2.5, 1.5],
      longestStep: 0.4,
      shown: { unit: 'm', of: (value) => LAYER * Math.exp(value) },
      model(model, value) {
        const { area } = model.cell;
        const size = name in SOLID_ANGLE ? { radius: Math.sqrt(area / SOLID_ANGLE[name]) } : { area };
        return { ...model, cell: geometry.build({ ...size, diffusionLayer: LAYER * Math.exp(value) }) };
      },
    },
  ];
};

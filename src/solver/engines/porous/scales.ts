import type { Grading } from '../../../cells/one-d/grading.js';
import type { Fibre, PorousCell } from '../../../cells/porous/porous.js';
import { FARADAY, thermalVoltage } from '../../../model/constants.js';
import { brief } from '../../../model/errors.js';
import { type Finding, finding } from '../../../model/findings.js';
import { show } from '../../../model/units.js';
import { extent } from '../../../numerics/vectors.js';
import type { Problem } from '../../problem.js';
import { thinnestLayer } from '../../truncated-domain.js';

/** The averaging needs a kinetic number well below 1, and times well above that of crossing a pore: by this factor. */
const MARGIN = 10;

/** The wall step that uses up a dissolved species fastest, with its rate constant over that species' D, in 1/m. */
export interface Fastest {
  equation: string;
  uptake: number;
}

/** The lowest and highest potential that is applied; undefined under current control. */
export function appliedRange({ model }: Problem<PorousCell>): [number, number] | undefined {
  const { programme } = model.protocol;
  if (programme.kind === 'steady') return extent(programme.potentials);
  if (programme.control === 'current') return undefined;
  let [low, high] = [Infinity, -Infinity];
  for (let index = 0; index < programme.legCount; index++) {
    const { start, end, value, slope } = programme.leg(index);
    low = Math.min(low, value, value + slope * (end - start));
    high = Math.max(high, value, value + slope * (end - start));
  }
  const swing = programme.sine?.amplitude ?? 0;
  return [low - swing, high + swing];
}

/** Each rate constant is taken at the more extreme potential, with reaction partners plentiful and the surface bare or full. */
export function fastestStep({ scheme }: Problem<PorousCell>, range: readonly number[]): Fastest {
  const { species, dissolved, wall, referenceAmounts, initial } = scheme;
  const full = Float64Array.from(referenceAmounts, (amount, s) =>
    s < dissolved ? Math.max(amount, initial[s]) : (referenceAmounts.at(-1) as number),
  );
  const bare = full.map((amount, s) => (s < dissolved ? amount : 0));
  const jacobian = new Float64Array(species.length + 1);
  let fastest = { equation: '', uptake: 0 };
  for (const step of wall) {
    for (const potential of range) {
      step.setPotential(potential);
      for (const amounts of [full, bare]) {
        step.rate(amounts, jacobian.fill(0), 0);
        for (let s = 0; s < dissolved; s++) {
          const uptake = step.instant && jacobian[s] !== 0 ? Infinity : Math.abs(jacobian[s]) / species[s].D;
          if (uptake > fastest.uptake) fastest = { equation: step.equation, uptake };
        }
      }
    }
  }
  return fastest;
}

/** Whether a front can travel through the depth, as it does in resistive pores, or where the walls fill up. */
export function hasFronts({ model, scheme }: Problem<PorousCell>): boolean {
  return model.cell.conductivity < Infinity || scheme.species.length > scheme.dissolved;
}

/** How the depth is meshed: finely enough at the mouth for the least distance that a reactant or the current gets in. */
export function depthGrading(problem: Problem<PorousCell>, uptake: number): Grading {
  const { model, scheme, finestTime, record } = problem;
  const { thickness, porosity, effectiveDiffusivity, specificArea, conductivity, area, fibre } = model.cell;
  const dissolved = scheme.species.slice(0, scheme.dissolved);
  const open = porosity * effectiveDiffusivity;
  let smallest = thickness;
  if (dissolved.length > 0) {
    const outside = Math.min(thinnestLayer(problem, dissolved), model.cell.domain(dissolved[0]).length);
    // However fast the step, a reactant must still cross the solution round a fibre.
    const crossing = fibre ? (fibre.radius * Math.log1p(fibre.domain.length / fibre.radius)) / fibre.specificArea : 0;
    // A reaction zone far thinner than the layer outside adds nothing to that layer's resistance.
    const zone = Math.max(Math.sqrt(open * (1 / (specificArea * uptake) + crossing)), 4e-3 * open * outside);
    // Thin layers form on the fibres. Midway between them, nothing changes over much less than their distance.
    const layer = Math.max(
      Math.sqrt(effectiveDiffusivity) * thinnestLayer(problem, dissolved),
      (fibre?.domain.length ?? 0) / 2,
    );
    smallest = Math.min(smallest, zone, layer);
  }
  if (conductivity < Infinity) {
    // The current gets in by charging what the pores hold, double layer and reactants alike, as along a cable.
    const held = scheme.referenceAmounts.map((amount, s) => Math.max(amount, scheme.initial[s]));
    const reactant =
      porosity * Math.max(0, ...held.slice(0, scheme.dissolved)) +
      (held.length > scheme.dissolved ? specificArea * held[held.length - 1] : 0);
    const pseudo = (scheme.electrons ** 2 * FARADAY * reactant) / (4 * thermalVoltage(model.mechanism.temperature));
    const capacitance = model.circuit.Cdl / (area * thickness) + pseudo;
    smallest = Math.min(smallest, thickness / 4, Math.sqrt((conductivity * open * finestTime) / capacitance));
  }
  const finest = thickness * record.hold(2 ** Math.floor(Math.log2(smallest / thickness / 2)));
  return { finest, coarsest: hasFronts(problem) ? thickness / 3 : thickness, length: thickness };
}

/** How the solution round a fibre is meshed: finely enough for its curvature and for the thinnest layer. */
export function shellGrading(problem: Problem<PorousCell>, { radius, domain: { length } }: Fibre): Grading {
  const { scheme, record } = problem;
  const smallest = Math.min(thinnestLayer(problem, scheme.species.slice(0, scheme.dissolved)), radius, length);
  return { finest: length * record.hold(2 ** Math.floor(Math.log2(smallest / length))), coarsest: length, length };
}

/** Warnings where the assumptions of volume averaging fail (Le et al. 2019, section 3). */
export function averagingCautions(
  { model, scheme, typicalTime, finestTime }: Problem<PorousCell>,
  { equation, uptake }: Fastest,
): Finding[] {
  const { pore } = model.cell;
  const cautions: Finding[] = [];
  const kinetic = pore * uptake;
  if (kinetic > 1 / MARGIN) {
    const size =
      kinetic < Infinity
        ? `reaches ${brief(Number(kinetic.toPrecision(2)))}`
        : 'is infinite, as the step is at equilibrium';
    cautions.push(
      finding.caution(
        'pore-kinetics',
        `The kinetic number k·(pore size)/D of ${equation} ${size}, and averaging over the pores needs it well below 1. ` +
          `Where it is not, what diffuses in reacts within the first pores, and its path is uncertain by about their size, ${show(pore, 'm')}.`,
        { about: equation },
      ),
    );
  }
  const crossing = pore ** 2 / Math.min(...scheme.species.slice(0, scheme.dissolved).map(({ D }) => D));
  const time = Math.min(typicalTime, 20 * finestTime);
  if (time < MARGIN * crossing) {
    cautions.push(
      finding.caution(
        'pore-time',
        `The time scale of the experiment, ${show(time, 's')}, is not long beside the ${show(crossing, 's')} that diffusion takes to cross a pore. ` +
          'Averaging over the pores takes each to be well mixed, so it overstates fast currents.',
      ),
    );
  }
  return cautions;
}

import { FARADAY } from '../../model/constants.js';
import { type Finding, finding } from '../../model/findings.js';
import { STANDARD_CONCENTRATION, type Term } from '../../model/mechanism.js';
import { show } from '../../model/units.js';
import { extent } from '../../numerics/vectors.js';
import type { Problem } from '../problem.js';

/** A cell's domain is at most about this many of its steady diffusion layers deep. Less would warn of lesser currents. */
const LAYERS = 4;

/**
 * Warns where a solid that never runs out dissolves faster than diffusion could carry off a molar solution of it.
 * Usually a bare electrode was meant.
 */
export function dissolutionCautions({ model, finestTime }: Problem, current: Float64Array): Finding[] {
  const { mechanism, cell } = model;
  const { species, reactions } = mechanism;
  if (!species.some(({ solid }) => solid)) return [];
  const membersOf = (side: readonly Term[]): typeof species => side.map((term) => species[term.species]);
  const [cathodic, anodic] = extent(current);
  for (const step of reactions.filter((one) => one.kind === 'electron-transfer')) {
    for (const [from, to, largest] of [
      [step.left, step.right, -cathodic],
      [step.right, step.left, anodic],
    ] as const) {
      const solid = membersOf(from).find((one) => one.solid);
      const solute = membersOf(to).find((one) => one.phase === 'solution' && !one.solid && !one.constant);
      if (!solid || !solute || !membersOf(from).every((one) => one.solid || one.constant)) continue;
      const steady = Math.min(cell.domain(solute).length, Math.sqrt(cell.area)) / LAYERS;
      const layer = Math.min(Math.sqrt(solute.D * finestTime), steady);
      const molar =
        (step.electrons * FARADAY * (cell.innerArea ?? cell.area) * STANDARD_CONCENTRATION * solute.D) / layer;
      if (largest <= molar) continue;
      const message =
        `Without a \`coverage\` the electrode is made of ${solid.name}, which dissolves at up to ${show(Number(largest.toPrecision(2)), 'A')}. ` +
        `That takes over 1 M of ${solute.name} beside it, more than a dilute solution holds. For a bare electrode, give ${solid.name} \`coverage: 0\`.`;
      return [finding.caution('dissolving-electrode', message, { about: solid.name })];
    }
  }
  return [];
}

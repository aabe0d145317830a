import { thermalVoltage } from '../../model/constants.js';
import {
  isAdsorbed,
  type Mechanism,
  netChange,
  type Reaction,
  type Species,
  type Term,
} from '../../model/mechanism.js';
import { findDependence } from '../../numerics/null-space.js';
import { restricted, withoutConstants } from './constant-species.js';
import { referenceDeposit } from './deposit.js';
import { withDispersion } from './dispersion.js';
import { startingAmounts } from './equilibrium.js';
import { isAutocatalytic, overdrawnBy } from './feedback.js';
import { type HeterogeneousReaction, heterogeneousReaction } from './heterogeneous.js';
import { type HomogeneousReaction, homogeneousReaction } from './homogeneous.js';

/** A mechanism made ready to solve. */
export interface Scheme {
  /**
   * Those that can affect the current: the `dissolved` ones first, then those on the surface. Where E0 or k0 is
   * spread, the adsorbed species are listed once for each bin and a last time for their mean over the surface.
   */
  species: readonly Species[];
  dissolved: number;
  /** Amounts at the start, in equilibrium. */
  initial: number[];
  /** For each species, an amount that counts as ordinary in its phase. */
  referenceAmounts: number[];
  bulk: HomogeneousReaction[];
  wall: HeterogeneousReaction[];
  /** Whether every step in the solution is of first order. */
  linear: boolean;
  /** Whether a trace of a species matters, as it multiplies itself or is a deposit. There may be several steady states. */
  autocatalytic: boolean;
  /** The dissolved species that cannot affect the current, and are kept only for their profiles. */
  bystanders: number[];
  /** The species that a step goes on using when they are gone, as its rate does not depend on them. */
  overdrawn: { species: number; equation: string }[];
  /** Whether the solution stays as it is until the electrode disturbs it. */
  stationary: boolean;
  /** An upper bound on the pseudo-first-order rate constants in the solution, 1/s. */
  fastestRate: number;
  /** The most electrons in one step, at least 1. */
  electrons: number;
}

/** The species whose amounts enter a reaction's rate. */
function inRate(reaction: Reaction): readonly Term[] {
  if (reaction.kind === 'chemical') return reaction.kb > 0 ? [...reaction.orders, ...reaction.right] : reaction.orders;
  if (reaction.kind === 'adsorption' || (reaction.reduction > 0 && reaction.oxidation > 0))
    return [...reaction.left, ...reaction.right];
  return reaction.reduction > 0 ? reaction.left : reaction.right;
}

/** Which species and reactions can affect the current, directly or through others, or can be driven below zero. */
function influence({ species, reactions }: Mechanism): { kept: boolean[]; active: boolean[] } {
  const kept = species.map(({ phase }) => phase === 'surface');
  const active = reactions.map(() => false);
  const changes = reactions.map((reaction) => netChange(reaction, species.length));
  for (let grew = true; grew; ) {
    grew = false;
    for (const [k, reaction] of reactions.entries()) {
      if (
        active[k] ||
        !(reaction.kind === 'electron-transfer' || changes[k].some((count, s) => count !== 0 && kept[s]))
      )
        continue;
      active[k] = true;
      grew = true;
      for (const term of inRate(reaction)) kept[term.species] = true;
      for (const s of overdrawnBy(reaction, species.length)) kept[s] = true;
    }
  }
  return { kept, active };
}

/**
 * Equilibria round a cycle state one condition twice and leave the rates undetermined, so the repeats are dropped:
 * electron transfers between adsorbed species first, as the isotherms state the interactions and they may not.
 */
function withoutRepeats(steps: HeterogeneousReaction[], dissolved: number): HeterogeneousReaction[] {
  const rank = ({ electrons, stoichiometry }: HeterogeneousReaction): number =>
    Number(electrons !== 0 && stoichiometry.slice(dissolved).some(Boolean));
  const instant = steps.filter((step) => step.instant).sort((a, b) => rank(a) - rank(b));
  if (instant.length < 2) return steps;
  const { independent } = findDependence(instant.map(({ stoichiometry }) => stoichiometry));
  return steps.filter((step) => !step.instant || independent.includes(instant.indexOf(step)));
}

function isStationary(bulk: readonly HomogeneousReaction[], initial: readonly number[]): boolean {
  if (bulk.length === 0) return true;
  const c = Float64Array.from(initial);
  return bulk.every(({ forward, backward, stoichiometry }) => {
    if (stoichiometry.length === 0) return true;
    const there = forward.rate(c, 0);
    return Math.abs(there - (backward?.rate(c, 0) ?? 0)) <= 1e-9 * there;
  });
}

/** @param everySpecies keep those that cannot affect the current too, as concentration profiles need */
export function compileScheme(stated: Mechanism, everySpecies = false): Scheme {
  const whole = withoutConstants(stated);
  const { kept, active } = influence(whole);
  const chosen = [...whole.species.keys()].filter((s) => everySpecies || kept[s]);
  const onSurface = (s: number): boolean => whole.species[s].phase === 'surface';
  const inSolution = chosen.filter((s) => !onSurface(s));
  const order = [...inSolution, ...chosen.filter(onSurface)];
  const mechanism = restricted(
    whole,
    whole.reactions.filter((_, k) => everySpecies || active[k]),
    order,
  );
  const dissolved = inSolution.length;

  const amounts = startingAmounts(whole);
  const initial = order.map((s) => amounts[s]);
  const smallest = (values: number[], otherwise: number): number =>
    Math.min(...values.filter((value) => value > 0), otherwise);
  const concentrations = whole.species.filter((_, s) => !onSurface(s)).map(({ amount }) => amount);
  const richest = Math.max(...concentrations, 0) || 1;
  const concentration = smallest(concentrations, richest);
  const coverage =
    Math.max(...initial.filter((_, s) => isAdsorbed(mechanism.species[s])), 0) || Math.min(whole.sites, 1e-6);

  const touchesSurface = ({ left, right }: Reaction): boolean =>
    [...left, ...right].some(({ species }) => species >= dissolved);
  const bulk: HomogeneousReaction[] = [];
  const sources = new Map<HeterogeneousReaction, Reaction>();
  const atWall = (reaction: Reaction): HeterogeneousReaction =>
    heterogeneousReaction(reaction, mechanism, 1e-9 * (touchesSurface(reaction) ? coverage : concentration));
  for (const reaction of mechanism.reactions) {
    if (reaction.kind === 'chemical' && !touchesSurface(reaction))
      bulk.push(homogeneousReaction(reaction, order.length, 1e-9 * concentration, richest));
    else sources.set(atWall(reaction), reaction);
  }
  const wall = withoutRepeats([...sources.keys()], dissolved);
  const uniform = {
    species: mechanism.species,
    dissolved,
    initial,
    referenceAmounts: mechanism.species.map(({ deposit }, s) =>
      s < dissolved ? concentration : deposit ? referenceDeposit(s, mechanism) : coverage,
    ),
    bulk,
    wall,
    linear: bulk.every(({ forward, backward }) => forward.linear && (backward?.linear ?? true)),
    autocatalytic: isAutocatalytic(mechanism) || mechanism.species.some(({ deposit }) => deposit),
    bystanders: [...inSolution.keys()].filter((k) => !kept[inSolution[k]]),
    overdrawn: mechanism.reactions.flatMap((reaction) =>
      overdrawnBy(reaction, order.length).map((species) => ({ species, equation: reaction.equation })),
    ),
    stationary: isStationary(bulk, initial),
    fastestRate: bulk.reduce((sum, { fastest }) => sum + fastest, 0),
    electrons: Math.max(1, ...wall.map(({ electrons }) => Math.abs(electrons))),
  };
  const reactions = wall.map((step) => sources.get(step) as Reaction);
  const spreads = reactions.map((reaction) => (reaction.kind === 'electron-transfer' ? reaction.spread : undefined));
  if (!spreads.some(Boolean)) return uniform;
  return {
    ...uniform,
    ...withDispersion(uniform, spreads, thermalVoltage(whole.temperature), () => reactions.map(atWall)),
  };
}

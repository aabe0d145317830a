import type { Mechanism, Reaction, Term } from '../../model/mechanism.js';
import { substituted } from '../../model/rate-laws/formula.js';

/** The mechanism with only the species in `order`, renumbered. */
export function restricted(mechanism: Mechanism, reactions: readonly Reaction[], order: readonly number[]): Mechanism {
  const renumber = (terms: readonly Term[]): Term[] =>
    terms
      .map(({ species, count }) => ({ species: order.indexOf(species), count }))
      .filter(({ species }) => species >= 0);
  const stays = ({ species }: Term): boolean => order[species] === species;
  return {
    ...mechanism,
    species: order.map((s) => mechanism.species[s]),
    reactions: reactions.map((reaction) => {
      if (reaction.kind !== 'chemical' && reaction.left.every(stays) && reaction.right.every(stays)) return reaction;
      const sides = { left: renumber(reaction.left), right: renumber(reaction.right) };
      return reaction.kind === 'chemical'
        ? { ...reaction, ...sides, orders: renumber(reaction.orders) }
        : { ...reaction, ...sides };
    }),
    interactions: mechanism.interactions.map(({ between: [p, q], a }) => ({
      between: [order.indexOf(p), order.indexOf(q)],
      a,
    })),
  };
}

/** The mechanism with its constant species taken into the rate constants. A side of an equation may end up empty. */
export function withoutConstants(mechanism: Mechanism): Mechanism {
  const { species } = mechanism;
  if (!species.some(({ constant }) => constant)) return mechanism;
  const held = (terms: readonly Term[]): number =>
    terms.reduce((all, { species: s, count }) => all * (species[s].constant ? species[s].amount ** count : 1), 1);
  const reactions = mechanism.reactions.map((step): Reaction => {
    if (step.kind === 'electron-transfer')
      return { ...step, reduction: step.reduction * held(step.left), oxidation: step.oxidation * held(step.right) };
    if (step.kind === 'adsorption') {
      // Desorption goes as kads/K, which must survive a concentration of zero.
      const supply = held(step.left) || 1e-100;
      return { ...step, K: step.K * supply, kads: step.kads * supply };
    }
    const { formula, orders } = step;
    if (!formula) return { ...step, kf: step.kf * held(orders), kb: step.kb * held(step.right) };
    const varying = orders.filter((term) => !species[term.species].constant);
    return {
      ...step,
      formula: substituted(formula, (index) =>
        varying.includes(orders[index])
          ? { type: 'amount', index: varying.indexOf(orders[index]) }
          : { type: 'literal', value: species[orders[index].species].amount },
      ),
    };
  });
  return restricted(
    mechanism,
    reactions,
    [...species.keys()].filter((s) => !species[s].constant),
  );
}

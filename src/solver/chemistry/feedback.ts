import { type Mechanism, netChange, type Reaction, sitesTaken, type Term } from '../../model/mechanism.js';

/** One direction of a reaction: the molecules that its rate depends on, and those that it leaves. */
interface Arrow {
  reaction: Reaction;
  from: readonly Term[];
  to: readonly Term[];
}

function directionsOf(reaction: Reaction): { forward: boolean; backward: boolean } {
  if (reaction.kind === 'adsorption') return { forward: true, backward: true };
  return reaction.kind === 'chemical'
    ? { forward: reaction.kf > 0, backward: reaction.kb > 0 }
    : { forward: reaction.reduction > 0, backward: reaction.oxidation > 0 };
}

/** A free site counts as one more species, after the last. */
function arrowsOf({ species, reactions, sites }: Mechanism): Arrow[] {
  const arrows: Arrow[] = [];
  for (const reaction of reactions) {
    const taken = sites < Infinity ? sitesTaken(reaction, species) : 0;
    const left = taken > 0 ? [...reaction.left, { species: species.length, count: taken }] : reaction.left;
    const right = taken < 0 ? [...reaction.right, { species: species.length, count: -taken }] : reaction.right;
    const { forward, backward } = directionsOf(reaction);
    const catalysts =
      reaction.kind === 'chemical' ? reaction.orders.filter((one) => !left.some((t) => t.species === one.species)) : [];
    if (forward) arrows.push({ reaction, from: [...left, ...catalysts], to: [...right, ...catalysts] });
    if (backward) arrows.push({ reaction, from: right, to: left });
  }
  return arrows;
}

/** The species from which reactions other than `without` lead to `seed`, by paths that avoid the `barred` ones. */
function leadingTo(seed: number, arrows: readonly Arrow[], without: Reaction, barred: readonly Term[]): Set<number> {
  const found = new Set([seed]);
  for (const known of found)
    for (const { reaction, from, to } of arrows)
      if (reaction !== without && to.some(({ species }) => species === known))
        for (const { species } of from) if (!barred.some((term) => term.species === species)) found.add(species);
  return found;
}

function total(terms: readonly Term[]): number {
  return terms.reduce((sum, { count }) => sum + count, 0);
}

/**
 * Whether some molecule can give rise to two of its kind: a reaction that it enters leaves two molecules, and both
 * lead back to it by other reactions. Autocatalysis, comproportionation and a reaction between adsorbed species that
 * frees their sites are all of this form. The test is on the equations alone, so it errs towards yes.
 */
export function isAutocatalytic(mechanism: Mechanism): boolean {
  const branches = (to: readonly Term[]): boolean => to.length > 1 || to[0]?.count > 1;
  if (
    mechanism.reactions.length < 2 &&
    !mechanism.reactions.some(({ left, right }) => branches(left) || branches(right))
  )
    return false;
  const arrows = arrowsOf(mechanism);
  return arrows.some(
    ({ reaction, from, to }) =>
      branches(to) &&
      from.some((seed) => {
        const partners = from.filter(({ species }) => species !== seed.species);
        const [returning, direct] = [[], partners].map((barred) => {
          const leadBack = leadingTo(seed.species, arrows, reaction, barred);
          return to.filter(({ species }) => leadBack.has(species));
        });
        // A product that leads back only by way of a partner just replaces it, as in the disproportionation of an ECE.
        const replacing = Math.min(total(returning) - total(direct), total(partners));
        const sites = returning.find(({ species }) => species === mechanism.species.length)?.count ?? 0;
        // A molecule that desorbs needs the site that it freed to come back, so the two count as one.
        return Math.max(sites, total(returning) - sites - replacing) > seed.count;
      }),
  );
}

/** The species that a step uses up at a rate that does not depend on them, so that it goes on when they are gone. */
export function overdrawnBy(reaction: Reaction, count: number): number[] {
  if (reaction.kind !== 'chemical' || reaction.orders === reaction.left || !(reaction.kf > 0)) return [];
  const change = netChange(reaction, count);
  return reaction.left
    .map(({ species }) => species)
    .filter((s) => change[s] < 0 && !reaction.orders.some((term) => term.species === s && term.count > 0));
}

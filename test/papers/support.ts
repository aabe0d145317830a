import { curveOf, deviation, reference } from '../support/index.js';

/** A check against a curve of the independent solver, for a paper that prints only figures of its own. */
export function referenceCurve(what, name, options = undefined) {
  return {
    what: `${what}: % of the peak from \`${name}\``,
    under: 0.1,
    origin: 'independent solver',
    found() {
      const { text, current } = reference(name);
      return 100 * deviation(curveOf(text, options).current, current);
    },
  };
}

import { SolverError } from '../../model/errors.js';
import { attractionOf, isAdsorbed, type Mechanism, netChange, sitesTaken, type Term } from '../../model/mechanism.js';
import { factorise, substitute } from '../../numerics/dense.js';
import { findDependence } from '../../numerics/null-space.js';
import { clamp, dot, largest } from '../../numerics/vectors.js';

/** A reversible step. It is at rest when Σ powers·ln c = logK + Σ pull·c. */
interface Balance {
  equation: string;
  left: readonly Term[];
  right: readonly Term[];
  /** For each amount, as are `powers` and `pull`. */
  change: number[];
  powers: number[];
  logK: number;
  pull?: number[];
}

/** Interactions are switched on in this many stages, each of which starts Newton's method close to its root. */
const STAGES = 8;

/**
 * The amount of each species when the experiment starts. The solution reaches its equilibrium first, and then the
 * surface reaches its own with that solution. A species whose coverage is stated does not first exchange by its isotherm.
 */
export function startingAmounts(mechanism: Mechanism): number[] {
  const { species, reactions, sites } = mechanism;
  const bound = (s: number): boolean => isAdsorbed(species[s]);
  // Free sites count as one more species.
  const vacant = species.length;
  const amounts = species.map(({ amount }) => amount);
  if (reactions.every(({ kind }) => kind === 'electron-transfer')) return amounts;
  const inSolution: Balance[] = [];
  const onSurface: Balance[] = [];
  const isotherms = reactions.filter((step) => step.kind === 'adsorption' && amounts[step.right[0].species] === 0);
  for (const step of reactions) {
    const { equation, left, right } = step;
    // A deposit starts as it is stated.
    if ([...left, ...right].some((term) => species[term.species].deposit)) continue;
    const change = netChange(step, vacant + 1);
    if (step.kind === 'adsorption' && isotherms.includes(step)) {
      change[vacant] = -1;
      const pull = [...attractionOf(right[0].species, mechanism).map((a) => (2 * a) / sites), 0];
      const arriving = [...left, { species: vacant, count: 1 }];
      onSurface.push({ equation, left: arriving, right, change, powers: change, logK: Math.log(step.K), pull });
    } else if (step.kind === 'chemical' && step.kf > 0 && step.kb > 0) {
      if (isotherms.length > 0) change[vacant] = -sitesTaken(step, species);
      const powers = netChange({ left: step.orders, right }, vacant + 1);
      const list = [...left, ...right].some((term) => bound(term.species)) ? onSurface : inSolution;
      list.push({ equation, left, right, change, powers, logK: Math.log(step.kf / step.kb) });
    }
  }
  if (inSolution.length + onSurface.length === 0) return amounts;
  amounts.push(
    Math.max(
      amounts.reduce((rest, amount, s) => rest - (bound(s) ? amount : 0), sites),
      0,
    ),
  );
  equilibrate(inSolution, amounts, () => true);
  equilibrate(onSurface, amounts, (s) => s === vacant || bound(s));
  return amounts.slice(0, vacant);
}

/** The steps that can run in either direction from what is present, or from what such steps make. */
function runnable(steps: readonly Balance[], amounts: readonly number[], moves: (s: number) => boolean): Balance[] {
  const present = amounts.map((amount) => amount > 0);
  const has = (side: readonly Term[]): boolean => side.every(({ species }) => present[species]);
  const supplied = steps.filter(({ powers }) => powers.every((power, s) => power === 0 || moves(s) || present[s]));
  for (let count = 0; ; ) {
    const active = supplied.filter(({ left, right }) => has(left) || has(right));
    if (active.length === count) return active;
    count = active.length;
    for (const { change } of active) for (const [s, n] of change.entries()) present[s] ||= n !== 0 && moves(s);
  }
}

/**
 * Newton's method in ln c on the mass-action and conservation laws, which keeps trace species accurate.
 *
 * @param moves whether an amount may change; the others are held
 */
function equilibrate(steps: readonly Balance[], amounts: number[], moves: (s: number) => boolean): void {
  const active = runnable(steps, amounts, moves);
  const involved = [...amounts.keys()].filter((s) => moves(s) && active.some(({ change }) => change[s] !== 0));
  const n = involved.length;
  if (n === 0) return;
  const picked = (values: readonly number[]): number[] => involved.map((s) => values[s]);
  const held = (weights: readonly number[], of: (amount: number) => number): number =>
    weights.reduce(
      (sum, weight, s) => (weight === 0 || involved.includes(s) ? sum : sum + weight * of(amounts[s] || 1e-300)),
      0,
    );
  const changes = active.map(({ change }) => picked(change));
  const laws = findDependence(changes).independent.map((k) => {
    const { powers, logK, pull = amounts.map(() => 0) } = active[k];
    return {
      powers: picked(powers),
      logK: logK - held(powers, Math.log),
      pull: picked(pull),
      pulled: held(pull, (c) => c),
    };
  });
  const given = picked(amounts);
  const conserved = findDependence(involved.map((_, i) => changes.map((change) => change[i]))).relations;
  const logs = given.map((amount) => Math.log(amount || 1e-3 * largest(given) || 1e-6));
  const matrix = new Float64Array(n * n);
  const step = new Float64Array(n);
  const pivots = new Int32Array(n);
  let stage = active.some(({ pull }) => pull?.some(Boolean)) ? 0 : STAGES;
  for (let iteration = 0; iteration < 1000; iteration++) {
    const c = logs.map(Math.exp);
    const strength = stage / STAGES;
    for (const [row, { powers, logK, pull, pulled }] of laws.entries()) {
      for (let i = 0; i < n; i++) matrix[row * n + i] = powers[i] - strength * pull[i] * c[i];
      step[row] = logK + strength * (pulled + dot(pull, c)) - dot(powers, logs);
    }
    for (const [k, weights] of conserved.entries()) {
      const row = laws.length + k;
      const size = dot(weights.map(Math.abs), c);
      for (let i = 0; i < n; i++) matrix[row * n + i] = (weights[i] * c[i]) / size;
      step[row] = (dot(weights, given) - dot(weights, c)) / size;
    }
    if (stage < STAGES && largest(step) < 1e-3) {
      stage++;
      continue;
    }
    if (largest(step) < 1e-13) {
      for (const [i, s] of involved.entries()) amounts[s] = c[i];
      return;
    }
    factorise(matrix, n, pivots);
    substitute(matrix, n, pivots, step);
    // Full steps can cycle round the steep part of an isotherm; ever shorter ones do not.
    const limit = iteration < 200 ? 2 : 20 / (iteration - 190);
    for (let i = 0; i < n; i++) logs[i] += clamp(step[i], -2 * limit, limit);
  }
  throw new SolverError(`no equilibrium was found for ${active.map(({ equation }) => equation).join(' and ')}.`);
}

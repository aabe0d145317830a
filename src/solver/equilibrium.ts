import { SolverError } from '../model/errors.js';
import { type ChemicalStep, type Mechanism, netChange, type Term } from '../model/mechanism.js';
import { factorise, substitute } from '../numerics/dense.js';
import { findDependence } from '../numerics/null-space.js';
import { clamp, dot, largest } from '../numerics/vectors.js';
import { attractionOf } from './wall-steps.js';

/** The amount of each species when the experiment starts: reversible steps and adsorption are at equilibrium. */
export function startingAmounts(mechanism: Mechanism): number[] {
  const { species, reactions } = mechanism;
  const amounts = species.map(({ amount }) => amount);
  const reversible = reactions.filter(
    (step): step is ChemicalStep => step.kind === 'chemical' && step.kf > 0 && step.kb > 0,
  );
  const among = (onSurface: boolean): ChemicalStep[] =>
    reversible.filter(({ left, right }) =>
      [...left, ...right].every((term) => (species[term.species].phase === 'surface') === onSurface),
    );
  equilibrate(among(false), amounts);
  adsorb(mechanism, amounts);
  equilibrate(among(true), amounts);
  return amounts;
}

/** The steps that can run in either direction from what is present, or from what such steps make. */
function runnable(steps: readonly ChemicalStep[], amounts: readonly number[]): ChemicalStep[] {
  const present = amounts.map((amount) => amount > 0);
  const has = (side: readonly Term[]): boolean => side.every(({ species }) => present[species]);
  for (let count = 0; ; ) {
    const active = steps.filter(({ left, right }) => has(left) || has(right));
    if (active.length === count) return active;
    count = active.length;
    for (const { left, right } of active) for (const { species } of [...left, ...right]) present[species] = true;
  }
}

/** Newton's method in ln c on the mass-action and conservation laws, which keeps trace species accurate. */
function equilibrate(reversible: readonly ChemicalStep[], amounts: number[]): void {
  const active = reversible.length > 0 ? runnable(reversible, amounts) : [];
  if (active.length === 0) return;
  const involved = [...new Set(active.flatMap(({ left, right }) => [...left, ...right].map(({ species }) => species)))];
  const n = involved.length;
  const over = (left: readonly Term[], right: readonly Term[]): number[] => {
    const change = netChange({ left, right }, amounts.length);
    return involved.map((s) => change[s]);
  };
  const changes = active.map(({ left, right }) => over(left, right));
  const laws = findDependence(changes).independent.map((k) => ({
    powers: over(active[k].orders, active[k].right),
    logK: Math.log(active[k].kf / active[k].kb),
  }));
  const given = involved.map((s) => amounts[s]);
  const conserved = findDependence(involved.map((_, i) => changes.map((change) => change[i]))).relations;
  const logs = given.map((amount) => Math.log(amount || 1e-3 * largest(given)));
  const matrix = new Float64Array(n * n);
  const step = new Float64Array(n);
  const pivots = new Int32Array(n);
  for (let iteration = 0; iteration < 500; iteration++) {
    const c = logs.map(Math.exp);
    for (const [row, { powers, logK }] of laws.entries()) {
      matrix.set(powers, row * n);
      step[row] = logK - dot(powers, logs);
    }
    for (const [k, weights] of conserved.entries()) {
      const size = dot(weights.map(Math.abs), c);
      matrix.set(
        weights.map((weight, i) => (weight * c[i]) / size),
        (laws.length + k) * n,
      );
      step[laws.length + k] = (dot(weights, given) - dot(weights, c)) / size;
    }
    if (largest(step) < 1e-13) {
      for (const [i, s] of involved.entries()) amounts[s] = c[i];
      return;
    }
    factorise(matrix, n, pivots);
    substitute(matrix, n, pivots, step);
    for (let i = 0; i < n; i++) logs[i] += clamp(step[i], -4, 2);
  }
  throw new SolverError(`no equilibrium was found for ${active.map(({ equation }) => equation).join(' and ')}.`);
}

/** Γ = K·c·(sites − ΣΓ)·exp(2 Σ a·θ), by damped iteration from a bare surface. A stated coverage is kept. */
function adsorb(mechanism: Mechanism, amounts: number[]): void {
  const { species, reactions, sites } = mechanism;
  const layers = reactions.flatMap((step) => {
    if (step.kind !== 'adsorption' || amounts[step.right[0].species] > 0) return [];
    const bound = step.right[0].species;
    return [{ bound, activity: step.K * amounts[step.left[0].species], attraction: attractionOf(bound, mechanism) }];
  });
  if (layers.length === 0) return;
  const room = species.reduce((rest, { phase }, s) => rest - (phase === 'surface' ? amounts[s] : 0), sites);
  const damping = 1 / (1 + Math.max(...layers.map(({ attraction }) => largest(attraction))));
  for (let iteration = 0; iteration < 20_000; iteration++) {
    const shares = layers.map(
      ({ activity, attraction }) => activity * Math.exp((2 * dot(attraction, amounts)) / sites),
    );
    const total = shares.reduce((sum, share) => sum + share, 1);
    let settled = true;
    for (const [k, { bound }] of layers.entries()) {
      const change = (room * shares[k]) / total - amounts[bound];
      amounts[bound] += damping * change;
      settled &&= Math.abs(change) <= 1e-14 * amounts[bound];
    }
    if (settled) return;
  }
  throw new SolverError('the starting coverage did not settle.');
}

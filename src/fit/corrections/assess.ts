import { addMultiple } from '../../numerics/least-squares.js';
import { clamp } from '../../numerics/vectors.js';
import { MISFIT_POINTS } from '../../objective/noise-level.js';
import type { Correction } from '../../study/corrections.js';
import { NORMAL_95 } from '../intervals/ranges.js';
import type { CorrectionResult } from '../result.js';
import type { CorrectedObjective } from './objective.js';
import { type Joint, solveJointly, weightsFor } from './revise.js';

/** A step in a coordinate beyond which a straight line says only that the change is large. */
const LONGEST_SHIFT = 4;

/** How often the weights are lowered for the misfit that leaving a correction out would cause. */
const MOST_ROUNDS = 4;

/** The corrections whose size is the sum of their terms. */
const SUMMED: Correction[] = ['charging', 'impurity', 'surface'];

export interface Assessment extends CorrectionResult {
  correction: Correction;
  /** The rise in χ² if it is left out, with everything else free to make up for it. */
  evidence: number;
  /** The spread of its size beforehand. */
  usual: number;
  /** How far each coordinate would then move. */
  steps: number[];
}

/**
 * Solves the linearised fit again without each correction in turn.
 *
 * @param applied whether the terms have been put into the model, and so have to be taken out of it
 */
export function assess(objective: CorrectedObjective, x: readonly number[], applied = true): Assessment[] {
  const whole = solveJointly(objective, x);
  const here = objective.anchorAt(x);
  if (!whole || !here) return [];
  const { terms, coordinates, series, weights, state } = objective;
  const values = objective.valuesAt(x);
  const variances = whole.variances();
  const names = [...new Set(terms.map(({ correction }) => correction))].filter((name) => name !== 'floor');
  return names.map((correction) => {
    const isOwn = (t: number): boolean => terms[t].correction === correction;
    const without = objective.appliedAt(values).map((value, t) => (isOwn(t) ? Number.NaN : value));
    const effects = here.curves.map((curve, experiment) =>
      applied ? objective.effectOf(values, experiment, without, curve) : undefined,
    );
    const spreads = state.spreads.map((spread, t) => (isOwn(t) ? 0 : spread));
    const solved = (by: readonly number[]): Joint => {
      const residuals = new Float64Array(objective.length);
      for (const [k, one] of series.entries()) {
        const effect = effects[one.experiment]?.subarray(one.offset - objective.rowsOf(one.experiment).offset);
        if (effect) addMultiple(one.within(residuals), by[k], effect);
      }
      return solveJointly(objective, x, spreads, by, residuals) as Joint;
    };
    let rest = solved(weights);
    const evidence = rest.cost - whole.cost;
    // A fit that lacked it would see the misfit and trust its data less, rather than bend every other term to hide it.
    for (let round = 0, by = weights; evidence > MISFIT_POINTS && round < MOST_ROUNDS; round++) {
      const eased = weightsFor(objective, rest, by, true);
      if (eased.every((weight, k) => weight > 0.9 * by[k])) break;
      by = eased;
      rest = solved(by);
    }
    const steps = rest.step.map((step, k) => clamp(step - whole.step[k], -LONGEST_SHIFT, LONGEST_SHIFT));
    const shifts = coordinates.map(({ parameter, toValue }, k) => [
      parameter.name,
      toValue(x[k] + steps[k]) - toValue(x[k]),
    ]);
    const sized = [...terms.keys()].filter((t) => isOwn(t) && terms[t].shown);
    const [t] = sized;
    const { shown, population } = terms[t] ?? {};
    const { unit, of = (value: number): number => value } = shown ?? {};
    const best = (at: number): number => terms[at].mean + state.spreads[at] * whole.terms[at];
    const half = NORMAL_95 * state.spreads[t] * Math.sqrt(variances[t]);
    let size: Omit<CorrectionResult, 'shifts'> = { unit };
    // Of what differs from scan to scan, the size is the standard deviation.
    if (population === 'scan') size.value = state.spreads[t];
    else if (SUMMED.includes(correction) && sized.length > 1) size.value = sized.reduce((sum, at) => sum + best(at), 0);
    else if (shown) size = { value: of(best(t)), unit, interval: [of(best(t) - half), of(best(t) + half)] };
    return {
      correction,
      ...(shown && size),
      shifts: Object.fromEntries(shifts),
      evidence,
      usual: terms[t]?.spread,
      steps,
    };
  });
}

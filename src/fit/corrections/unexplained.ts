import { faultShare } from '../../objective/noise-level.js';
import { UNKNOWN_DEPLETION } from './history.js';
import { UNKNOWN_SHAPE } from './impurity.js';
import type { CorrectedObjective } from './objective.js';

/** What such waves add up to in a clean cell, as a share of the peak, by taking some of the charging and the background. */
const BY_CHANCE = 0.015;

/** The misfit that no correction explains, or explains only roughly, as a share of the peak. */
export function unexplainedShare(objective: CorrectedObjective, residuals: Float64Array): number {
  const { series, weights, terms } = objective;
  const parts = series.map((one, k) => one.within(residuals).map((value) => value / weights[k]));
  const sizes = series.map(({ size }) => size);
  const depleted = terms.some(({ correction, model }) => correction === 'history' && model);
  const values = objective.termValues(residuals);
  const sizeOf = (name: string): number =>
    Math.abs(values.reduce((sum, value, t) => (terms[t].correction === name && terms[t].shown ? sum + value : sum), 0));
  const waves = Math.hypot(...['impurity', 'surface'].map((name) => Math.max(sizeOf(name) - BY_CHANCE, 0)));
  return Math.hypot(faultShare(parts, sizes), depleted ? UNKNOWN_DEPLETION : 0, UNKNOWN_SHAPE * waves);
}

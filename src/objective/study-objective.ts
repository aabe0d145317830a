import { type InputError, isExpected, type SolverError, within } from '../model/errors.js';
import type { Curve } from '../model/protocol.js';
import { distance } from '../numerics/vectors.js';
import type { Linearisation, Objective } from '../optimisers/objective.js';
import { type SolverSettings, solve } from '../solver/solve.js';
import { Tape } from '../solver/tape.js';
import type { Study } from '../study/study.js';
import { type Coordinate, coordinateOf } from './coordinates.js';
import { Series } from './series.js';

/** Within this distance of where they were chosen, meshes and time steps are reused, which keeps the cost smooth. */
const FROZEN_RADIUS = 0.1;
/** The forward difference for a Jacobian: far above the solver's rounding, far below where curvature shows. */
const DIFFERENCE = 1e-4;

/** Simulations of every measured experiment at one point, with the tapes that gave them. */
interface Evaluation {
  x: readonly number[];
  /** Where the tapes were recorded. */
  origin: readonly number[];
  tapes: Tape[];
  curves: Curve[];
}

/** The weighted residuals of a study's measured experiments, as a function of its fitted parameters. */
export class StudyObjective implements Objective {
  readonly coordinates: readonly Coordinate[];
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  readonly start: readonly number[];
  readonly series: readonly Series[];
  readonly length: number;
  /** One for each series: the reciprocal of its noise level. At first that is its largest value. */
  weights: number[];
  simulations = 0;
  /** Points at which the model could not be computed, and why the last could not. */
  failures = 0;
  lastFailure: InputError | SolverError | undefined;
  private readonly measured: number[];
  private anchor: Evaluation | undefined;
  private latest: Evaluation | undefined;

  /** @param values of every parameter: the fixed ones, and where the fitted ones start */
  constructor(
    readonly study: Study,
    private readonly values: readonly number[],
    readonly solver: SolverSettings,
  ) {
    this.coordinates = study.parameters.flatMap((parameter, slot) =>
      parameter.fitted ? [coordinateOf(parameter, slot, values[slot])] : [],
    );
    this.lower = this.coordinates.map(({ lower }) => lower);
    this.upper = this.coordinates.map(({ upper }) => upper);
    this.start = this.coordinates.map(({ fromValue, slot }) => fromValue(values[slot]));
    this.measured = [...study.experiments.keys()].filter((index) => study.experiments[index].data);
    let length = 0;
    this.series = study.experiments.flatMap(({ data }, index) =>
      (data?.protocol.signals ?? []).map((signal) => {
        const series = new Series(index, data as NonNullable<typeof data>, signal, length);
        length += series.points.length;
        return series;
      }),
    );
    this.length = length;
    this.weights = this.series.map(({ size }) => 1 / (size || 1));
  }

  /** The value of every parameter of the study at a point. */
  valuesAt(x: readonly number[]): number[] {
    const values = [...this.values];
    for (const [k, { slot, toValue }] of this.coordinates.entries()) values[slot] = toValue(x[k]);
    return values;
  }

  residuals(x: readonly number[]): Float64Array | undefined {
    const evaluation = this.evaluate(x);
    return evaluation && this.compare(evaluation.curves);
  }

  linearise(x: readonly number[]): Linearisation | undefined {
    const here = this.evaluate(x);
    if (!here) return undefined;
    this.anchor = here;
    const residuals = this.compare(here.curves);
    const columns: Float64Array[] = [];
    for (const [k, { parameter }] of this.coordinates.entries()) {
      const shift = (step: number): Float64Array | undefined => {
        const values = this.valuesAt(x.with(k, x[k] + step));
        const moved = (index: number): boolean => (parameter.experiment ?? index) === index;
        const curves = this.attempt((index) =>
          moved(index) ? this.simulate(index, values, here.tapes[index].replay()) : here.curves[index],
        );
        const column = curves && this.compare(curves);
        for (let i = 0; column && i < column.length; i++) column[i] = (column[i] - residuals[i]) / step;
        return column;
      };
      const step = x[k] + DIFFERENCE > this.upper[k] ? -DIFFERENCE : DIFFERENCE;
      const column = shift(step) ?? shift(-step);
      if (!column) return undefined;
      columns.push(column);
    }
    return { residuals, columns };
  }

  /** The residuals of simulated curves, which are indexed by experiment. */
  compare(curves: readonly Curve[], weights: readonly number[] = this.weights): Float64Array {
    const residuals = new Float64Array(this.length);
    for (const [k, series] of this.series.entries()) series.compare(curves[series.experiment], weights[k], residuals);
    return residuals;
  }

  private simulate(index: number, values: readonly number[], tape: Tape): Curve {
    const experiment = this.study.experiments[index];
    const model = experiment.model(values);
    this.simulations++;
    return within(experiment.place, () => solve(model, this.solver, tape)).curve;
  }

  private attempt(run: (experiment: number) => Curve): Curve[] | undefined {
    const curves: Curve[] = [];
    try {
      for (const index of this.measured) curves[index] = run(index);
      return curves;
    } catch (error) {
      if (!isExpected(error)) throw error;
      this.lastFailure = error;
      return undefined;
    }
  }

  private evaluate(x: readonly number[]): Evaluation | undefined {
    const { anchor, latest } = this;
    if (latest && distance(x, latest.x) === 0) return latest;
    const values = this.valuesAt(x);
    const near = anchor && distance(x, anchor.origin) <= FROZEN_RADIUS;
    const replayed = near
      ? this.attempt((index) => this.simulate(index, values, anchor.tapes[index].replay()))
      : undefined;
    if (anchor && replayed) this.latest = { ...anchor, x: [...x], curves: replayed };
    else {
      const tapes = this.study.experiments.map(() => Tape.blank());
      const curves = this.attempt((index) => this.simulate(index, values, tapes[index]));
      if (!curves) this.failures++;
      this.latest = curves && { x: [...x], origin: [...x], tapes, curves };
    }
    return this.latest;
  }
}

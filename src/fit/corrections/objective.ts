import type { Model } from '../../model/cell.js';
import type { Finding } from '../../model/findings.js';
import type { Curve } from '../../model/protocol.js';
import { addMultiple, removeProjection, scale } from '../../numerics/least-squares.js';
import { clamp, dot } from '../../numerics/vectors.js';
import { MISFIT_POINTS } from '../../objective/noise-level.js';
import type { Series } from '../../objective/series.js';
import { type Setup, StudyObjective } from '../../objective/study-objective.js';
import { BlockJacobian, type Column, type PriorRow } from '../../optimisers/block-jacobian.js';
import type { DiscretisationRecord } from '../../solver/discretisation-record.js';
import type { SolverSettings } from '../../solver/solve.js';
import type { Correction } from '../../study/corrections.js';
import type { Study } from '../../study/study.js';
import type { Block } from '../../uncertainty/noise.js';
import type { NamedTerm, Overrides, Trial } from './term.js';
import { termsOf } from './terms.js';

/** The forward difference for a term's slope, in its prior's standard deviations. */
const DIFFERENCE = 1e-3;

/** The terms follow the coordinates for about this far, beyond which a straight line is no guide. */
const FOLLOWED = 1.5;

function isSimulated({ model, instrument }: NamedTerm): boolean {
  return model !== undefined || instrument !== undefined;
}

/** Where the corrections stand. It is plain data that is replaced and never changed, so threads can be sent it. */
export interface CorrectionState {
  corrections: readonly Correction[];
  groups: readonly (string | undefined)[];
  /** For each term, the value that is put into the model; NaN while it is left out. */
  applied: readonly number[];
  /** The point at which they were applied, and how each term's best value follows each shared coordinate from there. */
  origin?: readonly number[];
  follows?: readonly (readonly number[] | undefined)[];
  /** The point at which the shapes that need simulations were last made. */
  shapedAt?: readonly number[];
  spreads: readonly number[];
  /** For each experiment, the unweighted slopes of its residuals with the terms that act on it. */
  slopes: readonly (readonly Column[])[];
}

/**
 * A study's residuals with the imperfections of a real cell allowed for. Each imperfection is a term with a prior. The
 * model is run with the terms at their `applied` values, and is linear in any change from there. At every point that
 * change is solved for and taken out, so optimisers and intervals see only the study's own parameters, with residuals of
 * unit variance: those of the data, of the study's priors, and last of the terms.
 */
export class CorrectedObjective extends StudyObjective {
  terms: readonly NamedTerm[] = [];
  state!: CorrectionState;
  /** By experiment, the terms that act on it. */
  private acting: number[][] = [];
  private followed: { values: readonly number[]; state: CorrectionState; applied: readonly number[] } | undefined;
  private solved:
    | { state: CorrectionState; weights: readonly number[]; terms: BlockJacobian; centre: Float64Array }
    | undefined;
  /** The terms' and the coordinates' columns side by side. They are kept so that their products are. */
  private joined: { from: unknown[]; columns: Column[][] } | undefined;

  constructor(
    study: Study,
    values: readonly number[],
    solver: SolverSettings,
    corrections = study.corrections,
    state?: CorrectionState,
  ) {
    super(study, values, solver);
    this.priorWeight = 1;
    // Until there are residuals to go by, the misfit is taken as 1 % of the peak.
    this.weights = this.series.map(
      ({ size, points }) => 1 / (0.01 * size * Math.sqrt(Math.max(points.length / MISFIT_POINTS, 1)) || 1),
    );
    this.regroup(state?.groups ?? study.experiments.map(({ group }) => group), corrections, state);
  }

  static override from(study: Study, { values, solver, state, ...weighting }: Setup): StudyObjective {
    if (!state) return StudyObjective.from(study, { values, solver, ...weighting });
    const known = state as CorrectionState;
    return Object.assign(new CorrectedObjective(study, values, solver, known.corrections, known), weighting);
  }

  override get setup(): Setup {
    return { ...super.setup, state: this.state };
  }

  /** Starts the terms afresh for these groups of experiments. Only shapes that need no simulation count at first. */
  regroup(groups: CorrectionState['groups'], corrections = this.state.corrections, known?: CorrectionState): void {
    const terms = termsOf(this.study, this.valuesAt(this.start), corrections, groups);
    this.terms = terms;
    this.acting = this.parts.map(() => []);
    for (const [t, { on }] of terms.entries()) for (const experiment of on) this.acting[experiment].push(t);
    this.state = known ?? {
      corrections,
      groups,
      applied: terms.map(() => Number.NaN),
      spreads: terms.map(({ spread }) => spread),
      slopes: this.acting.map((acting, experiment) =>
        acting.flatMap((t) =>
          terms[t].shape && !terms[t].simulates ? this.shapeOf(t, experiment, undefined as never) : [],
        ),
      ),
    };
    this.forget();
  }

  /** One value for each of an experiment's rows, from one for each point of its signals. */
  private rows(experiment: number, signalOf: (series: Series) => Float64Array | undefined): Float64Array | undefined {
    const { offset, length } = this.rowsOf(experiment);
    let rows: Float64Array | undefined;
    for (const k of this.parts[experiment].series) {
      const series = this.series[k];
      const values = signalOf(series);
      if (!values) continue;
      const picked = series.pick(values);
      removeProjection(series.background, picked);
      rows ??= new Float64Array(length);
      rows.set(picked, series.offset - offset);
    }
    return rows;
  }

  private shapeOf(t: number, experiment: number, trial: Trial): Column[] {
    const { shape, simulates } = this.terms[t];
    const values = this.rows(experiment, (series) => {
      const added = shape?.(series, trial);
      // A change in the simulated current is scaled and filtered with the rest of it.
      return added && simulates ? this.recorded(series, added, this.state.applied) : added;
    });
    return values ? [{ unknown: t, values }] : [];
  }

  private modelWith(
    experiment: number,
    values: readonly number[],
    applied: readonly number[],
    findings?: Finding[],
    overrides?: Overrides,
  ): Model {
    const acting = this.acting[experiment].filter((t) => !Number.isNaN(applied[t]));
    const instrument = acting.reduce((all, t) => this.terms[t].instrument?.(applied[t]) ?? all, overrides);
    const plain = this.study.experiments[experiment].model(values, findings, instrument);
    return acting.reduce((model, t) => this.terms[t].model?.(model, applied[t]) ?? model, plain);
  }

  override modelOf(experiment: number, values: readonly number[], findings?: Finding[]): Model {
    return this.modelWith(experiment, values, this.appliedAt(values), findings);
  }

  /**
   * The terms' values in the model. They move with the parameters that they make up for, as each scan's k0 does against
   * the common one. Otherwise the model's curvature along such a valley would pass for information.
   */
  appliedAt(values: readonly number[]): readonly number[] {
    const { applied, origin, follows } = this.state;
    if (!origin || !follows) return applied;
    if (this.followed?.values === values && this.followed.state === this.state) return this.followed.applied;
    const moves = this.shared.map((k) => this.coordinates[k].fromValue(values[this.coordinates[k].slot]) - origin[k]);
    // All moves are shortened alike, so that a valley along which nothing changes stays straight.
    const shortening = Math.hypot(1, Math.sqrt(dot(moves, moves)) / FOLLOWED);
    const moved = applied.map((value, t) => {
      const [low, high] = this.terms[t].range ?? [-Infinity, Infinity];
      const follow = follows[t];
      return follow ? clamp(value + dot(follow, moves) / shortening, low, high) : value;
    });
    this.followed = { values, state: this.state, applied: moved };
    return moved;
  }

  /** Lets the terms in the model follow the coordinates from `x`, where they must have been applied. */
  follow(x: readonly number[]): void {
    const jacobian = this.jacobian(x);
    const columns = jacobian ? this.shared.map((k) => jacobian.change(x.map((_, j) => Number(j === k)))) : [];
    const { spreads, applied } = this.state;
    const follows = this.terms.map((term, t) =>
      isSimulated(term) && !term.signal && applied[t] !== term.range?.[0] && applied[t] !== term.range?.[1]
        ? columns.map((column) => spreads[t] * column[this.length + t])
        : undefined,
    );
    this.state = { ...this.state, origin: [...x], follows };
  }

  /** The residuals as if the terms had stayed where they were applied, to first order. */
  protected override residualsOf(
    curves: readonly Curve[],
    x: readonly number[],
    values: readonly number[] = this.valuesAt(x),
    weights: readonly number[] = this.weights,
  ): Float64Array {
    const residuals = super.residualsOf(curves, x, values, weights);
    const { applied } = this.state;
    const moved = this.appliedAt(values);
    if (moved !== applied)
      this.termsJacobian(weights).addToPanels(
        applied.map((value, t) => value - moved[t] || 0),
        residuals,
      );
    return residuals;
  }

  override signalOf(series: Series, curve: Curve, applied = this.state.applied): Float64Array {
    return this.recorded(series, series.signal.of(curve), applied);
  }

  private recorded(series: Series, simulated: Float64Array, applied: readonly number[]): Float64Array {
    return this.acting[series.experiment].reduce(
      (values, t) =>
        Number.isNaN(applied[t]) ? values : (this.terms[t].signal?.(values, applied[t], series) ?? values),
      simulated,
    );
  }

  /**
   * How far an experiment's rows move from `curve`'s when the terms take other values; undefined if that fails.
   *
   * @param values those that `curve` was simulated at
   */
  effectOf(
    values: readonly number[],
    experiment: number,
    applied: readonly number[],
    curve: Curve,
    record?: DiscretisationRecord,
  ): Float64Array | undefined {
    const now = this.appliedAt(values);
    const changed = this.acting[experiment].filter((t) => !Object.is(applied[t], now[t]));
    if (changed.length === 0) return undefined;
    const other = changed.some((t) => isSimulated(this.terms[t]))
      ? this.tried(() => this.run(experiment, this.modelWith(experiment, values, applied), record))
      : curve;
    return (
      other &&
      this.rows(experiment, (series) => {
        const change = this.signalOf(series, other, applied).slice();
        addMultiple(change, -1, this.signalOf(series, curve));
        return change;
      })
    );
  }

  /**
   * Puts the terms into the model at new values, and takes their slopes there. Says whether the model can be computed.
   *
   * @param resimulate whether shapes that need simulations of their own are made again
   */
  apply(x: readonly number[], applied: readonly number[], resimulate: boolean): boolean {
    const before = this.state;
    this.state = { ...before, applied, follows: undefined };
    this.forget();
    const here = this.anchorAt(x);
    if (!here) {
      this.state = before;
      return false;
    }
    const values = this.valuesAt(x);
    const moved = [...applied];
    const slopes = this.acting.map((acting, experiment) => {
      const trials = new Map<string, Curve>();
      const trial: Trial = (overrides, change = (model) => model) => {
        const key = JSON.stringify([overrides, change.name]);
        const model = (): Model => change(this.modelWith(experiment, values, applied, undefined, overrides));
        const curve = trials.get(key) ?? this.run(experiment, model());
        trials.set(key, curve);
        return curve;
      };
      return acting.flatMap((t) => {
        const { shape, simulates, spread } = this.terms[t];
        const kept = before.slopes[experiment].filter(({ unknown }) => unknown === t);
        if (shape) return (simulates && resimulate && this.tried(() => this.shapeOf(t, experiment, trial))) || kept;
        const step = DIFFERENCE * spread;
        moved[t] += step;
        const change = this.effectOf(
          values,
          experiment,
          moved,
          here.curves[experiment],
          here.records[experiment].replay(),
        );
        moved[t] = applied[t];
        if (change) scale(change, 1 / step);
        return change ? [{ unknown: t, values: change }] : kept;
      });
    });
    this.state = { ...this.state, slopes, ...(resimulate && { shapedAt: [...x] }) };
    return true;
  }

  /** The rows that hold each term to its prior. A spread of 0 holds it where it is. */
  private termRows(spreads: readonly number[]): PriorRow[] {
    return spreads.map((spread, t) => ({ row: this.length + t, unknown: t, slope: 1 / spread }));
  }

  private termsJacobian(weights: readonly number[], priors: readonly PriorRow[] = []): BlockJacobian {
    const { length } = this.terms;
    return new BlockJacobian(this.panelsOf(this.state.slopes, weights), priors, this.length + length, length, 0);
  }

  /** The slopes with the terms, which are hidden, and with the coordinates. */
  override jacobian(
    x: readonly number[],
    held?: number,
    weights: readonly number[] = this.weights,
    spreads = this.state.spreads,
  ): BlockJacobian | undefined {
    const own = this.slopesAt(x, held);
    if (!own) return undefined;
    const { slopes } = this.state;
    const hidden = this.terms.length;
    if (this.joined?.from[0] !== own || this.joined.from[1] !== slopes) {
      const columns = slopes.map((terms, experiment) => [
        ...terms,
        ...own[experiment].map(({ unknown, values }) => ({ unknown: hidden + unknown, values })),
      ]);
      this.joined = { from: [own, slopes], columns };
    }
    const priors = [...this.priorRows(hidden, held), ...this.termRows(spreads)];
    return new BlockJacobian(
      this.panelsOf(this.joined.columns, weights),
      priors,
      this.length + hidden,
      hidden,
      x.length,
    );
  }

  /** The residuals with each term at its mean, to first order, and a zero for each term. A spread of 0 leaves one out. */
  centred(x: readonly number[], weights: readonly number[], spreads = this.state.spreads): Float64Array | undefined {
    const here = this.anchorAt(x);
    if (!here) return undefined;
    const rows = this.centre(weights, spreads);
    addMultiple(rows.subarray(0, this.length), 1, this.residualsOf(here.curves, x, undefined, weights));
    return rows;
  }

  private centre(weights: readonly number[], spreads: readonly number[]): Float64Array {
    const rows = new Float64Array(this.length + this.terms.length);
    const moves = this.terms.map(({ mean }, t) => (spreads[t] > 0 ? mean - (this.state.applied[t] || 0) : 0));
    this.termsJacobian(weights).addToPanels(moves, rows);
    return rows;
  }

  /** Takes out what the terms can explain, and appends what that costs them. A change has no `centred` part. */
  private projected(vector: Float64Array, centred: boolean): Float64Array {
    const { state, weights } = this;
    if (this.solved?.state !== state || this.solved.weights !== weights) {
      const terms = this.termsJacobian(weights, this.termRows(state.spreads));
      this.solved = { state, weights, terms, centre: this.centre(weights, state.spreads) };
    }
    const rows = new Float64Array(this.length + this.terms.length);
    rows.set(vector);
    if (centred) addMultiple(rows, 1, this.solved.centre);
    return this.solved.terms.project(rows);
  }

  /** Each term's best value at the point that gave these residuals. */
  termValues(residuals: Float64Array): number[] {
    return this.terms.map(({ mean }, t) => mean + this.state.spreads[t] * residuals[this.length + t]);
  }

  /** By experiment, the best value of its own term of one correction, with its group's. */
  scanValues(correction: Correction, residuals: Float64Array): Map<number, number> {
    const values = new Map<number, number>();
    for (const [t, value] of this.termValues(residuals).entries())
      if (this.terms[t].correction === correction)
        for (const experiment of this.terms[t].on) values.set(experiment, value + (values.get(experiment) ?? 0));
    return values;
  }

  override residuals(x: readonly number[]): Float64Array | undefined {
    const plain = super.residuals(x);
    return plain && this.projected(plain, true);
  }

  protected override columnsOf(jacobian: BlockJacobian): Float64Array[] {
    return jacobian.plainColumns().map((column) => this.projected(column, false));
  }

  override sensitivity(x: readonly number[], slot: number): Float64Array | undefined {
    const plain = super.sensitivity(x, slot);
    return plain && this.projected(plain, false);
  }

  /** A spread that was found from N scans is known with about N + 1 degrees of freedom, which widens the intervals. */
  override get blocks(): Block[] {
    const blocks: Block[] = this.series.map(({ offset, points: { length } }) => ({
      offset,
      length,
      known: 1,
      freedom: MISFIT_POINTS,
      floor: Math.sqrt(1 / length),
    }));
    if (this.length > this.points) blocks.push({ offset: this.points, length: this.length - this.points, known: 1 });
    for (let from = 0, t = 1; t <= this.terms.length; t++) {
      const { correction, population } = this.terms[from];
      if (this.terms[t]?.correction === correction && this.terms[t].population === population) continue;
      const count = t - from;
      // Of a few scans the spread is mostly the usual one, which is known about as well as from eight.
      const freedom =
        population === 'scan' ? Math.max(count + 1, 9 - count) : population === 'group' ? count + 2 : Infinity;
      blocks.push({
        offset: this.length + from,
        length: count,
        known: 1,
        freedom,
      });
      from = t;
    }
    return blocks;
  }
}

import type { Curve, Signal } from '../model/protocol.js';
import { orthogonalise, removeProjection } from '../numerics/least-squares.js';
import { extent, largest } from '../numerics/vectors.js';
import type { Data } from '../study/experiment.js';
import type { Study } from '../study/study.js';

/** One measured signal of one experiment, and the stretch of the residual vector that it fills. */
export class Series {
  /** The points that are fitted. */
  readonly points: Int32Array;
  /** The signal at those points. */
  readonly measured: Float64Array;
  /** Its largest size. */
  readonly size: number;
  /** Orthonormal polynomials over the points. Removing their share of a residual solves for the background. */
  readonly background: Float64Array[];

  constructor(
    readonly experiment: number,
    data: Data,
    readonly signal: Signal,
    readonly offset: number,
  ) {
    const { stride = 1 } = signal;
    this.points = stride > 1 ? data.points.filter((point) => point % stride === 0) : data.points;
    this.measured = this.pick(signal.of(data.measured));
    this.size = largest(this.measured);
    const axis =
      data.background < 0 ? new Float64Array() : this.pick(data.measured[data.protocol.axis] as Float64Array);
    const [low, high] = extent(axis);
    const powers = Array.from({ length: data.background + 1 }, (_, power) =>
      axis.map((x) => ((2 * x - low - high) / (high - low)) ** power),
    );
    this.background = orthogonalise(powers).q;
  }

  pick(values: Float64Array): Float64Array {
    const { points } = this;
    const picked = new Float64Array(points.length);
    for (let i = 0; i < points.length; i++) picked[i] = values[points[i]];
    return picked;
  }

  /** This series' stretch of a vector as long as the residuals. */
  within(vector: Float64Array): Float64Array {
    return vector.subarray(this.offset, this.offset + this.points.length);
  }

  /** Writes (model + best background − measurement − shift)·weight into its stretch of `residuals`. */
  compare(curve: Curve, weight: number, residuals: Float64Array, shift?: Float64Array): void {
    const { points, measured } = this;
    const model = this.signal.of(curve);
    const out = this.within(residuals);
    for (let i = 0; i < points.length; i++) out[i] = (model[points[i]] - measured[i]) * weight;
    for (let i = 0; shift && i < points.length; i++) out[i] -= shift[this.offset + i] * weight;
    removeProjection(this.background, out);
  }
}

const listed = new WeakMap<Study, readonly Series[]>();

/** Every measured signal of a study, in the order of the residuals. */
export function seriesOf(study: Study): readonly Series[] {
  let length = 0;
  const all =
    listed.get(study) ??
    study.experiments.flatMap(({ data }, index) =>
      (data?.protocol.signals ?? []).map((signal) => {
        const series = new Series(index, data as Data, signal, length);
        length += series.points.length;
        return series;
      }),
    );
  listed.set(study, all);
  return all;
}

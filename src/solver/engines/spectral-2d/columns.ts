/**
 * A flow along the electrodes as a march downstream. Without diffusion along it nothing acts upstream, and
 *
 *     ∂c/∂t + u·∂c/∂s = (transport in height) + chemistry.
 *
 * So the solution is columns of finite volumes, each solved in turn from those before it. A new diffusion layer grows as
 * the cube root of the distance from an edge, so the columns are evenly spaced in that root, and ∂/∂s is a backward
 * difference in it.
 */
import type { FiniteVolumeGrid } from '../../../cells/one-d/finite-volumes.js';
import type { FieldCell } from '../../../cells/two-d/layout.js';
import { FARADAY } from '../../../model/constants.js';
import { invert } from '../../../numerics/dense.js';
import { addReaction, slowing } from '../../chemistry/homogeneous.js';
import { Interface } from '../../electrode/interface.js';
import type { Problem } from '../../problem.js';
import { AMOUNTS, type AmountBlock, CURRENT, type System } from '../../system.js';
import { UNDERSHOOT } from './electrodes.js';

/** Backward differences of orders 1 to 3, from the newest value back. */
const DIFFERENCES = [
  [1, -1],
  [3 / 2, -2, 1 / 2],
  [11 / 6, -3, 3 / 2, -1 / 3],
];
/** Newton's method stops at a change of this share of a concentration, which leaves about its square. */
const SETTLED = 1e-4;

export interface Column {
  /** ∂c/∂s as multiples of this column and those before it. */
  slope: number[];
  /** Its weight in its electrode's current. */
  weight: number;
  /** The electrode that it stands on, if any. */
  on?: 'working' | 'further';
}

/** A cell as columns, of which the first meets the starting composition. */
export interface March {
  /** Of a column, for each dissolved species. */
  grids: FiniteVolumeGrid[];
  /** u at a node of a column. */
  speedAt(node: number): number;
  columns: Column[];
}

/** A column's electrode, and where its entries start in the state. */
interface Surface {
  electrode: Interface;
  at: number;
}

/**
 * The columns from an edge at s = `from` to s = `to`.
 *
 * @param areaTo the area up to some s, in units of the working electrode's
 */
export function stretch(
  from: number,
  to: number,
  count: number,
  areaTo: (s: number) => number,
  on?: Column['on'],
): Column[] {
  const s = (k: number): number => from + (to - from) * (k / count) ** 3;
  const formula = (k: number): number[] => DIFFERENCES[Math.min(k, DIFFERENCES.length) - 1];
  const step = (k: number): number => formula(k).reduce((sum, factor, back) => sum + factor * s(k - back), 0);
  const gain = (k: number): number => formula(k).reduce((sum, factor, back) => sum + factor * areaTo(s(k - back)), 0);
  // The integral is marched by the same differences as the solution, so that what one loses the other gains.
  const weights = new Array<number>(count + 1).fill(0).with(count, 1);
  for (let k = count; k > 0; k--) {
    weights[k] /= formula(k)[0];
    for (let back = 1; back < formula(k).length; back++) weights[k - back] -= formula(k)[back] * weights[k];
  }
  return weights.slice(1).map((weight, j) => ({
    slope: formula(j + 1).map((factor) => factor / step(j + 1)),
    weight: weight * gain(j + 1),
    on,
  }));
}

/** The state is the common head and amounts, any further electrode's current, each surface's own entries, and the columns. */
export class ColumnSystem implements System {
  readonly initial: Float64Array;
  readonly watched: readonly number[];
  readonly amounts: readonly AmountBlock[];
  readonly guessed: number;
  private readonly columns: (Column & { surface?: Surface })[];
  /** Where the surfaces and the columns start in the state. */
  private readonly head: number;
  private readonly first: number;
  /** Of a column, without a node that is held. */
  private readonly nodes: number;
  /** By node and species, in 1/s: exchange with the node below and the one above. */
  private readonly inward: Float64Array;
  private readonly outward: Float64Array;
  /** u, likewise. */
  private readonly sweeping: Float64Array;
  private readonly wallVolumes: number[];
  /** What the last step and the columns before leave at each node. */
  private readonly supply: Float64Array;
  private readonly inverses: Float64Array;
  private readonly update: Float64Array;
  private readonly work: Float64Array;
  private readonly pivots: Int32Array;
  /** One electrode's entries of the two states. */
  private readonly own: [base: Float64Array, y: Float64Array];

  constructor(
    private readonly problem: Problem<FieldCell>,
    { grids, speedAt, columns }: March,
  ) {
    const { model, scheme, typicalTime } = problem;
    const { cell } = model;
    const { dissolved: width, species, initial, referenceAmounts } = scheme;
    const { further = [] } = cell;
    const nodes = grids[0] ? grids[0].volumes.length - Number(grids[0].held) : 0;
    const rates = (offset: number): Float64Array =>
      new Float64Array(nodes * width).map((_, at) => {
        const [i, { conductances, volumes }] = [Math.floor(at / width), grids[at % width]];
        return (species[at % width].D * (conductances[i + offset] ?? 0)) / volumes[i];
      });
    this.nodes = nodes;
    [this.inward, this.outward] = [rates(-1), rates(0)];
    this.sweeping = this.inward.map((_, at) => speedAt(Math.floor(at / width)));
    this.wallVolumes = grids.map(({ volumes }) => volumes[0]);

    const programme = { kind: 'steady' as const, potentials: Float64Array.from(further) };
    const held = {
      ...problem,
      model: { ...model, circuit: { Ru: 0, Cdl: 0 }, protocol: { ...model.protocol, programme } },
    };
    this.head = AMOUNTS + species.length + further.length;
    let end = this.head;
    this.columns = columns.map((column) => {
      if (!column.on) return column;
      const electrode = new Interface(column.on === 'working' ? problem : held);
      end += electrode.size;
      return { ...column, surface: { electrode, at: end - electrode.size } };
    });
    this.first = end;
    this.initial = new Float64Array(end + this.columns.length * nodes * width).map(
      (_, at) => initial[(at - end) % width],
    );
    const surfaces = this.columns.flatMap((column) => column.surface ?? []);
    for (const { electrode, at } of surfaces) this.initial.set(electrode.initialState(0), at);
    this.report(this.initial);
    const { D } = species[0];
    const transfer =
      width > 0 ? Math.max(Math.sqrt(D / typicalTime), (3 * D) / cell.domain(species[0]).length) : 1 / typicalTime;
    this.watched = [...referenceAmounts, ...further.map(() => FARADAY * cell.area * referenceAmounts[0] * transfer)];
    this.amounts = [
      ...surfaces.flatMap(({ electrode, at }) =>
        electrode.amounts.map((block) => ({ ...block, first: at + block.first })),
      ),
      {
        first: end,
        nodes: this.columns.length * nodes,
        stride: width,
        species: grids.map((_, s) => s),
        undershoot: UNDERSHOOT,
      },
    ];
    this.guessed = this.initial.length;
    this.supply = new Float64Array(nodes * width);
    this.update = new Float64Array(nodes * width);
    this.inverses = new Float64Array(nodes * width * width);
    this.work = new Float64Array(width);
    this.pivots = new Int32Array(width);
    const { size } = surfaces[0].electrode;
    this.own = [new Float64Array(size), new Float64Array(size)];
  }

  solve(tau: number, drive: number, base: Float64Array, y: Float64Array): boolean {
    const { columns, supply, sweeping, work } = this;
    const { scheme, model } = this.problem;
    const size = supply.length;
    const decay = 1 / tau;
    for (let k = 0, at = this.first; k < columns.length; k++, at += size) {
      const { slope, surface, on } = columns[k];
      const potential = on === 'further' ? (model.cell.further as number[])[0] : drive;
      for (let e = 0; e < size; e++) supply[e] = decay * base[at + e];
      for (let back = 1; back < slope.length; back++) {
        const factor = slope[back];
        const upstream = back > k ? this.initial : y;
        const from = at - Math.min(back, k) * size;
        for (let e = 0; e < size; e++) supply[e] -= factor * sweeping[e] * upstream[from + e];
      }
      for (let iteration = 0; ; iteration++) {
        if (scheme.bulk.length > 0) this.eliminate(decay, slope[0], at, y);
        else this.eliminateApart(decay, slope[0], at, y);
        work.fill(0);
        if (surface && !this.react(surface, tau, potential, at, base, y)) return false;
        const change = this.substitute(at, y);
        if (scheme.linear || change < SETTLED) break;
        if (iteration === 30) return false;
      }
    }
    this.report(y);
    return Number.isFinite(y[CURRENT] + y[this.head - 1]);
  }

  /** Sums the surfaces into the head of a state. */
  private report(y: Float64Array): void {
    const common = AMOUNTS + this.problem.scheme.species.length;
    y.fill(0, 0, this.head);
    for (const { surface, on, weight } of this.columns) {
      if (surface && on === 'further') y[common] += weight * y[surface.at + CURRENT];
      else if (surface) for (let k = 0; k < common; k++) y[k] += weight * y[surface.at + k];
    }
  }

  /** Leaves δ[i] = update[i] + inverse[i]·inward[i]·δ[i − 1] in the column at `first`, with no flux at the wall yet. */
  private eliminate(decay: number, slope: number, first: number, y: Float64Array): void {
    const { nodes, inward, outward, inverses, update, supply, work } = this;
    const { bulk, initial } = this.problem.scheme;
    const width = work.length;
    for (let i = nodes - 1; i >= 0; i--) {
      const at = i * width;
      const block = at * width;
      const top = i === nodes - 1;
      for (let s = 0, e = at; s < width; s++, e++) {
        const here = y[first + e];
        const loss = decay + this.sweeping[e] * slope;
        const above = top ? initial[s] : y[first + e + width] + update[e + width];
        work[s] = supply[e] - loss * here + outward[e] * (above - here);
        if (i > 0) work[s] += inward[e] * (y[first + e - width] - here);
        for (let t = 0; t < width; t++)
          inverses[e * width + t] = top ? 0 : -outward[e] * inverses[(e + width) * width + t] * inward[at + width + t];
        inverses[e * width + s] += loss + inward[e] + outward[e];
      }
      for (let j = 0; j < bulk.length; j++) {
        if (bulk[j].stoichiometry.length === 0) continue;
        const span = slowing(bulk[j], decay + outward[at + bulk[j].stoichiometry[0].species]);
        addReaction(bulk[j], y, first + at, span, inverses, block, work);
      }
      invert(inverses, block, width, this.pivots);
      for (let s = 0; s < width; s++) {
        let sum = 0;
        for (let t = 0; t < width; t++) sum += inverses[block + s * width + t] * work[t];
        update[at + s] = sum;
      }
    }
  }

  /** The same where nothing reacts in the solution, so that the blocks are diagonal. */
  private eliminateApart(decay: number, slope: number, first: number, y: Float64Array): void {
    const { nodes, inward, outward, inverses, update, supply, sweeping } = this;
    const width = this.work.length;
    for (let s = 0; s < width; s++) {
      let above = this.problem.scheme.initial[s];
      let returned = 0;
      for (let i = nodes - 1, e = i * width + s; i >= 0; i--, e -= width) {
        const here = y[first + e];
        const loss = decay + sweeping[e] * slope;
        const inverse = 1 / (loss + inward[e] + outward[e] * (1 - returned));
        const below = inward[e] * (y[first + e - width] - here);
        update[e] = inverse * (supply[e] - loss * here + outward[e] * (above - here) + below);
        inverses[e * width + s] = inverse;
        above = here + update[e];
        returned = inverse * inward[e];
      }
    }
  }

  /** Solves a column's electrode, and leaves in `work` what it adds to the node on it. */
  private react(
    { electrode, at }: Surface,
    tau: number,
    drive: number,
    column: number,
    base: Float64Array,
    y: Float64Array,
  ): boolean {
    const { work, own, wallVolumes } = this;
    const width = work.length;
    for (let s = 0; s < width; s++) {
      electrode.free[s] = y[column + s] + this.update[s];
      for (let t = 0; t < width; t++) electrode.response[s * width + t] = this.inverses[s * width + t] / wallVolumes[t];
    }
    for (let k = 0; k < electrode.size; k++) {
      own[0][k] = base[at + k];
      own[1][k] = y[at + k];
    }
    if (!electrode.solve(tau, drive, own[0], own[1])) return false;
    for (let k = 0; k < electrode.size; k++) y[at + k] = own[1][k];
    for (let s = 0; s < width; s++) work[s] = electrode.flux[s] / wallVolumes[s];
    return true;
  }

  /** Adds δ to a column, and returns the largest relative change if the chemistry is not linear. */
  private substitute(first: number, y: Float64Array): number {
    const { inverses, update, inward, work } = this;
    const { linear, referenceAmounts } = this.problem.scheme;
    const width = work.length;
    let most = 0;
    for (let at = 0; at < update.length; at += width) {
      for (let t = 0; at > 0 && t < width; t++) work[t] = inward[at + t] * update[at - width + t];
      for (let e = at; e < at + width; e++) {
        let sum = update[e];
        for (let t = 0; t < width; t++) sum += inverses[e * width + t] * work[t];
        update[e] = sum;
        y[first + e] += sum;
        if (!linear) most = Math.max(most, Math.abs(sum) / (Math.abs(y[first + e]) + 1e-4 * referenceAmounts[0]));
      }
    }
    return most;
  }
}

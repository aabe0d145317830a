// A Jacobian kept experiment by experiment, so that its size is in proportion to the data however many have unknowns
// of their own.
import { addEach, addMultiple, innerEach } from '../numerics/least-squares.js';
import { Elimination, type Normal } from './elimination.js';

/** The unweighted slopes of a panel's rows with one unknown. */
export interface Column {
  unknown: number;
  values: Float64Array;
}

/** One experiment's rows, from `offset`, with the columns of the unknowns that act on them. */
export interface Panel {
  offset: number;
  /** Never changed, as their products are remembered. */
  columns: readonly Column[];
  /** Stretches of rows that each have one weight. `from` counts from the panel's first row. */
  runs: readonly { from: number; length: number; weight: number }[];
}

/** A row that holds one unknown to its prior. An infinite slope holds it at zero. */
export interface PriorRow {
  row: number;
  unknown: number;
  slope: number;
}

/** The columns' values in one run of a panel. */
export function columnsIn({ columns, runs }: Panel, run: number): Float64Array[] {
  const { from, length } = runs[run];
  return columns.map(({ values }) => (runs.length > 1 ? values.subarray(from, from + length) : values));
}

/** The symmetric matrix, row-major, of the products of two lists of columns. */
export function productsOf(left: readonly Float64Array[], right = left): Float64Array {
  const n = left.length;
  const products = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    innerEach(right, left[i], products, i * n, i + 1);
    for (let j = 0; j < i; j++) products[j * n + i] = products[i * n + j];
  }
  return products;
}

const remembered = new WeakMap<Panel['columns'], Float64Array[]>();

/** The unweighted products of a panel's columns in each run. They serve for any weights and priors. */
export function productsByRun(panel: Panel): Float64Array[] {
  const products = remembered.get(panel.columns) ?? panel.runs.map((_, run) => productsOf(columnsIn(panel, run)));
  remembered.set(panel.columns, products);
  return products;
}

export class BlockJacobian {
  private parts: Normal[] | undefined;
  private following: Elimination | undefined;

  /**
   * @param length the number of rows
   * @param hidden how many unknowns come before the coordinates. They are solved for at every point.
   * @param count the number of coordinates
   */
  constructor(
    readonly panels: readonly Panel[],
    readonly priors: readonly PriorRow[],
    readonly length: number,
    readonly hidden: number,
    readonly count: number,
  ) {}

  /** JᵀJ of each panel. */
  get normals(): readonly Normal[] {
    this.parts ??= this.panels.map((panel) => {
      const matrix = new Float64Array(panel.columns.length ** 2);
      for (const [run, products] of productsByRun(panel).entries())
        addMultiple(matrix, panel.runs[run].weight ** 2, products);
      return { unknowns: panel.columns.map(({ unknown }) => unknown), matrix };
    });
    return this.parts;
  }

  /** rows += J·z, in the panels alone. */
  addToPanels(z: ArrayLike<number>, rows: Float64Array): void {
    for (const panel of this.panels) {
      for (const [run, { from, length, weight }] of panel.runs.entries()) {
        const part = rows.subarray(panel.offset + from, panel.offset + from + length);
        const factors = panel.columns.map(({ unknown }) => weight * z[unknown]);
        const moved = columnsIn(panel, run).filter((_, i) => factors[i] !== 0);
        addEach(
          part,
          factors.filter((factor) => factor !== 0),
          moved,
        );
      }
    }
  }

  /** rows += J·z */
  add(z: ArrayLike<number>, rows: Float64Array): void {
    this.addToPanels(z, rows);
    for (const { row, unknown, slope } of this.priors) if (slope < Infinity) rows[row] += slope * z[unknown];
  }

  /** −Jᵀ·rows of one panel, in the order of its columns. */
  pullsOf(panel: Panel, rows: Float64Array): Float64Array {
    const pulls = new Float64Array(panel.columns.length);
    const products = pulls.slice();
    for (const [run, { from, length, weight }] of panel.runs.entries()) {
      const part = rows.subarray(panel.offset + from, panel.offset + from + length);
      innerEach(columnsIn(panel, run), part, products);
      addMultiple(pulls, -weight, products);
    }
    return pulls;
  }

  /** −Jᵀ·rows, for every unknown. */
  pulls(rows: Float64Array): Float64Array {
    const pulls = new Float64Array(this.hidden + this.count);
    for (const panel of this.panels) {
      const own = this.pullsOf(panel, rows);
      for (let i = 0; i < own.length; i++) pulls[panel.columns[i].unknown] += own[i];
    }
    for (const { row, unknown, slope } of this.priors) if (slope < Infinity) pulls[unknown] -= slope * rows[row];
    return pulls;
  }

  /** The diagonal of JᵀJ, for each coordinate. */
  curvatures(): Float64Array {
    const diagonal = new Float64Array(this.hidden + this.count);
    for (const { unknowns, matrix } of this.normals)
      for (const [i, unknown] of unknowns.entries()) diagonal[unknown] += matrix[i * unknowns.length + i];
    for (const { unknown, slope } of this.priors) diagonal[unknown] += slope ** 2;
    return diagonal.subarray(this.hidden);
  }

  /** Factorises JᵀJ with `ridge` added for each coordinate. Infinity holds one. */
  eliminate(ridge: (k: number) => number): Elimination {
    const diagonal = new Float64Array(this.hidden + this.count);
    for (let k = 0; k < this.count; k++) diagonal[this.hidden + k] = ridge(k);
    for (const { unknown, slope } of this.priors) diagonal[unknown] += slope ** 2;
    return new Elimination(this.normals, diagonal);
  }

  /** The normal equations of the hidden unknowns, with every coordinate held. */
  get held(): Elimination {
    this.following ??= this.eliminate(() => Infinity);
    return this.following;
  }

  /** Takes out of `rows`, in place, what the hidden unknowns can explain. */
  project(rows: Float64Array): Float64Array {
    if (this.hidden > 0) this.add(this.held.solve(this.pulls(rows)), rows);
    return rows;
  }

  /** How the rows change for a step of the coordinates, once the hidden unknowns have followed. */
  change(step: ArrayLike<number>): Float64Array {
    const z = new Float64Array(this.hidden + this.count);
    z.set(step, this.hidden);
    const rows = new Float64Array(this.length);
    this.add(z, rows);
    return this.project(rows);
  }

  /** The coordinates' columns at full length, before any hidden unknown has followed. */
  plainColumns(): Float64Array[] {
    const whole = Array.from({ length: this.count }, () => new Float64Array(this.length));
    for (const panel of this.panels) {
      for (const [run, { from, length, weight }] of panel.runs.entries()) {
        for (const [i, values] of columnsIn(panel, run).entries()) {
          const column = whole[panel.columns[i].unknown - this.hidden];
          if (column) addMultiple(column.subarray(panel.offset + from, panel.offset + from + length), weight, values);
        }
      }
    }
    for (const { row, unknown, slope } of this.priors)
      if (unknown >= this.hidden) whole[unknown - this.hidden][row] = slope;
    return whole;
  }

  /**
   * The Gauss–Newton step of some shared coordinates when each panel in turn is left out.
   *
   * @param ridge as for {@link eliminate}
   */
  stepsWithoutEach(residuals: Float64Array, ridge: (k: number) => number, wanted: readonly number[]): number[][] {
    return this.eliminate(ridge).withoutEach(
      this.pulls(residuals),
      (p) => this.pullsOf(this.panels[p], residuals),
      wanted.map((k) => this.hidden + k),
    );
  }
}

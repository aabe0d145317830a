import type { Ladder } from '../../cells/ladder.js';
import type { PorousCell } from '../../cells/porous/porous.js';
import { FARADAY } from '../../model/constants.js';
import { factorise, invert, substitute } from '../../numerics/dense.js';
import { addReaction, exchangeSpeeds, STIFFEST } from '../bulk-steps.js';
import type { DoubleLayer } from '../double-layer.js';
import type { Problem } from '../problem.js';
import type { Scheme } from '../scheme.js';
import { LONGEST_SURFACE_STEP } from '../wall.js';

/**
 * The porous layer's equations, linearised and eliminated from its back to its mouth. With ε the porosity, a the
 * specific area and D* the effective diffusivity (Le et al. 2019, equation 8), and i the current density in the pores,
 *
 *     ε ∂c/∂t = ε D* D ∂²c/∂x² + ε·(chemistry) + a Σ change·r,   ∂Γ/∂t = Σ change·r,
 *     ∂i/∂x = a (F Σ electrons·r + ∂q/∂t),   ∂φ/∂x = i/(ε D* κ).
 *
 * A node's state is its amounts, φ and q. The sweep leaves each node a table that gives its unknowns (rows δc, r, i
 * and δφ) from those of the node before it (columns 1, δc and δφ). Solving for the rates r, not for their effect,
 * lets a step be an equilibrium.
 */
export class Sweep {
  readonly nodes: number;
  /** Entries of the state for each node. */
  readonly stride: number;
  /** Area of wall at each node, per area of electrode. */
  readonly walls: Float64Array;
  /** D times the conductance to the node before, by node and species. At the mouth that node is a fictitious one. */
  readonly links: Float64Array;
  readonly rows: number;
  readonly columns: number;
  readonly tables: Float64Array;

  private readonly scheme: Scheme;
  private readonly volumes: Float64Array;
  /** To the node before, Ω m2; at the mouth, Ru. */
  private readonly resistances: Float64Array;
  /** Area of wall in all, m2. */
  private readonly innerArea: number;
  private readonly speeds: Float64Array;
  private readonly block: Float64Array;
  private readonly residual: Float64Array;
  private readonly effect: Float64Array;
  private readonly amounts: Float64Array;
  private readonly slopes: Float64Array;
  private readonly matrix: Float64Array;
  private readonly column: Float64Array;
  private readonly pivots: Int32Array;
  /** The potential that the steps were last set to. */
  private potential = Number.NaN;

  /** @param first where the nodes start in the state */
  constructor(
    { scheme, model }: Problem,
    { volumes, conductances }: Ladder,
    private readonly layer: DoubleLayer,
    private readonly first: number,
  ) {
    const { porosity, effectiveDiffusivity, specificArea, conductivity, area, thickness } = model.cell as PorousCell;
    const width = scheme.dissolved;
    const m = scheme.wall.length;
    const open = (i: number): number => porosity * effectiveDiffusivity * conductances[Math.max(i - 1, 0)];
    this.scheme = scheme;
    this.nodes = volumes.length;
    this.stride = scheme.species.length + 2;
    this.volumes = volumes.map((volume) => porosity * volume);
    this.walls = volumes.map((volume) => specificArea * volume);
    this.innerArea = area * thickness * specificArea;
    this.links = new Float64Array(this.nodes * width).map(
      (_, k) => scheme.species[k % width].D * open(Math.floor(k / width)),
    );
    this.resistances = volumes.map((_, i) => (i === 0 ? model.circuit.Ru * area : 1 / (conductivity * open(i))));
    this.speeds = exchangeSpeeds(scheme);
    this.rows = width + m + 2;
    this.columns = width + 2;
    this.tables = new Float64Array(this.nodes * this.rows * this.columns);
    this.block = new Float64Array(width * width);
    this.residual = new Float64Array(width);
    this.effect = new Float64Array(width * m);
    this.amounts = new Float64Array(scheme.species.length);
    this.slopes = new Float64Array(scheme.species.length + 1);
    this.matrix = new Float64Array(m * m);
    this.column = new Float64Array(m);
    this.pivots = new Int32Array(Math.max(width, m));
  }

  /**
   * Fills the tables.
   *
   * @param control what `drive` is: volts, amperes per m2, or nothing if every φ stays as it is
   */
  run(
    tau: number,
    control: 'potential' | 'current' | 'held',
    drive: number,
    base: Float64Array,
    y: Float64Array,
  ): void {
    const used = control === 'held' ? this.columns - 1 : this.columns;
    for (let i = this.nodes - 1; i >= 0; i--) {
      this.diffuse(i, tau, used, base, y);
      this.react(i, tau, used, base, y);
      if (control !== 'held') this.conduct(i, tau, control === 'current' && i === 0, drive, base, y);
    }
  }

  /** Gives δc as if the wall were inert, and leaves the inverse of the node's own block. */
  private diffuse(i: number, tau: number, used: number, base: Float64Array, y: Float64Array): void {
    const { block, residual, links, tables, stride, columns, scheme } = this;
    const width = residual.length;
    const at = this.first + i * stride;
    const table = i * this.rows * columns;
    const deeper = table + this.rows * columns;
    const last = i === this.nodes - 1;
    const volume = this.volumes[i];
    for (let s = 0; s < width; s++) {
      const here = y[at + s];
      const near = links[i * width + s];
      const far = last ? 0 : links[(i + 1) * width + s];
      const row = deeper + s * columns;
      residual[s] = (volume * (base[at + s] - here)) / tau;
      if (i > 0) residual[s] += near * (y[at - stride + s] - here);
      if (!last) residual[s] += far * (y[at + stride + s] - here + tables[row]);
      for (let t = 0; t < width; t++) block[s * width + t] = last ? 0 : -far * tables[row + 1 + t];
      block[s * width + s] += volume / tau + near + far;
    }
    for (let k = 0; k < scheme.bulk.length; k++) {
      const step = scheme.bulk[k];
      if (step.change.length === 0) continue;
      const transport = volume / tau + links[i * width + step.change[0].species];
      addReaction(step, y, at, Math.min(volume, (STIFFEST * transport) / this.speeds[k]), block, 0, residual);
    }
    invert(block, 0, width, this.pivots);
    for (let s = 0; s < width; s++) {
      const row = table + s * columns;
      let free = 0;
      let byPotential = 0;
      for (let t = 0; t < width; t++) {
        const inverse = block[s * width + t];
        free += inverse * residual[t];
        tables[row + 1 + t] = inverse * links[i * width + t];
        if (used === columns && !last)
          byPotential += inverse * links[(i + 1) * width + t] * tables[deeper + (t + 1) * columns - 1];
      }
      tables[row] = free;
      tables[row + columns - 1] = byPotential;
    }
  }

  /** Solves for the rates, and adds their effect to δc. The last column is still that of the node's own δφ. */
  private react(i: number, tau: number, used: number, base: Float64Array, y: Float64Array): void {
    const { block, effect, tables, columns, amounts, slopes, matrix, column, pivots } = this;
    const { wall: steps, dissolved: width } = this.scheme;
    const m = steps.length;
    const count = amounts.length;
    const at = this.first + i * this.stride;
    const table = i * this.rows * columns;
    const rates = table + width * columns;
    const surfaceTau = Math.min(tau, LONGEST_SURFACE_STEP);
    if (y[at + count] !== this.potential) {
      this.potential = y[at + count];
      for (let j = 0; j < m; j++) steps[j].setPotential(this.potential);
    }
    for (let s = 0; s < count; s++) amounts[s] = y[at + s];
    for (let j = 0; j < m; j++) {
      const { change } = steps[j];
      for (let s = 0; s < width; s++) {
        let sum = 0;
        for (let t = 0; t < width; t++) sum += block[s * width + t] * change[t];
        effect[s * m + j] = this.walls[i] * sum;
      }
    }
    for (let j = 0; j < m; j++) {
      const row = rates + j * columns;
      for (let s = 0; s <= count; s++) slopes[s] = 0;
      for (let k = 0; k < m; k++) matrix[j * m + k] = 0;
      for (let c = 1; c < columns; c++) tables[row + c] = 0;
      tables[row] = steps[j].rate(amounts, slopes, 0);
      tables[row + columns - 1] = slopes[count];
      if (!steps[j].instant) matrix[j * m + j] = 1;
      for (let s = 0; s < count; s++) {
        const slope = slopes[s];
        if (slope === 0) continue;
        if (s < width) {
          for (let k = 0; k < m; k++) matrix[j * m + k] -= slope * effect[s * m + k];
          for (let c = 0; c < used; c++) tables[row + c] += slope * tables[table + s * columns + c];
        } else {
          for (let k = 0; k < m; k++) matrix[j * m + k] -= slope * surfaceTau * steps[k].change[s];
          tables[row] += slope * (base[at + s] - amounts[s]);
        }
      }
      let size = 1e-300;
      for (let k = 0; k < m; k++) size += Math.abs(matrix[j * m + k]);
      const scale = 1 / size;
      for (let k = 0; k < m; k++) matrix[j * m + k] *= scale;
      for (let c = 0; c < used; c++) tables[row + c] *= scale;
    }
    factorise(matrix, m, pivots);
    for (let c = 0; c < used; c++) {
      for (let j = 0; j < m; j++) column[j] = tables[rates + j * columns + c];
      substitute(matrix, m, pivots, column);
      for (let j = 0; j < m; j++) {
        tables[rates + j * columns + c] = column[j];
        for (let s = 0; s < width; s++) tables[table + s * columns + c] += effect[s * m + j] * column[j];
      }
    }
  }

  /** Sums the current from the back, and replaces the node's own δφ by Ohm's law, or by the current if that is `imposed`. */
  private conduct(i: number, tau: number, imposed: boolean, drive: number, base: Float64Array, y: Float64Array): void {
    const { tables, rows, columns, stride, layer } = this;
    const { wall: steps, dissolved: width } = this.scheme;
    const table = i * rows * columns;
    const current = table + (rows - 2) * columns;
    const shift = current + columns;
    const own = columns - 1;
    const at = this.first + (i + 1) * stride - 2;
    for (let c = 0; c < columns; c++) {
      let sum = 0;
      for (let j = 0; j < steps.length; j++) sum += steps[j].electrons * tables[table + (width + j) * columns + c];
      tables[current + c] = FARADAY * this.walls[i] * sum;
    }
    const share = this.walls[i] / (this.innerArea * tau);
    tables[current] += share * (layer.charge(y[at]) - base[at + 1]);
    tables[current + own] += share * layer.capacitance(y[at]);
    if (i < this.nodes - 1) {
      const deeper = current + rows * columns;
      tables[current] += tables[deeper];
      tables[current + own] += tables[deeper + own];
      for (let s = 0; s < width; s++)
        for (let c = 0; c < columns; c++)
          tables[current + c] += tables[deeper + 1 + s] * tables[table + s * columns + c];
    }
    const resistance = imposed ? 1 : this.resistances[i];
    const inverse = 1 / Math.max(Number(!imposed) + resistance * tables[current + own], 1e-30);
    for (let c = 0; c < own; c++) tables[shift + c] = -inverse * resistance * tables[current + c];
    tables[shift] += inverse * (imposed ? drive : (i > 0 ? y[at - stride] : drive) - y[at]);
    tables[shift + own] = inverse;
    for (let row = table; row < shift; row += columns) {
      const slope = tables[row + own];
      tables[row + own] = 0;
      for (let c = 0; c < columns; c++) tables[row + c] += slope * tables[shift + c];
    }
  }
}

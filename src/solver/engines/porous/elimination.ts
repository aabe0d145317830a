import type { FiniteVolumeGrid } from '../../../cells/one-d/finite-volumes.js';
import type { PorousCell } from '../../../cells/porous/porous.js';
import { FARADAY } from '../../../model/constants.js';
import { invert } from '../../../numerics/dense.js';
import { addReaction, slowing } from '../../chemistry/homogeneous.js';
import type { Scheme } from '../../chemistry/scheme.js';
import type { CellCircuit } from '../../electrode/circuit.js';
import { LONGEST_SURFACE_STEP, RateEquations } from '../../electrode/rate-equations.js';
import type { Problem } from '../../problem.js';
import { Fibres } from './fibres.js';

/**
 * The porous layer's equations, linearised and eliminated from its back to its mouth. With ε the porosity, a the
 * specific area and D* the effective diffusivity (Le et al. 2019, equation 8), and i the current density in the pores,
 *
 *     ε ∂c/∂t = ε D* D ∂²c/∂x² + ε·(chemistry) + a Σ change·r,   ∂Γ/∂t = Σ change·r,
 *     ∂i/∂x = a (F Σ electrons·r + ∂q/∂t),   ∂φ/∂x = i/(ε D* κ).
 *
 * A node's state is its amounts, φ and its double layer's entries. The elimination leaves each node a table that gives
 * its unknowns (rows δc, r, i and δφ) from those of the node before it (columns 1, δc and δφ). In a felt, c is the
 * concentration midway between the fibres, and the rates see it through their {@link Fibres}.
 */
export class Elimination {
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
  readonly fibres: Fibres | undefined;
  /** Whether the tables lead away from an unstable root, so that a small step is no sign of convergence. */
  averted = false;

  private readonly scheme: Scheme;
  /** Of the layer and of the node's own solution, per area of electrode. */
  private readonly depths: Float64Array;
  private readonly volumes: Float64Array;
  private readonly specificArea: number;
  /** The effect of each rate on the node's own δc, and the table of δc at the wall. Without fibres the two are one. */
  private readonly ownEffect: Float64Array;
  private readonly wallTable: Float64Array;
  /** To the node before, Ω m2. */
  private readonly resistances: Float64Array;
  /** Area of wall in all, m2. */
  private readonly innerArea: number;
  private readonly area: number;
  private readonly equations: RateEquations;
  /** By wall step: what it does to each species, and the electrons that it gives. */
  private readonly stoichiometry: Float64Array;
  private readonly electrons: Float64Array;
  private readonly block: Float64Array;
  private readonly residual: Float64Array;
  private readonly amounts: Float64Array;
  private readonly column: Float64Array;
  private readonly pivots: Int32Array;
  /** Whether the nodes eliminated so far would run away at fixed potentials, and no resistance has yet held them. */
  private unstable = false;

  /**
   * @param first where the nodes start in the state
   * @param shells of a felt: the grid round each fibre, whose entries follow the nodes'
   */
  constructor(
    { scheme, model }: Problem<PorousCell>,
    { volumes, conductances }: FiniteVolumeGrid,
    private readonly circuit: CellCircuit,
    private readonly first: number,
    shells?: FiniteVolumeGrid,
  ) {
    const { porosity, effectiveDiffusivity, specificArea, conductivity, area, thickness } = model.cell;
    const width = scheme.dissolved;
    const m = scheme.wall.length;
    const open = (i: number): number => porosity * effectiveDiffusivity * conductances[Math.max(i - 1, 0)];
    this.scheme = scheme;
    this.nodes = volumes.length;
    this.stride = scheme.species.length + 1 + circuit.size;
    this.fibres = shells && new Fibres(scheme, shells, this.nodes, first + this.nodes * this.stride);
    this.depths = volumes;
    this.volumes = volumes.map((volume) => (shells?.volumes.at(-1) ?? porosity) * volume);
    this.specificArea = specificArea;
    this.walls = volumes.map((volume) => specificArea * volume);
    this.innerArea = area * thickness * specificArea;
    this.links = new Float64Array(this.nodes * width).map(
      (_, k) => scheme.species[k % width].D * open(Math.floor(k / width)),
    );
    this.resistances = volumes.map((_, i) => 1 / (conductivity * open(i)));
    this.area = area;
    this.equations = new RateEquations(
      scheme.wall,
      [...scheme.species.keys()],
      new Float64Array(scheme.species.length + 1),
    );
    this.stoichiometry = Float64Array.from(scheme.wall.flatMap(({ stoichiometry }) => stoichiometry));
    this.electrons = Float64Array.from(scheme.wall, ({ electrons }) => electrons);
    this.rows = width + m + 2;
    this.columns = width + 2;
    this.tables = new Float64Array(this.nodes * this.rows * this.columns);
    this.ownEffect = shells ? new Float64Array(width * m) : this.equations.effect;
    this.wallTable = shells ? new Float64Array(width * this.columns) : this.tables;
    this.block = new Float64Array(width * width);
    this.residual = new Float64Array(width);
    this.amounts = new Float64Array(scheme.species.length);
    this.column = new Float64Array(m);
    this.pivots = new Int32Array(width);
  }

  /**
   * Fills the tables.
   *
   * @param drive volts or amperes; undefined if every φ stays as it is
   */
  run(tau: number, drive: number | undefined, base: Float64Array, y: Float64Array): void {
    const used = drive === undefined ? this.columns - 1 : this.columns;
    this.unstable = this.averted = false;
    for (let i = this.nodes - 1; i >= 0; i--) {
      this.diffuse(i, tau, used, base, y);
      this.react(i, tau, used, base, y);
      if (drive !== undefined) this.conduct(i, tau, drive, base, y);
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
      if (step.stoichiometry.length === 0) continue;
      const transport = volume / tau + links[i * width + step.stoichiometry[0].species];
      addReaction(step, y, at, volume * slowing(step, transport / volume), block, 0, residual);
    }
    this.fibres?.eliminate(i, at, this.depths[i], tau, base, y, block, residual);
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

  /** Finds what the fibres at a node feel of its δc, and how their rates act on both. */
  private seeThrough(fibres: Fibres, i: number, used: number, y: Float64Array): void {
    const { block, tables, columns, amounts, ownEffect, wallTable, residual: reaching, stoichiometry } = this;
    const { offset, follow, resistance, passed } = fibres;
    const { wall: steps, dissolved: width } = this.scheme;
    const m = steps.length;
    const count = amounts.length;
    const table = i * this.rows * columns;
    for (let s = 0; s < width; s++) {
      amounts[s] = y[fibres.wallOf(i) + s];
      for (let c = 0; c < used; c++) {
        let sum = c === 0 ? offset[s] : 0;
        for (let t = 0; t < width; t++) sum += follow[s * width + t] * tables[table + t * columns + c];
        wallTable[s * columns + c] = sum;
      }
    }
    for (let j = 0; j < m; j++) {
      for (let s = 0; s < width; s++) {
        reaching[s] = 0;
        for (let t = 0; t < width; t++) reaching[s] += passed[s * width + t] * stoichiometry[j * count + t];
      }
      for (let s = 0; s < width; s++) {
        let sum = 0;
        for (let t = 0; t < width; t++) sum += block[s * width + t] * reaching[t];
        ownEffect[s * m + j] = this.walls[i] * sum;
      }
      for (let s = 0; s < width; s++) {
        let sum = 0;
        for (let t = 0, e = s * width; t < width; t++, e++)
          sum += follow[e] * ownEffect[t * m + j] + this.specificArea * resistance[e] * stoichiometry[j * count + t];
        this.equations.effect[s * m + j] = sum;
      }
    }
  }

  /** Solves for the rates, and adds their effect to δc. The last column is still that of the node's own δφ. */
  private react(i: number, tau: number, used: number, base: Float64Array, y: Float64Array): void {
    const { block, equations, tables, columns, amounts, column, fibres, ownEffect, wallTable, stoichiometry } = this;
    const { effect, jacobian } = equations;
    const { wall: steps, dissolved: width } = this.scheme;
    const m = steps.length;
    const count = amounts.length;
    const at = this.first + i * this.stride;
    const table = i * this.rows * columns;
    const rates = table + width * columns;
    const surfaceTau = Math.min(tau, LONGEST_SURFACE_STEP);
    for (let s = 0; s < count; s++) amounts[s] = y[at + s];
    if (fibres) this.seeThrough(fibres, i, used, y);
    const seen = fibres ? 0 : table;
    for (let j = 0; j < m; j++) {
      for (let s = 0; !fibres && s < width; s++) {
        let sum = 0;
        for (let t = 0; t < width; t++) sum += block[s * width + t] * stoichiometry[j * count + t];
        effect[s * m + j] = this.walls[i] * sum;
      }
      for (let s = width; s < count; s++) effect[s * m + j] = surfaceTau * stoichiometry[j * count + s];
    }
    equations.setPotential(y[at + count], false);
    equations.evaluate(amounts);
    equations.linearise();
    if (this.scheme.autocatalytic && equations.unstable) this.unstable = !this.unstable;
    for (let c = 0; c < used; c++) {
      for (let j = 0; j < m; j++) {
        let sum = c === 0 ? equations.rates[j] : c === columns - 1 ? equations.perVolt[j] : 0;
        for (let s = 0; s < width; s++) sum += jacobian[j * count + s] * wallTable[seen + s * columns + c];
        for (let s = width; c === 0 && s < count; s++) sum += jacobian[j * count + s] * (base[at + s] - amounts[s]);
        column[j] = sum;
      }
      equations.solve(column);
      for (let j = 0; j < m; j++) {
        tables[rates + j * columns + c] = column[j];
        for (let s = 0; s < width; s++) tables[table + s * columns + c] += ownEffect[s * m + j] * column[j];
      }
    }
  }

  /** Sums the current from the back, and replaces the node's own δφ by Ohm's law or, at the mouth, by the circuit. */
  private conduct(i: number, tau: number, drive: number, base: Float64Array, y: Float64Array): void {
    const { tables, rows, columns, stride, circuit, electrons } = this;
    const width = this.scheme.dissolved;
    const table = i * rows * columns;
    const current = table + (rows - 2) * columns;
    const shift = current + columns;
    const own = columns - 1;
    const at = this.first + i * stride + this.amounts.length;
    for (let c = 0; c < columns; c++) {
      let sum = 0;
      for (let j = 0; j < electrons.length; j++) sum += electrons[j] * tables[table + (width + j) * columns + c];
      tables[current + c] = FARADAY * this.walls[i] * sum;
    }
    const share = this.walls[i] / this.innerArea;
    tables[current] += share * circuit.charging(tau, y[at], base, at + 1);
    tables[current + own] += share * circuit.conductance(tau, y[at]);
    if (i < this.nodes - 1) {
      const deeper = current + rows * columns;
      tables[current] += tables[deeper];
      tables[current + own] += tables[deeper + own];
      for (let s = 0; s < width; s++)
        for (let c = 0; c < columns; c++)
          tables[current + c] += tables[deeper + 1 + s] * tables[table + s * columns + c];
    }
    // The node obeys weight·φ + resistance·i = the drive, or the potential of the node before.
    const weight = i > 0 ? 1 : circuit.controlled(1, 0);
    const resistance = i > 0 ? this.resistances[i] : circuit.controlled(0, this.area);
    const slope = weight + resistance * tables[current + own];
    // A falling current is a stable root only where the resistance holds an unstable surface. Elsewhere the step leads away from it.
    const held = slope < 0 && this.unstable;
    if (held) this.unstable = false;
    else if (slope < 0) this.averted = true;
    const inverse = 1 / (held ? slope : Math.max(Math.abs(slope), 1e-40));
    for (let c = 0; c < own; c++) tables[shift + c] = -inverse * resistance * tables[current + c];
    tables[shift] += inverse * ((i > 0 ? y[at - stride] : drive) - weight * y[at]);
    tables[shift + own] = inverse;
    for (let row = table; row < shift; row += columns) {
      const perVolt = tables[row + own];
      tables[row + own] = 0;
      for (let c = 0; c < columns; c++) tables[row + c] += perVolt * tables[shift + c];
    }
  }
}

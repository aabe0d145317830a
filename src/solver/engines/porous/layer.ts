import type { FiniteVolumeGrid } from '../../../cells/one-d/finite-volumes.js';
import type { PorousCell } from '../../../cells/porous/porous.js';
import { FARADAY, thermalVoltage } from '../../../model/constants.js';
import { factorise, substitute } from '../../../numerics/dense.js';
import { dot, largest } from '../../../numerics/vectors.js';
import { CellCircuit } from '../../electrode/circuit.js';
import type { Electrode } from '../../electrode/interface.js';
import { damping, LONGEST_SURFACE_STEP } from '../../electrode/rate-equations.js';
import { startingPotential } from '../../electrode/rest-potential.js';
import type { Problem } from '../../problem.js';
import { AMOUNTS, type AmountBlock, CHARGE, CURRENT, POTENTIAL } from '../../system.js';
import { Elimination } from './elimination.js';
import type { Fibres } from './fibres.js';

/** Newton's method stops at a step of this many RT/nF, or this share of each amount. That leaves an error of its square. */
const SETTLED = 1e-4;
/**
 * Amounts and potentials move together while the potentials' step is under this many RT/nF, and for at most so many
 * steps. More of either would save eliminations on easy steps, and waste them where the joint iteration cycles.
 */
const NEAR = { shift: 1, steps: 8 };

/**
 * A porous layer, which to the solution in front of it is an electrode like any other. Its state is the common head,
 * the amounts on the wall at the mouth, their means through the depth, the current of each electron transfer, the
 * nodes and, in a felt, the shells round their fibres.
 */
export class PorousLayer implements Electrode {
  readonly size: number;
  readonly watched: readonly number[];
  readonly amounts: readonly AmountBlock[];
  readonly free: Float64Array;
  readonly response: Float64Array;
  readonly flux: Float64Array;
  /** The electron transfers. */
  readonly equations: string[];
  /** Where the means, the currents and the nodes start in the state. */
  readonly means: number;
  readonly currents: number;
  readonly first: number;
  readonly stride: number;
  readonly fibres: Fibres | undefined;

  /** Where the nodes end in the state. */
  private readonly end: number;
  /** What a node's wall releases, per volume of layer. */
  private readonly released: Float64Array;
  private readonly elimination: Elimination;
  private readonly circuit: CellCircuit;
  /** Whether every node is at the applied potential, as nothing resists the current. */
  private readonly held: boolean;
  /** Where the potential is among a node's entries. */
  private readonly potential: number;
  private readonly linear: boolean;
  private readonly thermal: number;
  private readonly totalWall: number;
  /** For each wall step, its place among `equations`, or −1. */
  private readonly parts: Int32Array;
  /** The solved rows of every node's table. */
  private readonly unknowns: Float64Array;
  /** What multiplies the columns of a table. */
  private readonly before: Float64Array;
  private readonly matrix: Float64Array;
  private readonly offset: Float64Array;
  private readonly pivots: Int32Array;
  /** The last two Newton steps of the potentials. */
  private readonly shifts: Float64Array;
  private readonly lastShifts: Float64Array;

  constructor(
    private readonly problem: Problem<PorousCell>,
    grid: FiniteVolumeGrid,
    shells?: FiniteVolumeGrid,
  ) {
    const { scheme, model } = problem;
    const { species, wall, dissolved: width, referenceAmounts } = scheme;
    this.equations = [...new Set(wall.filter(({ electrons }) => electrons !== 0).map(({ equation }) => equation))];
    this.parts = Int32Array.from(wall, ({ equation }) => this.equations.indexOf(equation));
    this.means = AMOUNTS + species.length;
    this.currents = this.means + species.length;
    this.first = this.currents + this.equations.length;
    this.circuit = new CellCircuit(problem);
    this.potential = species.length;
    this.elimination = new Elimination(problem, grid, this.circuit, this.first, shells);
    const { nodes, stride, rows, columns, walls, fibres } = this.elimination;
    this.stride = stride;
    this.fibres = fibres;
    this.end = this.first + nodes * stride;
    this.size = fibres?.wallOf(nodes) ?? this.end;
    this.released = new Float64Array(width);
    this.watched = [...referenceAmounts, ...referenceAmounts];
    const all = [...species.keys()];
    this.amounts = [
      { first: this.first, nodes, stride, species: all },
      ...(fibres
        ? [{ first: this.end, nodes: nodes * fibres.shells, stride: width, species: all.slice(0, width) }]
        : []),
    ];
    const resists = model.circuit.Ru > 0 || model.cell.conductivity < Infinity;
    this.held = !resists && !this.circuit.galvanostatic;
    this.linear = scheme.linear && wall.every((step) => step.linear);
    this.thermal = thermalVoltage(model.mechanism.temperature) / scheme.electrons;
    this.totalWall = walls.reduce((sum, area) => sum + area);
    this.free = new Float64Array(width);
    this.response = new Float64Array(width * width);
    this.flux = new Float64Array(width);
    this.unknowns = new Float64Array(nodes * rows);
    this.before = new Float64Array(columns);
    this.matrix = new Float64Array(width * width);
    this.offset = new Float64Array(width);
    this.pivots = new Int32Array(width);
    this.shifts = new Float64Array(nodes);
    this.lastShifts = new Float64Array(nodes);
  }

  initialState(extra: number): Float64Array {
    const { scheme } = this.problem;
    const state = new Float64Array(this.size + extra);
    const potential = startingPotential(this.problem);
    const node = new Float64Array(this.stride);
    node.set([...scheme.initial, potential]);
    this.circuit.start(potential, node, this.potential + 1);
    state[POTENTIAL] = potential;
    state.set([...scheme.initial, ...scheme.initial], AMOUNTS);
    for (let at = this.first; at < this.end; at += this.stride) state.set(node, at);
    for (let at = this.end; at < this.size; at++) state[at] = scheme.initial[(at - this.end) % scheme.dissolved];
    return state;
  }

  solve(tau: number, drive: number, base: Float64Array, y: Float64Array): boolean {
    const { stride, end, held } = this;
    if (held) for (let at = this.first + this.potential; at < end; at += stride) y[at] = drive;
    if (!(held ? this.solveAmounts(tau, base, y) : this.solveCircuit(tau, drive, base, y))) return false;
    this.summarise(tau, base, y);
    if (this.circuit.galvanostatic) y[CURRENT] = drive;
    y[CHARGE] = base[CHARGE] + tau * y[CURRENT];
    return Number.isFinite(y[CURRENT] + y[POTENTIAL]);
  }

  /** Newton's method on the amounts at fixed potentials; one step is exact if everything is linear. */
  private solveAmounts(tau: number, base: Float64Array, y: Float64Array): boolean {
    for (let iteration = 0; iteration < 100; iteration++) {
      this.elimination.run(tau, undefined, base, y);
      this.substitute(y, true);
      const change = this.advance(damping(iteration), tau, base, y);
      if (this.linear || change < 1e-5) return true;
      if (!Number.isFinite(change)) return false;
    }
    return false;
  }

  /**
   * Newton's method on the potentials. Near the solution the amounts move with them. Further off they are solved afresh
   * at each potential, as the exponentials of a rate law can then be linearised only about a state that obeys it. The
   * longest step allowed shrinks whenever the steps turn back.
   */
  private solveCircuit(tau: number, drive: number, base: Float64Array, y: Float64Array): boolean {
    const { elimination, shifts, lastShifts, unknowns, thermal, stride, circuit } = this;
    const mouth = this.first + this.potential;
    let reach = 2 * thermal;
    let near = true;
    lastShifts.fill(0);
    for (let iteration = 0, joint = 0; iteration < 200; iteration++) {
      const obeyed: boolean = !near;
      if (obeyed && !this.solveAmounts(tau, base, y)) return false;
      elimination.run(tau, drive, base, y);
      this.substitute(y, false);
      for (let i = 0; i < elimination.nodes; i++) shifts[i] = unknowns[(i + 1) * elimination.rows - 1];
      const longest = largest(shifts);
      const shift = longest / thermal;
      near = shift < NEAR.shift && joint++ < NEAR.steps;
      if (!near && !obeyed) continue;
      if (!Number.isFinite(longest)) return false;
      const turned = !near && dot(shifts, lastShifts) < 0;
      if (turned) reach = Math.min(reach, largest(lastShifts)) / 2;
      const settled = obeyed && shift < SETTLED;
      const share = near || settled ? 1 : Math.min(1, reach / longest);
      for (let i = 0; i < elimination.nodes; i++) {
        y[mouth + i * stride] += share * shifts[i];
        lastShifts[i] = near ? 0 : share * shifts[i];
      }
      if (circuit.galvanostatic && (drive < 0 ? y[mouth] < circuit.window[0] : y[mouth] > circuit.window[1])) break;
      if (near || settled) {
        const change = this.advance(1, tau, base, y);
        if (!Number.isFinite(change)) return false;
        // What the linearisation left out: the products of two changes, of which one is a potential's if all else is linear.
        if (settled || (shift + change) * (this.linear ? shift : shift + change) < SETTLED ** 2)
          return !elimination.averted;
      }
      if (share < 1 && !turned) reach *= 1.5;
    }
    return false;
  }

  /**
   * Joins the mouth to the solution, and solves the tables from there to the back. The mouth's fictitious neighbour,
   * at c + δz across a link g, stands for the flux J = g·(δc − δz), and δz is such that c + δc = free + response·J.
   */
  private substitute(y: Float64Array, held: boolean): void {
    const { free, response, matrix, offset, before, unknowns, flux } = this;
    const { tables, links, rows, columns, nodes } = this.elimination;
    const width = free.length;
    for (let s = 0; s < width; s++) {
      offset[s] = free[s] - y[this.first + s] - tables[s * columns];
      for (let t = 0; t < width; t++) matrix[s * width + t] = tables[s * columns + 1 + t];
      for (let k = 0; k < width; k++) {
        const gain = response[s * width + k] * links[k];
        offset[s] += gain * tables[k * columns];
        for (let t = 0; t < width; t++) matrix[s * width + t] -= gain * (tables[k * columns + 1 + t] - Number(k === t));
      }
    }
    factorise(matrix, width, this.pivots);
    substitute(matrix, width, this.pivots, offset);
    before[0] = 1;
    for (let s = 0; s < width; s++) before[1 + s] = offset[s];
    before[columns - 1] = 0;
    const usedRows = held ? rows - 2 : rows;
    const usedColumns = held ? columns - 1 : columns;
    for (let i = 0, at = 0; i < nodes; i++, at += rows) {
      for (let row = at; row < at + usedRows; row++) {
        let sum = 0;
        for (let c = 0; c < usedColumns; c++) sum += tables[row * columns + c] * before[c];
        unknowns[row] = sum;
      }
      for (let s = 0; s < width; s++) before[1 + s] = unknowns[at + s];
      before[columns - 1] = unknowns[at + rows - 1];
    }
    for (let s = 0; s < width; s++) flux[s] = links[s] * (unknowns[s] - offset[s]);
  }

  /** Moves the amounts by a share of the Newton step, and returns the largest relative change of the whole step. */
  private advance(share: number, tau: number, base: Float64Array, y: Float64Array): number {
    const { unknowns, stride, elimination, fibres, released } = this;
    const { specificArea } = this.problem.model.cell;
    const { wall, dissolved: width, referenceAmounts } = this.problem.scheme;
    const surfaceTau = Math.min(tau, LONGEST_SURFACE_STEP);
    let most = 0;
    for (let i = 0, at = this.first, row = 0; at < this.end; i++, at += stride, row += elimination.rows) {
      if (fibres) {
        for (let s = 0; s < width; s++) {
          released[s] = 0;
          for (let j = 0; j < wall.length; j++)
            released[s] += specificArea * wall[j].stoichiometry[s] * unknowns[row + width + j];
        }
        most = Math.max(most, fibres.advance(i, share, unknowns, row, released, y));
      }
      for (let s = 0; s < referenceAmounts.length; s++) {
        let change = s < width ? unknowns[row + s] : base[at + s] - y[at + s];
        if (s >= width)
          for (let j = 0; j < wall.length; j++)
            change += surfaceTau * wall[j].stoichiometry[s] * unknowns[row + width + j];
        y[at + s] += share * change;
        if (!(this.linear && this.held))
          most = Math.max(most, Math.abs(change) / (Math.abs(y[at + s]) + 1e-6 * referenceAmounts[s]));
      }
    }
    return most;
  }

  /** Fills in the head of the state from its nodes. */
  private summarise(tau: number, base: Float64Array, y: Float64Array): void {
    const { unknowns, stride, first, means, currents, parts, circuit, totalWall } = this;
    const { walls, rows } = this.elimination;
    const { wall, dissolved: width } = this.problem.scheme;
    const count = this.potential;
    const charge = FARADAY * this.problem.model.cell.area;
    let current = 0;
    for (let k = means; k < first; k++) y[k] = 0;
    for (let i = 0, at = first; at < this.end; i++, at += stride) {
      const share = walls[i] / totalWall;
      const onWall = this.fibres ? this.fibres.wallOf(i) : at;
      for (let s = 0; s < count; s++) {
        const amount = y[(s < width ? onWall : at) + s];
        y[means + s] += share * amount;
        if (i === 0) y[AMOUNTS + s] = amount;
      }
      for (let j = 0; j < wall.length; j++)
        if (parts[j] >= 0)
          y[currents + parts[j]] += charge * walls[i] * wall[j].electrons * unknowns[i * rows + width + j];
      current += share * circuit.advance(tau, y[at + count], base, y, at + count + 1);
    }
    for (let k = currents; k < first; k++) current += y[k];
    y[CURRENT] = current;
    y[POTENTIAL] = y[first + count];
  }
}

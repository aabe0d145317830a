import { SparseSolver, type WiderPart } from '../../../numerics/sparse/solver.js';
import { CellCircuit } from '../../electrode/circuit.js';
import { restPotential } from '../../electrode/rest-potential.js';
import type { Problem } from '../../problem.js';
import { AMOUNTS, type AmountBlock, CHARGE, CURRENT, POTENTIAL, type System } from '../../system.js';
import type { Domain } from './domain.js';
import { ElectrodeNodes } from './electrode-nodes.js';
import type { Electrolyte } from './electrolyte.js';
import { Transport } from './transport.js';

/** Newton's method stops at a relative change this small, which leaves an error of about its square. */
const CONVERGED = 3e-5;
/** In one iteration: the most that the potential across an interface moves, in RT/nF, and that Σz²c falls. */
const REACH = 1.5;
const STEEPEST_FALL = 0.9;
/** How far below zero an ion may go along a line, as a share of Σz²c there. Less would shorten the steps at every front. */
const DEEPEST = 0.05;
/** Iterations allowed: with full steps, with steps that the lack of ions all but stops, and in all. */
const FULL_STEPS = 25;
const STALLS = 8;
const ITERATIONS = 250;
/** How far a concentration may undershoot with a flow, or on elements with obtuse angles. */
const UNDERSHOOT = 0.25;

/**
 * Any network with its electrodes and its circuit, stepped by Newton's method on all unknowns at once. The state is
 * the common head, the mean amounts on the working electrode, its metal's potential V, the time, the currents of the
 * other electrodes, what each electrode stores, and then the nodes.
 */
export class NetworkSystem implements System {
  readonly initial: Float64Array;
  readonly watched: readonly number[];
  readonly amounts: readonly AmountBlock[];
  readonly guessed: number;
  readonly eventful: boolean;
  readonly keepsFactors: boolean;
  /** Where the currents of the other electrodes start in the state, and the nodes. */
  readonly others: number;
  readonly first: number;
  /** The time of the last step that converged, and the working electrode's potential at rest. */
  reached = 0;
  readonly rest: number;
  private readonly metal: number;
  private readonly clock: number;
  readonly transport: Transport;
  readonly sites: ElectrodeNodes[];
  private readonly solver: SparseSolver;
  private readonly circuit: CellCircuit;
  /** Whether V has to be solved for. */
  private readonly floating: boolean;
  /**
   * With a reference inside the network, V stays as it is and the far end's potential moves instead. The drop to there
   * can be millions of volts, and beside the electrode its rounding would drown the potential across the interface.
   */
  private readonly adrift: boolean;
  private readonly linear: boolean;
  /** The unknowns that have no equation, by their place among the nodes': first the grounded potentials. */
  private readonly held: Int32Array;
  /** Newton's step, its slope with V, and room for one more vector. */
  private readonly delta: Float64Array;
  private readonly perVolt: Float64Array;
  private readonly spare: Float64Array;
  private readonly last: Float64Array;

  constructor(
    problem: Problem,
    readonly electrolyte: Electrolyte,
    readonly domain: Domain,
  ) {
    const { scheme, width, potential, thermal } = electrolyte;
    const { model } = problem;
    const { programme } = model.protocol;
    this.circuit = new CellCircuit(problem);
    const { network, surfaces } = domain;
    this.transport = new Transport(electrolyte, domain);
    const { matrix, right } = this.transport;
    const constant = potential < 0 && scheme.linear && !domain.pulsating;
    const restless = constant ? surfaces.flatMap(({ nodes }) => [...nodes]) : undefined;
    this.solver = new SparseSolver(matrix, network, electrolyte.scales, { brief: true, restless });
    this.keepsFactors = this.solver.keepsFactors;
    this.watched = scheme.referenceAmounts;
    this.metal = AMOUNTS + scheme.species.length;
    this.clock = this.metal + 1;
    this.others = this.clock + 1;
    let size = this.others + Math.max(surfaces.length - 1, 0);
    this.sites = surfaces.map((surface, k) => {
      const layer = k === 0 && model.circuit.Cdl > 0 ? this.circuit : undefined;
      const sites = new ElectrodeNodes(surface, electrolyte, matrix, size, layer);
      size += sites.size;
      return sites;
    });
    this.first = size;
    this.eventful = Boolean(domain.pulsating || (domain.velocity && surfaces.length > 1));
    const species = Array.from(electrolyte.species, (s, slot) => (slot === potential ? -1 : s));
    const undershoot = network.dimension > 1 || domain.velocity ? UNDERSHOOT : 0;
    this.amounts = [
      ...this.sites.map((sites) => sites.coverages()),
      { first: size, nodes: network.pattern.nodes, stride: width, species, undershoot },
    ];
    this.floating =
      surfaces.length > 0 && (this.circuit.galvanostatic || domain.resistance > 0 || domain.reference.length > 0);
    this.adrift = domain.reference.length > 0;
    const steps = surfaces.flatMap((surface) => surface.steps);
    this.linear = potential < 0 && !this.floating && scheme.linear && steps.every((step) => step.linear);
    this.guessed = size + right.length;
    [this.delta, this.perVolt, this.spare] = [0, 1, 2].map(() => new Float64Array(right.length));

    const state = new Float64Array(this.guessed);
    const x = state.subarray(size);
    const solution = surfaces[1]?.resting ?? 0;
    this.rest = restPotential(problem, surfaces[0]?.steps ?? []) + solution;
    for (let at = 0; at < x.length; at += width) {
      electrolyte.write(scheme.initial, x, at);
      if (potential >= 0) x[at + potential] = solution / thermal;
    }
    const held = potential < 0 ? [] : domain.grounded.map((i) => i * width + potential);
    for (const { nodes, amounts, only = [...electrolyte.species.keys()] } of domain.held) {
      for (const i of nodes) {
        for (const k of only.filter((slot) => slot !== potential)) {
          x[i * width + k] = amounts[electrolyte.species[k]];
          held.push(i * width + k);
        }
      }
    }
    this.held = Int32Array.from(held);
    state[this.metal] = this.rest;
    state[POTENTIAL] = (programme.kind === 'transient' ? programme.initialPotential : undefined) ?? state[this.metal];
    state.set(scheme.initial, AMOUNTS);
    for (const sites of this.sites) sites.start(state, state[POTENTIAL] - solution);
    this.initial = state;
    this.last = state.slice();
  }

  /** Starts from these concentrations at the nodes instead of even ones. */
  startFrom(x: Float64Array): void {
    const { width, potential } = this.electrolyte;
    for (let i = 0; i < x.length; i++) if (i % width !== potential) this.initial[this.first + i] = x[i];
    this.last.set(this.initial);
  }

  solve(tau: number, drive: number, base: Float64Array, y: Float64Array): boolean {
    const { electrolyte, sites, metal, delta, first } = this;
    const x = y.subarray(first);
    const before = base.subarray(first);
    if (electrolyte.potential >= 0 && !this.plausible(x)) y.set(this.last);
    if (electrolyte.potential < 0 && !this.floating) y[metal] = drive;
    // Extrapolating a guess in time would amplify the rounding error in what is held, step after step.
    if (this.adrift) y[metal] = this.rest;
    for (let k = this.adrift ? this.domain.grounded.length : 0; k < this.held.length; k++)
      x[this.held[k]] = this.initial[first + this.held[k]];
    y[this.clock] = base[this.clock] + tau;
    for (
      let iteration = 0, full = 0, stalls = 0;
      iteration < ITERATIONS && full < FULL_STEPS && stalls < STALLS;
      iteration++
    ) {
      this.linearise(tau, base, before, y, x);
      const shift = this.newtonStep(drive, y, x);
      const overdrawn = this.spareIons(x);
      const swing = this.swing(shift);
      const reach = Math.min(1, REACH / swing);
      // Full steps can cycle across the kinks of a rate law; halved ones do not.
      const share = this.linear ? 1 : Math.min(reach, this.room(x), full > 12 && full % 3 ? 0.5 : 1);
      if (share < 0.01 * reach) stalls++;
      if (!(share > 1e-300)) return false;
      let change = this.linear ? 0 : swing;
      this.widen(delta);
      for (let k = 0; k < sites.length; k++) {
        y[k === 0 ? CURRENT : this.others + k - 1] = sites[k].current(delta, this.spare, k === 0 ? shift : 0, 1);
        change = Math.max(change, sites[k].advance(tau, share, base, y));
      }
      y[metal] += share * shift;
      for (let s = 0; s < electrolyte.width; s++) {
        for (let i = s; i < x.length; i += electrolyte.width) {
          x[i] += share * delta[i];
          change = Math.max(change, Math.abs(delta[i]) / (Math.abs(x[i]) + electrolyte.scales[s]));
        }
      }
      if (!Number.isFinite(change)) return false;
      // Before convergence is judged, or steps short enough to need one iteration would creep past the window.
      const across = sites[0]?.across(0, y[metal], x) ?? 0;
      if (this.circuit.galvanostatic && (across < this.circuit.window[0] || across > this.circuit.window[1]))
        return false;
      if (this.linear || (change < CONVERGED && share === 1 && !overdrawn)) return this.finish(tau, drive, base, y, x);
      if (share >= 0.5) full++;
    }
    return false;
  }

  /** Whether a guess that was extrapolated in time has left enough ions everywhere. */
  private plausible(x: Float64Array): boolean {
    const { electrolyte, last, first } = this;
    for (let at = 0; at < x.length; at += electrolyte.width)
      if (electrolyte.strength(x, at) + this.transport.floor < 0.1 * electrolyte.strength(last, first + at))
        return false;
    return true;
  }

  private linearise(tau: number, base: Float64Array, before: Float64Array, y: Float64Array, x: Float64Array): void {
    const { transport, held } = this;
    const { matrix, right } = transport;
    transport.assemble(tau, y[this.clock], before, x);
    for (let k = 0; k < held.length; k++) {
      matrix.hold(Math.floor(held[k] / matrix.width), held[k] % matrix.width);
      right[held[k]] = 0;
    }
    for (const sites of this.sites) sites.fold(tau, sites.surface.potential ?? y[this.metal], base, y, x, right);
    this.solver.changed(tau);
  }

  /** Leaves in `spare` what the operator does to a vector beyond the matrix. */
  private widen(x: Float64Array): void {
    const { spare, held, transport } = this;
    spare.fill(0);
    if (!transport.wider) return;
    transport.addWider(x, spare);
    for (let k = 0; k < held.length; k++) spare[held[k]] = 0;
  }

  private readonly wider: WiderPart = (x, out) => {
    const { spare } = this;
    this.widen(x);
    for (const sites of this.sites) sites.transform(spare);
    for (let i = 0; i < out.length; i++) out[i] += spare[i];
  };

  private solveLinear(out: Float64Array): boolean {
    const { right, wider } = this.transport;
    return this.solver.solve(right, out, this.linear ? 1e-8 : 1e-4, wider ? this.wider : undefined);
  }

  /** The potential of the reference in volts, or its change. */
  private reference(x: Float64Array): number {
    const { width, potential, thermal } = this.electrolyte;
    return this.domain.reference.reduce(
      (sum, { node, weight }) => sum + weight * thermal * x[node * width + potential],
      0,
    );
  }

  /** Fills `delta` and returns the change in V, or NaN. The circuit is one more row, eliminated by a second solve. */
  private newtonStep(drive: number, y: Float64Array, x: Float64Array): number {
    const { delta, perVolt, spare } = this;
    const { right } = this.transport;
    const { resistance } = this.domain;
    const [working] = this.sites;
    if (!this.floating) {
      const shift = drive - y[this.metal];
      working?.raise(right, shift);
      return this.solveLinear(delta) ? shift : Number.NaN;
    }
    if (!this.solveLinear(delta)) return Number.NaN;
    const raised = this.adrift ? 0 : 1;
    right.fill(0);
    if (this.adrift) this.lowerGround(right);
    else working.raise(right, 1);
    if (!this.solveLinear(perVolt)) return Number.NaN;
    this.widen(delta);
    const current = working.current(delta, spare, 0, 1);
    this.widen(perVolt);
    const conductance = working.current(perVolt, spare, raised, 0);
    const applied = this.circuit.controlled(
      y[this.metal] - this.reference(x) - this.reference(delta),
      current,
      resistance,
    );
    const slope = this.circuit.controlled(raised - this.reference(perVolt), conductance, resistance);
    const shift = (drive - applied) / (this.circuit.galvanostatic ? Math.max(slope, 1e-200) : slope);
    for (let i = 0; i < delta.length; i++) delta[i] += shift * perVolt[i];
    return raised * shift;
  }

  /** Writes the right-hand side that lowers the grounded nodes by a volt. */
  private lowerGround(right: Float64Array): void {
    const { potential, thermal } = this.electrolyte;
    const { values, width, pattern } = this.transport.matrix;
    for (const i of this.domain.grounded)
      right[i * width + potential] = -values[(pattern.diagonal[i] * width + potential) * width + potential] / thermal;
  }

  /** The largest change that Newton's step makes across an interface, in RT/nF. */
  private swing(shift: number): number {
    const { thermal, scheme } = this.electrolyte;
    let most = 0 * shift;
    for (const [k, sites] of this.sites.entries())
      for (let n = 0; n < sites.surface.nodes.length; n++)
        most = Math.max(most, Math.abs(sites.across(n, k === 0 ? shift : 0, this.delta)));
    return (most * scheme.electrons) / thermal;
  }

  /**
   * Cuts Newton's step for each ion that it would take far below zero, and says whether there was one. Behind a sharp
   * boundary between two ions, a negative amount of the faster would cancel the solution's conductivity.
   */
  private spareIons(x: Float64Array): boolean {
    const { electrolyte, delta, transport } = this;
    const { width, potential, charges } = electrolyte;
    // On a mesh, concentrations undershoot however short the step is.
    if (!transport.mixed || this.domain.network.dimension > 1) return false;
    let found = false;
    for (let at = 0; at < x.length; at += width) {
      const lowest = -DEEPEST * (Math.max(electrolyte.strength(x, at), 0) + transport.floor);
      for (let s = 0, i = at; s < width; s++, i++) {
        if (s === potential || charges[s] ** 2 * (x[i] + delta[i]) >= lowest) continue;
        delta[i] = -x[i];
        found = true;
      }
    }
    return found;
  }

  /** The share of Newton's step that leaves ions everywhere. */
  private room(x: Float64Array): number {
    const { electrolyte, delta } = this;
    let share = 1;
    if (electrolyte.potential < 0) return share;
    for (let at = 0; at < x.length; at += electrolyte.width) {
      const spare = STEEPEST_FALL * (Math.max(electrolyte.strength(x, at), 0) + this.transport.floor);
      const fall = -electrolyte.strength(delta, at);
      if (share * fall > spare) share = spare / fall;
    }
    return share;
  }

  private finish(tau: number, drive: number, base: Float64Array, y: Float64Array, x: Float64Array): boolean {
    if (this.circuit.galvanostatic) y[CURRENT] = drive;
    // The caller adds the drop over Ru, of which part may lie within the network.
    y[POTENTIAL] = y[this.metal] - this.reference(x) + (this.domain.resistance - this.circuit.Ru) * y[CURRENT];
    y[CHARGE] = base[CHARGE] + tau * y[CURRENT];
    this.sites[0]?.finish(tau, y[this.metal], base, y, x);
    this.sites[0]?.means(y, x, y, AMOUNTS);
    this.last.set(y);
    this.reached = y[this.clock];
    return true;
  }
}

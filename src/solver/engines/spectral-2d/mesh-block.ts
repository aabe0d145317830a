import type { Field } from '../../../cells/two-d/field.js';
import { addTransport, linksOf, type Transport } from '../../../cells/two-d/field-operator.js';
import type { FieldCell } from '../../../cells/two-d/layout.js';
import { invert } from '../../../numerics/dense.js';
import { type Filler, Frontal } from '../../../numerics/sparse/frontal.js';
import { type Group, placesIn } from '../../chemistry/groups.js';
import { addJacobian, type HomogeneousReaction, netRate, slowing } from '../../chemistry/homogeneous.js';
import type { Problem } from '../../problem.js';
import type { Electrodes } from './electrodes.js';

/** Elements of high degree lose three more digits to rounding than finite volumes do, so equilibria are slowed sooner. */
const ROUNDING = 1e-3;

/** One group of species on the mesh. Eliminating its nodes leaves the electrodes their linear view of it. */
export class MeshBlock {
  readonly linear: boolean;
  /**
   * Whether a step is solved from the starting composition, in one go. That is even, so transport leaves it in balance.
   * A steady state's long steps need the second look of Newton's method, which removes their rounding.
   */
  readonly direct: boolean;
  /** That the factors were made for; NaN if they are to be made again. */
  tau = Number.NaN;
  private readonly members: readonly number[];
  private readonly steps: readonly HomogeneousReaction[];
  private readonly places: Int32Array;
  private readonly transports: Transport[];
  private readonly frontal: Frontal;
  private readonly update: Float64Array;
  private readonly events: Float64Array;
  private readonly pushes: Float64Array;
  private readonly pivots: Int32Array;
  private readonly doses: Float64Array;
  private readonly dissolved: number;
  private readonly referenceAmounts: number;
  /** Of each node, the rate of diffusion to the nearest site. */
  private readonly mixing: Float64Array;
  private state: Float64Array;
  private readonly initial: readonly number[];

  /** @param first where the concentrations start in the state vector; they run node by node */
  constructor(
    { scheme, model, duration }: Problem<FieldCell>,
    group: Group,
    private readonly field: Field,
    private readonly first: number,
  ) {
    const { size, speed = 0 } = model.cell;
    const { sites, x, y } = field;
    const width = group.members.length;
    this.linear = group.linear;
    this.direct = group.linear && duration < Infinity;
    this.initial = scheme.initial;
    this.members = group.members;
    this.steps = group.steps;
    this.places = placesIn(group, scheme);
    this.transports = group.members.map((s, offset) => ({
      decay: 0,
      D: scheme.species[s].D / size ** 2,
      speed: speed / size,
      width,
      offset,
    }));
    this.frontal = new Frontal(field.root, width);
    this.update = new Float64Array(x.length * width);
    this.events = new Float64Array(x.length);
    this.pushes = new Float64Array(sites.length * width);
    this.pivots = new Int32Array(sites.length * width);
    this.doses = Float64Array.from(sites, ({ area }) => area / size);
    this.dissolved = scheme.dissolved;
    this.referenceAmounts = scheme.referenceAmounts[0];
    const distance = (node: number): number =>
      sites.reduce((least, site) => Math.min(least, (x[node] - x[site.node]) ** 2 + y[node] ** 2), Infinity);
    this.mixing = group.steps.some(({ backward }) => backward)
      ? x.map((_, node) => this.transports[0].D / distance(node))
      : x;
    this.state = this.update;
  }

  /** The share of its true rate that step `k` runs at, at a node. */
  private pace(k: number, node: number, decay: number): number {
    return slowing(this.steps[k], ROUNDING * (decay + this.mixing[node]));
  }

  private readonly fill: Filler = (index, slots, matrix, size) => {
    const { transports, steps, state, first, dissolved, places } = this;
    const element = this.field.elements[index];
    const { nodes, volumes } = element;
    for (let s = 0; s < transports.length; s++) addTransport(element, transports[s], slots, matrix, size);
    for (let k = 0; k < steps.length; k++) {
      for (let q = 0; q < nodes.length; q++) {
        if (slots[q] < 0) continue;
        netRate(steps[k], state, first + nodes[q] * dissolved);
        const factor = -volumes[q] * this.pace(k, nodes[q], transports[0].decay);
        addJacobian(steps[k], factor, matrix, slots[q] * transports.length * (size + 1), size, places);
      }
    }
  };

  /** Factorises at the state `y`, and tells the electrodes how these species answer a flux. */
  factorise(tau: number, y: Float64Array, { response }: Electrodes): void {
    const { members, doses, frontal } = this;
    const width = members.length;
    const m = doses.length;
    this.tau = tau;
    this.state = y;
    for (const transport of this.transports) transport.decay = 1 / tau;
    frontal.factorise(this.fill);
    invert(frontal.complement, 0, m * width, this.pivots);
    for (let i = 0, at = 0; i < m; i++) {
      for (let s = 0; s < width; s++) {
        const row = (members[s] * m + i) * this.dissolved * m;
        for (let j = 0; j < m; j++)
          for (let t = 0; t < width; t++) response[row + members[t] * m + j] = frontal.complement[at++] * doses[j];
      }
    }
  }

  /** What `y` leaves unbalanced at each node, with no flux at the electrodes yet. */
  private balance(tau: number, base: Float64Array, y: Float64Array): void {
    const { members, steps, update, dissolved } = this;
    const { volumes } = this.field;
    const width = members.length;
    const decay = 1 / tau;
    for (let s = 0; s < width; s++) {
      const start = this.initial[members[s]];
      let at = this.first + members[s];
      if (this.direct) for (let k = at; k < y.length; k += dissolved) y[k] = start;
      for (let node = 0; node < volumes.length; node++, at += dissolved)
        update[node * width + s] = decay * volumes[node] * (base[at] - y[at]);
      if (!this.direct) this.carry(s, y);
    }
    for (let k = 0; k < steps.length; k++) this.react(k, decay, y);
  }

  /** Adds to the balance what transport brings of member `s`. */
  private carry(s: number, y: Float64Array): void {
    const { update, dissolved } = this;
    const { starts, columns, diffusion, convection } = linksOf(this.field);
    const { D, speed, width } = this.transports[s];
    const at = this.first + this.members[s];
    for (let node = 0, e = 0; node < starts.length - 1; node++) {
      const here = y[at + node * dissolved];
      const end = starts[node + 1];
      let diffused = 0;
      let carried = 0;
      if (speed > 0) for (let f = e; f < end; f++) carried += convection[f] * (y[at + columns[f] * dissolved] - here);
      for (; e < end; e++) diffused += diffusion[e] * (y[at + columns[e] * dissolved] - here);
      update[node * width + s] -= D * diffused + speed * carried;
    }
  }

  /** Adds to the balance what step `k` makes. */
  private react(k: number, decay: number, y: Float64Array): void {
    const { update, events, dissolved, first } = this;
    const { volumes } = this.field;
    const step = this.steps[k];
    const width = this.members.length;
    for (let node = 0; node < volumes.length; node++)
      events[node] = volumes[node] * netRate(step, y, first + node * dissolved);
    if (step.exchange > 0) for (let node = 0; node < volumes.length; node++) events[node] *= this.pace(k, node, decay);
    for (const { species, count } of step.stoichiometry)
      for (let node = 0, at = this.places[species]; node < volumes.length; node++, at += width)
        update[at] += count * events[node];
  }

  /** Solves for the update at the sites, from what is pushed into them. */
  private solveSites(): void {
    const { pushes, update } = this;
    const { sites } = this.field;
    const { complement } = this.frontal;
    const width = this.members.length;
    for (let i = 0, at = 0; i < sites.length; i++) {
      for (let s = 0; s < width; s++) {
        let sum = 0;
        for (let k = 0; k < pushes.length; k++) sum += complement[at++] * pushes[k];
        update[sites[i].node * width + s] = sum;
      }
    }
  }

  /** Tells the electrodes what the concentrations at their sites would be with no flux. */
  respond(tau: number, base: Float64Array, y: Float64Array, { free }: Electrodes): void {
    const { members, update, pushes, first, dissolved } = this;
    const { sites } = this.field;
    const width = members.length;
    this.balance(tau, base, y);
    this.frontal.reduce(update);
    for (let i = 0; i < sites.length; i++)
      for (let s = 0; s < width; s++) pushes[i * width + s] = update[sites[i].node * width + s];
    this.solveSites();
    for (let i = 0; i < sites.length; i++) {
      const { node } = sites[i];
      for (let s = 0; s < width; s++)
        free[members[s] * sites.length + i] = y[first + node * dissolved + members[s]] + update[node * width + s];
    }
  }

  /** Updates `y` for these fluxes, and returns the largest change as a share of its species' largest concentration. */
  advance(flux: Float64Array, y: Float64Array): number {
    const { members, update, pushes, doses, first, dissolved } = this;
    const { held } = this.field;
    const width = members.length;
    const m = doses.length;
    for (let i = 0; i < m; i++)
      for (let s = 0; s < width; s++) pushes[i * width + s] += doses[i] * flux[members[s] * m + i];
    this.solveSites();
    this.frontal.complete(update);
    let worst = 0;
    for (let s = 0; s < width; s++) {
      let change = 0;
      let most = 1e-5 * this.referenceAmounts;
      for (let node = 0, at = first + members[s]; node < held.length; node++, at += dissolved) {
        if (held[node]) continue;
        const step = update[node * width + s];
        const amount = y[at] + step;
        y[at] = amount;
        // Written so that NaN is kept.
        if (!(Math.abs(step) <= change)) change = Math.max(change, Math.abs(step));
        if (Math.abs(amount) > most) most = Math.abs(amount);
      }
      worst = Math.max(worst, change / most);
    }
    return worst;
  }
}

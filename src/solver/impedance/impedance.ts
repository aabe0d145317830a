import type { DiscCell } from '../../cells/two-d/disc.js';
import type { Model } from '../../model/cell.js';
import { Capacitor } from '../../model/circuit/capacitor.js';
import { FARADAY, thermalVoltage } from '../../model/constants.js';
import { InputError, SolverError } from '../../model/errors.js';
import { type Finding, finding } from '../../model/findings.js';
import { type Curve, type Programme, programmeOf, type SmallSignal } from '../../model/protocol.js';
import { show } from '../../model/units.js';
import { clamp, extent } from '../../numerics/vectors.js';
import { scratch } from '../../numerics/wasm/scratch.js';
import type { Method } from '../method.js';
import type { Problem } from '../problem.js';
import { CHARGE, CURRENT, POTENTIAL, type System } from '../system.js';
import type { ObservedProtocol } from '../time/drive.js';
import { Positivity } from '../time/positivity.js';
import { Settler } from '../time/steady.js';
import { steadyDepth } from '../truncated-domain.js';
import { directAdmittance, isDirect } from './direct.js';
import { AS_MADE, negligibleCurrent, type OperatingPoint, operatingPoint, STEADY } from './operating-point.js';
import { type Admittance, reducedAdmittance } from './reduction.js';

/** The times that a cell must resolve, in units of 1/ω at the highest and at the lowest frequency. */
const [FINEST, LONGEST] = [0.3, 10];
/** How far diffusion must reach to pass for steady: in sizes of an electrode in open solution, and in diffusion layers. */
const STEADY_REACH = { open: 2000, layer: 8 };
/** The same for a measured spectrum, or in a flow. It trades 0.2 % of a disc's direct current for needing no mesh. */
const MEASURED_REACH = 280;
/** A wait begins with a step this many decades shorter than itself, and ends with this many equal ones. */
const WAIT = { decades: 8, steps: 10, failures: 50 };
/** Volts. Any looser, and the ohmic drop's error would be noise in a fit's slopes. */
const DROP_ERROR = 1e-10;
/** Seconds. Few wait longer than this for a steady state before they record a spectrum. */
const PATIENCE = 600;

/** What the solver's front lends to a spectrum. */
export interface Solvers {
  /** Undefined if the method is left open. */
  named?: string;
  choose(problem: Problem): Method;
  /** Whether a model with a steady programme has a steady state. */
  settles(model: Model): boolean;
}

/** The impedance about a state, with that state's potential and current. */
interface Response {
  real: Float64Array;
  imaginary: Float64Array;
  potential: number;
  current: number;
}

/** @param resistance the part of Ru that `admittance` leaves out */
function impedanceOf(
  { circuit }: Model,
  { frequency, size = 1, leakage = 0 }: SmallSignal,
  { re, im }: Admittance,
  resistance: number,
): Pick<Response, 'real' | 'imaginary'> {
  const { Ru, inductance = 0 } = circuit;
  for (let i = 0; i < re.length; i++) {
    re[i] += leakage;
    const square = re[i] * re[i] + im[i] * im[i];
    if (square === 0)
      throw new InputError('no current can flow, so the impedance is infinite: give the electrode its Cdl.');
    if (!(square < Infinity)) throw new SolverError('the cell could not be linearised about its steady state.');
    re[i] = Ru + (re[i] / square + resistance - Ru) / size;
    im[i] = 2 * Math.PI * frequency[i] * inductance - im[i] / square / size;
  }
  return { real: re, imaginary: im };
}

function hasSteadyState({ model, scheme }: Problem, potential: number, { settles }: Solvers): boolean {
  const { cell, protocol } = model;
  const domains = scheme.species.slice(0, scheme.dissolved).map((species) => cell.domain(species));
  if ('diffusionLayer' in cell) return true;
  if (cell.kind === 'one-d' || cell.kind === 'porous') {
    if (domains.every(({ length }) => length < Infinity)) return true;
    if (scheme.bulk.length === 0 && !domains[0].weight) return false;
  }
  return settles({
    ...model,
    // What feeds a porous layer is the solution in front of it.
    cell: cell.kind === 'porous' ? { kind: 'one-d', area: cell.area, domain: cell.domain } : cell,
    protocol: {
      ...protocol,
      spectrum: undefined,
      read: ({ current }) => ({ current, potential: current }),
      programme: { kind: 'steady', potentials: Float64Array.of(potential) },
    },
  });
}

/** The duration for which an engine's mesh holds a steady state. Two-dimensional ones keep time only if it is finite. */
function steadyDuration({ model, scheme, duration, record }: Problem): number {
  const { kind, size, diffusionLayer = Infinity, speed } = model.cell as DiscCell;
  if (kind !== 'field' || scheme.dissolved === 0) return kind === 'field' ? duration : Infinity;
  const [slowest, fastest] = extent(scheme.species.slice(0, scheme.dissolved).map(({ D }) => D));
  const open =
    ((model.protocol.spectrum?.measured || speed ? MEASURED_REACH : STEADY_REACH.open) * size) ** 2 / fastest;
  return record.hold(Math.max(duration, Math.min(open, (STEADY_REACH.layer * diffusionLayer) ** 2 / slowest)));
}

function isLinear({ scheme }: Problem): boolean {
  return scheme.linear && scheme.wall.every((step) => step.linear);
}

/** The state of an engine's system at an operating point. */
function stateAt(system: System, problem: Problem, { kind, potential = 0 }: OperatingPoint): Float64Array {
  const { scheme, model, duration } = problem;
  const state = scratch(system.initial.length);
  state.set(system.initial);
  if (kind === AS_MADE) return state;
  if (duration === Infinity || scheme.dissolved === 0) {
    const times = scheme.species.slice(0, scheme.dissolved).map((species) => {
      const domain = model.cell.domain(species);
      return Math.min(domain.length, steadyDepth(domain, scheme)) ** 2 / species.D;
    });
    const settler = new Settler(system, {
      relaxation: Math.max(0, ...times),
      negligible: negligibleCurrent(problem),
      positivity: isLinear(problem) ? undefined : new Positivity(system, problem),
    });
    settler.settle(potential, scheme.autocatalytic);
    state.set(settler.state);
  } else {
    // These meshes and modes hold only for their duration, so the wait is no longer than that.
    const base = scratch(state.length);
    for (let time = 0, tau = duration / 10 ** WAIT.decades, tries = 0; time < 0.95 * duration; ) {
      base.set(state);
      if (system.solve(tau, potential, base, state)) {
        time += tau;
        tau = Math.min(10 * tau, duration / WAIT.steps);
        continue;
      }
      if (++tries > WAIT.failures) throw new SolverError(`the cell does not settle at ${show(potential, 'V')}.`);
      state.set(base);
      tau /= 100;
    }
  }
  state[CHARGE] = 0;
  return state;
}

/** The state behind a resistance that its system leaves out, with the potential that is left to drive that system. */
function behind(
  Ru: number,
  point: OperatingPoint,
  stateOf: (point: OperatingPoint) => Float64Array,
): { state: Float64Array; drive: number } {
  const { potential: applied, surface } = point;
  let drive = Ru > 0 && surface ? surface.potential : applied;
  let state = stateOf({ ...point, potential: drive });
  if (Ru === 0 || surface || drive === undefined) return { state, drive: drive ?? state[POTENTIAL] };
  // The secant method, kept within a bracket, as the current rises with the potential.
  let [low, high, slope] = [-Infinity, Infinity, 1];
  let excess = Ru * state[CURRENT];
  for (let round = 0; Math.abs(excess) > DROP_ERROR * slope && high - low > DROP_ERROR; round++) {
    if (round === 100) throw new SolverError(`no steady ohmic drop was found at ${show(applied as number, 'V')}.`);
    if (excess > 0) high = drive;
    else low = drive;
    const secant: number = drive - clamp(excess / slope, -0.2, 0.2);
    const next: number = secant > low && secant < high ? secant : (low + high) / 2;
    state = stateOf({ ...point, potential: next });
    const now = next + Ru * state[CURRENT] - (applied as number);
    slope = Math.max((now - excess) / (next - drive), 0.1);
    [drive, excess] = [next, now];
  }
  return { state, drive };
}

function addCharging(problem: Problem, potential: number, { re, im }: Admittance): void {
  const { circuit, protocol } = problem.model;
  const { frequency } = protocol.spectrum as SmallSignal;
  const layer = circuit.element?.(problem) ?? new Capacitor(circuit.Cdl);
  const charging = { re: 0, im: 0 };
  for (let i = 0; i < frequency.length; i++) {
    layer.admittance(2 * Math.PI * frequency[i], potential, charging);
    re[i] += charging.re;
    im[i] += charging.im;
  }
}

/**
 * Lets a method build and refine its systems as it does for any programme. The programme here takes no step: each
 * system is linearised as it is handed over, and its spectrum is what the meshes are compared on.
 */
function byEngine(posed: Problem, point: OperatingPoint, solvers: Solvers): Response & { method: string } {
  const { model, scheme } = posed;
  const spectrum = model.protocol.spectrum as SmallSignal;
  const thermal = thermalVoltage(model.mechanism.temperature) / scheme.electrons;
  const programme: Programme = {
    ...programmeOf([{ start: 0, end: posed.duration, value: point.potential ?? 0, slope: 0 }], new Float64Array(1)),
    initialPotential: point.potential,
  };
  // What is simply in series or in parallel is added afterwards. That is exact, and spares the engine's steps a Newton
  // iteration whose tolerance would be noise in a fit's slopes.
  const { kind, further } = model.cell as Pick<Model['cell'], 'kind'> & Pick<DiscCell, 'further'>;
  const plain = kind === 'one-d' || (kind === 'field' && !further?.length);
  const outside = { Ru: plain || kind === 'porous' ? model.circuit.Ru : 0, layer: plain };
  const linear = plain && isLinear(posed);
  let latest: (Response & { system: System }) | undefined;
  let modulus: Float64Array | undefined;
  const compared = new WeakMap<Float64Array, Float64Array>();
  const protocol: ObservedProtocol = {
    ...model.protocol,
    programme,
    observer(system, problem) {
      if (system === latest?.system) return undefined;
      const { state, drive } = behind(outside.Ru, point, (inner) => stateAt(system, problem, inner));
      const admittance = reducedAdmittance(
        { system, steady: state, drive, thermal, linear },
        spectrum.frequency,
        posed.accuracy,
      );
      if (outside.layer) addCharging(posed, drive, admittance);
      const impedance = impedanceOf(model, spectrum, admittance, outside.Ru);
      latest = { system, potential: point.potential ?? drive, current: state[CURRENT], ...impedance };
      return undefined;
    },
    reported({ current }) {
      if (!latest) return current;
      const { real, imaginary } = latest;
      modulus ??= real.map((value, i) => Math.hypot(value, imaginary[i]));
      const sizes = modulus;
      const shares = Float64Array.from([...real, ...imaginary], (value, i) => value / sizes[i % sizes.length]);
      if (!compared.has(current)) compared.set(current, shares);
      return compared.get(current) as Float64Array;
    },
  };
  const { element, Cdl, Ru } = model.circuit;
  const layer = outside.layer ? { Cdl: 0 } : { Cdl, element: element && (() => element(posed)) };
  const problem: Problem = {
    ...posed,
    model: { ...model, protocol, circuit: { Ru: Ru - outside.Ru, ...layer } },
    duration: point.kind === STEADY ? steadyDuration(posed) : posed.duration,
  };
  const method = solvers.choose(problem);
  method.solve(problem);
  if (!latest) throw new InputError(`the ${method.name} method gives no impedance: use \`method: auto\`.`);
  return { ...latest, method: method.name };
}

/** Warns of a steady state that diffusion alone must bring about, and that takes it longer than people wait. */
function slowSettling({ model: { cell }, scheme }: Problem, { potential, current }: Response): Finding[] {
  if (scheme.dissolved === 0 || scheme.bulk.length > 0 || (cell as DiscCell).speed) return [];
  const [species] = scheme.species;
  const { length, weight } = cell.domain(species);
  const reach = Math.min(length, weight?.scale ?? Infinity);
  const time = reach ** 2 / species.D;
  const limiting = (FARADAY * cell.area * species.D * scheme.referenceAmounts[0]) / reach;
  if (!(time > PATIENCE && Math.abs(current) > 0.1 * limiting)) return [];
  const message = `The spectrum is taken about the steady state at ${show(potential, 'V')}, which diffusion takes over ${Math.round(time / 60)} min to reach. A real cell drifts until then, unless convection settles it sooner: if so, give its diffusionLayer.`;
  return [finding.caution('slow-steady-state', message, { size: time })];
}

/** The small-signal impedance of a model whose protocol has a `spectrum`. It adds to the problem's findings. */
export function solveImpedance(problem: Problem, solvers: Solvers): { curve: Curve; method: string } {
  const { model, record } = problem;
  const spectrum = model.protocol.spectrum as SmallSignal;
  const { frequency } = spectrum;
  const [lowest, highest] = extent(frequency);
  problem.finestTime = FINEST / (2 * Math.PI * highest);
  problem.typicalTime = 1 / (2 * Math.PI * lowest);
  problem.duration = LONGEST * problem.typicalTime;
  const point = operatingPoint(problem, spectrum, (potential) => hasSteadyState(problem, potential, solvers));
  const { surface, potential = 0, current } = point;
  const direct = record.hold(
    Number(surface !== undefined && (solvers.named ?? 'kernel') === 'kernel' && isDirect(problem)),
  );
  let response: Response & { method: string };
  if (direct && surface) {
    const admittance = directAdmittance(problem, surface, frequency);
    addCharging(problem, surface.potential, admittance);
    const { real, imaginary } = impedanceOf(model, spectrum, admittance, model.circuit.Ru);
    response = { real, imaginary, potential, current, method: 'kernel' };
  } else response = byEngine(problem, point, solvers);
  if (point.kind === STEADY && !record.replaying) problem.findings.push(...slowSettling(problem, response));
  const level = (value: number): Float64Array => new Float64Array(frequency.length).fill(value);
  const { real, imaginary, method } = response;
  return {
    curve: { frequency, real, imaginary, potential: level(response.potential), current: level(response.current) },
    method,
  };
}

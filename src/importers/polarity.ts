import type { MeasuredCurve, Polarity } from '../model/measurement.js';
import { findSweeps, type Sweep } from '../model/sweeps.js';
import { extent, largest, noiseOf } from '../numerics/vectors.js';

/** What a curve shows of its sign: 1 for anodic-positive, −1 for cathodic-positive, 0 for nothing. */
export interface Evidence {
  sign: number;
  /** Whether it rests on the way round that a loop runs, which no chemistry can change. */
  firm: boolean;
}

const NONE: Evidence = { sign: 0, firm: false };
const BINS = 50;

/** How far the rising sweeps lie above the falling ones where both pass, as a share of the current. */
function loopGap(potential: Float64Array, current: Float64Array, sweeps: readonly Sweep[]): number {
  const [low, high] = extent(potential);
  const [sums, counts] = [new Float64Array(2 * BINS + 2), new Float64Array(2 * BINS + 2)];
  for (const { from, to, direction } of sweeps) {
    for (let i = from + 1; i < to; i++) {
      const slot = 2 * Math.floor((BINS * (potential[i] - low)) / (high - low)) + Number(direction > 0);
      sums[slot] += current[i];
      counts[slot]++;
    }
  }
  let gap = 0;
  let votes = 0;
  let size = 0;
  for (let slot = 0; slot < sums.length; slot += 2) {
    if (!counts[slot] || !counts[slot + 1]) continue;
    const [falling, rising] = [sums[slot] / counts[slot], sums[slot + 1] / counts[slot + 1]];
    gap += rising - falling;
    votes += (rising - falling) / Math.sqrt(Math.abs(rising - falling) || 1);
    size += Math.abs(rising) + Math.abs(falling);
  }
  // One spike must not outweigh the rest of the loop.
  return gap * votes < 0 ? Number.MIN_VALUE : gap / size || 0;
}

function correlation(x: Float64Array, y: Float64Array): number {
  let [sx, sy, xx, yy, xy] = [0, 0, 0, 0, 0];
  const n = x.length;
  for (let i = 0; i < n; i++) {
    sx += x[i];
    sy += y[i];
    xx += x[i] * x[i];
    yy += y[i] * y[i];
    xy += x[i] * y[i];
  }
  return (n * xy - sx * sy) / Math.sqrt((n * xx - sx * sx) * (n * yy - sy * sy)) || 0;
}

/** The share of the current that flows the way the scan drives it. */
function alongScan(current: Float64Array, sweeps: readonly Sweep[]): number {
  let along = 0;
  let size = 0;
  for (const { from, to, direction } of sweeps) {
    for (let i = from; i <= to; i++) {
      along += direction * current[i];
      size += Math.abs(current[i]);
    }
  }
  return along / size || 0;
}

function signBeyond(value: number, least: number): number {
  return Math.abs(value) > least ? Math.sign(value) : 0;
}

/** A wave rises with the potential, and a peak points the way the scan goes. A decay from the start shows neither. */
function sweepEvidence(potential: Float64Array, current: Float64Array, sweeps: readonly Sweep[]): Evidence {
  const peak = largest(current);
  const share = (place: number): number => Math.abs(current[Math.floor(place * current.length)]) / peak;
  const decays = [0.02, 0.1, 0.3, 0.5, 0.7, 0.85, 0.99].every((place, k, all) => share(place) < share(all[k - 1] ?? 0));
  if (decays && share(0.1) < 0.6 * share(0) && current[0] * current[current.length - 1] > 0) return NONE;
  const slope = signBeyond(correlation(potential, current), 0.6);
  if (sweeps.length > 1) {
    const gap = loopGap(potential, current, sweeps);
    const loop = signBeyond(gap, slope * gap < 0 ? 0.15 : 0.05);
    if (loop) return { sign: loop, firm: true };
    if (gap !== 0) return { sign: slope, firm: false };
  }
  const drive = signBeyond(alongScan(current, sweeps), 0.3);
  if (!drive || drive === slope) return { sign: slope, firm: false };
  if (share(0.02) > 0.7 && share(0.1) > 0.7) return { sign: slope, firm: false };
  return { sign: Math.max(share(0), share(0.02)) < 0.5 ? drive : 0, firm: false };
}

/** The current jumps the way the potential does. */
function stepEvidence(potential: Float64Array, current: Float64Array, start = potential[0]): Evidence {
  const least = Math.max(0.01, 8 * noiseOf(potential));
  let along = signBeyond(potential[0] - start, least) * current[0];
  let size = Math.abs(along);
  for (let i = 1; i < potential.length; i++) {
    const jump = signBeyond(potential[i] - potential[i - 1], least);
    if (!jump) continue;
    const change = (current[i] + (current[i + 1] ?? current[i])) / 2 - current[i - 1];
    along += jump * change;
    size += Math.abs(change);
  }
  return { sign: signBeyond(along / size || 0, 0.5), firm: false };
}

/** A cell takes energy from a changing potential and never gives it, which fixes the sign of the current. */
export function evidenceOf(curve: MeasuredCurve): Evidence {
  const { technique, current } = curve;
  const potential = curve.appliedPotential ?? curve.potential;
  if (!potential || current.length === 0) return NONE;
  if (technique === 'steps' || technique === 'current-steps') return stepEvidence(potential, current, curve.start);
  const sweeps = findSweeps(potential, technique === 'ac' ? 4e-3 : undefined);
  if (sweeps.length === 0) return NONE;
  if (technique === 'swv' || technique === 'dpv')
    return { sign: signBeyond(alongScan(current, sweeps), 0.3), firm: false };
  const evidence = sweepEvidence(potential, current, sweeps);
  return technique === 'table' && !evidence.firm ? NONE : evidence;
}

export function polarityOf(sign: number): Polarity | undefined {
  return sign > 0 ? 'anodic-positive' : sign < 0 ? 'cathodic-positive' : undefined;
}

/** The curve with anodic current positive, given how it was stored. */
export function anodicPositive(curve: MeasuredCurve, storedPolarity: Polarity): MeasuredCurve {
  if (storedPolarity === 'anodic-positive') return { ...curve, storedPolarity };
  const negated = (series: Float64Array): Float64Array => series.map((value) => 0 - value);
  const { current, forward, reverse } = curve;
  return {
    ...curve,
    current: negated(current),
    forward: forward && negated(forward),
    reverse: reverse && negated(reverse),
    storedPolarity,
  };
}

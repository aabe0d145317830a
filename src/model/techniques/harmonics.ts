import { fourier, realSpectrum } from '../../numerics/fourier.js';
import { lagrangeValues } from '../../numerics/legendre.js';
import { arrayFrom } from '../../numerics/vectors.js';
import type { Harmonic } from '../protocol.js';

/** The current with its ends tapered over two cycles, or the jump to the padding would ring in every band. */
function tapered(current: Float64Array, perCycle: number): Float64Array {
  const values = current.slice();
  for (let i = 0; i < Math.min(2 * perCycle - 1, values.length); i++) {
    const taper = Math.sin((Math.PI * (i + 1)) / (4 * perCycle)) ** 2;
    values[i] *= taper;
    values[values.length - 1 - i] *= taper;
  }
  return values;
}

/** The least number of points a cycle at which an envelope is found. Those between are then right to 1e-8 of its size. */
const ENVELOPE_POINTS = 8;

/** Every value of a periodic series, from every `ratio`th, by the polynomial through the nearest eight. */
function refined(coarse: Float64Array, ratio: number, out: Float64Array): Float64Array {
  const y = arrayFrom(coarse.length + 8, (k) => coarse[(k - 3) & (coarse.length - 1)]);
  for (let phase = 0; phase < ratio; phase++) {
    const [a, b, c, d, e, f, g, h] = Float64Array.from(lagrangeValues([-3, -2, -1, 0, 1, 2, 3, 4], phase / ratio));
    for (let i = phase, k = 0; i < out.length; i += ratio, k++) {
      const early = a * y[k] + b * y[k + 1] + (c * y[k + 2] + d * y[k + 3]);
      out[i] = early + (e * y[k + 4] + f * y[k + 5] + (g * y[k + 6] + h * y[k + 7]));
    }
  }
  return out;
}

/**
 * Envelopes of the harmonics of a current sampled `perCycle` times a cycle. Each is the modulus of the analytic
 * signal in a band exp(−(Δf/0.35 f)⁴) about it: flat in the middle, and shut at the next harmonic. The band is moved
 * to zero frequency, which keeps the modulus, and there needs a transform of only a few points a cycle.
 */
export function harmonicsOf(current: Float64Array, perCycle: number, orders: readonly number[]): Harmonic[] {
  if (orders.length === 0) return [];
  const size = 2 ** Math.ceil(Math.log2(current.length + 8 * perCycle));
  const binAt = realSpectrum(tapered(current, perCycle), size);
  const ratio = 2 ** Math.max(Math.floor(Math.log2(perCycle / ENVELOPE_POINTS + 1e-9)), 0);
  const [re, im] = [new Float64Array(size / ratio), new Float64Array(size / ratio)];
  const quadrature = new Float64Array(current.length);
  const binsPerOrder = size / perCycle;
  return orders.map((order) => {
    const centre = Math.round(order * binsPerOrder);
    const last = Math.min(size / 2, (order + 0.8) * binsPerOrder);
    re.fill(0);
    im.fill(0);
    for (let bin = Math.max(0, Math.ceil((order - 0.8) * binsPerOrder)); bin < last; bin++) {
      const offset = (bin / binsPerOrder - order) / 0.35;
      const gain = ((bin === 0 ? 1 : 2) * Math.exp(-offset * offset * offset * offset)) / size;
      const value = binAt(bin);
      re[(bin - centre) & (re.length - 1)] = gain * value.re;
      im[(bin - centre) & (re.length - 1)] = gain * value.im;
    }
    fourier(re, im, 1);
    const envelope = refined(re, ratio, new Float64Array(current.length));
    if (order > 0) takeModulus(envelope, refined(im, ratio, quadrature));
    return { order, current: envelope };
  });
}

function takeModulus(re: Float64Array, im: Float64Array): void {
  for (let i = 0; i < re.length; i++) re[i] = Math.sqrt(re[i] * re[i] + im[i] * im[i]);
}

export interface Sine {
  amplitude: number;
  omega: number;
  phase: number;
}

/** The sine that rides on an evenly sampled ramp, from the peak of the Hann-windowed spectrum. */
export function findSine(time: Float64Array, record: Float64Array, omega?: number): Sine {
  const count = record.length;
  const hann = arrayFrom(count, (i) => Math.sin((Math.PI * (i + 0.5)) / count) ** 2);
  const at = (frequency: number): Sine => {
    let inPhase = 0;
    let quadrature = 0;
    for (let i = 0; i < count; i++) {
      inPhase += hann[i] * record[i] * Math.sin(frequency * time[i]);
      quadrature += hann[i] * record[i] * Math.cos(frequency * time[i]);
    }
    return {
      amplitude: (4 * Math.hypot(inPhase, quadrature)) / count,
      omega: frequency,
      phase: Math.atan2(quadrature, inPhase),
    };
  };
  if (omega !== undefined) return at(omega);
  const size = 2 ** Math.ceil(Math.log2(2 * count));
  const binAt = realSpectrum(
    record.map((value, i) => hann[i] * (value - record[Math.max(i - 1, 0)])),
    size,
  );
  let peak = 24;
  for (let bin = peak, highest = 0; bin < size / 2; bin++) {
    const { re, im } = binAt(bin);
    if (re * re + im * im > highest) [peak, highest] = [bin, re * re + im * im];
  }
  let width = (2 * Math.PI * (count - 1)) / (size * (time[count - 1] - time[0]));
  let best = peak * width;
  for (let round = 0; round < 4; round++, width /= 5) {
    const [below, middle, above] = [best - width, best, best + width].map((frequency) => at(frequency).amplitude);
    best += (width * (below - above)) / (2 * (below - 2 * middle + above));
  }
  return at(best);
}

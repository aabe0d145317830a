import { invert } from '../../numerics/dense.js';
import { Frontal } from '../../numerics/sparse/frontal.js';
import { arrayFrom } from '../../numerics/vectors.js';
import { type Field, isConformal } from './field.js';
import { addTransport } from './field-operator.js';

/**
 * How the concentration at each site answers the flux from every other, as a sum of exponentials with rates in common:
 *
 *     c_i = c* + Σ_jk weight_ijk·z_jk,   dz_jk/dt = −(D/size²)·rate_k·z_jk + area_j·J_j/size.
 */
export interface FieldModes {
  rates: Float64Array;
  weights: Float64Array;
}

const known = new WeakMap<Field, Map<string, FieldModes>>();

/** Between the points that cover only slivers at an edge. They carry no current, and need only be kept stable. */
const SPARSE = 12;
/**
 * Under a conformal map the first row of elements thins out towards an edge, and still carries current where it has this
 * share of its thickness. That costs four modes, and without them an early current is off by 2e-4 on every mesh alike.
 */
const THINNER = 1 / 3;

/** The points y_k: close together up to the fastest mode that carries current, and sparse up to the fastest of all. */
function pointsFor({ elements, layout, sites, x, volumes }: Field, shift: number, spacing: number): Float64Array {
  const side = Math.sqrt(elements[0].nodes.length);
  const span = Math.abs(x[sites[sites.length - 1].node] - x[sites[0].node]);
  // A ring's map stretches lengths by about half the ring's width at most.
  const thickest = (layout.v[1] - layout.v[0]) * (typeof layout.map === 'object' ? span / 2 : 1);
  const thickness = isConformal(layout) ? THINNER * thickest : thickest;
  const felt = Math.max(side ** 4 / thickness ** 2 / 4, 1e5 / span ** 2);
  const stiffness = new Float64Array(x.length);
  for (const { nodes, starts, diffusion } of elements)
    for (let q = 0; q < nodes.length; q++)
      for (let e = starts[q]; e < starts[q + 1]; e++) stiffness[nodes[q]] -= diffusion[e];
  const fastest = 2 * Math.max(...sites.map(({ node }) => stiffness[node] / volumes[node]));
  const points = [
    ...arrayFrom(Math.ceil(Math.acosh(1 + felt / shift) / spacing) + 1, (k) => shift * Math.cosh((k + 0.5) * spacing)),
  ];
  for (let y = points[points.length - 1], ratio = 3; y < fastest; ratio = Math.min(2 * ratio, SPARSE)) {
    y *= ratio;
    points.push(y);
  }
  return Float64Array.from(points);
}

/**
 * The response G(s) = (K + sV)⁻¹ among the sites is a sum of terms 1/(s + λ) over thousands of eigenvalues λ. It is
 * sampled at s = y_k + σ and interpolated with poles at σ − y_k, which misstates each term by the share r(λ + σ)·r(s − σ),
 * where r(y) = Π (y − y_k)/(y + y_k) (Oseledets's skeleton approximation). With Zolotarev's points, y_k ≈ σ·cosh((k + ½)h),
 * the first factor is under 2·exp(−π²/2h), and the second is under 1 for everything that happens within a time 1/σ.
 */
function solveModes(field: Field, shift: number, spacing: number): FieldModes {
  const points = pointsFor(field, shift, spacing);
  const count = points.length;
  // Π_{i≠k} (y_k + y_i)/(y_i − y_k), of which the inverse of the Cauchy matrix 1/(y_j + y_k) is made.
  const products = points.map((own, k) =>
    points.reduce((all, y, i) => all * (i === k ? 2 * y : (own + y) / (y - own)), 1),
  );
  const m = field.sites.length;
  const frontal = new Frontal(field.root, 1);
  const { complement } = frontal;
  const pivots = new Int32Array(m);
  const weights = new Float64Array(m * m * count);
  for (const [j, point] of points.entries()) {
    const transport = { decay: point + shift, D: 1, speed: 0, width: 1, offset: 0 };
    frontal.factorise((element, slots, matrix, size) =>
      addTransport(field.elements[element], transport, slots, matrix, size),
    );
    invert(complement, 0, m, pivots);
    const shares = points.map((y, k) => (products[j] * products[k]) / (point + y));
    for (let a = 0, at = 0; a < m; a++) {
      for (let b = 0; b < m; b++) {
        const sample = (complement[a * m + b] + complement[b * m + a]) / 2;
        for (let k = 0; k < count; k++) weights[at++] += shares[k] * sample;
      }
    }
  }
  return { rates: points.map((y) => y - shift), weights };
}

/**
 * @param shift σ, at most size²/(D·duration)
 * @param spacing h
 */
export function fieldModes(field: Field, shift: number, spacing: number): FieldModes {
  const recent = known.get(field) ?? new Map<string, FieldModes>();
  const key = `${shift} ${spacing}`;
  const modes = recent.get(key) ?? solveModes(field, shift, spacing);
  known.set(field, recent.set(key, modes));
  return modes;
}

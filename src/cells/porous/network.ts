import { SolverError } from '../../model/errors.js';
import { dot } from '../../numerics/vectors.js';

/** What the volume-averaged model needs to know of a pore space. */
export interface Structure {
  porosity: number;
  /** Wall per volume of electrode, in the reciprocal of the structure's unit of length. */
  specificArea: number;
  /** Over the free diffusivity, per cross-section of pore: the flux is −porosity·this·D·∂c/∂x. */
  effectiveDiffusivity: number;
}

/**
 * A periodic pore space as links between nodes. Nodes are numbered from 1; a negative number stands for a mirror
 * image, where the closure variable changes sign, and 0 for a node where it vanishes.
 */
export interface Network {
  nodes: number;
  from: Int32Array;
  to: Int32Array;
  /** Conductance of each link, and how far it leads along the gradient. */
  weight: Float64Array | Uint8Array;
  rise: Float64Array | Uint8Array;
}

/**
 * The closure problem of volume averaging (Le et al. 2019, equations 9 and 10): ∇²b = 0 in the pores, n·∇b = −n on
 * the wall, b periodic. Its solution makes ∫|e + ∇b|² dV least, and that least value, which is returned, is the pore
 * volume times the effective diffusivity. Solved by conjugate gradients with Jacobi's preconditioner.
 */
export function leastDissipation({ nodes, from, to, weight, rise }: Network): number {
  const size = nodes + 1;
  const [b, residual, direction, product, inverse] = Array.from({ length: 5 }, () => new Float64Array(size));
  /** Sets `product` to the gradient of half the dissipation at `field`, and returns the dissipation. */
  const apply = (field: Float64Array, gradient: number): number => {
    product.fill(0);
    let dissipation = 0;
    for (let e = 0; e < from.length; e++) {
      const i = from[e];
      const j = to[e];
      const drop = (j < 0 ? -field[-j] : field[j]) - (i < 0 ? -field[-i] : field[i]) + gradient * rise[e];
      const flow = weight[e] * drop;
      product[Math.abs(j)] += j < 0 ? -flow : flow;
      product[Math.abs(i)] -= i < 0 ? -flow : flow;
      dissipation += flow * drop;
    }
    return dissipation;
  };
  for (let e = 0; e < from.length; e++) {
    inverse[Math.abs(from[e])] += weight[e];
    inverse[Math.abs(to[e])] += weight[e];
  }
  for (let i = 0; i < size; i++) inverse[i] = i > 0 && inverse[i] > 0 ? 1 / inverse[i] : 0;
  const unhindered = apply(b, 1);
  for (let i = 0; i < size; i++) {
    residual[i] = -product[i];
    direction[i] = inverse[i] * residual[i];
  }
  let norm = dot(residual, direction);
  for (let iteration = 0; norm > 1e-13 * unhindered; iteration++) {
    if (iteration > 50_000) throw new SolverError('the closure problem of the pores did not converge.');
    const step = norm / apply(direction, 0);
    let next = 0;
    for (let i = 0; i < size; i++) {
      b[i] += step * direction[i];
      residual[i] -= step * product[i];
      next += inverse[i] * residual[i] * residual[i];
    }
    for (let i = 0; i < size; i++) direction[i] = inverse[i] * residual[i] + (next / norm) * direction[i];
    norm = next;
  }
  return apply(b, 1);
}

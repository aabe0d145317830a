import type { Domain1D } from '../../model/cell.js';
import { type Grading, gradedPoints } from './grading.js';

/** A domain as a chain of finite volumes, per unit of electrode area. Node 0 lies on the electrode. */
export interface FiniteVolumeGrid {
  positions: Float64Array;
  /** m */
  volumes: Float64Array;
  /** From each node to the next, in 1/m: the flux is D times this times the difference in concentration. */
  conductances: Float64Array;
  /** Whether the last node is held at the starting composition. */
  held: boolean;
}

const GAUSS = Math.sqrt(0.15);

/**
 * Faces lie midway between nodes in the stretched coordinate. On a geometric grid that staggering makes the flux at
 * the electrode converge exponentially for linear diffusion, so that a three-point stencil does the work of a
 * high-order one; curvature, far ends and non-linear chemistry leave an error of second order.
 */
export function finiteVolumes(domain: Domain1D, grading: Grading, intervals: number): FiniteVolumeGrid {
  const points = gradedPoints(grading, 2 * intervals);
  const { weight } = domain;
  const integral = (from: number, to: number, inverted: boolean): number => {
    const width = points[to] - points[from];
    if (!weight) return width;
    const at = (offset: number): number => {
      const section = weight.at(points[from] + (0.5 + offset) * width);
      return inverted ? 1 / section : section;
    };
    return (width * (5 * at(-GAUSS) + 8 * at(0) + 5 * at(GAUSS))) / 18;
  };
  const positions = new Float64Array(intervals + 1);
  const volumes = new Float64Array(intervals + 1);
  const conductances = new Float64Array(intervals);
  for (let i = 0; i <= intervals; i++) {
    positions[i] = points[2 * i];
    volumes[i] = integral(Math.max(2 * i - 1, 0), Math.min(2 * i + 1, 2 * intervals), false);
    if (i < intervals) conductances[i] = 1 / integral(2 * i, 2 * i + 2, true);
  }
  return { positions, volumes, conductances, held: domain.end === 'bulk' };
}

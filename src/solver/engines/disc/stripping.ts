import { finding } from '../../../model/findings.js';
import { type Programme, sampledDrive, type Trace } from '../../../model/protocol.js';
import { show } from '../../../model/units.js';
import { arrayFrom, extent } from '../../../numerics/vectors.js';
import type { Problem } from '../../problem.js';
import type { System } from '../../system.js';
import { drive, momentsOf } from '../../time/drive.js';

const CODE = 'uneven-stripping';
/** With this share of its deposit left, a ring may truly be bare at its thinnest. More would mark points that are right. */
const NEARLY_BARE = 0.15;
/** Rings whose deposits differ by less than this share of the thickest run out together. */
const EVEN = 0.01;

/**
 * The samples at which a deposit has gone from only a part of the disc.
 *
 * @param coverages by sample: the least and the most on any ring
 * @param trace a coverage that is too small to count
 */
function partlyBare(coverages: readonly (readonly number[])[], trace: number): number[] {
  let thickest = 0;
  return [...coverages.keys()].filter((i) => {
    const [least, most] = coverages[i];
    thickest = Math.max(thickest, least);
    return thickest > trace && least < NEARLY_BARE * thickest && most - least > EVEN * thickest;
  });
}

/**
 * Drives a disc of a few rings or tubes, and warns if a deposit runs out unevenly. It then shrinks smoothly towards the
 * edge, whereas they lose it one by one, and no refinement of theirs would show that.
 */
export function driveStripping(system: System, problem: Problem): Trace {
  const { scheme, model, record, findings } = problem;
  const deposits = [...scheme.species.keys()].filter((s) => scheme.species[s].deposit);
  const [block] = system.amounts ?? [];
  if (deposits.length === 0 || record.replaying) return drive(system, problem);
  const { first, nodes, stride, step = 1 } = block;
  const coverages = deposits.map((): number[][] => []);
  const take = (index: number, state: Float64Array): void => {
    for (const [k, s] of deposits.entries())
      coverages[k][index] = extent(arrayFrom(nodes, (i) => state[first + i * stride + s * step]));
  };
  const trace = drive(system, problem, { times: momentsOf(problem), take });
  const programme = model.protocol.programme as Programme;
  const applied = sampledDrive(programme);
  findings.splice(0, findings.length, ...findings.filter(({ code }) => code !== CODE));
  for (const [k, s] of deposits.entries()) {
    const samples = partlyBare(coverages[k], scheme.referenceAmounts[s]);
    if (samples.length === 0) continue;
    const { name } = scheme.species[s];
    const [low, high] = extent(samples.map((i) => applied[i])).map((volts) => show(Number(volts.toFixed(3)), 'V'));
    const where = programme.control === 'potential' && low !== high ? `, from about ${low} to ${high},` : '';
    const message =
      `While ${name} is left on only a part of the disc${where} the curve falls in steps that are not real, and may be off by 2 to 30 % of the peak. ` +
      `Its charge is right. Leave those points out of a fit, or resolve them better, and far more slowly, with method: ${scheme.linear ? 'kernel' : 'grid'}.`;
    findings.push(finding.caution(CODE, message, { about: name }));
  }
  return trace;
}

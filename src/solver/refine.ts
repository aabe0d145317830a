import { brief, SolverError } from '../model/errors.js';
import { finding } from '../model/findings.js';
import type { Trace } from '../model/protocol.js';
import { withScratch } from '../numerics/wasm/scratch.js';
import { PROMISED, type Problem } from './problem.js';
import { disagreement } from './time/drive.js';

const FIRST_LEVEL = { default: 0, high: 1 };

/**
 * Halves a grid's spacing until two grids agree, and returns the finer's trace with its level. Its errors in space
 * and time are a quarter and a third of the coarser's, so under half their difference. This is what notices a reaction
 * front that has left the electrode.
 *
 * @param run solves on the grid whose spacing has been halved `level` times
 */
export function refine(
  problem: Problem,
  run: (level: number) => Trace,
  // In pores a deposit runs out node by node, and following each costs the square of their number.
  lastLevel = problem.model.cell.kind === 'porous' && problem.scheme.species.some(({ deposit }) => deposit) ? 3 : 7,
): { trace: Trace; level: number } {
  const { record, accuracy } = problem;
  if (record.replaying) {
    const level = record.next();
    return { trace: run(level), level };
  }
  const rewind = record.mark();
  let coarse: Trace | undefined;
  for (let level = FIRST_LEVEL[accuracy]; ; level++) {
    rewind();
    problem.leeway = Math.max(3 ** (FIRST_LEVEL[accuracy] + 1 - level), 0.03);
    let trace: Trace;
    try {
      trace = withScratch(() => run(record.hold(level)));
    } catch (error) {
      // The coarsest mesh may have no positive steady state, where finer ones do.
      const dispensable = problem.duration === Infinity && level === 0 && lastLevel > 1;
      if (dispensable && error instanceof SolverError) continue;
      throw error;
    }
    const difference = coarse ? disagreement(problem, coarse, trace) : Infinity;
    if (difference <= 0.85 * PROMISED[accuracy]) return { trace, level };
    if (level >= lastLevel) {
      problem.findings.push(
        finding.caution(
          'unconverged-grid',
          `The finest grid still differs from the one before by ${brief(100 * difference)} % of the largest current, so the curve may be wrong by that much.`,
          { size: difference },
        ),
      );
      return { trace, level };
    }
    coarse = trace;
  }
}

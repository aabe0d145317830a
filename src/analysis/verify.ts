import { brief, isExpected, within } from '../model/errors.js';
import type { Curve } from '../model/protocol.js';
import { leastSquares } from '../numerics/least-squares.js';
import { distance, largest } from '../numerics/vectors.js';
import { StudyObjective } from '../objective/study-objective.js';
import { POTENTIAL_SCALE } from '../solver/drive.js';
import { type Accuracy, PROMISED } from '../solver/problem.js';
import { METHODS, type SolverSettings, solve } from '../solver/solve.js';
import type { Experiment } from '../study/experiment.js';
import { parameterValues, type Study } from '../study/study.js';
import { type Balance, balanceOf } from './balance.js';
import type { FitResult } from './fit-result.js';
import { withFirstGuesses } from './guesses.js';
import { foldWarnings } from './warnings.js';
import type { Progress } from './work.js';

export interface MethodCheck {
  name: string;
  /** The largest difference from the automatic method at high accuracy, as a share of the largest current. */
  deviation: number;
  /** Null if the method itself doubted its accuracy, so that its difference proves nothing. */
  agrees: boolean | null;
  /** How many of the experiments it could solve. */
  experiments: number;
}

export interface Verification {
  /** Whether no method differs by more than `tolerance`. */
  agree: boolean;
  tolerance: number;
  methods: MethodCheck[];
  refused: { name: string; reason: string }[];
  /** The worst over the experiments whose cell keeps what it holds; null if none does. */
  balance: Balance | null;
  /** How far each determined parameter would move at high accuracy: in SI, and as a share of half its interval. */
  parameters: Record<string, { shift: number; unit: string; share: number }>;
  warnings: string[];
}

export interface VerifyOptions {
  solver: SolverSettings;
  /** The fit whose values are checked; without one, the study's own are. */
  result?: Pick<FitResult, 'parameters' | 'experiments' | 'settings'>;
  tolerance?: number;
  onProgress?(progress: Progress): void;
}

function deviationOf(curve: Curve, reference: Curve, galvanostatic: boolean): number {
  if (galvanostatic) return distance(curve.potential, reference.potential) / POTENTIAL_SCALE;
  return distance(curve.current, reference.current) / (largest(reference.current) || 1);
}

/** One Gauss–Newton step on the difference between the curves that were fitted and better ones. */
function parameterShifts(
  objective: StudyObjective,
  used: Curve[],
  better: Curve[],
  result: NonNullable<VerifyOptions['result']>,
): Verification['parameters'] {
  const { coordinates, start } = objective;
  objective.weights = result.experiments.map(({ rms }) => 1 / (result.settings.weights === 'uniform' ? 1 : rms || 1));
  const determined = [...coordinates.keys()].filter(
    (k) => result.parameters[coordinates[k].parameter.name]?.status === 'determined',
  );
  const columns = objective.linearise(start)?.columns;
  if (!columns) return {};
  const before = objective.compare(used);
  const steps = leastSquares(
    determined.map((k) => columns[k]),
    objective.compare(better).map((value, i) => before[i] - value),
  );
  return Object.fromEntries(
    determined.map((k, j) => {
      const { parameter, slope } = coordinates[k];
      const { unit, interval } = result.parameters[parameter.name];
      const shift = steps[j] * slope(start[k]);
      return [
        parameter.name,
        { shift, unit, share: (2 * Math.abs(shift)) / ((interval[1] as number) - (interval[0] as number)) },
      ];
    }),
  );
}

/** Solves a study by every method that applies, and sets each against the automatic one at high accuracy. */
export function verify(
  study: Study,
  { solver, result, tolerance = PROMISED[solver.accuracy] + PROMISED.high, onProgress }: VerifyOptions,
): Verification {
  const values = withFirstGuesses(study, parameterValues(study, result?.parameters), solver);
  const { experiments } = study;
  const warnings = [...study.warnings];
  const models = experiments.map(({ model }) => model(values, warnings));
  const curvesAt = (method: string, accuracy: Accuracy): Curve[] =>
    experiments.map(({ name, place }, k) => {
      const solution = within(place, () => solve(models[k], { method, accuracy }));
      warnings.push(...solution.warnings.map((remark) => `${name}: ${remark}`));
      return solution.curve;
    });
  const references = curvesAt('auto', 'high');
  const known = new Set(warnings);

  const names = [...new Set(METHODS.filter(({ cell }) => cell === models[0].cell.kind).map(({ name }) => name))];
  const refused: Verification['refused'] = [];
  const methods = names.flatMap((method, m): MethodCheck[] => {
    const check = ({ name }: Experiment, k: number): { deviation: number; doubted: boolean }[] => {
      onProgress?.({ stage: 'verifying', done: m * models.length + k, total: names.length * models.length });
      try {
        const solution = solve(models[k], { method, accuracy: solver.accuracy });
        const doubts = solution.warnings.filter((remark) => !known.has(`${name}: ${remark}`));
        warnings.push(...doubts.map((remark) => `${name}, by the ${method} method: ${remark}`));
        const { programme } = models[k].protocol;
        return [
          {
            deviation: deviationOf(
              solution.curve,
              references[k],
              programme.kind === 'transient' && programme.control === 'current',
            ),
            doubted: doubts.length > 0,
          },
        ];
      } catch (error) {
        if (!isExpected(error)) throw error;
        if (!refused.some((one) => one.name === method))
          refused.push({ name: method, reason: error.message.replace(/^.*?because /, '') });
        return [];
      }
    };
    const runs = experiments.flatMap(check);
    const off = runs.filter(({ deviation }) => !(deviation <= tolerance));
    const agrees = off.length === 0 || (off.every(({ doubted }) => doubted) ? null : false);
    return runs.length > 0
      ? [{ name: method, deviation: largest(runs.map(({ deviation }) => deviation)), agrees, experiments: runs.length }]
      : [];
  });
  if (methods.filter(({ agrees }) => agrees !== null).length < 2) {
    warnings.push(
      'Only one method applies, so it was checked against itself at high accuracy and not against an independent one.',
    );
  }

  const balances = models.flatMap((model) => balanceOf(model, solver) ?? []);
  const worst = (part: keyof Balance): number => largest(balances.map((balance) => balance[part]));
  const parameters = result
    ? parameterShifts(
        new StudyObjective(study, values, solver),
        curvesAt(solver.method, solver.accuracy),
        references,
        result,
      )
    : {};
  for (const [name, { share }] of Object.entries(parameters)) {
    if (share > 0.3)
      warnings.push(
        `The solver's error moves ${name} by ${brief(Math.round(100 * share))} % of half its interval. Fit again with --accuracy high.`,
      );
  }
  return {
    agree: methods.every(({ agrees }) => agrees !== false),
    tolerance,
    methods,
    refused,
    balance: balances.length > 0 ? { mass: worst('mass'), charge: worst('charge') } : null,
    parameters,
    warnings: foldWarnings(warnings),
  };
}

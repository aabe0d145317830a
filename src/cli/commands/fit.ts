import type { Command } from 'commander';
import { type FitOptions, fit } from '../../analysis/fit.js';
import { fitFiles, fitJson } from '../../report/fit-files.js';
import { fitText } from '../../report/fit-text.js';
import { addOutputFlags, deliver, note, type OutputFlags } from '../output.js';
import { progressLine } from '../progress.js';
import { addSolverFlags, addStudyFlags, loadFromArguments, type StudyFlags } from '../study-flags.js';

type Flags = OutputFlags & StudyFlags & Pick<FitOptions, 'accuracy' | 'method' | 'optimiser' | 'weights'>;

async function run(paths: string[], flags: Flags, command: Command): Promise<void> {
  const { study, inputs } = await loadFromArguments(paths, flags, command);
  const { accuracy, method, optimiser, weights } = flags;
  const progress = progressLine();
  const result = await fit(study, { accuracy, method, optimiser, weights, onProgress: progress.report }).finally(
    progress.clear,
  );
  if (!result.converged) process.exitCode = 1;
  await deliver(flags, {
    text: () => fitText(result),
    json: () => fitJson(result),
    files: () => fitFiles(result),
    warnings: result.warnings,
    inputs,
  });
  if (flags.out === undefined && !flags.json) note('Add --out DIR for the report, figures and curves.');
}

export function fitCommand(program: Command): void {
  const command = program
    .command('fit')
    .description('fit a study, or data files to a mechanism')
    .argument('<files...>', 'one study (.yaml), or data files');
  addSolverFlags(addOutputFlags(command, 'the report, result.json, figures and curves'))
    .option('--optimiser <name>', 'levenberg-marquardt or nelder-mead')
    .option('--weights <kind>', 'auto (a noise level for each experiment) or uniform');
  addStudyFlags(command)
    .addHelpText(
      'after',
      '\nExamples:\n  voltfit fit fits/ferrocene.yaml --out results\n  voltfit fit datasets/ferrocene/*.txt --mechanism E --concentration 1mM --radius 1.5mm --ru 120ohm --cdl fit',
    )
    .action(run);
}

import { basename, dirname, extname, resolve } from 'node:path';
import type { Command } from 'commander';
import { type Batch, type BatchRow, templateWarnings } from '../../analysis/batch.js';
import { InputError } from '../../model/errors.js';
import { firstStudy, listFiles, reportFolders, runBatch } from '../../node/batch.js';
import type { BatchSetup } from '../../node/batch-file.js';
import { digestOf } from '../../node/journal.js';
import { batchFaults, batchFiles, batchJson, batchText, commonWarnings } from '../../report/batch.js';
import { FORMAT_VERSION, studyRoot } from '../../study/study.js';
import { VERSION } from '../../version.js';
import { addBulkFlags, allCores, type BulkFlags, runBulk } from '../bulk.js';
import { addOutputFlags, note } from '../output.js';
import { addStudyFlags, documentFromArguments, isStudyPath } from '../study-flags.js';
import { addSearchFlags, addUncertaintyFlags, type FitFlags, fitOptions } from './fit.js';

type Flags = FitFlags & BulkFlags & { reports: boolean };

async function run(paths: string[], flags: Flags, command: Command): Promise<void> {
  const { out, reports, threads = allCores() } = flags;
  const [study, ...more] = paths.filter(isStudyPath);
  if (more.length > 0) throw new InputError(`give one study, but ${study} and ${more[0]} both are.`);
  const files = listFiles(
    paths.filter((path) => path !== study),
    out,
  );
  if (files.length === 0) throw new InputError('give the data files, or their folder, after the study.');
  const template = await documentFromArguments([study ?? files[0]], flags, command);
  const setup: BatchSetup = { template, home: study ? dirname(study) : '.', options: fitOptions(flags), out };
  const first = await firstStudy(setup, files);
  const inputs = [...(study ? [study] : []), ...first.inputs, ...files];
  const folders = out !== undefined && reports ? reportFolders(files, out, inputs) : [];
  const jobs = files.map((file, k) => ({ ...setup, file, report: folders[k] }));
  const stated = studyRoot(template).child('title');
  const title = !study
    ? `${flags.mechanism ?? 'E'} mechanism, ${basename(dirname(resolve(files[0])))}`
    : stated.given
      ? stated.text()
      : basename(study, extname(study));
  // The first of a study's files is the one that is fitted. Any others, such as a blank, are the same for all.
  const [, ...shared] = first.study.source.files.bytes.values();
  await runBulk<BatchRow>(flags, {
    parts: { name: 'files', count: files.length },
    digest: () => digestOf(template.data, setup.options, files, reports, ...shared),
    inputs,
    async computeShard({ onProgress }, ledger, shard) {
      await runBatch(jobs, { threads, onProgress, ledger, shard });
    },
    async compute({ onProgress }, ledger) {
      const rows = await runBatch(jobs, { threads, onProgress, ledger });
      const warnings = templateWarnings(template);
      const batch: Batch = { voltfit: FORMAT_VERSION, version: VERSION, title, files: rows, warnings };
      if (rows.some(({ converged }) => !converged)) process.exitCode = 1;
      return {
        text: () => batchText(batch),
        json: () => [...batchJson(batch)].join(''),
        files: () => batchFiles(batch),
        warnings: [...warnings, ...batchFaults(batch), ...commonWarnings(batch)],
        inputs,
      };
    },
  });
  if (out === undefined && !flags.json)
    note("Add --out DIR for the whole summary, and each file's report and warnings.");
}

export function batchCommand(program: Command): void {
  const command = program
    .command('batch')
    .description('fit one study to each of many files')
    .argument('<files...>', 'a study (.yaml), unless flags stand for one; then data files, or folders of them');
  addUncertaintyFlags(addSearchFlags(addOutputFlags(command, "the summary and each file's report"))).option(
    '--no-reports',
    'write only the summary',
  );
  addStudyFlags(addBulkFlags(command))
    .addHelpText('after', '\nExample:\n  voltfit batch fits/ec.yaml datasets/ec --out batch')
    .action(run);
}

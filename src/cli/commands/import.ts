import type { Command } from 'commander';
import type { ReadOptions } from '../../importers/index.js';
import type { Measurement } from '../../model/measurement.js';
import { show } from '../../model/units.js';
import { loadMeasurement } from '../../node/load.js';
import { extent } from '../../numerics/vectors.js';
import { csv } from '../../report/csv.js';
import { fileNames } from '../../report/file-names.js';
import { toJson } from '../../report/json.js';
import { curveColumns } from '../../report/simulation.js';
import { textTable } from '../../report/text-table.js';
import { addOutputFlags, deliver, type OutputFlags } from '../output.js';
import { addFileFlags } from '../study-flags.js';

type Flags = OutputFlags & Pick<ReadOptions, 'polarity'> & { columns?: string };

function summary({ format, curves }: Measurement): string {
  const range = (values: Float64Array | undefined, unit: string): string =>
    values
      ? extent(values)
          .map((value) => show(value, unit))
          .join(' to ')
      : '-';
  const rows = curves.map(({ name, technique, potential, current, scanRate }) => [
    name,
    technique,
    String(current.length),
    range(potential, 'V'),
    range(current, 'A'),
    scanRate ? show(scanRate, 'V/s') : '-',
  ]);
  return `format: ${format}\n${textTable([['curve', 'technique', 'points', 'potential', 'current', 'scan rate'], ...rows])}`;
}

async function run(path: string, flags: Flags): Promise<void> {
  const measurement = await loadMeasurement(path, { columns: flags.columns?.split(','), polarity: flags.polarity });
  const { curves, warnings } = measurement;
  const files = (): Map<string, Iterable<string>> =>
    new Map(fileNames(curves.map(({ name }) => name)).map((name, k) => [`${name}.csv`, csv(curveColumns(curves[k]))]));
  await deliver(flags, {
    text: () => summary(measurement),
    json: () => `${toJson(measurement)}\n`,
    files,
    warnings,
    inputs: [path],
  });
}

export function importCommand(program: Command): void {
  const command = program
    .command('import')
    .description('show what is in a data file, or convert it')
    .argument('<file>', 'a file as the instrument saved it');
  addFileFlags(addOutputFlags(command, 'tidy CSV'))
    .addHelpText('after', '\nExample:\n  voltfit import datasets/ferrocene/100mVs.txt')
    .action(run);
}

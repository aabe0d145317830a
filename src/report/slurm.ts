// The scripts that run a command in shards as a Slurm array job, and then merge them.

export interface ArrayJob {
  /** A word for the queue's listing. */
  name: string;
  /** The program and its arguments, without --shard or --merge. */
  command: readonly string[];
  /** Where the command is run. */
  folder: string;
  shards: number;
  /** For each shard. */
  cores: number;
}

/** Text as one word of a shell script, whatever it holds. */
function word(text: string): string {
  return /^[\w./:@+,-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

export function slurmFiles({ name, command, folder, shards, cores }: ArrayJob): Map<string, string> {
  // The added flags go straight after the subcommand, where a `--` further on cannot turn them into file names.
  const [node, program, subcommand, ...rest] = command.map(word);
  const job = (directives: readonly string[], flag: string): string => `#!/bin/sh
${[...directives, '--ntasks=1', `--cpus-per-task=${cores}`].map((line) => `#SBATCH ${line}`).join('\n')}
set -eu
cd ${word(folder)}
exec ${node} ${program} ${subcommand} ${flag} --threads "\${SLURM_CPUS_PER_TASK:-1}" \\
  ${rest.join(' ')}
`;
  const submit = `#!/bin/sh
# Submits the shards, and a job that merges them. Arguments go to sbatch, as in: sh submit.sh --partition=short --time=30
# Run it again after a failure or a time limit: what was finished is kept.
set -eu
cd -- "$(dirname -- "$0")"
shards=$(sbatch --parsable "$@" shards.sbatch)
echo "Submitted the shards as job $shards."
merge=$(sbatch --parsable --dependency="afterany:\${shards%%;*}" "$@" merge.sbatch)
echo "Submitted the merge as job $merge. It writes to merge.log."
`;
  return new Map([
    [
      'shards.sbatch',
      job(
        [`--job-name=voltfit-${name}`, `--array=1-${shards}`, '--output=shard-%a.log'],
        `--shard "$SLURM_ARRAY_TASK_ID/${shards}"`,
      ),
    ],
    ['merge.sbatch', job([`--job-name=voltfit-${name}-merge`, '--output=merge.log'], '--merge')],
    ['submit.sh', submit],
  ]);
}

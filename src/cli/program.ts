import { Command } from 'commander';
import { VERSION } from '../version.js';
import { analyseCommand } from './commands/analyse.js';
import { batchCommand } from './commands/batch.js';
import { compareCommand } from './commands/compare.js';
import { fitCommand } from './commands/fit.js';
import { importCommand } from './commands/import.js';
import { initCommand } from './commands/init.js';
import { lookupCommand } from './commands/lookup.js';
import { simulateCommand } from './commands/simulate.js';
import { tabulateCommand } from './commands/tabulate.js';
import { uiCommand } from './commands/ui.js';
import { verifyCommand } from './commands/verify.js';

/** Every subcommand. One that needs much code of its own should import it when it runs, to keep start-up short. */
const COMMANDS = [
  initCommand,
  importCommand,
  analyseCommand,
  simulateCommand,
  fitCommand,
  compareCommand,
  tabulateCommand,
  lookupCommand,
  batchCommand,
  verifyCommand,
  uiCommand,
];

export function buildProgram(): Command {
  const program = new Command('voltfit')
    .description('Fit electrochemical simulations to measured data.')
    .version(VERSION)
    .exitOverride()
    .addHelpText(
      'after',
      '\nExample:\n  voltfit fit a.csv b.csv --mechanism E --concentration 1mM --radius 1.5mm --out results',
    );
  for (const add of COMMANDS) add(program);
  return program;
}

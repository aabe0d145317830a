// Whole commands, each beside a Node that does nothing. Their memory is the command's own.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const path = (relative) => fileURLToPath(new URL(`../../${relative}`, import.meta.url));
const node = (...args) => execFileSync(process.execPath, args, { stdio: 'pipe' });
const REPORT_PEAK = 'data:text/javascript,process.on("exit",()=>console.log("\\n"+process.resourceUsage().maxRSS))';

function command(name, ...args) {
  const whole = [path('dist/cli.js'), ...args];
  const megabytes = () =>
    Number(
      String(node('--import', REPORT_PEAK, ...whole))
        .trim()
        .split('\n')
        .at(-1),
    ) / 1024;
  return {
    name,
    repeats: 14,
    prepare: () => ({ run: () => node(...whole), megabytes }),
    rival: { name: 'node -e 0', prepare: () => ({ run: () => node('-e', '0') }) },
  };
}

const iron = `${process.env.VOLTFIT_EXTERNAL_DATA}/measured/iron-cv/study.yaml`;

export default [
  command('command: start-up', '--version'),
  command('command: fit of fits/ferrocene.yaml', 'fit', path('fits/ferrocene.yaml')),
  ...(existsSync(iron) ? [command('command: fit of the iron series', 'fit', iron)] : []),
];

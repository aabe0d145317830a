// Runs one case in this process and prints its figures as JSON. run.js starts one of these for each case.
import { loadCases } from './cases.js';

const BUDGET_MS = 1500;
const chosen = (await loadCases()).find(({ name }) => name === process.argv[2]);
const { run, error, megabytes: peak, jobs = 1 } = await (process.argv[3] === 'rival' ? chosen.rival : chosen).prepare();

// The first half of the time warms the compiler up; the figure is the median of the second half.
const times = [];
// The least processor time of any run, which other work on the machine disturbs least.
let cpu = Infinity;
let result;
for (
  const start = performance.now();
  times.length < (chosen.repeats ?? 4) || (!chosen.repeats && performance.now() - start < BUDGET_MS);
) {
  const usage = process.cpuUsage();
  const before = performance.now();
  result = run();
  if (result instanceof Promise) result = await result;
  times.push(performance.now() - before);
  const { user, system } = process.cpuUsage(usage);
  cpu = Math.min(cpu, (user + system) / 1000);
}
const warm = times.slice(times.length >> 1).sort((a, b) => a - b);
const megabytes = peak?.() ?? process.resourceUsage().maxRSS / 1024;
const figures = {
  ms: warm[warm.length >> 1] / jobs,
  cpu,
  megabytes,
  error: await error?.(result),
};
process.stdout.write(JSON.stringify(figures), () => process.exit());

// A module in cases/ exports a list of cases. Each is { name, prepare, repeats? }, where prepare() returns { run, error? }:
// run is what is timed, and error(result) its deviation as a share of the peak. `repeats` fixes the runs of a slow case.
// A case may have a `rival`, with a prepare() of its own, to be timed beside it; its request() is what a peer is sent.
import { readdirSync } from 'node:fs';
import { parseStudy, simulate } from '../dist/index.js';

export async function loadCases() {
  const modules = readdirSync(new URL('cases', import.meta.url)).sort();
  return (await Promise.all(modules.map((name) => import(`./cases/${name}`)))).flatMap((module) => module.default);
}

/** The largest difference from point `from` on, as a share of the expected curve's peak. */
export function deviation(actual, expected, from = 0) {
  let worst = 0;
  let peak = 0;
  for (let i = from; i < expected.length; i++) {
    worst = Math.max(worst, Math.abs(actual[i] - expected[i]));
    peak = Math.max(peak, Math.abs(expected[i]));
  }
  return worst / peak;
}

/** A case that times `simulate` on a loaded study. Its error is against `expected`, or else against high accuracy. */
export function simulation(name, document, expected) {
  return {
    name,
    prepare() {
      const study = parseStudy(document);
      const exact = () => expected?.() ?? simulate(study, { accuracy: 'high' }).experiments[0].current;
      return { run: () => simulate(study), error: ({ experiments }) => deviation(experiments[0].current, exact()) };
    },
  };
}

import { expect, it } from 'vitest';
import { laboratory } from '../../scripts/laboratory.js';
import { seriesOfMechanism } from '../../scripts/mechanism-laboratory.js';
import * as voltfit from '../../src/index.js';

const { discover, fit, parseStudy, plan } = voltfit;

it('finds a transfer after a chemical step, two steps from E, through all the imperfections', async () => {
  const { study, files } = seriesOfMechanism(voltfit, 'ECE', 2);
  const { ranking, decisive, evidence } = await discover(parseStudy(study, { files }));
  expect([ranking[0].mechanism, decisive]).toEqual(['ECE', true]);
  expect(evidence).toHaveLength(3);
});

it.each([
  ['a following reaction fast enough for E to pass as an irreversible wave', 'EC', 1117],
  ['two transfers close enough for E to pass with four times the diffusivity', 'EE', 1110],
  ['a second transfer that the corrections of its own fit could stand in for', 'ECE', 2155],
])('finds %s', async (_, truth, seed) => {
  const { study, files } = seriesOfMechanism(voltfit, truth, seed);
  const { ranking, decisive } = await discover(parseStudy(study, { files }));
  expect([ranking[0].mechanism, decisive]).toEqual([truth, true]);
});

it('predicts what a faster scan does for k0 in an imperfect cell', async () => {
  const { study, files, measure } = laboratory(voltfit, 'sweeps', 3);
  const slower = study.experiments.slice(0, 4);
  const k0With = async ({ experiment }) => {
    const experiments = [...slower, { ...experiment, file: 'next.csv' }];
    const more = { ...files, 'next.csv': measure(experiment) };
    return (await fit(parseStudy({ ...study, experiments }, { files: more }))).parameters.k0.stderr;
  };
  const before = parseStudy({ ...study, experiments: slower }, { files });
  const { proposals, repeat } = await plan(before, await fit(before), { target: 'k0', limits: { techniques: ['cv'] } });
  const found = await k0With(proposals[0]);
  expect(Math.abs(found / proposals[0].expected.k0.stderr - 1)).toBeLessThan(0.3);
  expect(found).toBeLessThan(await k0With(repeat));
});

import { describe, expect, it } from 'vitest';
import { furtherScans, namingExperiments, remedyFor } from '../../src/fit/findings/next-experiment.js';
import { fit, parseStudy, plan } from '../../src/index.js';
import { ORDINARY, optionsFor } from '../../src/mechanisms/plan/experiments.js';
import { COUPLE, measured, PLANE, studyOf, sweep } from './support.js';

const files = { 'a.csv': measured('E', {}, sweep(0.02), 1), 'b.csv': measured('E', {}, sweep(0.1), 2) };
const study = parseStudy(studyOf(files), { files });
const result = await fit(study);
const limits = { scanRate: [0.01, 2], concentration: [1, 1], techniques: ['cv'] };

function fitWith(experiment) {
  const written = studyOf(files);
  const experiments = [...written.experiments, { ...experiment, file: 'c.csv' }];
  return fit(
    parseStudy({ ...written, experiments }, { files: { ...files, 'c.csv': measured('E', {}, experiment, 3) } }),
  );
}

it('names a scan ten times beyond those measured, within what is ordinary, for a constant that is only bounded', () => {
  const bounded = [{ code: 'bounded', level: 'note', message: 'Open.', about: 'k0' }];
  const said = (status) => namingExperiments(bounded, study, { k0: { status } })[0].message;
  expect(said('lower-bound')).toContain('a scan at 1 V/s');
  expect(said('upper-bound')).toBe('Open.');
  expect(furtherScans(study).slower).toBe('a scan at 5 mV/s');
});

it('names scans for a k0 that rests on one rate, an open α, and constants that make up for each other', () => {
  const said = (code, about) => namingExperiments([{ code, message: 'Open.', about }], study, {})[0].message;
  expect(said('one-scan-rate', 'k0')).toContain('Try a scan at 1 V/s or a scan at 5 mV/s;');
  expect(said('undetermined', 'alpha')).toContain('Try a scan at 1 V/s;');
  const group = ['formal-potential', 'rate-constant'].map((role) => ({ parameter: { role } }));
  expect(remedyFor(group, study)).toContain('Try a scan at 1 V/s;');
});

describe('a plan', () => {
  it('proposes the fastest scan allowed for k0, and predicts what it gives', async () => {
    const { target, proposals } = await plan(study, result, { limits });
    const [{ experiment, expected }] = proposals;
    expect([target, experiment.scanRate]).toEqual(['k0', '2 V/s']);
    const { stderr } = (await fitWith(experiment)).parameters.k0;
    expect(Math.abs(stderr / expected.k0.stderr - 1)).toBeLessThan(0.3);
    expect(stderr).toBeLessThan((await fitWith(sweep(0.1))).parameters.k0.stderr);
  });

  it('proposes another concentration to tell a first-order step from a second-order one', async () => {
    const one = { 'a.csv': measured('EC', { kf: '0.2 1/s' }, sweep(0.1)) };
    const candidate = (mechanism, value) => ({
      mechanism,
      study: { ...studyOf(one), mechanism, parameters: { ...COUPLE, kf: 'fit' }, electrode: PLANE },
      parameters: { kf: { value, stderr: 0.01, interval: [0.9 * value, 1.1 * value], status: 'determined', unit: '' } },
    });
    const ranking = [candidate('EC', 0.2), candidate('EC2', 0.2)];
    const options = { limits: { scanRate: [0.1, 0.1], techniques: ['cv'] } };
    const { target, proposals } = await plan(parseStudy(studyOf(one), { files: one }), { ranking }, options);
    expect(target).toBeNull();
    expect(proposals[0].experiment.set).toHaveProperty('concentration');
    expect(proposals[0].separation.EC2).toBeGreaterThan(proposals.at(-1).separation.EC2);
  });

  it('gives faster experiments a filter that passes them, and pulses that outlast the charging', () => {
    const values = study.parameters.map(({ name, value }) => result.parameters[name]?.value ?? value);
    const all = optionsFor(study, values, ORDINARY, 1e-3).options.map(({ experiment }) => experiment);
    const filterAt = (rate) => all.find(({ scanRate }) => scanRate === rate).filter;
    expect(['0.1 V/s', '1 V/s', '10 V/s'].map(filterAt)).toEqual([undefined, '1 kHz', '10 kHz']);
    expect(all.findLast(({ technique }) => technique === 'swv')).toMatchObject({ frequency: '50 Hz', filter: '1 kHz' });
  });

  it('refuses an unknown target and limits that are the wrong way round', async () => {
    await expect(plan(study, result, { target: 'ko' })).rejects.toThrow(/no fitted parameter "ko"/);
    await expect(plan(study, result, { limits: { scanRate: [1, 0.1] } })).rejects.toThrow(/the lesser first/);
  });
});

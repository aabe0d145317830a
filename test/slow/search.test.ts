import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compare, fit } from '../../src/index.js';
import { createPool, createServer } from '../../src/parallel/pool.js';
import { taskNamed } from '../../src/tasks.js';
import {
  COUPLE,
  candidates,
  MECHANISMS,
  measurements,
  reached,
  SEARCHES,
  scans,
  studyOf,
  template,
} from '../inference/synthetic.js';
import { DIST, folderWith, voltfit } from '../support/index.js';

const SCANS = scans([0.05, 0.3, 2], '10 mV');
const data = measurements(template('EC', MECHANISMS.EC, SCANS))({ noise: 0.005 });
const folder = folderWith({
  ...data.files,
  'e.yaml': JSON.stringify(template('E', {}, data.experiments)),
  'ec.yaml': JSON.stringify(template('EC', {}, data.experiments)),
  'fewer.yaml': JSON.stringify(template('EC', {}, data.experiments.slice(1))),
});

describe('the search', () => {
  it.each(['E with Ru', 'EC'])('finds the best minimum of %s from poor guesses', async (name) => {
    expect(await reached(name, 2)).toBe(2);
  });

  const steps = [0.08, 0.02, -0.04, -0.15].map((E) => ({
    technique: 'steps',
    steps: [{ potential: `${E} V`, duration: '0.5 s' }],
    interval: '10 ms',
  }));
  const currents = [
    ['-20 uA', '0.72 s', '8 ms'],
    ['-60 uA', '0.08 s', '1 ms'],
  ].map(([current, duration, interval]) => ({
    technique: 'current-steps',
    steps: [{ current, duration }],
    interval,
  }));
  const steady = [{ technique: 'steady-state', start: '0.2 V', end: '-0.4 V', step: '5 mV' }];
  it.each([
    ['square waves', SEARCHES['square wave'][2], {}],
    ['steps', steps, {}],
    ['current steps', currents, {}],
    ['a steady state', steady, { electrode: { geometry: 'hemisphere', radius: '5 um' } }],
  ])('needs no guesses for %s', async (_, experiments, rest) => {
    const measured = measurements(template('E', MECHANISMS.E, experiments, rest))({ noise: 0.002 });
    const { parameters } = await fit(studyOf(template('E', {}, [], rest), measured), { starts: 1 });
    for (const [name, truth] of Object.entries(MECHANISMS.E)) expect(parameters[name].value / truth).toBeCloseTo(1, 1);
  });

  it.each(['nelder-mead', 'differential-evolution'])('reaches the same point by %s', async (optimiser) => {
    const study = studyOf(
      template('E', {}, []),
      measurements(template('E', COUPLE, scans([0.1], '10 mV')))({ noise: 0.005 }),
    );
    const [usual, other] = [await fit(study), await fit(study, { optimiser, starts: 1 })];
    for (const [name, { value, stderr }] of Object.entries(usual.parameters))
      expect(Math.abs(other.parameters[name].value - value)).toBeLessThan(0.1 * stderr);
  });

  it('rejects and counts points that cannot be simulated', async () => {
    const parameters = { D: 'whole - 1e-5 cm2/s', whole: { guess: '2e-4 cm2/s' } };
    const { effort, derived } = await fit(studyOf(template('EC', parameters, []), data), { starts: 6 });
    expect(effort.failures).toBeGreaterThan(0);
    expect(derived.D.value / COUPLE.D).toBeCloseTo(1, 1);
  });

  describe('against values that cannot be simulated', () => {
    // D can rise no further than `most`, and the data were made with 1e-5 cm2/s.
    const capped = (most, x = { guess: 0.5 }, D = 'most * (1 - sqrt(1 - x))') =>
      template('EC', { most, x, D }, data.experiments);

    it.each([
      ['levenberg-marquardt', undefined],
      ['levenberg-marquardt', 'most * (x + 0 * sqrt(1 - x))'],
      ['nelder-mead', undefined],
    ])('is not called converged when %s stalls there', async (optimiser, D) => {
      const study = studyOf(capped('0.9e-5 cm2/s', undefined, D), data);
      const { converged, warnings } = await fit(study, { optimiser, starts: 1 });
      expect(converged).toBe(false);
      expect(warnings[0]).toMatch(/did not converge.*slightly higher x\. Give it a `max`.*root or logarithm/);
    });

    it('converges once the limit is stated, or if the minimum lies inside it', async () => {
      const bounded = await fit(studyOf(capped('0.9e-5 cm2/s', { guess: 0.5, max: 0.99 }), data));
      expect([bounded.converged, bounded.parameters.x.status]).toEqual([true, 'lower-bound']);
      const inside = await fit(studyOf(capped('1.2e-5 cm2/s'), data));
      expect(inside.effort.failures).toBeGreaterThan(0);
      expect(inside.converged).toBe(true);
      expect(inside.derived.D.value / COUPLE.D).toBeCloseTo(1, 1);
    });

    it('says so on the command line, and exits 1', () => {
      const stalled = folderWith({ ...data.files, 'a.yaml': JSON.stringify(capped('0.9e-5 cm2/s')) });
      const { status, stdout, stderr } = voltfit(['fit', 'a.yaml', '--starts', '1'], stalled);
      expect(status).toBe(1);
      expect(stdout).toContain('DID NOT CONVERGE');
      expect(stdout + stderr).not.toContain('NaN');
    });
  });

  it('stops when it is cancelled', async () => {
    const control = new AbortController();
    const onProgress = ({ stage }) => stage === 'MCMC' && control.abort(new Error('enough'));
    const options = { uncertainty: 'mcmc', signal: control.signal, onProgress };
    await expect(fit(studyOf(template('EC', {}, []), data), options)).rejects.toThrow('enough');
  });
});

describe('threads', () => {
  it('take plain data, and share the work', async () => {
    let asked = 0;
    const start = (answer = createServer(taskNamed)) => ({
      ready: Promise.resolve(true),
      ask: async (request) => {
        asked++;
        return structuredClone(await answer(structuredClone(request)));
      },
      end() {},
    });
    const pool = createPool({ extra: 2, start, breathe: () => new Promise(setImmediate), after: 0 });
    const study = studyOf(template('EC', {}, []), data);
    const options = { starts: 5, uncertainty: 'mcmc', samples: 40 };
    expect(await fit(study, { ...options, pool })).toEqual(await fit(study, options));
    expect(asked).toBeGreaterThan(2);
  });

  it('stop on Ctrl-C, leaving nothing behind', async () => {
    const args = ['fit', 'ec.yaml', '--uncertainty=bootstrap', '--samples=100000', '--threads=2', '--out=out'];
    const child = spawn(process.execPath, [join(DIST, 'cli.js'), ...args], { cwd: folder });
    let said = '';
    child.stderr.once('data', () => child.kill('SIGINT'));
    child.stderr.on('data', (text) => {
      said += text;
    });
    expect(await new Promise((resolve) => child.on('close', resolve))).toBe(130);
    expect(said).toMatch(/stopped; nothing was written.\n$/);
    expect(existsSync(join(folder, 'out'))).toBe(false);
  });
});

describe('compare', () => {
  it('ranks studies by the paths given, and templates by their names', () => {
    const order = (...args) =>
      JSON.parse(voltfit(['compare', ...args, '--json'], folder).stdout).ranking.map(({ study }) => study);
    expect(order('e.yaml', './ec.yaml')).toEqual(['./ec.yaml', 'e.yaml']);
    expect(order(...Object.keys(data.files), '--mechanism=E,EC', '--concentration=1mM', '--radius=1.5mm')).toEqual([
      'EC',
      'E',
    ]);
  });

  it('does not prefer a larger model that adds nothing, and says that the fits are alike', async () => {
    const { ranking, verdict } = await compare(candidates('E', { noise: 0.01, rho: 0.9 }, ['EC', 'E']));
    expect(ranking[0].study).toBe('E');
    expect(verdict).toMatch(/cannot tell E and EC apart/);
  });

  it('refuses studies of different data', () => {
    const { status, stderr } = voltfit(['compare', 'e.yaml', 'fewer.yaml'], folder);
    expect(status).toBe(2);
    expect(stderr).toMatch(/e.yaml and fewer.yaml are not fitted to the same data/);
  });
});

import { describe, expect, it } from 'vitest';
import { fit, parseStudy, simulate } from '../../src/index.js';
import { leastSquares } from '../../src/numerics/least-squares.js';
import { createRandom } from '../../src/numerics/random.js';
import { BlockJacobian } from '../../src/optimisers/block-jacobian.js';
import { couple, SWEEP } from '../support/couple.js';
import { curveOf } from '../support/index.js';
import { files, fitted, REPEATS, relativeWidth } from './real-cell.js';

const holds = ({ interval: [low, high] }, truth) => low < truth && truth < high;
const found = ({ findings }, code) => findings.find((one) => one.code === code);

it('solves a mixed model as one dense least-squares problem would', () => {
  const { normal } = createRandom(3);
  const draw = (length) => Float64Array.from({ length }, normal);
  const panels = [
    [0, 1, 2],
    [0, 1, 3, 4],
    [0, 5],
  ].map((unknowns, p) => ({
    offset: 7 * p,
    runs: [{ from: 0, length: 7, weight: 1 }],
    columns: unknowns.map((unknown) => ({ unknown, values: draw(7) })),
  }));
  const dense = Array.from({ length: 6 }, (_, k) => new Float64Array(27).fill(1, 21 + k, 22 + k));
  for (const { offset, columns } of panels)
    for (const { unknown, values } of columns) dense[unknown].set(values, offset);
  const residuals = new Float64Array(27);
  residuals.set(draw(21));
  const expected = leastSquares(
    dense,
    residuals.map((value) => -value),
  );
  const priors = dense.map((_, unknown) => ({ row: 21 + unknown, unknown, slope: 1 }));
  const jacobian = new BlockJacobian(panels, priors, 27, 0, 6);
  const model = jacobian.eliminate(() => 0);
  for (const [k, value] of model.solve(jacobian.pulls(residuals)).entries()) expect(value).toBeCloseTo(expected[k], 10);
  // A unit residual in a prior's row moves its unknown by that unknown's variance.
  for (const [k, variance] of model.variances().entries())
    expect(variance).toBeCloseTo(leastSquares(dense, new Float64Array(27).fill(1, 21 + k, 22 + k))[k], 10);
});

describe('corrections: auto', () => {
  it('finds stairs that the file does not mention, and so only bounds k0', async () => {
    const result = await fitted(['staircase.txt']);
    expect(holds(result.parameters.D, 1e-9)).toBe(true);
    expect([result.parameters.k0.status, result.parameters.alpha.status]).toEqual(['lower-bound', 'undetermined']);
    expect(result.corrections.sampling.value).toBeCloseTo(1, 1);
    expect(result.corrections.sampling.shifts.D).toBeLessThan(0);
    expect(found(result, 'stairs').level).toBe('note');
    expect([result.direction, found(result, 'equal-diffusivities').level]).toEqual(['oxidation', 'note']);
  });

  it('finds an offset', async () => {
    const { parameters, corrections } = await fitted(['offset.csv']);
    expect(Math.abs(parameters.D.value / 1e-9 - 1)).toBeLessThan(0.02);
    expect(corrections.background.value / -14e-6).toBeCloseTo(1, 2);
  });

  /** Fits a copy of a file whose D is 0.9e-5 cm2/s, with other currents. */
  function altered(change) {
    const rows = String(files['rep-a1.csv']).trim().split('\n');
    const [time, potential, current] = [0, 1, 2].map((k) => rows.slice(1).map((row) => Number(row.split(',')[k])));
    const changed = change(current).map((value, i) => [time[i], potential[i], value].join());
    files['altered.csv'] = [rows[0], ...changed].join('\n');
    return fitted(['altered.csv'], {}, { k0: 'nernstian' });
  }

  it("names an impurity's wave of 4 % of the peak, and keeps it out of D", async () => {
    const study = parseStudy(
      {
        species: { X: { concentration: '1 mM', D: '2e-5 cm2/s' }, Y: { D: '2e-5 cm2/s' } },
        reactions: [{ equation: 'X -> Y + e-', E0: '0.4 V', k0: '1e-3 cm/s', alpha: 0.55 }],
        electrode: { radius: '1.5 mm' },
        experiments: ['rep-a1.csv'],
      },
      { files },
    );
    const [{ current: wave }] = simulate(study).experiments;
    const result = await altered((current) => {
      const size = (0.04 * Math.max(...current)) / Math.max(...wave);
      return current.map((value, i) => value + size * wave[i]);
    });
    expect(Math.abs(result.parameters.D.value / 0.9e-9 - 1)).toBeLessThan(0.02);
    expect(found(result, 'impurity').level).toBe('note');
  });

  it('sees through smoothing over fifteen points', async () => {
    const near = (values, i) => values.slice(Math.max(i - 7, 0), i + 8);
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    const result = await altered((current) => current.map((_, i) => mean(near(current, i))));
    expect(holds(result.parameters.D, 0.9e-9)).toBe(true);
    // The file's noise is 0.27 % of the peak, of which the mean leaves 1/√15.
    expect(result.rms / result.experiments[0].peak).toBeLessThan(0.0027 / Math.sqrt(15));
  });

  it('cautions when it takes 60 mV between scans for drift', async () => {
    const scans = [0, 60].map((shift) => ({ file: 'rep-a1.csv', name: `at ${shift}`, referenceShift: `${shift} mV` }));
    expect(found(await fitted(scans, {}, { k0: 'nernstian' }), 'drift').level).toBe('caution');
  });

  it('sees through a constant-phase double layer', async () => {
    const { parameters } = await fitted(['cpe-100mVs.csv', 'cpe-1000mVs.csv'], {}, { concentration: '0.2 mM' });
    expect(Math.abs(parameters.D.value / 1e-9 - 1)).toBeLessThan(0.02);
  });

  it('allows for unknown sampling of pulses, and cautions', async () => {
    const result = await fitted(['swv-last30-25Hz.csv']);
    expect(holds(result.parameters.D, 1e-9)).toBe(true);
    expect(found(result, 'pulse-sampling').message).toMatch(/D too high by \d+ %/);
  });

  it('leaves out what is stated or turned off, and refuses an unknown name', async () => {
    const stated = { electrode: { radius: '1.5 mm', Ru: '0 ohm' }, corrections: { convection: 'none' } };
    const { corrections } = await fitted([{ file: 'staircase.txt', staircase: true }], stated, { k0: 'nernstian' });
    expect(Object.keys(corrections)).toEqual('filter charging background impurity history drift area'.split(' '));
    expect(() => fitted(['offset.csv'], { corrections: { convexion: 'none' } })).toThrow(/Did you mean "convection"/);
  });

  it.each(['profile', 'bootstrap'])('gives like intervals by %s', async (uncertainty) => {
    expect(Math.abs((await relativeWidth({ uncertainty, samples: 150 })) - 1)).toBeLessThan(0.25);
  });
});

describe.each(['auto', 'none'])('with corrections: %s', (corrections) => {
  it('covers two groups of repeats that disagree, and says so', async () => {
    const result = await fitted(REPEATS, { corrections }, { k0: 'nernstian' });
    expect(holds(result.parameters.D, 0.9e-9) && holds(result.parameters.D, 1.1e-9)).toBe(true);
    expect(found(result, 'groups-disagree').message).toMatch(/rep-c1, rep-c2, rep-c3, rep-c4/);
  });

  it('names an odd file out', async () => {
    const result = await fitted(REPEATS.slice(0, 5), { corrections }, { k0: 'nernstian' });
    expect(found(result, 'odd-one-out').message).toMatch(/^rep-c1 /);
    expect(holds(result.parameters.D, 0.9e-9)).toBe(true);
  });
});

it('takes one limiting current for a measurement of D', async () => {
  const { parameters } = await fit(parseStudy(files['limit.yaml'], { files }));
  expect(parameters.D.value / 1e-9).toBeCloseTo(1, 3);
});

describe('findings', () => {
  it('name both forms at the start, with a fix that works', async () => {
    const { verdict, findings } = await fitted(['both-forms.csv'], { corrections: 'none' });
    expect([verdict, findings[0].code]).toEqual([expect.stringMatching(/^Do not quote/), 'both-forms']);
    const { parameters } = await fitted(['both-forms.csv'], { corrections: 'none' }, findings[0].fix.parameters);
    expect(Math.abs(parameters.D.value / 1e-9 - 1)).toBeLessThan(0.01);
  });

  it.each(['auto', 'none'])('hold no caution on a clean fit, with corrections: %s', async (corrections) => {
    const { verdict, findings } = await fitted(['rep-a1.csv'], { corrections }, { k0: 'nernstian' });
    expect(findings.filter(({ level }) => level !== 'note')).toEqual([]);
    expect(verdict).toMatch(/^These numbers can be quoted/);
  });

  it('name a wrong direction', async () => {
    const { findings } = await fitted(['staircase.txt'], { corrections: 'none', direction: 'reduction' });
    expect(findings[0]).toMatchObject({ code: 'wrong-direction', fix: { direction: 'oxidation' } });
  });

  it('name the stairs that an ideal cell leaves out', async () => {
    const result = await fitted(['staircase.txt'], { corrections: 'none' });
    expect(found(result, 'stairs')).toMatchObject({ level: 'caution', fix: { corrections: 'auto' } });
    expect(found(result, 'one-scan-rate').level).toBe('caution');
  });

  it('name the likely slip behind an implausible D', async () => {
    const result = await fitted(['rep-a1.csv'], { corrections: 'none' }, { concentration: '1 uM', k0: 'nernstian' });
    expect(found(result, 'implausible')).toMatchObject({ level: 'stop', message: expect.stringMatching(/µM for mM/) });
  });

  it('stop at a transfer coefficient that no electron transfer has', async () => {
    const lopsided = couple(SWEEP, { transfer: { k0: '1e-3 cm/s', alpha: 0.02 } });
    const { time, potential, current } = curveOf(lopsided);
    const rows = Array.from(time, (t, i) => [t, potential[i], current[i]].join());
    files['lopsided.csv'] = ['time/s,potential/V,current/A', ...rows].join('\n');
    const cell = { corrections: 'none', electrode: { area: '1 mm2' } };
    const result = await fitted(['lopsided.csv'], cell, { D: '1e-5 cm2/s', E0: '0 V' });
    expect(found(result, 'implausible')).toMatchObject({ level: 'stop', message: expect.stringMatching(/^alpha/) });
  });

  it('name a reactant that is never present', async () => {
    const parameters = { substrate: '0 mM', kf: '1 1/(M s)', k0: 'nernstian' };
    const result = await fitted(['rep-a1.csv'], { corrections: 'none', mechanism: "EC'" }, parameters);
    expect(found(result, 'never-present').message).toMatch(/because S is never present/);
  });

  it("only bound a film's k0 from one scan rate", async () => {
    const { parameters } = await fit(parseStudy(files['film.yaml'], { files }));
    expect(parameters.k0.status).toBe('lower-bound');
  });
});

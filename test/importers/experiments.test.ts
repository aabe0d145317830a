import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseStudy, readMeasurement, simulate } from '../../src/index.js';
import { sheetRows, workbook } from '../fixtures/formats/binary.js';
import { current, lines, rows } from '../fixtures/formats/curve.js';
import * as text from '../fixtures/formats/text.js';
import { curveOf, deviation, folderWith, noisyCsv, ROOT, reference, voltfit } from '../support/index.js';

const couple = {
  species: { O: { concentration: '1 mM', D: '1e-5 cm2/s' }, R: { D: '1e-5 cm2/s' } },
  reactions: [{ equation: 'O + e- = R', E0: '0 V' }],
  electrode: { area: '1 mm2' },
};
const sweep = { start: '0.3 V', end: '-0.3 V', step: '5 mV' };
const negated = (curve) => ({ ...curve, current: Array.from(curve.current, (value: number) => -value) });
const studyOf = (experiments, files, more = {}) => parseStudy({ ...couple, experiments, ...more }, { files });

describe('the reference curves', () => {
  const names = readdirSync(join(ROOT, 'test/fixtures/reference')).filter((name) => name.endsWith('.csv'));
  it.each(names.map((name) => name.slice(0, -4)))('%s reads back, and so does its mirror image', (name) => {
    const curve = reference(name);
    const technique = name.startsWith('swv') ? 'swv' : undefined;
    const read = readMeasurement(curve.csv, { technique });
    expect(read.curves[0].technique).toBe(/technique: ([\w-]+)/.exec(curve.text)[1]);
    expect([...read.curves[0].current]).toEqual(curve.current);
    expect(read.warnings).toEqual([]);
    const mirrored = readMeasurement(noisyCsv(negated(curve), 0.003), { technique });
    expect(deviation(mirrored.curves[0].current, curve.current)).toBeLessThan(0.02);
    expect(mirrored.warnings).toEqual([expect.stringContaining('sign was reversed')]);
  });
});

it.each([
  ['ac', { ...sweep, step: undefined, scanRate: '1 V/s', amplitude: '80 mV', frequency: '50 Hz' }],
  ['ac', { ...sweep, step: undefined, scanRate: '1 V/s', amplitude: '10 mV', frequency: '200 Hz' }],
  [
    'current-steps',
    {
      steps: [
        { current: '-1 µA', duration: '1 s' },
        { current: '1 µA', duration: '0.2 s' },
      ],
    },
  ],
  ['steps', { steps: [{ potential: '-0.2 V', duration: '1 s' }] }],
  [
    'table',
    {
      points: [
        [0, 0.3],
        [1, -0.3],
        [3, -0.3],
        [3.2, 0.3],
      ].map(([t, e]) => ({ time: `${t} s`, potential: `${e} V` })),
    },
  ],
])('knows %s by its shape (%#)', (technique, settings) => {
  const curve = curveOf({ ...couple, experiments: [JSON.parse(JSON.stringify({ technique, ...settings }))] });
  const [read] = readMeasurement(noisyCsv(curve, 0.001)).curves;
  expect(read).toMatchObject({ technique, storedPolarity: 'anodic-positive' });
});

it.each([
  ['a peak', { ...sweep }, {}, true],
  ['a wave', { ...sweep }, { diffusionLayer: '5 µm' }, true],
  ['a wave from its plateau', { start: '-0.3 V', end: '0.3 V' }, { diffusionLayer: '5 µm' }, true],
  ['a cycle that only decays', { start: '-0.2 V', vertices: ['-0.6 V'] }, {}, false],
  ['a decay from the start', { start: '-0.2 V', end: '-0.6 V' }, {}, false],
])('reads the polarity of a sweep from %s, or says that it cannot', (_, limits, cell, shown) => {
  const electrode = { ...couple.electrode, ...cell };
  const curve = curveOf({ ...couple, electrode, experiments: [{ technique: 'cv', scanRate: '0.1 V/s', ...limits }] });
  expect(readMeasurement(noisyCsv(curve)).curves[0].storedPolarity).toBe('anodic-positive');
  expect(readMeasurement(noisyCsv(curve)).warnings.join()).not.toMatch(/clipped/);
  const { warnings } = readMeasurement(noisyCsv(negated(curve)).replace('current/A', 'I (A)'));
  expect(warnings).toEqual([expect.stringMatching(shown ? /sign was reversed/ : /does not show its polarity/)]);
  expect(readMeasurement(noisyCsv(negated(curve)), { polarity: 'anodic-positive' }).warnings).toEqual([]);
});

it('makes a whole experiment of square-wave rows that alternate', () => {
  const truth = curveOf({
    ...couple,
    experiments: [{ technique: 'swv', ...sweep, amplitude: '25 mV', frequency: '50 Hz' }],
  });
  const table = [...truth.potential].flatMap((e, k) => [
    `${e - 0.025},${truth.forward[k]}`,
    `${e + 0.025},${truth.reverse[k]}`,
  ]);
  const files = { '50Hz.txt': lines('E/V,I/A', table) };
  const [curve] = readMeasurement(files['50Hz.txt']).curves;
  expect(curve).toMatchObject({
    technique: 'swv',
    amplitude: 0.025,
    step: 0.005,
    forward: truth.forward,
    reverse: truth.reverse,
  });
  const study = studyOf(['50Hz.txt'], files);
  expect(deviation(simulate(study).experiments[0].current, curve.current)).toBeLessThan(1e-6);
  expect(study.warnings).toEqual([expect.stringContaining("50 Hz is taken from the file's name")]);
  expect(studyOf([{ file: '50Hz.txt', frequency: '50 Hz' }], files).warnings).toEqual([]);
});

it('gives a blank the polarity of its data', () => {
  const blank = lines(
    'E/V,I/A',
    rows(({ e }) => `${e},${1e-6 * e}`),
  );
  const { experiments } = studyOf([{ file: 'a', blank: 'b' }], { a: text.chi(), b: blank });
  expect(experiments[0].data.measured.current[0]).toBeCloseTo(current[0] + 0.3e-6, 12);
});

it('takes a density with an `area`, and a programme without a current', () => {
  const density = lines(
    'E/V,j/(A/m2)',
    rows(({ e, a }) => `${e},${a * 1e4}`),
  );
  const { experiments } = studyOf([{ file: 'a', area: '1 cm2', scanRate: '1 V/s' }], { a: density });
  expect(deviation(experiments[0].data.measured.current, current)).toBeLessThan(1e-9);
  const programme = studyOf([{ file: 'a', technique: 'table', interval: '0.1 s' }], { a: 't/s,E/V\n0,0.3\n1,-0.3\n' });
  expect(simulate(programme).experiments[0].potential[4]).toBeCloseTo(0, 9);
});

it('reads a study that was pasted from a page or indented with tabs', () => {
  const study = reference('cv-ec').text;
  const pasted = `\`\`\`yaml\n${study.replace(/^ {2}/gm, '\t').replaceAll(': ', ':\u00A0')}\`\`\`\n`;
  expect(curveOf(pasted).current).toEqual(curveOf(study).current);
});

it('summarises a file, and converts it to CSV that reads back as the same experiment', () => {
  const folder = folderWith({ 'a.txt': text.chi(), 'b.xlsx': workbook({ '=1+1 <script>': sheetRows() }) });
  const { stdout, stderr } = voltfit(['import', 'a.txt', '--out', 'out'], folder);
  expect(stdout).toMatch(/chi-txt.*points +120.*-13.5 µA to 11 µA.*scan rate +100 mV\/s.*cathodic-positive/s);
  expect(stderr).toContain('sign was reversed');
  const { curves, warnings } = readMeasurement(readFileSync(join(folder, 'out/curve-1.csv')));
  expect([[...curves[0].current], curves[0].scanRate, warnings]).toEqual([current, 0.1, []]);
  const json = JSON.parse(voltfit(['import', 'b.xlsx', '--json', '--out', 'other'], folder).stdout);
  expect(json).toMatchObject({ format: 'xlsx', curves: [{ name: '=1+1 <script>', technique: 'cv' }], warnings: [] });
  expect(readdirSync(join(folder, 'other'))).toEqual(['1-1-script.csv']);
});

it("keeps a sheet's name as text in the report, the figures and the CSV", () => {
  const folder = folderWith({
    'b.xlsx': workbook({ '=1+1 <script>x 100 mV s-1': sheetRows(), '@b 100mVs': sheetRows() }),
  });
  voltfit(['fit', 'b.xlsx', '--concentration', '1mM', '--area', '5mm2', '--out', 'out'], folder);
  const read = (name) => readFileSync(join(folder, 'out', name), 'utf8');
  for (const name of ['report.html', 'fit.svg']) {
    expect(read(name)).toContain('&lt;script&gt;x');
    expect(read(name)).not.toContain('<script>x');
  }
  expect(read('curves.csv')).toContain("'=1+1");
  expect(read('curves.csv')).not.toMatch(/(^|,)"?[=@]/m);
});

it('refuses a study of a million open brackets at once', () => {
  expect(() => parseStudy(`a: ${'['.repeat(1e6)}`)).toThrow(/nests deeper than 20 levels/);
});

it('gives the reason when the chosen sheet cannot be read', () => {
  const book = workbook({ good: sheetRows(), bad: sheetRows().with(40, ['0.1 or so', 1]) });
  expect(() => studyOf([{ file: 'a', sheet: 'bad' }], { a: book })).toThrow(/row 41, column 1/);
  expect(studyOf([{ file: 'a', sheet: 'good', scanRate: '1 V/s' }], { a: book }).warnings).toEqual([]);
});

describe("a file's rotation", () => {
  const disc = { geometry: 'rde', radius: '1 mm', viscosity: '0.01 cm2/s' };
  const files = { 'a.dta': text.gamry(), '3600rpm.csv': text.plain() };
  const plateaus = (study) => simulate(study).experiments.map((curve) => curve.current[60]);

  it('completes a rotating disc, for each experiment', () => {
    const stated = (file, rotation) => plateaus(studyOf([file], files, { electrode: { ...disc, rotation } }))[0];
    const found = plateaus(studyOf(['a.dta', '3600rpm.csv'], files, { electrode: disc }));
    expect(found).toEqual([stated('a.dta', '900 rpm'), stated('3600rpm.csv', '3600 rpm')]);
    expect(found[1] / found[0]).toBeCloseTo(2, 1);
    expect(plateaus(studyOf(['a.dta'], files, { electrode: disc }))).toEqual([found[0]]);
  });

  it('gives a warning only if the study differs', () => {
    const warnings = (rotation) =>
      studyOf([{ file: '3600rpm.csv', set: { w: rotation } }], files, {
        parameters: { w: '1 rpm' },
        electrode: { ...disc, rotation: 'w' },
      }).warnings;
    expect(warnings('3600 rpm')).toEqual([]);
    expect(warnings('900 rpm')).toEqual([expect.stringMatching(/gives 3600 rpm; the study's 900 rpm is used/)]);
  });
});

it('writes a study with a reminder for each setting that a file lacks', () => {
  const folder = folderWith({ 'a.csv': lines('DPV', 'E/V,I/A', rows(({ e, a }) => `${e},${a}`).slice(0, 60)) });
  const study = JSON.parse(voltfit(['init', 'a.csv', '--json'], folder).stdout);
  expect(Object.keys(study.experiments[0])).toEqual(['file', 'amplitude', 'pulseWidth', 'period']);
  expect(study.reminders.join()).toContain('The pulse width of a is not in its file');
});

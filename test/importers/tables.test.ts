import { describe, expect, it } from 'vitest';
import { readMeasurement } from '../../src/index.js';
import { sheetRows, workbook } from '../fixtures/formats/binary.js';
import { comma, current, lines, potential, rows, utf16 } from '../fixtures/formats/curve.js';
import { deviation } from '../support/index.js';

const body = (separator = ',', volts = 1, amperes = 1) =>
  rows(({ e, a }) => `${Number((e * volts).toPrecision(8))}${separator}${Number((a * amperes).toPrecision(8))}`);
const micro = lines('Potential (V),Current (µA)', body(',', 1, 1e6));
const clean = body();

function expectTheRun({ curves }, count = 1) {
  expect(curves).toHaveLength(count);
  expect(deviation(curves[0].potential, potential)).toBeLessThan(1e-7);
  expect(deviation(curves[0].current, current)).toBeLessThan(1e-7);
}

describe('a table gives the same result, with no warning, when it has', () => {
  it.each(
    Object.entries({
      'a byte-order mark': `\uFEFF${micro}`,
      'UTF-16': utf16(micro),
      'UTF-16 without a mark': Buffer.from(micro, 'utf16le').swap16(),
      'Windows-1252': Buffer.from(micro, 'latin1'),
      'UTF-8 that was read as Windows-1252': Buffer.from(micro).toString('latin1'),
      'carriage returns alone': micro.replaceAll('\n', ''),
      'semicolons and decimal commas': lines('sep=;', 'E/V;I/A', body(';').map(comma)),
      'quoted decimal commas': lines(
        '"E/V","I/A"',
        body('","').map((row) => `"${comma(row)}"`),
      ),
      bars: lines('E/V|I/A', body('|')),
      'aligned columns': lines(
        '  Potential (V)    Current (A)',
        body('    ').map((row) => `  ${row}`),
      ),
      'single spaces and decimal commas': lines('# E (V) I (A)', body(' ').map(comma)),
      'titles, with numbers and a stray quote': lines('"Run 3, 5 mm disc', 'Window,-0.3,0.3', '', 'E/V,I/A', clean),
      'empty rows and a footer': lines('E/V,I/A', ',', clean.slice(0, 90), ',', '', clean.slice(90), 'End of data'),
      'its headings repeated': lines('E/V,I/A', clean.slice(0, 70), 'Cycle 2', 'E/V,I/A', clean.slice(70)),
      'numbered labels': lines('E/V,I/A', clean.slice(0, 70), 'Cycle,2', clean.slice(70)),
      'segment labels': lines('E/V,I/A', 'Segment 1:', clean.slice(0, 60), 'Segment 2:', clean.slice(60)),
      'units in a second row': lines('Potential,Current', '[mV],[nA]', body(',', 1e3, 1e9)),
      'typographic minus signs': micro.replaceAll(',-', ',−'),
      'other columns': lines(
        'Index,Current range,Ece/V,E/V,I/A,Q/C',
        clean.map((row, i) => `${i},10 µA,1,${row},0`),
      ),
      'the current in two units': lines(
        'E/V,I/A,I/mA',
        rows(({ e, a }) => `${e},${a},${a * 1e3}`),
      ),
      'grouped thousands': lines(
        'E/V\tI/nA',
        rows(({ e, a }) => `${e}\t${(a * 1e9).toLocaleString('en-US')}`),
      ),
      'German thousands': lines(
        'E/V;I/nA',
        rows(({ e, a }) => `${comma(e)};${(a * 1e9).toLocaleString('de-DE')}`),
      ),
    }),
  )('%s', (_, contents) => {
    const read = readMeasurement(contents);
    expectTheRun(read);
    expect(read.warnings).toEqual([]);
  });

  it.each([
    ['E / mV vs. Ag/AgCl', 'i / μA', 1e3, 1e6],
    ['Potential vs Ag/AgCl (mV)', 'Current [uA]', 1e3, 1e6],
    ['Potential (V vs. Fc/Fc+)', 'Current in mA', 1, 1e3],
    ['E (vs SCE) / mV', 'I/(mA)', 1e3, 1e3],
    ['E vs. RHE/V', 'WE current (nA)', 1, 1e9],
    ['potential_mV', 'current_uA', 1e3, 1e6],
    ['potentialMv', 'currentUa', 1e3, 1e6],
    ['VOLTAGE (MV)', 'CURRENT (MA)', 1e3, 1e3],
    ['E Mv', 'I Ma', 1e3, 1e3],
    ['Voltage (millivolts)', 'Current (microamps)', 1e3, 1e6],
    ['Spannung [V]', 'Strom [mA]', 1, 1e3],
    ['Potential (V)', 'Current (10⁻⁵ A)', 1, 1e5],
    ['Potential (V)', 'Current/1e-6A', 1, 1e6],
    ['Potential (V)', 'Ferrocene 1 mM (µA)', 1, 1e6],
    ['potential_mV_vs_SCE', 'Current.uA.', 1e3, 1e6],
    ['V', 'mA', 1, 1e3],
  ])('the headings %s and %s', (first, second, volts, amperes) => {
    const read = readMeasurement(lines(`${first}\t${second}`, body('\t', volts, amperes)));
    expectTheRun(read);
    expect(read.warnings).toEqual([]);
  });
});

it.each([
  [lines(clean), /no headings.*`columns`/],
  [lines('x,y', clean), /"x, y".*`columns`/],
  [lines('Potential,Current', body(',', 1, 1e6)), /"Current" states no unit.*`columns`/],
  [lines('E/V,Current (?A)', body(',', 1, 1e3)), /unit in the heading.*`columns`/],
  [lines('E/V,I x 10^6 / A', body(',', 1, 1e6)), /unit in the heading.*`columns`/],
  [lines('E/V,j / mA cm-2', clean), /current density.*`area`/],
  [lines('E/V,I/µA', body(',', 1, 1e6).map(comma)), /commas seem to separate both/],
  [lines('E/V,I/A', clean.with(0, 'about 0.3,1e-6')), /row 2, column 1: "about 0.3"/],
  [lines('E/V,I/A', clean.with(99, '0.1,1e-6x')), /row 101, column 2: "1e-6x"/],
  [lines('E/V,I/A'), /no row under the headings/],
])('names the cause and the key where a table is ambiguous (%#)', (contents, message) => {
  expect(() => readMeasurement(contents)).toThrow(message);
});

it('reads by `columns` and `area` what headings cannot settle', () => {
  const bare = lines(
    'run 7',
    body(',', 1e3, 1e6).map((row) => `1,${row}`),
  );
  expectTheRun(readMeasurement(bare, { columns: ['skip', 'potential/mV', 'current/uA'] }));
  const read = readMeasurement(lines('E/V,j / mA cm⁻²', body(',', 1, 2e3)), { area: 0.5e-4 });
  expectTheRun(read);
  expect(read.warnings).toEqual(['The current density was multiplied by an area of 0.5 cm2.']);
  expectTheRun(readMeasurement(lines('Electrode area: 0.5 cm²', 'E/V,j / mA cm⁻²', body(',', 1, 2e3))));
  expect(() => readMeasurement(bare, { columns: ['potential/V', 'curent/A'] })).toThrow(
    /"curent\/A" is not understood/,
  );
});

it.each([0, 50])('says so when row %i lacks a value', (k) => {
  const { curves, warnings } = readMeasurement(lines('E/V,I/A', clean.with(k, '0.1,#N/A')));
  expect(curves[0].current).toHaveLength(119);
  expect(warnings.join()).toContain(`Row ${k + 2} lacks a value`);
});

it.each(
  Object.entries({
    'side by side': lines(
      '10 mV/s,,,20 mV/s,',
      'E/V,I/A,,E/V,I/A',
      rows(({ i, e, a }) => `${e},${a},,${i < 100 ? `${e},${2 * a}` : ','}`),
    ),
    'on one potential': lines(
      'E/V,10 mV/s (A),20 mV/s (A)',
      rows(({ e, a }) => `${e},${a},${2 * a}`),
    ),
    'with a row of comments': lines(
      'Potential,Current,Current',
      'V,A,A',
      ',10 mV/s,20 mV/s',
      rows(({ e, a }) => `${e},${a},${2 * a}`),
    ),
    'one under another': lines('10 mV/s', 'E/V,I/A', clean, '', '20 mV/s', 'E/V,I/A', body(',', 1, 2)),
    'under one heading': lines('E/V,I/A', '10 mV/s', clean, '20 mV/s', body(',', 1, 2)),
    'by a column of rates': lines(
      'Scan rate (mV/s),E/V,I/A',
      clean.map((row) => `10,${row}`),
      body(',', 1, 2).map((row) => `20,${row}`),
    ),
    'on sheets': workbook({ notes: [['Pt disc', 3]], '10 mV s-1': sheetRows(), '20mVs': sheetRows() }),
  }),
)('tells apart curves %s', (_, contents) => {
  const read = readMeasurement(contents);
  expectTheRun(read, 2);
  expect(read.curves.map(({ scanRate }) => scanRate)).toEqual([0.01, 0.02]);
});

it.each([
  ['100mVs.csv', 0.1],
  ['fc_1mM_0p5Vs_run2.txt', 0.5],
  ['cv 0,05 V s⁻¹.txt', 0.05],
  ['a/50mVs/cv-2-20mV_s.csv', 0.02],
  ['0.5 vs Ag.csv', undefined],
  ['100mV step.csv', undefined],
  ['10mVs-to-50mVs.csv', undefined],
])('reads the scan rate in the name %s', (name, rate) => {
  const { curves, warnings } = readMeasurement(micro, { name });
  expect(curves[0].scanRate).toBe(rate);
  expect(warnings).toHaveLength(rate ? 1 : 0);
});

it('prefers the times to a name, and reads a clock', () => {
  const clock = (t) => new Date(86_395_000 + 1000 * t).toISOString().slice(11, -1);
  const { curves, warnings } = readMeasurement(
    lines(
      'Time,E/V,I/A',
      rows(({ t, e, a }) => `${clock(t)},${e},${a}`),
    ),
    { name: '5mVs.csv' },
  );
  expect(curves[0].scanRate).toBeCloseTo(0.1, 6);
  expect(warnings).toEqual([]);
});

it('warns of a clipped current', () => {
  const { warnings } = readMeasurement(
    lines(
      'E/V,I/A',
      rows(({ e, a }) => `${e},${Math.max(a, -1e-5)}`),
    ),
  );
  expect(warnings).toEqual([expect.stringMatching(/^curve 1: The current is flat at -10 µA.*clipped/)]);
});

it('stops at a table that is mostly text, and reads on past a few remarks', () => {
  const mixed = Array.from({ length: 5000 }, (_, i) => (i % 2 ? 'a remark' : clean[i % 120]));
  expect(() => readMeasurement(lines('E/V,I/A', mixed))).toThrow(/text interrupts the table too often/);
  const read = readMeasurement(lines('E/V,I/A', clean.slice(0, 9), 'stirrer off', clean.slice(9), 'E/V,I/A'));
  expectTheRun(read);
  expect(read.warnings).toEqual([expect.stringContaining('"stirrer off" at row 11 was skipped')]);
});

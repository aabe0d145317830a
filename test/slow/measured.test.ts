// Other people's measurements, fitted as from flags alone.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fit, parseStudy } from '../../src/index.js';
import { EXTERNAL } from '../support/index.js';

function fitted(folder, parameters, size, experiments) {
  const home = join(EXTERNAL, 'measured', folder);
  const files = Object.fromEntries(readdirSync(home).map((name) => [name, readFileSync(join(home, name))]));
  const electrode = { geometry: 'disc', ...size };
  return fit(parseStudy({ mechanism: 'E', parameters, electrode, corrections: 'auto', experiments }, { files }));
}

const sheets = (file, ...rates) => rates.map((rate) => ({ file, sheet: `${rate} mV s-1` }));
const scans = (...rates) => rates.map((rate) => `${rate}mVs.csv`);

describe.skipIf(!EXTERNAL)('measured series', () => {
  it.each([
    ['iron-cv', '4.85 mM', { radius: '0.85 mm' }, sheets('iron.xlsx', 10, 20, 50, 100, 200)],
    ['ruhex-cv', '0.96 mM', { radius: '1.5 mm' }, sheets('ruhex.xlsx', 25, 50, 100, 200)],
    ['ferricyanide-cv', '10 mM', { area: '0.0707 cm2' }, scans(20, 50, 100, 150, 200)],
  ])('%s gives intervals from its slow and its fast half that overlap', async (folder, concentration, size, all) => {
    const slow = await fitted(folder, { concentration }, size, all.slice(0, 2));
    const fast = await fitted(folder, { concentration }, size, all.slice(2));
    for (const [name, { interval }] of Object.entries(slow.parameters)) {
      const other = fast.parameters[name].interval;
      const low = Math.max(interval[0] ?? -Infinity, other[0] ?? -Infinity);
      expect(low, name).toBeLessThan(Math.min(interval[1] ?? Infinity, other[1] ?? Infinity));
    }
    expect([slow, fast].map(({ parameters }) => parameters.D.status)).toEqual(['determined', 'determined']);
  });

  it('finds a steady wave whose plateau ripples', async () => {
    const known = { concentration: 'fit', k0: 'nernstian' };
    const { parameters, rms } = await fitted('microdisc-cv', known, { radius: '12.5 um' }, ['microdisc.csv']);
    // Read off the file: both sweeps pass half of a 35 nA step near 0.389 V.
    expect(Math.abs(parameters.E0.value - 0.389)).toBeLessThan(0.003);
    expect(rms).toBeLessThan(0.01 * 35e-9);
  });
});

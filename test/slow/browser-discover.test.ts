// Finding the mechanism in the page, and what to measure next.
import { strFromU8, unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { COUPLE, measured, PLANE, sweep } from '../mechanisms/support.js';
import { curveOf, noisyCsv } from '../support/index.js';
import { usePage } from '../web/using.js';

const open = usePage();
const MARKUP = '<img src=x onerror=alert(1)>';

async function withFiles(...files) {
  const user = await open({ cores: 3 });
  await user.drop(...files);
  await user.settled();
  await user.choose('Geometry', 'planar');
  await user.page.getByLabel('Correct for a real cell').uncheck();
  await user.type('Radius', '1.5 mm');
  await user.press('Not sure? Let the data choose');
  return user;
}

it('finds a following reaction, plans the next scan, keeps both in an archive, and adopts the mechanism', async () => {
  const scans = [0.05, 0.5].map((rate, k) => [
    `${MARKUP}${k}.csv`,
    measured('EC', { kf: '1 1/s' }, sweep(rate), k + 1),
  ]);
  const user = await withFiles(...scans);
  const { page } = user;
  await user.type('Concentration', '1 mM');
  await user.press('Find the mechanism');
  await user.press('Cancel');
  await user.press('Find the mechanism');
  const found = page.getByRole('region', { name: 'Mechanism found' });
  await found.waitFor({ timeout: 120_000 });
  const shown = await found.innerText();
  expect(shown).toMatch(/EC is the simplest mechanism.*Adding .*B → C.*\nE\t.*?ruled out.*Not tried/s);
  expect([shown.includes(MARKUP), await page.locator('img').count()]).toEqual([true, 0]);
  expect(await page.locator('[data-figure=found-1-1-residuals] path.mark[data-curve]').count()).toBe(2);
  const kf = await found.getByRole('row', { name: /^kf/ }).getByRole('cell').nth(1).innerText();
  expect(Number(kf)).toBeCloseTo(1, 1);
  expect(parse(String(await user.download('Save study'))).reactions[1].equation).toBe('B -> C');

  await page.getByText('What your instrument allows').click();
  await user.type('Scan rates', '2 V');
  expect(await user.button('Propose experiments').isDisabled()).toBe(true);
  await user.type('Scan rates', '1 V/s to 2 V/s');
  for (const technique of ['square wave', 'impedance']) await page.getByLabel(technique, { exact: true }).uncheck();
  await user.choose('Aim', 'k0');
  await user.press('Propose experiments');
  await page.getByText(/^Record a cyclic voltammogram at 2 V\/s/).waitFor({ timeout: 120_000 });

  const [before, archive] = [await found.innerText(), await user.download('Download all')];
  const saved = unzipSync(archive);
  expect(parse(strFromU8(saved['results/discovery/EC.yaml'])).experiments[0].file).toBe(`../../${scans[0][0]}`);
  expect(JSON.parse(strFromU8(saved['results/discovery/plan.json'])).target).toBe('k0');
  await user.startOver();
  await user.drop(['work.zip', archive]);
  await user.press('Discover');
  expect([await found.innerText(), await page.locator('.planned').count()]).toEqual([before, 1]);

  await user.button('Use EC').click();
  await page.getByRole('region', { name: 'What to measure next' }).waitFor({ timeout: 120_000 });
  expect((await user.result()).parameters.kf.value).toBeCloseTo(1, 1);
  await user.press('Discover');
  expect(await user.texts('.stale-note')).toEqual([]);
});

it('says why it cannot search: no concentration, two solutions, or no wave', async () => {
  const user = await withFiles(['run1.csv', measured('E', {}, sweep(0.1))]);
  const refusal = async () => {
    await user.press('Find the mechanism');
    return user.page.locator('.run .problem').innerText();
  };
  const add = async (...file) => {
    await user.drop(file);
    await user.page.getByLabel(`Use ${file[0].slice(0, 4)}`, { exact: true }).waitFor();
    await user.press('Discover');
  };
  expect(await refusal()).toMatch(/dissolved species, so give its concentration/);
  await user.type('Concentration', '1 mM');
  await add('run2.csv', measured('E', { concentration: '10 mM' }, sweep(0.2)));
  expect(await refusal()).toMatch(/run1 and run2 seem to be of different solutions/);
  const electrode = { ...PLANE, Ru: '200 ohm', Cdl: '3 uF' };
  const blank = curveOf({
    mechanism: 'E',
    parameters: { ...COUPLE, E0: '-2 V' },
    electrode,
    experiments: [sweep(0.1)],
  });
  await add('run3.csv', noisyCsv(blank, 0.01));
  expect(await refusal()).toMatch(/run3 shows no wave.*“Blank”/);
});

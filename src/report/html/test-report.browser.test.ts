import { statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { encodeWav } from '../../audio/wav/write.ts';
import { writeWhole } from '../../support/files.ts';
import { overflowsSideways, playingIn, useBrowser } from '../../testing/browser.ts';
import { scratchFolder } from '../../testing/command.ts';
import { babble } from '../../testing/sounds.ts';
import { htmlReport } from './test-report.ts';

const open = useBrowser();
const AWKWARD = `</title></script><img src=x onerror="alert(1)"> & 'quotes' <!--`;

function passing(name, fields = {}) {
  const run = { stop: 'halt', cycles: 1000, seconds: 4, samples: 32_000, sampleRate: 8000 };
  const place = { suite: 'suite', file: 'suite.csv', line: 2 };
  return {
    ...place,
    name,
    tags: [],
    status: 'passed',
    failures: [],
    diagnostics: [],
    run,
    hostSeconds: 0.01,
    ...fields,
  };
}

/** `makeCases` is given a function that makes a failed case, whose sound has one wrong sample at `wrongSecond`. */
async function writeReport(makeCases, { seconds = 4, wrongSecond = 1, actualName = 'actual.wav', missingShards } = {}) {
  const golden = babble(seconds);
  const actual = { ...golden, samples: golden.samples.with(wrongSecond * 8000, 12_345) };
  const folder = scratchFolder({ 'golden/x.wav': encodeWav(golden), [`out/${actualName}`]: encodeWav(actual) });
  const failing = (name, fields = {}) =>
    passing(name, {
      status: 'failed',
      failures: [{ kind: 'audio', message: 'one sample is wrong' }],
      goldenWav: join(folder, 'golden/x.wav'),
      actualWav: join(folder, 'out', actualName),
      accept: `harness run suite --update --grep ${name}`,
      ...fields,
    });
  const file = join(folder, 'out/report.html');
  const report = {
    cases: makeCases(failing),
    orphans: { files: [], outcome: 'listed' },
    hostSeconds: 1,
    missingShards,
  };
  writeWhole(file, await htmlReport(report, join(folder, 'out')));
  return file;
}

const visibleNames = (page) => page.locator('.case:not([hidden]) .name').allTextContents();

test('failures come first, with golden, actual and difference to play at one position', async () => {
  const page = await open(await writeReport((failing) => [passing('fine'), failing('broken')]));
  expect(await page.title()).toContain('1 of 2 cases failed');
  expect(await visibleNames(page)).toEqual(['broken', 'fine']);
  expect(await page.locator('.track:visible figcaption b').allTextContents()).toEqual([
    'Golden',
    'Actual',
    'Difference',
  ]);
  expect(await page.locator('.command code').textContent()).toBe('harness run suite --update --grep broken');

  await page.getByRole('button', { name: 'Play broken' }).click();
  await expect.poll(async () => (await playingIn(page))[0]?.seconds, { timeout: 10_000 }).toBeGreaterThan(0.3);
  await page.getByRole('radio', { name: 'Difference' }).check();
  const [playing, ...others] = await playingIn(page);
  expect([playing.name, others]).toEqual(['Difference', []]);
  expect(playing.seconds).toBeGreaterThan(0.3);
});

test('the filter finds names, tags, diagnostics and statuses', async () => {
  const underrun = {
    code: 'dac-underrun',
    severity: 'warning',
    message: 'no new sample',
    cycle: 1,
    seconds: 0.5,
    pc: 0x800,
  };
  const cases = (failing) => [
    passing('one', { tags: ['melp'] }),
    passing('two', { diagnostics: [underrun] }),
    failing('three'),
  ];
  const page = await open(await writeReport(cases));
  for (const [search, names] of [
    ['MELP', ['one']],
    ['underrun two', ['two']],
    ['nothing-like-it', []],
    ['', ['three', 'one', 'two']],
  ]) {
    await page.getByRole('searchbox').fill(search);
    expect(await visibleNames(page)).toEqual(names);
    expect(await page.getByText('No case matches').isVisible()).toBe(names.length === 0);
  }
  await page.getByRole('radio', { name: 'failed' }).check();
  expect(await visibleNames(page)).toEqual(['three']);
});

test('names, messages and paths stay text, and the page fits a phone', async () => {
  const fields = { tags: [AWKWARD], file: AWKWARD, failures: [{ kind: 'audio', message: AWKWARD.repeat(4) }] };
  const file = await writeReport((failing) => [failing(AWKWARD, fields)], { actualName: 'a #1 100%.wav' });
  const page = await open(file, { viewport: { width: 360, height: 700 } });
  expect(await visibleNames(page)).toEqual([AWKWARD]);
  expect(await page.locator('.command code').textContent()).toContain(AWKWARD);
  expect(await page.locator('img:not(.spectrogram)').count()).toBe(0);
  const links = await page.locator('a').evaluateAll((anchors) => anchors.map(({ href }) => href));
  expect(links.map((link) => statSync(fileURLToPath(link)).isFile())).toEqual([true, true]);
  expect(await overflowsSideways(page)).toBe(false);
});

test('a long sound is cut to an excerpt around the difference, and a lost file is named', async () => {
  const cases = (failing) => [failing('long'), failing('lost', { goldenWav: 'elsewhere.wav' })];
  const page = await open(await writeReport(cases, { seconds: 30, wrongSecond: 15 }));
  expect(await page.locator('.clock').first().textContent()).toBe('14.00 / 24.00 s');
  expect(await page.getByText('elsewhere.wav: cannot read it').isVisible()).toBe(true);
});

test('with 1,000 failures the page stays small, and every case is still there to find', async () => {
  const file = await writeReport((failing) => Array.from({ length: 1000 }, (_, i) => failing(`case-${i}`)));
  expect(statSync(file).size).toBeLessThan(15e6);
  const page = await open(file);
  await page.getByRole('searchbox').fill('case-999');
  await page.getByText('case-999', { exact: true }).click();
  expect(await page.locator('a:visible').count()).toBe(2);
});

test('a merged report that lacks a shard does not look like a pass', async () => {
  const page = await open(await writeReport(() => [passing('fine')], { missingShards: [{ index: 2, count: 3 }] }));
  expect(await page.locator('h1').textContent()).toBe('Failed for missing shards');
  expect(await page.locator('.notice.failed').textContent()).toContain('2/3');
});

test('a wrong word comes before the group, on the time line and to be played, however late it is said', async () => {
  const said = (last) =>
    ['hello', last].map((label, index) => ({ label, start: 0.2 + 29 * index, seconds: 0.8, cut: false }));
  const failure = (kind, entry, cause) => {
    const extent = { entry, first: 232_000 * entry, end: 232_000 * entry + 6400, start: 0.2 + 29 * entry };
    return {
      kind: 'audio',
      message: cause,
      cause,
      difference: { kind, label: 'hello', golden: extent, actual: extent },
    };
  };
  const greeting = failure('data', 0, 'hello has new speech data');
  const cases = (failing) => [
    ...['a', 'b'].map((name) => failing(name, { failures: [greeting], said: said('one'), goldenSaid: said('one') })),
    failing('c', {
      failures: [failure('phrase', 1, AWKWARD), greeting],
      said: said(AWKWARD),
      goldenSaid: said('thirteen'),
    }),
  ];
  const page = await open(await writeReport(cases, { seconds: 30 }), { viewport: { width: 360, height: 700 } });
  expect(await visibleNames(page)).toEqual(['c', 'a', 'b']);
  expect(await page.locator('.group > header p').textContent()).toBe(
    'hello has new speech data, and nothing else differs',
  );
  expect(await page.locator('.group > header code').textContent()).toBe('harness run suite --update --phrase hello');
  expect(await page.locator('.lanes .phrase').allTextContents()).toEqual(['thirteen', AWKWARD]);
  expect(await overflowsSideways(page)).toBe(false);

  const wrongWord = page.locator('.difference.phrase');
  expect(await wrongWord.locator('.clock').textContent()).toBe('29.20 / 30.00 s');
  await wrongWord.getByRole('button').click();
  await expect.poll(async () => (await playingIn(page))[0]?.name, { timeout: 10_000 }).toBe('Actual');
  await page.getByRole('searchbox').fill('onerror');
  expect([await visibleNames(page), await page.locator('.group').isVisible()]).toEqual([['c'], false]);
});

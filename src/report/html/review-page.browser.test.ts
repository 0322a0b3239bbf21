import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { encodeWav } from '../../audio/wav/write.ts';
import { writeWhole } from '../../support/files.ts';
import { overflowsSideways, playingIn, useBrowser } from '../../testing/browser.ts';
import { harness } from '../../testing/command.ts';
import { babble, sine } from '../../testing/sounds.ts';
import { phrasesIn } from '../../testing/vocabulary.ts';

const open = useBrowser();
const AWKWARD = `<img src=x onerror="alert(1)"> & 'co'`;
const folder = mkdtempSync(join(tmpdir(), 'harness-'));
const comparison = join(folder, 'comparison.html');
const plain = join(folder, 'plain.html');
const choices = join(folder, 'choices.html');
const VOCABULARY = [
  'label,file,text,coder,bitrate,notes',
  'sum,,=2+2,,,"ask Zoë, twice"',
  'beep,beep.wav,Café bell',
  'named,,Bye,celp,5000',
];

beforeAll(() => {
  writeWhole(join(folder, "Jo's words/story.wav"), encodeWav(babble(8)));
  writeWhole(join(folder, `Jo's words/tiny ${AWKWARD}.wav`), encodeWav(babble(0.5)));
  writeWhole(join(folder, 'script/beep.wav'), encodeWav(sine(1000, 8000, 0.3)));
  writeWhole(join(folder, 'script/words.csv'), VOCABULARY.join('\n'));
  expect(harness(folder, ['preview', 'script/words.csv', '--trim', '--compare', '--html', choices]).status).toBe(0);
  for (const options of [
    ['--compare', '--html', comparison, '--title', `</title>${AWKWARD}`],
    ['--coder', 'adpcm', '--speaker', '--html', plain],
  ]) {
    expect(harness(folder, ['preview', "Jo's words", ...options])).toMatchObject({ status: 0, stderr: '' });
  }
}, 180_000);
afterAll(() => rmSync(folder, { recursive: true }));

const playsPast = (page, seconds) =>
  expect
    .poll(async () => (await playingIn(page))[0]?.seconds, { timeout: 10_000, interval: 20 })
    .toBeGreaterThan(seconds);

test('every version of a phrase can be decoded, and lasts as long as its recording', async () => {
  const page = await open(comparison);
  const durations = await page
    .locator('.phrase >> nth=0')
    .locator('audio')
    .evaluateAll((players) =>
      Promise.all(
        players.map(
          (audio) =>
            new Promise((resolve) => {
              audio.onloadedmetadata = () => resolve(audio.duration);
              audio.onerror = () => resolve(Number.NaN);
              audio.preload = 'auto';
            }),
        ),
      ),
    );
  expect(durations).toHaveLength((await page.locator('.coders tbody tr').count()) + 1);
  for (const duration of durations) expect(duration).toBeCloseTo(8, 2);
});

test('a switch carries on from the same moment, and only one sound plays', async () => {
  const page = await open(comparison);
  const phrase = page.locator('.phrase').first();
  await page.getByRole('button', { name: 'Play story' }).click();
  await playsPast(page, 0.4);
  await phrase.getByRole('button', { name: 'story' }).last().click();
  await phrase.getByRole('radio', { name: 'MELP 2,400' }).check();
  const [playing, ...others] = await playingIn(page);
  expect([playing.name, others]).toEqual(['MELP 2,400', []]);
  expect(playing.seconds).toBeGreaterThan(0.4);
  await playsPast(page, playing.seconds + 0.1);
  expect(await phrase.locator('.track:visible figcaption b').allTextContents()).toEqual(['Recording', 'MELP 2,400']);

  await phrase.getByRole('radio', { name: 'Recording' }).check();
  expect((await playingIn(page)).map(({ name }) => name)).toEqual(['Recording']);
  expect(await phrase.locator('.track:visible').count()).toBe(2);

  await page.getByRole('button', { name: 'Play tiny' }).click();
  expect(await playingIn(phrase)).toEqual([]);
  const loaded = await phrase
    .locator('audio')
    .evaluateAll((players) => players.filter((audio) => audio.readyState > 0));
  expect(loaded).toEqual([]);
  await page.getByRole('button', { name: 'Play story' }).click();
  expect((await playingIn(phrase))[0].seconds).toBeGreaterThan(playing.seconds);
});

test('a click on a picture plays from there, and the end of the sound rewinds it', async () => {
  const page = await open(comparison);
  await page.locator('.open').first().click();
  const plots = page.locator('.plots').first();
  await plots.click({ position: { x: 0.7 * (await plots.boundingBox()).width, y: 20 } });
  const [playing] = await playingIn(page);
  expect(playing.name).toBe('Recording');
  expect(playing.seconds).toBeGreaterThan(5.5);
  await page.locator('[aria-label="Play story"][aria-pressed="false"]').waitFor();
  expect(await page.locator('.clock').first().textContent()).toBe('0.00 s');
});

test('picking a coder switches every phrase and gives the command for it', async () => {
  const page = await open(comparison);
  await page.locator('.coders').getByRole('row', { name: 'CELP 4,800' }).click();
  expect(await page.locator('.current figcaption b').allTextContents()).toEqual(['CELP 4,800', 'CELP 4,800']);
  const command = `harness encode "Jo's words" -o speech.qfm --coder celp --bitrate 4800`;
  expect(await page.locator('.order:visible code').allTextContents()).toEqual([command]);
  await page.locator('.order:visible button').click();
  await page.getByText(/^(Copied|Selected)$/).waitFor();
});

test.each([360, 880])('names stay text, and nothing overflows at %i pixels', async (width) => {
  const page = await open(comparison, { viewport: { width, height: 800 } });
  expect(await page.title()).toBe(`</title>${AWKWARD}`);
  expect(await page.locator('.phrase .label').last().textContent()).toContain(AWKWARD);
  expect(await page.locator('img').count()).toBe(0);
  await page.locator('.open').last().click();
  expect(await overflowsSideways(page)).toBe(false);
});

test('a page without a comparison has totals, pictures and a player', async () => {
  const page = await open(plain);
  expect(await page.locator('.tiles dt').allTextContents()).toEqual([
    'Memory',
    'Speech that fits',
    'CPU load',
    'Clarity',
  ]);
  expect(await page.locator('.lede').textContent()).toContain('32 Ω speaker');
  await page.getByRole('button', { name: 'Play story' }).click();
  await playsPast(page, 0.1);
});

test("a phrase's pictures are drawn when it is opened, with a tone at its height", async () => {
  const page = await open(choices);
  expect(await page.locator('canvas').count()).toBe(0);
  await page.getByRole('button', { name: 'beep' }).last().click();
  await expect.poll(() => page.locator('canvas.spectrogram').count(), { timeout: 20_000 }).toBe(2);
  const hertz = await page.locator('canvas.spectrogram >> nth=0').evaluate((canvas) => {
    const { data } = canvas.getContext('2d').getImageData(canvas.width / 2, 0, 1, canvas.height);
    const greens = data.filter((_, index) => index % 4 === 1);
    return 4000 * (1 - greens.lastIndexOf(Math.max(...greens)) / canvas.height);
  });
  expect(Math.abs(hertz - 1000)).toBeLessThan(60);
});

test('the table is searched by label, file and text, and sorted by clarity and size', async () => {
  const page = await open(choices);
  const labels = () => page.locator('.phrase:visible .open').allTextContents();
  for (const [query, found] of [
    ['cafe', ['beep']],
    ['2+2', ['sum']],
    ['NAM', ['named']],
    ['zzz', []],
    ['', ['sum', 'beep', 'named']],
  ]) {
    await page.getByRole('searchbox').fill(query);
    expect(await labels()).toEqual(found);
  }
  for (const [name, column] of [
    ['Clarity', '.clarity'],
    ['Words', '.words'],
  ]) {
    for (const direction of [1, -1]) {
      await page.getByRole('button', { name }).click();
      const values = (await page.locator(`.phrase ${column}`).allTextContents()).map((text) =>
        Number(text.replace(',', '')),
      );
      expect(values).toEqual(values.toSorted((a, b) => direction * (a - b)));
      expect(new Set(values).size).toBe(3);
    }
  }
});

test('a pick moves the gauge, survives a reload, and is downloaded as a vocabulary that encodes so', async () => {
  const page = await open(choices);
  const gauge = async () =>
    (await page.locator('.rom small').textContent()).replaceAll(',', '').match(/\d+/g).map(Number);
  const [wordsBefore, roomBefore] = await gauge();
  await page.getByLabel('Coder for sum').selectOption('MELP 1,200');
  const [words, room] = await gauge();
  expect(words).toBeLessThan(wordsBefore);
  expect(room, 'a second decoder takes room').toBeLessThan(roomBefore - 1000);
  await page.reload();
  expect([await page.getByLabel('Coder for sum').inputValue(), await gauge()]).toEqual(['melp 1200', [words, room]]);

  const download = async () => {
    const [file] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'Download' }).click(),
    ]);
    await file.saveAs(join(folder, 'script', file.suggestedFilename()));
    return readFileSync(join(folder, 'script/words.csv'), 'utf8').split('\r\n').slice(1, -1);
  };
  expect(await download()).toEqual([
    `sum,,,,'=2+2,,melp,1200,,yes,,"ask Zoë, twice"`,
    'beep,beep.wav,,,Café bell,,,,,yes,,',
    'named,,,,Bye,,celp,5000,,yes,,',
  ]);
  const command = await page.locator('.command code').last().textContent();
  expect(harness(folder, command.split(' ').slice(1)).status).toBe(0);
  const phrases = phrasesIn(join(folder, 'speech.qfm'));
  expect(phrases.sum.coder).toBe('melp');
  expect(phrases.sum.words + phrases.beep.words + phrases.named.words).toBe(words);

  await page.locator('.coders').getByRole('row', { name: 'ADPCM' }).click();
  expect((await download()).map((line) => /(?:melp|celp|adpcm),\d+/.exec(line)[0])).toEqual([
    'melp,1200',
    'adpcm,32000',
    'celp,5000',
  ]);
  await page.getByRole('button', { name: 'Undo all picks' }).click();
  await page.reload();
  expect(await gauge()).toEqual([wordsBefore, roomBefore]);
});

test("without scripts, every sound has the browser's own player", async () => {
  const page = await open(plain, { javaScriptEnabled: false });
  expect(await page.locator('.phrase').first().locator('audio:visible').count()).toBe(2);
  expect(await page.locator('.play:visible').count()).toBe(0);
});

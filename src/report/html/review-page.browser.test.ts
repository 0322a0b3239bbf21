import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { encodeWav } from '../../audio/wav/write.ts';
import { writeWhole } from '../../support/files.ts';
import { overflowsSideways, playingIn, useBrowser } from '../../testing/browser.ts';
import { harness } from '../../testing/command.ts';
import { babble } from '../../testing/sounds.ts';

const open = useBrowser();
const AWKWARD = `<img src=x onerror="alert(1)"> & 'co'`;
const folder = mkdtempSync(join(tmpdir(), 'harness-'));
const comparison = join(folder, 'comparison.html');
const plain = join(folder, 'plain.html');

beforeAll(() => {
  writeWhole(join(folder, "Jo's words/story.wav"), encodeWav(babble(8)));
  writeWhole(join(folder, `Jo's words/tiny ${AWKWARD}.wav`), encodeWav(babble(0.5)));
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
  const plots = page.locator('.plots').first();
  await plots.click({ position: { x: 0.7 * (await plots.boundingBox()).width, y: 20 } });
  const [playing] = await playingIn(page);
  expect(playing.name).toBe('Recording');
  expect(playing.seconds).toBeGreaterThan(5.5);
  await page.locator('[aria-label="Play story"][aria-pressed="false"]').waitFor();
  expect(await page.locator('.clock').first().textContent()).toBe('0.00 / 8.00 s');
});

test('picking a coder switches every phrase and gives the command for it', async () => {
  const page = await open(comparison);
  await page.getByRole('row', { name: 'CELP 4,800' }).click();
  expect(await page.locator('.current figcaption b').allTextContents()).toEqual(['CELP 4,800', 'CELP 4,800']);
  const command = `harness encode 'Jo'\\''s words' -o speech.qfm --coder celp --bitrate 4800`;
  expect(await page.locator('.order:visible code').allTextContents()).toEqual([command]);
  await page.locator('.order:visible button').click();
  await page.getByText(/^(Copied|Selected)$/).waitFor();
});

test.each([360, 880])('names stay text, and nothing overflows at %i pixels', async (width) => {
  const page = await open(comparison, { viewport: { width, height: 800 } });
  expect(await page.title()).toBe(`</title>${AWKWARD}`);
  expect(await page.locator('h3').last().textContent()).toContain(AWKWARD);
  expect(await page.locator('img:not(.spectrogram)').count()).toBe(0);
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
  await expect
    .poll(() =>
      page
        .locator('.spectrogram')
        .first()
        .evaluate((image) => image.naturalWidth),
    )
    .toBeGreaterThan(100);
});

test("without scripts, every sound has the browser's own player", async () => {
  const page = await open(plain, { javaScriptEnabled: false });
  expect(await page.locator('.phrase').first().locator('audio:visible').count()).toBe(2);
  expect(await page.locator('.play:visible').count()).toBe(0);
});

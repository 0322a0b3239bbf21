import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import crc32 from 'crc-32';
import { expect, test } from 'vitest';
import { packagePath } from '../support/package-path.ts';
import { overflowsSideways, useBrowser } from '../testing/browser.ts';
import { harness, scratchFolder } from '../testing/command.ts';

const open = useBrowser();
const PATIENT = { timeout: 30_000 };
const WAV_HEADER_BYTES = 44;

async function openProduct(firmware, board, files = {}, browserOptions = {}) {
  const folder = scratchFolder(files);
  const made = harness(folder, ['preview', firmware, '--board', board, '--html', 'toy.html']);
  expect([made.status, made.stderr]).toEqual([0, '']);
  expect(made.stdout).toContain('contains the whole ROM');
  const page = await open(join(folder, 'toy.html'), browserOptions);
  const button = (name) => page.getByRole('button', { name, exact: true });
  const hears = (words) => expect.poll(() => page.getByRole('log').textContent(), PATIENT).toMatch(words);
  return { folder, page, button, hears };
}

const openExample = (stem, options) =>
  openProduct(packagePath(`firmware/${stem}.rpj`), packagePath(`firmware/${stem}.board`), {}, options);
const secondsOn = async (page) => Number.parseFloat(await page.locator('#time').textContent());

/** Saves the presses, and runs them through `harness run`. */
async function replay({ folder, page, button }) {
  const [download] = await Promise.all([page.waitForEvent('download'), button('Save as test').click()]);
  await download.saveAs(join(folder, download.suggestedFilename()));
  const row = await page.locator('#saved .command code').textContent();
  writeFileSync(join(folder, 'review.csv'), row);
  const { status, stdout } = harness(folder, ['run', 'review', '--update']);
  const wav = join(folder, 'golden', 'review', download.suggestedFilename().replace(/csv$/, 'wav'));
  return { row, status, stdout, checksum: () => crc32.buf(readFileSync(wav).subarray(WAV_HEADER_BYTES)) >>> 0 };
}

async function expectSameReplay(product, said) {
  const { row, status, checksum } = await replay(product);
  expect(row).toMatch(said);
  expect([status, checksum()]).toEqual([0, Number(/CRC-32 (\w+)/.exec(row)[1])]);
}

test('the quiz is played by mouse, keyboard and touch, and the saved test gives the same samples', async () => {
  const product = await openExample('quiz/quiz', { hasTouch: true });
  const { folder, page, button, hears } = product;
  expect(statSync(join(folder, 'toy.html')).size).toBeLessThan(1e6);
  await page.evaluate(() => {
    const { start } = AudioBufferSourceNode.prototype;
    window.leads = [];
    AudioBufferSourceNode.prototype.start = function (when) {
      window.leads.push(when + this.buffer.duration - this.context.currentTime);
      start.call(this, when);
    };
  });
  await button('Power').click();
  await page.getByRole('img', { name: 'busy: lit' }).waitFor();
  await hears(/hello/);
  await button('5').click();
  await hears(/five $/);
  await page.getByRole('radio', { name: 'small speaker' }).check();
  await page.keyboard.press('4');
  await hears(/four $/);
  await button('#').tap();
  await hears(/correct/);
  await button('Reset').click();
  await hears(/correct.* hello/);
  expect(await page.locator('#captions .cut').count()).toBeGreaterThan(0);
  expect(await page.locator('#load').textContent()).toMatch(/^\d+%$/);
  const leads = await page.evaluate(() => window.leads);
  expect(leads.length).toBeGreaterThan(50);
  expect(Math.max(...leads)).toBeLessThan(0.09);
  await expectSameReplay(product, /said=hello .*five four correct.* hello/);
});

test('the clock shows and speaks the time that is set, stops in a hidden tab, and fits a telephone', async () => {
  const product = await openExample('clock/display/display', { viewport: { width: 340, height: 700 } });
  const { page, button, hears } = product;
  const shows = (text) => page.getByRole('img', { name: text }).waitFor();
  const setHidden = (hidden) =>
    page.evaluate((value) => {
      Object.defineProperty(document, 'hidden', { value, configurable: true });
      document.dispatchEvent(new Event('visibilitychange'));
    }, hidden);
  await button('Power').click();
  await shows(/12:00.*AM/);
  await button('hour').focus();
  await page.keyboard.press('Enter');
  await shows(/ 1:00.*AM/);
  await expect.poll(() => page.locator('#sleep').textContent(), PATIENT).toBe('Mid');

  await setHidden(true);
  const pausedAt = await secondsOn(page);
  await page.waitForTimeout(700);
  expect(await secondsOn(page)).toBe(pausedAt);
  await setHidden(false);

  await button('speak').click();
  await hears(/one .*am/i);
  await expectSameReplay(product, /said=.*one .*am/i);
  expect(await overflowsSideways(page)).toBe(false);
  await button('Power').click();
  await shows(/^Display: +\| *$/);
});

test('a crash shows its line and becomes a failing test, and names stay text', async () => {
  const key = '<img>&amp';
  const product = await openProduct('&i&.asm', 'toy.board', {
    'toy.board': `board 1\nbutton ${key} pin=PD2\nbutton </script> pin=PD3\n`,
    '&i&.asm':
      'start   in a0, 0x18\n        andb a0, 4\n        jnz start\n        .data17 0x1FFFE\n        end start\n',
  });
  const { page, button } = product;
  await button('Power').click();
  await expect.poll(() => page.locator('#sleep').textContent(), PATIENT).toBe('Awake');
  await button(key).click();
  await expect.poll(() => page.locator('#findings').textContent(), PATIENT).toMatch(/^error: .*&i&\.asm:4/);
  expect([await page.locator('#sleep').textContent(), await page.locator('img').count()]).toEqual(['Crashed', 0]);
  const { status, stdout } = await replay(product);
  expect([status, stdout]).toEqual([1, expect.stringContaining('&i&.asm:4')]);

  await button('Reset').click();
  await expect.poll(() => page.locator('#findings').textContent(), PATIENT).toBe('');
  expect(await button('</script>').isVisible()).toBe(true);
});

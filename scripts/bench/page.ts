/** `npm run bench:page`: plays the quiz toy's page in Chromium, and prints its figures of docs/speed.md. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { CDPSession, Page } from 'playwright-core';
import { packagePath } from '../../src/support/package-path.ts';
import { launchChromium } from '../../src/testing/chromium.ts';

const PLAY_SECONDS = 20;
const KEYS = '54#*12#';

const folder = mkdtempSync(join(tmpdir(), 'page-bench-'));
const file = join(folder, 'quiz.html');
const quiz = (extension: string): string => packagePath('firmware', 'quiz', `quiz.${extension}`);
execFileSync(process.execPath, [
  packagePath('dist', 'harness.js'),
  'preview',
  quiz('rpj'),
  '--board',
  quiz('board'),
  '--html',
  file,
]);
const browser = await launchChromium();

async function openPage(slowdown: number): Promise<[Page, CDPSession]> {
  const page = await browser.newPage({ offline: true });
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('Emulation.setCPUThrottlingRate', { rate: slowdown });
  await page.goto(pathToFileURL(file).href);
  return [page, devTools];
}

/** The delay is the most by which the sound that is already queued, and the browser's own buffer, hold up an answer. */
async function playInRealTime(slowdown: number, speaker: string): Promise<string> {
  const [page] = await openPage(slowdown);
  await page.evaluate(`{
    const { start } = AudioBufferSourceNode.prototype;
    window.delay = 0;
    AudioBufferSourceNode.prototype.start = function (when) {
      const { currentTime, baseLatency } = this.context;
      window.delay = Math.max(window.delay, when + this.buffer.duration - currentTime + baseLatency);
      start.call(this, when);
    };
  }`);
  await page.getByRole('radio', { name: speaker }).check();
  await page.getByRole('button', { name: 'Power' }).click();
  for (let second = 0; second < PLAY_SECONDS; second++) {
    await page.waitForTimeout(1000);
    await page.keyboard.press(KEYS[second % KEYS.length]);
  }
  const gaps = /\d+/.exec((await page.locator('#gaps').textContent()) ?? '')?.[0] ?? 0;
  const delay = Math.round(1000 * Number(await page.evaluate('window.delay')));
  await page.close();
  return `gaps: ${gaps}; delay: ${delay} ms`;
}

/** The page takes its time from the audio clock, so with that hurried an hour passes in minutes. */
async function playAnHour(): Promise<string> {
  const [page, devTools] = await openPage(1);
  await page.evaluate(`{
    let now = 0;
    Object.defineProperty(AudioContext.prototype, 'currentTime', { get: () => (now += 0.1) });
    AudioBufferSourceNode.prototype.start = () => {};
  }`);
  await page.getByRole('button', { name: 'Power' }).click();
  const playUntil = async (seconds: number): Promise<string> => {
    await page.evaluate(`new Promise((done) => {
      const timer = setInterval(() => {
        const runTime = Number.parseFloat(document.getElementById('time').textContent);
        if (runTime >= ${seconds}) done(clearInterval(timer));
        const turn = Math.floor(runTime / 2);
        if (turn !== window.turn) {
          for (const type of ['keydown', 'keyup']) dispatchEvent(new KeyboardEvent(type, { key: '${KEYS}'[turn % ${KEYS.length}] }));
        }
        window.turn = turn;
      }, 5);
    })`);
    await devTools.send('HeapProfiler.collectGarbage');
    const { usedSize, backingStorageSize } = await devTools.send('Runtime.getHeapUsage');
    return `${((usedSize + backingStorageSize) / 1e6).toFixed(1)} MB`;
  };
  return `${await playUntil(300)}; ${await playUntil(3600)}`;
}

try {
  console.log(`| The quiz toy's page | Result |\n|---|---|\n| Size | ${Math.round(statSync(file).size / 1000)} kB |`);
  for (const slowdown of [1, 4]) {
    for (const speaker of ['DAC', 'small speaker']) {
      console.log(
        `| ${PLAY_SECONDS} s of play, ${speaker}, CPU slowed ${slowdown}× | ${await playInRealTime(slowdown, speaker)} |`,
      );
    }
  }
  console.log(`| Memory after five minutes of play; after an hour | ${await playAnHour()} |`);
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}

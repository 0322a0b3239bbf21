import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

const BROWSER_NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const OFFLINE_FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
];

function findChromium(): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const found = BROWSER_NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  const path = process.env.CHROMIUM ?? found;
  if (path === undefined) throw new Error('these tests need Chromium: put it on PATH, or its path in CHROMIUM');
  return path;
}

/**
 * Starts a browser for the tests of a file, and gives a function that opens a local page in it.
 * A test fails if its page logs an error or asks for anything that is not inside it.
 */
export function useBrowser(): (file: string, options?: BrowserContextOptions) => Promise<Page> {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium(), args: OFFLINE_FLAGS });
  });
  afterAll(() => browser?.close());

  return async (file, options) => {
    const address = pathToFileURL(file).href;
    const page = await browser.newPage({ offline: true, ...options });
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => faults.push(message.text()));
    page.on('dialog', (dialog) => faults.push(`dialog: ${dialog.message()}`));
    page.on('request', (request) => {
      if (request.url() !== address && !request.url().startsWith('data:')) faults.push(`request for ${request.url()}`);
    });
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(address);
    return page;
  };
}

export interface Playing {
  /** The name of the track. */
  name: string;
  seconds: number;
}

/** The tracks that are sounding in a part of a page. */
export function playingIn(part: Page | Locator): Promise<Playing[]> {
  return part.locator('audio').evaluateAll((players: HTMLAudioElement[]) =>
    players
      .filter((audio) => !audio.paused)
      .map((audio) => ({
        name: audio.parentElement?.querySelector('b')?.textContent ?? '',
        seconds: audio.currentTime,
      })),
  );
}

export function overflowsSideways(page: Page): Promise<boolean> {
  return page.evaluate(() => document.documentElement.scrollWidth > window.innerWidth);
}

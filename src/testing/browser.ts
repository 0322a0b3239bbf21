import { pathToFileURL } from 'node:url';
import type { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { launchChromium } from './chromium.ts';

/**
 * Starts a browser for the tests of a file, and gives a function that opens a local page in it.
 * A test fails if its page logs an error or asks for anything that is not inside it.
 */
export function useBrowser(): (file: string, options?: BrowserContextOptions) => Promise<Page> {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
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

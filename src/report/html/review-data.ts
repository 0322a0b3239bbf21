/** What a review page keeps of each phrase beside its sound, so that the page itself spares the next one the work. */
import { existsSync } from 'node:fs';
import type { PhraseReview } from '../../preview/model.ts';
import { readBytes } from '../../support/files.ts';
import { Problems } from '../../support/problems.ts';
import { readOwnFiles } from '../../support/write-guard.ts';
import { dataUrl, type Html, html } from './markup.ts';

/** The longest string that Node can hold, nearly. */
const MAX_PAGE_BYTES = 500e6;
const REVIEW_OR_TRACK = /data-review-1="([\w+/=]*)"|src="data:audio\/flac;base64,([^"]*)"/g;

/** An attribute for the element that holds the phrase's tracks. The version of its format ends its name. */
export function reviewAttribute({ key, takes, remarks, tracks }: PhraseReview): Html {
  const data = JSON.stringify({ key, takes, remarks, sizes: tracks.map(({ length }) => length) });
  return html`data-review-1="${Buffer.from(data).toString('base64')}"`;
}

export function trackElement(track: Uint8Array): Html {
  return html`<audio controls preload="none" src="${dataUrl('audio/flac', track)}"></audio>`;
}

/** The phrases of a page that are whole. Any other file, or none, gives nothing. */
export function readEarlierPage(file: string): PhraseReview[] {
  const bytes = existsSync(file)
    ? new Problems().attempt(() => readOwnFiles(() => readBytes(file, MAX_PAGE_BYTES)))
    : undefined;
  const found: (PhraseReview & { sizes: number[] })[] = [];
  try {
    for (const [, data, track] of Buffer.from(bytes ?? [])
      .toString('latin1')
      .matchAll(REVIEW_OR_TRACK)) {
      if (data === undefined) found.at(-1)?.tracks.push(Buffer.from(track, 'base64'));
      else found.push({ ...JSON.parse(Buffer.from(data, 'base64').toString()), tracks: [] });
    }
    return found.filter(({ tracks, sizes }) => tracks.map(({ length }) => length).join() === sizes.join());
  } catch {
    return [];
  }
}

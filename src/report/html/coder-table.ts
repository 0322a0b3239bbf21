/** The part of the review page from which someone who is no engineer picks a coder. */

import { LOWEST_CLARITY } from '../../audio/clarity.ts';
import { indexOfLargest } from '../../audio/spectrum.ts';
import {
  type Coding,
  formatClarity,
  formatCount,
  formatLength,
  formatShare,
  nameOf,
  secondsThatFit,
  type Totals,
} from '../../preview/model.ts';
import type { DecoderName } from '../../speech/coder.ts';
import { type Html, html } from './markup.ts';

const CHARACTERS: Record<DecoderName, string> = {
  lpc: 'synthetic, like early toys',
  melp: 'a model of the voice',
  celp: 'like a mobile phone',
  adpcm: 'any sound, some hiss',
  pcm: 'any sound, uncompressed',
  fm: 'a tune',
};

export function fits({ words, wordsFree }: Totals): boolean {
  return words <= wordsFree;
}

export function smallestOf(totals: Totals[]): number {
  return indexOfLargest(totals.map(({ words, wordsFree }) => -words / wordsFree));
}

/** Without scores the highest bit rate counts as clearest. Nothing if no coding fits. */
export function clearestThatFits(totals: Totals[]): number | undefined {
  const best = indexOfLargest(totals.map((total, index) => (fits(total) ? (total.clarity ?? index) : -1)));
  return fits(totals[best]) ? best : undefined;
}

export function gauge(value: string, share: number, kind: string, remark?: string): Html {
  const width = (100 * Math.max(0, Math.min(1, share))).toFixed(1);
  return html`<div class="gauge ${kind}">
    <b>${value}</b> <span class="bar"><i style="width:${width}%"></i></span> ${remark && html`<small class="words">${remark}</small>`}
  </div>`;
}

export function coderTable(codings: Coding[], totals: Totals[], chosen: number): Html {
  const [smallest, clearest] = [smallestOf(totals), clearestThatFits(totals)];
  const rows = codings.map((coding, index) => {
    const total = totals[index];
    const share = total.words / total.wordsFree;
    return html`<tr class="${!fits(total) && 'too-large'}">
      <th scope="row">
        <label>
          <input type="radio" class="needs-script" name="coding" value="${coding.coder} ${coding.bitrate}" autocomplete="off" ${index === chosen && 'checked'}>
          <b>${nameOf(coding)}</b>
        </label>
        <small>${CHARACTERS[coding.coder]}</small>
        ${index === smallest && html`<span class="badge">Smallest</span>`}
        ${index === clearest && html`<span class="badge good">Clearest that fits</span>`}
        ${!fits(total) && html`<span class="badge bad">Does not fit</span>`}
      </th>
      <td>${gauge(formatClarity(total.clarity), ((total.clarity ?? 0) - LOWEST_CLARITY) / (1 - LOWEST_CLARITY), 'clarity')}</td>
      <td>${gauge(formatShare(share), share, 'memory', `${formatCount(total.words)} words`)}</td>
      <td><b>${formatLength(secondsThatFit(total, total.wordsFree))}</b></td>
      <td><b>${formatShare(total.load)}</b></td>
    </tr>`;
  });
  return html`<table class="coders">
    <thead><tr>
      <th scope="col">Coder <small>and bits per second</small></th>
      <th scope="col">Clarity <small>1 is perfect</small></th>
      <th scope="col">Memory <small>of the ROM that is free for speech</small></th>
      <th scope="col">Speech that fits <small>in this chip</small></th>
      <th scope="col">CPU load <small>at its peak</small></th>
    </tr></thead>
    <tbody>${rows}</tbody>
  </table>`;
}

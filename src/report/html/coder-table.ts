/** The part of the review page from which someone who is no engineer picks a coder. */

import { indexOfLargest } from '../../audio/spectrum.ts';
import {
  type Coding,
  formatCount,
  formatLength,
  formatShare,
  formatStoi,
  nameOf,
  secondsThatFit,
  type Totals,
} from '../../runner/preview/model.ts';
import type { CoderName } from '../../speech/coder.ts';
import { type Html, html } from './markup.ts';

const CHARACTERS: Record<CoderName, string> = {
  lpc: 'A synthetic voice, as in early talking toys',
  melp: 'Rebuilds the voice from a model',
  celp: 'Follows the voice closely, as a phone does',
  adpcm: 'Any sound, with slight hiss',
  pcm: 'Any sound, not compressed',
};

/** Every usable coder scores above this, so the bars start here. */
const LOWEST_STOI = 0.7;

export function fits({ words, wordsFree }: Totals): boolean {
  return words <= wordsFree;
}

export function smallestOf(totals: Totals[]): number {
  return indexOfLargest(totals.map(({ words, wordsFree }) => -words / wordsFree));
}

/** Without scores the highest bit rate counts as clearest. Nothing if no coding fits. */
export function clearestThatFits(totals: Totals[]): number | undefined {
  const best = indexOfLargest(totals.map((total, index) => (fits(total) ? (total.stoi ?? index) : -1)));
  return fits(totals[best]) ? best : undefined;
}

function bar(share: number, kind: string): Html {
  return html`<span class="bar ${kind}"><i style="width:${(100 * Math.max(0, Math.min(1, share))).toFixed(1)}%"></i></span>`;
}

export function coderTable(codings: Coding[], totals: Totals[], chosen: number): Html {
  const [smallest, clearest] = [smallestOf(totals), clearestThatFits(totals)];
  const rows = codings.map((coding, index) => {
    const total = totals[index];
    const share = total.words / total.wordsFree;
    return html`<tr class="${!fits(total) && 'too-large'}">
      <th scope="row">
        <label>
          <input type="radio" class="needs-script" name="coding" value="${index}" autocomplete="off" ${index === chosen && 'checked'}>
          <b>${nameOf(coding)}</b>
        </label>
        ${index === smallest && html`<span class="badge">Smallest</span>`}
        ${index === clearest && html`<span class="badge good">Clearest that fits</span>`}
        ${!fits(total) && html`<span class="badge bad">Does not fit</span>`}
        <small>${CHARACTERS[coding.coder]}</small>
      </th>
      <td data-name="Clarity (STOI)"><b>${formatStoi(total.stoi)}</b>
        ${bar(((total.stoi ?? 0) - LOWEST_STOI) / (1 - LOWEST_STOI), 'clarity')}</td>
      <td data-name="Memory"><b>${formatShare(share)}</b> <span>${formatCount(total.words)} words</span>
        ${bar(share, 'memory')}</td>
      <td data-name="Speech that fits"><b>${formatLength(secondsThatFit(total, total.wordsFree))}</b></td>
      <td data-name="CPU load"><b>${formatShare(total.load)}</b></td>
    </tr>`;
  });
  return html`<table class="coders">
    <thead><tr>
      <th scope="col">Coder <small>and bits per second</small></th>
      <th scope="col">Clarity <small>STOI; 1 is perfect</small></th>
      <th scope="col">Memory <small>of the ROM that is free for speech</small></th>
      <th scope="col">Speech that fits <small>in this chip</small></th>
      <th scope="col">CPU load <small>at its peak</small></th>
    </tr></thead>
    <tbody>${rows}</tbody>
  </table>`;
}

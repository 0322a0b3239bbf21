/** A deck is one player over several takes of a sound, which can be switched while it plays. */
import { FULL_SCALE, type Pcm, peakOf, secondsOf } from '../../audio/sound.ts';
import { encodeWav } from '../../audio/wav/write.ts';
import { type Content, dataUrl, type Html, html } from './markup.ts';
import { type Axes, spectrogram, waveform } from './plots.ts';

export interface DeckTake {
  name: string;
  sound: Pcm;
  /** Follows the name above the pictures. */
  caption?: Content;
  /** Small print on its button. */
  hint?: string;
  /** Stays in view while another take is chosen. */
  pinned?: boolean;
}

export interface Deck {
  /** Distinct within the page. */
  id: string;
  /** What is played, for those who cannot see the page. */
  name: string;
  heading?: Content;
  takes: DeckTake[];
  chosen: number;
  /** For an excerpt, its start in the whole sound, in seconds. */
  offset?: number;
  /** A moment to point out, in seconds of the whole sound. */
  mark?: number;
}

/** Speech has nothing to show above this. */
const MAX_FREQUENCY = 8000;

function sharedAxes(sounds: Pcm[]): Axes {
  return {
    seconds: Math.max(...sounds.map(secondsOf)),
    maxFrequency: Math.min(MAX_FREQUENCY, Math.max(...sounds.map(({ sampleRate }) => sampleRate / 2))),
    amplitude: Math.max(FULL_SCALE / 64, ...sounds.map(({ samples }) => peakOf(samples))),
  };
}

export function deck({ id, name, heading, takes, chosen, offset = 0, mark }: Deck): Html {
  const axes = sharedAxes(takes.map(({ sound }) => sound));
  const marker =
    mark !== undefined &&
    html`<i class="mark" style="left:${((100 * (mark - offset)) / axes.seconds).toFixed(2)}%"></i>`;
  const figures = takes.map(
    (take, index) => html`<figure class="take${take.pinned && ' pinned'}${index === chosen && ' shown current'}">
      <figcaption><b>${take.name}</b> ${take.caption}</figcaption>
      <div class="stage">
        ${waveform(take.sound, axes)}${spectrogram(take.sound, axes)}${marker}
        <span class="axis">${Number((axes.maxFrequency / 1000).toFixed(1))} kHz</span>
      </div>
      <audio controls preload="none" src="${dataUrl('audio/wav', encodeWav(take.sound))}"></audio>
    </figure>`,
  );
  const buttons = takes.map(
    (take, index) => html`<label class="chip">
      <input type="radio" name="${id}" value="${index}" autocomplete="off" ${index === chosen && 'checked'}>
      <b>${take.name}</b>${take.hint !== undefined && html` <small>${take.hint}</small>`}
    </label>`,
  );
  return html`<div class="deck" data-seconds="${axes.seconds}" data-offset="${offset}">
    <div class="transport">
      <button type="button" class="play needs-script" aria-label="Play ${name}" aria-pressed="false"></button>
      ${heading}
      <span class="clock needs-script"><span>${offset.toFixed(2)}</span> / ${(offset + axes.seconds).toFixed(2)} s</span>
    </div>
    <div class="takes">${figures}</div>
    ${takes.length > 1 && html`<div class="chips needs-script" role="radiogroup" aria-label="Versions of ${name}">${buttons}</div>`}
  </div>`;
}

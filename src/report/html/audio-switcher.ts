/** One audio player over several tracks, which can be switched while it plays. */
import { FULL_SCALE, type Pcm, peakOf, secondsOf } from '../../audio/sound.ts';
import { encodeWav } from '../../audio/wav/write.ts';
import { type Content, dataUrl, type Html, html } from './markup.ts';
import { type Axes, spectrogram, waveform } from './plots.ts';

export interface Track {
  name: string;
  sound: Pcm;
  /** Follows the name above the pictures. */
  caption?: Content;
  /** Small print on its button. */
  hint?: string;
  /** Stays in view while another track is chosen. */
  pinned?: boolean;
}

export interface AudioSwitcher {
  /** Distinct within the page. */
  id: string;
  /** What is played, for those who cannot see the page. */
  name: string;
  heading?: Content;
  tracks: Track[];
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

export function audioSwitcher({ id, name, heading, tracks, chosen, offset = 0, mark }: AudioSwitcher): Html {
  const axes = sharedAxes(tracks.map(({ sound }) => sound));
  const marker =
    mark !== undefined &&
    html`<i class="mark" style="left:${((100 * (mark - offset)) / axes.seconds).toFixed(2)}%"></i>`;
  const figures = tracks.map(
    (track, index) => html`<figure class="track${track.pinned && ' pinned'}${index === chosen && ' shown current'}">
      <figcaption><b>${track.name}</b> ${track.caption}</figcaption>
      <div class="plots">
        ${waveform(track.sound, axes)}${spectrogram(track.sound, axes)}${marker}
        <span class="axis">${Number((axes.maxFrequency / 1000).toFixed(1))} kHz</span>
      </div>
      <audio controls preload="none" src="${dataUrl('audio/wav', encodeWav(track.sound))}"></audio>
    </figure>`,
  );
  const buttons = tracks.map(
    (track, index) => html`<label class="chip">
      <input type="radio" name="${id}" value="${index}" autocomplete="off" ${index === chosen && 'checked'}>
      <b>${track.name}</b>${track.hint !== undefined && html` <small>${track.hint}</small>`}
    </label>`,
  );
  return html`<div class="switcher" data-seconds="${axes.seconds}" data-offset="${offset}">
    <div class="transport">
      <button type="button" class="play needs-script" aria-label="Play ${name}" aria-pressed="false"></button>
      ${heading}
      <span class="clock needs-script"><span>${offset.toFixed(2)}</span> / ${(offset + axes.seconds).toFixed(2)} s</span>
    </div>
    <div class="tracks">${figures}</div>
    ${tracks.length > 1 && html`<div class="chips needs-script" role="radiogroup" aria-label="Versions of ${name}">${buttons}</div>`}
  </div>`;
}

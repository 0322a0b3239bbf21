import { FULL_SCALE, type Pcm, type Sound } from '../../audio/sound.ts';
import { spectrogramPng } from '../../audio/spectrogram.ts';
import { dataUrl, type Html, html } from './markup.ts';

/** Sounds that stand side by side share these, so that they can be compared by eye. */
export interface Axes {
  seconds: number;
  maxFrequency: number;
  /** The sample value at the top of a waveform. */
  amplitude: number;
}

const COLUMNS_PER_SECOND = 110;
const MIN_COLUMNS = 120;
const MAX_COLUMNS = 640;
const SPECTROGRAM_ROWS = 112;
/** Coordinates are whole numbers up to this, which keeps paths short. */
const HALF_HEIGHT = 40;
const CLOSE_UP_BEFORE = 24;
const CLOSE_UP_AFTER = 72;

function columnsFor({ seconds }: Axes): number {
  return Math.max(MIN_COLUMNS, Math.min(MAX_COLUMNS, Math.round(seconds * COLUMNS_PER_SECOND)));
}

/** The outline of the highest and lowest sample in each column. */
export function waveform({ samples, sampleRate }: Pcm, axes: Axes): Html {
  const columns = columnsFor(axes);
  const samplesPerColumn = (axes.seconds * sampleRate) / columns;
  const toY = (sample: number): number => (-sample * HALF_HEIGHT) / axes.amplitude;
  const top: string[] = [];
  const bottom: string[] = [];
  for (let x = 0; x * samplesPerColumn < samples.length; x++) {
    const column = samples.subarray(Math.floor(x * samplesPerColumn), Math.ceil((x + 1) * samplesPerColumn));
    top.push(`${x} ${Math.round(toY(column.reduce((a, b) => Math.max(a, b), 0)))}`);
    bottom.push(`${x} ${Math.round(toY(column.reduce((a, b) => Math.min(a, b), 0)))}`);
  }
  return html`<svg class="waveform" viewBox="0 ${-HALF_HEIGHT} ${columns} ${2 * HALF_HEIGHT}" preserveAspectRatio="none"
    role="img" aria-label="Waveform"><path d="M0 0 ${[...top, ...bottom.reverse()].join(' ')}Z"/></svg>`;
}

export function spectrogram(sound: Sound | Pcm, axes: Axes): Html {
  const png = spectrogramPng(sound, { ...axes, width: columnsFor(axes), height: SPECTROGRAM_ROWS });
  return html`<img class="spectrogram" alt="Spectrogram" loading="lazy" src="${dataUrl('image/png', png)}">`;
}

/** Both sounds sample by sample, around the first that differs. */
export function closeUp(golden: Int16Array, actual: Int16Array, sample: number): Html {
  const start = Math.max(0, sample - CLOSE_UP_BEFORE);
  const width = CLOSE_UP_BEFORE + CLOSE_UP_AFTER;
  const windows = [golden, actual].map((samples) => [...samples.subarray(start, start + width)]);
  const amplitude = Math.max(FULL_SCALE / 256, ...windows.flat().map(Math.abs));
  const [goldenSteps, actualSteps] = windows.map((values) =>
    values.map((value, x) => `${x === 0 ? 'M0 ' : 'V'}${((-value * HALF_HEIGHT) / amplitude).toFixed(1)}h1`).join(''),
  );
  return html`<figure class="close-up">
    <figcaption>
      <span>Samples ${start} to ${start + width - 1}, within ±${amplitude}</span>
      <span class="key golden">Golden</span> <span class="key actual">Actual</span>
    </figcaption>
    <svg viewBox="0 ${-HALF_HEIGHT - 4} ${width} ${2 * HALF_HEIGHT + 8}" preserveAspectRatio="none" role="img"
      aria-label="The samples around the first difference">
      <rect x="${sample - start}" y="${-2 * HALF_HEIGHT}" width="1" height="${4 * HALF_HEIGHT}"/>
      <path class="golden" d="${goldenSteps}"/><path class="actual" d="${actualSteps}"/>
    </svg>
  </figure>`;
}

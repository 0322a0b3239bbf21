/** The phrases of a golden and of a run, one above the other on one axis of time. */
import { formatSeconds } from '../../simulation/outcome.ts';
import { nameOf, type Said } from '../../simulation/transcript/entry.ts';
import type { PhraseDifference } from '../../suite/transcript/differences.ts';
import { type Html, html } from './markup.ts';

/** A longer silence in both is drawn this long, or a day's wait would leave no room for the phrases. */
const LONGEST_SILENCE = 1.5;
/** The axis is wide enough for a word to be read, and scrolls if need be. */
const PIXELS_PER_SECOND = 80;
const MAX_PIXELS = 20_000;

/** A part of the axis that is drawn to scale, and where on the axis it begins. All in seconds. */
interface Section {
  start: number;
  end: number;
  position: number;
}

function sectionsOf(entries: readonly Said[]): Section[] {
  const sections: Section[] = [{ start: 0, end: 0, position: 0 }];
  for (const { start, seconds } of entries.toSorted((a, b) => a.start - b.start)) {
    const last = sections[sections.length - 1];
    const position = last.position + last.end - last.start + LONGEST_SILENCE;
    if (start - last.end > LONGEST_SILENCE) sections.push({ start, end: start + seconds, position });
    else last.end = Math.max(last.end, start + seconds);
  }
  return sections;
}

export interface TimelineRow {
  name: string;
  said: readonly Said[];
  /** How the entry with this index differs, if it does. */
  kindAt(index: number): PhraseDifference['kind'] | undefined;
}

export function timeline(rows: readonly TimelineRow[]): Html {
  const sections = sectionsOf(rows.flatMap(({ said }) => said));
  const last = sections[sections.length - 1];
  const length = last.position + last.end - last.start;
  const share = (seconds: number): string => `${((100 * seconds) / length).toFixed(3)}%`;
  const left = (time: number): string => {
    const { start, position } = sections.findLast((section) => section.start <= time) ?? sections[0];
    return share(position + time - start);
  };

  const block = (entry: Said, kind: string | undefined): Html => {
    const title = `${nameOf(entry)} at ${formatSeconds(entry.start)} for ${formatSeconds(entry.seconds)}${entry.cut ? ', cut off' : ''}`;
    return html`<li class="${kind !== undefined && `differs ${kind}`}${entry.cut && ' stopped'}" title="${title}"
      style="left:${left(entry.start)};width:${share(entry.seconds)}"><bdi>${entry.label ?? '♪'}</bdi></li>`;
  };
  const lanes = rows.map(
    ({ name, said, kindAt }) =>
      html`<ol aria-label="${name}">${said.map((entry, index) => block(entry, kindAt(index)))}</ol>`,
  );
  const step = Math.ceil((length * PIXELS_PER_SECOND) / MAX_PIXELS);
  const ticks = sections.flatMap(({ start, end }, index) => {
    const whole = Array.from(
      { length: Math.floor(end / step) - Math.ceil(start / step) + 1 },
      (_, count) => (Math.ceil(start / step) + count) * step,
    );
    const times = [start, ...whole.filter((time) => time - start >= 0.75 * step && last.end - time >= 0.4 * step)];
    return times.map(
      (time) =>
        html`<span style="left:${left(time)}">${index > 0 && time === start && '… '}${Number(time.toFixed(2))} s</span>`,
    );
  });
  return html`<div class="timeline">
    <div class="lane-names">${rows.map(({ name }) => html`<b>${name}</b>`)}</div>
    <div class="lanes" tabindex="0" role="group" aria-label="Phrases in time">
      <div style="min-width:${Math.round(Math.min(MAX_PIXELS, length * PIXELS_PER_SECOND))}px">${lanes}<div class="ticks" aria-hidden="true">${ticks}</div></div>
    </div>
  </div>`;
}

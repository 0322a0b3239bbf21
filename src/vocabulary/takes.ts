/** What is known of a recording without decoding it: the digest of its bytes, and the markers that divide it. */

import { existsSync } from 'node:fs';
import { readRecordingBytes } from '../audio/read-recording.ts';
import { type Marker, readCues } from '../audio/wav/cues.ts';
import { shortDigest } from '../support/digest.ts';
import { parseDuration } from '../support/duration.ts';
import { InputError } from '../support/errors.ts';
import { mapAll, quote } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';
import { readText } from '../support/text.ts';
import { labelFileOf } from './recordings.ts';

const DIGEST_DIGITS = 16;
const MAX_LABEL_FILE_BYTES = 1 << 24;
/** Audacity writes a start, an end and a name, with the decimal sign of its language. */
const LABEL_LINE = /^\s*(\d+(?:[.,]\d+)?)[\t ]+(\d+(?:[.,]\d+)?)(?:[\t ](.*))?$/;
const CLOCK_TIME = /^(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)$/;

/** A stretch of a recording, in seconds. Without `to` it runs to the end. */
export interface Part {
  from?: number;
  to?: number;
}

export function digestOf(content: Uint8Array | string): string {
  return shortDigest(content, DIGEST_DIGITS);
}

/** Nothing if there is no such file, or if it is other text, such as a script. */
function readAudacityLabels(file: string): Marker[] | undefined {
  if (!existsSync(file)) return undefined;
  const lines = readText(file, MAX_LABEL_FILE_BYTES).split('\n');
  if (!lines.some((line) => LABEL_LINE.test(line))) return undefined;
  const markers = mapAll([...lines.entries()], ([index, line]): Marker[] => {
    // A line that opens with a backslash gives the frequencies of the label above.
    if (/^\s*(?:\\|$)/.test(line)) return [];
    const [, first = '', second = '', name = ''] = LABEL_LINE.exec(line) ?? [];
    const [start, end] = [first, second].map((digits) => Number.parseFloat(digits.replace(',', '.')));
    if (end >= start) return [{ name: name.trim(), start, ...(end > start && { end }) }];
    throw new InputError({
      file,
      line: index + 1,
      message: 'expected a start, a later end and a name, as Audacity writes',
    });
  });
  return markers.flat();
}

function parseTime(text: string): number {
  const [, hours = 0, minutes, seconds] = CLOCK_TIME.exec(text) ?? [];
  if (minutes !== undefined) return 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds.replace(',', '.'));
  const duration = parseDuration(/\d$/.test(text) ? `${text}s` : text);
  if ('cycles' in duration)
    throw new InputError(`${quote(text)} is not a time in a recording; write it as 1.5s or 2:03.5`);
  return duration.seconds;
}

export class Take {
  readonly digest: string;
  private found?: Marker[];

  constructor(readonly file: string) {
    this.digest = digestOf(readRecordingBytes(file));
  }

  /** In order of time. A label file beside the recording goes before the cues inside it. */
  get markers(): Marker[] {
    const { file } = this;
    this.found ??= (readAudacityLabels(labelFileOf(file)) ?? readCues(readRecordingBytes(file), file)).sort(
      (a, b) => a.start - b.start,
    );
    return this.found;
  }

  /** A region stands for itself, and a point for the sound up to the next marker. */
  partAt({ start, end }: Marker): Part {
    return { from: start, to: end ?? this.markers.find((other) => other.start > start)?.start };
  }

  /** From the cells `from` and `to`, each a marker's name or else a time. */
  partBetween(from: string | undefined, to: string | undefined): Part {
    const [first, last] = mapAll([from, to], (text) => (text === undefined ? undefined : this.locate(text)));
    const part: Part = typeof first === 'object' ? this.partAt(first) : { from: first };
    if (last !== undefined) part.to = typeof last === 'object' ? (last.end ?? last.start) : last;
    if (part.to !== undefined && part.to <= (part.from ?? 0)) {
      throw new InputError(`the part ends at ${part.to} s, which is not after its start at ${part.from ?? 0} s`);
    }
    return part;
  }

  named(name: string): Marker[] {
    return this.markers.filter((marker) => marker.name.normalize().toLowerCase() === name.normalize().toLowerCase());
  }

  private locate(text: string): Marker | number {
    const named = this.named(text);
    if (named.length > 1)
      throw new InputError(`${this.file} has ${named.length} markers called ${quote(text)}; rename one`);
    if (named.length === 1) return named[0];
    if (/^[-+\d.,]/.test(text)) return parseTime(text);
    const names = this.markers.map(({ name }) => name);
    const hint =
      names.length > 0
        ? didYouMean(text, names)
        : `; it has no cue markers, and no labels in ${labelFileOf(this.file)}`;
    throw new InputError(`${this.file} has no marker ${quote(text)}${hint}`);
  }
}

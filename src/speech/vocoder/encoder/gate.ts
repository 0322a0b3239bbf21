/** The silence gate. It has hysteresis, since faint sound that flickers about one threshold would play as blips. */
import { peakOf } from '../../../audio/sound.ts';

/** The instants at which speech starts and ends. */
export interface Span {
  first: number;
  last: number;
}

/** Sound 44 dB below the loudest, or well below a step of the DAC, is silence. */
const SILENT_SHARE = 4e-5;
const SILENT_POWER = 150;
/** In slots, as are the lengths below. */
const SHORTEST_PAUSE = 4;
/** A span stands by itself if it comes within 22 dB of the loudest, or lasts this long and is clear of the threshold. */
const LOUD_SHARE = 6e-3;
const LONG_SPAN = 16;
const CLEAR_OF_THRESHOLD = 4;
/** Any other is joined to one that does if it is this near, as the burst of a final "t" is; or else it is dropped. */
const LONGEST_CLOSURE = 20;

/** `powers` has the mean square at each instant. */
export function findSpans(powers: readonly number[]): Span[] {
  const loudest = peakOf(powers);
  const threshold = Math.max(SILENT_SHARE * loudest, SILENT_POWER);
  const candidates = merged(
    powers.flatMap((power, instant) =>
      power < threshold ? [] : [{ first: Math.max(instant - 1, 0), last: Math.min(instant + 1, powers.length - 1) }],
    ),
  );
  const strong = candidates.filter(({ first, last }) => {
    const least = last - first >= LONG_SPAN ? CLEAR_OF_THRESHOLD * threshold : Number.POSITIVE_INFINITY;
    return peakOf(powers.slice(first, last + 1)) >= Math.min(least, LOUD_SHARE * loudest);
  });
  const kept = candidates.flatMap((span) => {
    const gaps = strong.map(({ first, last }) => Math.max(first - span.last, span.first - last));
    const gap = Math.min(...gaps);
    if (gap > LONGEST_CLOSURE) return [];
    const nearest = strong[gaps.indexOf(gap)];
    return [{ first: Math.min(span.first, nearest.first), last: Math.max(span.last, nearest.last) }];
  });
  return merged(kept);
}

/** Joins spans that overlap or have too short a pause between them. */
function merged(spans: readonly Span[]): Span[] {
  const result: Span[] = [];
  for (const { first, last } of spans.toSorted((a, b) => a.first - b.first)) {
    const open = result.at(-1);
    if (open !== undefined && first - open.last < SHORTEST_PAUSE) open.last = Math.max(open.last, last);
    else result.push({ first, last });
  }
  return result;
}

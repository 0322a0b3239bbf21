/** Brings a choice that nearly fits into the room, by changing the rates of as few phrases as it can. */
import type { Coding } from '../row.ts';
import { boundary, codingNear, type Item, sumOf, wordsAt } from './model.ts';

/** No rate changes by a greater factor, so that no phrase stands out among its neighbours. */
const MOST_CHANGE = 1.5;
/** A phrase that takes less than this share of its ceiling, such as a pause, has no use for more. */
const SPENT_SHARE = 0.85;

export interface Entry {
  item: Item;
  coding: Coding;
  /** Its size, if it has been encoded. Otherwise it is new, and changing it disturbs nothing. */
  words?: number;
}

/** In words: the total must lie from `least` to `limit`, and best at `aim`. */
export interface Bounds {
  least: number;
  aim: number;
  limit: number;
}

function scaled({ item, coding }: Entry, factor: number): Coding {
  return factor === 1 ? coding : codingNear(coding.coder, coding.bitrate * factor, item);
}

function sizeAt(entry: Entry, factor: number): number {
  const { item, coding, words } = entry;
  const ceiling = wordsAt(scaled(entry, factor), item);
  if (words === undefined) return ceiling;
  const isUnchanged = scaled(entry, factor).bitrate === coding.bitrate;
  if (isUnchanged) return words;
  return words < SPENT_SHARE * wordsAt(coding, item) ? Math.min(words, ceiling) : ceiling;
}

/** A coding for each entry, or nothing if the bounds are out of reach. */
export function adjust(entries: readonly Entry[], { least, aim, limit }: Bounds): Coding[] | undefined {
  const total = sumOf(entries, (entry) => sizeAt(entry, 1));
  if (total >= least && total <= limit) return entries.map(({ coding }) => coding);
  const isOver = total > limit;
  const extreme = isOver ? 1 / MOST_CHANGE : MOST_CHANGE;
  const reachOf = (entry: Entry): number => (isOver ? -1 : 1) * (sizeAt(entry, extreme) - sizeAt(entry, 1));

  const moving = new Set(entries.filter(({ words }) => words === undefined));
  let needed = (isOver ? total - limit : least - total) - sumOf([...moving], reachOf);
  for (const entry of entries.filter((each) => !moving.has(each)).sort((a, b) => reachOf(b) - reachOf(a))) {
    if (needed <= 0) break;
    moving.add(entry);
    needed -= reachOf(entry);
  }
  if (needed > 0) return undefined;

  const totalAt = (factor: number): number => sumOf(entries, (entry) => sizeAt(entry, moving.has(entry) ? factor : 1));
  const factor = isOver
    ? boundary(extreme, 1, (each) => totalAt(each) <= limit)
    : boundary(1, extreme, (each) => totalAt(each) <= aim);
  return entries.map((entry) => scaled(entry, moving.has(entry) ? factor : 1));
}

/** Pairs the phrases of a golden with those of a run, by the fewest phrases replaced, dropped or added. */
import type { TranscriptEntry } from '../../simulation/transcript/entry.ts';
import { isAddressLabel } from '../../simulation/transcript/phrase-index.ts';

/** A side is absent where a phrase is missing or added. */
export interface Pairing {
  golden?: TranscriptEntry;
  actual?: TranscriptEntry;
}

/** Beyond this many cells of the table, the part that differs is paired in order. */
const MAX_CELLS = 1 << 24;

/** An address moves whenever code before it grows, so a phrase without a label is known by its data too. */
export function isSamePhrase(a: TranscriptEntry, b: TranscriptEntry): boolean {
  return a.label === b.label || (a.data === b.data && (isAddressLabel(a.label) || isAddressLabel(b.label)));
}

export function alignPhrases(golden: readonly TranscriptEntry[], actual: readonly TranscriptEntry[]): Pairing[] {
  const shared = Math.min(golden.length, actual.length);
  let [head, tail] = [0, 0];
  while (head < shared && isSamePhrase(golden[head], actual[head])) head++;
  while (head + tail < shared && isSamePhrase(golden[golden.length - 1 - tail], actual[actual.length - 1 - tail]))
    tail++;
  const [was, is] = [golden, actual].map((entries) => entries.slice(head, entries.length - tail));
  return [
    ...inOrder(golden.slice(0, head), actual.slice(0, head)),
    ...(was.length * is.length > MAX_CELLS ? inOrder(was, is) : byEditDistance(was, is)),
    ...inOrder(golden.slice(head + was.length), actual.slice(head + is.length)),
  ];
}

function inOrder(golden: readonly TranscriptEntry[], actual: readonly TranscriptEntry[]): Pairing[] {
  const length = Math.max(golden.length, actual.length);
  return Array.from({ length }, (_, index) => ({ golden: golden[index], actual: actual[index] }));
}

// One replacement is cheaper than a drop and an addition. Two are dearer, so that a phrase which only changed its
// place among the others is still compared with itself.
const REPLACE = 3;
const DROP_OR_ADD = 2;

function byEditDistance(golden: readonly TranscriptEntry[], actual: readonly TranscriptEntry[]): Pairing[] {
  // The cost of turning the golden from `g` on into the run from `a` on.
  const cost = Array.from({ length: golden.length + 1 }, () => new Uint32Array(actual.length + 1));
  const paired = (g: number, a: number): number =>
    g < golden.length && a < actual.length
      ? cost[g + 1][a + 1] + (isSamePhrase(golden[g], actual[a]) ? 0 : REPLACE)
      : Infinity;
  const dropped = (g: number, a: number): number => (g < golden.length ? cost[g + 1][a] + DROP_OR_ADD : Infinity);
  const added = (g: number, a: number): number => (a < actual.length ? cost[g][a + 1] + DROP_OR_ADD : Infinity);
  for (let g = golden.length; g >= 0; g--) {
    for (let a = actual.length - Number(g === golden.length); a >= 0; a--) {
      cost[g][a] = Math.min(paired(g, a), dropped(g, a), added(g, a));
    }
  }
  const pairings: Pairing[] = [];
  for (let [g, a] = [0, 0]; g < golden.length || a < actual.length; ) {
    if (cost[g][a] === paired(g, a)) pairings.push({ golden: golden[g++], actual: actual[a++] });
    else if (cost[g][a] === dropped(g, a)) pairings.push({ golden: golden[g++] });
    else pairings.push({ actual: actual[a++] });
  }
  return pairings;
}

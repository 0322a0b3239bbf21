import { distance } from 'fastest-levenshtein';

/** `; did you mean "x"?` for the candidate nearest to a mistyped word, or nothing if none is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  let best: string | undefined;
  let bestDistance = Math.min(Math.ceil(word.length / 3), 4) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < bestDistance) [best, bestDistance] = [candidate, edits];
  }
  return best === undefined ? '' : `; did you mean "${best}"?`;
}

/** `said=hello ... two` and `cut=story`. */
import { InputError } from '../../support/errors.ts';
import { mapAll, quote } from '../../support/problems.ts';
import { didYouMean } from '../../support/suggest.ts';
import { addressLabel, isAddressLabel, type PhraseIndex } from './phrase-index.ts';
import type { TranscriptRecorder } from './recorder.ts';

const ANY_PHRASES = '...';
const NO_PHRASE = 'none';

export interface PhraseList {
  /** Every phrase that began, or only those that were cut. */
  which: 'said' | 'cut';
  labels: string[];
}

/** Nothing if `keyword` is neither of the two. */
export function parsePhraseList(keyword: string, wanted: string): PhraseList | undefined {
  if (keyword !== 'said' && keyword !== 'cut') return undefined;
  // A spreadsheet turns three dots into one character.
  const labels = wanted.replace(/\.{3}|…/g, ` ${ANY_PHRASES} `).match(/[^\s,"“”']+/g) ?? [];
  const odd = labels.find((label) => /^[-+\d]/.test(label) && !isAddressLabel(label));
  if (odd) throw new InputError(`${quote(odd)} is not the label of a phrase`);
  return { which: keyword, labels };
}

/** The name by which the transcript knows a phrase. Case matters only if it must. */
function nameFor(written: string, phrases: PhraseIndex): string[] {
  if (written === ANY_PHRASES) return [written];
  if (isAddressLabel(written)) {
    const at = { space: written.length > '0x0000'.length ? 'data-rom' : 'rom', address: Number(written) } as const;
    return phrases.at(at).labels.slice(0, 1);
  }
  const { all } = phrases;
  const find = (isIt: (label: string) => boolean): string | undefined =>
    all.find(({ labels }) => labels.some(isIt))?.labels[0];
  const name =
    find((label) => label === written) ??
    find((label) => [written, `_${written}`].some((form) => form.toLowerCase() === label.toLowerCase()));
  if (name !== undefined) return [name];
  if (written.toLowerCase() === NO_PHRASE) return [];
  const example = addressLabel({ space: 'rom', address: 0x1e57 });
  const advice =
    all.length === 0
      ? `; it has no labelled speech, so put its .sym file beside it, or give an address such as ${example}`
      : didYouMean(
          written,
          all.flatMap(({ labels }) => labels),
        );
  throw new InputError(`the firmware has no phrase ${quote(written)}${advice}`);
}

export function matchesPattern(pattern: readonly string[], labels: readonly string[]): boolean {
  // Whether the items so far match each count of labels from the start.
  let matched = Array.from({ length: labels.length + 1 }, (_, count) => count === 0);
  for (const item of pattern) {
    const least = matched.indexOf(true);
    if (least < 0) return false;
    const before = matched;
    matched = before.map((_, count) =>
      item === ANY_PHRASES ? count >= least : before[count - 1] === true && labels[count - 1] === item,
    );
  }
  return matched[labels.length];
}

/** The function gives the phrases that there were instead, if the expectation does not hold. */
export function bindPhraseList(
  { which, labels }: PhraseList,
  mustMatch: boolean,
  transcript: TranscriptRecorder,
): () => string | undefined {
  const pattern = mapAll(labels, (label) => nameFor(label, transcript.phrases)).flat();
  if (pattern.length > 0 && pattern.every((item) => item === ANY_PHRASES)) {
    throw new InputError(`"${ANY_PHRASES}" alone matches every run; name a phrase, or write ${which}!=${NO_PHRASE}`);
  }
  return () => {
    const found = transcript.entries.flatMap(({ label, cut }) => (label && (cut || which === 'said') ? label : []));
    return matchesPattern(pattern, found) === mustMatch ? undefined : found.join(' ') || NO_PHRASE;
  };
}

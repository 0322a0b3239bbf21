/** `--update --phrase LABEL`. */
import { isAddressLabel } from '../../simulation/transcript/phrase-index.ts';
import { InputError } from '../../support/errors.ts';
import { mapAll, quote } from '../../support/problems.ts';
import { didYouMean } from '../../support/suggest.ts';
import type { CaseFailure } from '../results.ts';

/** The labels of the phrases whose new data is all that differs; nothing if there is any other failure. */
export function phrasesWithNewData(failures: readonly CaseFailure[]): string[] | undefined {
  const labels = failures.map(({ difference }) => (difference?.kind === 'data' ? difference.label : null));
  return labels.length > 0 && labels.every((label) => label !== null) ? [...new Set(labels)] : undefined;
}

export function differsOnlyBy(phrases: readonly string[], failures: readonly CaseFailure[]): boolean {
  return phrasesWithNewData(failures)?.every((label) => phrases.includes(label)) ?? false;
}

/** `known` has the labels of each phrase of the selected cases, its name first. Case matters only if it must. */
export function resolvePhrases(written: readonly string[], known: readonly (readonly string[])[]): string[] {
  const namesOf = (isIt: (label: string) => boolean): string[] =>
    known.filter((labels) => labels.some(isIt)).map(([name]) => name);
  const resolve = (label: string): string[] => {
    if (isAddressLabel(label)) return [`0x${label.slice(2).toUpperCase()}`];
    const exact = namesOf((other) => other === label);
    const names = exact.length > 0 ? exact : namesOf((other) => other.toLowerCase() === label.toLowerCase());
    if (names.length > 0) return names;
    throw new InputError(`--phrase: no selected case has a phrase ${quote(label)}${didYouMean(label, known.flat())}`);
  };
  return mapAll(written, resolve).flat();
}

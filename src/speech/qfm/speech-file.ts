import { InputError, type Problem } from '../../support/errors.ts';
import { readBytes } from '../../support/files.ts';
import { mapAll } from '../../support/problems.ts';
import { didYouMean } from '../../support/suggest.ts';
import { decodeText } from '../../support/text.ts';
import { describePhrase } from '../phrase/describe.ts';
import { type Phrase, type SpeechFile, type StoredPhrase, unnamedLabel } from './phrase.ts';
import { parseQfm } from './text.ts';

export type { Phrase, SpeechFile, StoredPhrase };

export const MAX_SPEECH_FILE_BYTES = 96 * 1024 * 1024;
/** What our own text is sure to hold within that size: 34 minutes of PCM, or nearly 8 hours of CELP. */
export const MAX_SPEECH_WORDS = 1 << 23;

const RAW_EXTENSION = /\.(bin|raw)$/i;
const DATA_LINE = /(?:^|[\s:])(?:data|dw|byte|db)[ \t]{1,80}[-+\d]/i;
const NOT_PLAIN_TEXT = /[^\t\n -~]/;
const LFS_POINTER = 'version https://git-lfs';

export function readSpeechFile(file: string): SpeechFile {
  return parseSpeech(readBytes(file, MAX_SPEECH_FILE_BYTES), file);
}

/** Takes text of labels and data, or else raw big-endian words. */
export function parseSpeech(bytes: Uint8Array, file: string): SpeechFile {
  if (bytes.length === 0) throw new InputError({ file, message: 'it is empty' });
  const text = decodeText(bytes);
  if (text.startsWith(LFS_POINTER)) {
    throw new InputError({ file, message: 'it is a Git LFS pointer, not speech data; run git lfs pull' });
  }
  const isText = DATA_LINE.test(text) || !(RAW_EXTENSION.test(file) || NOT_PLAIN_TEXT.test(text));
  return isText ? parseQfm(text, file) : parseRaw(bytes, file);
}

/** Raw words have no labels, but phrases of ours can be told apart by their headers. */
function parseRaw(bytes: Uint8Array, file: string): SpeechFile {
  const words = new Uint16Array(Math.ceil(bytes.length / 2));
  for (let index = 0; index < words.length; index++)
    words[index] = (bytes[2 * index] << 8) | (bytes[2 * index + 1] ?? 0);
  const phrases: StoredPhrase[] = [];
  for (let offset = 0; offset < words.length; ) {
    const rest = words.subarray(offset);
    const size = describePhrase(rest)?.words ?? rest.length;
    phrases.push({ label: unnamedLabel(phrases.length), offset, words: rest.subarray(0, size) });
    offset += size;
  }
  return { file, words, phrases };
}

/** Speech that was never on disk; `file` names it in messages. */
export function speechFromPhrases(file: string, phrases: readonly Phrase[]): SpeechFile {
  const words = joinWords(phrases.map((phrase) => phrase.words));
  let end = 0;
  const stored = phrases.map(({ label, words: { length } }) => {
    end += length;
    return { label, offset: end - length, words: words.subarray(end - length, end) };
  });
  return { file, words, phrases: stored };
}

export function joinWords(parts: readonly Uint16Array[]): Uint16Array {
  const words = new Uint16Array(parts.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    words.set(part, offset);
    offset += part.length;
  }
  return words;
}

export interface SelectedPhrase extends StoredPhrase {
  file: string;
}

/** The phrases with these labels, in their order; without labels, every phrase once. Case matters only if it must. */
export function selectPhrases(files: readonly SpeechFile[], labels?: readonly string[]): SelectedPhrase[] {
  if (labels === undefined || labels.length === 0) {
    return files.flatMap(({ file, phrases }) =>
      phrases
        .filter(({ offset }, index) => offset !== phrases[index - 1]?.offset)
        .map((phrase) => ({ ...phrase, file })),
    );
  }
  return mapAll(labels, (label) => {
    const exact = findLabel(files, (other) => other === label);
    const lowerCase = label.toLowerCase();
    const found = exact.length > 0 ? exact : findLabel(files, (other) => other.toLowerCase() === lowerCase);
    if (found.length !== 1) throw new InputError(describeBadLabel(label, found, files));
    return found[0];
  });
}

function findLabel(files: readonly SpeechFile[], matches: (label: string) => boolean): SelectedPhrase[] {
  return files.flatMap(({ file, phrases }) =>
    phrases.filter(({ label }) => matches(label)).map((phrase) => ({ ...phrase, file })),
  );
}

function describeBadLabel(label: string, found: readonly SelectedPhrase[], files: readonly SpeechFile[]): Problem {
  if (found.length > 1) {
    const places = found.map((phrase) => `"${phrase.label}" of ${phrase.file}`).join(' or ');
    return { message: `the phrase "${label}" could be ${places}; rename one` };
  }
  const known = files.flatMap(({ phrases }) => phrases.map((phrase) => phrase.label));
  const hint = didYouMean(label, known) || '; harness inspect lists the labels';
  return { message: `there is no phrase "${label}" in ${files.map(({ file }) => file).join(' or ')}${hint}` };
}

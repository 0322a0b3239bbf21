/** The comment above each label of a .qfm that says what the phrase was made from, so that it need not be made again. */
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { DECODER_NAMES } from '../speech/coder.ts';
import { MAX_SPEECH_FILE_BYTES } from '../speech/qfm/speech-file.ts';
import { parseQfm } from '../speech/qfm/text.ts';
import { Problems } from '../support/problems.ts';
import { readText } from '../support/text.ts';
import { readOwnFiles } from '../support/write-guard.ts';
import type { Coding, Recipe } from './row.ts';
import { digestOf } from './takes.ts';
import { portablePathFrom } from './vocabulary-file.ts';

/** Opens a note, and ends in the version of its format. */
const OPENING = 'source 1';

export interface NotedPhrase extends Recipe {
  label: string;
  words: Uint16Array;
  coding: Coding;
  /** `--fit` chose its coding. */
  isFitted?: boolean;
}

/** The phrases of a .qfm that has been written before. */
export interface EarlierOutput {
  labels: string[];
  /** Those that have a note, and whose words are still the ones that it was written for. */
  noted: NotedPhrase[];
}

function checksumOf(words: Uint16Array): string {
  return digestOf(words.join());
}

export function formatNote({ source, preparation, coding, isFitted, words }: NotedPhrase, qfm: string): string {
  const file = 'file' in source && { file: portablePathFrom(dirname(qfm), source.file) };
  const settings = { ...preparation, trim: preparation.trim || undefined, ...coding, fitted: isFitted || undefined };
  return `${OPENING} ${JSON.stringify({ ...source, ...file, ...settings, words: checksumOf(words) })}`;
}

function parseNote(line: string, label: string, words: Uint16Array, qfm: string): NotedPhrase[] {
  if (!line.startsWith(`; ${OPENING} `)) return [];
  try {
    const note = JSON.parse(line.slice(line.indexOf('{')));
    const { file, digest, from, to, text, voice, sampleRate, trim, normalize, gain, coder, bitrate } = note;
    if (note.words !== checksumOf(words) || !DECODER_NAMES.includes(coder) || !(bitrate >= 0)) return [];
    const source = file === undefined ? { text, voice } : { file: resolve(dirname(qfm), file), digest, from, to };
    const preparation = { sampleRate, trim, normalize, gain };
    return [{ label, words, source, preparation, coding: { coder, bitrate }, isFitted: note.fitted === true }];
  } catch {
    // A note that was edited by hand vouches for nothing.
    return [];
  }
}

/** A file that is missing or damaged, as by a merge, has nothing to keep. */
export function readEarlierOutput(qfm: string): EarlierOutput {
  const read = (): EarlierOutput => {
    const text = readText(qfm, MAX_SPEECH_FILE_BYTES);
    const lines = text.split('\n');
    const { phrases } = parseQfm(text, qfm);
    return {
      labels: phrases.map(({ label }) => label),
      noted: phrases.flatMap(({ label, words, line = 0 }) => parseNote(lines[line - 2] ?? '', label, words, qfm)),
    };
  };
  return (existsSync(qfm) && new Problems().attempt(() => readOwnFiles(read))) || { labels: [], noted: [] };
}

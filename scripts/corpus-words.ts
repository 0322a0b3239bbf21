/** Short isolated words, cut tight. Needs Debian's sox, ktuberling-data and klettres-data. No table is trained on them. */
import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { type Clip, cachedClip, readWithSox, withPeak } from './corpus.ts';

export interface EnglishWord extends Clip {
  text: string;
}

const KTUBERLING = '/usr/share/ktuberling/sounds';
const KLETTRES = '/usr/share/klettres';
/** Each language has its own speaker and microphone. */
const TUNING_LANGUAGES = ['ca', 'da', 'de', 'el', 'es', 'fi', 'ga', 'it', 'nds', 'nl'];
const EVALUATION_LANGUAGES = ['fr', 'gl', 'lt', 'pt', 'ro', 'ru', 'sl', 'sr', 'sv', 'uk', 'wa'];
const WORDS_PER_LANGUAGE = 10;
const ENGLISH_FOLDERS = [
  `${KTUBERLING}/en`,
  ...['en/alpha', 'en/syllab', 'en_GB/alpha', 'en_GB/syllab'].map((folder) => `${KLETTRES}/${folder}`),
];
/** Files whose name is not a word of the recogniser's dictionary. */
const NOT_ONE_WORD = /^(aw|ch|th|palmtree|fallingstar|moonwalker|sphynx|broccolli)$/;
/** Three takes of each English word, as a change of speed moves the pitch, the formants and the coders' frames. */
const SPEEDS = [0.9, 1, 1.1];

const SAMPLE_RATE = 8000;
const TRIM = 'silence 1 0.01 -38d reverse';

function readWord(file: string, speed: number): Clip {
  return cachedClip(`word${file.replaceAll('/', '-')}-${speed}`, SAMPLE_RATE, () => {
    const samples = readWithSox(
      file,
      `gain -6 remix - speed ${speed} rate ${SAMPLE_RATE} highpass 40 norm -1 ${TRIM} ${TRIM}`,
    );
    return withPeak({ samples, sampleRate: SAMPLE_RATE }, -3);
  });
}

const filesIn = (folder: string): string[] =>
  readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));

function wordsOf(languages: readonly string[]): Clip[] {
  return languages.flatMap((language) => {
    const files = filesIn(join(KTUBERLING, language));
    const stride = Math.floor(files.length / WORDS_PER_LANGUAGE);
    return Array.from({ length: WORDS_PER_LANGUAGE }, (_, index) => readWord(files[index * stride], 1));
  });
}

/** What the encoders' constants are tuned on. */
export const tuningWords = (): Clip[] => wordsOf(TUNING_LANGUAGES);

/** Other speakers. Nothing may be tuned on them. */
export const evaluationWords = (): Clip[] => wordsOf(EVALUATION_LANGUAGES);

/** For the recogniser. Nothing may be tuned on them either. The takes of one recording follow each other. */
export function englishWords(): EnglishWord[][] {
  return ENGLISH_FOLDERS.flatMap(filesIn).flatMap((file) => {
    const text = parse(file).name.toLowerCase().replace(/.*_/, '');
    return NOT_ONE_WORD.test(text) ? [] : [SPEEDS.map((speed) => ({ ...readWord(file, speed), text }))];
  });
}

/** `harness encode`: recordings in, one .qfm file out. */
import { resolve } from 'node:path';
import { WORD_BITS } from '../speech/phrase/bits.ts';
import type { Encoding } from '../speech/phrase/codec.ts';
import { describePhrase } from '../speech/phrase/describe.ts';
import type { Phrase } from '../speech/qfm/phrase.ts';
import { MAX_SPEECH_WORDS } from '../speech/qfm/speech-file.ts';
import { qfmPieces } from '../speech/qfm/text.ts';
import { InputError } from '../support/errors.ts';
import { writeWhole } from '../support/files.ts';
import type { Progress } from '../support/worker-pool.ts';
import { encodeAll } from './encode-all.ts';
import { chooseEncoding, type EncodingOptions } from './options.ts';
import { findRecordings } from './recordings.ts';

/** The command's options, numbers still as they were typed. */
export interface EncodeOptions extends EncodingOptions {
  recordings: readonly string[];
  output: string;
  trim?: boolean;
  normalize?: boolean;
  jobs?: number;
}

const BYTES_PER_WRITE = 1 << 16;

/** Writes the file. Gives a line about each phrase, and the notes that the user should see. */
export async function encodeFile(
  options: EncodeOptions,
  onProgress: Progress,
): Promise<Record<'summary' | 'notes', string[]>> {
  const { output, trim, normalize, jobs } = options;
  const notes: string[] = [];
  const encoding = chooseEncoding(options, (note) => notes.push(note));
  const recordings = findRecordings(options.recordings);
  if (/\.wav$/i.test(output) || recordings.some(({ file }) => resolve(file) === resolve(output))) {
    throw new InputError({ file: output, message: 'the output would take the place of a recording; name it X.qfm' });
  }

  const tasks = recordings.map(({ file }) => ({ file, encoding, trim, normalize }));
  const encoded = await encodeAll(tasks, { jobs, onProgress });
  const phrases = recordings.map(({ label }, index) => ({ label, words: encoded[index].words }));
  const total = phrases.reduce((sum, { words }) => sum + words.length, 0);
  if (total > MAX_SPEECH_WORDS) {
    const message = `the speech has ${total} words, and one file holds ${MAX_SPEECH_WORDS}; split the vocabulary`;
    throw new InputError({ file: output, message });
  }
  writeWhole(output, inBlocks(qfmPieces(phrases)));

  for (const [index, { file }] of recordings.entries())
    notes.push(...encoded[index].notes.map((note) => `${file}: ${note}`));
  return { summary: summarize(phrases, output, encoding), notes };
}

function* inBlocks(pieces: Iterable<string>): Generator<Uint8Array> {
  let block = '';
  for (const piece of pieces) {
    block += piece;
    if (block.length < BYTES_PER_WRITE) continue;
    yield Buffer.from(block);
    block = '';
  }
  yield Buffer.from(block);
}

function summarize(phrases: readonly Phrase[], output: string, { coder, sampleRate }: Encoding): string[] {
  const rows = phrases.map(({ label, words }) => ({
    label,
    words: words.length,
    seconds: describePhrase(words)?.seconds ?? 0,
  }));
  const width = rows.reduce((widest, { label }) => Math.max(widest, label.length), 0);
  const words = rows.reduce((sum, row) => sum + row.words, 0);
  const seconds = rows.reduce((sum, row) => sum + row.seconds, 0);
  const count = rows.length === 1 ? '1 phrase' : `${rows.length} phrases`;
  const bitrate = Math.round((words * WORD_BITS) / seconds);
  return [
    ...rows.map(
      (row) =>
        `  ${row.label.padEnd(width)}  ${row.seconds.toFixed(2).padStart(6)} s  ${String(row.words).padStart(6)} words`,
    ),
    `${output}: ${count}, ${seconds.toFixed(2)} s, ${words} words (${coder}, ${sampleRate} Hz, ${bitrate} bit/s)`,
  ];
}

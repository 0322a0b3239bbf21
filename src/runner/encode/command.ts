/** `harness encode`: recordings in, one .qfm file out. */
import { resolve } from 'node:path';
import { type CoderName, SAMPLE_RATES } from '../../speech/coder.ts';
import { WORD_BITS } from '../../speech/phrase/bits.ts';
import { chooseBitrate, type Encoding } from '../../speech/phrase/codec.ts';
import { describePhrase } from '../../speech/phrase/describe.ts';
import type { Phrase } from '../../speech/qfm/phrase.ts';
import { MAX_SPEECH_WORDS } from '../../speech/qfm/speech-file.ts';
import { qfmPieces } from '../../speech/qfm/text.ts';
import { InputError } from '../../support/errors.ts';
import { writeWhole } from '../../support/files.ts';
import { parseFrequency, parseInteger } from '../settings/numbers.ts';
import { encodeAll } from './pool.ts';
import { findRecordings } from './recordings.ts';

/** The command's options, numbers still as they were typed. */
export interface EncodeOptions {
  recordings: readonly string[];
  output: string;
  coder: CoderName;
  bitrate?: string;
  sampleRate: string;
  trim?: boolean;
  normalize?: boolean;
  jobs?: string;
}

const BYTES_PER_WRITE = 1 << 16;
const MAX_JOBS = 256;
const PROGRESS_STEPS = 1000;

export async function runEncode(options: EncodeOptions): Promise<void> {
  const { output, trim, normalize } = options;
  const encoding = chooseEncoding(options);
  const jobs = readOption('jobs', options.jobs, (text) => parseInteger(text, 1, MAX_JOBS));
  const recordings = findRecordings(options.recordings);
  if (/\.wav$/i.test(output) || recordings.some(({ file }) => resolve(file) === resolve(output))) {
    throw new InputError({ file: output, message: 'the output would take the place of a recording; name it X.qfm' });
  }

  const tasks = recordings.map(({ file }) => ({ file, encoding, trim, normalize }));
  const encoded = await withProgressBar((onProgress) => encodeAll(tasks, { jobs, onProgress }));
  const phrases = recordings.map(({ label }, index) => ({ label, words: encoded[index].words }));
  const total = phrases.reduce((sum, { words }) => sum + words.length, 0);
  if (total > MAX_SPEECH_WORDS) {
    const message = `the speech has ${total} words, and one file holds ${MAX_SPEECH_WORDS}; split the vocabulary`;
    throw new InputError({ file: output, message });
  }
  writeWhole(output, inBlocks(qfmPieces(phrases)));

  for (const [index, { file }] of recordings.entries()) {
    for (const note of encoded[index].notes) console.error(`${file}: ${note}`);
  }
  console.log(summarize(phrases, output, encoding).join('\n'));
}

function readOption<T>(name: string, text: string | undefined, parse: (text: string) => T): T | undefined {
  try {
    return text === undefined ? undefined : parse(text);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`--${name}: ${error.message}`) : error;
  }
}

/** `4800`, `4,800`, `4.8k` and `4.8 kbit/s` are all the same. */
function parseBitrate(text: string): number {
  const match = /^([\d.]+) ?(k?)(?:bit\/s|bps)?$/i.exec(text.replace(/,(?=\d{3}$)/, ''));
  const bitrate = match ? Math.round(Number(match[1]) * (match[2] ? 1000 : 1)) : Number.NaN;
  if (Number.isNaN(bitrate)) throw new InputError(`"${text}" is not a bit rate; write it as 4800 or 4.8k`);
  return bitrate;
}

function chooseEncoding(options: EncodeOptions): Encoding {
  const { coder } = options;
  const hertz = readOption('sample-rate', options.sampleRate, parseFrequency);
  const sampleRate = SAMPLE_RATES.find((rate) => rate === hertz);
  if (sampleRate === undefined) {
    throw new InputError(`--sample-rate: speech plays at ${SAMPLE_RATES.join(' or ')} Hz, not ${hertz}`);
  }
  const ceiling = readOption('bitrate', options.bitrate, parseBitrate);
  const bitrate = chooseBitrate({ coder, sampleRate, bitrate: ceiling });
  if (ceiling !== undefined && ceiling > bitrate) console.error(`${coder} uses no more than ${bitrate} bit/s`);
  return { coder, sampleRate, bitrate };
}

/** A pipe gets no bar. */
async function withProgressBar<T>(work: (onProgress?: (share: number) => void) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) return work();
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  const bar = new SingleBar({ format: 'encoding {bar} {percentage}%', clearOnComplete: true }, Presets.shades_classic);
  bar.start(PROGRESS_STEPS, 0);
  try {
    return await work((share) => bar.update(Math.floor(share * PROGRESS_STEPS)));
  } finally {
    bar.stop();
  }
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

/** `harness encode`: writes a .qfm file, checks that one is up to date, or writes a first vocabulary. */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { MAX_SPEECH_WORDS } from '../speech/qfm/speech-file.ts';
import { qfmPieces } from '../speech/qfm/text.ts';
import { InputError } from '../support/errors.ts';
import { writeWhole } from '../support/files.ts';
import type { Progress } from '../support/worker-pool.ts';
import { checkOutputs } from '../support/write-guard.ts';
import { SpeechMaker, type SpeechOptions } from './make-speech.ts';
import { cellsOf } from './options.ts';
import { RECORDING_FILE, UNREADABLE_FILE, VOCABULARY_FILE } from './recordings.ts';
import { formatNote } from './source-notes.ts';
import { summarize } from './summary.ts';
import { CSV_HEADER, formatRow } from './vocabulary-file.ts';

export interface EncodeOptions extends SpeechOptions {
  output: string;
  check?: boolean;
}

export interface EncodeResult {
  lines: string[];
  isStale?: boolean;
}

const BYTES_PER_WRITE = 1 << 16;

export async function encodeFile(
  options: EncodeOptions,
  onNote: (note: string) => void,
  onProgress?: Progress,
): Promise<EncodeResult> {
  const { output, check } = options;
  if (VOCABULARY_FILE.test(output)) return writeVocabulary(options, onNote);
  if (RECORDING_FILE.test(output) || UNREADABLE_FILE.test(output)) {
    throw new InputError({ file: output, message: 'the output would take the place of a recording; name it X.qfm' });
  }
  const maker = await SpeechMaker.open(options, onNote);
  checkOutputs([output]);
  if (check) return reportStale(maker.findStale(), output);

  const phrases = await maker.make(onProgress);
  const { words, room } = maker.usageOf(phrases);
  if (words > MAX_SPEECH_WORDS) {
    const message = `the speech has ${words} words, and one file holds ${MAX_SPEECH_WORDS}; split the vocabulary`;
    throw new InputError({ file: output, message });
  }
  writeWhole(output, inBlocks(qfmPieces(phrases.map((phrase) => ({ ...phrase, note: formatNote(phrase, output) })))));
  const fit =
    maker.room && `it takes ${Math.floor((100 * words) / room)}% of the ${room} words ${maker.room.description}`;
  return { lines: [...summarize(phrases, output), ...(fit ? [fit] : [])] };
}

function reportStale(reasons: string[], output: string): EncodeResult {
  if (reasons.length === 0) return { lines: [`${output} is up to date`] };
  const heading = `${output} is out of date; run this command without --check, and commit the file`;
  return { lines: [heading, ...reasons.map((reason) => `  ${reason}`)], isStale: true };
}

async function writeVocabulary(options: EncodeOptions, onNote: (note: string) => void): Promise<EncodeResult> {
  const { output, fit, check, fresh, sampleRate } = options;
  const refuse = (message: string): never => {
    throw new InputError({ file: output, message });
  };
  if (!/\.csv$/i.test(output)) refuse('a vocabulary is written as X.csv, and speech as X.qfm');
  if (fit !== undefined || check || fresh || sampleRate !== undefined) {
    refuse('--fit, --check, --fresh and --sample-rate are for making a .qfm, not a vocabulary');
  }
  if (existsSync(output)) refuse('it exists already, and may have been edited; add rows to it, or name a new file');
  const rows = (await SpeechMaker.open({ ...options, output: undefined }, onNote)).checkedRows();
  writeWhole(output, CSV_HEADER + rows.map((row) => formatRow(cellsOf(row, options), dirname(output))).join(''));
  return { lines: [`${output}: a row for each of ${rows.length} phrases; edit it, and give it to harness encode`] };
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

/** Where the WAV files of a preview go. */
import { join } from 'node:path';
import { type Pcm, secondsOf } from '../audio/sound.ts';
import { originOf, plainLengthOf, signed } from '../audio/wav/origin.ts';
import { wavPieces } from '../audio/wav/write.ts';
import { fileStem } from '../suite/file-names.ts';
import { InputError } from '../support/errors.ts';
import { type Content, foreignFileError } from '../support/files.ts';
import { checkOutputs } from '../support/write-guard.ts';
import type { Coding } from './model.ts';
import type { PreviewRequest } from './request.ts';
import { isRecordingFile } from './sources.ts';

export function isOneWav(output: string): boolean {
  return /\.wav$/i.test(output);
}

export function checkOutput(output: string, compare = false): void {
  const refuse = (message: string): never => {
    throw new InputError({ file: output, message });
  };
  if (isOneWav(output)) {
    if (compare) refuse('--compare makes a WAV for each coder, so the output should be a folder');
  } else if (isRecordingFile(output) || /\.(html?|qfm|csv)$/i.test(output)) {
    refuse('the output is X.wav or a folder; for a page, use --html');
  }
}

/** Where a phrase goes in one of its codings. Only a comparison needs those to tell its files apart. */
export function wavFileOf(output: string, label: string, coding?: Coding): string {
  if (isOneWav(output)) return output;
  return join(output, `${fileStem(label)}${coding ? `.${coding.coder}-${coding.bitrate}` : ''}.wav`);
}

/** A resampled preview that is not signed is known by its length: the player adds two samples to a recording's. */
function isEarlierPreview(file: string, sound: Pcm): boolean {
  if (originOf(file) === 'harness') return true;
  const earlier = plainLengthOf(file);
  if (!earlier) return false;
  return Math.abs(earlier.seconds - secondsOf(sound)) * Math.min(earlier.sampleRate, sound.sampleRate) < 1;
}

/** What to write to `file`. In a folder the harness chose that name, so it refuses to replace a recording there. */
export function wavContent(file: string, sound: Pcm, { output = file, speaker, rate }: PreviewRequest): Content {
  if (isOneWav(output)) return wavPieces(sound);
  checkOutputs([file]);
  if (!isEarlierPreview(file, sound)) throw foreignFileError(file);
  return speaker || rate !== undefined ? signed(wavPieces(sound)) : wavPieces(sound);
}

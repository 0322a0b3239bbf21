/** Where the WAV files of a preview go. */
import { join } from 'node:path';
import { fileStem } from '../suite/file-names.ts';
import { InputError } from '../support/errors.ts';
import type { Coding } from './model.ts';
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

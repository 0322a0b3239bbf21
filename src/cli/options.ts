/** Kinds of option that several commands take. */

import type { Options } from 'yargs';
import { DEVICE_NAMES, type DeviceName, parseDevice } from '../isa/devices.ts';
import { DECODER_NAMES, type DecoderName } from '../speech/coder.ts';
import { formatProblem, type Problem } from '../support/errors.ts';
import { parseInteger } from '../support/numbers.ts';
import { forOption } from '../support/problems.ts';
import { VOICES } from '../vocabulary/voices.ts';

function lastOf(value: string | string[]): string {
  return [value].flat().at(-1) as string;
}

/** An option with one value. Given twice, it takes the last. */
export function single(describe: string) {
  return { type: 'string', requiresArg: true, coerce: lastOf, describe } satisfies Options;
}

/** An option that may be given many times, with one value each time. */
export function repeatable(describe: string) {
  return { type: 'string', array: true, nargs: 1, describe } satisfies Options;
}

export function flag(describe: string) {
  return { type: 'boolean', describe } satisfies Options;
}

export function wholeNumber(option: string, text: string, least: number, most: number): number {
  return forOption(option, () => parseInteger(text, least, most));
}

const MAX_JOBS = 256;

export const jobsOption = {
  ...single('Worker threads (default: one for each core)'),
  alias: 'j',
  coerce: (jobs: string | string[]): number => wholeNumber('jobs', lastOf(jobs), 1, MAX_JOBS),
};

export const deviceOption = {
  ...single(`The chip: ${DEVICE_NAMES.join(', ')}`),
  coerce: (name: string | string[]): DeviceName => parseDevice(lastOf(name)),
};

export const engineOption = {
  ...single('How the code is run (default: translator)'),
  choices: ['translator', 'interpreter'],
};

/** What `encode` and `preview` do with recordings. */
export const encodingOptions = {
  coder: {
    ...single('How to code the speech (default: celp); a MIDI file is always fm'),
    choices: DECODER_NAMES,
    coerce: (name: string | string[]): DecoderName => lastOf(name).toLowerCase() as DecoderName,
  },
  bitrate: single("A ceiling on each phrase's average, in bit/s; each coder has a default"),
  'sample-rate': single('The rate to encode at: 8000 (default) or 10000'),
  trim: flag('Cut the silence before and after each phrase'),
  normalize: flag('Bring the peak of each phrase to -3 dBFS'),
  loudness: flag('Bring each phrase to the same loudness, for words that are joined'),
  gain: single('Then change the level by so many dB, as in --gain=-3'),
  voice: single(`The voice that speaks text: ${VOICES.join(', ')} (default: ${VOICES[0]})`),
  split: flag("Make a phrase of each cue marker of a recording, or of each of Audacity's labels in NAME.txt"),
  jobs: jobsOption,
};

export function printWarnings(warnings: readonly Problem[]): void {
  for (const warning of warnings) console.error(formatProblem(warning));
}

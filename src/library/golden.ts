import { parseTolerance } from '../audio/compare/tolerance.ts';
import { checkSound, goldenContent } from '../suite/check-sound.ts';
import { filesWithStem } from '../suite/file-names.ts';
import { addTranscript, recordGolden } from '../suite/goldens.ts';
import type { TranscribedSound } from '../suite/transcript/transcribed-sound.ts';

export interface GoldenOptions {
  /** As in a suite, such as `snr>=40dB`. Default: bit-exact. */
  tolerance?: string;
  /** Records the golden if it is missing or differs, but never zeros in place of sound. */
  update?: boolean;
}

export interface GoldenResult {
  passed: boolean;
  /** Why it failed, what was recorded, or what the tolerance let pass. Empty for an exact match. */
  message: string;
}

export function checkGolden(
  sound: TranscribedSound,
  golden: string,
  { tolerance = '', update }: GoldenOptions,
): GoldenResult {
  if (sound.recording.samples.length === 0) return { passed: false, message: 'the chip made no sound' };
  const files = filesWithStem(golden.replace(/\.wav$/, ''));
  const { failures, tolerated = '', goldenAction } = checkSound(sound, files, parseTolerance(tolerance));
  if (update && goldenAction === 'transcribe') addTranscript(files, goldenContent(sound));
  if (failures.length === 0) return { passed: true, message: tolerated };
  if (!update || goldenAction === 'mute')
    return { passed: false, message: failures.map(({ message }) => message).join('\n') };
  recordGolden(files, goldenContent(sound));
  return { passed: true, message: `recorded ${files.wav}` };
}

import { parseTolerance } from '../audio/compare/tolerance.ts';
import { type DacRecording, recordingToPcm } from '../audio/dac-recording.ts';
import { digestPdm } from '../audio/pdm/digest.ts';
import { filesWithStem } from '../suite/file-names.ts';
import { recordGolden } from '../suite/goldens.ts';
import { checkSound } from '../suite/run-case.ts';

export interface GoldenOptions {
  /** As in a suite, such as `snr>=40dB`. Default: bit-exact. */
  tolerance?: string;
  /** Records the golden if it is missing or differs. */
  update?: boolean;
}

export interface GoldenResult {
  passed: boolean;
  /** Why it failed, what was recorded, or what the tolerance let pass. Empty for an exact match. */
  message: string;
}

export function checkGolden(
  recording: DacRecording,
  golden: string,
  { tolerance = '', update }: GoldenOptions,
): GoldenResult {
  if (recording.samples.length === 0) return { passed: false, message: 'the chip made no sound' };
  const files = filesWithStem(golden.replace(/\.wav$/, ''));
  const { failure, tolerated = '' } = checkSound(recording, files, parseTolerance(tolerance));
  if (!failure) return { passed: true, message: tolerated };
  if (!update) return { passed: false, message: failure.message };
  recordGolden(files, { pcm: recordingToPcm(recording), digest: digestPdm(recording) });
  return { passed: true, message: `recorded ${files.wav}` };
}

/** Checks the sound of a run against the files of its golden. It writes none. */
import { existsSync } from 'node:fs';
import { compareWithGolden, type Golden, readGolden } from '../audio/compare/golden.ts';
import type { Tolerance } from '../audio/compare/tolerance.ts';
import { recordingToPcm } from '../audio/dac-recording.ts';
import { digestPdm } from '../audio/pdm/digest.ts';
import { peakOf } from '../audio/sound.ts';
import { readPcm } from '../audio/wav/read.ts';
import { saidOf } from '../simulation/transcript/entry.ts';
import { InputError } from '../support/errors.ts';
import { Problems } from '../support/problems.ts';
import type { CaseFiles } from './file-names.ts';
import type { GoldenContent } from './goldens.ts';
import type { CaseFailure, CaseResult } from './results.ts';
import { checkTranscribed } from './transcript/check.ts';
import { formatTranscript, readTranscript } from './transcript/file.ts';
import { accountsFor, type TranscribedSound } from './transcript/transcribed-sound.ts';

export interface SoundCheck extends Pick<CaseResult, 'failures' | 'tolerated' | 'goldenSaid'> {
  /**
   * What `--update` would do. `transcribe` gives a transcript to a golden that passes and has none, and `mute` records
   * nothing but zeros in place of sound.
   */
  goldenAction?: 'record' | 'remove' | 'transcribe' | 'mute';
}

/** Such a change would leave a case that passes without a sound, so it needs `--prune` as well as `--update`. */
export function losesSound(action: SoundCheck['goldenAction']): boolean {
  return action === 'remove' || action === 'mute';
}

export function goldenContent({ recording, entries }: TranscribedSound): GoldenContent {
  return { pcm: recordingToPcm(recording), digest: digestPdm(recording), transcript: formatTranscript(entries) };
}

export function checkSilence(files: CaseFiles, checksSomething: boolean): SoundCheck {
  const golden = [files.wav, files.digest, files.transcript].find(existsSync);
  if (golden) {
    const failure: CaseFailure = { kind: 'audio', message: `made no sound, but has the golden ${golden}` };
    return { failures: [failure], goldenAction: checksSomething ? 'remove' : undefined };
  }
  if (checksSomething) return { failures: [] };
  return { failures: [{ kind: 'expectation', message: 'made no sound and has no "expect", so it checks nothing' }] };
}

export function checkSound(sound: TranscribedSound, files: CaseFiles, tolerance?: Tolerance): SoundCheck {
  const check = compareWithFiles(sound, files, tolerance);
  if (check.goldenAction !== 'record' || peakOf(sound.recording.samples) > 0) return check;
  const golden = new Problems().attempt(() => readPcm(files.wav));
  if (!golden || peakOf(golden.samples) === 0) return check;
  const message = 'every sample is zero, where the golden has sound; an ordinary update does not record that';
  return { ...check, failures: [{ kind: 'audio', message }], goldenAction: 'mute' };
}

function compareWithFiles(sound: TranscribedSound, files: CaseFiles, tolerance?: Tolerance): SoundCheck {
  const unusable = (message: string): SoundCheck => ({
    failures: [{ kind: 'golden', message }],
    goldenAction: 'record',
  });
  if (existsSync(files.marker)) return unusable(`the recording of its golden was interrupted (${files.marker})`);
  const missing = [files.wav, files.digest].find((file) => !existsSync(file));
  if (missing) return unusable(`has no golden: ${missing} is missing`);
  try {
    const golden = readGolden(files.wav, files.digest);
    if (!existsSync(files.transcript)) return checkUntranscribed(sound, golden, tolerance);
    const entries = readTranscript(files.transcript);
    const check = checkTranscribed(sound, golden, entries, tolerance);
    return check.failures.length === 0 ? check : { ...check, goldenSaid: entries.map(saidOf), goldenAction: 'record' };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return unusable(error.message);
  }
}

function checkUntranscribed(
  { recording, entries }: TranscribedSound,
  golden: Golden,
  tolerance?: Tolerance,
): SoundCheck {
  const { passed, difference } = compareWithGolden(recording, golden, tolerance);
  if (passed || !difference) {
    // A tolerated run may have its phrases at other samples than the golden has.
    const fits = !difference || accountsFor(entries, golden.wav.samples);
    return { failures: [], tolerated: difference?.message, goldenAction: fits ? 'transcribe' : undefined };
  }
  const remark = tolerance?.pause === undefined ? '' : '; its golden has no transcript yet, which "pause" needs';
  return { failures: [{ kind: 'audio', message: difference.message + remark }], goldenAction: 'record' };
}

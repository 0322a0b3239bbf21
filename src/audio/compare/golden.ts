import { InputError } from '../../support/errors.ts';
import { readBytes } from '../../support/files.ts';
import { decodeText } from '../../support/text.ts';
import { type DacRecording, recordingToPcm } from '../dac-recording.ts';
import { type PdmBlock, parseDigest, pdmBlocks } from '../pdm/digest.ts';
import type { Pcm } from '../sound.ts';
import { isLfsPointer, LFS_POINTER_MESSAGE } from '../wav/identify.ts';
import { readPcm } from '../wav/read.ts';
import { findAcceptance } from './acceptance.ts';
import { compareSounds } from './compare.ts';
import { comparePdmExactly, comparePdmWithin, compareRates, type PdmMismatch } from './compare-pdm.ts';
import { type Comparison, differenceAt, withRemark } from './difference.ts';
import type { Tolerance } from './tolerance.ts';

const MAX_DIGEST_BYTES = 2 ** 26;

/** A case's expected output: its `.wav` and its `.pdm.txt`. */
export interface Golden {
  wav: Pcm;
  pdm: PdmBlock[];
}

export function readGolden(wavFile: string, digestFile: string): Golden {
  const wav = readPcm(wavFile);
  const bytes = readBytes(digestFile, MAX_DIGEST_BYTES);
  if (isLfsPointer(bytes)) throw new InputError({ file: digestFile, message: LFS_POINTER_MESSAGE });
  return { wav, pdm: parseDigest(decodeText(bytes), digestFile) };
}

/** Checks both the samples and the pulse stream of a run. */
export function compareWithGolden(recording: DacRecording, golden: Golden, tolerance?: Tolerance): Comparison {
  const actual = recordingToPcm(recording);
  const ofSamples = compareSounds(golden.wav, actual, tolerance);
  if (!ofSamples.passed) return ofSamples;

  const agreement = ofSamples.difference ? 'is within the tolerance' : 'agrees';
  const describe = ({ sample, text }: PdmMismatch) =>
    differenceAt(sample, actual.sampleRate, {
      kind: 'pdm',
      text: `the PDM differs while the WAV ${agreement}: ${text}`,
    });

  const incomplete = compareCoverage(golden);
  if (incomplete) return { passed: false, difference: describe(incomplete) };

  const blocks = pdmBlocks(recording);
  const inexact = ofSamples.difference ? undefined : comparePdmExactly(golden.pdm, blocks);
  const difference = inexact ? describe(inexact) : ofSamples.difference;
  if (!difference) return { passed: true };

  const acceptance = tolerance && findAcceptance(golden.wav, actual, tolerance);
  if (!acceptance) return { passed: false, difference };
  const excess =
    compareRates(golden.pdm, blocks) ?? comparePdmWithin(golden.pdm, golden.wav.samples, actual.samples, acceptance);
  if (!excess) return { passed: true, difference };
  return { passed: false, difference: withRemark(describe(excess), `beyond the tolerance ${tolerance.text}`) };
}

function compareCoverage({ wav, pdm }: Golden): PdmMismatch | undefined {
  const covered = pdm.at(-1)?.end ?? 0;
  const { length } = wav.samples;
  if (covered === length) return undefined;
  return { sample: Math.min(covered, length), text: `the golden digest has ${covered} periods and its WAV ${length}` };
}

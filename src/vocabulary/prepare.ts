import { readRecording } from '../audio/read-recording.ts';
import { amplify, energyOf, peakOf, type Sound, toPcm } from '../audio/sound.ts';
import { MAX_PHRASE_SAMPLES } from '../speech/phrase/header.ts';
import { InputError } from '../support/errors.ts';

export interface Preparation {
  sampleRate: number;
  /** Cuts the silence before and after the speech. */
  trim?: boolean;
  /** Brings the peak to 3 dB below full scale, which leaves room for a decoder's overshoot. */
  normalize?: boolean;
}

export interface LoadedRecording {
  samples: Int16Array;
  /** What the user should be told about the file. */
  notes: string[];
}

const NORMAL_PEAK = 10 ** (-3 / 20);
const TRIM_BLOCK_SECONDS = 0.01;
/** Sound this far below the loudest block is silence. */
const TRIM_THRESHOLD = 10 ** (-40 / 10);
/** In a noisy recording, so is all that is near the noise, as long as it is well below the speech. */
const NOISE_MARGIN = 10 ** (6 / 10);
const NOISE_CEILING = 10 ** (-22 / 10);
/** Kept on either side, for soft onsets and endings. */
const TRIM_MARGIN_BLOCKS = 3;

export async function loadRecording(
  file: string,
  { sampleRate, trim, normalize }: Preparation,
): Promise<LoadedRecording> {
  const recording = await readRecording(file, sampleRate);
  const notes = [...recording.notes, ...recording.warnings.map((warning) => `warning: ${warning}`)];
  let sound: Sound = trim ? trimSilence(recording) : recording;
  const peak = peakOf(sound.samples);
  if (peak === 0) notes.push('warning: it holds only silence');
  else if (normalize) sound = amplify(sound, NORMAL_PEAK / peak);
  if (sound.samples.length > MAX_PHRASE_SAMPLES) {
    const minutes = Math.floor(MAX_PHRASE_SAMPLES / sampleRate / 60);
    throw new InputError({ file, message: `at ${sampleRate} Hz a phrase can last ${minutes} minutes; split it` });
  }
  return { samples: toPcm(sound).samples, notes };
}

/** A sound that is all silence keeps its first few blocks. */
export function trimSilence({ samples, sampleRate }: Sound): Sound {
  const size = Math.round(TRIM_BLOCK_SECONDS * sampleRate);
  const powers = Float64Array.from({ length: Math.ceil(samples.length / size) }, (_, block) =>
    variance(samples.subarray(block * size, (block + 1) * size)),
  );
  const sorted = powers.toSorted();
  const [noise, loudest] = [sorted[Math.floor(sorted.length / 10)], sorted[sorted.length - 1]];
  const threshold = Math.max(loudest * TRIM_THRESHOLD, Math.min(noise * NOISE_MARGIN, loudest * NOISE_CEILING));
  const first = powers.findIndex((power) => power > threshold);
  const last = powers.findLastIndex((power) => power > threshold);
  const start = Math.max(0, first - TRIM_MARGIN_BLOCKS) * size;
  return { samples: samples.subarray(start, (last + 1 + TRIM_MARGIN_BLOCKS) * size), sampleRate };
}

/** Power without the offset that a cheap microphone input adds. */
function variance(block: Float32Array): number {
  const mean = block.reduce((sum, sample) => sum + sample, 0) / block.length;
  return energyOf(block.map((sample) => sample - mean)) / block.length;
}

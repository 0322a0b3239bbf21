import { MAX_SAMPLE_RATE, resample } from './resample.ts';
import { amplify, decibels, peakOf } from './sound.ts';
import { readWav, type Wav } from './wav/read.ts';

const MIN_SAMPLE_RATE = 4000;
const MAX_MINUTES = 60;

function exceededLimit(sampleRate: number, seconds: number): string | undefined {
  if (sampleRate < MIN_SAMPLE_RATE || sampleRate > MAX_SAMPLE_RATE) {
    return `its sample rate is ${sampleRate} Hz; save it at a rate from ${MIN_SAMPLE_RATE} to ${MAX_SAMPLE_RATE} Hz`;
  }
  const minutes = Math.ceil(seconds / 60);
  return minutes > MAX_MINUTES ? `it lasts ${minutes} minutes; the limit is ${MAX_MINUTES}, so split it` : undefined;
}

/** Reads somebody's recording for an encoder: mono, within full scale and at `sampleRate`. */
export async function readRecording(file: string, sampleRate: number): Promise<Wav> {
  const wav = readWav(file, exceededLimit);
  const peak = peakOf(wav.samples);
  if (peak > 1) wav.notes.push(`turned down by ${decibels(peak ** 2).toFixed(1)} dB, as it peaks above full scale`);
  return { ...wav, ...(await resample(peak > 1 ? amplify(wav, 1 / peak) : wav, sampleRate)) };
}

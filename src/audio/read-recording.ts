import { InputError } from '../support/errors.ts';
import { MAX_SAMPLE_RATE, resample } from './resample.ts';
import { amplify, decibels, peakOf, secondsOf } from './sound.ts';
import { readWav, type Wav } from './wav/read.ts';

export const MIN_SAMPLE_RATE = 4000;
const MAX_MINUTES = 60;

/** Reads somebody's recording for an encoder: mono, within full scale and at `sampleRate`. */
export async function readRecording(file: string, sampleRate: number): Promise<Wav> {
  const wav = readWav(file);
  if (wav.sampleRate < MIN_SAMPLE_RATE || wav.sampleRate > MAX_SAMPLE_RATE) {
    const range = `${MIN_SAMPLE_RATE} to ${MAX_SAMPLE_RATE} Hz`;
    throw new InputError({ file, message: `its sample rate is ${wav.sampleRate} Hz; save it at a rate from ${range}` });
  }
  const minutes = secondsOf(wav) / 60;
  if (minutes > MAX_MINUTES) {
    throw new InputError({
      file,
      message: `it lasts ${Math.ceil(minutes)} minutes; the limit is ${MAX_MINUTES}, so split it`,
    });
  }
  const peak = peakOf(wav.samples);
  if (peak > 1) wav.notes.push(`turned down by ${decibels(peak ** 2).toFixed(1)} dB, as it peaks above full scale`);
  return { ...wav, ...(await resample(peak > 1 ? amplify(wav, 1 / peak) : wav, sampleRate)) };
}

import { resample } from '../resample.ts';
import { type Pcm, type Sound, toSound } from '../sound.ts';
import { sampleAt } from '../spectrum.ts';

/** `actual` less `expected`, at the rate of `expected` and as long as the longer of them. */
export async function subtract(actual: Sound | Pcm, expected: Sound | Pcm): Promise<Sound> {
  const { samples: reference, sampleRate } = toSound(expected);
  const other = (await resample(actual, sampleRate)).samples;
  const samples = new Float32Array(Math.max(reference.length, other.length));
  for (let i = 0; i < samples.length; i++) samples[i] = sampleAt(other, i) - sampleAt(reference, i);
  return { samples, sampleRate };
}

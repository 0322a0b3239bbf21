/** The corpus was made in studios. A waveform coder must also meet rooms, hiss and telephone microphones. */
import { amplify, peakOf, toPcm } from '../../src/audio/sound.ts';
import { randomWords } from '../../src/testing/speech-signals.ts';

const REFLECTIONS = 12;
const LONGEST_REFLECTION_SECONDS = 0.06;

function addReflections(samples: Float32Array, sampleRate: number, random: () => number): void {
  const direct = samples.slice();
  const strength = 0.4 * random();
  for (let count = 0; count < REFLECTIONS; count++) {
    const lateness = random();
    const delay = 1 + Math.round(lateness * LONGEST_REFLECTION_SECONDS * sampleRate);
    const gain = strength * (2 * random() - 1) * Math.exp(-3 * lateness);
    for (let n = delay; n < samples.length; n++) samples[n] += gain * direct[n - delay];
  }
}

/** From 35 to 60 dB below `peak`, and from white to rumbling. */
function addHiss(samples: Float32Array, peak: number, random: () => number): void {
  const pole = 0.95 * random();
  const gain = peak * 10 ** (-(35 + 25 * random()) / 20) * Math.sqrt(1 - pole * pole);
  for (let n = 0, hiss = 0; n < samples.length; n++) {
    hiss = pole * hiss + gain * (random() - 0.5);
    samples[n] += hiss;
  }
}

/** Four poles, between 60 and 260 Hz. */
function cutBass(samples: Float32Array, sampleRate: number, random: () => number): void {
  const follow = 1 - Math.exp((-2 * Math.PI * (60 + 200 * random())) / sampleRate);
  for (let pole = 0; pole < 4; pole++) {
    for (let n = 0, bass = 0; n < samples.length; n++) {
      bass += follow * (samples[n] - bass);
      samples[n] -= bass;
    }
  }
}

/** The clip at the same peak, with each of the three degradations half of the time. */
export function augment(clip: Int16Array, sampleRate: number, seed: number): Int16Array {
  const words = randomWords(seed);
  const random = (): number => words() / 0x10000;
  const peak = peakOf(clip) / 0x8000;
  const samples = Float32Array.from(clip, (sample) => sample / 0x8000);
  if (random() < 0.5) addReflections(samples, sampleRate, random);
  if (random() < 0.5) addHiss(samples, peak, random);
  if (random() < 0.5) cutBass(samples, sampleRate, random);
  return toPcm(amplify({ samples, sampleRate }, peak / peakOf(samples))).samples;
}

/** Input for tests of the coders. It is all computed, so that the tests need no recording. */
import type { CoderName, SampleRate } from '../speech/coder.ts';
import { packPhrase } from '../speech/phrase/header.ts';

/** Seeded numbers from 0 to 65,535. */
export function randomWords(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return state >>> 16;
  };
}

/** A good header on a stream of noise. */
export function randomPhrase(
  coder: CoderName,
  seed: number,
  { samples, streamWords, sampleRate = 8000 }: { samples: number; streamWords: number; sampleRate?: SampleRate },
): Uint16Array {
  return packPhrase({ coder, sampleRate, samples }, Uint16Array.from({ length: streamWords }, randomWords(seed)));
}

/** What is no speech at all, and is apt to upset an analysis or a filter. */
export function hardSignals(
  length = 4000,
): Record<'silence' | 'square' | 'dc' | 'oneSample' | 'noise' | 'click', Int16Array> {
  const random = randomWords(1);
  const signal = (sampleAt: (index: number) => number): Int16Array =>
    Int16Array.from({ length }, (_, index) => sampleAt(index));
  return {
    silence: new Int16Array(length),
    square: signal((index) => (index % 40 < 20 ? 32767 : -32768)),
    dc: signal(() => 20000),
    oneSample: Int16Array.of(12000),
    noise: signal(() => random() - 32768),
    click: signal((index) => (index === length >> 1 ? 32767 : 0)),
  };
}

const VOWEL_FORMANTS = [
  [700, 1200, 2600],
  [320, 2200, 2900],
  [480, 900, 2400],
];
const HISS_FORMANTS = [1800, 2700, 3400];
const SYLLABLE_SECONDS = 0.25;
const PEAK = 20000;

/** Syllables of gliding pitch on three vowels, then a hiss, over and over. */
export function syntheticSpeech(seconds: number, sampleRate = 8000): Int16Array {
  const random = randomWords(7);
  const syllable = Math.round(SYLLABLE_SECONDS * sampleRate);
  const samples = new Int16Array(Math.round(seconds * sampleRate));
  for (let start = 0, count = 0; start < samples.length; start += syllable, count++) {
    const vowel = VOWEL_FORMANTS.at(count % (VOWEL_FORMANTS.length + 1));
    let phase = 0;
    let sound: Float64Array = Float64Array.from({ length: syllable }, (_, index) => {
      phase = (phase % 1) + (110 + 25 * (count % 4) + (30 * index) / syllable) / sampleRate;
      return vowel ? Math.floor(phase) : random() / 32768 - 1;
    });
    for (const formant of vowel ?? HISS_FORMANTS) sound = resonate(sound, formant / sampleRate, vowel ? 0.96 : 0.7);
    const gain = (vowel ? PEAK : PEAK / 4) / Math.max(...sound.map(Math.abs));
    const shaped = sound.map((sample, index) => Math.round(gain * sample * Math.sin((Math.PI * index) / syllable)));
    samples.set(shaped.subarray(0, samples.length - start), start);
  }
  return samples;
}

function resonate(input: Float64Array, frequency: number, radius: number): Float64Array {
  const feedback = 2 * radius * Math.cos(2 * Math.PI * frequency);
  let [last, beforeLast] = [0, 0];
  return input.map((sample) => {
    [last, beforeLast] = [sample + feedback * last - radius * radius * beforeLast, last];
    return last;
  });
}

import type { DacRecording } from '../audio/dac-recording.ts';
import type { Pcm, Sound } from '../audio/sound.ts';

export function sine(frequency: number, sampleRate: number, seconds: number, amplitude = 0.5): Sound {
  const samples = Float32Array.from(
    { length: Math.round(sampleRate * seconds) },
    (_, i) => amplitude * Math.sin((2 * Math.PI * frequency * i) / sampleRate),
  );
  return { samples, sampleRate };
}

/** Repeatable white noise from −1 to 1. */
export function noiseSource(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return state / 2 ** 31;
  };
}

/** Syllables of gliding harmonics after 25 ms of silence, as a 10-bit DAC plays them at 8 kHz. */
export function babble(seconds = 1): Pcm {
  const sampleRate = 8000;
  const breath = noiseSource(1);
  const samples = Int16Array.from({ length: sampleRate * seconds }, (_, i) => {
    const time = i / sampleRate - 0.025;
    if (time < 0) return 0;
    const phase = 2 * Math.PI * (130 * time + 3 * Math.sin(5 * time));
    let voice = 0.2 * breath();
    for (let harmonic = 1; harmonic < 24; harmonic++) {
      voice += (Math.sin(harmonic * (phase + harmonic)) * (1.1 + Math.sin(harmonic + 17 * time))) / harmonic;
    }
    return 32 * Math.round(70 * voice * (1.1 + Math.sin(23 * time + Math.sin(7 * time))));
  });
  return { samples, sampleRate };
}

/** A recording of a DAC that kept one setting. */
export function dacRecording({ samples, sampleRate }: Pcm, bits = 10): DacRecording {
  return { samples, spans: [{ start: 0, bits, sampleRate, pdmRate: sampleRate * 2 ** bits }] };
}

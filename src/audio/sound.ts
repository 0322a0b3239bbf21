/** Mono sound for signal processing. Full scale is ±1. */
export interface Sound {
  samples: Float32Array;
  sampleRate: number;
}

/** Mono sound as the 16-bit values of a WAV file. */
export interface Pcm {
  samples: Int16Array;
  sampleRate: number;
}

export const FULL_SCALE = 32768;

/** Exact: `toPcm` gives the same values back. */
export function toSound({ samples, sampleRate }: Sound | Pcm): Sound {
  if (samples instanceof Float32Array) return { samples, sampleRate };
  const scaled = new Float32Array(samples.length);
  for (let i = 0; i < samples.length; i++) scaled[i] = samples[i] / FULL_SCALE;
  return { samples: scaled, sampleRate };
}

/** Rounds to 16 bits, clipping what lies beyond full scale. */
export function toPcm({ samples, sampleRate }: Sound | Pcm): Pcm {
  if (samples instanceof Int16Array) return { samples, sampleRate };
  const rounded = new Int16Array(samples.length);
  for (let i = 0; i < samples.length; i++) {
    rounded[i] = Math.max(-FULL_SCALE, Math.min(FULL_SCALE - 1, Math.round(samples[i] * FULL_SCALE)));
  }
  return { samples: rounded, sampleRate };
}

export function secondsOf({ samples, sampleRate }: Sound | Pcm): number {
  return samples.length / sampleRate;
}

export function peakOf(samples: ArrayLike<number>): number {
  let peak = 0;
  for (let i = 0; i < samples.length; i++) peak = Math.max(peak, Math.abs(samples[i]));
  return peak;
}

/** The sum of the squares. */
export function energyOf(samples: ArrayLike<number>): number {
  let energy = 0;
  for (let i = 0; i < samples.length; i++) energy += samples[i] * samples[i];
  return energy;
}

export function amplify({ samples, sampleRate }: Sound, gain: number): Sound {
  return { samples: samples.map((sample) => sample * gain), sampleRate };
}

/** A ratio of powers or energies, in decibels. */
export function decibels(powerRatio: number): number {
  return 10 * Math.log10(powerRatio);
}

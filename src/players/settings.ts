import type { DeviceName } from '../isa/devices.ts';
import { VOICE_UNITY } from '../speech/coder.ts';
import { Problems } from '../support/problems.ts';

export interface PlayerSettings {
  device?: DeviceName;
  /** Hz. Default: the rate of the phrases. */
  sampleRate?: number;
  dacBits?: number;
  oversample?: number;
  volume?: number;
  /** Factors from 0.5 to 2, for MELP. */
  speed?: number;
  pitch?: number;
  /** The labels to play, in order. Default: all. */
  phrases?: readonly string[];
  /** Plays speech that no ROM would hold, by refilling a data ROM while the chip runs. */
  anyLength?: boolean;
}

/** How the DAC runs, once defaults are filled in. */
export interface OutputMode {
  dacBits: number;
  oversample: number;
}

export const DAC_BITS = [8, 9, 10];
export const OVERSAMPLING_FACTORS = [1, 2, 4, 8];
export const VOLUMES = [1, 2, 3, 4, 5, 6];

const SAMPLE_RATE_RANGE = [4000, 12000] as const;
const VOICE_RANGE = [0.5, 2] as const;

export function outputModeOf({ dacBits = 10, oversample = 1 }: PlayerSettings): OutputMode {
  return { dacBits, oversample };
}

export function checkRanges(settings: PlayerSettings): void {
  const problems = new Problems();
  const oneOf = (name: string, value: number | undefined, allowed: readonly number[]): void => {
    if (value === undefined || allowed.includes(value)) return;
    problems.add({ message: `${name} is ${value}; a bundled player takes ${allowed.join(', ')}` });
  };
  const within = (name: string, value: number | undefined, [min, max]: readonly [number, number]): void => {
    if (value === undefined || (value >= min && value <= max)) return;
    problems.add({ message: `${name} is ${value}; a bundled player takes ${min} to ${max}` });
  };
  oneOf('dac_bits', settings.dacBits, DAC_BITS);
  oneOf('oversample', settings.oversample, OVERSAMPLING_FACTORS);
  oneOf('volume', settings.volume, VOLUMES);
  within('sample_rate', settings.sampleRate, SAMPLE_RATE_RANGE);
  within('speed', settings.speed, VOICE_RANGE);
  within('pitch', settings.pitch, VOICE_RANGE);
  problems.throwIfAny();
}

export function voiceWord(factor = 1): number {
  return Math.round(factor * VOICE_UNITY);
}

/** The player's configuration words, by their labels. Zero leaves the choice to the firmware. */
export function configurationWords(settings: PlayerSettings): Record<string, number> {
  return {
    config_volume: settings.volume ?? 0,
    config_speed: voiceWord(settings.speed),
    config_pitch: voiceWord(settings.pitch),
    config_sample_rate: Math.round(settings.sampleRate ?? 0),
    config_dac_bits: settings.dacBits ?? 0,
    config_oversample: settings.oversample ?? 0,
  };
}

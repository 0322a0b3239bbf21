import type { CheckCode, Severity } from '../chip/checks.ts';
import type { DeviceName } from '../isa/devices.ts';
import { parseSettings, type SimulationSettings } from '../simulation/settings/settings.ts';
import type { SpeechFile } from '../speech/qfm/speech-file.ts';

/** The set-up of a chip. Those that are also columns of a suite mean what they mean there. */
export interface ChipOptions {
  device?: DeviceName;
  /** Paths of speech files, or what `encode` gives. */
  speech?: string | SpeechFile | readonly (string | SpeechFile)[];
  /** The labels to play, in order. Default: all. */
  phrases?: readonly string[];
  loadAt?: string | number;
  sampleRate?: number;
  dacBits?: number;
  oversample?: number;
  volume?: number;
  speed?: number;
  pitch?: number;
  /** The path of a stimulus file. */
  stimulus?: string;
  /** What an input reads when nothing drives it or pulls it up. Default 1. */
  floating?: 0 | 1;
  /** The wiring of a character display. */
  display?: string;
  checks?: Partial<Record<CheckCode | 'all', Severity>>;
  /** Adds the checks that watch every instruction. */
  strict?: boolean;
  /** Powers up with random RAM and registers. */
  seed?: number;
  engine?: 'translator' | 'interpreter';
}

/** Goes by way of a suite's text, so that both are checked by the same rules. */
export function settingsOf(options: ChipOptions): Omit<SimulationSettings, 'firmware'> {
  const { speech, phrases, strict, seed, engine } = options;
  const columns = parseSettings({
    device: options.device,
    load_at: options.loadAt?.toString(),
    sample_rate: options.sampleRate?.toString(),
    dac_bits: options.dacBits?.toString(),
    oversample: options.oversample?.toString(),
    volume: options.volume?.toString(),
    speed: options.speed?.toString(),
    pitch: options.pitch?.toString(),
    stimulus: options.stimulus,
    floating: options.floating?.toString(),
    display: options.display,
    checks: Object.entries(options.checks ?? {})
      .map(([code, severity]) => `${code}=${severity}`)
      .join(';'),
  });
  return { ...columns, speech: [speech ?? []].flat(), phrases, strict, randomSeed: seed, engine };
}

import type { SimulationSettings } from '../simulation/simulation.ts';
import type { CoderName } from '../speech/coder.ts';

export type PlaySettings = Pick<
  SimulationSettings,
  'device' | 'dacBits' | 'oversample' | 'volume' | 'speed' | 'pitch' | 'engine'
>;

/** How recordings are encoded before they are played: the options of `harness encode`, as they were typed. */
export interface EncodeSettings {
  coder?: CoderName;
  bitrate?: string;
  sampleRate?: string;
  trim?: boolean;
  normalize?: boolean;
  jobs?: number;
}

export interface PreviewRequest {
  /** Speech files, recordings and folders of either. */
  paths: readonly string[];
  /** The labels to play. Default: all. */
  phrases?: readonly string[];
  /** A `.wav` for all the phrases in turn, or a folder for a WAV of each. */
  output?: string;
  /** Plays each recording with every coder and bit rate. */
  compare?: boolean;
  /** The file of a review page. It asks for a `Preview`, with the figures and recordings that the page needs. */
  page?: string;
  /** Plays through the model of a small speaker. */
  speaker?: boolean;
  /** The sample rate to deliver. Default: the DAC's, or the speaker model's. */
  rate?: number;
  encode: EncodeSettings;
  play: PlaySettings;
}

/** What the user should be told, each once. A fault is a run of the firmware that went wrong. */
export interface Messages {
  notes: Set<string>;
  faults: Set<string>;
}

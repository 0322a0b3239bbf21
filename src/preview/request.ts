import type { SimulationSettings } from '../simulation/simulation.ts';
import type { EncodingOptions } from '../vocabulary/options.ts';

export type PlaySettings = Pick<
  SimulationSettings,
  'device' | 'dacBits' | 'oversample' | 'volume' | 'speed' | 'pitch' | 'engine'
>;

export interface PreviewRequest {
  /** Speech files, vocabularies, recordings, folders and patterns. */
  paths: readonly string[];
  /** Phrases for the synthesiser. */
  texts?: readonly string[];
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
  /** How recordings and text are encoded before they are played. */
  encode: EncodingOptions;
  play: PlaySettings;
}

/** What the user should be told, each once. A fault is a run of the firmware that went wrong. */
export interface Messages {
  notes: Set<string>;
  faults: Set<string>;
}

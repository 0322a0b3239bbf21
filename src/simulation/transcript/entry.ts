/** What a run said: its phrases and its other sounds, in order. */

/** As `exec --json`, `report.json` and the library show it. */
export interface Said {
  /** `null` for sound that comes from no phrase. A phrase that has no label goes by its address. */
  label: string | null;
  /** In seconds from power-up. */
  start: number;
  seconds: number;
  /** It was stopped before its end. */
  cut: boolean;
  /** Only of a phrase that has not ended yet. */
  playing?: true;
}

export interface TranscriptEntry extends Said {
  /** Its place in the transcript, from 0. */
  index: number;
  /** The CRC-32 of a phrase's words. */
  data?: number;
  /** The settings of the talk library that are not at their defaults, such as `volume=3`. */
  voice?: string;
  /** It takes the samples of the recording from `first` to just before `end`. */
  first: number;
  end: number;
}

/** By label: the DAC periods that a phrase is to last each time that it is said, or nothing for its own length. */
export type ImposedLengths = Map<string, (number | undefined)[]>;

export function saidOf({ label, start, seconds, cut, playing }: TranscriptEntry): Said {
  return { label, start, seconds, cut, ...(playing && { playing }) };
}

export function nameOf({ label }: Pick<Said, 'label'>): string {
  return label ?? 'an unnamed sound';
}

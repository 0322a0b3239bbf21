/** A label and the words that follow it, up to the next label. They need not be in a format of ours. */
export interface Phrase {
  label: string;
  words: Uint16Array;
  /** A line of comment to write just above the label. */
  note?: string;
}

export interface StoredPhrase extends Phrase {
  /** Where its words start within the file's. Two labels on the same words share an offset. */
  offset: number;
  /** The line of its label, if the file is text. */
  line?: number;
}

/** Speech data as it goes into ROM. Plain data, so it can be posted to a worker thread. */
export interface SpeechFile {
  file: string;
  words: Uint16Array;
  phrases: StoredPhrase[];
}

/** Stands for the label of words that have none. */
export function unnamedLabel(index: number): string {
  return `phrase_${index + 1}`;
}

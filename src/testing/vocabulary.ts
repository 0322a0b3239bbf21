import { join } from 'node:path';
import { encodeWav } from '../audio/wav/write.ts';
import { describePhrase } from '../speech/phrase/describe.ts';
import { readSpeechFile } from '../speech/qfm/speech-file.ts';
import { writeWhole } from '../support/files.ts';
import { type EncodeOptions, encodeFile } from '../vocabulary/encode-file.ts';
import { scratchFolder } from './command.ts';
import { syntheticSpeech } from './speech-signals.ts';

export function speechWav(seconds: number): Uint8Array {
  return encodeWav({ samples: syntheticSpeech(seconds), sampleRate: 8000 });
}

/** The phrases of a .qfm by label. */
export function phrasesIn(file: string) {
  const { phrases } = readSpeechFile(file);
  return Object.fromEntries(phrases.map(({ label, words }) => [label, { ...describePhrase(words), data: [...words] }]));
}

/** The labels whose words are new, or not as before. */
export function changedLabels(before: ReturnType<typeof phrasesIn>, after: ReturnType<typeof phrasesIn>): string[] {
  return Object.keys(after).filter((label) => after[label].data.join() !== before[label]?.data.join());
}

/** A scratch folder in which `words.csv` is encoded as `words.qfm`, in this thread. */
export class VocabularyFolder {
  readonly folder: string;

  constructor(files: Record<string, string | Uint8Array>) {
    this.folder = scratchFolder(files);
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  write(name: string, content: string | Uint8Array): void {
    writeWhole(this.path(name), content);
  }

  async encode({ recordings = ['words.csv'], output = 'words.qfm', ...options }: Partial<EncodeOptions> = {}) {
    const notes: string[] = [];
    const paths = { recordings: recordings.map((name) => this.path(name)), output: this.path(output) };
    const result = await encodeFile({ ...options, ...paths }, (note) => notes.push(note));
    const hasSpeech = output.endsWith('.qfm') && !options.check;
    return { ...result, notes, phrases: hasSpeech ? phrasesIn(paths.output) : {} };
  }
}

/** The talking clock's vocabulary: the numbers in CELP, the rest in MELP. */
import type { Encoding } from '../src/speech/phrase/codec.ts';
import type { Phrase } from '../src/speech/qfm/phrase.ts';
import { formatQfm } from '../src/speech/qfm/text.ts';
import { writeWhole } from '../src/support/files.ts';
import { packagePath } from '../src/support/package-path.ts';
import { encodeSpoken } from './spoken.ts';

const VOICE = 'rms';
const CELP: Encoding = { coder: 'celp', bitrate: 4800, sampleRate: 8000 };
const MELP: Encoding = { coder: 'melp', bitrate: 2400, sampleRate: 8000 };

const FILES: Record<string, [Encoding, labels: string]> = {
  ones: [CELP, 'oh one two three four five six seven eight nine'],
  teens: [CELP, 'ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen'],
  tens: [CELP, 'twenty thirty forty fifty'],
  ampm: [MELP, 'it_is am pm'],
  days: [MELP, 'sunday monday tuesday wednesday thursday friday saturday'],
};

/** What the synthesiser must be given, where that is not the label. */
const SPELLINGS: Record<string, string> = { it_is: 'it is', am: 'A.M.', pm: 'P.M.' };

/** If anything changes, `harness run clock --update` must follow. */
export async function makeClockVocabulary(): Promise<void> {
  for (const [name, [encoding, labels]] of Object.entries(FILES)) {
    const phrases: Phrase[] = [];
    for (const label of labels.split(' ')) {
      phrases.push({ label, words: await encodeSpoken(SPELLINGS[label] ?? label, VOICE, encoding) });
    }
    writeWhole(packagePath('firmware', 'clock', 'speech', `${name}.qfm`), formatQfm(phrases));
  }
}

/**
 * Makes every .qfm file of vectors/, its prebuilt ROM image, the words of the clock and of the quiz, and the phrase of
 * the project template. The built-in synthesiser speaks them. If anything changes, the goldens must be updated.
 */
import type { CoderName, SampleRate } from '../src/speech/coder.ts';
import type { Encoding } from '../src/speech/phrase/codec.ts';
import type { Phrase } from '../src/speech/qfm/phrase.ts';
import { formatQfm } from '../src/speech/qfm/text.ts';
import { writeWhole } from '../src/support/files.ts';
import { packagePath } from '../src/support/package-path.ts';
import { buildFirmware } from '../src/toolchain/index.ts';
import { saveImage } from '../src/toolchain/save.ts';
import { encodeFile } from '../src/vocabulary/encode-file.ts';
import { makeClockVocabulary } from './clock-vocabulary.ts';
import { JINGLE } from './jingle.ts';
import { encodeSpoken } from './spoken.ts';

/** `rms` and `awb` are men's voices, and `slt` is a woman's. */
const SCRIPT = {
  greeting: ['rms', 'Good morning. Shall we play a game?'],
  warning: ['slt', 'Please fasten the safety strap.'],
  battery: ['awb', 'The battery is running low.'],
  door: ['slt', 'The door is open.'],
  thanks: ['rms', 'Thank you.'],
  hello: ['slt', 'Hello. I can talk.'],
  one: ['slt', 'One.'],
  two: ['slt', 'Two.'],
  three: ['slt', 'Three.'],
  four: ['slt', 'Four.'],
  five: ['slt', 'Five.'],
} as const;

type Label = keyof typeof SCRIPT;
type Line = Encoding & { label: Label };

function say(labels: Label[], coder: CoderName, bitrate?: number, sampleRate: SampleRate = 8000): Line[] {
  return labels.map((label) => ({ label, coder, bitrate, sampleRate }));
}

const FILES: Record<string, Line[]> = {
  'celp-3000': say(['battery'], 'celp', 3000),
  'celp-3700': say(['battery'], 'celp', 3700),
  'celp-4800': say(['greeting', 'warning', 'thanks'], 'celp', 4800),
  'celp-6200': say(['door'], 'celp', 6200),
  'celp-8000': say(['battery'], 'celp', 8000),
  'celp-11000': say(['warning'], 'celp', 11000),
  'celp-10khz': say(['battery', 'thanks'], 'celp', 6200, 10000),
  'melp-1200': say(['greeting', 'warning'], 'melp', 1200),
  'melp-2400': say(['battery', 'door', 'thanks'], 'melp', 2400),
  'melp-10khz': say(['warning'], 'melp', 2400, 10000),
  'lpc-2000': say(['greeting', 'door'], 'lpc', 2000),
  'lpc-10khz': say(['battery'], 'lpc', 2000, 10000),
  adpcm: say(['door'], 'adpcm'),
  'adpcm-10khz': say(['thanks'], 'adpcm', undefined, 10000),
  pcm: say(['thanks'], 'pcm'),
  'pcm-10khz': say(['one'], 'pcm', undefined, 10000),
  digits: say(['one', 'two', 'three'], 'celp'),
  mixed: [
    ...say(['one'], 'melp'),
    ...say(['two'], 'celp'),
    ...say(['three'], 'lpc'),
    ...say(['four'], 'adpcm'),
    ...say(['five'], 'pcm'),
  ],
};

async function writeSpeech(file: string, lines: readonly Line[]): Promise<void> {
  const phrases: Phrase[] = [];
  for (const { label, ...encoding } of lines) {
    const [voice, text] = SCRIPT[label];
    phrases.push({ label, words: await encodeSpoken(text, voice, encoding) });
  }
  writeWhole(packagePath(file), formatQfm(phrases));
}

async function encode(source: string, output: string): Promise<void> {
  await encodeFile({ recordings: [packagePath(source)], output: packagePath(output), fresh: true }, console.error);
}

for (const [name, lines] of Object.entries(FILES)) await writeSpeech(`vectors/${name}.qfm`, lines);
await writeSpeech('templates/project/firmware/hello.qfm', say(['hello'], 'celp'));
await makeClockVocabulary();
writeWhole(packagePath('vectors', 'tune.mid'), JINGLE);
await encode('vectors/tune.mid', 'vectors/tune.qfm');
await encode('firmware/quiz/words.csv', 'firmware/quiz/words.qfm');

// Like a ROM from somebody else, it comes with symbols but no source lines.
const player = buildFirmware([packagePath('firmware', 'players', 'celp.asm')]);
saveImage({ ...player, lines: [] }, packagePath('vectors', 'firmware', 'prebuilt.bin'));

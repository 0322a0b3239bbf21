/** What fitting and reviewing a vocabulary cost, in CPU time and as ratios to the plain job in the same run. */
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { clarity } from '../../src/audio/clarity.ts';
import { readRecording } from '../../src/audio/read-recording.ts';
import { writeWav } from '../../src/audio/wav/write.ts';
import { WORD_BITS } from '../../src/speech/phrase/bits.ts';
import { decodePhrase } from '../../src/speech/phrase/codec.ts';
import { readSpeechFile } from '../../src/speech/qfm/speech-file.ts';
import { packagePath } from '../../src/support/package-path.ts';
import { synthesise } from '../../src/vocabulary/synthesiser.ts';
import { TRAINING_SENTENCES } from '../sentences.ts';
import { HARNESS, runNode } from './speed-timing.ts';

const FITTED_PHRASES = 100;
const REVIEWED_PHRASES = 72;
const VOICES = ['slt', 'rms'];

const folder = mkdtempSync(join(tmpdir(), 'harness-'));
const probe = pathToFileURL(packagePath('scripts', 'bench', 'cpu-time.js')).href;
const takes = Array.from(
  { length: FITTED_PHRASES },
  (_, index) => `${VOICES[index % VOICES.length]}/take_${index}.wav`,
);

function cpuSeconds(...args: string[]): number {
  return Number(
    runNode(folder, ['--import', probe, HARNESS, ...args])
      .trim()
      .split('\n')
      .at(-1),
  );
}

function report(measure: string, seconds: number, base: number): void {
  console.log(`${measure}: ${seconds.toFixed(1)} s, ${(seconds / base).toFixed(2)} times that`);
}

/** The size of the speech in a file, and the mean clarity of its phrases by their length. */
async function judge(qfm: string): Promise<{ words: number; seconds: number; clarity: number }> {
  const { words, phrases } = readSpeechFile(join(folder, qfm));
  let [seconds, sum] = [0, 0];
  for (const [index, phrase] of phrases.entries()) {
    const heard = { samples: await decodePhrase(phrase.words), sampleRate: 8000 };
    const length = heard.samples.length / heard.sampleRate;
    seconds += length;
    sum += length * ((await clarity(await readRecording(join(folder, takes[index]), 8000), heard)) ?? 0);
  }
  return { words: words.length, seconds, clarity: sum / seconds };
}

try {
  const script = TRAINING_SENTENCES.join(' ').split(' ');
  for (const [index, take] of takes.entries()) {
    const text = script.slice(2 * index, 2 * index + 1 + (index % 3)).join(' ');
    writeWav(join(folder, take), await synthesise(text, VOICES[index % VOICES.length]));
  }

  const plain = cpuSeconds('encode', ...takes, '-o', 'plain.qfm');
  const { words, seconds, clarity: plainClarity } = await judge('plain.qfm');
  console.log(
    `encoding ${FITTED_PHRASES} phrases (${seconds.toFixed(0)} s) as ${words} words: ${plain.toFixed(1)} s, clarity ${plainClarity.toFixed(4)}`,
  );
  for (const room of [words, Math.round(words / 2)]) {
    report(
      `  fitting them to ${room} words`,
      cpuSeconds('encode', ...takes, '-o', `${room}.qfm`, '--fit', `${room}`),
      plain,
    );
    const fitted = await judge(`${room}.qfm`);
    const bitrate = Math.round((fitted.words * WORD_BITS) / seconds);
    console.log(
      `    ${((100 * fitted.words) / room).toFixed(1)}% used, ${bitrate} bit/s, clarity ${fitted.clarity.toFixed(4)}`,
    );
  }

  const review = ['preview', ...takes.slice(0, REVIEWED_PHRASES), '--compare', '--html', 'review.html'];
  const first = cpuSeconds(...review);
  const megabytes = statSync(join(folder, 'review.html')).size / 1e6;
  console.log(`a comparison of ${REVIEWED_PHRASES} phrases: ${first.toFixed(1)} s, ${megabytes.toFixed(1)} MB`);
  writeWav(join(folder, takes[0]), await synthesise('A new take.', VOICES[0]));
  report('  again after one recording has changed', cpuSeconds(...review), first);
} finally {
  rmSync(folder, { recursive: true });
}

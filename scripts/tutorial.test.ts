import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readPcm } from '../src/audio/wav/read.ts';
import { encodeWav } from '../src/audio/wav/write.ts';
import { decodePhrase } from '../src/speech/phrase/codec.ts';
import { readSpeechFile, selectPhrases } from '../src/speech/qfm/speech-file.ts';
import { packagePath } from '../src/support/package-path.ts';
import { harness, scratchFolder } from '../src/testing/command.ts';
import { expectedPlayback, expectSameSamples } from '../src/testing/speech-firmware.ts';

const page = readFileSync(packagePath('docs', 'tutorial.md'), 'utf8');

/** The three kinds of instruction that the page gives. */
const STEPS = new RegExp(
  [
    /Save this as `(?<saved>.+?)`:\n\n```\w+\n(?<content>[^`]+)```/,
    /In `(?<edited>.+?)`, change `(?<from>.+?)` to `(?<to>.+?)`/,
    /^\$ harness (?<command>.+)\n(?<shown>(?:[^$`].*\n)*)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gm',
);

const withoutFigures = (text) => text.replace(/\d[\d.,]*/g, '#');

/** Words of the clock's vocabulary stand in for the reader's recordings. */
async function recordings() {
  const speech = readSpeechFile(packagePath('firmware', 'clock', 'speech', 'ones.qfm'));
  const phrases = selectPhrases([speech], ['three', 'two', 'one', 'oh']);
  const sounds = await Promise.all(phrases.map(({ words }) => decodePhrase(words)));
  return new Map(
    ['three', 'two', 'one', 'liftoff'].map((name, index) => [name, { samples: sounds[index], sampleRate: 8000 }]),
  );
}

test('the tutorial works as it is written', { timeout: 180_000 }, async () => {
  const words = await recordings();
  const folder = scratchFolder(
    Object.fromEntries([...words].map(([name, sound]) => [`words/${name}.wav`, encodeWav(sound)])),
  );
  const outputs = [];
  for (const { groups } of page.matchAll(STEPS)) {
    const { saved, content, edited, from, to, command, shown } = groups;
    if (saved) {
      writeFileSync(join(folder, saved), content);
    } else if (edited) {
      writeFileSync(join(folder, edited), readFileSync(join(folder, edited), 'utf8').replace(from, to));
    } else {
      const { status, stdout, stderr } = harness(folder, command.split(' '));
      expect(withoutFigures(stdout + stderr), command).toContain(withoutFigures(shown.trimEnd()));
      expect(status, `${command}\n${stderr}`).toBe(shown.includes('✗') ? 1 : 0);
      outputs.push(stdout + stderr);
    }
  }

  expect(outputs).toHaveLength(page.split('\n$ ').length - 1);
  expect(outputs.join(''), 'the watch names the C-- line').toContain('countdown.cmm:8');
  expect(readFileSync(join(folder, 'countdown.cmm'), 'utf8').trimEnd().split('\n')).toHaveLength(10);
  expect(readFileSync(join(folder, 'countdown.lst'), 'utf8')).toContain('; 9: speak(liftoff);');
  const [three] = selectPhrases([readSpeechFile(join(folder, 'words.qfm'))], ['three']);
  const opening = await expectedPlayback([three.words]);
  const { samples } = readPcm(join(folder, 'golden', 'suite', 'countdown.wav'));
  expectSameSamples(samples.subarray(0, opening.length), opening);
});

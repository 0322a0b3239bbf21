import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readPcm } from '../src/audio/wav/read.ts';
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

const wordsOf = (command) => command.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));

test('the tutorial works as it is written', { timeout: 300_000 }, async () => {
  const folder = scratchFolder();
  const outputs = [];
  for (const { groups } of page.matchAll(STEPS)) {
    const { saved, content, edited, from, to, command, shown } = groups;
    if (saved) {
      writeFileSync(join(folder, saved), content);
    } else if (edited) {
      writeFileSync(join(folder, edited), readFileSync(join(folder, edited), 'utf8').replace(from, to));
    } else {
      const { status, stdout, stderr } = harness(folder, wordsOf(command));
      expect(withoutFigures(stdout + stderr), command).toContain(withoutFigures(shown.trimEnd()));
      expect(status, `${command}\n${stderr}`).toBe(shown.includes('✗') ? 1 : 0);
      outputs.push(stdout + stderr);
    }
  }

  expect(outputs).toHaveLength(page.split('\n$ ').length - 1);
  expect(outputs.join(''), 'the watch names the C-- line').toContain('countdown.cmm:15');
  expect(readFileSync(join(folder, 'countdown.lst'), 'utf8')).toContain('; 16: speak(liftoff);');
  const [ready] = selectPhrases([readSpeechFile(join(folder, 'words.qfm'))], ['ready']);
  const opening = await expectedPlayback([ready.words]);
  const { samples } = readPcm(join(folder, 'golden', 'suite', 'waits.wav'));
  expectSameSamples(samples.subarray(0, opening.length), opening);
});

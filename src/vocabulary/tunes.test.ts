import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { encodeTune } from '../speech/fm/encoder.ts';
import { harness } from '../testing/command.ts';
import { midiFile, note } from '../testing/midi.ts';
import { speechWav, VocabularyFolder } from '../testing/vocabulary.ts';

const TUNE = midiFile([...note(0, 100, 60), ...note(100, 100, 67), ...note(0, 50, 38, { channel: 9 })]);
const FILES = { 'in/tune.mid': TUNE, 'in/yes.wav': speechWav(0.3) };
const FIRMWARE =
  '#define TALK_AUTO 1\n#include <talk.h>\n#include "words.qfm"\ncmm_func main() { talk_init(); speak(tune); }';

test("a MIDI file is a tune whatever the command's coder, says what it left out, and is kept like any phrase", async () => {
  const project = new VocabularyFolder(FILES);
  const options = { recordings: ['in'], coder: 'adpcm', normalize: true, gain: '-3' };
  const { phrases, notes } = await project.encode(options);
  expect(phrases.tune.data).toEqual([...encodeTune(TUNE, { sampleRate: 8000, gain: -3 }).words]);
  expect([phrases.yes.coder, notes]).toEqual(['adpcm', [expect.stringMatching(/tune\.mid: 1 note of drums left out/)]]);
  expect((await project.encode({ ...options, check: true })).isStale).toBeUndefined();
  await project.encode({ ...options, output: 'words.csv' });
  expect((await project.encode({ fresh: true })).phrases).toEqual(phrases);
});

test('what does not go with a tune, or only with one, is refused', async () => {
  const rows = [
    'label,file,from,coder,bitrate',
    'a,in/tune.mid,1s,celp,4800',
    'b,in/yes.wav,,fm',
    'c,bad.mid',
    'd,in/tune.mid,,fm',
  ];
  const project = new VocabularyFolder({ ...FILES, 'bad.mid': 'la la', 'words.csv': rows.join('\n') });
  await expect(project.encode()).rejects.toThrow(
    /:2: from: .*\n.*:2: bitrate: .*\n.*:2: coder: .*\n.*:3: .*only MIDI.*\n.*:4: .*bad\.mid: [^\n]*$/,
  );
});

test('a tune is fitted with its decoder, spoken from C--, and shown beside a comparison', async () => {
  const project = new VocabularyFolder({ ...FILES, 'main.cmm': FIRMWARE });
  const run = (command) => harness(project.folder, command.split(' '));
  const { stdout } = run('encode in -o words.qfm --fit main.cmm -j 1');
  const [, words, room] = /(\d+) words \(fm \+ celp.*\n.* of the (\d+) words/.exec(stdout);
  expect(run('build main.cmm -o main.bin').stdout).toContain(`words used, ${room - words} free`);
  expect(run('exec main.cmm --expect said=tune').status).toBe(0);
  expect(run('preview in --compare --html page.html -j 1').status).toBe(0);
  expect(readFileSync(project.path('page.html'), 'utf8').match(/<select|class="coding">FM/g)).toEqual([
    'class="coding">FM',
    '<select',
  ]);
});

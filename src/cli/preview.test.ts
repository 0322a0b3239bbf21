import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { peakOf } from '../audio/sound.ts';
import { readPcm } from '../audio/wav/read.ts';
import { encodeWav } from '../audio/wav/write.ts';
import { writeWhole } from '../support/files.ts';
import { harness, scratchFolder } from '../testing/command.ts';
import { babble } from '../testing/sounds.ts';
import { syntheticSpeech } from '../testing/speech-signals.ts';

const wav = encodeWav(babble(0.5));

test('a preview is the WAV that the same player gives under exec', () => {
  const folder = scratchFolder({ 'a.wav': wav, 'b.wav': wav });
  harness(folder, ['encode', 'a.wav', 'b.wav', '-o', 'x.qfm', '--coder', 'adpcm', '--jobs', '1']);
  harness(folder, ['exec', 'adpcm', '--speech', 'x.qfm', '--wav', 'exec.wav']);
  const result = harness(folder, ['preview', 'x.qfm', '-o', 'preview.wav']);
  expect(result).toEqual({ status: 0, stdout: 'preview.wav: 1.00 s at 8000 Hz\n', stderr: '' });
  expect(readPcm(join(folder, 'preview.wav'))).toEqual(readPcm(join(folder, 'exec.wav')));
});

test('in a folder an earlier preview is replaced, whatever it was, and a recording is not', () => {
  const take = encodeWav({ samples: syntheticSpeech(0.5, 8000), sampleRate: 8000 });
  const folder = scratchFolder({ 'a.wav': wav, 'takes/a.wav': take });
  const preview = (...options) => harness(folder, ['preview', 'a.wav', '--coder', 'pcm', '-o', ...options]);
  expect(preview('takes')).toMatchObject({ status: 2, stderr: expect.stringContaining('did not write it') });
  expect(readFileSync(join(folder, 'takes/a.wav'))).toEqual(take);

  for (const [index, options] of [[], ['--speaker'], []].entries()) {
    writeFileSync(join(folder, 'a.wav'), encodeWav(babble(0.1 * (index + 1))));
    expect(preview('clips', ...options).status).toBe(0);
    const { samples, sampleRate } = readPcm(join(folder, 'clips/a.wav'));
    expect(samples.length / sampleRate).toBeCloseTo(0.1 * (index + 1));
  }
});

test('a page alone is written when only a page is asked for', () => {
  const folder = scratchFolder({ 'a.wav': wav });
  const { status } = harness(folder, ['preview', 'a.wav', '--coder', 'pcm', '--html', 'review.html', '--title', 'Q&A']);
  expect(status).toBe(0);
  expect(readdirSync(folder)).toEqual(['a.wav', 'review.html']);
  expect(readFileSync(join(folder, 'review.html'), 'utf8')).toContain('<h1>Q&amp;A</h1>');
});

test('one bad recording leaves every earlier output as it was', () => {
  const folder = scratchFolder({ 'in/a.wav': wav, 'in/b.wav': 'not yet', 'out/preview/a.wav': 'earlier' });
  const { status, stderr } = harness(folder, ['preview', 'in', '--coder', 'pcm', '--jobs', '1']);
  expect(status).toBe(2);
  expect(stderr).toContain('b.wav: it is a text file');
  expect(readFileSync(join(folder, 'out/preview/a.wav'), 'utf8')).toBe('earlier');
});

test.each(['in', 'link'])('a recording is not replaced by its preview in the folder %s', (output) => {
  const folder = scratchFolder({ 'in/a.wav': wav });
  symlinkSync('in', join(folder, 'link'));
  const { status, stderr } = harness(folder, ['preview', 'in', '-o', output]);
  expect([status, stderr]).toEqual([2, expect.stringContaining('a.wav: the output would replace this input')]);
});

test('text is spoken with no file, and with no warning from Node', () => {
  const folder = scratchFolder();
  const result = harness(folder, ['preview', '--text', 'Good morning!', '--voice', 'rms', '--coder', 'pcm']);
  expect(result).toMatchObject({ status: 0, stderr: '' });
  const { samples } = readPcm(join(folder, 'out/preview/Good_morning.wav'));
  expect(samples.length).toBeGreaterThan(4000);
  expect(peakOf(samples)).toBeGreaterThan(5000);
});

test('a page takes over the phrases of the earlier page that have not changed', () => {
  const folder = scratchFolder({ 'in/a.wav': wav, 'in/b.wav': encodeWav(babble(0.25)) });
  const makePage = (name, ...options) => {
    expect(harness(folder, ['preview', 'in', '--coder', 'adpcm', '--html', name, '-j', '1', ...options]).status).toBe(
      0,
    );
    return readFileSync(join(folder, name), 'utf8');
  };
  // Sound that no run would make shows where a phrase came from.
  const marked = makePage('page.html').replaceAll('base64,ZkxhQ', 'base64,XXXXQ');
  const countMarks = (page) => page.split('base64,XXXXQ').length - 1;
  writeWhole(join(folder, 'page.html'), marked);
  writeWhole(join(folder, 'in/b.wav'), encodeWav(babble(0.375)));
  const again = makePage('page.html');
  expect([countMarks(marked), countMarks(again)]).toEqual([4, 2]);
  expect(again.replaceAll('base64,XXXXQ', 'base64,ZkxhQ')).toBe(makePage('first.html'));
  expect(countMarks(makePage('page.html', '--volume', '3'))).toBe(0);
});

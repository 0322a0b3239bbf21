import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readPcm } from '../audio/wav/read.ts';
import { encodeWav } from '../audio/wav/write.ts';
import { harness, scratchFolder } from '../testing/command.ts';
import { babble } from '../testing/sounds.ts';

const wav = encodeWav(babble(0.5));

test('a preview is the WAV that the same player gives under exec', () => {
  const folder = scratchFolder({ 'a.wav': wav, 'b.wav': wav });
  harness(folder, ['encode', 'a.wav', 'b.wav', '-o', 'x.qfm', '--coder', 'adpcm', '--jobs', '1']);
  harness(folder, ['exec', 'adpcm', '--speech', 'x.qfm', '--wav', 'exec.wav']);
  const result = harness(folder, ['preview', 'x.qfm', '-o', 'preview.wav']);
  expect(result).toEqual({ status: 0, stdout: 'preview.wav: 1.00 s at 8000 Hz\n', stderr: '' });
  expect(readPcm(join(folder, 'preview.wav'))).toEqual(readPcm(join(folder, 'exec.wav')));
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

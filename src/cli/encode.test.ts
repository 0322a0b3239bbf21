import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeWav } from '../audio/wav/write.ts';
import { describePhrase } from '../speech/phrase/describe.ts';
import { readSpeechFile } from '../speech/qfm/speech-file.ts';
import { harness, scratchFolder } from '../testing/command.ts';
import { syntheticSpeech } from '../testing/speech-signals.ts';

const wav = (seconds, sampleRate = 8000) => encodeWav({ samples: syntheticSpeech(seconds, sampleRate), sampleRate });

test('a folder becomes one file, the same on one thread as on two', () => {
  const folder = scratchFolder({ 'words/10.wav': wav(0.5), 'words/2.WAV': wav(0.3, 16000), 'words/add.wav': wav(0.4) });
  const encode = (jobs) =>
    harness(folder, ['encode', 'words', '-o', `${jobs}.qfm`, '--bitrate', '6.2k', '--jobs', jobs]);
  expect(encode('1')).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.stringContaining('1.qfm: 3 phrases, 1.20 s'),
  });
  expect(encode('2').status).toBe(0);
  expect(readFileSync(join(folder, '2.qfm'))).toEqual(readFileSync(join(folder, '1.qfm')));

  const { phrases } = readSpeechFile(join(folder, '1.qfm'));
  const described = phrases.map(({ label, words }) => ({ label, ...describePhrase(words) }));
  expect(described).toMatchObject([
    { label: 'phrase_2', coder: 'celp', seconds: 0.3 },
    { label: 'phrase_10', coder: 'celp', seconds: 0.5 },
    { label: 'phrase_add', coder: 'celp', seconds: 0.4 },
  ]);
  expect(Math.max(...described.map(({ bitrate }) => bitrate))).toBeLessThanOrEqual(6200);
});

test('every bad recording is named, and the earlier output stays', () => {
  const folder = scratchFolder({ 'a.wav': 'text', 'b.wav': wav(0.1), 'c.wav': '', 'x.qfm': 'earlier' });
  const { status, stderr } = harness(folder, ['encode', 'a.wav', 'b.wav', 'c.wav', '-o', 'x.qfm', '--coder', 'pcm']);
  expect([status, readFileSync(join(folder, 'x.qfm'), 'utf8')]).toEqual([2, 'earlier']);
  expect(stderr).toMatch(/^a\.wav: .*\nc\.wav: .*\n$/);
});

test('a thread that dies is named with its recording, and the others are still read', () => {
  const preload = `
    const { parentPort } = require('node:worker_threads');
    const listen = parentPort?.on.bind(parentPort);
    if (parentPort) parentPort.on = (event, handle) =>
      listen(event, (task) => (task.source?.file === 'a.wav' ? process.exit(3) : handle(task)));`;
  const folder = scratchFolder({ 'a.wav': wav(0.3), 'b.wav': wav(0.2), 'c.wav': '', 'preload.cjs': preload });
  const args = ['encode', 'a.wav', 'b.wav', 'c.wav', '-o', 'x.qfm', '--coder', 'pcm', '-j', '2'];
  const { status, stderr } = harness(folder, args, { NODE_OPTIONS: '-r ./preload.cjs' });
  expect(stderr).toMatch(/^a\.wav: the thread that was encoding it died: it exited with status 3\nc\.wav: .*\n$/);
  expect(status).toBe(2);
});

test.each([
  [['-o', 'a.wav'], 'a.wav: the output would take the place of a recording'],
  [['-o', 'x.qfm', '--bitrate', '100'], 'celp cannot keep to 100 bit/s'],
  [['-o', 'x.qfm', '--bitrate', 'high'], '--bitrate: "high" is not a bit rate'],
  [['-o', 'x.qfm', '--sample-rate', '44100'], 'speech plays at 8000 or 10000 Hz, not 44100'],
  [['missing.wav', '-o', 'x.qfm'], 'missing.wav: cannot read it: no such file'],
])('%j is refused', (options, message) => {
  const folder = scratchFolder({ 'a.wav': wav(0.1) });
  expect(harness(folder, ['encode', 'a.wav', ...options])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(join(folder, 'x.qfm'))).toBe(false);
});

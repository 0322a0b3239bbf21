import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { packagePath } from '../support/package-path.ts';
import { harness, scratchFolder } from '../testing/command.ts';

const product = (stem) => [packagePath(`firmware/${stem}.rpj`), '--board', packagePath(`firmware/${stem}.board`)];
const [QUIZ, CLOCK] = [product('quiz/quiz'), product('clock/display/display')];

test('the sound of some presses is what exec records, also for a product that never halts', () => {
  const folder = scratchFolder();
  const presses = [...CLOCK, '--press', '1s hour; 2s speak'];
  expect(harness(folder, ['preview', ...presses, '-o', 'a.wav']).stdout).toMatch(/^a\.wav: .* at 8000 Hz \(said .*one/);
  harness(folder, ['exec', ...presses, '--duration', '20s', '--wav', 'b.wav']);
  expect(readFileSync(join(folder, 'a.wav')).equals(readFileSync(join(folder, 'b.wav')))).toBe(true);
  expect(harness(folder, ['preview', ...presses, '-o', 'c.wav', '--speaker', '--rate', '16k']).stdout).toContain(
    '16000 Hz',
  );
});

test('an image needs no option to be known for a firmware, and its page names no folder of this machine', () => {
  const folder = scratchFolder();
  harness(folder, ['build', QUIZ[0], '-o', 'toy.bin']);
  expect(harness(folder, ['preview', 'toy.bin', '--html', 'toy.html']).stderr).toContain('name the board with --board');
  const [, packed] = /id="product">([^<]+)/.exec(readFileSync(join(folder, 'toy.html'), 'utf8'));
  const data = gunzipSync(Buffer.from(packed, 'base64')).toString();
  expect([data.includes('speak.asm'), data.includes(packagePath('firmware'))]).toEqual([true, false]);
});

test('Intel HEX is known for a firmware by its other extensions too', () => {
  const folder = scratchFolder();
  harness(folder, ['build', QUIZ[0], '-o', 'toy.ihx']);
  expect(harness(folder, ['preview', 'toy.ihx', '--html', 'toy.html']).stderr).toContain('name the board with --board');
});

test.each([
  [['--html', 'a.html', '--coder', 'melp'], '--coder is for a preview of phrases'],
  [['--html', 'a.html', '--dac-bits', '8'], '--dac-bits is for a preview of phrases'],
  [['--html', 'a.html', '--press', '1s 5'], '--press does nothing to the page'],
  [['--html', 'a.html', '-o', 'a.wav', '--press', '1s Q'], 'the board has no key "Q"'],
  [['other.cmm', '--html', 'a.html'], 'name one firmware'],
])('%j is refused', (options, message) => {
  const folder = scratchFolder();
  const { status, stderr } = harness(folder, ['preview', ...QUIZ, ...options]);
  expect([status, stderr, existsSync(join(folder, 'a.html'))]).toEqual([2, expect.stringContaining(message), false]);
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { amplify, toSound } from '../audio/sound.ts';
import { encodeWav } from '../audio/wav/write.ts';
import { harness, scratchFolder } from '../testing/command.ts';
import { babble } from '../testing/sounds.ts';

const files = {
  'a.wav': encodeWav(babble()),
  'soft.wav': encodeWav(amplify(toSound(babble()), 0.5)),
  'notes.wav': 'to be recorded',
};

test.each([
  [['a.wav'], 0, /^a.wav has the same samples as a.wav\n$/],
  [['soft.wav'], 1, /^soft.wav differs from 0.025 s \(sample 200\): softer by 6.0 dB/],
  [['soft.wav', '--tolerance', 'gain<=7dB'], 0, /within the tolerance gain<=7dB\n$/],
  [['notes.wav'], 2, /^notes.wav: it is a text file/],
])('diff a.wav %j exits with %i', (args, expectedStatus, output) => {
  const { status, stdout, stderr } = harness(scratchFolder(files), ['diff', 'a.wav', ...args]);
  expect(status).toBe(expectedStatus);
  expect(status === 2 ? stderr : stdout).toMatch(output);
});

test('gives its verdict as JSON and as a picture', () => {
  const folder = scratchFolder(files);
  const { stdout } = harness(folder, ['diff', 'a.wav', 'soft.wav', '--json', '--picture', 'diff.png']);
  expect(JSON.parse(stdout)).toMatchObject({ passed: false, difference: { kind: 'gain', sample: 200 } });
  expect(PNG.sync.read(readFileSync(join(folder, 'diff.png'))).height).toBeGreaterThan(3 * 256);
});

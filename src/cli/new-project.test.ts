import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readPcm } from '../audio/wav/read.ts';
import { readSpeechFile } from '../speech/qfm/speech-file.ts';
import { harness, scratchFolder } from '../testing/command.ts';
import { expectedPlayback, expectSameSamples } from '../testing/speech-firmware.ts';
import { initProject } from './new-project.ts';

test('a new project passes its suite at once, also in CI and under the strict checks', () => {
  const folder = scratchFolder();
  expect(harness(folder, ['init', 'my toy']).status).toBe(0);
  const project = join(folder, 'my toy');
  const { status, stdout } = harness(project, ['run', 'suite', '--strict', '--fill', 'random'], { CI: 'true' });
  expect([status, stdout]).toEqual([0, expect.stringContaining('3 passed')]);
  for (const file of ['.gitattributes', '.gitignore', '.github/workflows/harness.yml']) {
    expect(existsSync(join(project, file)), file).toBe(true);
  }
});

test('its goldens are what the reference decoder makes of its phrase', async () => {
  const folder = scratchFolder();
  initProject(folder);
  const expected = await expectedPlayback([readSpeechFile(join(folder, 'firmware/hello.qfm')).words]);
  for (const name of ['power-up', 'hello-alone']) {
    expectSameSamples(readPcm(join(folder, `golden/suite/${name}.wav`)).samples, expected);
  }
  const twice = readPcm(join(folder, 'golden/suite/button.wav')).samples;
  expectSameSamples(twice.subarray(0, expected.length), expected);
  expectSameSamples(twice.subarray(-expected.length), expected);
});

test('a README that is there already is kept', () => {
  const folder = scratchFolder({ 'README.md': 'mine' });
  expect(initProject(folder).kept).toEqual(['README.md']);
  expect(readFileSync(join(folder, 'README.md'), 'utf8')).toBe('mine');
});

test('nothing is written if a file of the project proper is in the way', () => {
  const folder = scratchFolder({ 'vectors/suite.csv': 'mine' });
  const { status, stderr } = harness(folder, ['init', '.']);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/suite.csv: it exists already/)]);
  expect(existsSync(join(folder, 'firmware'))).toBe(false);
});

/** A golden shows only that the sound has not changed. These tests show that each of the suite's is right. */
import { existsSync, readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readPcm } from '../src/audio/wav/read.ts';
import { isPlayerName } from '../src/players/names.ts';
import { readSpeechFile, selectPhrases } from '../src/speech/qfm/speech-file.ts';
import { readSuites } from '../src/suite/suite-file.ts';
import { packagePath } from '../src/support/package-path.ts';
import { Problems } from '../src/support/problems.ts';
import { expectedPlayback, expectSameSamples } from '../src/testing/speech-firmware.ts';

const [{ cases }] = readSuites([packagePath('vectors', 'suite.csv')], new Problems());
const goldenFile = (name) => packagePath('golden', 'suite', `${name}.wav`);
const golden = (name) => readPcm(goldenFile(name)).samples;
const phrasesOf = (files, labels) => selectPhrases(files.map(readSpeechFile), labels).map(({ words }) => words);
const vector = (file, ...labels) => phrasesOf([packagePath('vectors', file)], labels);

/** Expects the sounds, each at its start in seconds, with nothing but silence between them. */
function expectSoundsAt(samples, sounds) {
  let end = 0;
  for (const [seconds, sound, tolerance] of sounds) {
    const lead = sound.findIndex((sample) => sample !== 0);
    const start = samples.findIndex((sample, index) => index >= end && sample !== 0) - lead;
    expect(Math.abs(start / 8000 - seconds)).toBeLessThanOrEqual(tolerance);
    end = start + sound.length;
    expectSameSamples(samples.subarray(start, end), sound);
  }
  expect(samples.length).toBe(end);
}

/** Square waves of a quarter of full scale, an eighth of a second each. */
function expectNotes(samples, seconds) {
  expect(Math.abs(samples.length - 8000 * seconds)).toBeLessThanOrEqual(2);
  expect(new Set(samples.subarray(1))).toEqual(new Set([8192, -8192]));
  for (const [note, hertz] of [440, 554, 659, 880].slice(0, Math.ceil(8 * seconds)).entries()) {
    const sound = samples.subarray(1000 * note + 2, 1000 * note + 1000);
    const turns = [...sound.keys()].filter((index) => index > 0 && sound[index] !== sound[index - 1]);
    const measured = ((turns.length - 1) * 4000) / (turns.at(-1) - turns[0]);
    expect(Math.abs(measured / hertz - 1)).toBeLessThan(0.003);
  }
}

/** The cases that are more than a bundled player speaking once. */
const OTHER_CHECKS = {
  'c605-across-pages': async (samples) =>
    expectSameSamples(samples, await expectedPlayback([...vector('adpcm.qfm'), ...vector('digits.qfm', 'two')])),
  'c604-slave': async (samples) => expectSameSamples(samples, await expectedPlayback(vector('digits.qfm', 'two'))),
  'prebuilt-image': async (samples) => expectSameSamples(samples, await expectedPlayback(vector('digits.qfm'))),
  keypad: async (samples) =>
    expectSoundsAt(samples, [
      [0, await expectedPlayback(vector('digits.qfm', 'three')), 0],
      [0.9, await expectedPlayback(vector('digits.qfm', 'one')), 0.005],
    ]),
  'reset-while-speaking': async (samples) => {
    const whole = await expectedPlayback(vector('pcm.qfm'));
    const cut = samples.subarray(0, 2000).findLastIndex((sample) => sample !== 0);
    expect(Math.abs(cut / 8000 - 0.2)).toBeLessThan(0.002);
    expectSoundsAt(samples, [
      [0, whole.subarray(0, cut + 1), 0],
      [0.3, whole, 0.002],
    ]);
  },
  tone: (samples) => expectNotes(samples, 0.5),
  'tone-cut-short': (samples) => expectNotes(samples, 0.2),
};

const SILENT = ['comparator'];

describe.each(cases)('$name', ({ name, settings }) => {
  test('has the golden that the decoders, or arithmetic, predict', async () => {
    if (SILENT.includes(name)) return expect(existsSync(goldenFile(name))).toBe(false);
    if (name in OTHER_CHECKS) return OTHER_CHECKS[name](golden(name));
    expect(isPlayerName(settings.firmware)).toBe(true);
    expectSameSamples(golden(name), await expectedPlayback(phrasesOf(settings.speech, settings.phrases), settings));
  });
});

test('the suite plays every phrase of the vectors', () => {
  const played = cases.flatMap(({ settings: { speech = [], phrases } }) =>
    selectPhrases(speech.map(readSpeechFile), phrases).map(({ file, label }) => `${basename(file)} ${label}`),
  );
  const stored = readdirSync(packagePath('vectors'))
    .filter((file) => file.endsWith('.qfm'))
    .flatMap((file) => readSpeechFile(packagePath('vectors', file)).phrases.map(({ label }) => `${file} ${label}`));
  expect(new Set(played)).toEqual(new Set(stored));
});

import { join, relative } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { peakOf } from '../audio/sound.ts';
import { encodeWav } from '../audio/wav/write.ts';
import { formatQfm } from '../speech/qfm/text.ts';
import { scratchFolder } from '../testing/command.ts';
import { randomWords } from '../testing/speech-signals.ts';
import { assembleText } from '../toolchain/index.ts';
import { labelsFor } from './labels.ts';
import { loadRecording } from './prepare.ts';
import { findRecordings } from './recordings.ts';

describe('labels', () => {
  test.each([
    ['Good morning.WAV', 'Good_morning'],
    ['déjà vu.wav', 'deja_vu'],
    ["o'clock.wav", 'oclock'],
    ['Straße.wav', 'Strasse'],
    ['да.wav', 'u434u430'],
    ['1st.wav', 'phrase_1st'],
    ['add.wav', 'phrase_add'],
    ['a0.wav', 'phrase_a0'],
    ['data.wav', 'phrase_data'],
    ['for.wav', 'phrase_for'],
    ['speak.wav', 'phrase_speak'],
    ['???.wav', 'phrase'],
  ])('%s becomes %s', (name, label) => {
    expect(labelsFor([name])).toEqual([label]);
  });

  test('that would be alike are numbered, without taking the label of another file', () => {
    expect(labelsFor(['a b.wav', 'a-b.wav', 'A_B.wav', 'a_b_2.wav'])).toEqual(['a_b', 'a_b_3', 'A_B_4', 'a_b_2']);
  });

  test('of any names are distinct, and assemble', () => {
    const name = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.string({ maxLength: 3 }),
      fc.constantFrom('R7', 'jz', 'END', 'ph', 'phrase_2', 'phrase'),
    );
    const property = fc.property(fc.array(name, { minLength: 1, maxLength: 20 }), (names) => {
      const labels = labelsFor(names);
      expect(new Set(labels.map((label) => label.toLowerCase())).size).toBe(names.length);
      const speech = formatQfm(labels.map((label) => ({ label, words: Uint16Array.of(1) })));
      const { symbols } = assembleText(`${labels.map((label) => ` mov a0, ${label}\n`).join('')}${speech}`);
      expect(labels.filter((label) => !symbols.has(label))).toEqual([]);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('a folder', () => {
  test('gives its WAV files and those below it in order, and no hidden ones', () => {
    const names = ['10.wav', '9.WAV', 'b c.wav', 'b.wav', 'fr/b.wav', '._b.wav', 'notes.txt'];
    const folder = scratchFolder(Object.fromEntries(names.map((name) => [name, ''])));
    expect(findRecordings([folder]).map(({ file, label }) => [relative(folder, file), label])).toEqual([
      ['9.WAV', 'phrase_9'],
      ['10.wav', 'phrase_10'],
      ['b.wav', 'b'],
      ['b c.wav', 'b_c'],
      [join('fr', 'b.wav'), 'fr_b'],
    ]);
  });

  test('with none is refused', () => {
    expect(() => findRecordings([scratchFolder({ 'a.mp3': '' })])).toThrow('there is no .wav file in this folder');
  });
});

describe('a recording', () => {
  const load = (sampleAt, options) => {
    const samples = Int16Array.from({ length: 12_000 }, (_, index) => sampleAt(index));
    const folder = scratchFolder({ 'a.wav': encodeWav({ samples, sampleRate: 8000 }) });
    return loadRecording(join(folder, 'a.wav'), { sampleRate: 8000, ...options });
  };
  /** Two beeps of 0.1 s, which start 0.5 s and 0.9 s in. */
  const beeps = (index) => ([5, 9].includes(Math.floor(index / 800)) ? 4000 * Math.sin(index) : 0);

  test('is left as it is unless asked', async () => {
    const { samples, notes } = await load(beeps);
    expect([samples.length, peakOf(samples), notes]).toEqual([12_000, 3999, []]);
  });

  test('is trimmed to 30 ms either side of its sound, even over hiss and an offset, and keeps its pauses', async () => {
    const random = randomWords(1);
    expect((await load(beeps, { trim: true })).samples.length).toBe(4000 + 480);
    expect((await load((index) => beeps(index) + 500 + random() / 400, { trim: true })).samples.length).toBe(
      4000 + 480,
    );
  });

  test('that is all sound is not trimmed', async () => {
    expect((await load((index) => 4000 * Math.sin(index), { trim: true })).samples.length).toBe(12_000);
  });

  test('is normalized to −3 dBFS', async () => {
    expect(peakOf((await load(beeps, { normalize: true })).samples)).toBe(23_198);
  });

  test('of silence stays silent, with a warning', async () => {
    const { samples, notes } = await load(() => 0, { trim: true, normalize: true });
    expect([samples.length, peakOf(samples), notes]).toEqual([240, 0, ['warning: it holds only silence']]);
  });
});

import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatQfm } from '../speech/qfm/text.ts';
import { scratchFolder } from '../testing/command.ts';
import { assembleText } from '../toolchain/index.ts';
import { labelOf, labelsFor } from './labels.ts';
import { expandPatterns, findRecordings, withoutExtension } from './recordings.ts';

const claimsOf = (names) => names.map((name) => ({ name, path: name }));
const emptyFiles = (names) => scratchFolder(Object.fromEntries(names.map((name) => [name, ''])));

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
    expect(labelOf(withoutExtension(name))).toBe(label);
  });

  test('never pass to another recording when one is added, and stay if the earlier output has them', () => {
    const name = fc.constantFrom('a b', 'a-b', 'A_B', 'a_b_2', 'мой', 'мои', 'かき', 'かぎ', 'yes');
    const property = fc.property(fc.uniqueArray(name, { minLength: 2 }), fc.nat(), (names, choice) => {
      const fewer = names.toSpliced(choice % names.length, 1);
      const before = labelsFor(claimsOf(fewer));
      const holders = new Map(before.map((label, index) => [label.toLowerCase(), fewer[index]]));
      for (const [index, label] of labelsFor(claimsOf(names)).entries()) {
        expect(holders.get(label.toLowerCase()) ?? names[index]).toBe(names[index]);
      }
      const remembered = labelsFor(
        claimsOf(names).map((claim) => ({ ...claim, earlier: before[fewer.indexOf(claim.name)] })),
      );
      expect(remembered.toSpliced(choice % names.length, 1)).toEqual(before);
    });
    fc.assert(property, { seed: 1 });
  });

  test('of a WAV stay when a copy in another format stands beside it', () => {
    const claims = [
      { name: 'yes', path: 'yes.mp3' },
      { name: 'yes', path: 'yes.wav', isPreferred: true },
    ];
    expect(labelsFor(claims)).toEqual([expect.stringMatching(/^yes_\w{4}$/), 'yes']);
  });

  test('of any names are distinct, and assemble', () => {
    const name = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.string({ maxLength: 3 }),
      fc.constantFrom('R7', 'jz', 'END', 'ph', 'phrase_2', 'phrase'),
    );
    const property = fc.property(fc.array(name, { minLength: 1, maxLength: 20 }), (names) => {
      const labels = labelsFor(claimsOf(names));
      expect(new Set(labels.map((label) => label.toLowerCase())).size).toBe(names.length);
      const speech = formatQfm(labels.map((label) => ({ label, words: Uint16Array.of(1) })));
      const { symbols } = assembleText(`${labels.map((label) => ` mov a0, ${label}\n`).join('')}${speech}`);
      expect(labels.filter((label) => !symbols.has(label))).toEqual([]);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('a folder', () => {
  test('gives its recordings and those below it in order, and names what it passes over', () => {
    const recordings = ['9.WAV', '10.wav', 'b.flac', 'b c.wav', join('fr', 'b.mp3')];
    const folder = emptyFiles([...recordings, '._b.wav', 'script.doc', 'c.m4a', 'words.qfm', '10.txt']);
    const notes = [];
    expect(findRecordings(folder, (note) => notes.push(note)).map(({ name }) => name)).toEqual(recordings);
    expect(notes).toEqual([
      expect.stringContaining('over c.m4a: a format'),
      expect.stringContaining('over script.doc: not'),
    ]);
  });

  test('follows links to folders, but not round a loop', () => {
    const folder = emptyFiles(['words/yes.wav', 'common/help.wav']);
    symlinkSync('../common', join(folder, 'words/common'));
    symlinkSync('../words', join(folder, 'common/back'));
    expect(findRecordings(join(folder, 'words')).map(({ name }) => name)).toEqual([
      join('common', 'help.wav'),
      'yes.wav',
    ]);
  });

  test('with none is refused', () => {
    expect(() => findRecordings(emptyFiles(['a.m4a']))).toThrow(/no recording in this folder\n.*passed over a.m4a/);
  });
});

test('a pattern is expanded, unless a file has that very name', async () => {
  const folder = emptyFiles(['10.wav', '9.WAV', 'a.mp3', 'take[1].flac']);
  const found = await expandPatterns([join(folder, '*.wav'), join(folder, 'take[1].flac')]);
  expect(found.map((file) => relative(folder, file))).toEqual(['9.WAV', '10.wav', 'take[1].flac']);
  await expect(expandPatterns([join(folder, '*.ogg')])).rejects.toThrow('no file matches this pattern');
});

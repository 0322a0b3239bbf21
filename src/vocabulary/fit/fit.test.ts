import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { encodeWav } from '../../audio/wav/write.ts';
import { sine } from '../../testing/sounds.ts';
import { changedLabels, speechWav, VocabularyFolder } from '../../testing/vocabulary.ts';
import { buildFirmware } from '../../toolchain/index.ts';
import { memoryUse } from '../../toolchain/memory-use.ts';
import { adjust } from './adjust.ts';
import { FITTING_CODERS, impairmentAt, sumOf, wordsAt } from './model.ts';
import { choosePlan } from './plan.ts';
import { findRoom } from './room.ts';

const itemOf = (seconds, more) => ({ seconds, sampleRate: 8000, difficulty: 1, ...more });
const roomOf = (limit) => () => ({ limit, aim: 0.98 * limit });
const totalOf = (phrases) => sumOf(Object.values(phrases), ({ words }) => words);

describe('a plan', () => {
  test('fills 95% of any room in which it is not at its best, with one coder for each voice', () => {
    const voice = fc.array(fc.double({ min: 0.3, max: 5, noNaN: true }), { minLength: 3, maxLength: 8 });
    const property = fc.property(
      fc.array(voice, { minLength: 1, maxLength: 3 }),
      fc.integer({ min: 850, max: 20_000 }),
      (voices, bitrate) => {
        const items = voices.flat().map((seconds) => itemOf(seconds));
        let next = 0;
        const groups = voices.map((lengths) => lengths.map(() => next++));
        const room = Math.floor((bitrate * sumOf(items, ({ seconds }) => seconds)) / 16);
        const { codings, words } = choosePlan(items, groups, FITTING_CODERS, roomOf(room));
        expect(words).toBeLessThanOrEqual(room);
        if (codings.some(({ bitrate }) => bitrate !== 16_000)) expect(words).toBeGreaterThanOrEqual(0.95 * room);
        for (const group of groups) expect(new Set(group.map((index) => codings[index].coder)).size).toBe(1);
      },
    );
    fc.assert(property, { seed: 1 });
  });

  test('is as good as the best of a search through the rates', () => {
    const items = [itemOf(2, { difficulty: 1.5 }), itemOf(3, { difficulty: 0.7 })];
    const plan = choosePlan(items, [[0, 1]], FITTING_CODERS, () => ({ limit: 2000, aim: 2000 }));
    const rivals = Array.from({ length: 800 }, (_, step) => {
      const bitrate = 3000 + 10 * step;
      return [bitrate, (2000 * 16 - 2 * bitrate) / 3].map((each) => ({ coder: 'celp', bitrate: each }));
    });
    const best = Math.min(
      ...rivals.map((codings) => sumOf(codings, (coding, index) => impairmentAt(coding, items[index]))),
    );
    expect(plan.impairment / best).toBeCloseTo(1, 2);
    expect(plan.codings[0].bitrate).toBeGreaterThan(1.3 * plan.codings[1].bitrate);
  });

  test("gives up a better coder whose decoder would take the speech's room", () => {
    const coderWith = (celpWords) => {
      const allowance = (coders) => roomOf(coders.includes('celp') ? 6000 - celpWords : 6000)();
      return choosePlan([itemOf(15)], [[0]], FITTING_CODERS, allowance).codings[0].coder;
    };
    expect([coderWith(0), coderWith(3000)]).toEqual(['celp', 'melp']);
  });
});

describe('an adjustment', () => {
  const coding = { coder: 'melp', bitrate: 2400 };
  const encoded = [1, 8, 2, 6, 1].map((seconds) => ({ item: itemOf(seconds), coding, words: 150 * seconds }));
  const moved = (entries, limit) => {
    const codings = adjust(entries, { least: 0.95 * limit, aim: 0.98 * limit, limit });
    if (!codings) return undefined;
    const share = sumOf(codings, (each, index) => wordsAt(each, entries[index].item)) / limit;
    expect(share >= 0.95 && share <= 1).toBe(true);
    return [...codings.keys()].filter((index) => codings[index].bitrate !== 2400);
  };

  test.each([
    [0.3, []],
    [0.9, [5]],
    [3, [1, 5]],
    [6, [1, 3, 5]],
    [20, undefined],
  ])('for a new phrase of %d s changes %j', (seconds, indices) => {
    expect(moved([...encoded, { item: itemOf(seconds), coding }], 2800)).toEqual(indices);
  });

  test('fills room that has come free with the longest phrase', () => {
    expect(moved(encoded, 3200)).toEqual([1]);
  });
});

describe('fitting', () => {
  const FILES = {
    'a.wav': speechWav(0.5),
    'b.wav': speechWav(0.75),
    'c.wav': speechWav(1.25),
    'beep.wav': encodeWav(sine(1500, 8000, 0.3)),
  };
  const ROWS = 'file,coder\na.wav\nb.wav\nc.wav\n';

  test('leaves named rows alone, keeps a tone from the vocoders, and changes nothing the second time', async () => {
    const project = new VocabularyFolder({
      ...FILES,
      'd.wav': speechWav(0.1),
      'words.csv': `${ROWS}beep.wav\nd.wav,pcm`,
    });
    const { phrases, notes } = await project.encode({ fit: '800' });
    expect(Object.values(phrases).map(({ coder }) => coder)).toEqual(['melp', 'melp', 'melp', 'celp', 'pcm']);
    expect(totalOf(phrases)).toBeGreaterThanOrEqual(760);
    expect([totalOf(phrases) <= 800, notes]).toEqual([true, []]);
    expect((await project.encode({ fit: '800 words' })).lines).toContain('0 encoded, 5 kept as they were');
    expect((await project.encode({ fit: '800', check: true })).isStale).toBeUndefined();
    expect((await project.encode({ fit: '700', check: true })).lines[1]).toContain('no longer fit the 700');
    expect((await project.encode()).notes).toEqual([expect.stringContaining('it was made with --fit')]);
  });

  test('makes room for a new phrase in just one other, and chooses anew for another room', async () => {
    const project = new VocabularyFolder({ ...FILES, 'd.wav': speechWav(0.4), 'words.csv': ROWS });
    const { phrases: before } = await project.encode({ fit: '350' });
    project.write('words.csv', `${ROWS}d.wav`);
    const { phrases } = await project.encode({ fit: '350' });
    expect([changedLabels(before, phrases), totalOf(phrases) <= 350]).toEqual([
      ['c', 'd'].map((label) => expect.stringMatching(label)),
      true,
    ]);
    const { phrases: larger } = await project.encode({ fit: '1200' });
    expect(new Set(Object.values(larger).map(({ coder }) => coder))).toEqual(new Set(['celp']));
    expect(new Set(Object.values(larger).map(({ bitrate }) => Math.round(bitrate / 200))).size).toBeGreaterThan(1);
    expect(totalOf(larger)).toBeGreaterThanOrEqual(1140);
  });

  test('says by how much the speech is too large, and the room that it names is enough', async () => {
    const project = new VocabularyFolder({ ...FILES, 'words.csv': ROWS });
    await expect(project.encode({ fit: '100' })).rejects.toThrow(
      /needs 124 words, 24 more than the 100 .*\n {2}take out 0\.5 s of the 2\.5 s/,
    );
    expect(totalOf((await project.encode({ fit: '124' })).phrases)).toBeLessThanOrEqual(124);
  });
});

describe('the room of a firmware', () => {
  const cmm = (define) =>
    `#define ${define} 1\n#include <talk.h>\n#include "words.qfm"\ncmm_func main() { talk_init(); speak(yes); }`;
  const roomIn = (project, name) =>
    findRoom({ fit: project.path(name), output: project.path('words.qfm'), labels: ['yes'] });

  test.each(['melp', 'adpcm'])('is what a build with %s leaves, before the speech exists', async (coder) => {
    const project = new VocabularyFolder({ 'main.cmm': cmm('TALK_AUTO'), 'yes.wav': speechWav(0.3) });
    const room = roomIn(project, 'main.cmm').wordsFor([coder]);
    const { phrases } = await project.encode({ recordings: ['yes.wav'], coder });
    expect(memoryUse(buildFirmware([project.path('main.cmm')])).rom.free).toBe(room - phrases.yes.words);
  });

  test('is only for the decoders that it names', async () => {
    const project = new VocabularyFolder({
      'main.cmm': cmm('TALK_LPC'),
      'yes.wav': speechWav(0.3),
      'words.csv': 'file,coder\nyes.wav,celp',
    });
    const fit = project.path('main.cmm');
    expect((await project.encode({ recordings: ['yes.wav'], fit })).phrases.yes.coder).toBe('lpc');
    await expect(project.encode({ fit })).rejects.toThrow('words.csv:2: the firmware has no decoder for celp');
  });

  test('is the one run that the speech can lie in, where fixed code divides the ROM', () => {
    const project = new VocabularyFolder({
      'main.cmm': cmm('TALK_PCM'),
      'fixed.asm': ' AORG 0x3000\n DATA 1',
      'toy.rpj': 'project 1\nsource main.cmm\nsource fixed.asm',
    });
    expect(roomIn(project, 'toy.rpj').wordsFor(['pcm'])).toBe(0x7f00 - 0x3001);
  });

  test('is that of the data ROM, if the project puts the speech there', () => {
    const project = new VocabularyFolder({
      'main.asm': 'main call talk_init\n END main',
      'toy.rpj': 'project 1\ndevice C601\nsource main.asm\nsource <talk/talk.asm>\ndata-rom words.qfm',
    });
    expect(roomIn(project, 'toy.rpj').wordsFor(['celp'])).toBe(65_536);
  });

  test.each([
    ['main.cmm', cmm('TALK_AUTO')],
    ['toy.rpj', 'project 1\ndevice C601\nsource main.asm\nsource <talk/talk.asm>\ndata-rom words.qfm'],
  ])('is refused in one line if %s has the phrases from another .qfm', async (name, text) => {
    const project = new VocabularyFolder({
      [name]: text,
      'main.asm': 'main call talk_init\n END main',
      'no.wav': speechWav(0.1),
      'yes.wav': speechWav(0.1),
    });
    await project.encode({ recordings: ['no.wav', 'yes.wav'], coder: 'pcm' });
    const roomFor = (labels) => findRoom({ fit: project.path(name), output: project.path('trial.qfm'), labels });
    expect(() => roomFor(['maybe', 'yes'])).toThrow(
      /^.*: it takes "yes" from .*words\.qfm, not from .*trial\.qfm; .*$/,
    );
    expect(roomFor(['maybe']).wordsFor(['pcm'])).toBeGreaterThan(0);
  });

  test.each(['toy.bin', 'toy.hex', 'toy.ihx'])('is not sought in the image %s', (name) => {
    expect(() => roomIn(new VocabularyFolder({ [name]: '' }), name)).toThrow('a ROM image has its speech already');
  });

  test("cannot be found while the firmware has an error, which is the user's to see", () => {
    const project = new VocabularyFolder({ 'main.cmm': cmm('TALK_AUTO').replace('(yes)', '(yess)') });
    expect(() => roomIn(project, 'main.cmm')).toThrow(/main\.cmm:4: .*yess/);
  });
});

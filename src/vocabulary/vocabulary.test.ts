import { readFileSync, renameSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { encodeWav } from '../audio/wav/write.ts';
import { encodePhrase } from '../speech/phrase/codec.ts';
import { formatQfm } from '../speech/qfm/text.ts';
import { Problems } from '../support/problems.ts';
import { sine } from '../testing/sounds.ts';
import { syntheticSpeech } from '../testing/speech-signals.ts';
import { changedLabels, speechWav, VocabularyFolder } from '../testing/vocabulary.ts';
import { assembleText } from '../toolchain/index.ts';
import { formatNote, readEarlierOutput } from './source-notes.ts';
import { parseText, synthesise } from './synthesiser.ts';
import { CSV_HEADER, formatRow, readVocabularyFile } from './vocabulary-file.ts';
import { VOICES } from './voices.ts';

const TAKES = { 'takes/yes.wav': speechWav(0.3), 'takes/no.wav': speechWav(0.4) };
const withRows = (rows, files) => new VocabularyFolder({ ...TAKES, ...files, 'words.csv': rows.join('\n') });
const complaintsOf = (promise) =>
  promise.then(
    () => [],
    ({ problems }) => problems.map(({ line, message }) => `${line}: ${message}`),
  );

describe('a vocabulary file', () => {
  test('gives each row its own settings, and empty cells those of the command', async () => {
    const { phrases, notes } = await withRows([
      'The quiz, second draft',
      'Label;File;Text;Coder;Bit rate;Gain;Trim;Notes',
      ';takes\\yes.wav;Yes!;;;;;the text is only a caption',
      'soft;takes/yes.wav;;PCM;;-6,0 dB',
      'loud;takes/yes.wav;;pcm',
      'small;takes/no.wav;;melp;1.2k',
      ';;Well done!',
      'whole;;Well done!;;;;no',
    ]).encode({ coder: 'celp', bitrate: '8000', trim: true });
    expect(Object.entries(phrases).map(([label, { coder }]) => `${label} ${coder}`)).toEqual([
      'yes celp',
      'soft pcm',
      'loud pcm',
      'small melp',
      'Well_done celp',
      'whole celp',
    ]);
    expect(phrases.yes.bitrate).toBeGreaterThan(6000);
    expect(phrases.small.bitrate).toBeLessThanOrEqual(1200);
    const peak = ({ data }) => Math.max(...data.slice(3).map((word) => Math.abs((word << 16) >> 24)));
    expect(peak(phrases.loud) / peak(phrases.soft)).toBeCloseTo(2, 0);
    expect(phrases.whole.seconds - phrases.Well_done.seconds).toBeGreaterThan(0.1);
    expect(notes).toEqual([]);
  });

  test('has all its errors listed at once, with their lines', async () => {
    const project = withRows(
      [
        'label,file,from,text,voice,coder,bitrate,gain,trim,normalize',
        'for,takes/yes.wav',
        'a,takes/gone.wav',
        'A,,,Hello,slut,kelp',
        'b,,,Привет',
        'c',
        'd,takes/no.wav,,,,adpcm,4800,loud,maybe,rms',
        'e,takes/no.wav,9s',
        'f,takes/bad.wav',
        'g,takes/no.wav,intro',
        'h,,1s,Hello',
      ],
      { 'takes/bad.wav': 'not yet' },
    );
    const expected = [
      /^2: label: "for" means something else.*"phrase_for"/,
      /^3: .*gone\.wav: cannot read it/,
      /^4: voice: .*did you mean "slt"/,
      /^4: coder: .*did you mean "celp"/,
      /^4: the label "A" is already used on line 3/,
      /^5: text: .*only English/,
      /^6: the row has neither/,
      /^7: normalize: /,
      /^7: trim: /,
      /^7: gain: /,
      /^7: adpcm cannot keep to 4800/,
      /^8: .*it lasts 0.40 s, so it has no part from 9 s/,
      /^9: .*bad\.wav: it is a text file/,
      /^10: .*has no marker "intro"/,
      /^11: "from" and "to" choose a part of a file/,
    ];
    expect(await complaintsOf(project.encode())).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  });

  test('is written from a folder, gives the same speech as that, and is not written over', async () => {
    const project = new VocabularyFolder(TAKES);
    const options = { recordings: ['takes'], coder: 'adpcm', loudness: true, trim: true };
    await project.encode({ ...options, output: 'script/words.csv' });
    expect(readFileSync(project.path('script/words.csv'), 'utf8')).toContain(
      '\r\nno,../takes/no.wav,,,,,adpcm,,,yes,loudness,\r\n',
    );
    const direct = await project.encode({ ...options, output: 'direct.qfm' });
    expect((await project.encode({ recordings: ['script/words.csv'] })).phrases).toEqual(direct.phrases);
    await expect(project.encode({ ...options, output: 'script/words.csv' })).rejects.toThrow('it exists already');
  });

  test('keeps any text as text, in a spreadsheet and on the way back', () => {
    const project = new VocabularyFolder({});
    const risky = ['=1+1', '+44 20', '-5 degrees', '@home', '007', '3/4', '1e5', '7:30 pm', 'May 1', 'TRUE', "'=x"];
    for (const text of risky) expect(formatRow({ text }, '.')).toContain(`,'${text},`);
    const texts = fc.oneof(fc.constantFrom(...risky, "'Tis", 'a\nb', '#1; "so"'), fc.string({ minLength: 1 }));
    const property = fc.property(
      texts.filter((text) => text.trim() === text),
      (text) => {
        project.write('words.csv', CSV_HEADER + formatRow({ label: 'x', text, notes: 'slow, please' }, '.'));
        const [{ cells }] = readVocabularyFile(project.path('words.csv'), new Problems());
        expect(cells).toEqual({ label: 'x', text, notes: 'slow, please' });
      },
    );
    fc.assert(property, { seed: 1 });
  });
});

describe('the synthesiser', () => {
  test('has five voices, and says a text the same way each time', async () => {
    const sounds = [];
    for (const voice of [...VOICES, VOICES[0]])
      sounds.push((await synthesise('-o is no option', voice)).samples.join());
    expect(new Set(sounds).size).toBe(5);
    expect(sounds[5] === sounds[0]).toBe(true);
  });

  test('is given what a word processor writes in plain letters', () => {
    expect(parseText('“Café’s open” — at 20°…')).toBe('"Cafe\'s open", at 20 degrees ...');
    expect(() => parseText('?!')).toThrow('no word to say');
  });
});

describe('a long take', () => {
  const take = Buffer.from(speechWav(1));
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const chunk = (id, ...parts) => {
    const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
    return Buffer.concat([Buffer.from(id), words(body.length), body, Buffer.alloc(body.length % 2)]);
  };
  const cues = chunk(
    'cue ',
    words(3),
    ...[
      [7, 4000],
      [1, 800],
      [2, 6400],
    ].map(([id, at]) => words(id, at, 0, 0, 0, at)),
  );
  const names = chunk(
    'LIST',
    'adtl',
    chunk('labl', words(1), 'zero\0'),
    chunk('ltxt', words(1, 1600, 0, 0, 0)),
    chunk('labl', words(7), 'one\0'),
  );
  const excerpt = async (from, to) => [
    ...(await encodePhrase(syntheticSpeech(1).subarray(from, to), { coder: 'pcm', sampleRate: 8000 })),
  ];

  test.each([
    ['its cue markers', { 'take.wav': Buffer.concat([take, cues, names]), 'take.txt': 'The script' }],
    [
      "Audacity's labels",
      { 'take.wav': take, 'take.txt': '0,1\t0,3\tzero\r\n\\\t100\t900\r\n0.5\t0.5\tone\r\n0.8\t0.8\t\r\n' },
    ],
  ])('is split by %s', async (_, files) => {
    const project = new VocabularyFolder({
      ...files,
      'words.csv': 'label,file,from,to\n,take.wav,One\nx,take.wav,zero,one\ny,take.wav,0:00.25,750ms',
    });
    const { phrases } = await project.encode({ recordings: ['take.wav'], split: true, coder: 'pcm' });
    expect(Object.entries(phrases).map(([label, { data }]) => [label, data])).toEqual([
      ['zero', await excerpt(800, 2400)],
      ['one', await excerpt(4000, 6400)],
      ['take_3', await excerpt(6400)],
    ]);
    const rows = (await project.encode({ coder: 'pcm' })).phrases;
    expect([rows.One.data, rows.x.data, rows.y.data]).toEqual([
      phrases.one.data,
      await excerpt(800, 4000),
      await excerpt(2000, 6000),
    ]);
  });

  test('without markers, or with a damaged label file, is refused', async () => {
    const project = new VocabularyFolder({ 'take.wav': take });
    await expect(project.encode({ recordings: ['take.wav'], split: true })).rejects.toThrow('--split found no markers');
    project.write('take.txt', '0\t0.2\tyes\n0.9\t0.4\tno\n');
    await expect(project.encode({ recordings: ['take.wav'], split: true })).rejects.toThrow(
      'take.txt:2: expected a start',
    );
  });
});

describe('the earlier output', () => {
  const ROWS = ['label,file,gain', 'yes,takes/yes.wav', 'no,takes/no.wav'];
  const OPTIONS = { coder: 'adpcm' };

  /** Its words are not what today's encoder gives. */
  async function madeByAnotherEncoder() {
    const project = withRows(ROWS);
    const { phrases: fresh } = await project.encode(OPTIONS);
    const qfm = project.path('words.qfm');
    const older = readEarlierOutput(qfm).noted.map((phrase) => ({
      ...phrase,
      words: phrase.words.with(9, phrase.words[9] ^ 1),
    }));
    project.write('words.qfm', formatQfm(older.map((phrase) => ({ ...phrase, note: formatNote(phrase, qfm) }))));
    return { project, fresh, text: () => readFileSync(qfm, 'utf8') };
  }

  test('keeps its words after an upgrade, until --fresh', async () => {
    const { project, fresh, text } = await madeByAnotherEncoder();
    const before = text();
    expect((await project.encode(OPTIONS)).lines).toContain('0 encoded, 2 kept as they were');
    expect(text()).toBe(before);
    expect((await project.encode({ ...OPTIONS, fresh: true })).phrases).toEqual(fresh);
  });

  test.each([
    ['a recording', (project) => project.write('takes/no.wav', speechWav(0.2)), ['no']],
    ['a setting', (project) => project.write('words.csv', ROWS.with(1, 'yes,takes/yes.wav,-1').join('\n')), ['yes']],
    [
      'a word of the .qfm',
      (project, text) => project.write('words.qfm', text().replace(/0x\w{4}\n$/, '0x1234\n')),
      ['no'],
    ],
  ])('is out of date in just one phrase if %s changes', async (_, change, labels) => {
    const { project, text } = await madeByAnotherEncoder();
    const { phrases } = await project.encode(OPTIONS);
    expect((await project.encode({ ...OPTIONS, check: true })).isStale).toBeUndefined();
    change(project, text);
    const before = text();
    const { isStale, lines } = await project.encode({ ...OPTIONS, check: true });
    expect([isStale, lines.slice(1).map((line) => line.trim().split(' ')[0]), text()]).toEqual([true, labels, before]);
    expect(changedLabels(phrases, (await project.encode(OPTIONS)).phrases)).toEqual(labels);
  });

  test.each([
    [[ROWS[0], ROWS[1]], 'no is no longer wanted'],
    [[...ROWS, 'again,takes/no.wav'], 'again is missing'],
    [[ROWS[0], ROWS[2], ROWS[1]], 'another order'],
    [[ROWS[0], 'yes,takes/no.wav', 'no,takes/yes.wav'], 'yes was made from another source'],
  ])('is out of date for %j', async (rows, reason) => {
    const { project } = await madeByAnotherEncoder();
    project.write('words.csv', rows.join('\n'));
    expect(await project.encode({ ...OPTIONS, check: true })).toMatchObject({
      isStale: true,
      lines: expect.arrayContaining([expect.stringContaining(reason)]),
    });
  });

  test('follows a recording that is moved, and its notes assemble whatever the name', async () => {
    const { project, fresh, text } = await madeByAnotherEncoder();
    renameSync(project.path('takes/no.wav'), project.path("нет; it's #1.wav"));
    project.write('words.csv', ROWS.with(2, "nyet,нет; it's #1.wav").join('\n'));
    expect((await project.encode(OPTIONS)).phrases.nyet.data).toEqual(fresh.no.data.with(9, fresh.no.data[9] ^ 1));
    expect(text()).toContain(`; source 1 {"file":"нет; it's #1.wav"`);
    expect(assembleText(text()).symbols.has('nyet')).toBe(true);
  });

  test('holds a label for its recording when a rival is added', async () => {
    const project = new VocabularyFolder({ 'takes/мой.wav': speechWav(0.3) });
    const encode = () => project.encode({ ...OPTIONS, recordings: ['takes'] });
    const { phrases: before } = await encode();
    project.write('takes/мои.wav', speechWav(0.2));
    const { phrases, notes } = await encode();
    expect(phrases).toMatchObject(before);
    expect(notes).toEqual([expect.stringMatching(/мои\.wav: another name gives the label u43cu43eu438 too/)]);
  });
});

test('a sound that a vocoder cannot carry gets a warning', async () => {
  const project = new VocabularyFolder({ 'note.wav': encodeWav(sine(880, 8000, 0.4)) });
  const { notes } = await project.encode({ recordings: ['note.wav'], coder: 'melp' });
  expect(notes).toEqual([expect.stringMatching(/note\.wav: warning: .*880 Hz/)]);
});

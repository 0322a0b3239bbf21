import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../support/errors.ts';
import { scratchFolder } from '../../testing/command.ts';
import { randomPhrase } from '../../testing/speech-signals.ts';
import { assembleText } from '../../toolchain/index.ts';
import { MAX_SPEECH_FILE_BYTES, parseSpeech, readSpeechFile, selectPhrases, speechFromPhrases } from './speech-file.ts';
import { formatQfm } from './text.ts';

const parse = (text, file = 'x.qfm') => parseSpeech(Buffer.from(text), file);
const contents = ({ phrases }) => phrases.map(({ label, words }) => [label, ...words]);

const PHRASES = [
  { label: 'yes', words: randomPhrase('pcm', 1, { samples: 60, streamWords: 30 }) },
  { label: 'maybe', words: randomPhrase('celp', 2, { samples: 160, streamWords: 6 }) },
];
const TEXT = formatQfm(PHRASES);

const FOREIGN = `
        DW 1            ; before any label
first:  data 0x10, 10h,0b10 , -1
also_second
second  BYTE 1, 2, 3
        GLOBAL first
  third: DATA 65535
the_end
`;

describe('text', () => {
  test('reads back what was written', () => {
    expect(contents(parse(TEXT))).toEqual(contents({ phrases: PHRASES }));
  });

  test("takes anybody's labels and data", () => {
    expect(contents(parse(FOREIGN))).toEqual([
      ['phrase_1', 1],
      ['first', 16, 16, 2, 0xffff],
      ['also_second', 0x0102, 0x0300],
      ['second', 0x0102, 0x0300],
      ['third', 0xffff],
    ]);
  });

  test.each([
    ['ours', TEXT],
    ['foreign', FOREIGN],
  ])('gives the words that the assembler gives: %s', (_, text) => {
    const { words } = parse(text);
    expect([...assembleText(`  AORG 0x1000\n${text}`).rom.subarray(0x1000, 0x1000 + words.length)]).toEqual([...words]);
  });

  test.each([
    ['CRLF and Ctrl-Z', Buffer.from(`${TEXT.replaceAll('\n', '\r\n')}\x1a`)],
    ['a byte-order mark', Buffer.from(`\ufeff${TEXT}`)],
    ['UTF-16', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
    ['a Windows-1252 comment', Buffer.from(`; café\n${TEXT}`, 'latin1')],
    ['tabs and lower case', Buffer.from(TEXT.toLowerCase().replaceAll('        ', '\t'))],
  ])('may be saved with %s', (_, bytes) => {
    expect(contents(parseSpeech(bytes, 'x.qfm'))).toEqual(contents(parse(TEXT)));
  });

  test('every fault is reported with its line and a caret', () => {
    expect(() => parse('a\n DATA 1, 0x10000\n DATA 1,,2\na\n mov a0, 1\n')).toThrow(
      [
        'x.qfm:2: the value needs more than 16 bits\n     DATA 1, 0x10000\n             ^',
        'x.qfm:3: expected a number, such as 0x1F2A\n     DATA 1,,2\n            ^',
        'x.qfm:4: the label "a" is already used on line 1; rename one\n    a\n    ^',
        'x.qfm:5: expected a label in the first column or DATA',
      ].join('\n'),
    );
  });

  test.each([
    ['', 'x.qfm: it is empty'],
    ['; nothing\nlabel\n', 'x.qfm: it holds no speech data'],
    ['Dear Sir, please find attached', 'x.qfm:1: expected a label'],
    ['version https://git-lfs.github.com/spec/v1\noid sha256:12\n', 'Git LFS pointer'],
  ])('%j is refused', (text, message) => {
    expect(() => parse(text)).toThrow(message);
  });

  test('mutated text gives speech or a message that names the file', () => {
    const edit = fc.tuple(
      fc.nat(TEXT.length),
      fc.nat(8),
      fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('\n', ',', ':', ' DB ', ';')),
    );
    const property = fc.property(fc.array(edit, { maxLength: 6 }), (edits) => {
      const text = edits.reduce(
        (sofar, [at, cut, insert]) => sofar.slice(0, at) + insert + sofar.slice(at + cut),
        TEXT,
      );
      try {
        expect(parse(text).phrases.length).toBeGreaterThan(0);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^x\.qfm(:\d+)?: /);
      }
    });
    fc.assert(property, { seed: 3, numRuns: 1000 });
  });

  test('long lines take linear time', () => {
    expect(parse(`a DATA ${'1,'.repeat(200_000)}1${' '.repeat(200_000)}`).words.length).toBe(200_001);
    expect(() => parse(`a DATA 1\n${' '.repeat(400_000)}?\n DATA ${'1'.repeat(400_000)}x`)).toThrow('x.qfm:3');
  });

  test('a file above the limit is refused unread', () => {
    const file = join(scratchFolder({ 'big.qfm': '' }), 'big.qfm');
    truncateSync(file, MAX_SPEECH_FILE_BYTES + 1);
    expect(() => readSpeechFile(file)).toThrow(`the limit for this kind of file is ${MAX_SPEECH_FILE_BYTES}`);
  });
});

describe('raw words', () => {
  test('are big-endian, and an odd byte is padded', () => {
    expect(contents(parse([0x12, 0x34, 0x80]))).toEqual([['phrase_1', 0x1234, 0x8000]]);
    expect(contents(parse('ABCD', 'x.bin'))).toEqual([['phrase_1', 0x4142, 0x4344]]);
  });

  test('are split where they are phrases of ours', () => {
    const bytes = Buffer.from(speechFromPhrases('x', PHRASES).words.buffer).swap16();
    expect(parse(bytes).phrases.map(({ words }) => words)).toEqual(PHRASES.map(({ words }) => words));
  });
});

describe('choosing phrases', () => {
  const files = [parse(TEXT, 'a.qfm'), parse(FOREIGN, 'b.qfm')];
  const chosen = (labels, among = files) => selectPhrases(among, labels).map(({ label }) => label);

  test('gives them in the order asked, or else each once', () => {
    expect(chosen(['third', 'YES', 'yes'])).toEqual(['third', 'yes', 'yes']);
    expect(chosen()).toEqual(['yes', 'maybe', 'phrase_1', 'first', 'also_second', 'third']);
  });

  test('refuses a label that is missing or ambiguous', () => {
    expect(() => chosen(['mabye'])).toThrow('there is no phrase "mabye" in a.qfm or b.qfm; did you mean "maybe"?');
    expect(() => chosen(['yes'], [files[0], parse(TEXT, 'c.qfm')])).toThrow(
      'could be "yes" of a.qfm or "yes" of c.qfm',
    );
  });
});

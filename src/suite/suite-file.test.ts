import { truncateSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Problems } from '../support/problems.ts';
import { decodeText } from '../support/text.ts';
import { mutationsOf, refusals, sampleProject } from '../testing/sample-project.ts';
import { parseSuite, readSuites } from './suite-file.ts';

function read(content) {
  const problems = new Problems();
  const { cases } = parseSuite(decodeText(Buffer.from(content)), 'vectors/suite.csv', problems);
  problems.throwIfAny();
  return cases;
}

const CLEAN = `name,firmware,speech,sample_rate,duration,expect
café,celp,words/a.qfm,8000,1.5s,a=1; b=2
two,rom/b.bin,,,,
`;

describe('a suite as people save it', () => {
  const withoutLines = (cases) => cases.map(({ line, ...rest }) => rest);
  const semicolons = CLEAN.replace('a=1; b=2', '"a=1; b=2"').replaceAll(',', ';');

  test('is read', () => {
    expect(read(CLEAN)).toMatchObject([
      {
        suite: 'suite',
        name: 'café',
        line: 2,
        settings: { speech: ['vectors/words/a.qfm'], duration: { seconds: 1.5 } },
      },
      { name: 'two', line: 3, settings: { firmware: 'vectors/rom/b.bin' } },
    ]);
  });

  test.each(
    Object.entries({
      'a byte-order mark': `\uFEFF${CLEAN}`,
      'UTF-16': Buffer.from(`\uFEFF${CLEAN}`, 'utf16le'),
      'Windows-1252': Buffer.from(CLEAN, 'latin1'),
      semicolons,
      'a decimal comma': semicolons.replace('1.5s', '1,5s'),
      tabs: CLEAN.replaceAll(',', '\t'),
      'a sep= line': `sep=~\n${CLEAN.replaceAll(',', '~')}`,
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      'empty rows': CLEAN.replaceAll('\n', '\n\n,,,,,\n  \n'),
      'a million empty rows at the end': CLEAN + ',,,,,\n'.repeat(1 << 20),
      'a title': `Cases for the 5" speaker; by name,,,\n\n${CLEAN}`,
      comments: `# name,firmware\n${CLEAN}# off,"celp\n  # indented\n"# quoted, by a spreadsheet",,\n`,
      'other headings': CLEAN.replace('name,firmware,speech,sample_rate', ' Name ,FIRMWARE,"Speech",Sample Rate'),
      'padded cells': CLEAN.replaceAll(',', ' , '),
      'every cell quoted': CLEAN.replace(/[^,\n]+/g, '"$&"'),
      'empty columns': CLEAN.replace(/.+/g, ',$&,,'),
      'short rows': CLEAN.replace(',,,,', ''),
      'a column of notes': CLEAN.replace(/.+/g, '$&,Notes'),
      '8 kHz': CLEAN.replace('8000', '8 kHz'),
      '8000.0': CLEAN.replace('8000', '8000.0'),
      backslashes: CLEAN.replaceAll('/', '\\'),
    }),
  )('with %s gives the same cases', (_, content) => {
    expect(withoutLines(read(content))).toEqual(withoutLines(read(CLEAN)));
  });

  test('keeps a # that is not at the start of a row', () => {
    expect(read('firmware,name\ncelp,#1\ncelp,C#').map(({ name }) => name)).toEqual(['#1', 'C#']);
  });

  test('has its rows at the lines that an editor shows', () => {
    const text = 'Title\n\nname,firmware,expect\n# note\na,celp,"x=1\ny=2"\n\nb,celp';
    expect(read(text).map(({ line }) => line)).toEqual([5, 8]);
  });
});

describe('a faulty suite', () => {
  test('has all its faults listed, in the order of their lines', () => {
    const text = `name,firmware,timout,duration,tolerance
a,celp,,2,snr>4
A,celp
a,celp
,celp
b
c,celp,,1,5s,x
${'n'.repeat(300)},celp`;
    expect(refusals(() => read(text)).map((line) => line.replace('vectors/suite.csv:', ''))).toEqual([
      '1: unknown column "timout"; did you mean "timeout"?',
      '2: duration: "2" needs a unit: us, ms, s, min, h or cy (cycles)',
      expect.stringMatching(/^2: tolerance: /),
      '3: "A" and "a" (line 2) would share their goldens on Windows and macOS; rename one',
      '4: the name "a" is taken by line 2',
      '5: the case has no name',
      '6: the case has no firmware',
      '7: "x" stands under no column; put quotes round a cell that holds ","',
      expect.stringMatching(/^8: .* is too long for a file/),
    ]);
  });

  test.each([
    ['', ':1: no header; the file should start with "name,firmware"'],
    ['name,firmwear\na,celp', ':1: the header needs a "firmware" column'],
    ['name,firmware,Name\na,celp,b', ':1: the column "name" appears twice'],
    ['name,firmware\na,celp\n\nb,"celp\nc,celp', ':4: a quote opens on this row and never closes'],
    ['name,firmware\nCafe\u0301,celp\ncafé,celp', ':3: "café" and'],
    ['PK\x03\x04\x14\0\0\0', 'it is a spreadsheet workbook; save it as CSV'],
  ])('%j is refused', (text, message) => expect(() => read(text)).toThrow(message));

  test('gives cases or located messages, however it is damaged', () => {
    const property = fc.property(mutationsOf([CLEAN, `Title\n${CLEAN.replaceAll(',', '\t')}`]), (text) => {
      for (const fault of refusals(() => read(text))) expect(fault).toMatch(/^vectors\/suite\.csv(:\d+)?: /);
    });
    fc.assert(property, { seed: 2, numRuns: 500 });
  });
});

describe('limits', () => {
  test.each([
    ['rows', `name,firmware\n${'a,celp\n'.repeat(100_001)}`, ':100002: the limit is 100000 rows'],
    ['characters in a row', `name,firmware\na,"${'x'.repeat(1 << 20)}"`, ':2: the row has more than 65536 characters'],
    ['cells in a row', `name,firmware\na${','.repeat(8 << 20)}b`, ':2: the row has more than 65536 characters'],
    ['empty rows', `name,firmware\n${',\n'.repeat(4 << 20)}a,celp`, ':100002: the limit is 100000 rows'],
    ['faults', `name,firmware\n${'a,celp\n'.repeat(2000)}`, 'stopped after 1000 faults'],
  ])('too many %s are refused within two seconds', (_, text, message) => {
    const started = process.cpuUsage();
    expect(() => read(text)).toThrow(message);
    expect(process.cpuUsage(started).user).toBeLessThan(2e6);
  });
});

describe('finding suites', () => {
  const readAll = (...wanted) => {
    const problems = new Problems();
    const suites = readSuites(wanted, problems);
    problems.throwIfAny();
    return suites;
  };

  test('adds .csv, and takes a file once however often it is named', () => {
    const path = sampleProject(CLEAN);
    expect(readAll(path('vectors/suite'), path('vectors/suite.csv'))).toHaveLength(1);
  });

  test('refuses a missing suite, two of one name and a huge one, all at once', () => {
    const path = sampleProject(CLEAN, { 'Suite.csv': CLEAN, 'huge.csv': '' });
    truncateSync(path('huge.csv'), 1 << 25);
    expect(refusals(() => readAll('absent', path('vectors/suite'), path('Suite'), path('huge')))).toEqual([
      'there is no suite "absent"; looked for absent, absent.csv, vectors/absent.csv',
      expect.stringContaining('would share its goldens'),
      expect.stringContaining('the limit for this kind of file'),
    ]);
  });
});

describe('nothing is dropped in silence', () => {
  const HEADER = 'name,firmware,expect,tags,notes\n';
  function outcome(text) {
    const problems = new Problems();
    const names = parseSuite(text, 's.csv', problems).cases.map(({ name }) => name);
    const lines = (list) => list.map(({ line, message }) => `${line}: ${message}`);
    return { names, errors: lines(problems.list), warnings: lines(problems.warnings) };
  }

  test.each([
    [`alpha,a.cmm,x=1\n${HEADER}zeta,celp`, /^1: this row stands above the header/],
    [`Title\n"#1 key",celp\n${HEADER}zeta,celp`, /^2: this row stands above the header/],
    [`${HEADER}a,celp,,,"5 inch\nb,b.asm,x=1\nc,celp,,,big"`, /^3: .* quote that opens on line 2/],
    [`${HEADER}"# off\nb,b.asm,x=1"\nc,celp`, /^3: .* quote that opens on line 2/],
    ['name;firmware;expect;notes\na;celp;x=-5; x=1', /^2: "x=1" stands under "notes".* holds ";"/],
    ['name;firmware;expect;tags\na;celp;x=-5;load<=60%', /^2: "load<=60%" stands under "tags"/],
    ['name,firmware,tolerance,Comment\na,celp,snr>=40,peak<=64', /^2: "peak<=64" stands under "Comment"/],
    [`${HEADER}a,celp,x=1, y=2`, /^2: "y=2" stands under "tags"/],
    [`alpha,a.IHX\n${HEADER}zeta,celp`, /^1: this row stands above the header/],
    [`alpha,a.cmn,x=1\n${HEADER}zeta,celp`, /^1: this row stands above the header/],
    ['name;firmware;expect;notes\na;celp;x=1; said=one two', /^2: "said=one two" stands under "notes"/],
    ['name;firmware;expect;notes\na;celp;x=1; length>=1.5 s', /^2: "length>=1.5 s" stands under "notes"/],
  ])('%j is an input error', (text, message) => expect(outcome(text).errors[0]).toMatch(message));

  test.each([
    [`${HEADER}#1 key,a.cmm,x=1\nb,celp`, /^2: warning: the row "#1 key" is skipped as a comment/],
    [`#1 key,a.cmm\n${HEADER}b,celp`, /^1: warning: the row "#1 key"/],
    [`${HEADER}"# key","a.cmm"\nb,celp`, /^2: warning: the row "# key"/],
    [`${HEADER}b,celp,,,x=1; y=2`, /^2: warning: "x=1; y=2" stands under "notes"/],
    ['name,firmware,expect,notes\nb,celp,x>=1,000', /^2: warning: "000" stands under "notes", apart from "x>=1"/],
    ['name,firmware,expect,set\nb,celp,x=1, y=2', /^2: warning: "y=2" stands under "set", apart from "x=1"/],
    ['name;firmware;press;notes\nb;celp;1s 5; 2s 6', /^2: warning: "2s 6" stands under "notes"/],
  ])('%j gets a warning', (text, message) => {
    expect(outcome(text)).toEqual({ names: ['b'], errors: [], warnings: [expect.stringMatching(message)] });
  });

  test('a quoted # begins a name', () => {
    const text = `${HEADER}"#1 key",a.cmm\n"# key",celp\n"#2","celp"`;
    expect(outcome(text)).toEqual({ names: ['#1 key', '# key', '#2'], errors: [], warnings: [] });
  });

  test.each([
    `Doorbell tests, second edition\nAuthor:,Firmware team\n${HEADER}b,celp`,
    `${HEADER}# off,celp,x=1\n#slow ones, for later\n"# quoted, by a spreadsheet",,\nb,celp`,
    `${HEADER}b,celp,x=1,priority=1,x=1 means that it is ready`,
    `${HEADER}b,celp,"x=1\ny=2",,"first line,\nsecond, and last"`,
    'name,firmware,expect,set\nb,celp,x=1,y=2',
    'name, firmware, expect, set\nb, celp, x=1, y=2',
    'name,firmware,press,notes\nb,celp,1s 5,2 keys',
    'name,firmware,press,notes\nb,celp,1s 5,2s of quiet follow',
  ])('%j stays quiet', (text) => expect(outcome(text)).toEqual({ names: ['b'], errors: [], warnings: [] }));

  test('a file that is not UTF-8 is said to be read as Windows-1252', () => {
    const path = sampleProject(CLEAN, { 'old.csv': Buffer.from(CLEAN, 'latin1') });
    const problems = new Problems();
    readSuites([path('vectors/suite'), path('old')], problems);
    expect(problems.warnings).toEqual([
      { file: path('old.csv'), line: 2, message: expect.stringMatching(/not UTF-8.*Windows-1252, which gives "é"/) },
    ]);
  });
});

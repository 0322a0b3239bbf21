import { describe, expect, test } from 'vitest';
import { sampleReport, sampleResult } from '../testing/sample-project.ts';
import { formatAnnotations, formatJobSummary, formatRefusal } from './github.ts';
import { formatJunit } from './junit.ts';
import { TerminalFormatter, usesColour } from './terminal.ts';

const CLIP = {
  ...{ code: 'dac-clip', severity: 'warning', message: 'DAC word clipped; scale it down', cycle: 9, seconds: 0.412 },
  ...{ pc: 0x812, symbol: 'synthesis_filter', file: 'firmware/celp.asm', line: 141 },
};
const FAILED = sampleResult('greeting', {
  failures: [{ kind: 'audio', message: 'differs from 0.412 s (sample 3296): 80 samples repeated' }],
  diagnostics: [CLIP],
  actualWav: 'out/suite/greeting.wav',
  accept: 'harness run suite --update --grep greeting',
});
const AWKWARD = sampleResult('a<b>&"c", 5%: |x|\x01\x1b[2J\n::stop\uD800', {
  failures: [{ kind: 'error', message: ']]></error>\r\n::error::100%\uFFFF' }],
});
const ORPHANS = { orphans: { files: ['golden/suite/old.wav'], outcome: 'failed' } };

describe('the terminal', () => {
  function print(report) {
    const terminal = new TerminalFormatter(report.cases, false);
    const lines = [...report.cases.flatMap((result) => terminal.caseLines(result)), ...terminal.closingLines(report)];
    return `${lines.join('\n')}\n`;
  }

  test('says what happened, where, and what to do next', () => {
    const cases = [sampleResult('fine'), FAILED];
    expect(print(sampleReport(cases, ORPHANS))).toBe(`✓ fine
✗ greeting  differs from 0.412 s (sample 3296): 80 samples repeated
    warning: DAC word clipped at 0.412 s in synthesis_filter (firmware/celp.asm:141, 0x0812); scale it down [dac-clip]
    listen: out/suite/greeting.wav    accept: harness run suite --update --grep greeting
✗ 1 golden file that no case owns; a passing run with --update --prune removes it
    golden/suite/old.wav

1 failed, 1 passed in 1.5 s; failed for orphaned goldens
`);
  });

  test('names the suite when there are several', () => {
    const text = print(sampleReport([sampleResult('fine'), { ...FAILED, suite: 'other' }]));
    expect(text).toMatch(/^✓ suite\/fine\n✗ other\/greeting /);
  });

  test('cannot be steered by a name or a message', () => {
    const [line, blank] = print(sampleReport([AWKWARD])).split('\n');
    expect(line).not.toMatch(/\p{Cc}/u);
    expect(blank).toBe('');
  });

  test.each([
    [true, {}, true],
    [true, { NO_COLOR: '1' }, false],
    [true, { TERM: 'dumb' }, false],
    [false, { CI: 'true' }, false],
    [false, { FORCE_COLOR: '1' }, true],
  ])('as a TTY (%s) with %j has colour: %s', (isTTY, env, colour) => expect(usesColour({ isTTY }, env)).toBe(colour));
});

describe('JUnit', () => {
  test('counts every outcome, and shows a fault of the whole run as a failed test', () => {
    const cases = [sampleResult('fine'), FAILED, AWKWARD, sampleResult('late', { status: 'skipped' })];
    const xml = formatJunit(sampleReport(cases, { missingShards: [{ index: 2, count: 3 }] }));
    expect(xml).toContain(
      '<testsuites name="msp50-harness" tests="5" failures="2" errors="1" skipped="1" time="1.500">',
    );
    expect(xml).toContain('<testcase name="fine" file="vectors/suite.csv" line="2" classname="suite" time="0.250"/>');
    expect(xml).toContain('<failure type="run" message="shard 2/3 is missing">');
    expect(xml).toContain('[[ATTACHMENT|out/suite/greeting.wav]]');
  });

  test('keeps names and messages as text, without the characters that XML forbids', () => {
    const xml = formatJunit(sampleReport([AWKWARD]));
    expect(xml).toContain('name="a&lt;b&gt;&amp;&quot;c&quot;, 5%: |x|[2J&#10;::stop"');
    expect(xml).toContain('message="]]&gt;&lt;/error&gt;&#13;&#10;::error::100%"');
    expect(xml.match(/<\/error>/g)).toHaveLength(1);
  });
});

describe('GitHub', () => {
  test('marks the row of the suite, and each line of source once, from the root of the repository', () => {
    const lines = formatAnnotations(sampleReport([FAILED, sampleResult('fine', { diagnostics: [CLIP] })]), '..').split(
      '\n',
    );
    expect(lines).toEqual([
      expect.stringMatching(
        /^::error file=[^/]+\/vectors\/suite.csv,line=2,title=suite\/greeting::differs .*%0Alisten: /,
      ),
      expect.stringMatching(
        /^::warning file=[^/]+\/firmware\/celp.asm,line=141,title=suite\/greeting::DAC word clipped/,
      ),
      '',
    ]);
  });

  test('gives the errors in sources before those of the cases, of which GitHub keeps only ten', () => {
    const failed = Array.from({ length: 11 }, (_, index) => ({ ...FAILED, name: `case-${index}` }));
    const report = sampleReport([...failed, { ...FAILED, diagnostics: [{ ...CLIP, severity: 'error' }] }]);
    expect(formatAnnotations(report, '.')).toMatch(/^::error file=firmware\/celp.asm,line=141/);
    const problems = [
      { message: 'a' },
      { file: 's.csv', line: 2, message: 'b' },
      { file: 'm.asm', line: 9, message: 'c' },
    ];
    expect(formatRefusal(problems, '.').match(/.$/gm)).toEqual(['c', 'b', 'a']);
  });

  test("marks a finding in a library at the user's call", () => {
    const calls = [
      { pc: 0x900, file: 'firmware/speak.asm', line: 9, bundled: true },
      { pc: 0x800, symbol: '_main', file: 'toy.cmm', line: 7 },
    ];
    const report = sampleReport([sampleResult('fine', { diagnostics: [{ ...CLIP, bundled: true, calls }] })]);
    expect(formatAnnotations(report, '.')).toMatch(
      /^::warning file=toy.cmm,line=7,.*0x0812\), called from _main \(toy.cmm:7\);/,
    );
  });

  test('marks the faults of a suite that was refused', () => {
    const problems = [{ file: 'suite.csv', line: 3, message: 'the case has no name' }];
    expect(formatRefusal(problems, '.')).toBe(
      '::error file=suite.csv,line=3,title=harness run::the case has no name\n',
    );
  });

  test('keeps names and messages as text', () => {
    const [annotation, ...rest] = formatAnnotations(sampleReport([AWKWARD]), '.').split(/[\r\n]/);
    expect(annotation).toMatch(/,title=suite\/a<b>&"c"%2C 5%25%3A [^:,]*::\]\]><\/error> {2}::error::100%25/);
    expect(rest).toEqual(['']);
    const row = formatJobSummary(sampleReport([AWKWARD])).split('\n')[4];
    expect(row).toMatch(/^\| suite[^|<>[\]]+ \| [^|<>[\]]+ \|$/);
  });
});

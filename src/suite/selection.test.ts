import { execFileSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../testing/command.ts';
import { sampleResult } from '../testing/sample-project.ts';
import { acceptCommands } from './accept-command.ts';
import { updateLastFailed } from './last-failed.ts';
import { parseShard, selectCases } from './selection.ts';

function suiteOf(rows) {
  const cases = rows.map((row) => [row].flat()).map(([name, ...tags]) => ({ suite: 'suite', name, tags }));
  return { name: 'suite', file: 'cases/suite.csv', cases };
}

const select = (suite, filters) =>
  selectCases([suite], { grep: [], tags: [], ...filters }).cases.map(({ name }) => name);
const SUITE = suiteOf([['celp-hello', 'celp', 'Fast'], ['celp-long', 'celp'], ['melp-hello', 'melp', 'fast'], 'tone']);

describe('filters', () => {
  test.each([
    [{ grep: ['HELLO$'] }, ['celp-hello', 'melp-hello']],
    [{ grep: ['long', 'tone'] }, ['celp-long', 'tone']],
    [{ names: ['tone'], grep: ['long'] }, ['celp-long', 'tone']],
    [{ tags: ['fast'] }, ['celp-hello', 'melp-hello']],
    [{ tags: ['celp,melp', '!fast'] }, ['celp-long']],
    [{ tags: ['!celp'], grep: ['hello'] }, ['melp-hello']],
  ])('%j', (filters, names) => expect(select(SUITE, filters)).toEqual(names));

  test.each([
    [{ grep: ['tome'] }, 'no case to run: no name matches "tome"; did you mean "tone"?'],
    [{ grep: ['('] }, 'is no regular expression'],
    [{ tags: ['kelp'] }, 'none fits --tag kelp; did you mean "celp"?'],
    [{ lastFailed: true, out: 'nowhere' }, 'none of them failed last time'],
    [{ names: ['tone', 'celp'] }, '--case: no case is named "celp"'],
  ])('%j is refused', (filters, message) => expect(() => select(SUITE, filters)).toThrow(message));

  test('a pattern or tag that matches nothing is reported, though another matches', () => {
    const warnings = [];
    selectCases([SUITE], { grep: ['hello', 'tome'], tags: ['FAST,kelp', '!slow'] }, (text) => warnings.push(text));
    expect(warnings).toEqual([
      'warning: no name matches --grep "tome"',
      'warning: no case has --tag "kelp"; did you mean "celp"?',
    ]);
  });

  test('a suite with no rows is refused', () => expect(() => select(suiteOf([]))).toThrow('it has no cases'));

  test('a case stays among the last failed until it passes', () => {
    const out = scratchFolder();
    updateLastFailed(
      out,
      ['tone', 'celp-long', 'melp-hello'].map((name) => sampleResult(name, { status: 'failed' })),
    );
    updateLastFailed(out, [sampleResult('tone'), sampleResult('melp-hello', { status: 'skipped' })]);
    expect(select(SUITE, { lastFailed: true, out })).toEqual(['celp-long', 'melp-hello']);
  });
});

describe('shards', () => {
  const names = Array.from({ length: 23 }, (_, index) => `case-${index}`);
  const split = (rows) => [1, 2, 3, 4].map((index) => select(suiteOf(rows), { shard: { index, count: 4 } }).sort());

  test('are even, and hold every case once', () => {
    expect(split(names).map(({ length }) => length)).toEqual([6, 6, 6, 5]);
    expect(split(names).flat().sort()).toEqual(names.toSorted());
  });

  test('do not depend on the order of the rows', () => expect(split(names.toReversed())).toEqual(split(names)));

  test.each(['0/2', '3/2', '2', '1/0', 'a/b'])('%s is refused', (text) =>
    expect(() => parseShard(text)).toThrow('I/N'),
  );
});

describe('the command that accepts a change', () => {
  const names = [
    'hello',
    'hello-2',
    '-x',
    'a.b',
    'axb',
    "it's $(echo no) `id`",
    'a|b [c]',
    'two\nlines\x01',
    'é *',
    '50%^!',
    'a+2Cb',
    'a,b',
  ];
  const suite = suiteOf(names);

  const shell = (dialect) => ({ dialect, launcher: ['npx', '--no', 'harness'], folder: '.' });

  test('is plain where it can be', () => {
    expect(acceptCommands(suite, { golden: 'golden' })('hello-2', false)).toBe(
      'harness run cases/suite.csv --update --grep hello-2',
    );
  });

  test.each(names)('selects %j alone, and holds nothing on which sh, cmd or PowerShell would act', (name) => {
    const [command, ...others] = ['posix', 'cmd', 'powershell'].map((dialect) =>
      acceptCommands(suite, { golden: 'my goldens', shell: shell(dialect) })(name, true),
    );
    expect(others).toEqual([command, command]);
    expect(command).not.toMatch(/['`$%^&|<>()\\!;,*\p{Cc}]/u);
    const words = execFileSync('sh', ['-c', `printf '%s\\n' ${command}`], { encoding: 'utf8' })
      .trimEnd()
      .split('\n');
    expect(words.slice(5, -1)).toEqual(['--golden', 'my goldens', '--update', '--prune', '--case']);
    expect(select(suite, { names: words.slice(-1) })).toEqual([name]);
  });

  test.each([
    ['posix', `'Jo'\\''s $5'`],
    ['powershell', `'Jo''s $5'`],
    ['cmd', `"Jo's $5"`],
  ])('quotes an awkward path for %s', (dialect, word) => {
    expect(acceptCommands(suite, { golden: "Jo's $5", shell: shell(dialect) })('axb', false)).toContain(` ${word} `);
  });

  test('powers up as the run did', () => {
    expect(acceptCommands(suite, { golden: 'golden', randomSeed: 7 })('axb', false)).toContain(
      '--fill random --seed 7',
    );
  });
});

import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { encodeWav } from '../audio/wav/write.ts';
import { rampSpeech } from '../testing/sample-firmware.ts';
import { runOptionsFor, sampleProject } from '../testing/sample-project.ts';
import { syntheticSpeech } from '../testing/speech-signals.ts';
import { hasFailed } from './results.ts';
import { runSuites } from './run-suites.ts';

// Threads are slow to start, and play no part in what becomes of a golden.
vi.mock('./case-pool.ts', async () => {
  const { runCase } = await import('./run-case.ts');
  class CasePool {
    constructor(_jobs, options) {
      this.runCases = (cases, take) => {
        for (const [index, testCase] of cases.entries()) take(runCase(testCase, options), index);
      };
    }
    inspect = () => [];
    close() {}
  }
  return { CasePool };
});

const run = (path, options) => runSuites(runOptionsFor(path, options));

const suiteOf = (names, tail = '') =>
  `name,firmware,speech,set,tolerance,expect\n${names.map((name) => `${name},raw.asm,ramp.qfm`).join('\n')}\n${tail}`;
const statuses = ({ cases }) => cases.map(({ status }) => status);
const headlines = ({ cases }) => Object.fromEntries(cases.map(({ name, failures }) => [name, failures[0]?.message]));
const contents = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));

function edit(file, change) {
  writeFileSync(file, change(readFileSync(file, 'latin1')), 'latin1');
}

describe('goldens', () => {
  test('are missed, then recorded by update alone, then met', async () => {
    const path = sampleProject(suiteOf(['a']));
    const [missing] = (await run(path)).cases;
    expect(missing).toMatchObject({
      status: 'failed',
      actualWav: path('out/suite/a.wav'),
      accept: expect.stringMatching(/--update --grep a$/),
    });
    expect(existsSync(path('golden'))).toBe(false);
    const heard = contents(path('out/suite'));

    expect(statuses(await run(path, { update: true }))).toEqual(['updated']);
    expect(contents(path('golden/suite'))).toEqual(heard);
    expect(readdirSync(path('out/suite'))).toEqual([]);
    expect(statuses(await run(path, { update: true, engine: 'interpreter' }))).toEqual(['passed']);
  });

  test('that were damaged fail, each in its own words; line ends do no harm', async () => {
    const path = sampleProject(suiteOf(['lfs', 'half', 'torn', 'empty', 'crlf']));
    await run(path, { update: true });
    const golden = (name) => path(`golden/suite/${name}`);
    writeFileSync(golden('lfs.wav'), 'version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 124\n');
    rmSync(golden('half.pdm.txt'));
    rmSync(golden('half.said.txt'));
    writeFileSync(golden('torn.unfinished'), '');
    writeFileSync(golden('empty.wav'), '');
    edit(golden('crlf.pdm.txt'), (text) => text.replaceAll('\n', '\r\n'));
    expect(headlines(await run(path))).toEqual({
      lfs: expect.stringContaining('Git LFS pointer'),
      half: `has no golden: ${golden('half.pdm.txt')} is missing`,
      torn: expect.stringContaining('was interrupted'),
      empty: expect.stringContaining('empty.wav: '),
      crlf: undefined,
    });
    expect(statuses(await run(path, { update: true }))).toEqual(['updated', 'updated', 'updated', 'updated', 'passed']);
    expect(existsSync(golden('torn.unfinished'))).toBe(false);
  });

  test('are never recorded from a run that faulted or missed an expectation', async () => {
    const path = sampleProject(suiteOf(['fault', 'unmet']));
    await run(path, { update: true });
    const before = contents(path('golden/suite'));
    writeFileSync(path('vectors/ramp.qfm'), rampSpeech(9));
    writeFileSync(
      path('vectors/suite.csv'),
      'name,firmware,speech,timeout,expect\nfault,raw.asm,ramp.qfm,2ms\nunmet,raw.asm,ramp.qfm,,count=1',
    );
    const { cases } = await run(path, { update: true });
    for (const { failures, accept } of cases) {
      expect(failures.at(-1).message).toMatch(/^not recorded/);
      expect(accept).toBeUndefined();
    }
    expect(contents(path('golden/suite'))).toEqual(before);
  });

  test('that could be replaced only in part never pass, even within a tolerance', async () => {
    const path = sampleProject(suiteOf([], 'a,raw.asm,ramp.qfm,,peak<=2000'));
    await run(path, { update: true });
    const digest = path('golden/suite/a.pdm.txt');
    renameSync(digest, path('digest'));
    mkdirSync(digest);
    writeFileSync(path('vectors/ramp.qfm'), rampSpeech(9));
    expect(headlines(await run(path, { update: true })).a).toMatch(/cannot write it/);

    rmSync(digest, { recursive: true });
    renameSync(path('digest'), digest);
    writeFileSync(path('vectors/ramp.qfm'), rampSpeech());
    expect(headlines(await run(path)).a).toMatch(/was interrupted/);
  });

  test('allow what the tolerance states, and no more', async () => {
    const path = sampleProject(suiteOf([], 'near,raw.asm,ramp.qfm,,peak<=64\nfar,raw.asm,ramp.qfm,,peak<=16'));
    await run(path, { update: true });
    edit(path('vectors/ramp.qfm'), (text) => text.replace(' 640,', ' 648,'));
    expect((await run(path)).cases).toMatchObject([
      { status: 'passed', tolerated: expect.stringContaining('(sample 10)') },
      { status: 'failed', goldenWav: path('golden/suite/far.wav') },
    ]);
  });

  test('stay inside their folder, whatever the name', async () => {
    const path = sampleProject(suiteOf(['../../up', '/root', '..', 'C:\\x', 'nul', '%2F', '/']));
    await run(path, { update: true, keep: true });
    expect(readdirSync(path()).sort()).toEqual(['golden', 'out', 'vectors']);
    for (const folder of ['golden', 'out'])
      expect(readdirSync(path(folder), { recursive: true })).toHaveLength(1 + 3 * 7);
    expect(readdirSync(path('golden/suite')).filter((name) => /[\\:]|^\.|^nul\./.test(name))).toEqual([]);
  });

  test('cannot share a folder with the output', async () => {
    const path = sampleProject(suiteOf(['a']));
    await expect(run(path, { out: path('vectors/../golden') })).rejects.toThrow('the same folder');
    await run(path, { update: true });
    await expect(run(path, { out: path('golden'), golden: path('other') })).rejects.toThrow('it holds goldens');
  });
});

describe('a case without sound', () => {
  const SUITE = 'name,firmware,expect,until\nchecked,quiet.asm,count=0\nreaches,quiet.asm,,done\nidle,quiet.asm';

  test('passes only if it checks something', async () => {
    expect(headlines(await run(sampleProject(SUITE), { update: true }))).toEqual({
      checked: undefined,
      reaches: undefined,
      idle: 'made no sound and has no "expect", so it checks nothing',
    });
  });

  test('fails if it has a golden, which only prune removes', async () => {
    const path = sampleProject(SUITE, { 'golden/suite/checked.wav': 'sound' });
    const [silenced] = (await run(path, { update: true, grep: ['checked'] })).cases;
    expect(silenced).toMatchObject({ status: 'failed', accept: expect.stringContaining('--update --prune') });
    expect(statuses(await run(path, { update: true, prune: true, grep: ['checked'] }))).toEqual(['updated']);
    expect(readdirSync(path('golden/suite'))).toEqual([]);
  });
});

describe('orphans', () => {
  const STRAYS = {
    'golden/suite/old.wav': '',
    'golden/suite/b.wav': '',
    'golden/suite/README.md': '',
    'golden/other/x.wav': '',
  };

  test('are those that no case owns, selected or not, and fail a run in CI', async () => {
    const path = sampleProject(suiteOf(['a', 'b']), STRAYS);
    const local = await run(path, { update: true, grep: ['a'] });
    expect(local.orphans).toEqual({ files: [path('golden/suite/old.wav')], outcome: 'listed' });
    expect([hasFailed(local), hasFailed(await run(path, { ci: true, grep: ['a'] }))]).toEqual([false, true]);
  });

  test('are pruned only by a run that passes, along with the drafts of a killed one', async () => {
    const draft = 'golden/suite/.a.wav.0123abcd.draft';
    const path = sampleProject(suiteOf(['a', 'b'], 'bad,quiet.asm'), { ...STRAYS, [draft]: '' });
    utimesSync(path(draft), 1, 1);
    expect((await run(path, { update: true, prune: true, grep: ['bad'] })).orphans.outcome).toBe('listed');
    expect((await run(path, { update: true, prune: true, grep: ['^a'] })).orphans.outcome).toBe('pruned');
    expect(readdirSync(path('golden/suite')).sort()).toEqual([
      'README.md',
      'a.pdm.txt',
      'a.said.txt',
      'a.wav',
      'b.wav',
    ]);
  });
});

describe("a recording that lies among the harness's files", () => {
  const recording = encodeWav({ samples: syntheticSpeech(0.1, 8000), sampleRate: 8000 });
  const survives = (file) => expect(readFileSync(file), file).toEqual(recording);

  test('survives in the output, whether its case passes or fails', async () => {
    const path = sampleProject(suiteOf(['a', 'b']));
    await run(path, { keep: true, update: true });
    rmSync(path('out/suite/a.pdm.txt'));
    for (const name of ['a', 'b']) writeFileSync(path(`out/suite/${name}.wav`), recording);
    for (const { failures } of (await run(path, { keep: true })).cases)
      expect(failures).toEqual([{ kind: 'error', message: expect.stringContaining('did not write it') }]);
    expect(statuses(await run(path))).toEqual(['passed', 'passed']);
    expect(readdirSync(path('out/suite'))).toEqual(['a.wav', 'b.wav']);
    for (const name of ['a', 'b']) survives(path(`out/suite/${name}.wav`));
  });

  test('is not recorded over, removed as the golden of a silent case, or pruned', async () => {
    const files = ['a', 'quiet', 'stray'].map((name) => `golden/suite/${name}.wav`);
    const suite = suiteOf(['a', 'b'], 'quiet,quiet.asm,,,,count=0');
    const path = sampleProject(suite, Object.fromEntries(files.map((file) => [file, recording])));
    expect((await run(path, { grep: ['^a'] })).cases[0].accept).toBeUndefined();
    expect(headlines(await run(path, { update: true, prune: true }))).toEqual({
      a: expect.stringContaining('a.wav: the harness did not write it'),
      b: undefined,
      quiet: expect.stringContaining('quiet.wav: the harness did not write it'),
    });
    const { orphans } = await run(path, { update: true, prune: true, grep: ['b'] });
    expect(orphans).toEqual({ files: [], outcome: 'pruned' });
    for (const file of files) survives(path(file));
  });
});

describe('two suites of one name', () => {
  function twins() {
    const suite = (own) => `name,firmware,speech\nhello,../vectors/raw.asm,w.qfm\n${own},../vectors/raw.asm,w.qfm`;
    const path = sampleProject('name,firmware', {
      ...{ 'en/s.csv': suite('english'), 'en/w.qfm': rampSpeech() },
      ...{ 'fr/s.csv': suite('french'), 'fr/w.qfm': rampSpeech(9) },
    });
    return [path, (language, options) => run(path, { suites: [path(`${language}/s.csv`)], ...options })];
  }

  test.each([
    ['as recorded', false],
    ['from before there was a record', true],
  ])("cannot change each other's goldens, %s", async (_, isOld) => {
    const [path, runIn] = twins();
    await runIn('en', { update: true });
    expect(readFileSync(path('golden/s.owner.txt'), 'utf8')).toBe('msp50-golden-owner 1 ../en/s.csv\n');
    if (isOld) rmSync(path('golden/s.owner.txt'));
    const before = contents(path('golden/s'));
    await expect(runIn('fr', { update: true, prune: true })).rejects.toThrow(/goldens of .*en.s\.csv/);
    expect((await runIn('fr')).cases.map(({ accept }) => accept)).toEqual([undefined, undefined]);
    expect(contents(path('golden/s'))).toEqual(before);
    expect(statuses(await runIn('fr', { update: true, golden: path('golden-fr') }))).toEqual(['updated', 'updated']);
    expect(statuses(await runIn('en', { update: true }))).toEqual(['passed', 'passed']);
  });

  test('a suite that has moved keeps its goldens', async () => {
    const [path, runIn] = twins();
    await runIn('en', { update: true });
    renameSync(path('en'), path('gb'));
    expect(statuses(await runIn('gb', { update: true }))).toEqual(['passed', 'passed']);
    expect(readFileSync(path('golden/s.owner.txt'), 'utf8')).toContain('../gb/s.csv');
  });
});

import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Chip } from '../library/chip.ts';
import { scratchFolder } from '../testing/command.ts';
import { ENDLESS, program, simulate } from '../testing/sample-firmware.ts';
import { buildScratch } from '../testing/sources.ts';
import { loadFirmware } from '../toolchain/index.ts';
import { buildImage } from '../toolchain/save.ts';
import { parseSettings } from './settings/settings.ts';
import { Simulation } from './simulation.ts';

const cmm = (source) => buildScratch({ 'main.cmm': source });

function judge(firmware, cells, more) {
  const simulation = new Simulation({ ...parseSettings(cells), firmware, ...more });
  return { failures: simulation.run().failures.map(({ message }) => message), warnings: simulation.warnings };
}
const CLEAN = { failures: [], warnings: [] };

describe('a name', () => {
  const TALKER = '#include <talk.h>\nint words_left = -3;\ncmm_func main() { talk_init(); }';

  test("is the user's variable before the library's, in an image too", () => {
    const folder = scratchFolder({ 'main.cmm': TALKER });
    const built = buildImage([join(folder, 'main.cmm')], join(folder, 'main.bin'), {});
    expect(built.symbols.get('words_left')).toMatchObject({ kind: 'ram', bundled: true });
    for (const firmware of [built, loadFirmware(join(folder, 'main.bin'))]) {
      expect(judge(firmware, { expect: 'words_left=-3; words_left<1' })).toEqual(CLEAN);
    }
  });

  test('that two sources have is reported, and each can be chosen', () => {
    const files = {
      'a.asm': 'n resw 1\nstart movb a0, 1\n mov *n, a0\nloop idle\n end start',
      'b.asm': 'n resw 1\nloop nop',
    };
    const firmware = buildScratch(files, Object.keys(files));
    expect(judge(firmware, { expect: 'n=1', until: 'loop' })).toEqual({
      failures: [],
      warnings: [
        'warning: "n" is taken as n@a.asm, but could be n@b.asm; write the one you mean',
        expect.stringContaining('loop@a.asm, but could be loop@b.asm'),
      ],
    });
    const chip = new Chip(firmware);
    expect([chip.read('n'), chip.warnings]).toEqual([0, [expect.stringContaining('could be n@b.asm')]]);
    expect(judge(firmware, { expect: 'n@a.asm=1; n@b.asm=0', until: 'loop@a.asm' })).toEqual(CLEAN);
  });

  test('that is both a variable and a measure or a register is reported', () => {
    const firmware = cmm('int stack = 99; int SV = 7; cmm_func main() {}');
    expect(judge(firmware, { expect: 'stack<=10; SV=0' })).toEqual({
      failures: [],
      warnings: [expect.stringMatching(/"stack" is ambiguous.*ram:stack/), expect.stringContaining('ram:SV')],
    });
    expect(judge(firmware, { expect: 'stack<=10 words; ram:stack=99; ram:SV=7' })).toEqual(CLEAN);
  });

  test("of a newer expectation gives way to the firmware's variable", () => {
    const firmware = cmm('int sleep = 1, said = 2, cut = 3, response = 4; cmm_func main() {}');
    expect(judge(firmware, { expect: 'sleep=1; said=2; cut>2; response<=4' })).toEqual(CLEAN);
    expect(judge(firmware, { expect: 'said=1' }).failures).toEqual(['expected said=1, but said is 2 (0x0002)']);
    expect(() => judge(cmm('cmm_func main() {}'), { expect: 'sleep=1' })).toThrow(/deep/);
    expect(judge(cmm('cmm_func sleep() {} cmm_func main() { sleep(); }'), { expect: 'sleep=light' })).toEqual(CLEAN);
  });

  test('on the wrong side is not read as an address', () => {
    expect(() => parseSettings({ expect: '0=count' })).toThrow('put "count" on the left');
  });
});

test('an option that a Chip lacks is reported', () => {
  expect(new Chip(cmm('cmm_func main() {}'), { stirct: true, seed: 1, floating: 0, expect: 'R0=1' }).warnings).toEqual([
    'warning: a Chip has no option "stirct"; did you mean "strict"?',
    expect.stringContaining('no option "expect"'),
  ]);
});

test('a C-- int compares as signed, and other types do not', () => {
  const firmware = cmm(
    'int x = -5, a[2] = {1, -1}; unsigned u = 65531; char c = 200; constant int k = -2; cmm_func main() {}',
  );
  expect(judge(firmware, { expect: 'x<1; x=-5; x=0xFFFB; a[1]<1; a+2<1; k<1; u>1; c>100' })).toEqual(CLEAN);
  expect(judge(firmware, { expect: 'x>0' }).failures).toEqual(['expected x>0, but x is -5 (0xFFFB)']);
});

describe.each(['translator', 'interpreter'])('a value for a C-- global, on the %s,', (engine) => {
  const COPY = 'cmm_func main() { sum = given + plain; }';

  test.each([`int given = 1, plain, sum; ${COPY}`, `int given, plain, sum; ${COPY}`])(
    'outlasts start-up: %s',
    (source) => {
      const firmware = cmm(source);
      const set = 'given=20; plain=3';
      expect(judge(firmware, { set, expect: 'sum=23' }, { engine })).toEqual(CLEAN);
      expect(judge(firmware, { set, until: 'main', expect: 'given=20; sum=0' }, { engine })).toEqual(CLEAN);

      const chip = new Chip(firmware, { engine });
      chip.write('plain', 3);
      chip.runTo('main');
      chip.write('given', 20);
      chip.run();
      expect(chip.read('sum')).toBe(23);
    },
  );
});

test("a value outlasts the talk library's start-up code for assembly too", () => {
  const source = ' include <talk/talk.asm>\nmode resw 1\nmain jmp halt\n include <talk/init.asm>';
  expect(judge(buildScratch({ 'main.asm': source }), { set: 'mode=2', expect: 'mode=2' })).toEqual(CLEAN);
});

test('a register that C-- start-up clears is reported', () => {
  expect(judge(cmm('cmm_func main() {}'), { set: 'R7=0x100; PC=main' })).toEqual(CLEAN);
  expect(judge(cmm('cmm_func main() {}'), { set: 'R0=5' }).warnings).toEqual([
    expect.stringMatching(/set R0=5: .* clears it/),
  ]);
});

describe.each(['translator', 'interpreter'])('on the %s,', (engine) => {
  const findings = (body, cells) =>
    simulate(program(body), cells, { engine })
      .run()
      .diagnostics.map(({ code, severity, line }) => `${severity} ${code} ${line}`);
  const CLEAR = ' ZAC A0\n MOV *count, A0';
  const READ = ' MOV A0, *count';

  test('a value of set that the firmware overwrites unread is reported at that line', () => {
    expect(findings(CLEAR, { set: 'count=3' })).toEqual(['warning set-overwritten 12']);
    expect(findings(CLEAR, { set: 'count=3', checks: 'all=error' })).toEqual(['warning set-overwritten 12']);
    expect(findings(CLEAR, { set: 'count=3', checks: 'set-overwritten=off' })).toEqual([]);
    expect(findings(CLEAR, { set: 'count=0; buffer=3' })).toEqual([]);
    expect(findings(`${READ}\n${CLEAR}`, { set: 'count=3' })).toEqual([]);
  });

  test('a value of set that main overwrites is reported, and one that only start-up clears is not', () => {
    const firmware = cmm('int mode, kept = 1; cmm_func main() { mode = 1; kept++; }');
    const { diagnostics } = new Simulation({ ...parseSettings({ set: 'mode=2; kept=2' }), firmware, engine }).run();
    expect(diagnostics).toMatchObject([{ message: expect.stringContaining('set mode=2 was overwritten') }]);
  });

  test.each([
    ['uninitialized-read=error', ['error uninitialized-read 11']],
    ['uninitialized-read=error; all=warning', ['warning uninitialized-read 11']],
    ['all=error', []],
    ['handler-clobber=error', []],
    ['uninitialized-read=error; all=off', []],
  ])('a strict check is made without --strict only if it is named: %s', (checks, expected) => {
    expect(findings(READ, { checks })).toEqual(expected);
  });
});

describe('an until that is not reached', () => {
  test('fails at the end of duration', () => {
    const { failures } = simulate(ENDLESS, { until: 'done', duration: '3ms' }).run();
    expect(failures).toMatchObject([{ message: expect.stringMatching(/duration .* before it reached done/) }]);
  });

  test('is a warning at --max-cycles', () => {
    expect(simulate(ENDLESS, { until: 'done' }, { maxCycles: 99 }).run()).toMatchObject({
      failures: [],
      diagnostics: [{ severity: 'warning', message: expect.stringContaining('before it reached done') }],
    });
  });
});

describe('a chip that halts', () => {
  const BRIEF = program(' RPT 254\n NOP');

  test.each([{ duration: '1s' }, { until: '1s' }, { duration: '1000000cy' }])('sleeps for the rest of %j', (end) => {
    const expected = 'asleep>=99%; load<=1%; elapsed<1ms';
    expect(simulate(BRIEF, { ...end, expect: expected }).run()).toMatchObject({ stop: 'halt', failures: [] });
    expect(simulate(BRIEF, { expect: expected }).run().failures).toHaveLength(2);
  });

  test.each([
    ['1s', '2s'],
    ['1s', '90000000cy'],
    ['100000cy', '2s'],
    ['100000cy', '200000cy'],
  ])('within %s is not kept waiting by a row at %s', (duration, time) => {
    const stimulus = join(scratchFolder({ 'late.csv': `time,pin,level\n${time},PF0,0` }), 'late.csv');
    const [plain, late] = [{}, { stimulus }].map((more) => {
      const simulation = simulate(BRIEF, { duration }, more);
      return [simulation.run(), simulation.machine.measures];
    });
    expect(late).toEqual(plain);
  });
});

test("a stimulus file's stray rows and encoding are reported", () => {
  const folder = scratchFolder({
    'sorted.csv': '.5ms,PD2,0\ntime,pin,level\n2ms,PD2,1',
    'old.csv': Buffer.from('2026 bench, March, second\ntime,pin,level,notes\n#1ms,PD2,0\n2ms,PD2,1,café', 'latin1'),
  });
  expect(() => simulate(ENDLESS, {}, { stimulus: join(folder, 'sorted.csv') })).toThrow(
    ':1: this row stands above the header',
  );
  expect(simulate(ENDLESS, {}, { stimulus: join(folder, 'old.csv') }).warnings).toEqual([
    expect.stringMatching(/:4: warning: .*Windows-1252/),
  ]);
});

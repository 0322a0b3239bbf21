import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Machine } from '../../chip/index.ts';
import { finish, powerUp, runProgram, sourcesOf } from '../../testing/cmm/run.ts';
import { buildFirmware, describeAddress, locate } from '../index.ts';
import { compileCmm } from './index.ts';

/** The instructions and labels of `f`, without comments. */
function codeOf(body, declarations = 'int x, y;') {
  const { assembly } = compileCmm(sourcesOf(`${declarations}\ncmm_func f() { ${body} }`)[0]);
  const lines = assembly
    .slice(assembly.indexOf('\n_f\n') + 4)
    .split('\n\n')[0]
    .split('\n');
  return lines.map((line) => line.replace(/;.*/, '').trim()).filter((line) => line !== '');
}

describe('generated code', () => {
  test('folds constants, and addresses with them', () => {
    const code = codeOf('t[2 + 1] = (3 << 4) / sizeof(int) - (5 > 2); if (0 && x) x = 1;', 'int x, t[4];');
    expect(code).toEqual(['movb a0, 23', 'mov *_t+6, a0', 'iret']);
  });

  test('branches on conditions directly', () => {
    expect(codeOf('if (x < 5 && !(y & 1)) x = y;')).toEqual([
      ...['sxm', 'mov a0, *_x', 'cmpb a0, 5', 'jge $if_1_end'],
      ...['mov a0, *_y', 'andb a0, 0x01', 'jnz $if_1_end'],
      ...['mov a0, *_y', 'mov *_x, a0', '$if_1_end', 'iret'],
    ]);
  });

  test('shifts and masks for powers of two', () => {
    expect(codeOf('x = x % 8 * 16;', 'unsigned x;').slice(1, -2)).toEqual([
      'andb a0, 0x07',
      'mov sv, 4',
      'shltpl a0, a0',
    ]);
  });

  test('sets a mode again only after code that it has not seen', () => {
    const declarations = 'int x; cmm_func unseen(); cmm_func seen() { }';
    const modesAndCalls = codeOf('unseen(); unseen(); x++; seen(); x++;', declarations).filter((line) =>
      /rovm|call/.test(line),
    );
    expect(modesAndCalls).toEqual(['call _unseen', 'call _unseen', 'rovm', 'call _seen']);
  });

  test('reads a variable anew on every pass of a loop', () => {
    expect(codeOf('x = 0; while (!x) ;').slice(2)).toEqual(['$while_1', 'mov a0, *_x', 'jz $while_1', 'iret']);
  });

  test('shows the source lines as comments', () => {
    const { assembly } = compileCmm(sourcesOf('cmm_func f(int count)\n{\n  return count; /* all */\n}')[0]);
    expect(assembly).toMatch(/; 3: return count; \/\* all \*\/\n +mov a0, \*r5-6 +; count\n/);
  });
});

describe('linking', () => {
  const SAVED = ['a0', 'a0~', 'r0', 'mr', 'ph', 'sv'];
  const libraryRoutines = (source) => {
    const firmware = buildFirmware(sourcesOf(source));
    const isOptional = ({ kind, value }) =>
      kind === 'rom' && !/(start.asm|main.cmm)$/.test(locate(firmware, value).file);
    return [...firmware.symbols.values()]
      .filter(isOptional)
      .map(({ name }) => name)
      .sort();
  };

  test('takes only the library routines that are used', () => {
    const start = '#include <cmm_func.h>\nunsigned x;\ncmm_func main()';
    expect(libraryRoutines(`${start} { return x < 3; }`)).toEqual([]);
    expect(libraryRoutines(`${start} { return strlen("a") / x; }`)).toEqual(['__divide_unsigned', '_strlen']);
  });

  test('a lone file halts when main returns, even with a timer running', () => {
    const startTimer = '#asm\n movb a0, 50\n out 0x3B, a0\n mov a0, 0x0402\n out 0x38, a0\n inte\n#endasm\n';
    const run = runProgram(`int x;\ncmm_func main() {\n${startTimer} while (++x < 100) ; return 7; }`);
    expect([run.result(), ...run.words('_x'), run.machine.cpuHz]).toEqual([7, 100, 8_192_000]);
  });

  test('globals lie in order from address 2, used or not', () => {
    const { symbols } = buildFirmware(sourcesOf('int bogus[10]; char c; int x; cmm_func main() { }'));
    expect(['_bogus', '_c', '_x'].map((name) => symbols.get(name).value)).toEqual([2, 22, 24]);
  });

  test('each file has its own statics and initial values', () => {
    const run = runProgram({
      'first.cmm': 'static int own = 1; int shared[] = { 20, 30 }; cmm_func first() { return own; }',
      'main.cmm': 'extern int shared[], last; cmm_func first(); cmm_func main() { return first() + shared[1] + last; }',
      'last.cmm': 'static int own = 2; int last = 400; static cmm_func first() { return own; }',
    });
    expect(run.result()).toBe(431);
  });

  test('a program may bring its own start-up code, and its own version of a library routine', () => {
    const run = runProgram({
      'main.cmm': 'int lt = 4; cmm_func strlen(int n) { return n + 1; } cmm_func main() { return strlen(lt); }',
      'init.asm': 'init\n mov r7, 0x100\n jmp _main\n end init',
    });
    expect([run.result(), run.firmware.symbols.has('__start')]).toEqual([5, false]);
  });

  test('an interrupt handler may stand under #asm, with its vector', () => {
    const run = runProgram(`
      int ticks;
      #asm
      tick:   mov *_ticks, r7
              inte
              iret
              aorg 0x7FF1
              data tick
      #endasm
      cmm_func main() {
      #asm
              movb a0, 200
              out 0x3B, a0
              mov a0, 0x0402
              out 0x38, a0
              inte
      #endasm
        while (!ticks) ;
      }`);
    expect(run.words('_ticks')[0]).toBeGreaterThan(0);
  });

  test('a handler may call C--, even the function that it interrupted', () => {
    const run = runProgram({
      'main.cmm': `
        constant int factors[] = { 3, 5 };
        int calls, wrong;
        cmm_func scale(int x) { return (x * factors[x & 1] << 4) / 48; }
        cmm_func onTimer() { calls++; wrong += scale(9) != 15; }
        cmm_func startTimer();
        cmm_func main() { startTimer(); for (int x = 0; x < 400; x += 2) wrong += scale(x) != x; }`,
      'handler.asm': `
                global _startTimer, timer1_isr
        saved   resw 8
        _startTimer
                mov a0, 700
                out 0x3B, a0
                mov a0, 0x0402
                out 0x38, a0
                inte
                iret
        timer1_isr
                mov *saved, stat
                ${SAVED.map((register, k) => `mov *saved + ${2 * k + 2}, ${register}`).join('\n')}
                call _onTimer
                ${SAVED.map((register, k) => `mov ${register}, *saved + ${2 * k + 2}`).join('\n')}
                mov stat, *saved
                inte
                iret`.replace(/^ {8}/gm, ''),
    });
    const [calls, wrong] = run.words('_calls', 2);
    expect([calls > 50, wrong]).toEqual([true, 0]);
  });

  test('including a speech file links it once and declares its labels', () => {
    const run = runProgram({
      'main.cmm': '#include "words.qfm"\ncmm_func other();\ncmm_func main() { return hello[1] + if_[0] + other(); }',
      'other.cmm': '#include "words.qfm"\ncmm_func other() { return if_ - hello; }',
      'words.qfm': '; two phrases\nhello\n        DATA 10, 20\nif      DATA 300\n',
    });
    expect(run.result()).toBe(322);
  });

  test('#pragma link adds a source, and hands it macros', () => {
    const [main] = sourcesOf({
      'main.cmm':
        '#define SIZE 6 * 7\n#pragma link "size.asm" SIZE UNSET\ncmm_func size();\ncmm_func main() { return size(); }',
      'size.asm': ' global _size\n#IFNDEF UNSET\n_size mov a0, SIZE\n iret\n#ENDIF',
    });
    expect(finish(powerUp(buildFirmware([main]))).result()).toBe(42);
  });

  test('every file that was read is among the inputs', () => {
    const { inputs } = buildFirmware(
      sourcesOf({ 'main.cmm': '#include "a.h"\ncmm_func main() { }', 'a.h': '#include <cmm_func.h>' }),
    );
    expect(inputs.map((path) => basename(path))).toEqual(
      expect.arrayContaining(['main.cmm', 'a.h', 'cmm_macr.h', 'start.asm']),
    );
  });
});

test('a fault is placed by function and C-- line', () => {
  const firmware = buildFirmware(
    sourcesOf('cmm_func main() {\n  int *p = 0;\n  while (p < 2000)\n    *(p += 100) = 1;\n}'),
  );
  const machine = new Machine({ rom: firmware.rom });
  machine.run({ maxCycles: 10_000 });
  expect(machine.diagnostics.map(({ code, pc }) => `${code} ${describeAddress(firmware, pc)}`)).toEqual([
    expect.stringMatching(/^ram-range _main\+\d+ \(.*main.cmm:4\)$/),
  ]);
});

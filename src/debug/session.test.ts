import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Machine } from '../chip/index.ts';
import { scratchFolder } from '../testing/command.ts';
import { buildFirmware } from '../toolchain/index.ts';
import { DebugSession } from './session.ts';

/** INT1 is taken once, after the NOP in `inner`. The line numbers matter. */
const PROGRAM = `count   resw 1
pair    resw 2
start   mov r7, 0x100
        movb a0, 2
        out 0x39, a0
        out 0x38, a0
        call outer
        call outer
done    idle
outer   call inner
        addb a0, 1
        mov *count, a0
        iret
; a line with no code
inner   inte
        nop
        iret
handler movs *pair, a0
        inte
        iret
        aorg 0x7FF1
        data handler
        end start
`;

function debug(request, { source = PROGRAM, name = 'main.asm', until, symbols = true } = {}) {
  const file = join(scratchFolder({ [name]: source }), name);
  const built = buildFirmware([file]);
  const firmware = symbols ? built : { ...built, symbols: new Map(), lines: [], segments: [] };
  const machine = new Machine({ rom: firmware.rom });
  const lines = [];
  const tidy = (line) =>
    line
      .replace(/[^\s(]*[\\/](?=main\.)/g, '')
      .replace(/ +/g, ' ')
      .trim();
  const session = new DebugSession(machine, firmware, request, (line) => lines.push(tidy(line)));
  machine.run({ maxCycles: 100_000, breakpoints: until ? [built.symbols.get(until).value] : [] });
  return { ...session.finish(), lines, machine };
}

describe('a trace', () => {
  const places = (trace) =>
    debug({ trace })
      .lines.map((line) => line.split(' ')[3])
      .join(' ');

  test('gives each instruction its cycle, time, address, label, text, changes and source line', () => {
    const { lines } = debug({ trace: {} });
    expect(lines[0]).toBe('0 0.0000000 0x0800 start MOV R7, 0x0100 R7=0x0100 ; main.asm:3');
    expect(lines[4]).toBe('5 0.0001526 0x0805 start+5 CALL outer R7=0x0102 TOS=0x0807 [0x0102]=0x0000 ; main.asm:7');
    expect(lines[8]).toBe('11 0.0003357 -- INT1 (TIMER1)');
    expect(lines[9]).toMatch(/^13 .* handler MOVS \*pair, A0 \[pair\]=0x0002 \[pair\+2\]=0x0000 ; main.asm:18$/);
    expect(lines.at(-1)).toMatch(/-- asleep$/);
  });

  test('runs from one time up to another', () => {
    expect(places({ from: { cycles: 3 }, to: { cycles: 7 } })).toBe('start+3 start+4 start+5');
    expect(places({ from: { seconds: 3 / 32_768 }, to: { seconds: 5 / 32_768 } })).toBe('start+3 start+4');
    expect(places({ from: 'done', to: { cycles: 7 } })).toBe('');
  });

  test('runs from one place up to the next arrival at another', () => {
    expect(places({ from: 'main.asm:11', to: 'outer' })).toBe('outer+2 outer+3 outer+5 start+7');
  });

  test('inside a routine has what it calls, but not what interrupts it', () => {
    const oneCall = 'outer inner inner+1 inner+2 outer+2 outer+3 outer+5';
    expect(places({ inside: ['outer'] })).toBe(`${oneCall.replace('+1', '+1 INT1')} ${oneCall}`);
    expect(places({ inside: ['handler'] })).toBe('handler handler+2 handler+3');
  });

  test('of a bare image has addresses only', () => {
    expect(debug({ trace: {} }, { symbols: false }).lines[4]).toMatch(/^5 \S+ 0x0805 CALL 0x080A R7=.*0x0000$/);
  });

  test('of C-- shows each statement before its code', () => {
    const source = 'int x;\ncmm_func main() {\n  x = 41;\n  x++;\n}\n';
    const { lines } = debug({ trace: { from: 'main.cmm:3', to: 'main.cmm:5' } }, { source, name: 'main.cmm' });
    expect(lines.filter((line) => line.startsWith(';'))).toEqual(['; x = 41;', '; x++;']);
    expect(lines.at(-1)).toMatch(/\[_x\]=0x002A ; main.cmm:4$/);
  });
});

describe('a breakpoint', () => {
  const headings = (...args) => debug(...args).lines.filter((line) => /^(break|watch)/.test(line));

  test('prints the call stack, through interrupts, and the registers, and the run goes on', () => {
    const { lines, machine } = debug({ breaks: ['handler'] });
    expect(lines.slice(0, 5)).toEqual([
      'break handler, hit 1 at 0.0003967 s (cycle 13)',
      'at handler (main.asm:18)',
      'INT1 (TIMER1) came at inner+2 (main.asm:17)',
      'called from outer (main.asm:10)',
      'called from start+5 (main.asm:7)',
    ]);
    expect(lines.join('\n')).toMatch(/A0=0x0002.*\n.*R7=0x0106\n.*TOS=0x0812/);
    expect(machine.asleep).toBe(true);
  });

  test.each(['inner', 'INNER', 'outer+6', '0x0810', '2064', 'main.asm:15', 'MAIN.ASM:14'])('may be at %s', (place) => {
    expect(debug({ breaks: [place] }).lines[1]).toBe('at inner (main.asm:15)');
  });

  test('counts the hits that it does not print, and says if there were none', () => {
    expect(headings({ breaks: ['inner', '0x4000'], hits: 1 })).toEqual([
      expect.stringContaining('hit 1 at'),
      'break inner: 2 hits; --hits shows more of them',
      'break 0x4000: never hit',
    ]);
  });

  test('is hit when the run ends there', () => {
    expect(headings({ breaks: ['done'] }, { until: 'done' })).toEqual([expect.stringContaining('hit 1 at')]);
  });

  test('shortens a deep call stack', () => {
    const source = 'start mov r7, 0\n movb r0, 100\ndown subb r0, 1\n crne down\nbottom idle\n end start\n';
    const { lines } = debug({ breaks: ['bottom'] }, { source });
    expect(lines.filter((line) => line.startsWith('called from'))).toHaveLength(20);
    expect(lines).toContain('... 79 more');
  });

  describe('on data', () => {
    const changes = (place, options) => headings({ watches: [place] }, options).map((line) => line.split(': ')[1]);

    test('shows each write with the instruction that made it', () => {
      expect(changes('count')).toEqual(['0x0000 -> 0x0003', '0x0003 -> 0x0004']);
      expect(debug({ watches: ['count'] }).lines[1]).toBe('at outer+3 (main.asm:12)');
    });

    test('covers a whole array, or one word of it, however it is named', () => {
      expect(changes('pair')).toEqual(['pair 0x0000 -> 0x0002, pair+2 0x0000 -> 0x0000']);
      for (const place of ['pair+0', '2', 'ram:1']) expect(changes(place)).toEqual(['0x0000 -> 0x0002']);
    });

    test('tells a byte from its neighbour, and takes a C-- name without its underscore', () => {
      const source = 'char a; char b;\ncmm_func main() { a = 1; b = 2; a = 3; }\n';
      expect(changes('b', { source, name: 'main.cmm' })).toEqual(['0x00 -> 0x00', '0x00 -> 0x02']);
    });

    test('follows a register', () => {
      expect(changes('ac0')).toEqual(['0x0000 -> 0x0002', '0x0002 -> 0x0003', '0x0003 -> 0x0004']);
    });

    test('blames a call, and not its routine, for what the call pushes', () => {
      expect(debug({ watches: ['0x0104'] }).lines.slice(1, 3)).toEqual([
        'at outer (main.asm:10)',
        'called from start+5 (main.asm:7)',
      ]);
    });
  });

  test.each([
    [{ breaks: ['iner'] }, '--break: the firmware has no symbol "iner"; did you mean "inner"?'],
    [{ breaks: ['count'] }, 'is in RAM, but this needs a place in program ROM'],
    [{ breaks: ['start+1'] }, 'second word of an instruction, which starts at 0x0800'],
    [{ breaks: ['0x8000'] }, 'past the last ROM word'],
    [{ breaks: ['main.asm:99'] }, 'no code at or after line 99'],
    [{ breaks: ['ain.asm:3'] }, 'no code from a file "ain.asm"'],
    [{ breaks: ['a+b'] }, 'is not a place'],
    [{ watches: ['outer'] }, '--watch: "outer" is in program ROM, but this needs a place in RAM'],
    [{ watches: ['ram:640'] }, 'past the last RAM byte'],
    [{ trace: { inside: [''] } }, '--trace-in: '],
  ])('refuses %j', (request, message) => {
    expect(() => debug(request)).toThrow(message);
  });
});

describe('a profile', () => {
  const rows = ({ routines }) => routines.map(({ name, calls, self, total }) => [name, calls, self, total]);

  test('gives every cycle to one routine, and keeps interrupts out of the totals', () => {
    const { profile, lines, machine } = debug({ profile: true });
    expect(rows(profile)).toEqual([
      ['outer', 2, 14, 22],
      ['start', 1, 10, 32],
      ['handler', 1, 9, 9],
      ['inner', 2, 8, 8],
    ]);
    expect(machine.cycles).toBe(14 + 10 + 9 + 8);
    expect(profile).toMatchObject({ stackDepth: 3, interrupts: [{ level: 1, count: 1, worstLatency: 9 }] });
    expect(lines[2]).toBe('14 34.1% 22 53.7% 2 outer main.asm:10');
  });

  test('counts a recursion once, and follows a jump into another routine', () => {
    const source = `start movb r0, 3\n call down\n call last\n idle
down subb r0, 1\n crne down\n jmp last
last iret\n end start\n`;
    expect(rows(debug({ profile: true }, { source }).profile)).toEqual([
      ['down', 3, 15, 19],
      ['last', 4, 8, 8],
      ['start', 1, 6, 29],
    ]);
  });
});

test('the fidelity list has the inferred opcodes that ran, and no others', () => {
  const source = 'start addb a0, 1\n sxm\n sxm\n add a0, a0, *r0++\n jnz on\n sfm\non idle\n end start\n';
  const { fidelity, lines } = debug({ fidelity: true }, { source });
  expect(fidelity.inferred.map(({ syntax, opcode, runs }) => [syntax, opcode, runs])).toEqual([
    ['SXM', 0x1fea0, 2],
    ['IDLE', 0x1fe20, 1],
  ]);
  expect(fidelity.inferredFields).toEqual(['*Rx++', 'condition Z']);
  expect(lines[0]).toBe('fidelity: of the 5 opcodes that ran, 2 are inferred and not documented by TI');
});

describe('a VCD file', () => {
  /** At 8.192 MHz, with 8 bits: silence, 64 pulses on DAC_P, then 3 on DAC_M. */
  const source = ` include <msp50.irx>
start mov a0, 0x027C\n out CLK_SPD_CTRL, a0\n movb a0, 1\n out INT_GEN_CTRL, a0\n movb a0, 4\n out DAC_CONTROL, a0
 out PORT_G, a0\n mov a0, 0x0800\n call play\n mov a0, 0x8060\n call play\n zac a0\n call play\n out DAC_CONTROL, a0\n idle
play out DAC_DATA, a0\n inte\n idle\n iret
handler iret\n aorg VECTOR_DAC\n data handler\n end start\n`;

  /** The changes of each signal by name, as [microseconds, value]. */
  function waves(pulses) {
    const file = join(scratchFolder(), 'run.vcd');
    debug({ vcd: { file, pulses } }, { source });
    const [header, body] = readFileSync(file, 'utf8').split('$enddefinitions $end\n');
    expect(header).toContain('$timescale 10 ns $end');
    const names = new Map([...header.matchAll(/\$var \w+ \d+ (\S+) (\S+)/g)].map(([, id, name]) => [id, name]));
    const signals = {};
    let time = -1;
    for (const line of body.trim().split('\n')) {
      if (line.startsWith('#')) {
        expect(Number(line.slice(1))).toBeGreaterThan(time);
        time = Number(line.slice(1));
        continue;
      }
      const [, value, id] = /^r(\S+) (\S+)$/.exec(line) ?? /^([01])(\S+)$/.exec(line);
      signals[names.get(id)] = [...(signals[names.get(id)] ?? []), [time / 100, Number(value)]];
    }
    expect(Object.keys(signals).toSorted()).toEqual([...names.values()].toSorted());
    return signals;
  }
  const rises = (changes) => changes.filter(([, value]) => value === 1).map(([time]) => time);

  test('has the pins, the interrupts and the level of the DAC, at their times', () => {
    const { PA0, PG2, INT0_HANDLER, DAC_LEVEL, DAC_WRITE, DAC_P } = waves(false);
    expect(PA0).toEqual([[0, 1]]);
    // Two cycles at 32,768 Hz, then five at 8.192 MHz.
    expect(rises(PG2)).toEqual([61.64]);
    expect(rises(INT0_HANDLER)).toEqual([92.77, 124.02, 155.27]);
    expect(DAC_LEVEL.filter(([, level]) => level !== 0)).toEqual([
      [92.77, 64 / 256],
      [124.02, -3 / 256],
    ]);
    expect(DAC_WRITE).toHaveLength(4);
    expect(DAC_P).toBeUndefined();
  });

  test('has every pulse if asked', () => {
    const { DAC_P, DAC_M } = waves(true);
    expect(rises(DAC_P)).toHaveLength(64);
    expect(rises(DAC_M)).toHaveLength(3);
    expect(Math.max(...rises(DAC_P))).toBeLessThan(124.02);
    expect(DAC_M.at(-1)).toEqual([155.27, 0]);
  });
});

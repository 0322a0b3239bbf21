import { describe, expect, test } from 'vitest';
import { DebugSession } from '../debug/session.ts';
import { Chip } from '../library/chip.ts';
import { parseSettings } from '../simulation/settings/settings.ts';
import { Simulation } from '../simulation/simulation.ts';
import { parseQfm } from '../speech/qfm/text.ts';
import { disassembleFirmware } from '../toolchain/disassembler/program.ts';
import { assembleText } from '../toolchain/index.ts';
import { isTime } from '../toolchain/places.ts';

/** The line numbers matter. */
const firmware = assembleText(
  `first   resw 1
_buffer resw 4
high    resb 1
low     resb 1
fixed   equ  6
target  equ  0x803
start   mov r7, 0x100
_run    nop
        movb a0, 7
        mov *_buffer + 4, a0
        movb *low, a0
        out 0x2C, a0
        stag *first
done    idle
        aorg 0x1400
_table  data 0, 0, 0, 0
        end start`,
  { file: 'main.asm' },
);

const simulation = (cells, more) => new Simulation({ ...parseSettings(cells), firmware, ...more });

function debug(request) {
  const run = simulation({ until: 'done' });
  const lines = [];
  const session = new DebugSession(run.machine, firmware, request, (line) => lines.push(line));
  run.run();
  session.finish();
  return lines;
}

describe.each([
  'run+1',
  '_run + 1',
  'RUN[1]',
  'start+0x3',
  'target',
  '0x803',
  '2051',
  '0x800+3',
  'rom:0x803',
  'main.asm:9',
])('the code at %s', (place) => {
  test('is found by until and runTo', () => {
    const run = simulation({ until: place });
    run.run();
    const chip = new Chip(firmware);
    chip.runTo(place);
    expect([run.machine.pc, chip.read('PC')]).toEqual([0x803, 0x803]);
  });

  test('is found by --break and --trace-*', () => {
    expect(debug({ breaks: [place] })[1]).toContain('at _run+1 ');
    expect(debug({ trace: { from: place } })[0]).toContain('0x0803');
    expect(debug({ trace: { inside: [place] } })[0]).toContain('0x0803');
    expect(debug({ trace: { to: place } }).at(-1)).toContain('0x0802');
  });

  test('is found by disasm', () => {
    expect(disassembleFirmware(firmware, { from: place, to: place }).match(/; \w{4}/g)).toEqual(['; 0803']);
  });
});

test.each(['table+2', 'table[2]', 'rom:table[2]', '0x1402', '1402h'])('load_at finds %s', (place) => {
  const speech = parseQfm('a DATA 9', 'a.qfm');
  expect(simulation({ load_at: place }, { speech: [speech] }).machine.get('rom:0x1402')).toBe(9);
  expect(new Chip(firmware, { speech, loadAt: place }).read('table+2')).toBe(9);
});

describe.each([
  ...[
    'buffer[2]',
    'buffer+4',
    '_buffer + 4',
    'buffer[1]+2',
    'fixed',
    '6',
    '0x4+2',
    'ram:3',
    'ram:2[1]',
    'RAM:buffer+4',
  ].map((place) => [place, 'ram:3', 7]),
  ...['low', 'high+1', '0xB'].map((place) => [place, 'ram:5', 7]),
  ['tag:first', 'tag:0', 1],
  ['ac0', 'AC0', 7],
])('the value at %s', (place, cell, value) => {
  test('is found by expect and read', () => {
    const { failures } = simulation({ until: 'done', expect: `${place}=${value}; ${place}=0` }).run();
    expect(failures).toMatchObject([{ message: expect.stringContaining(`${place}=0, but ${place} is ${value}`) }]);
    const chip = new Chip(firmware);
    chip.runTo('done');
    expect(chip.read(place)).toBe(value);
  });

  test('is found by set and write', () => {
    expect(simulation({ set: `${place}=1` }).machine.get(cell)).toBe(1);
    const chip = new Chip(firmware);
    chip.write(place, 1);
    expect(chip.read(cell)).toBe(1);
  });

  test('is found by --watch', () => {
    expect(debug({ watches: [place] })[0]).toMatch(new RegExp(`hit 1 .*: 0x0+ -> 0x0+${value}$`));
  });
});

test('a pin can be watched, and a line read as its ROM word', () => {
  expect(debug({ watches: ['PG1'] })[0]).toMatch(/0x0000 -> 0x0001$/);
  expect(new Chip(firmware).read('main.asm:9')).toBe(firmware.rom[0x803]);
});

test.each(['', 'a+b', 'a+1+2', 'a[-1]', 'a[1', '-4', 'ram:3+1', 'two words'])('%j is no place', (place) => {
  expect(() => new Chip(firmware).read(place)).toThrow('is not a place');
});

test('a time is told from a place', () => {
  expect(['2h', '.5s', '1e+3 ms', '5000cy'].every(isTime)).toBe(true);
  expect(['0x2', '2051', '2048+3', './a.asm:3', '1st.cmm:2', 'done'].some(isTime)).toBe(false);
});

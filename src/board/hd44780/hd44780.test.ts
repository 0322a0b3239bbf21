import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Machine, TICKS_PER_SECOND } from '../../chip/index.ts';
import { InputError } from '../../support/errors.ts';
import { assembleText } from '../../toolchain/index.ts';
import { parsePart } from '../board-file.ts';
import { Hd44780 } from './hd44780.ts';

const parseWiring = (text) => parsePart(text, ['hd44780']);

const EIGHT_BITS = 'hd44780 16x2 rs=PB0 rw=PB1 e=PB2 data=PA';
const FOUR_BITS = 'hd44780 16x2 rs=PB0 rw=PB1 e=PB2 data=PA4-PA7';
const [CHARACTER, READ, E] = [1, 2, 4];
const [CLEAR, HOME, ON, TWO_LINES] = [0x01, 0x02, 0x0c, 0x38];
const SLEEP = 'start mov a0, 0x027C\n out 0x3D, a0\n idle\n end start';

/** A display whose pins the test drives, while the chip sleeps. */
function bench(wiring = EIGHT_BITS, program = SLEEP) {
  const machine = new Machine({ rom: assembleText(program).rom });
  const display = new Hd44780(machine, parseWiring(wiring));
  const { pins } = machine;
  const wait = (microseconds) => {
    machine.at(machine.time + Math.round((microseconds * TICKS_PER_SECOND) / 1e6), () => {});
    machine.run();
  };
  const pulse = (mode, byte) => {
    pins.drive('PB', mode);
    if (byte === undefined) pins.release('PA');
    else pins.drive('PA', byte);
    wait(1);
    pins.drive('PB', mode | E);
    wait(1);
    const bus = pins.read('PA');
    pins.drive('PB', mode);
    return bus;
  };
  /** Numbers are instructions, and texts are characters. */
  const send = (...items) => {
    for (const item of items) {
      for (const byte of typeof item === 'string' ? Buffer.from(item, 'latin1') : [item]) {
        wait(20_000);
        pulse(typeof item === 'string' ? CHARACTER : 0, byte);
      }
    }
    return display.lines.map((line) => line.trimEnd());
  };
  const found = (wanted) => () => machine.diagnostics.flatMap(({ code, message }) => (code === wanted ? message : []));
  const [faults, warnings, contentions] = ['display-misuse', 'display-timing', 'pin-contention'].map(found);
  return { display, pins, wait, pulse, send, faults, warnings, contentions };
}

describe('the text', () => {
  test('is hidden until the display is on, and the second row until there are two lines', () => {
    const { send, faults } = bench();
    expect(send('Hi', 0x80 + 40, 'there')).toEqual(['', '']);
    expect(send(ON)).toEqual(['Hi', '']);
    expect(send(TWO_LINES)).toEqual(['Hi', 'there']);
    expect(send(0x08)).toEqual(['', '']);
    expect(faults()).toEqual([]);
  });

  test('goes where the address says, and runs on from one line to the other', () => {
    expect(bench().send(TWO_LINES, ON, 0x80 + 39, 'abc', 0x83, 'd', 0xc0 + 39, 'ef')).toEqual(['f  d', 'bc']);
  });

  test('is cleared by CLEAR, but not by HOME', () => {
    const { send } = bench();
    expect(send(TWO_LINES, ON, 'abc', HOME, 'x')).toEqual(['xbc', '']);
    expect(send(0x04, CLEAR, 'yz')).toEqual(['yz', '']);
  });

  test('follows the entry mode and the shifts', () => {
    const { send } = bench();
    expect(send(TWO_LINES, ON, 0x04, 0x84, 'abc')).toEqual(['  cba', '']);
    expect(send(0x18)).toEqual([' cba', '']);
    expect(send(0x1c, 0x1c, 0x14, 0x14, 0x10, 'x')).toEqual(['   xba', '']);
    expect(send(CLEAR, 0x07, 0x88, 'abc')).toEqual(['     abc', '']);
  });

  test('continues on the third and fourth rows', () => {
    const { send } = bench(EIGHT_BITS.replace('16x2', '20x4'));
    expect(send(TWO_LINES, ON, '1', 0xc0, '2', 0x94, '3', 0xd4, '4')).toEqual(['1', '2', '3', '4']);
  });

  test('of a 16x1 module that is wired as 8x2 has its right half on the second line', () => {
    const split = bench(EIGHT_BITS.replace('16x2', '16x1 wired=8x2'));
    expect(split.send(ON, 'It is nine')).toEqual(['It is ni']);
    expect(split.send(TWO_LINES, 0xc0, 'ne')).toEqual(['It is nine']);
    expect(bench(EIGHT_BITS.replace('16x2', '16x1')).send(ON, 'It is nine')).toEqual(['It is nine']);
  });

  test('can be drawn from its codes, patterns and cursor', () => {
    const { display, send } = bench(EIGHT_BITS.replace('16x2', '2x2'));
    send(TWO_LINES, ON, 0x48, '\x1f\x11', 0x80, 'a\x01', 0xc1);
    const { codes, patterns, cursor } = display.screen;
    expect([codes.flat(), patterns.slice(8, 11), cursor]).toEqual([[0x61, 1, 0x20, 0x20], [0x1f, 0x11, 0], undefined]);
    send(ON | 1);
    expect(display.screen.cursor).toEqual({ row: 1, column: 1, underlines: false, blinks: true });
  });

  test('is not touched by drawing characters, which show as small digits', () => {
    expect(bench().send(ON, 'a', 0x48, '\x1f\x11', 0x81, '\x01\xdf\\\xe0')).toEqual(['a₁°¥□', '']);
  });
});

describe('the bus', () => {
  test.each([
    [ON, 37],
    [CLEAR, 1520],
  ])('is busy after instruction %i for %i microseconds', (instruction, microseconds) => {
    const { send, wait, pulse, faults } = bench();
    send(instruction);
    wait(microseconds - 3);
    expect([pulse(READ), wait(2), pulse(READ)]).toEqual([0x80, undefined, 0]);
    expect(faults()).toEqual([]);
  });

  test('gives back the address and the text, and then lets go', () => {
    const { send, wait, pulse, pins } = bench();
    send(TWO_LINES, 0xc2, 'Q', 0xc2);
    expect([wait(50), pulse(CHARACTER | READ), wait(50), pulse(READ)]).toEqual([undefined, 0x51, undefined, 0x43]);
    expect(pins.read('PA')).toBe(0xff);
  });

  test('takes and gives half a byte at a time once it is set to 4 bits', () => {
    const { display, send, wait, pulse, faults } = bench(FOUR_BITS);
    send(0x30, 0x30, 0x30, 0x20);
    for (const [mode, byte] of [
      [0, 0x28],
      [0, ON],
      [0, 0xc1],
      [CHARACTER, 0x5a],
    ]) {
      wait(50);
      pulse(mode, byte & 0xf0);
      pulse(mode, (byte << 4) & 0xf0);
    }
    expect(display.lines).toEqual([' '.repeat(16), ' Z'.padEnd(16)]);
    expect([pulse(READ) >> 4, pulse(READ) >> 4]).toEqual([0xc, 0x2]);
    expect(faults()).toEqual([]);
  });

  test('can only be written if R/W is not wired', () => {
    const { send, wait, pulse } = bench(EIGHT_BITS.replace(' rw=PB1', ''));
    send(ON);
    wait(50);
    pulse(CHARACTER | READ, 0x41);
    expect(send()).toEqual(['A', '']);
  });
});

describe('faults', () => {
  test('a write while busy is lost', () => {
    const { send, pulse, faults } = bench();
    send(ON, 'a');
    pulse(CHARACTER, 0x62);
    expect([send('c')[0], faults()]).toEqual(['ac', ['the display was still busy and lost character 0x62']]);
  });

  test('so is one in the first 10 ms', () => {
    const { wait, pulse, faults } = bench();
    wait(9000);
    pulse(0, ON);
    expect(faults()).toEqual(['the display was still busy and lost instruction 0x0C']);
  });

  test('a pulse of E that is too short, or comes with the change of RS', () => {
    const { send, pins, wait, faults } = bench();
    send(ON);
    wait(50);
    pins.drive('PB', CHARACTER | E);
    pins.drive('PB', CHARACTER);
    expect(faults()).toEqual([expect.stringContaining('changed just as E rose'), expect.stringContaining('230 ns')]);
  });

  test('the first nibble of a byte while busy, though the second comes in time', () => {
    const { send, wait, pulse, faults } = bench(FOUR_BITS);
    send(0x20, 0x00, 0xc0);
    pulse(CHARACTER, 0x40);
    wait(50);
    pulse(CHARACTER, 0x10);
    expect([send()[0], faults()]).toEqual([
      '',
      ['the display was still busy and lost the first nibble of character 0x41'],
    ]);
  });

  test('RS changing while E is high; as E falls it is a warning', () => {
    const { send, pins, wait, faults, warnings } = bench();
    send(ON);
    const drive = (...levels) => levels.map((level) => [wait(50), pins.drive('PB', level)]);
    drive(E, CHARACTER);
    expect([faults(), warnings()]).toEqual([[], [expect.stringContaining('just as E fell')]]);
    drive(CHARACTER | E, E);
    expect(faults()).toEqual(["the display's RS or R/W changed while E was high"]);
  });

  test.each([
    [TWO_LINES, [0x27, 0x40, 0x67], 0x28],
    [TWO_LINES, [], 0x68],
    [0x30, [0x28, 0x4f], 0x50],
  ])('after function %i, addresses %j exist and %i does not', (mode, good, bad) => {
    const { send, faults } = bench();
    send(mode, ...good.map((address) => 0x80 + address));
    expect(faults()).toEqual([]);
    send(0x80 + bad);
    expect(faults()).toEqual([expect.stringContaining(`the display has no address 0x${bad.toString(16)}`)]);
  });

  test.each([
    [0.3, 1, [/E was high for 36\d ns; at 3 V it needs 450 ns/]],
    [0.48, 0.3, [/E rose again after 8\d\d ns; at 3 V it needs 1000 ns/]],
    [0.48, 0.6, []],
  ])('E high for %d and low for %d microseconds is warned of if too short at 3 V', (high, low, wanted) => {
    const { send, pins, wait, faults, warnings } = bench();
    send(ON);
    pins.drive('PB', READ);
    for (const time of [50, high, low, high]) {
      wait(time);
      pins.drive('PB2', 1 - pins.read('PB2'));
    }
    expect([faults(), warnings()]).toEqual([[], wanted.map((words) => expect.stringMatching(words))]);
  });

  test('a read while the chip drives the bus', () => {
    const { wait, pulse, faults } = bench(EIGHT_BITS, SLEEP.replace('idle', 'out 0x04, a0\n idle'));
    wait(20_000);
    pulse(READ);
    expect(faults()).toEqual([expect.stringContaining('while the chip drove')]);
  });

  test('a read while a stimulus drives the bus, whose level outlasts the read', () => {
    const { pins, wait, pulse, contentions } = bench();
    wait(20_000);
    pulse(READ, 0);
    expect([contentions(), pins.read('PA')]).toEqual([[], 0]);
    pulse(READ, 0x08);
    expect([contentions(), pins.read('PA')]).toEqual([[expect.stringMatching(/PA3 to 0, .* stimulus .* 1/)], 0x08]);
  });

  test('a stimulus that drives the bus during a read', () => {
    const { pins, wait, contentions } = bench();
    pins.drive('PB', READ);
    wait(20_000);
    pins.drive('PB', READ | E);
    pins.drive('PA5', 1);
    wait(1);
    pins.drive('PB', READ);
    expect(contentions()).toEqual([expect.stringContaining('PA5 to 0')]);
  });
});

describe('the wiring', () => {
  test('may be written in any case, with spaces and commas', () => {
    expect(parseWiring(' HD44780, 16 x 2, RS = pb0, RW=PB1, E=PB2, Data=PA4 - PA7 ')).toEqual(parseWiring(FOUR_BITS));
  });

  test.each([
    ['hd44780', 'ssd1306', 'not a known part'],
    ['16x2', '40x4', 'not a size'],
    ['data=', 'dat=', 'did you mean "data"'],
    ['rs=PB0', '', 'rs is missing'],
    ['rs=PB0', 'rs=PB', 'is 8 pins, where one is needed'],
    ['rs=PB0', 'rs=PB0 rs=PB3', 'given twice'],
    ['rs=PB0', 'rs=PA3', 'PA3 is wired twice'],
    ['rs=PB0', 'rs=PF0', 'only an input'],
    ['=PA', '=PA7-PA4', 'rising range'],
  ])('with %s as "%s" is refused', (good, bad, words) => {
    expect(() => bench(EIGHT_BITS.replace(good, bad))).toThrow(words);
  });

  test('when mutated, is read or refused in words', () => {
    const text = fc.string({ unit: fc.constantFrom(...'=-x PAG019e,'), maxLength: 3 });
    const property = fc.property(fc.nat(FOUR_BITS.length), fc.nat(3), text, (place, removed, added) => {
      try {
        expect([4, 8]).toContain(
          parseWiring(FOUR_BITS.slice(0, place) + added + FOUR_BITS.slice(place + removed)).data.length,
        );
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 4, numRuns: 500 });
  });
});

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Machine, TICKS_PER_SECOND, toTicks } from '../chip/index.ts';
import { assembleText } from '../toolchain/index.ts';
import { Board } from './board.ts';
import { parseBoard } from './board-file.ts';
import { Led } from './led.ts';

const { rom } = assembleText('start mov a0, 0x027C\n out 0x3D, a0\n idle\n end start');
const KEYPAD = 'keypad rows=PG0-PG3 columns=PF0-PF2 keys="1 2 3 4 5 6 7 8 9 * 0 #"';
const NAMES = [...'123456789*0#'];

/** A board whose chip sleeps, so that the test can set the outputs. */
function wired(lines, options = {}) {
  const machine = new Machine({ rom, ...options });
  const board = new Board(machine);
  for (const part of parseBoard(`board 1\n${lines}`, 'b').parts) board.add(part);
  machine.run();
  const findings = () => machine.diagnostics.map(({ code, message }) => `${code}: ${message}`);
  return { machine, pins: machine.pins, board, findings };
}

describe('a keypad', () => {
  /** The keys that a scan sees, with the idle rows high or, on port A, left as inputs. */
  function scan(pressed, rowPort = 'G') {
    const { pins, board, findings } = wired(KEYPAD.replaceAll('PG', `P${rowPort}`));
    for (const key of pressed) board.press(key);
    const seen = NAMES.filter((_, index) => {
      const row = 1 << Math.floor(index / 3);
      pins.setOutputs(rowPort, rowPort === 'G' ? 0xffff : row, 0xff & ~row);
      return pins.read(`PF${index % 3}`) === 0;
    });
    expect(findings()).toEqual([]);
    return seen.join('');
  }

  test('shows any one or two keys as they are, and a ghost at the fourth corner of three', () => {
    expect(['5', '#', '13', '2*', '28'].map((keys) => scan(keys))).toEqual(['5', '#', '13', '2*', '28']);
    expect(scan('124')).toBe('1245');
  });

  test.each(['G', 'A'])('with rows on port %s shows each key whose row has a path to its column', (port) => {
    const property = fc.property(fc.subarray(NAMES), (pressed) => {
      const reaches = (row, column, visited) =>
        pressed.includes(NAMES[3 * row + column]) ||
        [0, 1, 2, 3].some(
          (other) =>
            !visited.includes(other) &&
            [0, 1, 2].some((by) => pressed.includes(NAMES[3 * row + by]) && pressed.includes(NAMES[3 * other + by])) &&
            reaches(other, column, [...visited, other]),
        );
      expect(scan(pressed, port)).toBe(NAMES.filter((_, n) => reaches(Math.floor(n / 3), n % 3, [])).join(''));
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test('needs pull-ups where inputs float low, and can be scanned high against pull-downs', () => {
    const bare = wired(KEYPAD, { floatingLevel: 0 });
    expect([bare.pins.read('PF'), bare.pins.setPullUps(true), bare.pins.read('PF')]).toEqual([0, undefined, 0xff]);
    const { pins, board } = wired(`${KEYPAD} pull=down`);
    board.press('6');
    pins.setOutputs('G', 0xffff, 0b0010);
    expect(pins.read('PF')).toBe(0b11111100);
  });

  test('reports a key between two outputs', () => {
    const { pins, board, findings } = wired(KEYPAD.replaceAll('PF', 'PA'));
    pins.setOutputs('A', 0xff, 0xff);
    board.press('2');
    expect(findings()).toEqual([expect.stringMatching(/^pin-contention: key 2 joins PG0 and PA1/)]);
  });
});

describe('a button', () => {
  test('rests at its idle level from power-up, with no edge', () => {
    const { machine, pins, board } = wired('button up pin=PD3 active=high\nbutton down pin=PD2', { floatingLevel: 1 });
    expect([pins.read('PD3'), pins.read('PD2'), machine.interruptFlags]).toEqual([0, 1, 0]);
    board.press('UP');
    board.press('down');
    expect([pins.read('PD3'), pins.read('PD2')]).toEqual([1, 0]);
    board.release('up');
    expect([pins.read('PD3'), machine.interruptFlags]).toEqual([0, 1 << 4]);
  });

  test('with no resistor leaves its pin floating', () => {
    const { pins } = wired('button a pin=PF0 pull=none\nbutton b pin=PF1', { floatingLevel: 0 });
    expect(pins.read('PF')).toBe(0b10);
  });

  test.each([
    ['the chip', (pins, level) => pins.setOutputs('D', 4, 4 * level)],
    ['a stimulus', (pins, level) => pins.drive('PD2', level)],
  ])('is reported only while %s drives its pin the other way', (_, drive) => {
    const { pins, board, findings } = wired('button a pin=PD2');
    drive(pins, 1);
    drive(pins, 0);
    board.press('a');
    expect(findings()).toEqual([]);
    drive(pins, 1);
    expect(findings()).toEqual([expect.stringMatching(/^pin-contention: button a holds PD2 at 0/)]);
  });
});

describe('bounce', () => {
  /** The milliseconds from a press, at which PD2 changes. */
  function edgesOf(line, act = () => {}) {
    const { machine, pins, board } = wired(line);
    act(board, machine);
    const start = machine.time;
    const times = [];
    pins.watch(['PD2'], () => times.push((1000 * (machine.time - start)) / TICKS_PER_SECOND));
    board.press('a');
    machine.run();
    expect(pins.read('PD2')).toBe(0);
    return times;
  }

  test('starts at once, and ends closed late in its time', () => {
    expect(edgesOf('button a pin=PD2')).toEqual([0]);
    for (let seed = 0; seed < 30; seed++) {
      const times = edgesOf(`button a pin=PD2 bounce=4ms seed=${seed}`);
      expect([5, 7, 9]).toContain(times.length);
      expect([times[0], times.at(-1) > 3.2, times.at(-1) <= 4.001]).toEqual([0, true, true]);
    }
  });

  test('follows from the seed and the presses of that key alone', () => {
    const line = 'button b pin=PD3 bounce=4ms\nbutton a pin=PD2 bounce=4ms';
    const rounded = (...setUp) => edgesOf(...setUp).map((time) => time.toFixed(2));
    const tap = (key) => (board, machine) => [board.press(key), board.release(key), machine.run()];
    expect(rounded(line, tap('b'))).toEqual(rounded(line));
    expect(rounded(line, tap('a'))).not.toEqual(rounded(line));
    expect(rounded(`${line} seed=2`)).not.toEqual(rounded(line));
  });

  test('of a press is overtaken by an early release', () => {
    const { machine, pins, board } = wired('button a pin=PD2 bounce=10ms');
    for (let count = 0; count < 20; count++) {
      board.press('a');
      machine.at(machine.time + toTicks(1e-5), () => board.release('a'));
      machine.run();
      expect(pins.read('PD2')).toBe(1);
    }
  });
});

test('an LED is lit only while the chip drives its level, and counts its changes', () => {
  const { pins, board } = wired('led high pin=PA0\nled low pin=PG0 active=low');
  const seen = () => board.all(Led).map(({ isLit, edges }) => `${isLit} ${edges}`);
  expect(seen()).toEqual(['false 0', 'true 0']);
  pins.setOutputs('A', 1, 0);
  pins.setOutputs('A', 1, 1);
  pins.setOutputs('G', 0xffff, 1);
  expect(seen()).toEqual(['true 1', 'false 1']);
  pins.setOutputs('A', 0, 1);
  expect(board.state).toEqual({ leds: { high: { lit: false, edges: 2 }, low: { lit: false, edges: 1 } } });
});

test('a key that the board lacks is refused with the nearest, or with all', () => {
  const { board } = wired(`${KEYPAD}\nbutton start pin=PD2`);
  expect(() => board.press('strt')).toThrow('the board has no key "strt"; did you mean "start"?');
  expect(() => board.press('A')).toThrow('its keys are 1 2 3 4 5 6 7 8 9 * 0 # start');
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mutationsOf, refusals } from '../testing/sample-project.ts';
import { parseBoard } from './board-file.ts';

const CLEAN = `board 1
keypad rows=PG0-PG1 columns=PF0-PF2 keys="1 2 3 * _ #" bounce=3ms
button start pin=PD2 active=high
led busy pin=PG7 color=green
hd44780 16x1 wired=8x2 rs=PB0 rw=PB1 e=PB2 data=PA4-PA7
`;

const refusalsOf = (lines) => refusals(() => parseBoard(`board 1\n${lines}`, 'b'));

test('a board is plain data that says what to draw', () => {
  const keys = [
    ['1', '2', '3'],
    ['*', null, '#'],
  ];
  expect(structuredClone(parseBoard(CLEAN, 'b')).parts).toMatchObject([
    { kind: 'keypad', line: 2, rows: ['PG0', 'PG1'], columns: ['PF0', 'PF1', 'PF2'], keys, bounce: 0.003 },
    { kind: 'button', line: 3, name: 'start', pin: 'PD2', active: 1, bounce: 0 },
    { kind: 'led', line: 4, name: 'busy', pin: 'PG7', active: 1, color: 'green' },
    { kind: 'hd44780', line: 5, columns: 16, rows: 1, isSplit: true, data: ['PA4', 'PA5', 'PA6', 'PA7'] },
  ]);
});

test('it reads the same as people type it', () => {
  const typed = `Board\t1 # the toy\r
Keypad Rows = pg0, pg1; Cols = PF0 – PF2, keys=“1, 2, 3, *, _, #” bounce=3 ms # "the front\r
  BUTTON "start"\tpin=pd2   active=High\r
led busy colour=Green pin=PG7\r
HD44780, 16 x 1, wired=8x2, RS=PB0, RW=PB1, E=PB2, data=PA4..PA7`;
  expect(parseBoard(typed, 'b')).toEqual(parseBoard(CLEAN, 'b'));
});

test.each([
  ['keypd rows=PG0', '"keypd" is not a known part; did you mean "keypad"?'],
  ['button a pn=PD2', 'there is no field "pn"; did you mean "pin"?'],
  ['button a pin=PD2 active=hihg', 'active: "hihg" should be low or high; did you mean "high"?'],
  ['button a pin=PD2 high', 'pin: "high" is not a pin'],
  ['button a pin=PD2 pin=PD3', 'pin is given twice'],
  ['button a', 'pin is missing; write it like: button start'],
  ['button pin=PD2', 'the button has no name'],
  ['button a b pin=PD2', 'should be one word'],
  ['button pd2 pin=PD2', 'is the name of a pin'],
  ['button a pin=PD', 'is 8 pins, where one is needed'],
  ['button a pin=PG0', 'only an output'],
  ['button a pin=PD2 pull=down', 'should be up or none'],
  ['button a pin=PD2 bounce=3', 'needs a unit'],
  ['button a pin=PD2 bounce=2s', 'up to 1s'],
  ['led a pin=PF0', 'only an input'],
  ['led 1 pin=PG0', 'should be a name'],
  ['keypad rows=PG0-PG1 columns=PF0-PF1 keys=1 2 # 4', 'make 4 keys, but 2 are listed'],
  ['keypad rows=PG0-PG1 columns=PF0 keys="a A"', 'the key A is listed twice'],
  ['keypad rows=PG0-PG1 columns=PF0 keys="a b', 'never closes'],
  ['keypad rows=PG0 columns=PG1 keys=a', 'must drive the rows and read the columns'],
  ['keypad rows=PA0 columns=PA0 keys=a', 'PA0 is wired twice'],
  ['hd44780 16x2 wired=8x4 rs=PB0 e=PB2 data=PA', 'only a display of one row'],
])('"%s" is refused with its line', (line, words) => {
  expect(refusalsOf(line)).toEqual([expect.stringMatching(/^b:2: /)]);
  expect(refusalsOf(line)[0]).toContain(words);
});

test('two parts may not drive one pin or have one name, but may share a pin that the chip drives', () => {
  const lines = `${CLEAN.slice('board 1\n'.length)}button a pin=PD2
button b pin=PF1
button c pin=PA7
button START pin=PD3
led busy pin=PG8
hd44780 8x1 rs=PB0 e=PB3 data=PC
keypad rows=PA4-PA5 columns=PF7 keys="x y"
led start pin=PG0`;
  expect(refusalsOf(lines)).toEqual([
    'b:6: two parts drive PD2: this button and the button on line 3',
    'b:7: two parts drive PF1: this button and the keypad on line 2',
    'b:8: two parts drive PA7: this button and the hd44780 on line 5',
    'b:9: the board already has the key START, on line 3',
    'b:10: the board already has the LED busy, on line 4',
    'b:11: the board already has the display, on line 5',
  ]);
});

test.each([
  ['', 'b:1: a board file starts with the line "board 1"'],
  ['# toy\nled a pin=PG0', 'b:2: a board file starts with the line "board 1"'],
  ['board 2\nrelay k1', 'b:1: this is a board file of version 2, and this harness reads version 1'],
])('%j has no version that can be read', (text, message) => {
  expect(refusals(() => parseBoard(text, 'b'))).toEqual([message]);
});

test('a damaged file gives parts or located messages', () => {
  const property = fc.property(mutationsOf([CLEAN]), (text) => {
    for (const message of refusals(() => parseBoard(text, 'b'))) expect(message).toMatch(/^b:\d+: /);
  });
  fc.assert(property, { seed: 5, numRuns: 500 });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mutationsOf, refusals } from '../testing/sample-project.ts';
import { parseStimulus } from './stimulus-file.ts';

const CLEAN = `time,pin,level
20ms,PD2,1
1s,PF,0xFE
2s,PD5,1.3V
3s,RESET,0
500cy,PA0,Z
4s,HOST,0x12 read
`;

test('reads levels, ports, voltages, reset and the host', () => {
  expect(parseStimulus(CLEAN, 's.csv').events).toEqual([
    { line: 2, time: { seconds: 0.02 }, kind: 'level', pins: 'PD2', level: 1 },
    { line: 3, time: { seconds: 1 }, kind: 'level', pins: 'PF', level: 0xfe },
    { line: 4, time: { seconds: 2 }, kind: 'voltage', pins: 'PD5', volts: 1.3 },
    { line: 5, time: { seconds: 3 }, kind: 'reset', level: 0 },
    { line: 6, time: { cycles: 500 }, kind: 'level', pins: 'PA0', level: 'Z' },
    { line: 7, time: { seconds: 4 }, kind: 'host', transfers: [0x12, 'read'] },
  ]);
});

test('reads the same from a German spreadsheet', () => {
  const typed = `Time;Pin;Level;Comment
0,02 s;pd2;high;pressed
1,0 s;Port F;254,0
2 s;PD.5;1,3 V
3000 ms;Reset;FALSE
500 cycles;PA0;open
4s;host;18 READ`;
  expect(parseStimulus(typed, 's.csv')).toEqual(parseStimulus(CLEAN, 's.csv'));
});

test('lists every fault with its line', () => {
  const text = 'time,pin,level\n1,PD8,1\n1s,PG0,1\n1s,PD2,2\n1s,PF,256\n1s,PD5,9V\n1s,REST,0\n1s,HOST,write\n1s,PD2';
  expect(refusals(() => parseStimulus(text, 's.csv'))).toEqual([
    's.csv:2: time: "1" needs a unit: us, ms, s, min, h or cy (cycles)',
    's.csv:2: pin: there is no pin "PD8"; the names are PA to PF, PA0 to PF7, RESET and HOST, and a key takes the level press or release',
    's.csv:3: pin: "PG0" is an output, so nothing can drive it',
    's.csv:4: level: "2" should be 0, 1, Z (released) or a voltage such as 1.3V',
    's.csv:5: level: "256" should be a whole number from 0 to 255',
    's.csv:6: level: "9V" should be a voltage from 0V to 6V',
    's.csv:7: pin: there is no pin "REST"; did you mean "RESET"?',
    's.csv:8: level: "write" should be a byte for the host to write, or "read"',
    's.csv:9: the row has no level',
  ]);
});

test('a damaged file gives events or located messages', () => {
  const property = fc.property(mutationsOf([CLEAN]), (text) => {
    for (const fault of refusals(() => parseStimulus(text, 's.csv'))) expect(fault).toMatch(/^s\.csv(:\d+)?: /);
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});

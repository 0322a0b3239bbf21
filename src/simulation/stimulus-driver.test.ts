import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../testing/command.ts';
import { program, simulate } from '../testing/sample-firmware.ts';

function withStimulus(source, rows, cells = {}) {
  const folder = scratchFolder({ 's.csv': `time,pin,level\n${rows.join('\n')}` });
  return simulate(source, { ...cells, stimulus: `${folder}/s.csv` });
}

const messages = (simulation) => simulation.run().failures.map(({ message }) => message);

describe('pins', () => {
  /** Sleeps, and counts in R0 the rising edges of PD2. */
  const COUNTER = program(`
        MOV  A0, 0x0008
        OUT  0x38, A0
wait    ZAC  A0
        OUT  0x39, A0
        IDLE
        ADDB R0, 1
        JMP  wait`);

  test('change in the order of their times, whatever the order of rows and the unit', () => {
    const simulation = withStimulus(COUNTER, [
      '9ms,PD2,1',
      '0,PD2,0',
      '2ms,PD2,1',
      '50000cy,PD2,0',
      '100000cy,PF,0xA5',
    ]);
    const changes = [];
    simulation.machine.pins.listen((port) => changes.push([port, simulation.machine.cycles]));
    expect(simulation.run().stop).toBe('halt');
    expect(changes.map(([port]) => port)).toEqual(['D', 'D', 'D', 'D', 'F']);
    expect([changes[2][1], changes[4][1]]).toEqual([50_000, 100_000]);
    expect([simulation.machine.get('R0'), simulation.machine.pins.read('PF')]).toEqual([2, 0xa5]);
  });

  test('float again once released', () => {
    expect(messages(withStimulus(COUNTER, ['1ms,PA,0', '2ms,PA3,Z'], { expect: 'PA=0x08' }))).toEqual([]);
  });

  test.each([
    ['1', 0x0000, 0xfe],
    ['0', 0x1000, 0xfe],
    ['0', 0x0000, 0x00],
  ])('that float to %s, with IntGenCtrl %i, give port F the levels %i', (floating, control, levels) => {
    const source = program(`        MOV A0, ${control}\n        OUT 0x38, A0\n        IN A0, 0x28`);
    const simulation = withStimulus(source, ['0,PF0,0'], { floating, until: 'done' });
    simulation.run();
    expect(simulation.machine.get('AC0')).toBe(levels);
  });

  test('are left alone by events after the end', () => {
    const simulation = withStimulus(COUNTER, ['100000cy,PA,0', '1s,PB,0'], {
      duration: '1ms',
      expect: 'PA=255; PB=255',
    });
    expect(simulation.run()).toMatchObject({ stop: 'halt', failures: [] });
  });

  test('keep the default timeout away until their last event', () => {
    expect(withStimulus(COUNTER, ['0,PD2,0', '5min,PD2,1'], { expect: 'R0=1' }).run().failures).toEqual([]);
  });

  test('carry voltages to the comparator', () => {
    const source = program('        MOV A0, 0x8000\n        OUT 0x38, A0\nbelow   JNIN2 below');
    const outcome = withStimulus(source, ['0,PD4,1.25V', '0,PD5,1.2V', '7ms,PD5,1300mV'], { until: 'done' }).run();
    expect(outcome).toMatchObject({ stop: 'until', seconds: expect.closeTo(0.007, 5) });
  });

  test('restart the firmware through RESET', () => {
    const rows = ['1ms,RESET,0', '2ms,RESET,1'];
    expect(messages(withStimulus(program('        ADDB R0, 1'), rows, { expect: 'R0=2' }))).toEqual([]);
  });

  test('that the device lacks are refused with their lines', () => {
    expect(() => withStimulus(COUNTER, ['0,PD2,0', '0,PA0,1', '0,HOST,1'], { device: 'C601' })).toThrow(
      /s\.csv:3: pin: the C601 has no port A\n.*s\.csv:4: pin: the C601 has no host port/,
    );
  });
});

describe('the host of a C604', () => {
  /** Answers each byte with the next higher, slowly enough that a host which did not wait would lose bytes. */
  const ECHO = program(`
        MOV  A0, 0x0008
        OUT  0x38, A0
wait    IDLE
        ZAC  A0
        OUT  0x39, A0
        RPT  200
        NOP
        IN   A0, 0x00
        ADD  A0, A0, 1
        ADDB R0, 1
        OUT  0x00, A0
        JMP  wait`);
  const talk = (rows, entries) => messages(withStimulus(ECHO, rows, { device: 'C604', expect: entries }));

  test('writes and reads when the ready lines allow', () => {
    expect(talk(['1ms,HOST,0x10 read 0x7F read', '2ms,HOST,0 read'], 'host=0x11 0x80 1')).toEqual([]);
    expect(talk(['1ms,HOST,1 2 3 4'], 'R0=4')).toEqual([]);
  });

  test('fails a case that expects other bytes', () => {
    expect(talk(['1ms,HOST,1 read'], 'host=3')).toEqual(['expected host=3, but host is 0x02']);
  });

  test('fails a case that leaves it waiting', () => {
    expect(talk(['1ms,HOST,1 read', '2ms,HOST,read'])).toEqual([
      expect.stringMatching(/halted at 0.002\d* s, and the host still waits for OUTRDY to read \(.*s\.csv:3\)/),
    ]);
  });
});

import { describe, expect, test } from 'vitest';
import { parseQfm } from '../speech/qfm/text.ts';
import { program, RAW_PLAYER, rampSpeech, simulate } from '../testing/sample-firmware.ts';

const speech = [parseQfm(rampSpeech(), 'ramp.qfm')];
const failures = (source, cells, more) =>
  simulate(source, cells, more)
    .run()
    .failures.map(({ message }) => message);

/** Each row: an entry that holds, one that does not, and what the failure says was found. */
function judges(source, rows, more) {
  test.each(rows)('%s holds and %s does not', (holds, fails, found) => {
    const name = fails.split(/[=<>!]/)[0];
    expect(failures(source, { expect: `${holds}; ${fails}` }, more)).toEqual([
      `expected ${fails}, but ${name} is ${found}`,
    ]);
  });
}

describe('values', () => {
  const source = program(
    `
        MOV  A0, -2
        MOV  *count, A0
        MOV  *_total, A0
        MOV  A0, 0x0180
        MOV  *flag, A0
        MOV  *buffer + 2, A0
        OUT  0x2C, A0
        MOV  R2, done`,
    '_total RESW 1',
  );
  judges(source, [
    ['count=0xFFFE', 'count=3', '65534 (0xFFFE)'],
    ['count=-2', 'count>-2', '-2 (0xFFFE)'],
    ['count<0', 'count>=0', '-2 (0xFFFE)'],
    ['count>100', 'count<=100', '65534 (0xFFFE)'],
    ['total=-2', 'total!=-2', '-2 (0xFFFE)'],
    ['buffer[1]=384', 'buffer=384', '0 (0x0000)'],
    ['flag=1', 'other=1', '128 (0x80)'],
    ['PG=0x0180', 'PG=0x00FF', '384 (0x0180)'],
    ['PG8=1', 'PG9=1', '0'],
    ['R2=done', 'R3=done', '0 (0x0000)'],
  ]);
});

describe('the sound', () => {
  judges(
    RAW_PLAYER,
    [
      ['length=5ms', 'length>5ms', '0.005 s'],
      ['sample_rate=8kHz', 'rate=10000', '8000 Hz'],
      ['elapsed<6ms', 'elapsed<5ms', '0.005 s'],
    ],
    { speech },
  );

  test.each([
    [{ sample_rate: '8200', dac_bits: '10' }, []],
    [{ sample_rate: '8300' }, ['the DAC ran at 8000 Hz, which is not within 3% of 8300 Hz']],
    [{ sample_rate: '8000', oversample: '2' }, ['the DAC ran at 8000 Hz, which is not within 3% of 8000 Hz × 2']],
    [{ sample_rate: '8000', oversample: '2', set: 'dac_mode=5' }, []],
    [{ dac_bits: '9' }, ['the DAC ran with 10 bits, not 9']],
  ])('is held to %j', (cells, expected) => expect(failures(RAW_PLAYER, cells, { speech })).toEqual(expected));
});

describe('the processor', () => {
  // Awake for just over a quarter of each 4,096 cycles. The timer's handler makes one call.
  const source = program(
    `
        MOV  A0, 4095
        OUT  0x3B, A0
        MOV  A0, 0x0402
        OUT  0x38, A0
        MOV  R0, 300
        INTE
work    RPT  254
        NOP
        RPT  254
        NOP
        RPT  254
        NOP
        RPT  239
        NOP
        IDLE
        SUBB R0, 1
        JRNZP work`,
    `
tick    CALL inner
        INTE
        IRET
inner   NOP
        RET
        AORG 0x7FF1
        DATA tick`,
  );
  judges(source, [
    ['load<=26%', 'load<=24%', '25.1%'],
    ['asleep>=74%', 'asleep>80%', '74.8%'],
    ['latency=2', 'latency<2cy', '2 cycles'],
    ['stack=2', 'stack<=1', '2 words'],
  ]);
});

describe('the display', () => {
  const send = (byte, isData, pause = 3) => `
        MOV  A0, ${(isData ? 0x100 : 0) | byte}
        OUT  0x2C, A0
        OR   A0, A0, 0x200
        OUT  0x2C, A0
        RPT  4
        NOP
        XOR  A0, A0, 0x200
        OUT  0x2C, A0
${'        RPT  200\n        NOP\n'.repeat(pause)}`;
  const write = (text, pause) => [...text].map((character) => send(character.charCodeAt(0), true, pause)).join('');
  const powerOn = '        MOV  R0, 40000\nwarm    SUBB R0, 1\n        JRNZP warm';
  const start = powerOn + send(0x38, false) + send(0x0c, false);
  const display = 'hd44780 16x2 rs=PG8 e=PG9 data=PG0-PG7';

  test('is judged by row, or whole', () => {
    const source = program(start + write('a; b') + send(0xc0, false) + write(' c'));
    const entries = 'display1="a; b"; display2=" c  "; display="a; b| c"; display2!=""; display2="c"';
    expect(failures(source, { display, expect: entries })).toEqual(['expected display2="c", but display2 is " c"']);
  });

  test('fails a case that writes to it while it is busy', () => {
    expect(failures(program(start + write('ab', 0)), { display })).toEqual([
      expect.stringMatching(/busy.* at 0.01\d s .*\[display-misuse\]$/),
    ]);
  });
});

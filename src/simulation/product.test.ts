/** Keys, LEDs and expectations in time, as a case meets them. */
import { describe, expect, test } from 'vitest';
import { TICKS_PER_SECOND } from '../chip/index.ts';
import { Chip } from '../library/chip.ts';
import { packPhrase } from '../speech/phrase/header.ts';
import { formatQfm } from '../speech/qfm/text.ts';
import { scratchFolder } from '../testing/command.ts';
import { program, simulate } from '../testing/sample-firmware.ts';
import { refusals } from '../testing/sample-project.ts';
import { assembleText } from '../toolchain/index.ts';
import { parsePresses } from './settings/presses.ts';

const BOARD = `board 1
keypad rows=PG0-PG1 columns=PF0-PF1 keys="1 2 * #"
button reset pin=PD2
led busy pin=PG7`;
const BOUNCING = BOARD.replace('#"', '#" bounce=3ms');

/** Sleeps with ClkSpdCtrl at `clock`. A key wakes it, and it counts that and toggles the LED. */
const toy = (clock = '0x047C', data = '') =>
  program(
    `
        MOV  A0, 0x5020
        OUT  0x38, A0
wait    ZAC  A0
        OUT  0x39, A0
        MOV  A0, ${clock}
        OUT  0x3D, A0
        IDLE
        MOV  A0, 0x027C
        OUT  0x3D, A0
        ADDB R0, 1
        IN   A0, 0x2C
        XOR  A0, A0, 0x80
        OUT  0x2C, A0
        JMP  wait`,
    data,
  );

function setUp({ source = toy(), board = BOARD, stimulus, ...cells }, more = {}) {
  const folder = scratchFolder({ 'toy.board': board, 's.csv': stimulus ?? '' });
  return simulate(source, { ...cells, board: `${folder}/toy.board`, stimulus: stimulus && `${folder}/s.csv` }, more);
}

const withoutFolders = (message) => message.replace(/\S*\/(?=s\.csv|toy\.board)/g, '');
const failures = (cells) =>
  setUp(cells)
    .run()
    .failures.map(({ message }) => withoutFolders(message));
const refused = (cells) => refusals(() => setUp(cells)).map(withoutFolders);

describe('the press column', () => {
  test('gives a time, a key and how long it is held', () => {
    expect(parsePresses('2.5s # 400ms;1s 5\n0 s, 3 s start 1 s; 4,5s 0')).toEqual([
      { key: 's', from: 0, to: 0.1 },
      { key: '5', from: 1, to: 1.1 },
      { key: '#', from: 2.5, to: 2.9 },
      { key: 'start', from: 3, to: 4 },
      { key: '0', from: 4.5, to: 4.6 },
    ]);
  });

  test.each([
    ['5', 'should be a time, a key'],
    ['5 1s', '"5" needs a unit'],
    ['1s 5 6', '"6" needs a unit'],
    ['1s 5 2s 6', 'should be a time, a key'],
    ['1s 5 0ms', 'for no time'],
    ['100cy 5', 'only a stimulus file'],
    ['1s 5; 1.1s 5', '"5" is pressed at 1.1 s, but is held from 1 s to 1.1 s'],
  ])('"%s" is refused', (text, words) => expect(() => parsePresses(text)).toThrow(words));

  test('wakes the chip from deep sleep', () => {
    expect(failures({ press: '1s 1; 2s # 1s', expect: 'R0=2; sleep=deep; elapsed=3s' })).toEqual([]);
  });

  test('fails a case that ends before a press', () => {
    expect(failures({ press: '1s 1; 2s 2', duration: '1.5s' })).toEqual([
      expect.stringMatching(/the run ended at 1.\d+ s, too soon for the press of 2 at 2.000 s/),
    ]);
  });
});

test('a wrong board, key or LED is refused before anything runs', () => {
  expect(refused({ board: `${BOARD}\nled x pin=PQ1`, press: '1s 1' })).toEqual([
    expect.stringMatching(/^toy.board:5: pin/),
  ]);
  expect(refused({ device: 'C604' })[0]).toBe('toy.board:2: the C604 has no port G');
  expect(
    refused({
      press: '1s rset',
      stimulus: 'time,pin,level,expect\n1s,7,press,\n2s,,,cont=1',
      expect: 'edges:bsy=1; busy=2; bussy=1',
    }),
  ).toEqual([
    's.csv:2: pin: the board has no key "7"; its keys are 1 2 * # reset',
    's.csv:3: expect cont=1: the firmware has no symbol "cont"; did you mean "count"?',
    'press: the board has no key "rset"; did you mean "reset"?',
    'expect edges:bsy=1: there is no LED or pin "bsy"; did you mean "busy"?',
    'expect busy=2: an LED is 1 (lit) or 0 (dark), not "2"',
    'expect bussy=1: there is no LED or symbol "bussy"; did you mean "busy"?',
  ]);
});

describe('a stimulus file', () => {
  const rows = (...lines) => ['time,pin,level,expect', ...lines].join('\n');

  test('presses keys, and is judged at the times of its rows, in any order and unit', () => {
    const stimulus = rows(
      '3s,,,R0=2; busy=0; PD2=1',
      '0,,,sleep=none',
      '1s,#,press,R0=0; PF1=0',
      '1.1s,#,release,busy=1',
      '2s,1,press,',
      '2s,reset,press,PD2=0',
      '2.5s,reset,release,',
      '500cy,,,sleep=deep; elapsed=500cy',
    );
    expect(failures({ stimulus, expect: 'elapsed=3s' })).toEqual([]);
  });

  test('names the row that does not hold, and may have no pins at all', () => {
    expect(failures({ press: '1s 1', stimulus: 'time,expect\n0.5s,busy=1\n1.5s,busy=1; R0=2' })).toEqual([
      's.csv:2: at 500 ms, expected busy=1, but busy is 0 (the LED is dark)',
      's.csv:3: at 1.5 s, expected R0=2, but R0 is 1 (0x0001)',
    ]);
  });

  test('fails a case that ends before a row is judged, but judges a row at the very end', () => {
    expect(failures({ stimulus: rows('1s,,,R0=0', '2s,,,R0=0', '3s,,,R0=0'), duration: '1s' })).toEqual([
      's.csv:3: at 2 s, this row and 1 more could not be judged, since the run ended at 1.000 s',
    ]);
  });

  test('sees the same registers in a busy loop on both engines', () => {
    const source = program('spin    ADDB R0, 1\n        IN A0, 0x08\n        JMP spin');
    const cells = { source, stimulus: rows('3ms,,,R0=0', '30001cy,,,R0=0'), duration: '5ms' };
    const [translated, interpreted] = ['translator', 'interpreter'].map((engine) =>
      setUp(cells, { engine })
        .run()
        .failures.map(({ message }) => withoutFolders(message)),
    );
    expect([translated.length, translated]).toEqual([2, interpreted]);
  });

  test.each([
    ['2s', '1s'],
    ['2s', '1000cy'],
    ['9000000cy', '1s'],
  ])('changes nothing by a row at %s after an end at %s', (time, duration) => {
    const outcome = (...lines) => setUp({ stimulus: rows('1ms,1,press,', ...lines), duration }).run();
    expect(outcome(`${time},PA0,0,`)).toEqual(outcome());
  });
});

describe('expectations', () => {
  test('count the edges of an LED or a pin', () => {
    const press = '1s 1; 2s 2; 3s *';
    expect(failures({ press, expect: 'edges:busy=3; edges:PG7=3; edges:pf0=4; led:busy=on; edges:busy>=4' })).toEqual([
      'expected edges:busy>=4, but edges:busy is 3',
    ]);
  });

  test.each([
    ['0x027C', 'light'],
    ['0x067C', 'mid'],
    ['0x047C', 'deep'],
  ])('tell that ClkSpdCtrl %s gives %s sleep', (clock, depth) => {
    const simulation = setUp({
      source: toy(clock),
      press: '1s 1; 2s 1',
      expect: `sleep=${depth}; sleep>none; sleep=none`,
    });
    expect(simulation.run().failures).toMatchObject([{ message: expect.stringContaining(`but sleep is ${depth} (`) }]);
    const { sleepShares, asleepShare } = simulation.machine.measures;
    expect(sleepShares).toEqual({ light: 0, mid: 0, deep: 0, [depth]: asleepShare });
    expect(asleepShare).toBeGreaterThan(0.99);
  });

  test("leave a firmware's variables their names", () => {
    const source = `sleep RESW 1\nresponse RESW 1\nbusy RESW 1\nmid EQU 7\n${toy()}`;
    const cells = { source, set: 'sleep=7; response=2' };
    expect(
      failures({ ...cells, expect: 'sleep=7; sleep=mid; sleep=deep; response=2; ram:busy=0; led:busy=0' }),
    ).toEqual([]);
    expect(refused({ ...cells, expect: 'busy=0' })).toEqual([expect.stringContaining('write led:busy or ram:busy')]);
    expect(failures({ source: toy('0x047C', 'sleep NOP\nbusy NOP'), expect: 'sleep=deep; busy=0' })).toEqual([]);
  });
});

test('an LED that is lit in deep sleep is warned of', () => {
  const codes = (clock) =>
    setUp({ source: toy(clock), press: '1s 1' })
      .run()
      .diagnostics.map(({ code }) => code);
  expect([codes('0x047C'), codes('0x067C')]).toEqual([['led-in-sleep'], []]);
});

test('presses made live bounce the same when a stimulus file repeats them', () => {
  const traced = (simulation) => {
    const changes = [];
    simulation.machine.pins.listen((port, levels) => changes.push([simulation.machine.time, port, levels]));
    return changes;
  };
  const live = setUp({ board: BOUNCING });
  const changes = traced(live);
  for (let step = 1; step <= 12; step++) {
    live.machine.at(Math.round(step * 0.0023 * TICKS_PER_SECOND), () => {});
    live.run({ duration: { seconds: step * 0.0023 } });
    live.board[step % 3 ? 'press' : 'release'](step % 2 ? '1' : '#');
  }
  live.run({});
  const lines = live.board.keyEvents.map(
    ({ time, key, pressed }) => `${(time / TICKS_PER_SECOND).toFixed(9)}s,${key},${pressed ? 'press' : 'release'}`,
  );
  const replay = setUp({ board: BOUNCING, stimulus: ['time,pin,level', ...lines].join('\n') });
  const replayed = traced(replay);
  replay.run();
  expect(changes.length).toBeGreaterThan(40);
  expect(replayed).toEqual(changes);
});

test('the library presses keys and reads LEDs', () => {
  const chip = new Chip(assembleText(toy()), { board: `${scratchFolder({ b: BOARD })}/b`, press: '1s 2' });
  chip.runFor('10ms');
  expect([chip.leds, chip.sleep]).toEqual([{ busy: false }, 'deep']);
  chip.press('#');
  chip.runFor('10ms');
  chip.release('#');
  expect(chip.leds).toEqual({ busy: true });
  chip.run();
  expect(chip.read('R0')).toBe(2);
  expect(() => chip.press(5)).toThrow('the board has no key "5"');
});

describe('response', () => {
  /** Any key but the one on PF1 is answered: the second time, after a delay. */
  const TALKER = `#define TALK_PCM 1
#include <talk.h>
#include <msp50.h>
#include "w.qfm"
int count, delay;
cmm_func main() {
  talk_init();
  for (;;) {
    while (port_in(PORT_F) & 1) {}
    if (count++) for (delay = 0; delay < 20000; delay++) {}
    speak(beep);
    while (!(port_in(PORT_F) & 1)) {}
  }
}`;
  const words = packPhrase({ coder: 'pcm', sampleRate: 8000, samples: 80 }, new Uint16Array(80).fill(0x1020));
  const files = { 'm.cmm': TALKER, 'w.qfm': formatQfm([{ label: 'beep', words }]) };
  const judged = (press, entries) =>
    setUp({ press, expect: entries, duration: '1s' }, { firmware: `${scratchFolder(files)}/m.cmm` })
      .run()
      .failures.map(({ message }) => message);

  test('bounds the time from every press to the phrase after it, and names the worst', () => {
    expect(judged('0.1s 1; 0.8s 2', 'response<=2ms; response>0')).toEqual([]);
    expect(judged('0.1s 1; 0.4s *; 0.7s 2', 'response<=100ms; response<=2ms; response>=2ms')).toEqual([
      expect.stringMatching(/response<=2ms, but response is \d\d\.\d+ ms, from the press of \* at 0.400 s to beep$/),
      expect.stringMatching(/response>=2ms, but .* the press of 1 at 0.100 s/),
    ]);
  });

  test('counts a press that was passed over, and fails with no pair', () => {
    expect(judged('0.1s 2; 0.4s 1', 'response<=50ms')).toEqual([
      expect.stringMatching(/ 30\d\.\d+ ms, from the press of 2/),
    ]);
    expect(judged('0.1s 2', 'response<=50ms')).toEqual([expect.stringContaining('no phrase began after a press')]);
  });
});

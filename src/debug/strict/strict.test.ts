/** Each strict check, with firmware that commits the fault and firmware that nearly does. */
import { describe, expect, test } from 'vitest';
import { CHECKS } from '../../chip/index.ts';
import { ENGINES, out, TestChip, vectors } from '../../testing/test-chip.ts';
import { attachStrictChecks } from './index.ts';

const STACK = 'mov r7, 0x100';
const END = `${out('INT_GEN_CTRL', 0)} / idle`;
const saving = (work) => `mov *0x80, stat / ${work} / mov stat, *0x80`;

/** INT1 is taken between `first`, which is one instruction, and `after`. A1 is AC4. The handler ends at `exit`. */
const interrupted = ({ before = 'nop', first = 'nop', after = 'nop', handler = 'nop' }) =>
  `${STACK} / mov ap1, 4 / ${out('INT_FLAGS', 2)} / out INT_GEN_CTRL, a0 / ${before} / inte
   ${first} / ${after} / ${END}
   handler: / ${handler} / inte / exit: iret / ${vectors({ 1: 'handler' })}`;

/** Both engines must find the same. */
function findings(source, options) {
  const [testChip, translated] = ENGINES.map((engine) =>
    new TestChip(source.includes('aorg') ? source : `${source} / idle`, {
      ...options,
      engine,
      attach: attachStrictChecks,
    }).run(),
  );
  expect(translated.machine.diagnostics).toEqual(testChip.machine.diagnostics);
  expect(translated.translator.statistics.executedCycles).toBeGreaterThan(0);
  return { testChip, found: testChip.machine.diagnostics };
}

const tested = new Set();

/** Each case is a title, the faulty firmware, the sound one, and the message. The fault is at `fault` or `exit`. */
function check(code, cases) {
  tested.add(code);
  describe(code, () => {
    test.each(cases)('%s', (_, faulty, sound, message = /./) => {
      const { testChip, found } = findings(faulty);
      const pc = testChip.address(faulty.includes('fault:') ? 'fault' : 'exit');
      expect(found).toMatchObject([{ code, pc, message: expect.stringMatching(message) }]);
      expect(findings(sound).found).toEqual([]);
    });
  });
}

const callsTwoDeep = 'call f / idle / f: nop / fault: call g / iret / g: iret';
const stackOf = (words) => `room: resw ${words} / count: resw 1`;

check('stack-overflow', [
  [
    'calls that outgrow the array that holds the stack',
    `${stackOf(2)} / mov r7, room / ${callsTwoDeep}`,
    `${stackOf(2)} / mov r7, room - 2 / ${callsTwoDeep}`,
    /2 words deep, grew into the variable at count/,
  ],
  [
    'room made for locals',
    `${stackOf(8)} / mov r7, room - 2 / fault: addb r7, 18`,
    `${stackOf(8)} / mov r7, room - 2 / addb r7, 16 / subb r7, 16`,
  ],
  [
    'a stack that starts among the variables',
    'a: resw 1 / b: resw 1 / mov r7, a / fault: call f / f:',
    'a: resw 1 / b: resw 1 / mov r7, b / call f / f:',
  ],
  [
    'a stack that starts inside an array, unless the name says that it is meant to',
    'buffer: resw 8 / mov r7, buffer + 4 / fault: call f / f:',
    'irq_stack: resw 8 / mov r7, irq_stack + 4 / call f / f:',
  ],
  [
    'a variable that only the code names',
    `${STACK} / mov *0x104, a0 / ${callsTwoDeep}`,
    `${STACK} / mov *0x106, a0 / movs *0x102, a0 / ${callsTwoDeep}`,
    /RAM byte 0x0104/,
  ],
  [
    'a variable stored over a return address',
    `${STACK} / call fault / fault: mov *0x102, a0`,
    `${STACK} / call f / f: mov *0x104, a0`,
    /overwrote a return address/,
  ],
  [
    'an interrupt',
    interrupted({ before: 'mov *0x102, a0', after: 'fault: nop' }),
    interrupted({ before: 'mov *0x100, a0' }),
  ],
]);

check('stack-live-data', [
  [
    'a push that stores before it raises R7',
    interrupted({ first: 'mov *r7+2, a0', after: 'addb r7, 2 / fault: mov a0, *r7--' }),
    interrupted({ first: 'addb r7, 2', after: 'mov *r7, a0 / mov a0, *r7--' }),
    /0x0102 is read, but it lay above R7 when INT1 came at start\+\d+/,
  ],
  [
    'an argument reached by lowering R7',
    interrupted({ before: 'addb r7, 2 / mov *r7, a0', first: 'subb r7, 2', after: 'fault: mov a0, *r7+2' }),
    interrupted({ before: 'addb r7, 2 / mov *r7, a0', first: 'subb r7, 2', after: 'mov *r7+2, a0 / mov a0, *r7+2' }),
  ],
  [
    'a word that the handler pushed',
    interrupted({ first: 'mov *r7+4, a0', after: 'fault: movb a0, *r7+5', handler: 'call f / jmp on / f: iret / on:' }),
    interrupted({ first: 'mov *r7+6, a0', after: 'movb a0, *r7+7', handler: 'call f / jmp on / f: iret / on:' }),
  ],
]);

const filter = (setUp) => `mov r0, 0x20 / mov r1, 0x40 / mov r5, -4 / ${setUp} / rpt 0 / fault: fir a0, *r0`;
const RING = 'movs *0x20, a0 / rtag *0x20 / stag *0x22';

check('uninitialized-read', [
  [
    'a word',
    'x: resw 2 / mov *x, a0 / fault: movs a0, *x',
    'x: resw 2 / movs *x, a0 / movs a0, *x',
    /^x\+2 \(RAM byte/,
  ],
  ['a byte', 'movb *4, a0 / fault: movb a0, *5', 'movb *5, a0 / movb a0, *5'],
  ['half a word', 'movb *4, a0 / fault: mov a0, *4', 'movb *4, a0 / movb *5, a0 / mov a0, *4', /^the low byte of/],
  ['the data beside a tag', 'stag *4 / fault: mov a0, *4', 'stag *4 / mov tf1, *2'],
  ['a flag', 'mov *4, a0 / fault: mov tf1, *2', 'sflag *2 / mov tf1, *2', /^the tag of/],
  [
    'a tag that is tested after a read',
    'mov *4, a0 / mov a0, *4 / fault: jtag on / on:',
    'mov *4, a0 / mov *6, a0 / rtag *6 / mov a0, *4 / mov a0, *6 / jtag on / on:',
    /tag of RAM byte 0x0004 is used/,
  ],
  [
    'a tag that comes back in a saved STAT',
    'mov *4, a0 / mov a0, *4 / mov *6, stat / mov stat, *6 / fault: mov tf1, tag',
    'mov *4, a0 / mov *6, stat / mov a0, *4 / mov stat, *6 / mov tf1, tag',
    /0x0004/,
  ],
  [
    'a return with no call',
    `${STACK} / mov a0, on / mov *4, a0 / mov tos, *4 / fault: iret / on:`,
    `${STACK} / call f / idle / f: iret`,
  ],
  ['a coefficient, but not the one fetched past the last', filter(RING), filter(`${RING} / mov *0x40, a0`), /0x0040/],
  [
    'the tags of a ring, unless its step does not depend on them',
    filter('movs *0x20, a0 / mov *0x40, a0'),
    filter('movs *0x20, a0 / mov *0x40, a0 / mov r5, 2'),
    /tag of RAM byte 0x0020/,
  ],
]);

test('RAM counts as written if it was set from outside, or before a reset', () => {
  expect(findings('mov a0, *0x20 / jtag on / on:', { set: { 'ram:0x10': 0, 'tag:16': 0 } }).found).toEqual([]);
  const { testChip } = findings('jtf1 again / mov *4, a0 / mov tf1, ntf1 / idle / again: mov a0, *4');
  testChip.machine.setReset(0);
  testChip.machine.setReset(1);
  expect(testChip.run().machine.pc).toBeGreaterThan(testChip.address('again'));
  expect(testChip.codes).toEqual([]);
});

check('handler-clobber', [
  [
    'a flag',
    interrupted({ handler: 'cmpb r0, 0' }),
    interrupted({ handler: saving('cmpb r0, 0') }),
    /INT1 handler handler returned with STAT changed \(RCF, RZF\)/,
  ],
  ['a mode', interrupted({ handler: 'sxm' }), interrupted({ before: 'sxm', handler: 'sxm' }), /\(XM\)/],
  [
    'STAT saved too late',
    interrupted({ handler: `addb r7, 2 / mov *r7, stat / subb r0, 0 / mov stat, *r7--`, before: 'cmpb r0, 0' }),
    interrupted({ handler: saving('addb r7, 2 / subb r7, 2'), before: 'cmpb r0, 0' }),
  ],
  [
    'a value that the interrupted code had loaded',
    interrupted({ before: 'mov r2, 5', handler: saving('mov r2, 7') }),
    interrupted({ before: 'mov r2, 5', handler: saving('mov *0x82, r2 / mov r2, 7 / mov r2, *0x82') }),
    /R2 changed from 0x0005 to 0x0007/,
  ],
  [
    'a counter of its own, unless the interrupted code reads it',
    interrupted({ before: 'mov r2, 5', handler: saving('addb r2, 1'), after: 'cmpb r2, 5' }),
    interrupted({ before: 'mov r2, 5', handler: saving('addb r2, 1'), after: 'mov r2, 1 / cmpb r2, 5' }),
    /and the interrupted code reads it at start\+\d+/,
  ],
  [
    'a scratch register of its own, unless the interrupted code reads it',
    interrupted({ before: 'mov ap2, 3', handler: saving('movb a1, 9'), after: 'movs *0x20, a2' }),
    interrupted({ before: 'mov ap2, 2', handler: saving('movb a1, 9'), after: 'movs *0x20, a2' }),
    /AC4 changed/,
  ],
  [
    'PH inside a special sequence',
    interrupted({ first: 'multpl a1, a1', after: 'movs a1, ph', handler: saving('mov ph, a0') }),
    interrupted({ first: 'multpl a1, a1', after: 'mov a1, a1~', handler: saving('mov ph, a0') }),
    /PH changed/,
  ],
  [
    'DP, if a filter needs it',
    interrupted({
      before: 'mov r5, 2 / movs *0, *a0',
      after: 'rpt 0 / firk a1, *r0',
      handler: saving('mov *0x82, *a1'),
    }),
    interrupted({ before: 'mov *0, *a0', after: 'mov *0, *a0', handler: saving('mov *0x82, *a1') }),
    /DP changed/,
  ],
  [
    'a push with no pop',
    interrupted({ handler: saving('addb r7, 2 / mov *r7, a0~') }),
    interrupted({ handler: saving('addb r7, 2 / mov *r7, a0~ / subb r7, 2') }),
    /R7 changed from 0x0100 to 0x0102/,
  ],
]);

test("one handler may save and restore a register that is another's own", () => {
  const source = `${STACK} / ${out('INT_FLAGS', 6)} / out INT_GEN_CTRL, a0 / inte / nop / ${END}
    owner: ${saving('addb r2, 1')} / inte / iret
    guest: ${saving('mov *0x82, r2 / mov r2, 9 / mov r2, *0x82')} / inte / iret
    ${vectors({ 1: 'owner', 2: 'guest' })}`;
  const { testChip, found } = findings(source);
  expect(testChip.machine.get('R2')).toBe(1);
  expect(found).toEqual([]);
});

check('late-intd', [
  [
    'a lone INTD',
    interrupted({ first: 'fault: intd' }),
    interrupted({ first: 'rpt 0', after: 'intd / inte / nop' }),
    /RPT 0/,
  ],
]);

const sequence = { first: 'mulapl a1, a1~', after: 'fault: adds a1, a1, ph' };

check('spoiled-sequence', [
  [
    'arithmetic in a handler, but not moves',
    interrupted({ ...sequence, handler: saving('addb a0, 0') }),
    interrupted({ ...sequence, handler: saving('mov *0x82, a0 / zac a0 / cmpb a0, 1 / mov a0, *0x82') }),
    /^ADDS goes to the wrong accumulator.*arithmetic at handler\+2/,
  ],
  [
    'an interrupt inside the sequence, but not one before it',
    interrupted({ first: 'mov a1, 1', after: 'fault: extsgns a1', handler: saving('addb a0, 0') }),
    interrupted({ after: 'mov a1, 1 / extsgns a1', handler: saving('addb a0, 0') }),
  ],
]);

check('orphan-continuation', [
  [
    'after a plain addition',
    'addb a0, 1 / fault: adds a0, a0, ph',
    'shlapl a0, a0 / adds a0, a0, ph / subs a0, a0, ph',
  ],
  ['with a NOP between', 'multpl a0, a0 / nop / fault: movs a0, ph', 'multpl a0, a0 / rpt 0 / movs a0, ph', /^MOVS/],
  [
    'after MUL, which writes no accumulator',
    'mul a0 / fault: adds a0, a0, ph',
    'zac a0 / extsgns a0 / adds a0, a0, ph',
  ],
  ['EXTSGNS after a compare', 'cmpb a0, 1 / fault: extsgns a0', 'subb a0, 1 / extsgns a0', /a write to an accumulator/],
  [
    'as the first step of a handler',
    interrupted({ first: 'multpl a1, a1', handler: 'fault: movs a1, ph' }),
    interrupted({ handler: saving('multpl a1, a1 / movs a1, ph') }),
  ],
]);

const extended = (words) =>
  `mov str, 1 / movs a0~, value / fault: extsgns a0~ / idle / aorg 0x900 / value: data ${words}`;

check('extsgns-erratum', [
  ['a string that is zero below its top word', extended('0, 0, 0x9435'), extended('0, 1, 0x9435'), /second pointer/],
  ['a string of zeros, but not one word', 'zacs a0 / fault: extsgns a0', 'zac a0 / extsgns a0'],
]);

test('every strict check has a case', () => {
  expect(tested).toEqual(new Set([...Object.keys(CHECKS).filter((code) => CHECKS[code].strict), 'stack-overflow']));
});

/** Interrupt handlers and <msp50.h>. */
import { describe, expect, test } from 'vitest';
import { TICKS_PER_SECOND } from '../../chip/index.ts';
import { finish, powerUp, runProgram, sourcesOf } from '../../testing/cmm/run.ts';
import { buildFiles } from '../build.ts';
import { assembleText, buildFirmware } from '../index.ts';

const HEAD = '#include <msp50.h>\n';
const timer = (number, ticks) =>
  `port_out(TIMER${number}_COUNT, ${ticks}); port_set(INT_GEN_CTRL, TIMER${number}_ENABLE | INT_TIMER${number});`;

describe('a handler', () => {
  /** The registers that its entry pushes after A0. */
  function savedFor(body, others = {}) {
    const source = `#include <cmm_func.h>\nint x, *p; constant int t[] = { 1, 2 }; cmm_func far();
      interrupt cmm_func pd2_isr() { ${body} } cmm_func main() { }`;
    const { units } = buildFiles(sourcesOf({ 'main.cmm': source, ...others }), {});
    const entry = units.find(({ scope }) => scope.get('__call_handler'));
    return entry.listed
      .flatMap(({ text }) => /mov \*r7, (\w+)/.exec(text)?.[1] ?? [])
      .slice(1)
      .join(' ');
  }

  test.each([
    ['x++;', {}, ''],
    ['*p = x * x;', {}, 'r0 mr ph'],
    ['x = t[x] / x;', {}, 'ph sv dp'],
    ['far();', { 'far.cmm': 'int y; static cmm_func near() { y <<= 4; } cmm_func far() { near(); far(); }' }, 'ph sv'],
    ['strlen(0);', {}, 'r0 r1 r2 r3 r4 mr ph sv dp'],
    ['far();', { 'far.asm': ' global _far\n_far iret' }, 'r0 r1 r2 r3 r4 r6 mr ph sv dp str ap0 ap1 ap2 ap3'],
  ])('saves what %s uses, and no more', (body, others, saved) => {
    expect(savedFor(body, others)).toBe(saved);
  });

  test.each([
    ['dac', 0],
    ['timer1', 1],
    ['timer2', 2],
    ['pd2', 3],
    ['pd3', 4],
    ['portf', 5],
    ['pd4', 6],
    ['pd5', 7],
  ])('called %s_isr serves INT%i', (name, level) => {
    const handlers = ['dac', 'timer1', 'timer2', 'pd2', 'pd3', 'portf', 'pd4', 'pd5'].map(
      (each) => `interrupt cmm_func ${each}_isr() { seen = seen * 3 + ${Number(each === name)}; }`,
    );
    const run = runProgram(`${HEAD}int seen = 2; ${handlers.join('\n')}
      cmm_func main() { port_out(INT_GEN_CTRL, 0xFF); interrupts_on(); port_out(INT_FLAGS, 1 << ${level}); return seen; }`);
    expect(run.result()).toBe(7);
  });

  test('puts DP back for a filter in ROM', () => {
    const main = `${HEAD}constant int taps[] = { 1, 2, 3 }; int seen, dp;
      interrupt cmm_func pd2_isr() { seen = taps[2]; }
      cmm_func main() {
        port_out(INT_GEN_CTRL, INT_PD2); interrupts_on();
        seen = taps[0]; port_out(INT_FLAGS, INT_PD2);
#asm
        mov *_dp, dp
#endasm
        return seen * 10 + dp - (int)taps;
      }`;
    expect(runProgram(main).result()).toBe(31);
  });

  test('lets the DAC in, but makes the other handlers and itself wait', () => {
    const run = runProgram(`${HEAD}int order, depth, dac, runs;
      interrupt cmm_func dac_isr() { dac = depth; }
      interrupt cmm_func timer1_isr() { order = order * 10 + 1 + depth; }
      interrupt cmm_func pd5_isr() {
        order = order * 10 + 7 + depth++;
        if (runs++ == 0) port_out(INT_FLAGS, INT_PD5 | INT_TIMER1 | INT_DAC);
        depth--;
      }
      cmm_func main() { port_out(INT_GEN_CTRL, 0xFF); interrupts_on(); port_out(INT_FLAGS, INT_PD5); return order; }`);
    expect([run.result(), ...run.words('_dac')]).toEqual([717, 1]);
  });
});

test('"interrupt" is still a name', () => {
  const run = runProgram({
    'main.cmm': `int interrupt = 2; cmm_func other();
      static interrupt cmm_func pd2_isr() { } cmm_func interrupt void pd3_isr() { }
      cmm_func main() { interrupt *= 3; return interrupt + other(); }`,
    'other.cmm': 'static cmm_func interrupt(int x) { return x; } cmm_func other() { return interrupt(1); }',
    'third.cmm': 'typedef int interrupt; interrupt cmm_func third() { interrupt x; }',
  });
  expect(run.result()).toBe(7);
});

describe('<msp50.h>', () => {
  test('has every name of msp50.irx, with its value', () => {
    const equates = [...assembleText(' include <msp50.irx>').symbols.values()];
    const run = runProgram(`${HEAD}int all[] = { ${equates.map(({ name }) => name)} }; cmm_func main() { }`);
    expect(equates.length).toBeGreaterThan(60);
    expect(run.words('_all', equates.length).map((word) => word & 0xffff)).toEqual(equates.map(({ value }) => value));
  });

  test("gives way to a program's own header of that name", () => {
    const files = { 'main.cmm': `${HEAD}cmm_func main() { return PORT_A; }`, 'msp50.h': '#define PORT_A 9' };
    expect(runProgram(files).result()).toBe(9);
  });

  test('costs nothing until it is used', () => {
    const romOf = (head) => buildFirmware(sourcesOf(`${head}cmm_func main() { }`)).rom;
    expect(romOf(HEAD)).toEqual(romOf(''));
  });

  test('reads and writes ports, each time that it is told to', () => {
    const run = runProgram(`${HEAD}cmm_func twice(int x) { return x + x; }
      cmm_func main() {
        port_out(PORT_G, 0x8421); port_set(PORT_G, twice(3)); port_clear(PORT_G, 0x21);
        return port_in(PORT_G) > 0x7FFF ? port_in(PORT_G) - (port_out(PORT_G, 6), port_in(PORT_G)) : 0;
      }`);
    expect(run.result() & 0xffff).toBe(0x8400);
  });

  test('port_set and port_clear lose no change that a handler makes, and leave interrupts as they were', () => {
    const run = runProgram(`${HEAD}int count;
      interrupt cmm_func timer1_isr() { port_out(PORT_G, port_in(PORT_G) + 2); count += 2; }
      cmm_func main() {
        ${timer(1, 150)} for (int i = 0; i < 8; i++) port_set(PORT_G, 1);
        if (count) return -1;
        interrupts_on();
        for (int i = 0; i < 300; i++) { port_set(PORT_G, 1); port_clear(PORT_G, 1); }
        interrupts_off();
        return count > 100 && port_in(PORT_G) == count;
      }`);
    expect(run.result()).toBe(1);
  });

  test('a waiting handler runs between interrupts_on() and interrupts_off()', () => {
    const run = runProgram(`${HEAD}int ran; interrupt cmm_func pd2_isr() { ran = 5; }
      cmm_func main() {
        port_out(INT_GEN_CTRL, INT_PD2); port_out(INT_FLAGS, INT_PD2); interrupts_on(); interrupts_off(); return ran;
      }`);
    expect(run.result()).toBe(5);
  });

  test('a variable is read anew after idle()', () => {
    const run = runProgram(`${HEAD}int woken; interrupt cmm_func timer1_isr() { woken = 5; }
      cmm_func main() { ${timer(1, 500)} woken = 0; interrupts_on(); idle(); return woken; }`);
    expect(run.result()).toBe(5);
  });

  test.each([
    ['light', 1],
    ['mid', 2],
    ['deep', 3],
  ])(
    'sleep_%s is woken by the first source that runs at its depth, and its handler has the full clock',
    (depth, source) => {
      const run = powerUp(
        buildFirmware(
          sourcesOf(`${HEAD}int woken;
          interrupt cmm_func timer1_isr() { woken = 1; }
          interrupt cmm_func timer2_isr() { woken = 2; }
          interrupt cmm_func pd3_isr() { woken = 3; }
          cmm_func main() {
            port_out(INT_GEN_CTRL, TIMER2_ON_REFERENCE | INT_PD3); ${timer(1, 4000)} ${timer(2, 300)}
            interrupts_on(); sleep_${depth}(); return woken;
          }`),
        ),
      );
      const clocks = [];
      run.machine.observe({ interruptTaken: () => clocks.push(run.machine.cpuHz) });
      run.machine.at(TICKS_PER_SECOND / 10, () => run.machine.pins.drive('PD3', 0));
      expect([finish(run).result(), clocks]).toEqual([source, [8_192_000]]);
    },
  );
});

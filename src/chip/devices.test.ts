/** Reset, the ROM's fixed words, and what sets the members of the family apart. */
import { describe, expect, test } from 'vitest';
import { ENGINES, out, TestChip } from '../testing/test-chip.ts';
import { HOST_PINS } from './index.ts';

describe.each(ENGINES)('on the %s', (engine) => {
  const testChip = (code, options) => new TestChip(code, { engine, set: { AP1: 4 }, ...options });
  const pulseReset = ({ machine }) => {
    machine.setReset(0);
    machine.setReset(1);
  };

  describe('reset', () => {
    const PORTS = [
      'INT_GEN_CTRL',
      'DAC_CONTROL',
      'TIMER1_PERIOD',
      'TIMER1_COUNT',
      'TIMER2_PERIOD',
      'TIMER2_COUNT',
    ].concat(['PORT_A_CONTROL', 'PORT_E_CONTROL', 'PORT_G']);
    const busy = () =>
      testChip(`mov r0, 0 / ${PORTS.map((port) => `in a1, ${port} / mov *r0++, a1`).join(' / ')} / in a1, INT_FLAGS
        seen: ${PORTS.map((port) => out(port, 0x0406)).join(' / ')} / ${out('INT_GEN_CTRL', 0)}
        ${out('INT_FLAGS', 0x20)} / ${out('INT_GEN_CTRL', 0x3c00)} / ${out('CLK_SPD_CTRL', 0x027c)}
        sxm / sfm / sovm / movu mr, a0 / inte / mov r3, 77 / mov *0x100, r3 / stag *0x100 / mov tf2, nz
        begloop / spin: jmp spin`).runTo('spin');

    test('clears the peripherals and the modes, and keeps RAM, registers, flags and IFR', () => {
      const chip = busy();
      pulseReset(chip);
      const { machine } = chip.runTo('seen');
      expect([...machine.state.ram.subarray(0, PORTS.length)]).toEqual(PORTS.map(() => 0));
      expect(machine.cpuHz).toBe(32_768);
      expect(machine.registers).toMatchObject({ XM: 0, UM: 0, OM: 0, FM: 0, IM: 0, R3: 77, TF2: 1, AC4: 0x20 });
      expect([machine.get('ram:0x80'), machine.get('tag:0x80')]).toEqual([77, 1]);
    });

    test('ends a block loop', () => {
      const chip = busy();
      pulseReset(chip);
      expect(chip.runFor(1).runTo('spin').codes).not.toContain('nested-loop');
    });

    test('ends a repeat that has not begun', () => {
      const chip = testChip('first: add a1, a1~, a1 / rpt 9 / waiting: nop / idle', { set: { AP1: 4, AC20: 1 } });
      pulseReset(chip.runTo('waiting'));
      expect(chip.run().machine.get('AC4')).toBe(2);
    });

    test('holds the chip for as long as the pin is low', () => {
      const chip = busy();
      chip.machine.setReset(0);
      expect(chip.machine.run()).toBe('halt');
      expect(chip.machine.pins.read('PG')).toBe(0);
      chip.machine.setReset(1);
      expect(chip.runTo('seen').machine.asleep).toBe(false);
    });

    test('arrives on time in the midst of a run', () => {
      const chip = testChip('addb r0, 1 / spin: addb r1, 1 / jmp spin');
      chip.machine.at(100 * 4096, () => pulseReset(chip));
      expect(chip.runFor(104).machine.registers).toMatchObject({ R0: 2, R1: 34 });
    });
  });

  test('power-up gives zeros, or the same noise for the same seed, but never a mode', () => {
    const stateOf = (randomSeed) => {
      const { machine } = testChip('idle', { randomSeed, set: {} });
      expect(machine.get('STAT') & 0x1f).toBe(0);
      return [...machine.state.ram, ...machine.state.tags, machine.get('R0'), machine.get('AC31')];
    };
    expect(new Set(stateOf(undefined))).toEqual(new Set([0]));
    expect(stateOf(1)).toEqual(stateOf(1));
    expect(stateOf(1)).not.toEqual(stateOf(2));
    expect(new Set(stateOf(0)).size).toBeGreaterThan(600);
  });

  describe('protection', () => {
    /** The word for a block that ends at (marker + 1) × 512. */
    const block = (marker) => 0x18140 | (marker << 9) | (~marker & 0x3f);
    function lookUp(protection, from, address) {
      const chip = testChip(`jmp code / aorg ${from} / code: mov a1, ${address} / mov a1, *a1 / idle`, {
        set: { AP1: 4, 'rom:0x7FFE': protection, [`rom:${address}`]: 0x1234 },
      }).run();
      expect(chip.codes).toEqual(chip.machine.get('AC4') === 0 ? ['rom-protected'] : []);
      return chip.machine.get('AC4');
    }

    test('a lookup works only on its own side of the boundary, and code runs on both', () => {
      const cases = [
        [0x900, 0xfff],
        [0x900, 0x1000],
        [0x2000, 0xfff],
        [0x2000, 0x1000],
      ];
      expect(cases.map(([from, address]) => lookUp(block(7), from, address))).toEqual([0x1234, 0, 0, 0x1234]);
    });

    test.each([
      ['erased', 0x1ffff],
      ['without BP', block(7) | 0x80],
      ['global', block(7) & ~0x100],
      ['with markers that disagree', block(7) ^ 1],
    ])('a word that is %s stops no lookup', (_, word) => {
      expect(lookUp(word, 0x2000, 0xfff)).toBe(0x1234);
    });

    test('covers the customer fields, constant strings and filter coefficients', () => {
      const code = 'mov a1, 6 / mov a1, *a1 / movs a1~, 0x0800 / firk a0, *r0';
      const chip = testChip(`jmp code / aorg 0x2000 / code: ${code} / idle`, {
        set: { AP1: 4, 'rom:0x7FFE': block(7) },
      });
      expect(chip.run().machine.registers).toMatchObject({ AC4: 0, AC20: 0, AC21: 0, MR: 0 });
      expect(chip.codes.filter((found) => found !== 'filter-alone')).toEqual(Array(3).fill('rom-protected'));
    });
  });

  test.each([
    ['C614', 0x0614, 'ABCDEFG'],
    ['P614', 0x0614, 'ABCDEFG'],
    ['C604', 0x0604, 'CD'],
    ['C601', 0x0601, 'CDEF'],
    ['C605', 0x0605, 'CDEF'],
  ])('the %s has the number %i, its customer fields, and ports %s', (device, number, ports) => {
    const { machine } = testChip('mov str, 5 / movs a1, 6 / idle / aorg 9 / data 1, 5, 0x1999, 0x0816', {
      device,
    }).run();
    const fields = [4, 7, 8, 9, 10].map((index) => machine.get(`AC${index}`));
    expect(fields).toEqual([number, 1, 5, 0x1999, 0x0816]);
    expect(machine.device.ports.join('')).toBe(ports);
  });

  describe('the data ROM', () => {
    const byteAt = (offset) => (offset * 7 + (offset >> 16) * 50) % 251;
    function read(device, size, page, address) {
      const dataRom = Uint8Array.from({ length: size }, (_, offset) => byteAt(offset));
      const code = `${out('DATA_ROM_PAGE', page)} / ${out('DATA_ROM_ADDRESS', address)} / ins a1, DATA_ROM_BYTE / idle`;
      const chip = testChip(code, { device, dataRom }).run();
      expect(chip.codes).toEqual([]);
      expect(chip.machine.get('AC5'), 'the address does not step').toBe(chip.machine.get('AC4'));
      return chip.machine.get('AC4');
    }

    test('gives the byte at page × 65536 + address, and 0xFF past its end', () => {
      expect(read('C601', 131_072, 1, 0xffff)).toBe(byteAt(0x1ffff));
      expect(read('C601', 131_072, 2, 0)).toBe(0xff);
      expect(read('C605', 229_376, 3, 0x7fff)).toBe(byteAt(0x37fff));
      expect(read('C605', 229_376, 3, 0x8000)).toBe(0xff);
      expect(read('C605', 229_376, 5, 2)).toBe(byteAt(0x10002));
    });

    test('is refused if the device cannot hold it', () => {
      expect(() => read('C601', 131_073, 0, 0)).toThrow('the C601 holds 131072');
      expect(() => read('C614', 1, 0, 0)).toThrow('the C614 holds 0');
    });
  });

  describe('the host port of the C604', () => {
    const { DATA, INRDY, OUTRDY, STROBE, RW } = HOST_PINS;
    const echo = () =>
      testChip(
        `${out('INT_GEN_CTRL', 'INT_PD2 | INT_PD3')} / idle
         received: in a1~, INT_FLAGS / out INT_FLAGS, a0~ / in a1, 0 / addb a1, 1 / out 0, a1 / idle
         sent: in a1~, INT_FLAGS / out INT_FLAGS, a0~ / idle`,
        { device: 'C604', slave: true },
      ).run();

    test('takes a byte on the rise of STROBE, and drives one while STROBE is low', () => {
      const chip = echo();
      const { pins } = chip.machine;
      const status = () => [pins.read(INRDY), pins.read(OUTRDY)];
      expect(status()).toEqual([0, 1]);

      pins.drive(RW, 0);
      pins.drive(STROBE, 0);
      pins.drive(DATA, 0x41);
      expect(chip.run().machine.pc).toBe(chip.address('received'));
      pins.drive(STROBE, 1);
      pins.release(DATA);
      expect(status()).toEqual([1, 1]);
      expect(chip.run().machine.get('AC20')).toBe(0x08);
      expect(status()).toEqual([0, 0]);

      pins.drive(RW, 1);
      expect(pins.read(DATA)).toBe(0xff);
      pins.drive(STROBE, 0);
      expect(pins.read(DATA)).toBe(0x42);
      pins.drive(STROBE, 1);
      expect([pins.read(DATA), ...status()]).toEqual([0xff, 0, 1]);
      expect(chip.run().machine.get('AC20')).toBe(0x10);
      expect(chip.codes).toEqual([]);
    });

    test('leaves the program only PD4 to PD7', () => {
      const code = `${out('PORT_C_CONTROL', 0xff)} / out PORT_D_CONTROL, a0 / idle`;
      const { pins } = testChip(code, { device: 'C604', slave: true }).run().machine;
      expect([pins.read('PC'), pins.read('PD')]).toEqual([0xff, 0x0e]);
    });

    test('is refused on another device', () => {
      expect(() => testChip('idle', { slave: true })).toThrow('only the C604');
    });
  });
});

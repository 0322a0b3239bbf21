import { describe, expect, test } from 'vitest';
import { ENGINES, out, TestChip } from '../../testing/test-chip.ts';

describe.each(ENGINES)('on the %s', (engine) => {
  const testChip = (code, options) => new TestChip(code, { engine, set: { AP1: 4 }, ...options });

  /** The interrupt flags that each of a series of levels sets. */
  function flagsAfter(pin, series) {
    const chip = testChip('again: in a1, INT_FLAGS / out INT_FLAGS, a0 / seen: jmp again');
    return series.map((levels) => {
      chip.machine.pins.drive(pin, levels);
      return chip.runTo('seen').machine.get('AC4');
    });
  }

  describe.each([
    ['A', 0x00],
    ['B', 0x08],
    ['C', 0x10],
    ['D', 0x18],
    ['E', 0x20],
  ])('port %s', (name, data) => {
    test('each pin is an input or an output, and a read gives the level on it', () => {
      const chip = testChip(
        `${out(data, 0xff5a)} / ${out(data + 4, 0xff0f)} / in a1, ${data} / in a1~, ${data + 4} / idle`,
      );
      chip.machine.pins.drive(`P${name}`, 0x35);
      const { machine } = chip.run();
      expect([machine.get('AC4'), machine.get('AC20'), machine.pins.read(`P${name}`)]).toEqual([0x3a, 0x0f, 0x3a]);
    });

    test('a write to an input is kept until the pin becomes an output', () => {
      const chip = testChip(`${out(data, 0x12)} / waiting: ${out(data + 4, 0xff)} / idle`);
      expect(chip.runTo('waiting').machine.pins.read(`P${name}`)).toBe(0xff);
      expect(chip.run().machine.pins.read(`P${name}`)).toBe(0x12);
    });
  });

  test('port G has 16 outputs, low after reset, that read back', () => {
    const { machine } = testChip(`in a1, PORT_G / ${out('PORT_G', 0x8421)} / in a1~, PORT_G / idle`, {
      randomSeed: 1,
    }).run();
    expect([machine.get('AC4'), machine.get('AC20'), machine.pins.read('PG15')]).toEqual([0, 0x8421, 1]);
  });

  test('OUTS writes its lowest word first, a word to a cycle', () => {
    const chip = testChip('mov str, 1 / outs PORT_G, a1 / idle', { set: { AP1: 4, AC4: 1, AC5: 2, AC6: 3 } });
    const seen = [];
    chip.machine.pins.listen((_, levels) => seen.push([chip.machine.cycles, levels]));
    chip.run();
    expect(seen).toEqual([1, 2, 3].map((value) => [value, value]));
  });

  test('the pull-ups lift the undriven pins of port F, and of no other', () => {
    const chip = testChip(`${out('INT_GEN_CTRL', 'PORT_F_PULL_UPS')} / idle`, { floatingLevel: 0 });
    const { pins } = chip.machine;
    pins.drive('PF0', 0);
    expect(pins.read('PF')).toBe(0);
    chip.run();
    expect([pins.read('PF'), pins.read('PE')]).toEqual([0xfe, 0]);
    pins.release('PF0');
    expect(pins.read('PF')).toBe(0xff);
  });

  test.each([
    ['PD2', 'rising', 0x08],
    ['PD3', 'falling', 0x10],
    ['PD4', 'rising', 0x40],
    ['PD5', 'falling', 0x80],
    ['PF3', 'falling', 0x20],
    ['PD6', 'no', 0],
  ])('%s sets its flag on a %s edge, though it is masked', (pin, edge, flag) => {
    expect(flagsAfter(pin, [0, 1])).toEqual(edge === 'falling' ? [flag, 0] : [0, flag]);
  });

  test('an edge counts when the chip drives the pin itself', () => {
    const chip = testChip(`${out('PORT_D_CONTROL', 4)} / ${out('PORT_D', 4)} / in a1, INT_FLAGS / idle`);
    expect(chip.run().machine.get('AC4')).toBe(0x08);
  });

  test('port F interrupts only when it leaves all high', () => {
    expect(flagsAfter('PF', [0xfe, 0xfc, 0xfd, 0xff, 0x7f])).toEqual([0x20, 0, 0, 0, 0x20]);
  });

  test('a listener hears changes in order when another answers on the same port', () => {
    const { pins } = testChip('idle').machine;
    const heard = [];
    pins.listen((_, levels) => levels === 0xfe && pins.drive('PA1', 0));
    pins.listen((_, levels, previous) => heard.push([previous, levels]));
    pins.drive('PA0', 0);
    expect(heard).toEqual([
      [0xff, 0xfe],
      [0xfe, 0xfc],
    ]);
  });

  describe('the comparator', () => {
    /** With PD4 at 1 V and PD5 above it at first, gives a function from a new voltage on PD5 to what the chip sees. */
    function comparator(control = 'COMPARATOR_ENABLE') {
      const chip = new TestChip(
        `${out('TIMER1_COUNT', 1000)} / ${out('INT_FLAGS', 0)} / ${out('INT_GEN_CTRL', control)}
         ready: in a1, INT_FLAGS / mov tf1, in2 / in a1~, TIMER1_COUNT / seen: jmp ready`,
        { engine, set: { AP1: 4 } },
      );
      const { pins } = chip.machine;
      pins.setVoltage('PD4', 1);
      pins.setVoltage('PD5', 1.3);
      pins.drive('PD1', 0);
      chip.runTo('seen');
      return (volts) => {
        pins.setVoltage('PD5', volts);
        const { machine } = chip.runTo('seen');
        return { flags: machine.get('AC4'), in2: machine.get('TF1'), count: machine.get('AC20') };
      };
    }

    test('takes the place of PD1 as IN2, and is true while PD5 is above PD4', () => {
      expect([1.3, 1, 0.2, 1.001].map(comparator()).map(({ in2 }) => in2)).toEqual([1, 0, 0, 1]);
      expect(comparator(0)(1.3).in2).toBe(0);
    });

    test('sets INT7 on going false and INT6 on going true, and nothing while it is off', () => {
      expect([1.2, 0.9, 1.2].map(comparator()).map(({ flags }) => flags)).toEqual([0, 0x80, 0xc0]);
      expect([1.2, 0.9, 1.2].map(comparator(0)).map(({ flags }) => flags)).toEqual([0, 0, 0]);
    });

    test('keeps the digital edges of its pins from interrupting', () => {
      expect([4.5, 1.5].map(comparator()).map(({ flags }) => flags)).toEqual([0, 0]);
    });

    test('raises no edge by being switched on', () => {
      const chip = testChip(`${out('INT_GEN_CTRL', 'COMPARATOR_ENABLE')} / in a1, INT_FLAGS / mov tf1, in2 / idle`);
      chip.machine.pins.drive('PD4', 0);
      chip.machine.pins.drive('PD1', 0);
      expect(chip.run().machine.registers).toMatchObject({ AC4: 0, TF1: 1 });
    });

    test('lets TIMER1 count for one low pulse, and not for a second', () => {
      // Each look takes five cycles, and reads the count in its last.
      const counts = [1.3, 0.5, 0.5, 0.5, 1.3, 1.3, 0.5, 0.5].map(comparator()).map(({ count }) => count);
      expect(counts).toEqual([1000, 996, 991, 986, 985, 985, 985, 985]);
    });
  });
});

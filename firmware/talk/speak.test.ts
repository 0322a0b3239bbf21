import { describe, expect, test } from 'vitest';
import { Machine, TICKS_PER_SECOND } from '../../src/chip/index.ts';
import { attachStrictChecks } from '../../src/debug/strict/index.ts';
import { RAM_WORDS } from '../../src/isa/memory-map.ts';
import { buildPlayer, PLAYER_NAMES } from '../../src/players/index.ts';
import { BitReader } from '../../src/speech/phrase/bits.ts';
import { formatQfm } from '../../src/speech/qfm/text.ts';
import { expectedPlayback, randomPhrase, TALK_STACK_WORDS } from '../../src/testing/speech-firmware.ts';
import { assembleText } from '../../src/toolchain/index.ts';

const first = randomPhrase('pcm', 1, { samples: 100, streamWords: 50 });
const second = randomPhrase('pcm', 2, { samples: 70, streamWords: 35 });
const fast = randomPhrase('pcm', 3, { samples: 70, streamWords: 35, sampleRate: 10000 });
const unlinked = randomPhrase('adpcm', 4, { samples: 70, streamWords: 35 });
const SPEECH = formatQfm(Object.entries({ first, second, fast, unlinked }).map(([label, words]) => ({ label, words })));

/** Runs `main`, whose instructions are parted by `|`, with the PCM decoder linked. */
function run(main, { before = '', after = '', defines = {}, device = 'C614', strict = false } = {}) {
  const code = main.split('|').map((line) => ` ${line}\n`);
  const source = `${before}\n include <talk/talk.asm>\n include <talk/init.asm>\nmain\n${code.join('')} jmp halt\n${SPEECH}${after}`;
  const firmware = assembleText(source, { defines: { TALK_PCM: 1, ...defines }, device });
  const machine = new Machine({ rom: firmware.rom, dataRom: firmware.dataRom, device, randomSeed: 5 });
  if (strict) attachStrictChecks(machine, firmware);
  expect(machine.run({ untilTime: 2 * TICKS_PER_SECOND })).toBe('halt');
  const variable = (name, index = 0) => machine.get(`ram:${firmware.symbols.get(name).value / 2 + index}`);
  return { machine, variable, samples: machine.recording.samples, codes: machine.diagnostics.map(({ code }) => code) };
}

describe('speak', () => {
  test('returns 1 with the DAC off, and keeps what it promises to keep', async () => {
    const { machine, variable, samples, codes } = run(
      'mov r5, 55 | mov r6, 66 | mov ap0, 9 | mov ap1, 10 | mov ap2, 11 | mov ap3, 12 | mov str, 5 | sfm | sovm' +
        '| mov a0, PORT_F_PULL_UPS | out INT_GEN_CTRL, a0 | mov a0, first | call speak | mov *seen, a0' +
        '| in *seen + 2, DAC_CONTROL | in *seen + 4, INT_GEN_CTRL',
      { before: 'seen resw 3' },
    );
    expect(samples).toEqual(await expectedPlayback([first]));
    expect([0, 1, 2].map((index) => variable('seen', index))).toEqual([1, 0, 0x1000]);
    expect(machine.registers).toMatchObject({ R5: 55, R6: 66, AP0: 9, AP1: 10, AP2: 11, AP3: 12, STR: 5 });
    expect(machine.registers).toMatchObject({ FM: 1, OM: 1, XM: 0, IM: 0 });
    expect(codes).toEqual([]);
  });

  test.each(['unlinked', 'main', '0x7FFE', '0xFFFF'])('returns 0 and stays silent for %s', (address) => {
    const { variable, samples, codes } = run(`mov a0, ${address} | call speak | addb a0, 7 | mov *seen, a0`, {
      before: 'seen resw 1',
    });
    expect([variable('seen'), samples.length, codes]).toEqual([7, 0, []]);
  });

  test('after speak_more leaves no gap, and a new volume takes effect with the next phrase', async () => {
    const { samples, codes } = run(
      'mov a0, first | call speak_more | movb a0, 2 | mov *talk_volume, a0 | mov a0, second | call speak',
    );
    const quiet = await expectedPlayback([second], { volume: 2 });
    expect([...samples]).toEqual([...(await expectedPlayback([first])), ...quiet.subarray(2)]);
    expect(codes).toEqual([]);
  });

  test('an application that is late after speak_more is told of the underrun', () => {
    const { codes } = run(
      'mov a0, first | call speak_more | mov a1, 20000 | dawdle: subb a1, 1 | jnz dawdle | call speak_finish',
    );
    expect(new Set(codes)).toEqual(new Set(['dac-underrun']));
  });

  test.each([23, 37])('drains with no late interrupt, under a timer of %i cycles', async (period) => {
    const { samples, codes } = run(
      `mov a0, second | call speak_more | movb a0, ${period} - 1 | out TIMER1_COUNT, a0` +
        '| mov a0, INT_DAC + INT_TIMER1 + TIMER1_ENABLE | out INT_GEN_CTRL, a0 | call speak_finish',
      {
        after: 'timer inte\n iret\n aorg VECTOR_TIMER1\n data timer',
        defines: { INIT_SETTLE_MS: 0 },
        strict: true,
      },
    );
    expect(codes.filter((code) => code !== 'lost-interrupt')).toEqual([]);
    expect(samples).toEqual(await expectedPlayback([second]));
  });

  test('changes the clock for a phrase at another rate, and puts it back', () => {
    const { machine, codes } = run(
      'mov a0, first | call speak_more | mov a0, fast | call speak | mov a0, 0 | out INT_GEN_CTRL, a0 | idle',
    );
    expect(machine.recording.spans.map(({ sampleRate }) => sampleRate)).toEqual([8000, 9984]);
    expect([machine.cpuHz, codes]).toEqual([8_192_000, []]);
  });

  test('takes the default for a setting that is out of range', async () => {
    const settings = ['volume', 'speed', 'pitch', 'sample_rate', 'dac_bits'].map((name) => `mov *talk_${name}, a0`);
    const { samples } = run(`mov a0, 0xFFF0 | ${settings.join('|')} | mov a0, first | call speak`);
    expect(samples).toEqual(await expectedPlayback([first]));
  });

  test('reads across a page of the data ROM', async () => {
    const { samples, codes } = run('mov a0, far & 0xFFFF | mov a0~, far >> 16 | call speak_data_rom', {
      device: 'C605',
      after: ` .datarom 0x2FFE0\n${formatQfm([{ label: 'far', words: second }])}`,
    });
    expect([samples, codes]).toEqual([await expectedPlayback([second]), []]);
  });
});

test('get_bits gives fields of every width at every offset, whatever the modes', () => {
  const widths = Array.from({ length: 48 }, (_, index) => (index % 3 === 2 ? 16 : 1 + ((index * 7) % 16)));
  const reads = [16, ...widths].map((width) => `movb a0, ${width} | call get_bits | mov *r1++, a0`);
  const { variable } = run(
    `mov a0, first | mov a0~, TALK_PROGRAM_ROM | call speech_seek | call phrase_read_header | sxm | sfm | sovm | mov r1, seen | ${reads.join('|')}`,
    { before: 'seen resw 49' },
  );
  const reader = new BitReader(first.subarray(3));
  expect(reads.map((_, index) => variable('seen', index))).toEqual([16, ...widths].map((width) => reader.read(width)));
});

describe('start-up', () => {
  test('clears the RAM and gives the oscillator 200 ms', () => {
    const { machine } = run('nop');
    expect(machine.state.ram.subarray(100, RAM_WORDS).some((word) => word !== 0)).toBe(false);
    expect(machine.time / TICKS_PER_SECOND).toBeCloseTo(0.2, 2);
  });

  test("puts the factory trim, or a P614's middle one, into the clock word", () => {
    const trimOn = (device) => {
      const { variable } = run('in a0, RESISTOR_TRIM | mov *seen, a0', {
        before: 'seen resw 1',
        defines: { INIT_RESISTOR: 1 },
        device,
      });
      return [variable('seen'), variable('talk_clock')];
    };
    const [trim, clock] = trimOn('C614');
    expect(clock).toBe(((trim & 0x3e) << 10) | ((trim & 1) << 9) | 0x017c);
    expect(trimOn('P614')).toEqual([0, 0x817c]);
  });
});

test.each(PLAYER_NAMES)('the %s player leaves 128 words of RAM for an application', (name) => {
  expect(RAM_WORDS - buildPlayer(name).ramEnd / 2 - TALK_STACK_WORDS).toBeGreaterThanOrEqual(128);
});

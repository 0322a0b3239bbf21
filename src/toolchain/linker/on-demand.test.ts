import { describe, expect, test } from 'vitest';
import { Machine } from '../../chip/index.ts';
import { DECODER_NAMES } from '../../speech/coder.ts';
import { formatQfm } from '../../speech/qfm/text.ts';
import { problemsOf, runProgram, sourcesOf } from '../../testing/cmm/run.ts';
import { randomPhrase } from '../../testing/speech-signals.ts';
import { assembleText, buildFirmware } from '../index.ts';

const speech = (...coders) =>
  formatQfm(
    coders.map((coder) => ({ label: coder, words: randomPhrase(coder, 1, { samples: 400, streamWords: 200 }) })),
  );
const TALKING = ' include <talk/talk.asm>\n include <talk/init.asm>\n';
const decodersOf = ({ symbols }) => DECODER_NAMES.filter((coder) => symbols.has(`${coder}_rom_start`));
const warningsOf = (files) =>
  buildFirmware(sourcesOf(files)).warnings.map(({ line, message }) => `${line}: ${message}`);

describe('TALK_AUTO', () => {
  test.each(DECODER_NAMES)('gives the ROM that naming %s does', (coder) => {
    const romWith = (name) => assembleText(`${TALKING}main jmp halt\n${speech(coder)}`, { defines: { [name]: 1 } }).rom;
    expect(romWith('TALK_AUTO')).toEqual(romWith(`TALK_${coder.toUpperCase()}`));
  });

  test('looks in both ROMs, adds to the decoders that are named, and obeys a 0', () => {
    const source = `${TALKING}main jmp halt\n${speech('lpc', 'celp')} .datarom\n${speech('adpcm')}`;
    const defines = { TALK_AUTO: 1, TALK_PCM: 1, TALK_CELP: 0 };
    expect(decodersOf(assembleText(source, { defines, device: 'C601' }))).toEqual(['pcm', 'adpcm', 'lpc']);
  });

  test('sees speech that another C-- file includes', () => {
    const files = {
      'main.cmm': '#define TALK_AUTO 1\n#include <talk.h>\ncmm_func main() { }',
      'other.cmm': '#include "words.qfm"',
      'words.qfm': speech('melp'),
    };
    expect(decodersOf(buildFirmware(sourcesOf(files)))).toEqual(['melp']);
  });
});

test('an option that C-- defines with no value counts as 1', () => {
  const source =
    '#define TALK_TICK\n#define TALK_LPC\n#include <talk.h>\ncmm_func talk_tick() { }\ncmm_func main() { }';
  const firmware = buildFirmware(sourcesOf(source));
  expect([decodersOf(firmware), firmware.symbols.has('tick_run')]).toEqual([['lpc'], true]);
});

test('in assembly, naming speak_stop links it, and talk_tick is a routine', () => {
  const firmware = assembleText(
    `#DEFINE TALK_TICK 1\n${TALKING}main mov a0, pcm\n call speak\n mov *result, a0\n jmp halt
talk_tick call speak_stop\n iret\nresult resw 1\n${speech('pcm')}`,
    { defines: { TALK_PCM: 1, INIT_SETTLE_MS: 0 } },
  );
  const machine = new Machine({ rom: firmware.rom, randomSeed: 1 });
  expect([machine.run({ maxCycles: 1e6 }), machine.diagnostics]).toEqual(['halt', []]);
  expect([machine.get(`ram:${firmware.symbols.get('result').value / 2}`), machine.recording.samples.length]).toEqual([
    2, 65,
  ]);
});

describe('a program keeps its own', () => {
  const HEAD = '#define TALK_PCM 1\n#include <talk.h>\n';

  test.each([
    ['function', `${HEAD}cmm_func speak_stop(int x) { return x; } cmm_func main() { return speak_stop(4); }`],
    ['variable', `int speak_stop = 4;\n${HEAD}cmm_func main() { return speak_stop; }`],
    ['macro', `#define speak_stop 4\n${HEAD}cmm_func main() { return speak_stop; }`],
  ])('%s called speak_stop', (_, source) => {
    const run = runProgram(source);
    expect([run.result(), run.firmware.symbols.has('stop_fade')]).toEqual([4, false]);
  });

  test('TALK_TICK, unless it is 1', () => {
    expect(runProgram(`#define TALK_TICK 4\n${HEAD}cmm_func main() { return TALK_TICK; }`).result()).toBe(4);
  });

  test('label called speak_stop', () => {
    expect(assembleText(`${TALKING}main jmp speak_stop\nspeak_stop jmp halt`).symbols.has('stop_fade')).toBe(false);
  });

  test('talk_tick, which is called only with TALK_TICK', () => {
    const source = `${HEAD}cmm_func talk_tick(int x) { speak(x); } cmm_func main() { talk_tick(1); }`;
    const { symbols, warnings } = buildFirmware(sourcesOf(source));
    expect([symbols.has('tick_run'), symbols.has('talk_tick'), warnings]).toEqual([false, false, []]);
  });
});

describe('a mistake is named:', () => {
  const HEAD = '#define TALK_TICK 1\n#include <talk.h>\ncmm_func main() { }\n';

  test('TALK_TICK with no talk_tick', () => {
    const { symbols, warnings } = buildFirmware(sourcesOf(HEAD));
    expect(warnings).toMatchObject([{ message: expect.stringContaining('there is no talk_tick') }]);
    expect(symbols.has('tick_run')).toBe(false);
  });

  test('a tick that speaks', () => {
    expect(problemsOf(`${HEAD}cmm_func beep() { speak(0); }\ncmm_func talk_tick() { beep(); }`)).toMatchObject([
      { line: 5, message: expect.stringContaining('cannot speak') },
    ]);
  });

  test.each([
    ['cmm_func talk_tick() { }', 'define TALK_TICK'],
    ['cmm_func timer2_isr() { }', 'write "interrupt cmm_func"'],
    ['interrupt cmm_func pd2_isr() { speak(0); }', 'would wreck a phrase'],
  ])('%s', (line, words) => {
    expect(warningsOf(`#include <talk.h>\n${line}\ncmm_func main() { }`)).toEqual([
      expect.stringMatching(`^2: .*${words}`),
    ]);
  });

  test("a DAC handler beside the talk library's", () => {
    expect(problemsOf('#include <talk.h>\ninterrupt cmm_func dac_isr() { }\ncmm_func main() { }')).toMatchObject([
      { message: expect.stringContaining('0x7FF0') },
    ]);
  });
});

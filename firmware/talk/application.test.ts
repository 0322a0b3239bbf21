/** What an application may do while speech plays: tick, take interrupts, and stop it. */
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { TICKS_PER_SECOND } from '../../src/chip/index.ts';
import { Simulation } from '../../src/simulation/simulation.ts';
import { DECODER_NAMES } from '../../src/speech/coder.ts';
import { encodeTune } from '../../src/speech/fm/encoder.ts';
import { encodePhrase } from '../../src/speech/phrase/codec.ts';
import { formatQfm } from '../../src/speech/qfm/text.ts';
import { packagePath } from '../../src/support/package-path.ts';
import { sourcesOf } from '../../src/testing/cmm/run.ts';
import { midiFile, note, program } from '../../src/testing/midi.ts';
import {
  expectedPlayback,
  expectSameSamples,
  randomPhrase,
  syntheticSpeech,
} from '../../src/testing/speech-firmware.ts';
import { buildTalking, runTalking } from '../../src/testing/talking-program.ts';
import { buildFirmware } from '../../src/toolchain/index.ts';

const SAMPLE_CYCLES = 1024;
/** A pass of `for (; i; i--);`. */
const LOOP_CYCLES = 6;
const FADE_SAMPLES = 64;
const BUFFER_SAMPLES = 32;

const pcm = (length, level = 0x4000) =>
  encodePhrase(new Int16Array(length).fill(level), { coder: 'pcm', sampleRate: 8000 });

/** Eight voices for 800 samples, release included. */
const chord = () =>
  encodeTune(midiFile([program(16), ...[48, 52, 55, 60, 64, 67, 72, 76].flatMap((key) => note(0, 64, key))]), {
    sampleRate: 8000,
  }).words;

const startTimer = (cycles) =>
  `port_out(TIMER1_COUNT, ${cycles} - 1); port_set(INT_GEN_CTRL, TIMER1_ENABLE | INT_TIMER1); interrupts_on();`;

/** Uses every register that compiled code and its library can. */
const BUSY_APPLICATION = `#include <cmm_func.h>
  constant int offset = 0, table[] = { 3, -5, 7, 11 };
  int ticks, interrupts, wrong, result;
  cmm_func work(int n) {
    int a[2] = { n, 0 }, k = table[n & 3];
    add_string(a, a, a, STR_LENGTH(2));
    if (n * k / k != n || (n << (k & 3)) >> (k & 3) != n || a[0] != n + n) wrong++;
  }
  cmm_func talk_tick() { work(ticks++ & 255); }
  interrupt cmm_func timer1_isr() { work(interrupts++ & 255); }
  cmm_func main() { talk_init(); ${startTimer('4000 + offset')} port_out(TIMER1_PERIOD, ${4 * SAMPLE_CYCLES}); speak_more(words); result = speak(words); }`;

describe.each(DECODER_NAMES)('%s', (coder) => {
  let words: Uint16Array;
  beforeAll(async () => {
    words =
      coder === 'fm'
        ? chord()
        : await encodePhrase(syntheticSpeech(0.25).subarray(500, 1300), { coder, sampleRate: 8000 });
  });

  test('gives the same samples under a tick and a handler, at every phase of the interrupt', async () => {
    const firmware = buildTalking({ words }, BUSY_APPLICATION, ['TALK_TICK']);
    const expected = await expectedPlayback([words, words]);
    // Each interrupt falls a cycle later in its sample than the last, so 400 of them pass the next run's offset.
    for (const offset of [0, 256, 512, 768]) {
      const { samples, findings, read } = runTalking(firmware, { constants: { offset }, strict: offset === 0 });
      expect(findings).toEqual([]);
      expectSameSamples(samples, expected);
      expect([read('wrong'), read('result'), read('ticks')]).toEqual([0, 1, 1 + Math.floor(1602 / 32)]);
      expect(read('interrupts')).toBeGreaterThanOrEqual(400);
    }
  });

  test('keeps up with the tick that the manual allows, on speech and on random streams', async () => {
    const manual = readFileSync(packagePath('docs', 'reference', 'talk-library.md'), 'utf8');
    const budget = Number(new RegExp(`^\\| ${coder} \\| ([\\d,]+)`, 'im').exec(manual)[1].replace(',', ''));
    const noise = randomPhrase(coder, 2, { samples: 3000, streamWords: 1500 });
    const firmware = buildTalking(
      { words, noise },
      `cmm_func talk_tick() { for (int i = ${Math.ceil(budget / LOOP_CYCLES)}; i; i--); }
       cmm_func main() { talk_init(); speak_more(words); speak_more(noise); speak_more(words); speak(words); }`,
      ['TALK_TICK'],
    );
    const { samples, findings } = runTalking(firmware);
    expect(findings).toEqual([]);
    expectSameSamples(samples, await expectedPlayback([words, noise, words, words]));
  });

  test('stops with a fade, and the next phrase is whole', async () => {
    const firmware = buildTalking(
      { words },
      `constant unsigned delay = 0;
       int first, second, interrupts;
       interrupt cmm_func timer1_isr() { if (++interrupts == 8) speak_stop(); }
       cmm_func main() { talk_init(); ${startTimer('delay')} first = speak(words); second = speak(words); }`,
    );
    const whole = await expectedPlayback([words]);
    for (const [index, delay] of [20_000, 33_333, 60_001].entries()) {
      const heard = [];
      const prepare = (chip) =>
        chip.observe({ interruptTaken: (level) => level === 1 && heard.push(chip.recording.samples.length) });
      const { samples, findings, read } = runTalking(firmware, { constants: { delay }, strict: index === 0, prepare });
      expect([findings, read('first'), read('second')]).toEqual([[], 2, 1]);
      const resumes = samples.length - whole.length;
      expectSameSamples(samples.subarray(resumes), whole);
      const asked = heard[7];
      const ends = samples.subarray(0, resumes).findLastIndex((sample) => sample !== 0);
      expect(ends).toBeLessThan(asked + BUFFER_SAMPLES + FADE_SAMPLES + 3);
      expect(resumes - asked).toBeLessThan(0.03 * 8000);
      const worstError = (start) =>
        Math.max(
          ...samples
            .subarray(0, start + FADE_SAMPLES)
            .map((sample, at) => Math.abs(sample - whole[at] * Math.min(1, 1 - (at - start) / FADE_SAMPLES))),
        );
      const starts = Array.from({ length: 2 * FADE_SAMPLES }, (_, back) => ends - back);
      expect(Math.min(...starts.map(worstError)), 'the distance from a straight fade').toBeLessThanOrEqual(33);
    }
  });
});

test('a handler that outlasts several samples changes none, as the DAC starts or as it drains', async () => {
  const words = randomPhrase('pcm', 1, { samples: 36, streamWords: 18 });
  const firmware = buildTalking(
    { words },
    `constant unsigned delay = 0;
     int done;
     interrupt cmm_func timer1_isr() {
       port_clear(INT_GEN_CTRL, TIMER1_ENABLE);
       for (int i = 0; i < 300; i++) done = 1;
     }
     cmm_func main() { talk_init(); ${startTimer('delay')} speak(words); while (!done); }`,
  );
  const expected = await expectedPlayback([words]);
  const [writes, interrupts] = [[], []];
  const prepare = (chip) =>
    chip.observe({
      dacWritten: () => writes.push(chip.cycles),
      interruptTaken: (level) => level === 1 && interrupts.push(chip.cycles),
    });
  runTalking(firmware, { constants: { delay: 60_000 }, prepare });
  const atStart = 60_000 - (interrupts[0] - writes[0]);
  const range = (from, count, step) => Array.from({ length: count }, (_, index) => from + index * step);
  for (const delay of [...range(atStart - 40, 80, 1), ...range(atStart, 200, 211)]) {
    const { samples, findings } = runTalking(firmware, { constants: { delay } });
    expect([findings, [...samples]], `at ${delay}`).toEqual([[], [...expected]]);
  }
});

describe('talk_tick', () => {
  test.each([4000, 6000, 8000, 12000])('runs at least every 10 ms at %i Hz, from phrase to phrase', async (rate) => {
    const words = await encodePhrase(syntheticSpeech(0.1), { coder: 'melp', sampleRate: 8000 });
    const firmware = buildTalking(
      { words },
      `cmm_func set_rate();
       cmm_func talk_tick() { port_out(PORT_G, ~port_in(PORT_G)); }
       cmm_func main() { talk_init(); set_rate(); speak(words); speak_more(words); speak(words); }`,
      ['TALK_TICK'],
      { 'rate.asm': ` global _set_rate\n_set_rate mov a0, ${rate}\n mov *talk_sample_rate, a0\n iret` },
    );
    const times = [0];
    const { machine, findings } = runTalking(firmware, {
      prepare: (chip) => chip.pins.listen((port) => port === 'G' && times.push(chip.time)),
    });
    times.push(machine.time);
    expect(findings).toEqual([]);
    expect(Math.max(...times.slice(1).map((time, index) => time - times[index])) / TICKS_PER_SECOND).toBeLessThan(0.01);
  });

  test('may call assembly that destroys all that the calling rules allow', async () => {
    const words = await encodePhrase(syntheticSpeech(0.1), { coder: 'celp', sampleRate: 8000 });
    const vandal = `global _vandal|mov str, 30|notacs a0, a0|mov ap0, 3|mov ap1, 7|mov ap2, 1|mov ap3, 2|sovm|sfm|rxm|mov sv, 3
      ${[0, 1, 2, 3, 4, 6].map((n) => `|mov r${n}, 77`).join('')}|mov a0, 0x900|mov a0, *a0|movu mr, a0|mul a0|iret`;
    const firmware = buildTalking(
      { words },
      `cmm_func vandal();
       cmm_func talk_tick() { vandal(); }
       interrupt cmm_func timer1_isr() { vandal(); }
       cmm_func main() { talk_init(); ${startTimer(1501)} speak(words); }`,
      ['TALK_TICK'],
      { 'vandal.asm': `_vandal\n ${vandal.replaceAll('|', '\n ')}` },
    );
    const { samples, findings } = runTalking(firmware, { strict: true });
    expect(findings).toEqual([]);
    expectSameSamples(samples, await expectedPlayback([words]));
  });
});

describe('speak_stop', () => {
  const stopping = (main, tick = 'if (++ticks == 3) speak_stop();') =>
    `int ticks, first, second; cmm_func talk_tick() { ${tick} } cmm_func main() { talk_init(); ${main} }`;

  test.each([
    [10, 1],
    [8, 4],
  ])('takes a steady level down in even steps, at %i bits and %i times', async (bits, oversample) => {
    const source = stopping(`set_output(${bits}, ${oversample}); first = speak(hum);`);
    const { samples, findings, read } = runTalking(buildTalking({ hum: await pcm(2000) }, source, ['TALK_TICK']));
    const tail = [...samples.subarray(samples.indexOf(0x4000)), 0];
    expect(Math.max(...tail.slice(1).map((sample, index) => Math.abs(sample - tail[index])))).toBeLessThanOrEqual(256);
    expect([findings, read('first'), samples.length / oversample]).toEqual([[], 2, 64 + 63 + 2]);
  });

  test('makes speak_more turn the DAC off, so that a sentence can simply be left', async () => {
    const source = stopping('first = speak_more(hum); for (int i = 0; i < 9000; i++); second = port_in(DAC_CONTROL);');
    const { findings, read } = runTalking(buildTalking({ hum: await pcm(2000) }, source, ['TALK_TICK']));
    expect([findings, read('first'), read('second')]).toEqual([[], 2, 0]);
  });

  test.each([
    ['in silence does nothing', 'speak_stop(); first = speak(hum); speak_stop(); second = speak(hum);', 1],
    ['between joined phrases stops the next', 'first = speak_more(hum); speak_stop(); second = speak(hum);', 2],
  ])('%s', async (_, main, second) => {
    const { findings, read } = runTalking(buildTalking({ hum: await pcm(200) }, stopping(main, ''), ['TALK_TICK']), {
      strict: true,
    });
    expect([findings, read('first'), read('second')]).toEqual([[], 1, second]);
  });

  test('leaves the stack whole if the phrase ends by itself during the fade', async () => {
    for (const length of [64, 65, 125, 126, 127, 128]) {
      const source = stopping('first = speak(hum); second = speak(hum);');
      const run = runTalking(buildTalking({ hum: await pcm(length) }, source, ['TALK_TICK']), { strict: true });
      expect([run.findings, run.read('first'), run.read('second')]).toEqual([[], length > 64 ? 2 : 1, 1]);
    }
  });
});

describe('the data ROM, from C--', () => {
  const phrase = (seed) => randomPhrase('pcm', seed, { samples: 400, streamWords: 200 });
  function run(main, tick = '') {
    const [source] = sourcesOf({
      'main.cmm': `#define TALK_AUTO 1\n#define TALK_TICK 1\n#include <talk.h>\n#include <msp50.h>\n#include "words.qfm"
        constant unsigned places[][2] = { { page_of(far), address_in_page(far) } };
        int ticks; cmm_func talk_tick() { ${tick} } cmm_func main() { talk_init(); ${main} }`,
      'words.qfm': formatQfm([
        { label: 'near', words: phrase(1) },
        { label: 'filler', words: new Uint16Array(0x8000) },
        { label: 'far', words: phrase(2) },
      ]),
    });
    const firmware = buildFirmware([source], { device: 'C601', dataRom: [join(dirname(source), 'words.qfm')] });
    const simulation = new Simulation({ firmware, strict: true });
    return { findings: simulation.run().diagnostics, said: simulation.said.map(({ label, cut }) => [label, cut]) };
  }

  test('is reached on every page, and a phrase there can be stopped', () => {
    const main = `speak_data_rom(page_of(far), address_in_page(far));
      speak_data_rom(page_of(near), address_in_page(near)); speak_data_rom(places[0][0], places[0][1]);`;
    expect(run(main, 'if (++ticks == 3) speak_stop();')).toEqual({
      findings: [],
      said: [
        ['far', true],
        ['near', false],
        ['far', false],
      ],
    });
  });

  test('is suggested to a speak that looks in the program ROM', () => {
    expect(run('speak(near);').findings).toMatchObject([
      { code: 'unplayable-phrase', message: expect.stringMatching(/near has .* needs speak_data_rom/) },
    ]);
  });

  test('has no page for a variable', () => {
    expect(() => run('page_of(ticks);')).toThrow('only a label has a page');
  });
});

import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseQfm } from '../speech/qfm/text.ts';
import { ENDLESS, program, RAMP_SAMPLES, RAW_PLAYER, rampSpeech, simulate } from '../testing/sample-firmware.ts';
import { refusals, sampleProject } from '../testing/sample-project.ts';
import { parseSettings } from './settings/settings.ts';
import { BuildCache, Simulation } from './simulation.ts';

const QUIET = program('');
const speech = [parseQfm(rampSpeech(), 'ramp.qfm')];
const messages = (simulation) => simulation.run().failures.map(({ message }) => message);

describe('the end of a run', () => {
  test.each([
    [QUIET, {}, 'halt'],
    [QUIET, { duration: '1s' }, 'halt'],
    [QUIET, { until: 'done' }, 'until'],
    [ENDLESS, { until: '3ms' }, 'until'],
    [ENDLESS, { duration: '3ms' }, 'limit'],
    [ENDLESS, { duration: '3ms', timeout: '3ms' }, 'limit'],
    [ENDLESS, { duration: '2min' }, 'limit'],
  ])('%#: is normal', (source, cells, stop) => {
    expect(simulate(source, cells).run()).toMatchObject({ stop, failures: [], diagnostics: [] });
  });

  test('comes at the time or cycle that is asked for', () => {
    expect(simulate(ENDLESS, { duration: '3ms' }).run().seconds).toBeCloseTo(0.003, 6);
    expect(simulate(ENDLESS, { duration: '5000cy' }).run().cycles - 5000).toBeOneOf([0, 1]);
  });

  test('at a timeout is a fault that names the place', () => {
    const outcome = simulate(ENDLESS, { until: 'done', timeout: '20ms', expect: 'count=1' }).run();
    expect(outcome).toMatchObject({ stop: 'fault', diagnostics: [{ code: 'timeout', symbol: 'spin', line: 11 }] });
    expect(outcome.failures.map(({ message }) => message)).toEqual([
      'the firmware did not reach done within its timeout of 20 ms, and was stopped at 0.020 s in spin (test.asm:11, 0x0805) [timeout]',
    ]);
  });

  test('comes after a minute by default', () => {
    expect(simulate(ENDLESS).run()).toMatchObject({ stop: 'fault', seconds: expect.closeTo(60, 3) });
  });

  test('fails if the chip halts short of `until`', () => {
    expect(messages(simulate(QUIET, { until: 'unused' }))).toEqual([
      expect.stringMatching(/halted .* before it reached unused/),
    ]);
  });

  test('can be moved on, call after call', () => {
    const simulation = simulate(RAW_PLAYER, {}, { speech });
    for (const count of [0, 1, 2]) {
      expect(simulation.run({ until: 'next' }).stop).toBe('until');
      expect(simulation.machine.get('ram:0')).toBe(count);
    }
    expect(simulation.run().stop).toBe('halt');
  });
});

describe('set', () => {
  test('reaches registers, flags, words, bytes, tags and ROM', () => {
    const set =
      'r3=-2; TF1=1; PC=done; count=7; buffer[3]=0x1234; flag=1; other=-1; tag:buffer=1; ram:0x20=9; dac_mode=5';
    const { machine, firmware } = simulate(RAW_PLAYER, { set });
    const at = (name) => firmware.symbols.get(name).value;
    const names = ['R3', 'TF1', 'PC', 'ram:0', 'ram:4', 'ram:5', 'tag:1', 'ram:32', `rom:${at('dac_mode')}`];
    expect(names.map((name) => machine.get(name))).toEqual([0xfffe, 1, at('done'), 7, 0x1234, 0x01ff, 1, 9, 5]);
  });

  test('leaves the firmware as it was for the next run', () => {
    const { firmware } = simulate(RAW_PLAYER, { set: 'dac_mode=5' }, { speech });
    expect(firmware.rom).toEqual(simulate(RAW_PLAYER).firmware.rom);
  });
});

describe('speech for any firmware', () => {
  const played = (simulation) => {
    expect(simulation.run().failures).toEqual([]);
    return [...simulation.machine.recording.samples];
  };

  test('goes to speech_data, and comes out a period after it is written', () => {
    const ramp = Array.from({ length: RAMP_SAMPLES }, (_, index) => 8 * index * 32);
    expect(played(simulate(RAW_PLAYER, {}, { speech }))).toEqual(ramp);
  });

  test('is chosen by phrase and placed by load_at', () => {
    const files = [parseQfm('a DATA 1, 2\nb DATA 3', 'ab.qfm')];
    const { machine } = simulate(QUIET, { phrase: 'b a b', load_at: '0x1400' }, { speech: files });
    expect([...machine.state.rom.subarray(0x1400, 0x1405)]).toEqual([3, 1, 2, 3, 0x1ffff]);
  });

  test('goes into the data ROM at a label there', () => {
    const body = 'MOV A0, 0\n OUT 0x08, A0\n MOV A0, words + 3\n OUT 0x2C, A0\n IN A0, 0x00\n MOV *count, A0';
    const source = program(` ${body}`, ' .DATAROM 0x100\nwords DATA 0');
    const path = sampleProject('', { 'rom.asm': source, 'w.qfm': 'w DATA 0x1122, 0x3344' });
    const cells = { firmware: 'rom.asm', device: 'C601', speech: 'w.qfm', load_at: 'words', expect: 'count=0x44' };
    expect(messages(new Simulation(parseSettings(cells, path())))).toEqual([]);
  });

  test('that does not fit is refused with the words needed and free', () => {
    expect(() => simulate(QUIET, { load_at: '0x7EF0' }, { speech })).toThrow(
      /needs 40 words, but the C614 has 16 free/,
    );
  });
});

describe('checks', () => {
  const CLIPS = program('        MOV A0, 6\n        OUT 0x34, A0\n        MOV A0, 0x2000\n        OUT 0x30, A0');

  test.each([
    ['', ['warning'], 0],
    ['dac-clip=error', ['error'], 1],
    ['dac-clip=off', [], 0],
  ])('%j sets the severity', (checks, severities, failures) => {
    const outcome = simulate(CLIPS, { checks }).run();
    expect(outcome.diagnostics.map(({ severity }) => severity)).toEqual(severities);
    expect(outcome.failures).toHaveLength(failures);
  });

  test('that watch every instruction run only when strict, and count a preset word as written', () => {
    const source = program('        MOV A0, *count\n        OUT 0x2C, A0');
    const codes = (cells, more) =>
      simulate(source, cells, more)
        .run()
        .diagnostics.map(({ code }) => code);
    expect(codes({}, {})).toEqual([]);
    expect(codes({}, { strict: true })).toEqual(['uninitialized-read']);
    expect(codes({ set: 'count=1' }, { strict: true })).toEqual([]);
  });

  test('a random fill follows its seed', () => {
    const ram = (randomSeed) => [...simulate(QUIET, {}, { randomSeed }).machine.state.ram];
    expect(ram(1)).toEqual(ram(1));
    expect(ram(1)).not.toEqual(ram(2));
  });
});

describe('before anything runs', () => {
  test('every name and value is checked against the firmware', () => {
    const cells = {
      device: 'C604',
      volume: '3',
      phrase: 'hello',
      expect: 'cont=1; buffer[4]=0; PG=0; flag=256; display1="a"; host=1; ram:640=0',
      set: 'PD2=1; AP0=32; rom:count=1',
      until: 'count',
    };
    expect(refusals(() => simulate(QUIET, cells))).toEqual([
      'volume: only a bundled player takes it; give your firmware a value with "set"',
      'phrase: there is no speech to take it from',
      'expect cont=1: the firmware has no symbol "cont"; did you mean "count"?',
      'expect buffer[4]=0: "buffer" ends at word 3',
      'expect PG=0: the C604 has no port G',
      'expect flag=256: it holds -128 to 255, not 256',
      'expect display1="a": no display is attached; describe one in a board file or the "display" column',
      'expect host=1: there is no host; add HOST rows to the stimulus file',
      'expect ram:640=0: "ram:640" is past the last RAM byte, 0x04FF',
      'set PD2=1: PD2 is on the pins; drive it from a stimulus file',
      'set AP0=32: it holds 0 to 31, not 32',
      'set rom:count=1: "count" is in RAM; leave out "rom:"',
      'until: "count" is in RAM, but this needs a place in program ROM',
    ]);
  });

  test('a mistyped player gets a suggestion', () => {
    expect(() => new Simulation({ firmware: 'celpp' })).toThrow('did you mean "celp"?');
  });
});

describe('the build cache', () => {
  test('builds once, and a new cache sees a change in an included file', () => {
    const source = program('        INCLUDE "value.irx"');
    const path = sampleProject('', { 'main.asm': source, 'value.irx': ' MOV R0, 1' });
    const cache = new BuildCache();
    const settings = { firmware: path('main.asm') };
    const first = new Simulation(settings, cache);
    expect(new Simulation(settings, cache).firmware).toBe(first.firmware);

    writeFileSync(path('value.irx'), ' MOV R0, 2');
    expect(messages(new Simulation({ ...settings, ...parseSettings({ expect: 'R0=2' }) }))).toEqual([]);
  });

  test('never runs the translation of a ROM word that another case patched', () => {
    const loop = '        MOV R0, 500\nagain   NOP\npatch   MOV R1, 1\n        SUBB R0, 1\n        JRNZP again';
    const path = sampleProject('', { 'loop.asm': program(loop) });
    const cache = new BuildCache();
    const results = ['', 'patch[1]=2', ''].map((set) => {
      const simulation = new Simulation(parseSettings({ firmware: 'loop.asm', set }, path()), cache);
      simulation.run();
      return simulation.machine.get('R1');
    });
    expect(results).toEqual([1, 2, 1]);
  });

  test('finds files whose case a Windows user changed', () => {
    const settings = parseSettings({ firmware: 'Vectors\\RAW.ASM', speech: 'VECTORS\\Ramp.qfm' }, sampleProject('')());
    expect(messages(new Simulation(settings))).toEqual([]);
  });
});

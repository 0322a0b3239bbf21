import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Machine } from '../../chip/index.ts';
import { decodePhrase } from '../../speech/phrase/codec.ts';
import { readSpeechFile, speechFromPhrases } from '../../speech/qfm/speech-file.ts';
import { packagePath } from '../../support/package-path.ts';
import { scratchFolder } from '../../testing/command.ts';
import { pcmPhrase, phraseSource, talkingFirmware } from '../../testing/talking-firmware.ts';
import { ENGINES } from '../../testing/test-chip.ts';
import { buildFirmware } from '../../toolchain/index.ts';
import { parseSettings } from '../settings/settings.ts';
import { Simulation } from '../simulation.ts';
import { TranscriptRecorder } from './recorder.ts';

const PHRASES = { one: pcmPhrase(400, 1), two: pcmPhrase(240, 2), tiny: pcmPhrase(6, 3) };
const SPEECH = speechFromPhrases(
  'words',
  Object.entries(PHRASES).map(([label, words]) => ({ label, words })),
);

function run(firmware, settings = {}, cells = {}) {
  const simulation = new Simulation({ firmware, ...parseSettings(cells), ...settings });
  const outcome = simulation.run();
  return { ...outcome, simulation, entries: simulation.transcript.entries, said: simulation.said };
}

const labelsOf = ({ said }) => said.map(({ label, cut }) => (cut ? `${label} (cut)` : label));
const withoutSymbols = (firmware) => ({ ...firmware, symbols: new Map(), lines: [] });

describe.each(ENGINES)('on the %s', (engine) => {
  test('each phrase takes exactly its own samples, whether joined, apart or shorter than the buffer', () => {
    const steps = ['speak_more tiny', 'speak_more one', 'speak_more tiny', 'speak two', 'wait 100', 'speak tiny'];
    const { entries, simulation } = run(talkingFirmware(steps, PHRASES), { engine });
    expect(entries.map(({ label, first, end }) => [label, end - first])).toEqual([
      ['tiny', 6],
      ['one', 400],
      ['tiny', 6],
      ['two', 240],
      ['tiny', 6],
    ]);
    const covered = (index) => entries.some(({ first, end }) => index >= first && index < end);
    expect(
      [...simulation.machine.recording.samples].filter((sample, index) => (sample !== 0) !== covered(index)),
    ).toEqual([]);
  });

  test('a start is the moment at which the DAC begins the first sample', () => {
    const simulation = new Simulation({
      firmware: talkingFirmware(['wait 30', 'speak one', 'wait 70', 'speak two'], PHRASES),
      engine,
    });
    const onsets = [];
    let level = 0;
    simulation.machine.observe({
      dacLevelChanged(pulses) {
        if (pulses !== 0 && level === 0) onsets.push(simulation.machine.time / 2 ** 27);
        level = pulses;
      },
    });
    simulation.run();
    expect(simulation.said).toEqual([
      { label: 'one', start: expect.closeTo(onsets[0], 5), seconds: 0.05, cut: false },
      { label: 'two', start: expect.closeTo(onsets[1], 5), seconds: 0.03, cut: false },
    ]);
  });

  test.each([
    [{ oversample: 4, dacBits: 8 }, 4],
    [{ device: 'C605' }, 1],
  ])('a player with %j', (settings, factor) => {
    const { entries } = run('pcm', { speech: [SPEECH], phrases: ['two', 'one', 'one'], engine, ...settings });
    expect(entries.map(({ label, first, end }) => [label, first, end])).toEqual([
      ['two', 2, 2 + 240 * factor],
      ['one', 2 + 240 * factor, 2 + 640 * factor],
      ['one', 2 + 640 * factor, 2 + 1040 * factor + (factor - 1)],
    ]);
  });

  test('the transcript changes no cycle, and can be read at any moment', () => {
    const firmware = talkingFirmware(['speak_more one', 'speak two', 'wait 20', 'speak one'], PHRASES);
    const unwatched = new Machine({ rom: firmware.rom });
    unwatched.run();
    const { cycles } = unwatched;

    const simulation = new Simulation({ firmware, engine });
    const seen = new Set();
    for (
      let seconds = 0.002;
      simulation.run({ duration: { seconds } }).cycles < cycles && seconds < 1;
      seconds += 0.002
    ) {
      seen.add(
        simulation.said.map(({ label, cut, playing }) => `${label}${cut ? '!' : ''}${playing ? '…' : ''}`).join(' '),
      );
    }
    expect([...seen]).toEqual(expect.arrayContaining(['one…', 'one two…', 'one two', 'one two one…']));
    expect([...seen].join()).not.toMatch(/!|null/);
    const whole = run(firmware, { engine });
    expect([whole.cycles, whole.said]).toEqual([cycles, simulation.said]);
  });
});

test('the phrases of every coder end where the reference decoder ends them, at any speed', async () => {
  const speech = readSpeechFile(packagePath('vectors/mixed.qfm'));
  const { entries } = run('talk', { speech: [speech], speed: 1.5 });
  const decoded = await Promise.all(speech.phrases.map(({ words }) => decodePhrase(words, { speed: 384, pitch: 256 })));
  expect(entries.map(({ label, first, end }) => [label, end - first])).toEqual(
    speech.phrases.map(({ label }, index) => [label, decoded[index].length]),
  );
});

test('a machine that keeps no samples has the same phrases', () => {
  const firmware = talkingFirmware(['speak_more one', 'speak two', 'wait 70', 'speak one'], PHRASES);
  const machine = new Machine({ rom: firmware.rom, sink: { addSamples() {}, addSilence() {} } });
  const transcript = new TranscriptRecorder(machine, { firmware });
  machine.run();
  expect(transcript.entries).toEqual(run(firmware).entries);
});

test('a listener who keeps asking for the latest entries is given the whole transcript', () => {
  const firmware = talkingFirmware(['speak_more one', 'speak two', 'wait 70', 'speak tiny', 'speak one'], PHRASES);
  const simulation = new Simulation({ firmware });
  const heard = [];
  for (let milliseconds = 10; milliseconds <= 400; milliseconds += 10) {
    simulation.run({ duration: { seconds: milliseconds / 1000 } });
    const latest = simulation.transcript.saidFrom(heard.pop()?.start ?? 0);
    expect(latest.length).toBeLessThanOrEqual(3);
    heard.push(...latest);
    expect(heard).toEqual(simulation.said);
  }
  expect(heard).toEqual(run(firmware).said);
});

test('a phrase may run across the pages of the data ROM', () => {
  expect(labelsOf(run(packagePath('vectors/firmware/paged.asm')))).toEqual(['door', 'two']);
});

test('without symbols, loaded speech keeps its labels and linked speech goes by its address', () => {
  const firmware = talkingFirmware(['speak 0x6000', 'speak one'], PHRASES);
  const address = `0x${firmware.symbols.get('one').value.toString(16).toUpperCase().padStart(4, '0')}`;
  const settings = { speech: [SPEECH], phrases: ['two'], loadAt: 0x6000 };
  const result = run(withoutSymbols(firmware), settings, { expect: `said=two ${address}` });
  expect([labelsOf(result), result.failures]).toEqual([['two', address], []]);
});

test('the checksum follows the data, and not the volume or the address', () => {
  const dataOf = (steps, phrases) => run(talkingFirmware([...steps, 'speak one'], phrases)).entries[0].data;
  const plain = dataOf([], PHRASES);
  expect(dataOf(['mov a0, 2', 'mov *talk_volume, a0'], PHRASES)).toBe(plain);
  expect(dataOf([], { one: PHRASES.one.with(100, 0x1234) })).not.toBe(plain);
});

test('a phrase is cut by a reset or by turning the DAC off, but not by the end of the run', () => {
  const folder = scratchFolder({ 'reset.csv': 'time,pin,level\n20ms,RESET,0\n21ms,RESET,1\n' });
  const stimulus = join(folder, 'reset.csv');
  expect(labelsOf(run('pcm', { speech: [SPEECH], stimulus }))).toEqual(['one (cut)', 'one', 'two', 'tiny']);
  const switchedOff = talkingFirmware(['speak_more one', 'zac a0', 'out DAC_CONTROL, a0'], PHRASES);
  expect(labelsOf(run(switchedOff))).toEqual(['one (cut)']);
  expect(run('pcm', { speech: [SPEECH] }, { duration: '20ms' }).said).toMatchObject([{ cut: false, playing: true }]);
});

test('other sound is an unnamed stretch', () => {
  const { said } = run(packagePath('firmware/tone/tone.asm'));
  expect(said).toEqual([{ label: null, start: expect.closeTo(0, 2), seconds: expect.closeTo(0.5, 2), cut: false }]);
});

describe('a decoder of its own', () => {
  const ramp = (count, from) => Uint16Array.from({ length: count }, (_, index) => 8 * (from + index));
  /** `play` takes A0 = an address and A1 = a count of words, each of which is a DAC word. The DAC stays on. */
  function ownDecoder(steps, inDataRom) {
    const fetch = inDataRom
      ? ' out DATA_ROM_ADDRESS, a0\n in a2~, DATA_ROM_BYTE\n addb a0, 1\n out DATA_ROM_ADDRESS, a0\n in a2, DATA_ROM_BYTE\n mov sv, 8\n shlapl a2, a2~\n mov ph, a2\n mov a0~, ph'
      : ' mov a0~, *a0';
    const main = ` chip_type MSP50C605
 include <msp50.irx>
start
 mov r7, 0x100
 mov ap0, 0
 mov ap1, 1
 mov ap2, 2
 mov a0, CLOCK_CRYSTAL | CLOCK_8_MHZ
 out CLK_SPD_CTRL, a0
 movb a0, DAC_10_BITS | DAC_ENABLE
 out DAC_CONTROL, a0
${steps.map((step) => step.replace(/play (\w+) (\d+)/, ' mov a0, $1\n mov a1, $2\n call play').replace('wait', ' mov a1, 800\n call periods')).join('\n')}
 zac a0
 out DAC_CONTROL, a0
 idle
play
${fetch}
 out DAC_DATA, a0~
 addb a0, 1
 call period
 subb a1, 1
 jnz play
 ret
periods
 call period
 subb a1, 1
 jnz periods
 ret
period
 mov a2, 340
spin
 subb a2, 1
 jnz spin
 ret
beep
 data 0x400, 0x8400, 0x400, 0
${inDataRom ? ' .datarom 0' : ''}
 include "words.qfm"
 end start`;
    const words = phraseSource({ up: ramp(200, 1), high: ramp(100, 500) });
    return buildFirmware([join(scratchFolder({ 'main.asm': main, 'words.qfm': words }), 'main.asm')]);
  }

  test.each([false, true])('is followed by what it reads (in the data ROM: %s)', (inDataRom) => {
    const firmware = ownDecoder(
      ['play up 200', 'play high 100', 'wait', 'play up 60', 'wait', 'play up 200'],
      inDataRom,
    );
    const [interpreted, translated] = ENGINES.map((engine) => run(firmware, { engine }));
    expect(labelsOf(translated)).toEqual(['up', 'high', 'up (cut)', 'up']);
    expect(translated.said.map(({ seconds }) => Math.round(seconds * 500))).toEqual([13, 6, 4, 13]);
    expect(translated.entries).toEqual(interpreted.entries);
  });

  test('does not lend its label to a later beep', () => {
    expect(labelsOf(run(ownDecoder(['play up 200', 'wait', 'play beep 4', 'wait'])))).toEqual(['up', null]);
  });
});

describe('said and cut', () => {
  const firmware = talkingFirmware(
    ['speak one', 'speak two', 'speak_more one', 'zac a0', 'out DAC_CONTROL, a0'],
    PHRASES,
  );
  const failuresOf = (text) => run(firmware, {}, { expect: text }).failures.map(({ message }) => message);

  test.each(['said=one two one', 'said=... one', 'said=one…', 'said=one, TWO, ... one', 'said!=none', 'cut=one'])(
    '%s holds',
    (text) => expect(failuresOf(text)).toEqual([]),
  );
  test.each(['said=one two', 'said=two ...', 'said=... two', 'said=one ... tiny ...', 'said=none', 'said=""'])(
    '%s does not',
    (text) => expect(failuresOf(text)).toEqual([`expected ${text}, but said is one two one`]),
  );
  test('cut lists exactly those that were stopped', () => {
    expect(failuresOf('cut=none; cut=one one')).toEqual([
      'expected cut=none, but cut is one',
      'expected cut=one one, but cut is one',
    ]);
  });
  test.each([
    ['said=onr', 'the firmware has no phrase "onr"; did you mean "one"?'],
    ['said!=main', 'the firmware has no phrase "main"'],
    ['said=...', 'matches every run'],
    ['said>=one', 'only with = or !='],
  ])('%s is refused', (text, message) => expect(() => failuresOf(text)).toThrow(message));
});

describe('a speak that plays nothing', () => {
  const melp = readSpeechFile(packagePath('vectors/melp-2400.qfm')).phrases[0].words;
  const source = `#define TALK_PCM 1\n#include <talk.h>\n#include "w.qfm"\ncmm_func main() {\n talk_init();\n speak(one);\n speak(song);\n speak(one + 1);\n}\n`;
  const build = () =>
    buildFirmware([
      join(scratchFolder({ 'a.cmm': source, 'w.qfm': phraseSource({ ...PHRASES, song: melp }) }), 'a.cmm'),
    ]);

  test('is a warning at its line, which checks can raise or silence', () => {
    const firmware = build();
    const { diagnostics, failures } = run(firmware);
    expect(failures).toEqual([]);
    expect(diagnostics).toMatchObject([
      {
        code: 'unplayable-phrase',
        line: 7,
        message: expect.stringContaining('song is melp speech, and no melp decoder'),
      },
      { code: 'unplayable-phrase', line: 8, message: expect.stringContaining('no phrase begins at 0x') },
    ]);
    expect(run(firmware, {}, { checks: 'unplayable-phrase=error' }).failures).toHaveLength(2);
    expect(run(firmware, {}, { checks: 'unplayable-phrase=off' }).diagnostics).toEqual([]);
  });

  test('is foreseen by the build', () => {
    expect(build().warnings.map(({ message }) => message)).toEqual([
      'warning: song is melp speech, and no melp decoder is linked; define TALK_MELP as 1',
    ]);
  });

  test('is not how speak_next finds the end of a list', () => {
    const firmware = talkingFirmware(['speak_more tiny', 'call speak_next', 'call speak_finish'], PHRASES);
    expect(run(firmware).diagnostics).toEqual([]);
  });
});

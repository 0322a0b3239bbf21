import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseTolerance } from '../../audio/compare/tolerance.ts';
import { recordingToPcm } from '../../audio/dac-recording.ts';
import { pdmBlocks } from '../../audio/pdm/digest.ts';
import { parseSettings } from '../../simulation/settings/settings.ts';
import { BuildCache, Simulation } from '../../simulation/simulation.ts';
import { speechFromPhrases } from '../../speech/qfm/speech-file.ts';
import { scratchFolder } from '../../testing/command.ts';
import { pcmPhrase, talkingFirmware } from '../../testing/talking-firmware.ts';
import { differsOnlyBy } from './accept.ts';
import { checkTranscribed } from './check.ts';
import { transcribedSound } from './control-run.ts';
import { formatTranscript, parseTranscript } from './file.ts';

const cache = new BuildCache();

function soundOf(settings) {
  const simulation = new Simulation(settings, cache);
  expect(simulation.run().failures).toEqual([]);
  return transcribedSound(simulation, settings, cache);
}

/** The golden's transcript goes through its text, as it would through a file. */
function check(golden, actual, tolerance = '') {
  const files = { wav: recordingToPcm(golden.recording), pdm: pdmBlocks(golden.recording) };
  return checkTranscribed(
    actual,
    files,
    parseTranscript(formatTranscript(golden.entries), 'a'),
    parseTolerance(tolerance),
  );
}

const kindsOf = ({ failures }) => failures.map(({ difference }) => `${difference?.kind} ${difference?.label}`);

function damaged(sound, index) {
  const samples = sound.recording.samples.with(index, sound.recording.samples[index] ^ 0x20);
  return { ...sound, recording: { ...sound.recording, samples } };
}

describe('mixtures of changes', () => {
  const LABELS = Array.from({ length: 12 }, (_, index) => `word${index}`);
  const SCRIPT = 0x4000;
  const SPEECH = 0x4100;
  /** Follows a script in ROM of a pause in tenths of a millisecond and a phrase, by turns. No pause joins the two. */
  const firmware = talkingFirmware(
    [
      `mov a0, ${SCRIPT}\n mov *cursor, a0`,
      '\nnext\n mov a1, *cursor\n mov a1, *a1\n js done\n jz joined\n call speak_finish',
      'mov a1, *cursor\n mov a1, *a1\n call pause',
      '\njoined\n mov a0, *cursor\n addb a0, 2\n mov *cursor, a0\n subb a0, 1\n mov a0, *a0\n call speak_more\n jmp next',
      '\ndone\n call speak_finish\ncursor resw 1',
    ],
    {},
  );

  function play(lines, versions) {
    const phrases = LABELS.map((label, index) => ({
      label,
      words: versions[label] ?? pcmPhrase(160 + 40 * index, index),
    }));
    const speech = speechFromPhrases('words', phrases);
    const addressOf = (label) => SPEECH + speech.phrases[LABELS.indexOf(label)].offset;
    const script = [...lines.flatMap(({ pause, label }) => [10 * pause, addressOf(label)]), 0x8000];
    const set = script.map((value, index) => `rom:${SCRIPT + index}=${value}`).join(';');
    return soundOf({ firmware, speech: [speech], loadAt: SPEECH, ...parseSettings({ set }) });
  }

  // Each line of the golden may get new data or a damaged sample, or become another phrase, and get another pause.
  const line = fc.record({
    pause: fc.oneof(fc.constant(0), fc.integer({ min: 25, max: 60 })),
    change: fc.constantFrom('none', 'none', 'data', 'sound', 'phrase'),
    longerPause: fc.oneof(
      fc.constant(0),
      fc.constant(0),
      fc.integer({ min: -20, max: 80 }).filter((time) => Math.abs(time) > 4),
    ),
    moreSamples: fc.integer({ min: -70, max: 200 }).map((count) => 2 * count),
    where: fc.double({ min: 0, max: 0.9999, noNaN: true }),
  });
  const plan = fc.record({
    order: fc.shuffledSubarray(LABELS, { minLength: 12 }),
    lines: fc.array(line, { minLength: 3, maxLength: 6 }),
    bound: fc.constantFrom(0, 50.5, 1000),
  });

  test('each is reported, and none hides behind another, a tolerance or --phrase', () => {
    const property = fc.property(plan, ({ order, lines, bound }) => {
      const before = lines.map(({ pause }, index) => ({ pause, label: order[index] }));
      const versions = {};
      const planted = [];
      const after = lines.map(({ pause, change, longerPause, moreSamples }, index) => {
        const label = order[change === 'phrase' ? index + 6 : index];
        const samples = 160 + 40 * LABELS.indexOf(order[index]);
        if (change === 'data' || change === 'phrase') versions[label] = pcmPhrase(samples + moreSamples, 100 + index);
        if (change !== 'none') planted.push(`${change} ${label}`);
        fc.pre(pause + longerPause >= 0);
        // Parting two joined phrases adds the time in which the buffer fills.
        fc.pre(pause > 0 || Math.abs(longerPause - bound) > 5 || longerPause === 0);
        fc.pre(index > 0 || Math.abs(Math.abs(longerPause) - 20) > 1);
        if (Math.abs(longerPause) > Math.max(bound, index === 0 ? 20 : 0)) planted.push(`pause ${label}`);
        return { pause: pause + longerPause, label };
      });
      const golden = play(before, {});
      let actual = play(after, versions);
      for (const [index, { first, end }] of actual.entries.entries()) {
        if (lines[index].change === 'sound')
          actual = damaged(actual, first + Math.floor(lines[index].where * (end - first)));
      }

      const result = check(golden, actual, bound > 0 ? `pause<=${bound}ms` : '');
      expect(kindsOf(result).sort()).toEqual(planted.sort());
      const onlyData = planted.length > 0 && planted.every((change) => change.startsWith('data'));
      expect(differsOnlyBy(LABELS, result.failures)).toBe(onlyData);
    });
    fc.assert(property, { numRuns: Number(process.env.TRANSCRIPT_RUNS ?? 60) });
  });

  test('a phrase that is dropped, added or moved is named, and the others are still compared', () => {
    const edit = fc.record({
      from: fc.nat(5),
      to: fc.nat(5),
      kind: fc.constantFrom('drop', 'add', 'move'),
      hurt: fc.nat(4),
    });
    const property = fc.property(edit, ({ from, to, kind, hurt }) => {
      fc.pre(kind !== 'move' || from !== to);
      const labels = LABELS.slice(0, 6);
      const changed = kind === 'add' ? labels : labels.toSpliced(from, 1);
      const [moved, named] = [kind === 'add' ? 'word9' : labels[from], kind === 'drop' ? 'missing' : 'added'];
      const script = (list) => list.map((label) => ({ label, pause: 30 }));
      const actual = play(script(kind === 'drop' ? changed : changed.toSpliced(to, 0, moved)), {});
      const victim = actual.entries.filter(({ label }) => label !== moved)[hurt];
      const kinds = kindsOf(check(play(script(labels), {}), damaged(actual, victim.first + 5), 'pause<=1s'));
      // Of two neighbours that change places, either may be the one that moved.
      if (kind === 'move' && Math.abs(from - to) === 1)
        expect(kinds.join()).toMatch(/missing (\w+).*added \1|added (\w+).*missing \2/);
      else
        expect(new Set(kinds)).toEqual(
          new Set([`${named} ${moved}`, `sound ${victim.label}`, ...(kind === 'move' ? [`missing ${moved}`] : [])]),
        );
    });
    fc.assert(property, { numRuns: 25 });
  });
});

const WORDS = { hello: pcmPhrase(800, 1), one: pcmPhrase(400, 2) };
const NEW_WORDS = { ...WORDS, hello: pcmPhrase(1200, 7) };
const say = (steps, words = WORDS, cells = {}) =>
  soundOf({ firmware: talkingFirmware(steps, words), ...parseSettings(cells) });
const messagesOf = ({ failures }) => failures.map(({ message }) => message);

test('a start may move by 20 ms, or by what pause tolerates', () => {
  const [golden, near, far] = [10, 29, 31].map((wait) => say([`wait ${wait}`, 'speak hello']));
  expect(check(golden, near)).toEqual({ failures: [] });
  expect(messagesOf(check(golden, far))).toEqual(['hello starts 21 ms later (0.011 s, now 0.032 s)']);
  expect(check(golden, far, 'snr>=1dB; length<=1s').failures).toHaveLength(1);
  expect(check(golden, far, 'pause<=25ms')).toEqual({
    failures: [],
    tolerated: expect.stringContaining('21 ms later'),
  });
});

test('a pause must be exact, or within what pause tolerates', () => {
  const [golden, longer] = [20, 25].map((wait) => say(['speak hello', `wait ${wait}`, 'speak one']));
  expect(messagesOf(check(golden, longer))).toEqual([
    expect.stringMatching(/^the pause before one at 0\.1\d+ s is longer by 5 ms/),
  ]);
  expect(check(golden, longer, 'pause<=4ms').failures).toHaveLength(1);
  expect(check(longer, golden, 'pause<=6ms').failures).toEqual([]);
});

test('a cut that moves is tolerated by length, and not by pause', () => {
  const [golden, later] = [40, 45].map((time) => {
    const rows = `time,pin,level\n${time}ms,RESET,0\n${time + 10}ms,RESET,1\n`;
    return say(['speak hello'], WORDS, { stimulus: join(scratchFolder({ 'r.csv': rows }), 'r.csv') });
  });
  expect(messagesOf(check(golden, later, 'pause<=1s'))).toEqual([
    expect.stringContaining('is cut off, and is longer by 5 ms'),
  ]);
  expect(check(golden, later, 'pause<=1ms; length<=6ms').failures).toEqual([]);
  expect(kindsOf(check(golden, damaged(later, 100), 'pause<=1ms; length<=6ms'))).toEqual(['sound hello']);
});

test('where the DAC stays on, the level that it holds and the silence at the end are compared too', () => {
  const beeps = (held, silent, tail) => {
    const beep = [1024, -1024, 2048];
    const samples = Int16Array.from([
      ...beep,
      ...Array(held).fill(2048),
      ...Array(silent).fill(0),
      ...beep,
      ...Array(tail).fill(0),
    ]);
    const entry = (first, index) => ({
      index,
      label: null,
      start: first / 8000,
      seconds: 3 / 8000,
      cut: false,
      first,
      end: first + 3,
    });
    const spans = [{ start: 0, bits: 10, sampleRate: 8000, pdmRate: 8_192_000 }];
    return { recording: { samples, spans }, entries: [0, 3 + held + silent].map(entry) };
  };
  const against = (actual) => messagesOf(check(beeps(500, 500, 800), actual, 'pause<=50ms'));
  expect([against(beeps(600, 500, 800)), against(beeps(600, 500, 700))]).toEqual([[], []]);
  expect(against(beeps(900, 200, 800))).toEqual([expect.stringContaining('last level for 900 samples instead of 500')]);
  expect(against(beeps(600, 500, 400))).toEqual([expect.stringContaining('the pause that ends the sound')]);
});

describe('what follows from a new length', () => {
  test('is a phrase that keeps its start, as the answer to a key does', () => {
    const steps = ['speak hello', '\nwait_key\n in a0, PORT_F\n andb a0, 1\n jnz wait_key', 'speak one'];
    const pressing = (at, words) =>
      say(steps, words, { stimulus: join(scratchFolder({ 'k.csv': `time,pin,level\n${at},PF0,0\n` }), 'k.csv') });
    expect(kindsOf(check(pressing('300ms', WORDS), pressing('300ms', NEW_WORDS)))).toEqual(['data hello']);
    expect(kindsOf(check(pressing('300ms', WORDS), pressing('400ms', NEW_WORDS)))).toEqual(['data hello', 'pause one']);
  });

  test('is the point at which a slow polling loop meets a key, but not a longer debounce', () => {
    const stimulus = join(scratchFolder({ 'k.csv': 'time,pin,level\n300ms,PF0,0\n' }), 'k.csv');
    const poll = '\npoll\n mov a1, 370\n call pause\n in a0, PORT_F\n andb a0, 1\n jnz poll';
    const polling = (debounce, words) =>
      say(['speak hello', poll, `wait ${debounce}`, 'speak one'], words, { stimulus });
    const [golden, actual] = [polling(20, WORDS), polling(20, NEW_WORDS)];
    expect(Math.abs(actual.entries[1].start - golden.entries[1].start)).toBeGreaterThan(0.01);
    expect(kindsOf(check(golden, actual))).toEqual(['data hello']);
    expect(messagesOf(check(golden, polling(25, NEW_WORDS)))[1]).toMatch(/^the pause before one .* is longer by 5 ms/);
  });

  test('is not a pause that happens to make up for it', () => {
    const [golden, actual] = [
      say(['speak hello', 'wait 90', 'speak one']),
      say(['speak hello', 'wait 40', 'speak one'], NEW_WORDS),
    ];
    expect(actual.entries[1].start).toBeCloseTo(golden.entries[1].start, 3);
    expect(kindsOf(check(golden, actual))).toEqual(['data hello', 'pause one']);
  });

  test('is a last phrase of which the run hears less, but not a shorter run', () => {
    const until = (duration, words) => say(['speak_more hello', 'speak one'], words, { duration });
    expect(kindsOf(check(until('170ms', WORDS), until('170ms', NEW_WORDS)))).toEqual(['data hello']);
    expect(kindsOf(check(until('140ms', WORDS), until('130ms', WORDS), 'pause<=1s'))).toEqual(['cut one']);
  });

  test('is the glide of over-sampling into the next phrase', () => {
    const steps = ['mov a0, 2\n mov *talk_oversample, a0', 'speak_more hello', 'speak one'];
    const [golden, actual] = [say(steps), say(steps, NEW_WORDS)];
    expect(kindsOf(check(golden, actual))).toEqual(['data hello']);
    expect(kindsOf(check(golden, damaged(actual, actual.entries[1].first + 1)))).toEqual(['sound one', 'data hello']);
  });

  test.each([
    ['another volume', 'mov a0, 3\n mov *talk_volume, a0', 'is played with 10 bits and volume=3, instead of 10 bits'],
    ['another resolution', 'mov a0, 9\n mov *talk_dac_bits, a0', 'is played with 9 bits, instead of 10 bits'],
  ])('is not %s', (_, step, message) => {
    expect(messagesOf(check(say(['speak hello']), say([step, 'speak hello'], NEW_WORDS)))[0]).toContain(message);
  });

  test('is not a cut, nor two phrases that were joined and are now apart', () => {
    const cut = say(['speak_more hello', 'zac a0', 'out DAC_CONTROL, a0'], NEW_WORDS);
    expect(kindsOf(check(say(['speak hello']), cut))).toEqual(['cut hello', 'data hello']);
    const apart = say(['speak one', 'speak hello'], NEW_WORDS);
    expect(kindsOf(check(say(['speak_more one', 'speak hello']), apart))).toEqual(['pause hello', 'data hello']);
  });
});

test('no tolerance accepts another phrase or a missing one, though it may accept new data', () => {
  const golden = say(['speak hello', 'speak one']);
  const anything = 'peak<=65535; length<=1s; pause<=1s';
  expect(kindsOf(check(golden, say(['speak hello', 'speak hello']), anything))).toEqual(['phrase hello']);
  expect(kindsOf(check(golden, say(['speak hello']), anything))).toEqual(['missing one']);
  const retouched = say(['speak hello', 'speak one'], { ...WORDS, one: WORDS.one.with(50, WORDS.one[50] ^ 1) });
  expect(check(golden, retouched, 'peak<=256')).toEqual({
    failures: [],
    tolerated: expect.stringContaining('one has new speech data'),
  });
});

test('a golden whose files do not belong together fails, whatever the pause may be', () => {
  const [golden, actual] = [20, 25].map((wait) => say(['speak hello', `wait ${wait}`, 'speak one']));
  const judge = (wav, pdm, entries) =>
    checkTranscribed(
      actual,
      { wav: recordingToPcm(wav.recording), pdm: pdmBlocks(pdm.recording) },
      entries,
      parseTolerance('pause<=1s'),
    );
  expect(judge(golden, golden, golden.entries).failures).toEqual([]);
  expect(judge(golden, damaged(golden, 100), golden.entries).failures).not.toEqual([]);
  const inPause = damaged(golden, golden.entries[1].first - 20);
  expect(messagesOf(judge(inPause, inPause, golden.entries))).toContain(
    'its golden transcript is not that of its golden WAV',
  );
});

describe('the file', () => {
  const entries = [
    { index: 0, label: 'hello', start: 0.2, seconds: 0.61, cut: false, data: 0x0badf00d, first: 2, end: 4882 },
    { index: 1, label: null, start: 1, seconds: 0.1, cut: false, first: 6400, end: 7200 },
    {
      index: 2,
      label: 'a@b c.asm',
      start: 86400.5,
      seconds: 0.25,
      cut: true,
      data: 1,
      first: 7200,
      end: 9200,
      voice: 'volume=3',
    },
  ];
  const text = formatTranscript(entries);

  test('has a line for each phrase, and reads back', () => {
    expect(text.split('\n').slice(0, 4)).toEqual([
      'msp50-transcript 1',
      '#   start   seconds  phrase                its data  samples in the WAV',
      '   0.2000    0.6100  hello                 0badf00d  2-4882',
      '   1.0000    0.1000  (sound)               -         6400-7200',
    ]);
    expect(parseTranscript(`${text.replaceAll('\n', '\r\n')}\n\n`, 'a')).toEqual(entries);
  });

  test.each([
    ['', 'a:1: this is not a transcript'],
    [text.replace('transcript 1', 'transcript 2'), 'has version 2'],
    [text.replace('   1.0000', '<<<<<<< HEAD\n 1.0'), 'a:4: this line does not describe a phrase'],
    [text.replace('6400', '4000'), 'a:4: the samples of this line do not follow'],
  ])('is refused when damaged (%#)', (bad, message) => expect(() => parseTranscript(bad, 'a')).toThrow(message));
});

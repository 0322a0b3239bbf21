import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FM_TABLES, fmTables } from '../../../scripts/fm-tables.ts';
import { buildPlayer } from '../../players/index.ts';
import { InputError } from '../../support/errors.ts';
import { midiFile, note, program } from '../../testing/midi.ts';
import { playOnFirmware } from '../../testing/playback.ts';
import { expectFirmwareMatchesDecoder, syntheticSpeech } from '../../testing/speech-firmware.ts';
import { decodePhrase, encodePhrase } from '../phrase/codec.ts';
import { packPhrase } from '../phrase/header.ts';
import { encodeTune } from './encoder.ts';

const FLUTE = 73;
/** A program of each instrument. */
const PROGRAMS = [0, 14, 12, 16, 24, 56, 71, FLUTE];
const encode = (midi, options = {}) => encodeTune(midi, { sampleRate: 8000, ...options });
const play = (...tracks) => decodePhrase(encode(midiFile(...tracks)).words);
const hertzOf = (key) => 440 * 2 ** ((key - 69) / 12);
const peakOf = (samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);

/** The size of one frequency in a Hann-windowed sound, with the frequency in cycles a sample. */
function amplitudeAt(samples, frequency) {
  let [real, imaginary] = [0, 0];
  for (const [index, sample] of samples.entries()) {
    const windowed = sample * (1 - Math.cos((2 * Math.PI * index) / samples.length));
    real += windowed * Math.cos(2 * Math.PI * frequency * index);
    imaginary += windowed * Math.sin(2 * Math.PI * frequency * index);
  }
  return (2 * Math.hypot(real, imaginary)) / samples.length;
}

/** From the first to the last upward crossing of zero. */
function measuredHertz(samples, rate) {
  const crossings = [...samples.keys()]
    .filter((index) => samples[index] < 0 && samples[index + 1] >= 0)
    .map((index) => index + samples[index] / (samples[index] - samples[index + 1]));
  return (rate * (crossings.length - 1)) / (crossings.at(-1) - crossings[0]);
}

function onsetsOf(samples) {
  return [...samples.keys()].filter(
    (index) => samples[index] !== 0 && peakOf(samples.subarray(Math.max(0, index - 40), index)) === 0,
  );
}

/** Eight voices that all change every 60 ms, on every instrument. */
const busyTune = midiFile(
  ...PROGRAMS.map((number, channel) => [
    program(number, channel),
    ...Array.from({ length: 12 }, (_, beat) => note(60 * beat, 60, 40 + 7 * channel + beat, { channel })).flat(),
  ]),
);

describe('a tune', () => {
  test.each([8000, 10000])('has every key within 5 cents on the chip at %i Hz', (sampleRate) => {
    const keys = Array.from({ length: 84 }, (_, index) => 21 + index);
    const midi = midiFile([program(FLUTE), ...keys.flatMap((key, index) => note(500 * index, 400, key))]);
    const { samples, machine } = playOnFirmware(encode(midi, { sampleRate }).words);
    const rate = machine.recording.spans[0].sampleRate;
    const cents = keys.map((key, index) => {
      const held = samples.subarray(Math.round((index / 2 + 0.1) * rate), Math.round((index / 2 + 0.4) * rate));
      return Math.abs(1200 * Math.log2(measuredHertz(held, rate) / hertzOf(key)));
    });
    expect(Math.max(...cents)).toBeLessThan(5);
  });

  test('starts each note within 5 ms, through a change of tempo in another track', async () => {
    const ticks = [13, 411, 777, 1203, 1501, 1999];
    const tempo = [1000, { type: 'setTempo', meta: true, microsecondsPerBeat: 750_000 }];
    const onsets = onsetsOf(await play([tempo], [program(16), ...ticks.flatMap((tick) => note(tick, 100, 72))]));
    const wanted = ticks.map((tick) => (tick < 1000 ? tick : 1000 + 1.5 * (tick - 1000)));
    expect(onsets).toHaveLength(ticks.length);
    expect(Math.max(...onsets.map((sample, index) => Math.abs(sample / 8 - wanted[index])))).toBeLessThan(3);
  });

  test('takes three words a note or fewer', () => {
    expect((encode(busyTune).words.length - 5) / 96).toBeLessThanOrEqual(3);
  });

  test('sounds eight notes at once, and 12 dB softer at half the velocity', async () => {
    const keys = [60, 62, 64, 65, 67, 69, 70, 71];
    const chord = keys.flatMap((key, index) => note(0, 1000, key, { velocity: index < 4 ? 126 : 63 }));
    const held = (await play([program(FLUTE), ...chord])).subarray(2000, 8000);
    const sizes = keys.map((key) => amplitudeAt(held, hertzOf(key) / 8000));
    expect(sizes.map((size) => Math.round((20 * Math.log10(size / sizes[0])) / 4) * 4 + 0)).toEqual([
      0, 0, 0, 0, -12, -12, -12, -12,
    ]);
  });

  test('peaks at -6 dBFS, ends in silence, and never clips', async () => {
    const samples = await decodePhrase(encode(busyTune).words);
    expect(peakOf(samples) / 16384).toBeCloseTo(1, 1);
    expect(samples.at(-1)).toBe(0);
    const loud = encode(busyTune, { gain: 20 });
    expect(loud.remarks).toEqual([expect.stringContaining('would clip')]);
    const louder = await decodePhrase(loud.words);
    expect(peakOf(louder.map((sample, index) => (sample - (32000 / 16384) * samples[index]) / 2))).toBeLessThan(40);
  });

  test('has no step where a note loses its voice', async () => {
    const crowd = Array.from({ length: 24 }, (_, index) => note(70 * index, 2000, 30 + (index % 11))).flat();
    const { words, remarks } = encode(midiFile([program(FLUTE), ...crowd]));
    expect(remarks).toEqual(['16 notes cut short, since only 8 can sound at once']);
    const samples = await decodePhrase(words);
    const bends = samples.subarray(2).map((sample, index) => sample - 2 * samples[index + 1] + samples[index]);
    expect(peakOf(bends)).toBeLessThan(peakOf(samples) / 40);
  });

  test.each(PROGRAMS)('keeps the aliases of program %i 40 dB down', async (number) => {
    const ratio = { 14: 3.5, 12: 4, 16: 3, 71: 2 }[number] ?? 1;
    for (const key of [67, 77, 85, 92, 103]) {
      const samples = (await play([program(number), ...note(0, 300, key, { velocity: 127 })])).subarray(0, 2000);
      const sidebands = Array.from({ length: 17 }, (_, index) =>
        Math.abs((hertzOf(key) / 8000) * (1 + (index - 8) * ratio)),
      );
      const wanted = sidebands.filter((frequency) => frequency < 0.5);
      const aliases = sidebands
        .map((frequency) => Math.abs(frequency - Math.round(frequency)))
        .filter((folded) => wanted.every((frequency) => Math.abs(frequency - folded) > 0.004));
      const loudestOf = (frequencies) =>
        Math.max(0, ...frequencies.map((frequency) => amplitudeAt(samples, frequency)));
      expect(loudestOf(aliases), `key ${key}`).toBeLessThan(loudestOf(wanted) / 100);
    }
  });

  test('has an instrument for each of those programs', async () => {
    const sounds = await Promise.all(PROGRAMS.map((number) => play([program(number), ...note(0, 200, 60)])));
    expect(new Set(sounds.map((samples) => crc32(samples))).size).toBe(8);
  });

  test('is held by the pedal, and starts at once when trimmed', async () => {
    const pedal = (time, value) => [time, { type: 'controller', channel: 0, controllerType: 64, value }];
    const midi = midiFile([program(16), pedal(0, 127), ...note(500, 50, 60), pedal(1500, 0)]);
    expect((await decodePhrase(encode(midi).words)).length / 8000).toBeCloseTo(1.5, 1);
    expect((await decodePhrase(encode(midi, { trim: true }).words)).length / 8000).toBeCloseTo(1, 1);
  });

  test('says what it left out, and keeps the top and the bass of a chord that is too large', async () => {
    const keys = [48, 50, 52, 53, 55, 57, 58, 59, 61, 63];
    const chord = keys.flatMap((key) => note(0, 900, key, { velocity: key === 48 || key === 63 ? 80 : 100 }));
    const bend = [1050, { type: 'pitchBend', channel: 0, value: 4000 }];
    const { words, remarks } = encode(
      midiFile([program(FLUTE), ...chord, ...note(1000, 100, 120), bend], note(0, 10, 36, { channel: 9 })),
    );
    expect(remarks.map((remark) => remark.split(',')[0])).toEqual([
      '1 note of drums left out',
      '2 notes left out',
      '1 note moved by octaves into the range A0 to G#7',
      '1 note played without the pitch bend or change of volume that comes after the start',
    ]);
    const held = (await decodePhrase(words)).subarray(1000, 7000);
    expect(Math.min(...[48, 63].map((key) => amplitudeAt(held, hertzOf(key) / 8000)))).toBeGreaterThan(500);
  });
});

describe('a MIDI file', () => {
  const midi = midiFile(note(0, 100, 60), note(0, 100, 64));
  const patched = (offset, ...bytes) => Uint8Array.from([...midi].toSpliced(offset, bytes.length, ...bytes));

  test.each([
    [Buffer.from('RIFF....WAVE'), 'not a Standard MIDI file'],
    [midi.subarray(0, 10), 'its header is cut short'],
    [midi.subarray(0, -3), 'cut short in track 2 of 2'],
    [patched(11, 3), 'cut short in track 3 of 3'],
    [patched(9, 2), 'of type 2'],
    [patched(12, 0, 0), 'no unit of time'],
    [patched(23, 0x40), 'an event cannot be read'],
    [patched(24, 0x90), 'noteOn event of track 1 is incomplete'],
    [midiFile(note(0, 10, 36, { channel: 9 })), 'no notes but drums'],
    [midiFile([...note(0, 10, 60), ...note(300_000, 10, 60)]), 'split the tune'],
  ])('%# is refused with its cause', (bytes, cause) => expect(() => encode(bytes)).toThrow(cause));

  test('may have chunks of other kinds', () => {
    const extra = Buffer.concat([midi.subarray(0, 14), Buffer.from('XFIH\0\0\0\x02ab'), midi.subarray(14)]);
    expect(encode(extra).words).toEqual(encode(midi).words);
  });

  test('with any byte changed is encoded or refused', () => {
    const property = fc.property(fc.nat(midi.length - 1), fc.nat(255), (offset, byte) => {
      try {
        expect(encode(patched(offset, byte)).words.length).toBeGreaterThan(3);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { numRuns: 300, seed: 1 });
  });
});

describe('the firmware', () => {
  test('plays what the decoder gives, in 1,000 words and 70% of the cycles', async () => {
    const { romWords, worstLoad } = await expectFirmwareMatchesDecoder([encode(busyTune).words]);
    expect(romWords).toBeLessThanOrEqual(1000);
    expect(worstLoad).toBeLessThanOrEqual(0.7);
  });

  test('plays a tune between words, and has the decoder only when it is asked for', async () => {
    const speech = await encodePhrase(syntheticSpeech(0.1), { coder: 'adpcm', sampleRate: 8000 });
    await expectFirmwareMatchesDecoder([speech, encode(midiFile(note(0, 100, 60))).words, speech]);
    expect(buildPlayer('talk').symbols.has('fm_decode')).toBe(false);
  });

  test('agrees on random streams too', async () => {
    // With fewer bits set the waits are short, so that many notes start.
    const sparseWord = fc.tuple(fc.nat(0xffff), fc.nat(0xffff)).map(([a, b]) => a & b);
    const streams = fc.sample(fc.array(sparseWord, { minLength: 40, maxLength: 40 }), {
      numRuns: 40,
      seed: 1,
      unbiased: true,
    });
    const phrases = streams.map((words) =>
      packPhrase({ coder: 'fm', sampleRate: 8000, samples: 1500 }, Uint16Array.from(words)),
    );
    const { samples } = await expectFirmwareMatchesDecoder(phrases);
    expect(samples.filter((sample) => sample !== 0).length).toBeGreaterThan(5000);
  });

  test('has the tables of the reference decoder, which never change', async () => {
    expect(readFileSync(FM_TABLES, 'utf8')).toBe(fmTables());
    expect(crc32(fmTables().replace(/;.*/g, ''))).toBe(140201079);
  });
});

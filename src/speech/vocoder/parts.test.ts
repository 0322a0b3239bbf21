import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { energyOf } from '../../audio/sound.ts';
import { splitIntoPassages } from '../dsp/passages.ts';
import { RangeDecoder, RangeEncoder } from '../dsp/range-coder.ts';
import { lpcVocoder } from '../lpc/vocoder.ts';
import { melpVocoder } from '../melp/vocoder.ts';
import { BitReader, BitWriter } from '../phrase/bits.ts';
import { BandVoicing } from '../pitch/band-voicing.ts';
import { exp2, LOG_MAX, OCTAVE } from './arithmetic.ts';
import { factorise, solve } from './encoder/cholesky.ts';
import { BANDS } from './encoder/filterbank.ts';
import { Fitter } from './encoder/fit.ts';
import { render } from './encoder/render.ts';
import { sinkFor } from './encoder/write.ts';
import { FieldReader, MAX_CHANGE, MAX_PITCH_CHANGE, openingCode, writeKnot } from './fields.ts';
import { envelopeSize, MAX_FRAME_SLOTS, SLOT, STEP_SIZES } from './format.ts';

/** A held sound on the mean envelope, with a period of 64 samples. */
function hold(vocoder, voicing) {
  const envelope = Float64Array.from(vocoder.quantisers[0].mean);
  const excitation = { voicing, pitchChange: 0, logPeriod: 9 * OCTAVE };
  const times = Array.from({ length: 9 }, (_, knot) => knot * MAX_FRAME_SLOTS);
  const sequence = { times, excitation: times.map(() => excitation), envelopes: times.map(() => envelope) };
  return { envelope, sound: render(vocoder, [sequence], times.at(-1) * SLOT) };
}

test('exp2 is within 0.03% of the power of two, or its last digit', () => {
  const misses = Array.from(
    { length: LOG_MAX + 1 },
    (_, x) => Math.abs(exp2(x) - 2 ** (x / OCTAVE)) - 0.0003 * exp2(x),
  );
  expect(Math.max(...misses)).toBeLessThan(1.001);
});

test('a factorised matrix solves its system', () => {
  const factor = factorise(Float64Array.of(4, 2, 1, 2, 5, 3, 1, 3, 6), 3);
  expect([...solve(factor, Float64Array.of(3, 1, 13))]).toEqual([1, -2, 3].map((x) => expect.closeTo(x)));
});

test('a long recording is cut where it is quiet, on the edge of a slot', () => {
  const samples = new Int16Array(200_000).fill(1000).fill(0, 80_000, 80_600);
  const [first, second, ...others] = splitIntoPassages(samples, SLOT);
  expect([first.start, first.end % SLOT, samples[first.end]]).toEqual([0, 0, 0]);
  expect([second, others]).toEqual([{ start: first.end, end: samples.length }, []]);
});

describe.each([
  ['melp', melpVocoder, 0b11111],
  ['lpc', lpcVocoder, 1],
])('%s', (_, vocoder, fullyVoiced) => {
  const signed = (limit) => fc.integer({ min: -limit, max: limit });

  test('reads back any frames that were written', () => {
    const size = envelopeSize(vocoder);
    const excitation = fc.oneof(
      fc.constant({ voicing: 0, pitchChange: 0 }),
      fc.record({
        voicing: fc.nat((1 << vocoder.flags) - 1).map((bits) => bits | 1),
        pitchChange: signed(MAX_PITCH_CHANGE),
      }),
    );
    const changes = fc.int8Array({ min: -MAX_CHANGE, max: MAX_CHANGE, minLength: size, maxLength: size });
    const frame = fc
      .tuple(fc.integer({ min: 1, max: MAX_FRAME_SLOTS }), excitation, fc.nat(STEP_SIZES - 1), changes)
      .map(([slots, excitation, step, changes]) => ({ slots, code: { ...excitation, step, changes } }));
    const { odds } = vocoder.quantisers[0];
    const property = fc.property(fc.array(frame), (frames) => {
      const [encoder, stream] = [new RangeEncoder(), new BitWriter()];
      for (const [index, { slots, code }] of frames.entries()) {
        writeKnot(sinkFor(encoder, odds), vocoder, code, frames[index - 1]?.code ?? openingCode(), slots);
      }
      encoder.finish(stream);
      const reader = new FieldReader(new RangeDecoder(new BitReader(stream.toWords())), vocoder, odds);
      for (const { slots, code } of frames) expect([reader.frameSlots(), reader.knot(slots)]).toEqual([slots, code]);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test.each([
    ['voice', fullyVoiced, 64],
    ['noise', 0, 0],
  ])('the model predicts the bands of its %s within 2 dB', (_, voicing, period) => {
    const { filterbank, model } = new Fitter(vocoder, 8000);
    const { envelope, sound } = hold(vocoder, voicing);
    const spectra = Array.from({ length: 150 }, (_, frame) => filterbank.bandPowers(sound, 300 + 50 * frame));
    model.predict(envelope, period);
    const errors = model.powers.map((power, band) =>
      Math.abs(10 * Math.log10(spectra.reduce((sum, bands) => sum + bands[band], 0) / spectra.length / power)),
    );
    expect(Math.max(...errors.subarray(1))).toBeLessThan(2);
  });

  test("the model's slopes are those of its powers", () => {
    const { model } = new Fitter(vocoder, 8000);
    const envelope = Float64Array.from(vocoder.quantisers[0].mean);
    model.differentiate(envelope, 50);
    const [powers, slopes] = [model.powers.slice(), model.slopes.slice()];
    for (const [value, start] of envelope.entries()) {
      model.predict(envelope.with(value, start + 0.1), 50);
      for (let band = 0; band < BANDS; band++) {
        expect(10 * Math.log(model.powers[band] / powers[band])).toBeCloseTo(slopes[band * envelope.length + value], 5);
      }
    }
  });
});

describe("melp's excitation", () => {
  const coherences = (voicing) => {
    const meter = new BandVoicing(melpVocoder.voicingEdges);
    const { sound } = hold(melpVocoder, voicing);
    const readings = Array.from({ length: 30 }, (_, frame) => meter.measure(sound, 500 + 200 * frame, 64));
    return readings[0].map((_, band) => readings.reduce((sum, bands) => sum + bands[band], 0) / readings.length);
  };

  test.each([0b11111, 0b00011, 0b10101])('is periodic in just the bands of the flags %i', (voicing) => {
    expect(coherences(voicing).map((coherence) => coherence > 0.7)).toEqual(
      [0, 1, 2, 3, 4].map((band) => ((voicing >> band) & 1) === 1),
    );
  });

  test('loses its period, but not its level, with the aperiodic flag', () => {
    expect(Math.max(...coherences(0b111111).slice(1))).toBeLessThan(0.95);
    const [steady, jittered] = [0b11111, 0b111111].map((voicing) => energyOf(hold(melpVocoder, voicing).sound));
    expect(Math.abs(10 * Math.log10(jittered / steady))).toBeLessThan(1);
  });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dacRecording, sine } from '../testing/sounds.ts';
import { driveAt, modulatePeriod } from './pdm/modulator.ts';
import { decibels } from './sound.ts';
import { playThroughSpeaker, SpeakerStream } from './speaker.ts';
import { afterSlot } from './speaker-model.ts';

function playTone(hertz, bits = 10) {
  const step = 2 ** (15 - bits);
  const samples = Int16Array.from(sine(hertz, 8000, 0.2).samples, (level) => step * Math.round((level * 32768) / step));
  return playThroughSpeaker(dacRecording({ samples, sampleRate: 8000 }, bits));
}

/** Relative to the tone that was played, once the speaker has settled. */
function levelAt({ samples, sampleRate }, hertz) {
  const settled = samples.subarray(samples.length / 2);
  const [real, imaginary] = [Math.cos, Math.sin].map((wave) =>
    settled.reduce((sum, sample, i) => sum + sample * wave((2 * Math.PI * hertz * i) / sampleRate), 0),
  );
  return decibels(((4 * Math.hypot(real, imaginary)) / settled.length) ** 2);
}

/** The stated model in closed form, with the hold of a DAC period and the mean over an output sample. */
function predicted(hertz) {
  const secondOrder = (ratio, q) => 1 / Math.hypot(1 - ratio ** 2, ratio / q);
  const hold = (rate) => Math.sin((Math.PI * hertz) / rate) / ((Math.PI * hertz) / rate);
  const coil = 1 / Math.hypot(1, (2 * Math.PI * hertz * 0.2e-3) / 32);
  const cone = (hertz / 500) ** 2 * secondOrder(hertz / 500, 1) * secondOrder(hertz / 5000, 0.7);
  return decibels((0.7 * coil * cone * hold(8000) * hold(48_000)) ** 2);
}

test.each([100, 500, 1000, 3000])('%i Hz comes out at the level that the model predicts', (hertz) => {
  expect(levelAt(playTone(hertz), hertz)).toBeCloseTo(predicted(hertz), 0.5);
});

test('the image of a tone above half the DAC rate is heard, as it is with no filter on the board', () => {
  expect(levelAt(playTone(3000), 5000)).toBeCloseTo(predicted(5000), 0);
});

test('length and level do not depend on the resolution', () => {
  const sound = playTone(1000, 8);
  expect(sound.samples).toHaveLength(9600);
  expect(levelAt(sound, 1000)).toBeCloseTo(predicted(1000), 0.5);
});

function stepEverySlot(periods) {
  const heard = [];
  let [state, phase, summed] = [Array(6).fill(0), 0, 0];
  for (const { pulses, bits, pdmRate } of periods) {
    const period = modulatePeriod(pulses, bits);
    for (let slot = 0; slot < 2 ** bits; slot++) {
      state = afterSlot(state, driveAt(period, slot), pdmRate);
      summed++;
      phase += 48_000;
      if (phase < pdmRate) continue;
      for (; phase >= pdmRate; phase -= pdmRate) heard.push((0.7 * state[5]) / summed);
      [state[5], summed] = [0, 0];
    }
  }
  return heard;
}

test('adding up the responses to the pulses gives the same sound as stepping every slot, at any clock', () => {
  const period = fc.record({
    pulses: fc.oneof(fc.constant(0), fc.integer({ min: -255, max: 255 })),
    bits: fc.constantFrom(8, 9, 10),
    pdmRate: fc.constantFrom(32_768, 2_097_152, 8_192_000, 12_320_768),
  });
  const property = fc.property(fc.array(period, { minLength: 1, maxLength: 6 }), (periods) => {
    const heard = [];
    const stream = new SpeakerStream((sample) => heard.push(sample));
    for (const { pulses, ...setting } of periods) stream.play(pulses << (15 - setting.bits), setting);
    const wanted = stepEverySlot(periods);
    expect(heard).toHaveLength(wanted.length);
    expect(Math.max(...wanted.map((sample, index) => Math.abs(sample - heard[index])))).toBeLessThan(1e-9);
  });
  fc.assert(property, { numRuns: 50 });
});

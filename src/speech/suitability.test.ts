import { describe, expect, test } from 'vitest';
import { babble } from '../testing/sounds.ts';
import { hardSignals, syntheticSpeech } from '../testing/speech-signals.ts';
import { vocoderObjection } from './suitability.ts';

describe.each([8000, 10000])('at %i Hz', (sampleRate) => {
  const objection = (samples) => vocoderObjection(samples, sampleRate);
  const speech = syntheticSpeech(1, sampleRate);
  /** Partials of equal amplitude, which fall by 1/e in `decay` seconds. */
  const tones = (partials, amplitude, decay = Infinity) =>
    speech.map((_, n) => {
      const time = n / sampleRate;
      return amplitude * Math.exp(-time / decay) * partials.reduce((x, hz) => x + Math.sin(2 * Math.PI * hz * time), 0);
    });
  const note = (hertz) => tones([hertz, 2 * hertz, 3 * hertz], 5000);
  const under = (background) => speech.map((sample, n) => sample + background[n]);

  test('there is none to a voice, a low note, faint hum, noise or silence', () => {
    const { noise, silence, click, dc, oneSample } = hardSignals();
    const sounds = [speech, babble().samples, note(490), under(tones([60, 120, 180], 60)), noise, silence, click, dc];
    for (const samples of [...sounds, oneSample, new Int16Array()]) expect(objection(samples)).toBeUndefined();
  });

  test('a note above 500 Hz is named, even as a short part of a phrase', () => {
    expect(objection(note(587))).toMatch(/pitch of 587 Hz.*use celp/);
    const beep = tones([1000], 2000).subarray(0, 0.2 * sampleRate);
    expect(objection(Int16Array.from([...speech, ...beep]))).toMatch(/pitch of 1000 Hz/);
  });

  test.each([
    ['a bell', () => tones([400, 1103, 2162], 8000, 0.1)],
    ['a chord', () => tones([262, 330, 392], 8000)],
    ['music under a voice', () => under(tones([262, 330, 392], 400))],
  ])('%s needs another coder', (_, make) => {
    expect(objection(make())).toMatch(/music or a bell.*use adpcm/);
  });
});

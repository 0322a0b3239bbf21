/**
 * Short-time objective intelligibility: Taal, Hendriks, Heusdens and Jensen, "An Algorithm for Intelligibility
 * Prediction of Time-Frequency Weighted Noisy Speech", IEEE Trans. ASLP 19(7), 2011. The constants are the paper's.
 */
import { resample } from './resample.ts';
import { energyOf, type Pcm, type Sound } from './sound.ts';
import { crossCorrelate, hannWindow, indexOfLargest, SpectrumAnalyser, sampleAt } from './spectrum.ts';

/** Sound that is scored more than once is best brought to this rate first. */
export const STOI_RATE = 10_000;
const FRAME = 256;
const HOP = FRAME / 2;
const FFT_SIZE = 512;
const BANDS = 15;
const LOWEST_BAND_HZ = 150;
/** Frames in the 384 ms over which envelopes are correlated. */
const SEGMENT = 30;
const SPEECH_RANGE_DB = 40;
/** The degraded envelope is clipped where its distortion would be 15 dB above the signal. */
const CLIP = 1 + 10 ** (15 / 20);
const TINY = 1e-30;

const MAX_DELAY = STOI_RATE / 2;
/** Samples to a point of the loudness curves that give the first guess of the delay. */
const LOUDNESS_STEP = 20;

interface Intelligibility {
  /** From 0 to 1; NaN if the original has less than 0.4 s of sound. */
  score: number;
  /** How much later the degraded sound is, in seconds. */
  delay: number;
}

/** The STOI of `degraded` at the delay, within half a second either way, that scores best. Any rates will do. */
export async function stoi(original: Sound | Pcm, degraded: Sound | Pcm): Promise<number> {
  return (await measureIntelligibility(original, degraded)).score;
}

/** As `stoi`, and says which delay it found. */
export async function measureIntelligibility(original: Sound | Pcm, degraded: Sound | Pcm): Promise<Intelligibility> {
  const clean = (await resample(original, STOI_RATE)).samples;
  const processed = (await resample(degraded, STOI_RATE)).samples;
  const scoreAt = stoiByDelay(clean, processed);

  let delay = guessDelay(clean, processed);
  let score = scoreAt(delay);
  // Near its peak the score is a smooth hill some tens of milliseconds wide.
  for (let step = 32; step >= 1; step >>= 1) {
    for (const direction of [step, -step]) {
      while (Math.abs(delay + direction) <= MAX_DELAY && scoreAt(delay + direction) > score) {
        delay += direction;
        score = scoreAt(delay);
      }
    }
  }
  return { score, delay: delay / STOI_RATE };
}

function guessDelay(clean: Float32Array, processed: Float32Array): number {
  const maxLag = MAX_DELAY / LOUDNESS_STEP;
  const correlation = crossCorrelate(loudnessCurve(clean), loudnessCurve(processed), maxLag);
  return (indexOfLargest(correlation) - maxLag) * LOUDNESS_STEP;
}

function loudnessCurve(samples: Float32Array): Float64Array {
  return Float64Array.from({ length: Math.ceil(samples.length / LOUDNESS_STEP) }, (_, point) =>
    Math.sqrt(energyOf(samples.subarray(point * LOUDNESS_STEP, (point + 4) * LOUDNESS_STEP))),
  );
}

/** The score as a function of the delay in samples. What depends only on the clean signal is worked out once. */
export function stoiByDelay(clean: Float32Array, processed: Float32Array): (delay: number) => number {
  const window = hannWindow(FRAME);
  const analyser = new SpectrumAnalyser(window, FFT_SIZE);
  const starts = speechFrames(clean, window);
  const reference = bandEnvelopes(joinFrames(clean, starts, 0, window), analyser);
  const scores = new Map<number, number>();
  return (delay) => {
    const score =
      scores.get(delay) ??
      meanCorrelation(reference, bandEnvelopes(joinFrames(processed, starts, delay, window), analyser));
    scores.set(delay, score);
    return score;
  };
}

function frameCount(samples: Float32Array): number {
  return Math.max(0, Math.ceil((samples.length - FRAME) / HOP));
}

/** Where the frames start that are not silence. */
function speechFrames(samples: Float32Array, window: Float64Array): number[] {
  const energies = Array.from({ length: frameCount(samples) }, (_, frame) =>
    window.reduce((sum, weight, i) => sum + (weight * samples[frame * HOP + i]) ** 2, 0),
  );
  const threshold = energies[indexOfLargest(energies)] / 10 ** (SPEECH_RANGE_DB / 10);
  return energies.flatMap((energy, frame) => (energy > threshold ? [frame * HOP] : []));
}

/** Overlaps and adds the chosen frames, which closes the gaps between them. */
function joinFrames(samples: Float32Array, starts: number[], delay: number, window: Float64Array): Float32Array {
  const joined = new Float32Array((starts.length + 1) * HOP);
  for (const [frame, start] of starts.entries()) {
    for (let i = 0; i < FRAME; i++) joined[frame * HOP + i] += window[i] * sampleAt(samples, start + delay + i);
  }
  return joined;
}

/** For each third-octave band, its amplitude frame by frame. */
function bandEnvelopes(samples: Float32Array, analyser: SpectrumAnalyser): Float64Array[] {
  const edges = Array.from({ length: BANDS + 1 }, (_, band) =>
    Math.round((LOWEST_BAND_HZ * 2 ** ((band - 0.5) / 3) * FFT_SIZE) / STOI_RATE),
  );
  const frames = frameCount(samples);
  const envelopes = Array.from({ length: BANDS }, () => new Float64Array(frames));
  for (let frame = 0; frame < frames; frame++) {
    const power = analyser.powerAt(samples, frame * HOP);
    for (let band = 0; band < BANDS; band++) {
      let sum = 0;
      for (let bin = edges[band]; bin < edges[band + 1]; bin++) sum += power[bin];
      envelopes[band][frame] = Math.sqrt(sum);
    }
  }
  return envelopes;
}

function meanCorrelation(clean: Float64Array[], processed: Float64Array[]): number {
  const segments = clean[0].length - SEGMENT + 1;
  if (segments < 1) return Number.NaN;
  let sum = 0;
  for (let band = 0; band < BANDS; band++) {
    for (let start = 0; start < segments; start++) sum += segmentCorrelation(clean[band], processed[band], start);
  }
  return sum / (BANDS * segments);
}

/** Correlates a segment of `x` with the same of `y`, once that is scaled to the same energy and clipped. */
function segmentCorrelation(x: Float64Array, y: Float64Array, start: number): number {
  let sumX = 0;
  let sumXX = 0;
  let energyY = 0;
  for (let i = start; i < start + SEGMENT; i++) {
    sumX += x[i];
    sumXX += x[i] * x[i];
    energyY += y[i] * y[i];
  }
  const gain = Math.sqrt(sumXX / (energyY + TINY));
  let sumY = 0;
  let sumYY = 0;
  let sumXY = 0;
  for (let i = start; i < start + SEGMENT; i++) {
    const clipped = Math.min(gain * y[i], CLIP * x[i]);
    sumY += clipped;
    sumYY += clipped * clipped;
    sumXY += x[i] * clipped;
  }
  const variances = (sumXX - (sumX * sumX) / SEGMENT) * (sumYY - (sumY * sumY) / SEGMENT);
  return variances > TINY ? (sumXY - (sumX * sumY) / SEGMENT) / Math.sqrt(variances) : 0;
}

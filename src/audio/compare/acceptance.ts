/**
 * Decides whether a sound is within a tolerance of its golden: whether some allowed shift and gain, once undone, leave
 * no more than the allowed error. Every shift that the correlation leaves open is tried, and the gain is solved for.
 */
import { clamp } from '../../support/clamp.ts';
import { decibels, energyOf, type Pcm, peakOf } from '../sound.ts';
import { type Fit, likelyLags, onsetOf, overlap, snrOf, stepOf } from './fit.ts';
import { screenLags } from './lag-screen.ts';
import { type Tolerance, toSamples } from './tolerance.ts';

/** What a tolerance leaves for the error that remains after shift and gain. */
export interface NoiseBound {
  snr: number;
  peak: number;
}

/** How a sound comes within its tolerance. */
export interface Acceptance {
  fit: Omit<Fit, 'errorEnergy' | 'peakError'>;
  bound: NoiseBound;
}

/** So that `gain<=6dB` accepts a halving, which is 6.02 dB. */
const GAIN_MARGIN = 1.01;
/** Where a sample has no partner, this share of the golden's peak is the hiss of a pause, and counts as silence. */
const FAINT = 0.01;
/** How far back from the golden's end its level is taken, and how much louder a sound may go on from there. */
const ENDING_SECONDS = 0.05;
const ENDING_HEADROOM = 2;
/** Covers the rounding of floating point, where an error lies exactly on its bound. */
const EPSILON = 1e-9;
const SAMPLES_BETWEEN_CHECKS = 1024;
/** A steady tone nearly fits at thousands of shifts. The search ends, and refuses, once it has read this much. */
const MAX_PASSES = 32;
const MIN_SAMPLES_READ = 2 ** 25;

const excessOver = (level: number, sample: number): number => Math.max(0, Math.abs(sample) - level);

export function isWithin(bound: NoiseBound, error: Omit<Fit, 'lag' | 'gain'>): boolean {
  return error.peakError <= bound.peak + EPSILON && snrOf(error) >= bound.snr - EPSILON;
}

/** `judgesEdges: false` looks only at the samples that both sounds have, which helps to explain a refusal. */
export function findAcceptance(
  expected: Pcm,
  actual: Pcm,
  tolerance: Tolerance,
  { judgesEdges = true } = {},
): Acceptance | undefined {
  const { samples, sampleRate } = expected;
  if (actual.sampleRate !== sampleRate) return undefined;
  const fitter = new Fitter(expected, actual.samples, tolerance, judgesEdges);
  const maxLag = toSamples(tolerance.shift, sampleRate);
  const likely = maxLag === 0 ? [] : likelyLags(samples, actual.samples, maxLag);
  for (const lag of new Set([0, ...likely])) {
    const acceptance = Math.abs(lag) <= maxLag && fitter.fit(lag);
    if (acceptance) return acceptance;
  }
  if (maxLag === 0) return undefined;
  const [first, last] = [-Math.min(maxLag, samples.length), Math.min(maxLag, actual.samples.length)];
  const open = screenLags(samples, actual.samples, { first, last, maxGain: fitter.maxGain, maxError: fitter.maxError });
  for (const lag of open.sort((a, b) => Math.abs(a) - Math.abs(b))) {
    if (fitter.samplesRead > MIN_SAMPLES_READ + MAX_PASSES * samples.length) break;
    const acceptance = lag !== 0 && fitter.fit(lag);
    if (acceptance) return acceptance;
  }
  return undefined;
}

/** Works with the `scale` that undoes the gain: the error of a sample is `scale * actual - expected`. */
class Fitter {
  readonly maxGain: number;
  /** The energy of error that `snr` allows at most. */
  readonly maxError: number;
  samplesRead = 0;
  private readonly expected: Int16Array;
  private readonly onset: number;
  private readonly maxSurplus: number;
  private readonly maxDecibels: number;
  private readonly snr: number;
  /** `gain` alone allows each sound one step of its own resolution. `snr` or `peak` takes the place of that. */
  private readonly allowsRounding: boolean;
  /** A sample may be off by `fixedSlack + scale * scaledSlack`. */
  private readonly fixedSlack: number;
  private readonly scaledSlack: number;
  private readonly faint: number;
  /** The loudest that the sound may be past the golden's end, where there is nothing to compare it with. */
  private readonly ceiling: number;

  constructor(
    { samples: expected, sampleRate }: Pcm,
    private readonly actual: Int16Array,
    { snr, peak, gain = 0, length }: Tolerance,
    private readonly judgesEdges: boolean,
  ) {
    this.expected = expected;
    this.onset = onsetOf(expected);
    this.maxSurplus = toSamples(length, sampleRate);
    this.maxDecibels = gain * GAIN_MARGIN;
    this.maxGain = 10 ** (Math.min(this.maxDecibels, 200) / 20);
    this.snr = snr ?? Number.NEGATIVE_INFINITY;
    this.maxError = (1 + energyOf(expected)) / 10 ** (this.snr / 10);
    this.allowsRounding = gain > 0 && snr === undefined && peak === undefined;
    this.fixedSlack = this.allowsRounding ? stepOf(expected) : (peak ?? (snr === undefined ? 0 : Infinity));
    this.scaledSlack = this.allowsRounding ? stepOf(actual) : 0;
    const ending = peakOf(expected.subarray(-Math.ceil(ENDING_SECONDS * sampleRate)));
    const loudest = peakOf(expected);
    this.faint = FAINT * loudest;
    this.ceiling = this.maxGain * clamp(ENDING_HEADROOM * ending, this.faint, loudest);
  }

  fit(lag: number): Acceptance | undefined {
    const { expected, actual, fixedSlack, scaledSlack, faint, maxError } = this;
    // A shifted sound either ends as much later, or was stopped at the same time.
    const surplus = actual.length - expected.length;
    if (Math.min(Math.abs(surplus), Math.abs(surplus - lag)) > this.maxSurplus) return undefined;

    // Before its start, each sound counts as silent.
    const { start: shared, end } = overlap(expected, actual, lag);
    const start = this.judgesEdges ? Math.min(0, -lag) : shared;
    let [least, most] = [1 / this.maxGain, this.maxGain];
    let [signalEnergy, product, actualEnergy] = [0, 0, 0];
    const bestScale = (): number => clamp(actualEnergy === 0 ? 1 : product / actualEnergy, least, most);
    const errorAt = (scale: number): number =>
      Math.max(0, signalEnergy - 2 * scale * product + scale ** 2 * actualEnergy);

    // Starting at the onset, and coming round to the silence before it, refutes a wrong lag soonest.
    for (let done = 0, i = clamp(this.onset, start, end); done < end - start; done++, i++) {
      this.samplesRead++;
      if (i === end) i = start;
      // The signs are turned so that the actual sample, `size`, is positive.
      const sample = i < 0 ? excessOver(faint, actual[i + lag]) : i + lag < 0 ? 0 : actual[i + lag];
      const golden = i < 0 ? 0 : i + lag < 0 ? excessOver(faint, expected[i]) : expected[i];
      const wanted = sample < 0 ? -golden : golden;
      const size = Math.abs(sample);
      // Each side of |scale * size - wanted| <= slack bounds the scale from above or from below.
      if (wanted > fixedSlack) least = Math.max(least, (wanted - fixedSlack) / (size + scaledSlack));
      if (size > scaledSlack) most = Math.min(most, (wanted + fixedSlack) / (size - scaledSlack));
      else if (wanted < -fixedSlack) least = Math.max(least, (-wanted - fixedSlack) / (scaledSlack - size));
      signalEnergy += wanted * wanted;
      product += wanted * size;
      actualEnergy += size * size;
      if (least > most || (done % SAMPLES_BETWEEN_CHECKS === 0 && errorAt(bestScale()) > maxError)) return undefined;
    }
    // A shift must not pass by moving the sound out of the comparison.
    if (lag !== 0 && signalEnergy < energyOf(expected.subarray(0, actual.length)) / 2) return undefined;
    // In a quiet sound a step is several decibels, so the level is measured too.
    if (this.allowsRounding && Math.abs(decibels(actualEnergy / signalEnergy)) > this.maxDecibels) return undefined;

    const scale = bestScale();
    const bound = { snr: this.snr, peak: fixedSlack + scale * scaledSlack };
    const excess = this.excessPastEnd(lag);
    const error = { signalEnergy, errorEnergy: errorAt(scale) + energyOf(excess), peakError: peakOf(excess) };
    return isWithin(bound, error) ? { fit: { lag, gain: 1 / scale, signalEnergy }, bound } : undefined;
  }

  /** An earlier sound that is stopped at the same time runs past the golden's end. What `length` allows is left out. */
  private excessPastEnd(lag: number): Float64Array {
    const { expected, actual, maxSurplus, ceiling } = this;
    const end = this.judgesEdges ? Math.max(0, actual.length - maxSurplus) : 0;
    return Float64Array.from(actual.subarray(expected.length + lag, end), (sample) => excessOver(ceiling, sample));
  }
}

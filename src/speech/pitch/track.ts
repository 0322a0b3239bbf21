/**
 * Pitch tracking with look-ahead: each instant offers the peaks of a normalised correlation as candidates, and the
 * cheapest path through all of them, or through "unvoiced", is the track.
 */
import { autocorrelation, conditionAutocorrelation, levinson } from '../dsp/linear-prediction.ts';
import { sineSquaredWindow, windowedFrame } from '../dsp/window.ts';

export interface PitchPoint {
  /** In samples; 0 where there is no voice. */
  period: number;
  /** How well one period matches the next, up to 1. */
  correlation: number;
}

/** The instants `first`, `first + hop`... */
export interface Instants {
  first: number;
  hop: number;
  count: number;
}

interface Candidate extends PitchPoint {
  cost: number;
}

/** In samples: the range of lags, and the least length of the stretches that are compared. */
interface Lags {
  shortest: number;
  longest: number;
  match: number;
}

const LOWEST_HZ = 50;
export const HIGHEST_HZ = 500;
const MATCH_SECONDS = 0.016;
const LOW_PASS_HZ = 1100;
const WHITENING_ORDER = 6;
const CANDIDATES = 6;
const WEAKEST_PEAK = 0.25;
/** Instants that are correlated together: few enough for their running sums to stay in the processor's cache. */
const BATCH = 48;

// Costs, in units of correlation.
const OCTAVE_DOWN_COST = 0.05;
const OCTAVE_JUMP_COST = 1.0;
const VOICING_SWITCH_COST = 0.35;
const UNVOICED_COST = 0.6;
const UNUSUAL_OCTAVE_COST = 0.25;
const USUAL_OCTAVES = 0.5;

export function trackPitch(signal: Float64Array, sampleRate: number, instants: Instants): PitchPoint[] {
  const candidates = findCandidates(signal, sampleRate, instants);
  const draft = cheapestPath(candidates);
  const periods = draft.flatMap(({ period, correlation }) => (correlation > 0.7 ? [period] : [])).sort((a, b) => a - b);
  if (periods.length === 0) return draft;

  // A second pass knows the speaker's usual pitch, which settles most doubts about the octave.
  const usual = periods[periods.length >> 1];
  for (const candidate of candidates.flat()) {
    if (candidate.period === 0) continue;
    candidate.cost += UNUSUAL_OCTAVE_COST * Math.max(0, Math.abs(Math.log2(candidate.period / usual)) - USUAL_OCTAVES);
  }
  return cheapestPath(candidates);
}

function findCandidates(signal: Float64Array, sampleRate: number, { first, hop, count }: Instants): Candidate[][] {
  const shortest = Math.floor(sampleRate / HIGHEST_HZ) - 1;
  const longest = Math.ceil(sampleRate / LOWEST_HZ) + 1;
  const lags = { shortest, longest, match: Math.round(MATCH_SECONDS * sampleRate) };
  // The speech itself is steadier in a breathy voice; its residual is not misled by a strong first formant.
  const views = [signal, whiten(signal, hop)].map((view) => lowPass(view, LOW_PASS_HZ / sampleRate));

  const candidates: Candidate[][] = [];
  for (let done = 0; done < count; done += BATCH) {
    const batch = { first: first + done * hop, hop, count: Math.min(BATCH, count - done) };
    const correlations = new Float64Array(batch.count * (longest + 1));
    for (const view of views) addCorrelations(correlations, view, batch, lags, 1 / views.length);
    for (let start = 0; start < correlations.length; start += longest + 1) {
      const peaks = peaksOf(correlations.subarray(start, start + longest + 1), shortest);
      candidates.push([{ period: 0, correlation: 0, cost: UNVOICED_COST }, ...peaks]);
    }
  }
  return candidates;
}

/** For each instant and lag, correlates two stretches that lie evenly about the instant and hold at least a period. */
function addCorrelations(sums: Float64Array, signal: Float64Array, batch: Instants, lags: Lags, share: number): void {
  const { first, hop, count } = batch;
  const { shortest, longest, match } = lags;
  const piece = new Float64Array((count - 1) * hop + 2 * longest);
  const origin = first - longest;
  piece.set(signal.subarray(Math.max(origin, 0), origin + piece.length), Math.max(-origin, 0));
  const energies = new Float64Array(piece.length + 1);
  const products = new Float64Array(piece.length + 1);
  sumProducts(energies, piece, 0);
  for (let lag = shortest; lag <= longest; lag++) {
    sumProducts(products, piece, lag);
    const length = Math.max(match, lag);
    for (let index = 0; index < count; index++) {
      const start = longest + index * hop - ((length + lag) >> 1);
      const end = start + length;
      const power = (energies[end] - energies[start]) * (energies[end + lag] - energies[start + lag]);
      sums[index * (longest + 1) + lag] += (share * (products[end] - products[start])) / Math.sqrt(power + 1);
    }
  }
}

/** The running sum of each sample times the one `lag` later. */
function sumProducts(sums: Float64Array, signal: Float64Array, lag: number): void {
  let sum = 0;
  for (let n = 0; n < signal.length - lag; n++) {
    sum += signal[n] * signal[n + lag];
    sums[n + 1] = sum;
  }
}

function peaksOf(correlations: Float64Array, shortest: number): Candidate[] {
  const peaks: Candidate[] = [];
  for (let lag = shortest + 1; lag < correlations.length - 1; lag++) {
    const peak = correlations[lag];
    const before = correlations[lag - 1];
    const after = correlations[lag + 1];
    if (peak < WEAKEST_PEAK || peak <= before || peak < after) continue;
    const shift = (after - before) / (2 * (2 * peak - before - after));
    const correlation = peak + ((after - before) * shift) / 4;
    const period = lag + shift;
    peaks.push({ period, correlation, cost: 1 - correlation * (1 - OCTAVE_DOWN_COST * Math.log2(period / shortest)) });
  }
  return peaks.sort((a, b) => a.cost - b.cost).slice(0, CANDIDATES);
}

function moveCost(from: Candidate, to: Candidate): number {
  if (from.period === 0 || to.period === 0) return from.period === to.period ? 0 : VOICING_SWITCH_COST;
  return OCTAVE_JUMP_COST * Math.abs(Math.log2(to.period / from.period));
}

function cheapestPath(candidates: Candidate[][]): PitchPoint[] {
  let totals = candidates[0].map(({ cost }) => cost);
  const cameFrom: number[][] = [[]];
  for (let index = 1; index < candidates.length; index++) {
    const origins: number[] = [];
    totals = candidates[index].map((to) => {
      const arrivals = candidates[index - 1].map((from, choice) => totals[choice] + moveCost(from, to));
      const least = Math.min(...arrivals);
      origins.push(arrivals.indexOf(least));
      return least + to.cost;
    });
    cameFrom.push(origins);
  }
  const path: PitchPoint[] = [];
  let choice = totals.indexOf(Math.min(...totals));
  for (let index = candidates.length - 1; index >= 0; index--) {
    const { period, correlation } = candidates[index][choice];
    path.push({ period, correlation });
    choice = cameFrom[index][choice];
  }
  return path.reverse();
}

/** The prediction residual, with a new predictor every `hop` samples. */
function whiten(signal: Float64Array, hop: number): Float64Array {
  const window = sineSquaredWindow(4 * hop);
  const residual = new Float64Array(signal.length);
  for (let start = 0; start < signal.length; start += hop) {
    const lags = autocorrelation(windowedFrame(signal, start + hop / 2, window), WHITENING_ORDER);
    const { polynomial } = levinson(conditionAutocorrelation(lags, 0.015, 0.001));
    for (let n = start; n < Math.min(start + hop, signal.length); n++) {
      let sum = 0;
      for (let i = Math.min(WHITENING_ORDER, n); i >= 0; i--) sum += polynomial[i] * signal[n - i];
      residual[n] = sum;
    }
  }
  return residual;
}

/** Without delay. `cutoff` is a fraction of the sample rate. */
function lowPass(signal: Float64Array, cutoff: number): Float64Array {
  const reach = 10;
  const taps = sineSquaredWindow(2 * reach + 1).map((weight, i) =>
    i === reach ? 2 * cutoff : (weight * Math.sin(2 * Math.PI * cutoff * (i - reach))) / (Math.PI * (i - reach)),
  );
  const smooth = new Float64Array(signal.length);
  for (let n = 0; n < signal.length; n++) {
    const end = Math.min(n + reach + 1, signal.length);
    let sum = 0;
    for (let m = Math.max(0, n - reach); m < end; m++) sum += taps[m - n + reach] * signal[m];
    smooth[n] = sum;
  }
  return smooth;
}

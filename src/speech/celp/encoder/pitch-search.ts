/** The adaptive codebook search: proposes pitch filters, which the subframe search then tries exactly. */
import { HISTORY_SAMPLES, type Pitch, pitchFilter, pitchReach } from '../excitation.ts';
import {
  LAG_PHASES,
  LAGS,
  MIN_LAG,
  PITCH_BANDS,
  PITCH_GAINS,
  PITCH_TAPS,
  SUBFRAME_SAMPLES,
  type Tables,
} from '../format.ts';
import type { BitCosts } from './costs.ts';
import { convolve, dot, subframeVector } from './vectors.ts';

/** How far back the last tap lies at the shortest lag. */
const MIN_DELAY = pitchReach(0) - PITCH_TAPS + 1;
const GAINS = PITCH_GAINS.map((gain) => gain / (1 << 13));
const MAX_GAIN = GAINS[GAINS.length - 1];
const TAP_UNIT = 1 << 15;
/** No pitch filter costs less than this. */
const LEAST_BITS = 4;

export interface PitchProblem {
  /** The weighted speech, less the ringing of the filters. */
  target: Float64Array;
  /** Of the weighted synthesis filter. */
  response: Float64Array;
  /** The buffer as the last subframe left it. */
  excitation: Int16Array;
  /** The ideal excitation. It stands in for the subframe's own where a short lag reaches into it. */
  residual: Float64Array;
  previous: Pitch;
  lambda: number;
}

export interface PitchProposal extends Pitch {
  /** The error that is left, plus lambda times the bits. */
  cost: number;
}

/** How much of the error a vector removes at its best gain. */
function reduction(correlation: number, energy: number): number {
  if (correlation <= 0) return 0;
  const gain = Math.min(correlation / energy, MAX_GAIN);
  return gain * (2 * correlation - gain * energy);
}

/** Keeps the few lags of most merit among those offered. */
class NBestList {
  readonly lags: number[] = [];
  private readonly merits: number[] = [];
  private readonly size: number;
  /** What a newcomer has to beat. */
  threshold = -Infinity;

  constructor(size: number) {
    this.size = size;
  }

  offer(lag: number, merit: number): void {
    const { lags, merits, size } = this;
    if (merit <= this.threshold || lags.includes(lag)) return;
    let place = Math.min(lags.length, size - 1);
    for (; place > 0 && merits[place - 1] < merit; place--) {
      lags[place] = lags[place - 1];
      merits[place] = merits[place - 1];
    }
    lags[place] = lag;
    merits[place] = merit;
    if (lags.length === size) this.threshold = merits[size - 1];
  }
}

export class PitchSearch {
  private readonly tables: Tables;
  private readonly costs: BitCosts;
  /** For each whole delay, the excitation of that long ago through the weighted synthesis filter. */
  private readonly filtered = Array.from({ length: HISTORY_SAMPLES + 1 }, subframeVector);
  private readonly correlations = new Float64Array(HISTORY_SAMPLES + 1);
  private readonly energies = new Float64Array(HISTORY_SAMPLES + 1);
  private readonly scratch = subframeVector();

  constructor(tables: Tables, costs: BitCosts) {
    this.tables = tables;
    this.costs = costs;
  }

  /** No pitch filter at all, and the best gain for each band of the `lagCount` most promising lags. */
  propose(problem: PitchProblem, lagCount: number): PitchProposal[] {
    const { target, previous, lambda } = problem;
    const energy = dot(target, target);
    const cost = energy + lambda * this.costs.pitchGain(0, 0, previous);
    const proposals = [{ pitchGain: 0, lag: previous.lag, band: 0, cost }];
    if (energy < LEAST_BITS * lambda) return proposals;
    this.filterDelays(problem);
    for (const lag of this.promisingLags(problem, lagCount)) {
      for (let band = 0; band < PITCH_BANDS; band++) proposals.push(this.bestGain(problem, energy, lag, band));
    }
    return proposals;
  }

  /** Each delay's vector follows from the one before by a shift and one more sample. */
  private filterDelays({ target, response, excitation, residual }: PitchProblem): void {
    const { filtered, scratch } = this;
    for (let n = 0, at = 1 - MIN_DELAY; n < scratch.length; n++, at++) {
      scratch[n] = at < 0 ? excitation[excitation.length + at] : residual[at];
    }
    convolve(response, scratch, filtered[MIN_DELAY - 1]);
    // Two delays at a time (their number is even), so that each value loaded serves twice.
    for (let delay = MIN_DELAY; delay < filtered.length; delay += 2) {
      const shorter = filtered[delay - 1];
      const first = filtered[delay];
      const second = filtered[delay + 1];
      const firstSample = excitation[excitation.length - delay];
      const secondSample = excitation[excitation.length - delay - 1];
      let firstCorrelation = 0;
      let firstEnergy = 0;
      let secondCorrelation = 0;
      let secondEnergy = 0;
      for (let n = 0, shifted = 0, firstValue = 0; n < SUBFRAME_SAMPLES; shifted = shorter[n++]) {
        const tap = response[n];
        const wanted = target[n];
        const secondValue = firstValue + secondSample * tap;
        firstValue = shifted + firstSample * tap;
        first[n] = firstValue;
        second[n] = secondValue;
        firstCorrelation += firstValue * wanted;
        firstEnergy += firstValue * firstValue;
        secondCorrelation += secondValue * wanted;
        secondEnergy += secondValue * secondValue;
      }
      this.correlations[delay] = firstCorrelation;
      this.energies[delay] = firstEnergy;
      this.correlations[delay + 1] = secondCorrelation;
      this.energies[delay + 1] = secondEnergy;
    }
  }

  /** Looks at every whole lag, then at the fractions around the best of them and around the last lag. */
  private promisingLags({ previous, lambda }: PitchProblem, count: number): number[] {
    const whole = new NBestList(count + 1);
    for (let lag = 0, delay = MIN_LAG; lag < LAGS; lag += LAG_PHASES, delay++) {
      const merit = reduction(this.correlations[delay], this.energies[delay]);
      if (merit > whole.threshold) whole.offer(lag, merit - lambda * this.costs.lag(lag, previous));
    }
    const fine = new NBestList(count);
    for (const centre of [previous.lag, ...whole.lags]) {
      for (let lag = Math.max(centre - 1, 0); lag <= Math.min(centre + 1, LAGS - 1); lag++) {
        fine.offer(lag, this.estimateReduction(lag) - lambda * this.costs.lag(lag, previous));
      }
    }
    return fine.lags;
  }

  /** The correlation can be interpolated exactly; the energy changes slowly enough for a straight line. */
  private estimateReduction(lag: number): number {
    const filter = pitchFilter(lag, 0, this.tables);
    const reach = pitchReach(lag);
    let correlation = 0;
    for (let tap = 0; tap < filter.length; tap++) correlation += filter[tap] * this.correlations[reach - tap];
    const delay = reach - PITCH_TAPS / 2;
    const slope = (this.energies[delay + 1] - this.energies[delay]) / LAG_PHASES;
    return reduction(correlation / TAP_UNIT, this.energies[delay] + slope * (lag % LAG_PHASES));
  }

  private bestGain(
    { target, previous, lambda }: PitchProblem,
    targetEnergy: number,
    lag: number,
    band: number,
  ): PitchProposal {
    const vector = this.interpolate(lag, band);
    const correlation = dot(vector, target);
    const energy = dot(vector, vector);
    const lagBits = this.costs.lag(lag, previous);
    const best = { pitchGain: 0, lag, band, cost: Infinity };
    for (let pitchGain = 1; pitchGain < GAINS.length; pitchGain++) {
      const gain = GAINS[pitchGain];
      const bits = lagBits + this.costs.pitchGain(pitchGain, band, previous);
      const cost = targetEnergy - gain * (2 * correlation - gain * energy) + lambda * bits;
      if (cost >= best.cost) continue;
      best.cost = cost;
      best.pitchGain = pitchGain;
    }
    return best;
  }

  private interpolate(lag: number, band: number): Float64Array {
    const filter = pitchFilter(lag, band, this.tables);
    const reach = pitchReach(lag);
    const sum = this.scratch.fill(0);
    for (let tap = 0; tap < filter.length; tap += 2) {
      const olderWeight = filter[tap] / TAP_UNIT;
      const newerWeight = filter[tap + 1] / TAP_UNIT;
      const older = this.filtered[reach - tap];
      const newer = this.filtered[reach - tap - 1];
      for (let n = 0; n < sum.length; n++) sum[n] += olderWeight * older[n] + newerWeight * newer[n];
    }
    return sum;
  }
}

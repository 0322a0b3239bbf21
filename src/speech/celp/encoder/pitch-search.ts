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
import type { Costs } from './costs.ts';
import { convolve, dot, subframeVector } from './vectors.ts';

const MIN_DELAY = MIN_LAG - PITCH_TAPS / 2 + 1;
const WHOLE_LAGS = Math.ceil(LAGS / LAG_PHASES);
const GAIN_UNIT = 1 << 13;
const TAP_UNIT = 1 << 15;
/** Pulses will mend part of what the pitch filter leaves, so its error counts for less than its bits at first. */
const PITCH_PRICE = 1;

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
  price: number;
}

export interface PitchProposal extends Pitch {
  /** The error that is left, plus the price of the bits. */
  cost: number;
}

export class PitchSearch {
  private readonly tables: Tables;
  private readonly costs: Costs;
  /** For each whole delay, the excitation of that long ago through the weighted synthesis filter. */
  private readonly filtered = Array.from({ length: HISTORY_SAMPLES + 1 }, subframeVector);
  private readonly correlations = new Float64Array(HISTORY_SAMPLES + 1);
  private readonly energies = new Float64Array(HISTORY_SAMPLES + 1);
  private readonly scratch = subframeVector();

  constructor(tables: Tables, costs: Costs) {
    this.tables = tables;
    this.costs = costs;
  }

  /** No pitch filter, and the best one at each lag near the last lag and near the `peaks` best whole lags. */
  propose(problem: PitchProblem, peaks: number): PitchProposal[] {
    const { target, previous, price } = problem;
    const energy = dot(target, target);
    const off = {
      pitchGain: 0,
      lag: previous.lag,
      band: 0,
      cost: energy + price * this.costs.pitchGain(0, 0, previous),
    };
    if (energy < MIN_WORTH * price) return [off];
    this.filterDelays(problem);
    const lags = new Set<number>();
    for (const centre of [previous.lag, ...this.bestWholeLags(problem, peaks)]) {
      for (let lag = Math.max(centre - 1, 0); lag <= Math.min(centre + 1, LAGS - 1); lag++) lags.add(lag);
    }
    return [off, ...[...lags].flatMap((lag) => this.bestGains(problem, energy, lag))];
  }

  /** Each delay's vector follows from the one before by a shift and one more sample. */
  private filterDelays({ target, response, excitation, residual }: PitchProblem): void {
    const { filtered, scratch } = this;
    for (let n = 0; n < SUBFRAME_SAMPLES; n++) {
      scratch[n] = n < MIN_DELAY - 1 ? excitation[excitation.length - MIN_DELAY + 1 + n] : residual[n - MIN_DELAY + 1];
    }
    convolve(response, scratch, filtered[MIN_DELAY - 1]);
    for (let delay = MIN_DELAY; delay <= HISTORY_SAMPLES; delay++) {
      const shorter = filtered[delay - 1];
      const vector = filtered[delay];
      const sample = excitation[excitation.length - delay];
      let correlation = 0;
      let energy = 0;
      for (let n = 0, shifted = 0; n < SUBFRAME_SAMPLES; shifted = shorter[n++]) {
        const value = shifted + sample * response[n];
        vector[n] = value;
        correlation += value * target[n];
        energy += value * value;
      }
      this.correlations[delay] = correlation;
      this.energies[delay] = energy;
    }
  }

  private bestWholeLags({ previous, price }: PitchProblem, count: number): number[] {
    const best: { lag: number; merit: number }[] = [];
    for (let whole = 0; whole < WHOLE_LAGS; whole++) {
      const correlation = this.correlations[MIN_LAG + whole];
      if (correlation <= 0) continue;
      const lag = whole * LAG_PHASES;
      const energy = this.energies[MIN_LAG + whole];
      const gain = Math.min(correlation / energy, PITCH_GAINS[PITCH_GAINS.length - 1] / GAIN_UNIT);
      const merit = gain * (2 * correlation - gain * energy) - PITCH_PRICE * price * this.costs.lag(lag, previous);
      let place = best.length;
      while (place > 0 && best[place - 1].merit < merit) place--;
      if (place < count) best.splice(place, 0, { lag, merit });
    }
    return best.slice(0, count).map(({ lag }) => lag);
  }

  /** One proposal for each band. */
  private bestGains({ target, previous, price }: PitchProblem, targetEnergy: number, lag: number): PitchProposal[] {
    const baseCost = targetEnergy + PITCH_PRICE * price * this.costs.lag(lag, previous);
    const proposals: PitchProposal[] = [];
    for (let band = 0; band < PITCH_BANDS; band++) {
      const vector = this.interpolate(lag, band);
      const correlation = dot(vector, target);
      const energy = dot(vector, vector);
      const best = { pitchGain: 0, lag, band, cost: Infinity };
      for (let pitchGain = 1; pitchGain < PITCH_GAINS.length; pitchGain++) {
        const gain = PITCH_GAINS[pitchGain] / GAIN_UNIT;
        const bits = this.costs.pitchGain(pitchGain, band, previous);
        const cost = baseCost - gain * (2 * correlation - gain * energy) + PITCH_PRICE * price * bits;
        if (cost >= best.cost) continue;
        best.cost = cost;
        best.pitchGain = pitchGain;
      }
      proposals.push(best);
    }
    return proposals;
  }

  private interpolate(lag: number, band: number): Float64Array {
    const filter = pitchFilter(lag, band, this.tables);
    const reach = pitchReach(lag);
    const sum = this.scratch.fill(0);
    for (let tap = 0; tap < PITCH_TAPS; tap++) {
      const weight = filter[tap] / TAP_UNIT;
      const vector = this.filtered[reach - tap];
      for (let n = 0; n < SUBFRAME_SAMPLES; n++) sum[n] += weight * vector[n];
    }
    return sum;
  }
}
const MIN_WORTH = 4;

/**
 * Analysis by synthesis, with delayed decisions. A subframe's excitation is also the adaptive codebook of those after
 * it, so several ways to code the phrase are carried along, and the best is picked only later.
 */
import { COEFFICIENT_BITS } from '../../dsp/fixed.ts';
import {
  advanceExcitation,
  EXCITATION_SAMPLES,
  HISTORY_SAMPLES,
  type Pitch,
  pitchReach,
  pitchTaps,
} from '../excitation.ts';
import { FIRST_SUBFRAME, PITCH_TAPS, SUBFRAME_SAMPLES, type Subframe, type Tables } from '../format.ts';
import { FILTER_MEMORY, type SubframeAnalysis } from './analysis.ts';
import { BitCosts } from './costs.ts';
import { type PitchProposal, PitchSearch } from './pitch-search.ts';
import { PulseSearch } from './pulse-search.ts';
import { applyAllPole, applyFir, convolve, dot, subframeVector } from './vectors.ts';

/** A path that falls this many bits behind the best is dropped. */
const BEAM_BITS = 8;

export interface Effort {
  /** The paths that survive each subframe. */
  paths: number;
  /** The lags that each path looks at closely. */
  lags: number;
  /** The pitch filters, over all paths, that get a pulse search. */
  trials: number;
}

export interface CodedSubframe extends Subframe {
  bits: number;
  /** Weighted. */
  error: number;
  /** The weighted energy that white excitation of unit power would have. */
  noiseGain: number;
  /** The share of the target that the pitch filter's memory matched. */
  periodicity: number;
}

interface DecoderState {
  excitation: Int16Array;
  /** The last FILTER_MEMORY samples of emphasised output, without the decoder's noise. */
  output: Float64Array;
}

const emptyState = (): DecoderState => ({
  excitation: new Int16Array(EXCITATION_SAMPLES),
  output: new Float64Array(FILTER_MEMORY),
});

/** One way to code the phrase so far, with the state in which it leaves the decoder. */
export interface Path extends DecoderState {
  last: Subframe;
  /** The subframes that are still open to choice, oldest first. */
  undecided: CodedSubframe[];
  cost: number;
}

export const FIRST_PATH: Path = { last: FIRST_SUBFRAME, undecided: [], cost: 0, ...emptyState() };

interface Trial {
  path: Path;
  target: Float64Array;
  pitch: PitchProposal;
}

/** Remembers nothing of a phrase, so one serves for many. */
export class SubframeSearch {
  readonly tables: Tables;
  readonly costs: BitCosts;
  private readonly effort: Effort;
  private readonly pitchSearch: PitchSearch;
  private readonly pulseSearch: PulseSearch;
  private readonly synthesis = new Float64Array(FILTER_MEMORY + SUBFRAME_SAMPLES);
  private readonly pitchMemory = new Float64Array(EXCITATION_SAMPLES);
  private readonly residual = subframeVector();
  private readonly remainder = subframeVector();
  /** One for each path. */
  private readonly targets: Float64Array[];
  /** The paths of one subframe and of the next take turns with these. */
  private readonly states: DecoderState[];
  private nextState = 0;

  constructor(tables: Tables, effort: Effort) {
    const costs = new BitCosts(tables);
    this.tables = tables;
    this.costs = costs;
    this.effort = effort;
    this.states = Array.from({ length: 2 * effort.paths }, emptyState);
    this.targets = Array.from({ length: effort.paths }, subframeVector);
    this.pitchSearch = new PitchSearch(tables, costs);
    this.pulseSearch = new PulseSearch(tables, costs);
  }

  /** The best continuations of `paths`, the very best first. Their states last only until they have been extended in turn. */
  extend(paths: readonly Path[], analysis: SubframeAnalysis, polynomial: Float64Array, lambda: number): Path[] {
    const { residual, effort } = this;
    const response = this.impulseResponse(analysis, polynomial);
    const noiseGain = SUBFRAME_SAMPLES * dot(response, response);
    applyFir(polynomial, analysis.speech, residual);

    const trials = paths.flatMap((path, index): Trial[] => {
      const target = this.targets[index];
      this.findTarget(target, path, analysis, polynomial);
      const problem = { target, response, excitation: path.excitation, residual, previous: path.last, lambda };
      return this.pitchSearch.propose(problem, effort.lags).map((pitch) => ({ path, target, pitch }));
    });
    trials.sort((a, b) => a.path.cost + a.pitch.cost - (b.path.cost + b.pitch.cost));

    const outcomes = trials.slice(0, effort.trials).map((trial) => {
      const subframe = this.complete(trial, response, noiseGain, lambda);
      return { path: trial.path, subframe, cost: trial.path.cost + subframe.error + lambda * subframe.bits };
    });
    outcomes.sort((a, b) => a.cost - b.cost);
    const survivors = outcomes
      .slice(0, effort.paths)
      .filter(({ cost }) => cost <= outcomes[0].cost + BEAM_BITS * lambda);
    return survivors.map(({ path, subframe, cost }) => this.advance(path, subframe, cost, polynomial));
  }

  private impulseResponse({ weighting }: SubframeAnalysis, polynomial: Float64Array): Float64Array {
    this.synthesis.fill(0).set(weighting, FILTER_MEMORY);
    applyAllPole(polynomial, this.synthesis, FILTER_MEMORY);
    return this.synthesis.slice(FILTER_MEMORY);
  }

  /** The weighted error that the path would leave with no excitation. */
  private findTarget(
    target: Float64Array,
    path: Path,
    { speech, weighting }: SubframeAnalysis,
    polynomial: Float64Array,
  ): void {
    const { synthesis } = this;
    synthesis.fill(0).set(path.output);
    applyAllPole(polynomial, synthesis, FILTER_MEMORY);
    for (let n = 0; n < synthesis.length; n++) synthesis[n] = speech[n] - synthesis[n];
    applyFir(weighting, synthesis, target);
  }

  /** Finds the pulses that go with a pitch filter. */
  private complete(
    { path, target, pitch }: Trial,
    response: Float64Array,
    noiseGain: number,
    lambda: number,
  ): CodedSubframe {
    const { pitchGain, lag, band } = pitch;
    const problem = { target, response, previous: path.last, lambda };
    if (pitchGain > 0) {
      const { pitchMemory, remainder } = this;
      const subframe = pitchMemory.subarray(HISTORY_SAMPLES);
      pitchMemory.fill(0).set(path.excitation.subarray(SUBFRAME_SAMPLES));
      this.runPitchFilter(pitch);
      convolve(response, subframe, remainder);
      for (let n = 0; n < remainder.length; n++) remainder[n] = target[n] - remainder[n];
      problem.target = remainder;
      // At a short lag each pulse comes round again within the subframe.
      if (pitchReach(lag) - PITCH_TAPS < SUBFRAME_SAMPLES) {
        pitchMemory.fill(0).set(response, HISTORY_SAMPLES);
        this.runPitchFilter(pitch);
        problem.response = subframe.slice();
      }
    }
    const { density, level, pulses, error, bits } = this.pulseSearch.search(problem);
    const pitchBits = this.costs.pitch(pitch, path.last);
    const periodicity = pitchGain > 0 ? 1 - dot(problem.target, problem.target) / dot(target, target) : 0;
    return { pitchGain, lag, band, density, level, pulses, error, noiseGain, periodicity, bits: bits + pitchBits };
  }

  /** The decoder's pitch filter without its rounding, in place over the subframe of `pitchMemory`. */
  private runPitchFilter(pitch: Pitch): void {
    const { pitchMemory } = this;
    const taps = pitchTaps(pitch, this.tables);
    const reach = pitchReach(pitch.lag);
    const unit = 1 / (1 << COEFFICIENT_BITS);
    for (let n = HISTORY_SAMPLES; n < pitchMemory.length; n++) {
      let sum = 0;
      for (let tap = 0; tap < taps.length; tap++) sum += taps[tap] * pitchMemory[n - reach + tap];
      pitchMemory[n] += sum * unit;
    }
  }

  private advance(path: Path, subframe: CodedSubframe, cost: number, polynomial: Float64Array): Path {
    const { synthesis } = this;
    const { excitation, output } = this.states[this.nextState];
    this.nextState = (this.nextState + 1) % this.states.length;
    excitation.set(path.excitation);
    advanceExcitation(excitation, subframe, this.tables);
    synthesis.set(path.output);
    for (let n = 0; n < SUBFRAME_SAMPLES; n++) synthesis[FILTER_MEMORY + n] = excitation[HISTORY_SAMPLES + n];
    applyAllPole(polynomial, synthesis, FILTER_MEMORY);
    for (let n = 0; n < FILTER_MEMORY; n++) output[n] = synthesis[SUBFRAME_SAMPLES + n];
    return { last: subframe, undecided: [...path.undecided, subframe], cost, excitation, output };
  }
}

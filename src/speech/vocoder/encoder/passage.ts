/** A stretch of a recording, analysed once, from which runs of knots can be drafted at any price of a bit. */
import { clamp, LOG_MAX, OCTAVE } from '../arithmetic.ts';
import { GAIN, SLOT } from '../format.ts';
import { chooseExcitation, type Excitation } from './choose-excitation.ts';
import type { Fit } from './fit.ts';
import { between, Lines } from './lines.ts';
import { render } from './render.ts';
import { periodBetween, type Run, type Score } from './run.ts';
import { findSpans, Segmenter } from './segment.ts';
import { findTargets, sum, type Target } from './targets.ts';
import type { Tools } from './tools.ts';

/** A knot's level is judged over this many slots on either side. */
const LEVEL_SLOTS = 16;
/** Energy that goes unnoticed in a slot: that of half a step of the DAC. */
const NEGLIGIBLE_ENERGY = 256 * SLOT;

export class Passage {
  readonly targets: Target[];
  readonly slots: number;
  private readonly signal: Float64Array;
  private readonly tools: Tools;
  /** By instant; none in a pause. */
  private readonly fits: Fit[] = [];
  private readonly segmenters: Segmenter[];

  constructor(signal: Float64Array, tools: Tools) {
    const { fitter, components } = tools;
    this.signal = signal;
    this.tools = tools;
    this.targets = findTargets(signal, fitter.vocoder, fitter.hearing);
    this.slots = this.targets.length - 1;
    this.segmenters = findSpans(this.targets).map((span) => {
      for (let instant = span.first; instant <= span.last; instant++) {
        this.fits[instant] = fitter.fit(signal, this.targets[instant]);
      }
      return new Segmenter(span, this.fits.slice(span.first, span.last + 1), this.targets, components);
    });
  }

  /** Places the knots, and settles their excitation. `before` is that of the knot before the passage. */
  draft(price: number, before: Excitation): Run[] {
    let last = before;
    return this.segmenters.map((segmenter) => {
      const times = segmenter.knotTimes(price);
      const excitation = chooseExcitation(times, this.targets, last, price, this.tools);
      last = excitation[excitation.length - 1];
      const lines = new Lines(times, this.tools.components.size, (instant) => this.fits[instant]);
      const start = times.map((time) => this.fits[time].envelope);
      return { times, excitation, envelopes: lines.settle(this.tools.fitter.vocoder, start), lines };
    });
  }

  /**
   * Closes the loop: plays the runs through the decoder's own synthesiser, listens, and moves the envelopes to mend
   * what it heard. That covers whatever the model leaves out, such as where the pulses fall and how the filter rings.
   */
  refine(runs: Run[]): Run[] {
    const { fitter, components } = this.tools;
    const output = this.play(runs);
    return runs.map(({ times, excitation, envelopes }) => {
      const lines = new Lines(times, components.size, (instant, knot, share) => {
        const target = this.targets[instant];
        const envelope = between(envelopes[knot], envelopes[knot + 1], share);
        const period = periodBetween(excitation[knot], excitation[knot + 1], share);
        return fitter.bowl(target, envelope, period, fitter.hearing.bandPowers(output, target.centre));
      });
      return { times, excitation, envelopes: lines.settle(fitter.vocoder, envelopes), lines };
    });
  }

  /** For each instant, the octaves of gain by which `played` falls short of the recording near it; and over all. */
  shortfall(played: Score[]): { near(instant: number): number; overall: number } {
    const [wanted, given] = [this.signal, this.play(played)].map(slotEnergies);
    const octaves = (start: number, end: number): number =>
      Math.log2(sum(wanted.subarray(start, end)) / sum(given.subarray(start, end))) / 2;
    return {
      near: (instant) => octaves(Math.max(instant - LEVEL_SLOTS, 0), instant + LEVEL_SLOTS),
      overall: octaves(0, wanted.length),
    };
  }

  private play(runs: Score[]): Float64Array {
    return render(this.tools.fitter.vocoder, runs, this.signal.length);
  }
}

/** Raises the gain of each knot by the octaves for its instant. In place. */
export function raiseGains(runs: Run[], octavesAt: (instant: number) => number): void {
  for (const { times, envelopes, lines } of runs) {
    for (const [knot, envelope] of envelopes.entries()) {
      envelope[GAIN] = clamp(envelope[GAIN] + OCTAVE * octavesAt(times[knot]), 0, LOG_MAX);
    }
    lines.centreOn(envelopes);
  }
}

function slotEnergies(signal: Float64Array): Float64Array {
  const energies = new Float64Array(Math.ceil(signal.length / SLOT)).fill(NEGLIGIBLE_ENERGY);
  for (let n = 0; n < signal.length; n++) energies[Math.floor(n / SLOT)] += signal[n] * signal[n];
  return energies;
}

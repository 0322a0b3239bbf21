/** A stretch of a recording, analysed once, from which runs of knots can be drafted at any lambda. */

import { peakOf } from '../../../audio/sound.ts';
import { sum } from '../../../audio/spectrum.ts';
import { clamp } from '../../../support/clamp.ts';
import { LOG_MAX, OCTAVE } from '../arithmetic.ts';
import { GAIN, SLOT } from '../format.ts';
import { chooseExcitation, type Excitation } from './choose-excitation.ts';
import type { EncoderContext } from './context.ts';
import type { Fit } from './fit.ts';
import { findSpans } from './gate.ts';
import { findOvershoots, HIGHEST_PEAK } from './limiter.ts';
import { render } from './render.ts';
import { type KnotSequence, periodBetween, type Run } from './run.ts';
import { Segmenter } from './segment.ts';
import { findTargets, type Target } from './targets.ts';
import { between, TridiagonalFit } from './tridiagonal-fit.ts';

/** A knot's level is judged over this many slots on either side. */
const LEVEL_SLOTS = 16;
/** Energy that goes unnoticed in a slot: that of half a step of the DAC. */
const NEGLIGIBLE_ENERGY = 256 * SLOT;

/** How what is played compares with the recording. Shortfalls are in octaves of gain. */
export interface Level {
  shortfall: number;
  shortfallNear(instant: number): number;
  clips: boolean;
}

export class Passage {
  readonly targets: Target[];
  readonly slots: number;
  private readonly signal: Float64Array;
  private readonly context: EncoderContext;
  /** By instant; none in a pause. */
  private readonly fits: Fit[] = [];
  private readonly segmenters: Segmenter[];

  constructor(signal: Float64Array, context: EncoderContext) {
    const { fitter, components } = context;
    this.signal = signal;
    this.context = context;
    this.targets = findTargets(signal, fitter.vocoder, fitter.filterbank);
    this.slots = this.targets.length - 1;
    this.segmenters = findSpans(this.targets.map(({ power }) => power)).map((span) => {
      for (let instant = span.first; instant <= span.last; instant++) {
        this.fits[instant] = fitter.fit(signal, this.targets[instant]);
      }
      return new Segmenter(span, this.fits.slice(span.first, span.last + 1), this.targets, components);
    });
  }

  /** Places the knots, and settles their excitation. `before` is that of the knot before the passage. */
  draft(lambda: number, before: Excitation): Run[] {
    let last = before;
    return this.segmenters.map((segmenter) => {
      const times = segmenter.knotTimes(lambda);
      const excitation = chooseExcitation(times, this.targets, last, lambda, this.context);
      last = excitation[excitation.length - 1];
      const system = new TridiagonalFit(times, this.context.components.size, (instant) => this.fits[instant]);
      const start = times.map((time) => this.fits[time].envelope);
      return { times, excitation, envelopes: system.solve(this.context.fitter.vocoder, start), system };
    });
  }

  /**
   * Closes the loop: plays the runs through the decoder's own synthesiser, measures the bands, and fits the envelopes
   * again. That covers whatever the model leaves out, such as where the pulses fall and how the filter rings.
   */
  refine(runs: Run[]): Run[] {
    const { fitter, components } = this.context;
    const output = this.play(runs);
    return runs.map(({ times, excitation, envelopes }) => {
      const system = new TridiagonalFit(times, components.size, (instant, knot, share) => {
        const target = this.targets[instant];
        const envelope = between(envelopes[knot], envelopes[knot + 1], share);
        const period = periodBetween(excitation[knot], excitation[knot + 1], share);
        return fitter.quadraticModel(
          target,
          envelope,
          period,
          fitter.filterbank.bandPowers(output, target.centre, period),
        );
      });
      return { times, excitation, envelopes: system.solve(fitter.vocoder, envelopes), system };
    });
  }

  measureLevel(played: KnotSequence[]): Level {
    const output = this.play(played);
    const [wanted, given] = [this.signal, output].map(slotEnergies);
    const octaves = (start: number, end: number): number =>
      Math.log2(sum(wanted.subarray(start, end)) / sum(given.subarray(start, end))) / 2;
    return {
      shortfallNear: (instant) => octaves(Math.max(instant - LEVEL_SLOTS, 0), instant + LEVEL_SLOTS),
      shortfall: octaves(0, wanted.length),
      clips: peakOf(output) > HIGHEST_PEAK,
    };
  }

  overshoots(played: KnotSequence[]): Map<number, number> {
    return findOvershoots(this.context.fitter.vocoder, played, this.signal.length);
  }

  private play(runs: KnotSequence[]): Float64Array {
    return render(this.context.fitter.vocoder, runs, this.signal.length);
  }
}

/** Raises the gain of each knot by the octaves for its instant. In place. */
export function raiseGains(runs: Run[], octavesAt: (instant: number) => number): void {
  for (const { times, envelopes, system } of runs) {
    for (const [knot, envelope] of envelopes.entries()) {
      envelope[GAIN] = clamp(envelope[GAIN] + OCTAVE * octavesAt(times[knot]), 0, LOG_MAX);
    }
    system.centreOn(envelopes);
  }
}

function slotEnergies(signal: Float64Array): Float64Array {
  const energies = new Float64Array(Math.ceil(signal.length / SLOT)).fill(NEGLIGIBLE_ENERGY);
  for (let n = 0; n < signal.length; n++) energies[Math.floor(n / SLOT)] += signal[n] * signal[n];
  return energies;
}

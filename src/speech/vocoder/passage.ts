/** A stretch of a recording, analysed once, from which runs of knots can be drafted at any price of a bit. */
import { OCTAVE } from './arithmetic.ts';
import type { Run } from './choose-envelopes.ts';
import { chooseExcitation, type Excitation } from './choose-excitation.ts';
import type { Components } from './components.ts';
import type { Fit, Fitter } from './fit.ts';
import { PERIOD_PARTS } from './format.ts';
import { between, Lines } from './lines.ts';
import type { Prices } from './prices.ts';
import { render } from './render.ts';
import { findSpans, Segmenter } from './segment.ts';
import { findTargets, type Target } from './targets.ts';

export interface Tools {
  fitter: Fitter;
  components: Components;
  prices: Prices;
}

export class Passage {
  readonly signal: Float64Array;
  readonly targets: Target[];
  private readonly tools: Tools;
  /** By instant; none in a pause. */
  private readonly fits: Fit[] = [];
  private readonly segmenters: Segmenter[];

  constructor(signal: Float64Array, sampleRate: number, tools: Tools) {
    const { fitter, components } = tools;
    this.signal = signal;
    this.tools = tools;
    this.targets = findTargets(signal, sampleRate, fitter.vocoder, fitter.hearing);
    this.segmenters = findSpans(this.targets).map((span) => {
      for (let instant = span.first; instant <= span.last; instant++) {
        this.fits[instant] = fitter.fit(signal, this.targets[instant]);
      }
      return new Segmenter(span, this.fits.slice(span.first, span.last + 1), this.targets, components);
    });
  }

  /** Places the knots, and settles their excitation. `before` is that of the knot before the passage. */
  draft(price: number, before: Excitation): Run[] {
    const { fitter, components, prices } = this.tools;
    let last = before;
    return this.segmenters.map((segmenter) => {
      const times = segmenter.knotTimes(price);
      const excitation = chooseExcitation(times, this.targets, last, {
        quantiser: components.quantiser,
        prices,
        price,
      });
      last = excitation[excitation.length - 1];
      const envelopes = times.map((time) => this.fits[time].envelope);
      const lines = new Lines(times, components.size, (instant) => this.fits[instant]);
      lines.settle(fitter.vocoder, envelopes);
      return { times, excitation, envelopes, lines };
    });
  }

  /**
   * Closes the loop: plays the runs through the decoder's own synthesiser, listens, and moves the envelopes to mend
   * what it heard. That covers whatever the model leaves out, such as where the pulses fall and how the filter rings.
   */
  refine(runs: Run[]): Run[] {
    const { fitter, components } = this.tools;
    const output = render(fitter.vocoder, runs, this.signal.length);
    return runs.map(({ times, excitation, envelopes: old }) => {
      const lines = new Lines(times, components.size, (instant, knot, share) => {
        const target = this.targets[instant];
        const envelope = between(old[knot], old[knot + 1], share, components.size);
        const period = periodBetween(excitation[knot], excitation[knot + 1], share);
        return fitter.bowl(target, envelope, period, fitter.hearing.bandPowers(output, target.centre));
      });
      const envelopes = [...old];
      lines.settle(fitter.vocoder, envelopes);
      return { times, excitation, envelopes, lines };
    });
  }
}

/** In samples; 0 where noise prevails. */
function periodBetween(from: Excitation, to: Excitation, share: number): number {
  if ((share < 0.5 ? from : to).voicing === 0) return 0;
  const start = from.voicing === 0 ? to.logPeriod : from.logPeriod;
  return 2 ** ((start + share * (to.logPeriod - start)) / OCTAVE) / PERIOD_PARTS;
}

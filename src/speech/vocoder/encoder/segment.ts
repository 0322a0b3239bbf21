/** Variable frame rate: places the knots of a span by dynamic programming. */

import { MAX_FRAME_SLOTS } from '../format.ts';
import { quadraticForm } from './cholesky.ts';
import type { Components } from './components.ts';
import type { Fit } from './fit.ts';
import type { Span } from './gate.ts';
import type { Target } from './targets.ts';

/** The errors of a pitch that is an octave out and of voice for noise, by an instant's weight. */
export const PITCH_ERROR = 100;
const VOICING_ERROR = 1;
/** A knot's length, voicing, pitch and step, and the changes that turn out to be zero. */
const SIDE_BITS = 15;
/** A knot's error counts for about this share of its frame's instants. */
const KNOT_REACH = 0.7;
/** Least squares will move the knots, and so remove part of the error of lines drawn through the fits. */
const ERROR_LEFT = 0.6;

export class Segmenter {
  private readonly span: Span;
  private readonly memory: Float64Array;
  /** For each instant of the span: its components, and the curvature of its error along each. */
  private readonly values: Float64Array[];
  private readonly curvatures: Float64Array[];
  /** For each instant, the error of the frames of 1, 2, 3... slots that end there. */
  private readonly errors: Float64Array[];

  /** `fits` covers the span, and `targets` all instants. */
  constructor(span: Span, fits: Fit[], targets: Target[], components: Components) {
    const { size } = components;
    const spanTargets = targets.slice(span.first, span.last + 1);
    this.span = span;
    this.memory = components.memory;
    this.values = fits.map(({ envelope }) => components.of(envelope));
    this.curvatures = fits.map(({ curvature }) =>
      components.curvatureOf(curvature).filter((_, i) => i % (size + 1) === 0),
    );
    const scratch = new Float64Array(size);
    this.errors = fits.map((_, end) =>
      new Float64Array(Math.min(end, MAX_FRAME_SLOTS)).map((_, between) => {
        const start = end - between - 1;
        return ERROR_LEFT * envelopeError(fits, start, end, scratch) + excitationError(spanTargets, start, end);
      }),
    );
  }

  /** The instants of the knots that cost least, when a bit is worth `lambda` in error. */
  knotTimes(lambda: number): number[] {
    const totals = new Float64Array(this.errors.length).fill(Number.POSITIVE_INFINITY, 1);
    const lengths = new Uint8Array(totals.length);
    for (let end = 1; end < totals.length; end++) {
      for (let slots = 1; slots <= this.errors[end].length; slots++) {
        const least = totals[end - slots] + this.errors[end][slots - 1] + lambda * SIDE_BITS;
        if (least >= totals[end]) continue;
        const total = least + this.changeCost(end - slots, end, lambda);
        if (total < totals[end]) [totals[end], lengths[end]] = [total, slots];
      }
    }
    const times = [this.span.last];
    for (let end = totals.length - 1; end > 0; end -= lengths[end]) times.push(this.span.first + end - lengths[end]);
    return times.reverse();
  }

  /** A small change is left unsent and costs its error; a large one costs a bit more each time it doubles. */
  private changeCost(start: number, end: number, lambda: number): number {
    const [from, to, curvature] = [this.values[start], this.values[end], this.curvatures[end]];
    const scale = lambda / (2 * Math.LN2);
    const reach = (KNOT_REACH * (end - start)) / scale;
    let product = 1;
    for (let i = 0; i < to.length; i++) product *= 1 + reach * curvature[i] * (to[i] - this.memory[i] * from[i]) ** 2;
    return scale * Math.log(product);
  }
}

/** `miss` is room for an envelope. */
function envelopeError(fits: Fit[], start: number, end: number, miss: Float64Array): number {
  const [from, to] = [fits[start].envelope, fits[end].envelope];
  let error = 0;
  for (let instant = start + 1; instant < end; instant++) {
    const share = (instant - start) / (end - start);
    const { envelope, curvature } = fits[instant];
    for (let i = 0; i < miss.length; i++) miss[i] = from[i] + share * (to[i] - from[i]) - envelope[i];
    error += quadraticForm(curvature, miss);
  }
  return error;
}

function excitationError(targets: Target[], start: number, end: number): number {
  const [from, to] = [targets[start], targets[end]];
  const fromPeriod = from.period || to.period;
  const glide = Math.log2((to.period || fromPeriod) / fromPeriod);
  let error = 0;
  for (let instant = start + 1; instant < end; instant++) {
    const share = (instant - start) / (end - start);
    const { period, flags, weight } = targets[instant];
    error += weight * VOICING_ERROR * (from.flags[0] + share * (to.flags[0] - from.flags[0]) - flags[0]) ** 2;
    if (period === 0 || fromPeriod === 0) continue;
    error += weight * Math.min(PITCH_ERROR * (Math.log2(fromPeriod / period) + share * glide) ** 2, VOICING_ERROR);
  }
  return error;
}

/** Chooses each knot's voicing and pitch, trading their errors against their bits. */
import { clamp } from '../../../support/clamp.ts';
import { OCTAVE } from '../arithmetic.ts';
import { Contexts, MAX_PITCH_CHANGE, writeSigned, writeVoicing } from '../fields.ts';
import { FIRST_LOG_PERIOD, PERIOD_PARTS } from '../format.ts';
import { nextLogPeriod } from '../knots.ts';
import type { EncoderContext } from './context.ts';
import { PITCH_ERROR } from './segment.ts';
import type { Target } from './targets.ts';
import { forEachInstant } from './tridiagonal-fit.ts';

export interface Excitation {
  voicing: number;
  pitchChange: number;
  logPeriod: number;
}

export const OPENING_EXCITATION: Excitation = { voicing: 0, pitchChange: 0, logPeriod: FIRST_LOG_PERIOD };

/** The error of a wrong flag other than the first, by an instant's weight. */
const FLAG_ERROR = 0.6;
/** An instant whose pitch is further than this from the line through the knots, in octaves, is an outlier. */
const OUTLIER_OCTAVES = 0.15;

/** The weighted mean of the instants about a knot. */
interface ExcitationTarget {
  weight: number;
  flags: number[];
  logPeriod: number;
}

const logPeriodOf = ({ period }: Target): number => OCTAVE * Math.log2(period * PERIOD_PARTS);

export function chooseExcitation(
  times: number[],
  targets: Target[],
  before: Excitation,
  lambda: number,
  { components: { quantiser }, bitCosts }: EncoderContext,
): Excitation[] {
  let last = before;
  return excitationTargets(times, targets).map((wanted, knot) => {
    if (wanted === undefined) {
      last = { ...OPENING_EXCITATION, logPeriod: last.logPeriod };
      return last;
    }
    const context = Contexts.pitch(last.voicing, knot === 0 ? 0 : times[knot] - times[knot - 1]);
    const exact = clamp((wanted.logPeriod - last.logPeriod) / quantiser.pitchStep, -MAX_PITCH_CHANGE, MAX_PITCH_CHANGE);
    const pitchChange = cheapest([Math.floor(exact), Math.ceil(exact), 0], (change) => {
      const error = PITCH_ERROR * wanted.weight * (((change - exact) * quantiser.pitchStep) / OCTAVE) ** 2;
      return error + lambda * bitCosts.of((sink) => writeSigned(sink, context, change, MAX_PITCH_CHANGE));
    });
    const patterns = Array.from({ length: 1 << (wanted.flags.length - 1) }, (_, upper) => 2 * upper + 1);
    const voicing = cheapest(patterns, (pattern) => {
      const miss = wanted.flags.reduce((sum, share, flag) => sum + (share - ((pattern >> flag) & 1)) ** 2, 0);
      const bits = bitCosts.of((sink) => writeVoicing(sink, wanted.flags.length, pattern, last.voicing));
      return FLAG_ERROR * wanted.weight * miss + lambda * bits;
    });
    last = { voicing, pitchChange, logPeriod: nextLogPeriod(quantiser, last.logPeriod, pitchChange) };
    return last;
  });
}

function cheapest(choices: number[], costOf: (choice: number) => number): number {
  const costs = choices.map(costOf);
  return choices[costs.indexOf(Math.min(...costs))];
}

/** A knot is voiced if its own instant is. The voiced instants on either side adjust its pitch and set its flags. */
function excitationTargets(times: number[], targets: Target[]): (ExcitationTarget | undefined)[] {
  const own = times.map((time) => (targets[time].period > 0 ? logPeriodOf(targets[time]) : undefined));
  const sums = times.map((time) => ({ weight: 0, offset: 0, flags: targets[time].flags.map(() => 0) }));
  forEachInstant(times, (instant, knot, share) => {
    const target = targets[instant];
    const from = own[knot] ?? own[knot + 1];
    if (target.period === 0 || from === undefined) return;
    const miss = logPeriodOf(target) - (from + share * ((own[knot + 1] ?? from) - from));
    for (const [side, part] of [1 - share, share].entries()) {
      const sum = sums[knot + side];
      const weight = part * target.weight;
      sum.weight += weight;
      if (Math.abs(miss) < OUTLIER_OCTAVES * OCTAVE) sum.offset += weight * miss;
      for (const [flag, value] of target.flags.entries()) sum.flags[flag] += weight * value;
    }
  });
  return own.map((logPeriod, knot) => {
    if (logPeriod === undefined) return undefined;
    const { weight, offset, flags } = sums[knot];
    return { weight, flags: flags.map((flag) => flag / weight), logPeriod: logPeriod + offset / weight };
  });
}

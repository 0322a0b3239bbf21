import { EVEN_ODDS, type RangeEncoder } from '../../dsp/range-coder.ts';
import { Contexts, type DecisionSink, type KnotCode, probabilityOf, writeKnot } from '../fields.ts';
import type { Format } from '../format.ts';
import type { CodedRun } from './choose-envelopes.ts';

export function sinkFor(encoder: RangeEncoder, odds: readonly number[]): DecisionSink {
  return {
    decide: (context, bit) => encoder.decision(probabilityOf(odds[context]), bit),
    sign: (bit) => encoder.decision(EVEN_ODDS, bit),
  };
}

/** Writes `slots` slots: the runs, and pauses round them. `before` is the last knot written; returns the new last. */
export function writeRuns(
  sink: DecisionSink,
  format: Format,
  runs: Pick<CodedRun, 'times' | 'codes'>[],
  slots: number,
  before: KnotCode,
): KnotCode {
  let last = before;
  let time = 0;
  const pauseUntil = (end: number): void => {
    for (; time < end; time++) sink.decide(Contexts.pause, 0);
  };
  for (const { times, codes } of runs) {
    pauseUntil(times[0]);
    sink.decide(Contexts.pause, 1);
    for (const [knot, code] of codes.entries()) {
      writeKnot(sink, format, code, last, times[knot] - time);
      if (knot > 0) sink.decide(Contexts.goesOn(code), knot === codes.length - 1 ? 1 : 0);
      last = code;
      time = times[knot];
    }
  }
  pauseUntil(slots);
  return last;
}

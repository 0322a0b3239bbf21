/** What each choice costs in bits. Every search minimises the Lagrangian: weighted error + lambda x bits. */
import { treeCosts } from '../../dsp/range-coder.ts';
import type { Pitch } from '../excitation.ts';
import {
  FINE_LAG_BITS,
  MAX_PULSES,
  mapTrees,
  SUBFRAME_SAMPLES,
  type Subframe,
  type Tables,
  type Trees,
} from '../format.ts';
import { LAG_ESCAPE, lagStep, levelStep } from '../stream.ts';

/** For each count of pulses, log2 of the ways to spread them over a subframe. Signs come on top. */
export const POSITION_BITS = new Float64Array(MAX_PULSES + 1);
for (let count = 1; count <= MAX_PULSES; count++) {
  POSITION_BITS[count] = POSITION_BITS[count - 1] + Math.log2((SUBFRAME_SAMPLES - 1 + count) / count);
}

export class BitCosts {
  readonly symbols: Trees<Float64Array>;

  constructor({ trees }: Tables) {
    this.symbols = mapTrees(trees, treeCosts);
  }

  lag(lag: number, previous: Pitch): number {
    const step = lagStep(lag, previous.lag);
    const bits = this.symbols.lagStep[previous.pitchGain][step];
    return step === LAG_ESCAPE ? bits + this.symbols.coarseLag[0][lag >> FINE_LAG_BITS] + FINE_LAG_BITS : bits;
  }

  pitchGain(pitchGain: number, band: number, previous: Pitch): number {
    const bits = this.symbols.pitchGain[previous.pitchGain][pitchGain];
    return pitchGain > 0 ? bits + this.symbols.band[pitchGain][band] : bits;
  }

  pitch({ pitchGain, lag, band }: Pitch, previous: Pitch): number {
    return this.pitchGain(pitchGain, band, previous) + (pitchGain > 0 ? this.lag(lag, previous) : 0);
  }

  densityAndLevel(density: number, level: number, previous: Subframe): number {
    const bits = this.symbols.density[previous.density][density];
    return density > 0 ? bits + this.symbols.levelStep[density][levelStep(level, previous.level)] : bits;
  }
}

/** A chirp or noise into a ten-pole lattice: the twin of firmware/talk/lpc/lpc.asm. */
import { saturate } from '../dsp/fixed.ts';
import { cosine } from '../dsp/fixed-lsf.ts';
import { exp2, NOISE_LEVEL, timesQ15 } from '../vocoder/arithmetic.ts';
import { FIRST_ANGLE, GAIN, PERIOD_PARTS, type Period, type Synthesiser } from '../vocoder/format.ts';
import { CHIRPS } from './filters.generated.ts';

export const ORDER = 10;
const CHIRP_TAPS = CHIRPS.length / PERIOD_PARTS;

export class LpcSynthesiser implements Synthesiser {
  /** In Q15. Each is the cosine of an angle, and near 1 for the first stage of a low-pass filter. */
  private readonly reflections = new Int16Array(ORDER);
  /** The backward wave that enters each stage; the last is never used. */
  private readonly backward = new Int16Array(ORDER + 1);
  private gain = 0;
  private height = 0;
  private offset = 0;
  private chirpAt = 0;
  private chirpEnd = 0;

  startPeriod({ knot, height, offset, phase }: Period): void {
    for (let stage = 0; stage < ORDER; stage++) this.reflections[stage] = cosine(knot[FIRST_ANGLE + stage]);
    this.gain = exp2(knot[GAIN]);
    this.height = height;
    this.offset = offset;
    this.chirpAt = phase * CHIRP_TAPS;
    this.chirpEnd = this.chirpAt + CHIRP_TAPS;
  }

  next(noise: number): number {
    const { reflections, backward } = this;
    let forward = saturate((this.source(noise) * this.gain + 0x800) >> 12);
    for (let stage = ORDER - 1; stage >= 0; stage--) {
      forward = saturate(forward + timesQ15(backward[stage], reflections[stage]));
      backward[stage + 1] = saturate(backward[stage] - timesQ15(forward, reflections[stage]));
    }
    backward[0] = forward;
    // The lattice runs at half scale, so that a clipped peak does not disturb it.
    return saturate(2 * forward);
  }

  private source(noise: number): number {
    if (this.height === 0) return timesQ15(noise, NOISE_LEVEL);
    const chirp = this.chirpAt < this.chirpEnd ? timesQ15(CHIRPS[this.chirpAt++], this.height) : 0;
    return chirp - this.offset;
  }
}

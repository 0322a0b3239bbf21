/**
 * MELP's sound source and filters: the twin of firmware/talk/melp/. Dispersed pulses and noise are mixed band by band,
 * sharpened by a pole-zero filter, scaled, and shaped by the all-pole synthesis filter.
 */
import { COEFFICIENT_BITS, filterTaps, saturate } from '../dsp/fixed.ts';
import { lsfToPredictor } from '../dsp/fixed-lsf.ts';
import { exp2, NOISE_LEVEL, Q15_ONE, timesQ15 } from '../vocoder/arithmetic.ts';
import { FIRST_ANGLE, GAIN, PERIOD_PARTS, type Period, type Synthesiser } from '../vocoder/format.ts';
import { BAND_TAPS, PULSES } from './filters.generated.ts';

export const ORDER = 12;
export const VOICING_BANDS = 5;
/** The bandwidth factors of the enhancement filter's zeros and poles, in Q15. */
export const ZERO_DECAY = 16384;
export const POLE_DECAY = 22938;

const FIRST_STRENGTH = FIRST_ANGLE + ORDER + 1;
const PULSE_TAPS = PULSES.length / PERIOD_PARTS;
const MIDDLE_TAP = BAND_TAPS.length / VOICING_BANDS - 1;
const MIXING_TAPS = 2 * MIDDLE_TAP + 1;
/** The filters last for at least this many samples, since the chip could not renew them for every period of a high voice. */
const FILTER_LIFE = 32;

// The delay lines lie end to end, oldest sample first, and move on together.
const SPEECH_LINE = 0;
const ENHANCED_LINE = SPEECH_LINE + ORDER + 1;
const MIXED_LINE = ENHANCED_LINE + ORDER + 1;
const NOISE_LINE = MIXED_LINE + ORDER + 1;
const PULSE_LINE = NOISE_LINE + MIXING_TAPS;
/** The samples that have yet to enter the pulse line. */
const PULSES_TO_COME = PULSE_LINE + MIXING_TAPS;

export class MelpSynthesiser implements Synthesiser {
  private readonly lines = new Int16Array(PULSES_TO_COME + PULSE_TAPS + 1);
  /** Q12, for the speech line. Its newest word first holds the filter's input, whose tap is the gain. */
  private readonly synthesisTaps = new Int16Array(ORDER + 1);
  /** Q12, for the enhanced and the mixed line. */
  private readonly enhancementTaps = new Int16Array(2 * (ORDER + 1));
  /** Q15, for the noise and the pulse line. */
  private readonly mixingTaps = new Int16Array(2 * MIXING_TAPS);
  private offset = 0;
  private filterLife = 0;

  startPeriod({ knot, samples, height, offset, phase }: Period): void {
    for (let i = 0; i < PULSE_TAPS; i++) {
      this.lines[PULSES_TO_COME + i] += timesQ15(PULSES[phase * PULSE_TAPS + i], height);
    }
    this.offset = offset;
    if (this.filterLife <= 0) {
      const voiced = knot.subarray(FIRST_STRENGTH, FIRST_STRENGTH + VOICING_BANDS);
      this.setEnvelopeTaps(knot);
      this.setMixingTaps(0, voiced.map(noiseStrength));
      this.setMixingTaps(MIXING_TAPS, voiced);
      this.filterLife = FILTER_LIFE;
    }
    this.filterLife -= samples;
  }

  next(noise: number): number {
    const { lines, mixingTaps } = this;
    lines.copyWithin(0, 1);
    lines[PULSES_TO_COME - 1] -= this.offset;
    lines[PULSE_LINE - 1] = timesQ15(noise, NOISE_LEVEL);
    let mixed = 0x4000;
    for (let tap = 0; tap < mixingTaps.length; tap++) mixed = (mixed + mixingTaps[tap] * lines[NOISE_LINE + tap]) | 0;
    lines[MIXED_LINE + ORDER] = mixed >> 15;
    lines[SPEECH_LINE + ORDER] = lines[ENHANCED_LINE + ORDER] = filterTaps(this.enhancementTaps, lines, ENHANCED_LINE);
    const speech = filterTaps(this.synthesisTaps, lines, SPEECH_LINE);
    lines[SPEECH_LINE + ORDER] = speech;
    // The filter runs at half scale, so that a clipped peak does not disturb it. If it overflows even so, it could
    // go on ringing from limit to limit, and is cleared.
    if (speech === 0x7fff || speech === -0x8000) lines.fill(0, SPEECH_LINE, ENHANCED_LINE);
    return saturate(2 * speech);
  }

  /** A symmetric filter: the sum of the band-pass filters, each at its strength. */
  private setMixingTaps(first: number, strengths: Int16Array): void {
    for (let tap = 0; tap <= MIDDLE_TAP; tap++) {
      let sum = 0;
      for (let band = 0; band < VOICING_BANDS; band++) sum += strengths[band] * BAND_TAPS[tap * VOICING_BANDS + band];
      this.mixingTaps[first + tap] = this.mixingTaps[first + MIXING_TAPS - 1 - tap] = sum >> 15;
    }
  }

  private setEnvelopeTaps(knot: Int16Array): void {
    const { synthesisTaps, enhancementTaps } = this;
    synthesisTaps.set(lsfToPredictor(knot.subarray(FIRST_ANGLE, FIRST_ANGLE + ORDER)));
    synthesisTaps[ORDER] = exp2(knot[GAIN]);
    this.setDecayedTaps(0, POLE_DECAY, POLE_DECAY);
    this.setDecayedTaps(ORDER + 1, -ZERO_DECAY, ZERO_DECAY);
    enhancementTaps[2 * ORDER + 1] = 1 << COEFFICIENT_BITS;
  }

  /** The predictor with its newest tap times `firstFactor`, and each older one times a further `decay`. */
  private setDecayedTaps(first: number, firstFactor: number, decay: number): void {
    for (let tap = ORDER - 1, factor = firstFactor; tap >= 0; tap--, factor = timesQ15(factor, decay)) {
      this.enhancementTaps[first + tap] = timesQ15(this.synthesisTaps[tap], factor);
    }
  }
}

/** 1 - v^4 is close enough to the root of 1 - v^2, which would keep the power of the mix constant. */
function noiseStrength(voiced: number): number {
  const square = timesQ15(voiced, voiced);
  return Q15_ONE - timesQ15(square, square);
}

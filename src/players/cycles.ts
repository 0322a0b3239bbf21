/** Whether a decoder keeps up with the DAC. The DAC counts CPU cycles, so its setting fixes the cycles for a sample. */
import type { DecoderName } from '../speech/coder.ts';
import { PROFILES } from '../speech/profiles.ts';
import { InputError } from '../support/errors.ts';
import { DAC_BITS, type OutputMode, OVERSAMPLING_FACTORS } from './settings.ts';

/** Beyond this the library doubles the PDM clock rather than the CPU's. */
const MAX_CYCLES_PER_SAMPLE = 1024;
const MAX_SLOTS_PER_SAMPLE = 2 * MAX_CYCLES_PER_SAMPLE;
const CLOCK_STEP_HZ = 65536;

/** The library's own cycles: for each sample, for each DAC period, and from the interrupt to the handler's write. */
const PLAIN_COST = { sample: 42, period: 30, untilWrite: 18 };
const OVERSAMPLED_COST = { sample: 50, period: 58, untilWrite: 40 };

function slotsPerSample({ dacBits, oversample }: OutputMode): number {
  return oversample << dacBits;
}

export function cyclesPerSample(mode: OutputMode): number {
  return Math.min(slotsPerSample(mode), MAX_CYCLES_PER_SAMPLE);
}

/** The nearest rate that the PLL can give, in DAC periods a second. */
export function dacRate(sampleRate: number, mode: OutputMode): number {
  const cycles = cyclesPerSample(mode);
  return (Math.round((sampleRate * cycles) / CLOCK_STEP_HZ) * CLOCK_STEP_HZ * mode.oversample) / cycles;
}

function costOf(oversample: number): typeof PLAIN_COST {
  return oversample === 1 ? PLAIN_COST : OVERSAMPLED_COST;
}

/** For each sample of the decoder's worst frame, with the library's own. */
export function cyclesNeeded(coder: DecoderName, oversample: number): number {
  const { sample, period } = costOf(oversample);
  return PROFILES[coder].cyclesPerSample + sample + period * oversample;
}

/** Why the coder cannot play in this mode, if it cannot. */
function obstacle(coder: DecoderName, mode: OutputMode): string | undefined {
  if (slotsPerSample(mode) > MAX_SLOTS_PER_SAMPLE) return "would need a clock above the chip's rating";
  const profile = PROFILES[coder];
  const available = cyclesPerSample(mode);
  const needed = cyclesNeeded(coder, mode.oversample);
  if (needed > available) return `leaves too few cycles: ${available} for each sample, and ${coder} needs ${needed}`;
  const period = available / mode.oversample;
  if (profile.longestHold + costOf(mode.oversample).untilWrite <= period) return undefined;
  return `leaves too few cycles: the DAC needs a word every ${period}, and ${coder} holds interrupts off for ${profile.longestHold}`;
}

export function playableModes(coders: readonly DecoderName[]): OutputMode[] {
  return DAC_BITS.flatMap((dacBits) => OVERSAMPLING_FACTORS.map((oversample) => ({ dacBits, oversample }))).filter(
    (mode) => coders.every((coder) => obstacle(coder, mode) === undefined),
  );
}

export function checkCycles(coders: readonly DecoderName[], mode: OutputMode): void {
  const reason = coders.map((coder) => obstacle(coder, mode)).find((found) => found !== undefined);
  if (reason === undefined) return;
  const choices = playableModes(coders).map(({ dacBits, oversample }) => `${dacBits} with ${oversample}`);
  throw new InputError(
    `dac_bits ${mode.dacBits} with oversample ${mode.oversample} ${reason}; choose ${choices.join(', or ')}`,
  );
}

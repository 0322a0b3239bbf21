/** Checks a run's pulse stream against a golden digest. */
import { formatCrc, hasSameSetting, type PdmBlock } from '../pdm/digest.ts';
import { sampleShift } from '../pdm/modulator.ts';
import { PeriodTable, type PulseSummary } from '../pdm/period-table.ts';
import { type Acceptance, isWithin } from './acceptance.ts';
import { haveSameSamples } from './classify.ts';
import { overlap } from './fit.ts';

export interface PdmMismatch {
  sample: number;
  text: string;
}

function describePulses({ positive, negative }: PulseSummary): string {
  return `${positive} pulses on DAC_P and ${negative} on DAC_M`;
}

function describeSetting({ bits, pdmRate }: PdmBlock): string {
  return `${bits} bits at a PDM rate of ${pdmRate} Hz`;
}

function compareSummaries(golden: PdmBlock, actual: PulseSummary): PdmMismatch | undefined {
  const sample = golden.start;
  if (actual.positive !== golden.positive || actual.negative !== golden.negative) {
    return { sample, text: `${describePulses(actual)} instead of ${golden.positive} and ${golden.negative}` };
  }
  if (actual.crc === golden.crc) return undefined;
  return { sample, text: `as many pulses, but CRC ${formatCrc(actual.crc)} instead of ${formatCrc(golden.crc)}` };
}

/** Both lists cover the same samples. */
export function comparePdmExactly(golden: PdmBlock[], actual: PdmBlock[]): PdmMismatch | undefined {
  for (const [index, block] of golden.entries()) {
    const other = actual[index];
    if (!hasSameSetting(block, other)) {
      return { sample: block.start, text: `${describeSetting(other)} instead of ${describeSetting(block)}` };
    }
    if (block.end !== other.end) {
      return { sample: Math.min(block.end, other.end), text: "the DAC's setting changes at another sample" };
    }
    const mismatch = compareSummaries(block, other);
    if (mismatch) return mismatch;
  }
  return undefined;
}

/** A tolerance may accept another resolution, but never other sample rates. */
export function compareRates(golden: PdmBlock[], actual: PdmBlock[]): PdmMismatch | undefined {
  const [was, is] = [golden, actual].map((blocks) =>
    blocks
      .map(({ pdmRate, bits }) => pdmRate / 2 ** bits)
      .filter((rate, index, rates) => rate !== rates[index - 1])
      .join(', '),
  );
  return was === is ? undefined : { sample: 0, text: `the DAC ran at ${is} Hz instead of ${was} Hz` };
}

/**
 * Holds the pulse counts of each block to the bound that the samples met. Where the run repeats the golden WAV
 * there is nothing to tolerate, so there the block must be exact, which also exposes a digest of another run.
 */
export function comparePdmWithin(
  golden: PdmBlock[],
  expected: Int16Array,
  actual: Int16Array,
  { fit, bound }: Acceptance,
): PdmMismatch | undefined {
  const shared = overlap(expected, actual, fit.lag);
  const aligned = (i: number): number =>
    i >= shared.start && i < shared.end ? actual[i + fit.lag] / fit.gain : expected[i];

  let errorEnergy = 0;
  for (const block of golden) {
    const { start, end, bits } = block;
    if (haveSameSamples(expected.subarray(start, end), actual.subarray(start, end))) {
      const mismatch = compareSummaries(block, PeriodTable.for(bits).summarise(actual, start, end));
      if (mismatch) return mismatch;
    }
    const pulse = 2 ** sampleShift(bits);
    let positive = 0;
    let negative = 0;
    for (let i = start; i < end; i++) {
      positive += Math.max(0, aligned(i)) / pulse;
      negative += Math.max(0, -aligned(i)) / pulse;
    }
    const meanError =
      ((Math.abs(positive - block.positive) + Math.abs(negative - block.negative)) * pulse) / (end - start);
    errorEnergy += meanError ** 2 * (end - start);
    if (!isWithin(bound, { signalEnergy: fit.signalEnergy, errorEnergy, peakError: meanError })) {
      const counts = describePulses({ positive: Math.round(positive), negative: Math.round(negative), crc: 0 });
      return { sample: start, text: `${counts} instead of ${block.positive} and ${block.negative}` };
    }
  }
  return undefined;
}

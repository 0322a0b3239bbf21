/** Says what kind of difference there is between two sounds. The simplest account that fits is taken. */
import { decibels, energyOf, type Pcm, peakOf } from '../sound.ts';
import {
  countSamples,
  type Diagnosis,
  type Difference,
  differenceAt,
  formatDecibels,
  formatStretch,
  formatTime,
} from './difference.ts';
import { type Edit, findEdits, matchLength } from './edits.ts';
import { bestGain, type Fit, likelyLags, measureFit, onsetOf, roundingError, snrOf, UNALIGNED } from './fit.ts';

/** A shift or a gain is the cause only if undoing it leaves this little noise, and this much less than before. */
const MIN_FIT_SNR_DB = 10;
const MIN_FIT_BENEFIT_DB = 6;
const NEGLIGIBLE_GAIN_DB = 0.05;
/** Fewer zeros than this at the end may be chance. */
const MIN_SILENCE = 16;

interface Pair {
  expected: Int16Array;
  actual: Int16Array;
  sampleRate: number;
  /** The first sample that differs. */
  first: number;
}

function asBytes({ buffer, byteOffset, byteLength }: Int16Array): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

export function haveSameSamples(a: Int16Array, b: Int16Array): boolean {
  return asBytes(a).equals(asBytes(b));
}

/** Nothing if the sounds are the same. */
export function classifyDifference(expected: Pcm, actual: Pcm): Difference | undefined {
  const { sampleRate } = expected;
  if (actual.sampleRate !== sampleRate) return differenceAt(0, sampleRate, otherRate(expected, actual));
  if (haveSameSamples(expected.samples, actual.samples)) return undefined;

  const first = matchLength(expected.samples, 0, actual.samples, 0);
  const pair = { expected: expected.samples, actual: actual.samples, sampleRate, first };
  const diagnosis = otherLength(pair) ?? fallenSilent(pair) ?? edited(pair) ?? shiftedOrScaled(pair) ?? noise(pair);
  return differenceAt(first, sampleRate, diagnosis);
}

function otherRate(expected: Pcm, actual: Pcm): Diagnosis {
  const [was, is] = [expected, actual].map(({ samples, sampleRate }) => formatTime(samples.length, sampleRate));
  const lasts = was === is ? `it still lasts ${is}` : `it lasts ${is} instead of ${was}`;
  const detail = haveSameSamples(expected.samples, actual.samples) ? 'the samples are identical' : lasts;
  const rates = `${actual.sampleRate} Hz instead of ${expected.sampleRate} Hz`;
  return { kind: 'sample-rate', text: `another sample rate, ${rates}; ${detail}` };
}

function describeSurplus(surplus: number, sampleRate: number): string {
  return `${surplus < 0 ? 'cut short' : 'longer'} by ${formatStretch(Math.abs(surplus), sampleRate)}`;
}

/** Remarks on the end of the sound, unless both last equally long, as runs of a fixed duration do. */
function endRemark({ expected, actual, sampleRate }: Pair, surplus: number): string {
  return surplus === 0 || expected.length === actual.length ? '' : `, and ${describeSurplus(surplus, sampleRate)}`;
}

function otherLength({ expected, actual, sampleRate, first }: Pair): Diagnosis | undefined {
  if (first < Math.min(expected.length, actual.length)) return undefined;
  const surplus = actual.length - expected.length;
  const isSilence = peakOf((surplus < 0 ? expected : actual).subarray(first)) === 0;
  return {
    kind: surplus < 0 ? 'cut-short' : 'longer',
    text: `${describeSurplus(surplus, sampleRate)}${isSilence ? ' of silence' : ''}, identical before that`,
  };
}

function fallenSilent({ expected, actual, sampleRate, first }: Pair): Diagnosis | undefined {
  if (actual.length - first < MIN_SILENCE || peakOf(actual.subarray(first)) > 0) return undefined;
  const lost = expected.findLastIndex((sample) => sample !== 0) + 1 - first;
  if (lost < MIN_SILENCE) return undefined;
  return { kind: 'cut-short', text: `cut short, with silence in place of the last ${formatStretch(lost, sampleRate)}` };
}

function describeShift(lag: number, sampleRate: number): string {
  return `shifted ${lag < 0 ? 'earlier' : 'later'} by ${formatStretch(Math.abs(lag), sampleRate)}`;
}

function countDiffering({ expected, actual }: Pair): number {
  return expected.reduce((count, sample, i) => (i < actual.length && sample !== actual[i] ? count + 1 : count), 0);
}

function totalLength(edits: Edit[]): number {
  return edits.reduce((sum, { length }) => sum + length, 0);
}

function edited(pair: Pair): Diagnosis | undefined {
  const { expected, actual, sampleRate, first } = pair;
  const script = findEdits(expected, actual);
  if (!script) return undefined;
  const { edits, surplus } = script;
  // In a steady tone, skipping whole periods mends any blemish.
  const isBlemish = expected.length === actual.length && countDiffering(pair) <= totalLength(edits);
  const [{ kind, length }] = edits;
  const end = endRemark(pair, surplus);

  const isShift = edits.length === 1 && first <= onsetOf(expected);
  if (isShift && (!isBlemish || peakOf(actual.subarray(first, first + length)) === 0)) {
    const lag = kind === 'dropped' ? -length : length;
    return { kind: 'shifted', text: `${describeShift(lag, sampleRate)}, otherwise identical${end}` };
  }
  if (isBlemish) return undefined;
  if (edits.length === 1) {
    const isSilence = peakOf((kind === 'dropped' ? expected : actual).subarray(first, first + length)) === 0;
    const what = `${countSamples(length)}${isSilence ? ' of silence' : ''}`;
    return { kind, text: `${what} ${kind}, identical after that${end}` };
  }
  const totals = [...new Set(edits.map((edit) => edit.kind))].map(
    (each) => `${countSamples(totalLength(edits.filter((edit) => edit.kind === each)))} ${each}`,
  );
  const last = formatTime(edits[edits.length - 1].at, sampleRate);
  return { kind, text: `${totals.join(' and ')} in ${edits.length} places up to ${last}, otherwise identical${end}` };
}

function shiftedOrScaled(pair: Pair): Diagnosis | undefined {
  const { expected, actual, sampleRate } = pair;
  // Each account must do clearly better than every simpler one before it.
  let best = measureFit(expected, actual, UNALIGNED);
  const minSignal = best.signalEnergy / 2;
  const consider = (fit: Fit): void => {
    const snr = snrOf(fit);
    if (fit.signalEnergy >= minSignal && snr >= MIN_FIT_SNR_DB && snr > snrOf(best) + MIN_FIT_BENEFIT_DB) best = fit;
  };
  for (const lag of new Set([0, ...likelyLags(expected, actual)])) {
    for (const gain of [1, bestGain(expected, actual, lag)]) consider(measureFit(expected, actual, { lag, gain }));
  }

  const { lag, gain, peakError } = best;
  const level = decibels(gain ** 2);
  const causes = [
    ...(lag === 0 ? [] : [describeShift(lag, sampleRate)]),
    ...(gain < 0 ? ['inverted'] : []),
    ...(Math.abs(level) < NEGLIGIBLE_GAIN_DB
      ? []
      : [`${level < 0 ? 'softer' : 'louder'} by ${formatDecibels(Math.abs(level))}`]),
  ];
  if (causes.length === 0) return undefined;
  const isRounding = gain !== 1 && peakError <= roundingError(expected, actual, gain);
  const rest = isRounding ? 'otherwise the same but for rounding' : `with noise at ${formatDecibels(snrOf(best))} SNR`;
  const end = endRemark(pair, actual.length - lag - expected.length);
  return {
    kind: lag === 0 ? 'gain' : 'shifted',
    text: `${causes.join(' and ')}, ${peakError === 0 ? 'otherwise identical' : rest}${end}`,
  };
}

function noise(pair: Pair): Diagnosis {
  const { expected, actual, sampleRate, first } = pair;
  const last = expected.findLastIndex((sample, i) => i < actual.length && sample !== actual[i]);
  const whole = measureFit(expected, actual, UNALIGNED);
  const spanEnergy = energyOf(expected.subarray(first, last + 1));
  const spanSnr = formatDecibels(snrOf({ signalEnergy: spanEnergy, errorEnergy: whole.errorEnergy }));
  const wholeSnr = formatDecibels(snrOf(whole));
  const count = countDiffering(pair);

  const level = spanEnergy === 0 ? 'in place of silence' : `at ${spanSnr} SNR`;
  const overall = whole.signalEnergy === 0 || wholeSnr === spanSnr ? '' : `, ${wholeSnr} SNR overall`;
  const detail =
    count === 1
      ? `it is ${actual[first]} instead of ${expected[first]}`
      : `${count} differ, by up to ${whole.peakError}`;
  const end = endRemark(pair, actual.length - expected.length);
  return {
    kind: 'noise',
    text: `noise ${level} over ${formatStretch(last + 1 - first, sampleRate)}${overall}; ${detail}${end}`,
  };
}

/** A recording together with its transcript, whether of a run or of a golden. */
import type { Golden } from '../../audio/compare/golden.ts';
import { boundedSpans, type DacRecording, type DacSpan, secondsBetween } from '../../audio/dac-recording.ts';
import { hasSameSetting } from '../../audio/pdm/digest.ts';
import type { ImposedLengths, TranscriptEntry } from '../../simulation/transcript/entry.ts';
import { isSound } from '../../simulation/transcript/sound-finder.ts';

export interface TranscribedSound {
  recording: DacRecording;
  entries: readonly TranscriptEntry[];
  /** Runs the case once more, with phrases that are made to last so long. Nothing if that run faults. */
  rerun?(lengths: ImposedLengths): TranscribedSound | undefined;
}

export function recordingOf({ wav, pdm }: Golden): DacRecording {
  const spans = pdm
    .filter((block, index) => index === 0 || !hasSameSetting(block, pdm[index - 1]))
    .map(({ start, bits, pdmRate }) => ({ start, bits, pdmRate, sampleRate: pdmRate / 2 ** bits }));
  return { samples: wav.samples, spans };
}

export function settingAt({ spans }: DacRecording, sample: number): DacSpan {
  return spans.findLast(({ start }) => start <= sample) ?? spans[0];
}

export function partOf(recording: DacRecording, first: number, end: number): DacRecording {
  const spans = boundedSpans(recording)
    .filter((span) => span.end > first && span.start < end)
    .map((span) => ({ ...span, start: Math.max(0, span.start - first) }));
  return { samples: recording.samples.subarray(first, end), spans };
}

/** An entry of no length that stands for the end of the recording. */
export function endOf({ recording: { samples, spans }, entries }: TranscribedSound): TranscriptEntry {
  const { start = 0, first = 0 } = entries.at(-1) ?? {};
  const end = samples.length;
  return {
    index: entries.length,
    label: null,
    start: start + secondsBetween(spans, first, end),
    seconds: 0,
    cut: false,
    first: end,
    end,
  };
}

/** For how many samples after an entry the DAC keeps a level other than zero. */
export function heldAfter({ samples }: DacRecording, { end }: TranscriptEntry, limit: number): number {
  let next = end;
  while (next < limit && samples[next] !== 0) next++;
  return next - end;
}

/** Whether the entries lie within the samples, and take in all their sound. */
export function accountsFor(entries: readonly TranscriptEntry[], samples: Int16Array): boolean {
  if ((entries.at(-1)?.end ?? 0) > samples.length) return false;
  for (let gap = 0; gap <= entries.length; gap++) {
    const end = entries[gap]?.first ?? samples.length;
    for (let index = entries[gap - 1]?.end ?? 0; index < end; index++) if (isSound(samples, index)) return false;
  }
  return true;
}

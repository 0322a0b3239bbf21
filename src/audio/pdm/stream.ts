import { boundedSpans, type DacRecording } from '../dac-recording.ts';
import { PeriodTable } from './period-table.ts';

const PIECE_PERIODS = 1024;

/** The `.pdm` bytes of a recording, in pieces: whole, ten minutes of them are over a gigabyte. */
export function* pdmPieces(recording: DacRecording): Generator<Uint8Array> {
  for (const { start, end, bits } of boundedSpans(recording)) {
    const table = PeriodTable.for(bits);
    for (let first = start; first < end; first += PIECE_PERIODS) {
      const samples = recording.samples.subarray(first, Math.min(end, first + PIECE_PERIODS));
      const piece = new Uint8Array(samples.length * table.periodBytes);
      for (let i = 0; i < samples.length; i++) piece.set(table.periodOf(samples[i]), i * table.periodBytes);
      yield piece;
    }
  }
}

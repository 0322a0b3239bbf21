/** The versions in which a phrase is played: one, or in a comparison one for each coder and usual bit rate. */
import type { Pcm } from '../audio/sound.ts';
import { CODER_NAMES, type SampleRate } from '../speech/coder.ts';
import { CODERS } from '../speech/coders.ts';
import type { Progress } from '../support/worker-pool.ts';
import { type Coding, describeSource, type Row } from '../vocabulary/row.ts';
import { RowEncoder } from '../vocabulary/row-encoder.ts';
import { isSameCoding } from './model.ts';
import type { PreviewRequest } from './request.ts';
import { isRow, type Source, type StoredSource } from './sources.ts';

export interface Version extends StoredSource {
  /** What the encoder was asked for, unless the phrase came encoded. */
  coding?: Coding;
}

export interface EncodedPhrase {
  versions: Version[];
  /** What the encoder was given. */
  recording?: Pcm;
  remarks: string[];
}

/** From the lowest bit rate up. */
export function comparedCodings(sampleRate: SampleRate): Coding[] {
  return CODER_NAMES.flatMap((coder) =>
    CODERS[coder].profile.bitrates(sampleRate).offered.map((bitrate) => ({ coder, bitrate })),
  ).sort((a, b) => a.bitrate - b.bitrate);
}

/** A comparison includes the coding that the row names. */
export function codingsOf({ coding, preparation }: Row, compare = false): Coding[] {
  const compared = compare && coding.coder !== 'fm' ? comparedCodings(preparation.sampleRate) : [];
  const codings = compared.some((each) => isSameCoding(each, coding)) ? compared : [...compared, coding];
  return codings.sort((a, b) => a.bitrate - b.bitrate);
}

export async function encodeVersions(
  sources: readonly Source[],
  { compare, encode: { jobs } }: PreviewRequest,
  onProgress: Progress,
): Promise<EncodedPhrase[]> {
  const rows = sources.filter(isRow);
  const remarks = new Map(rows.map((row) => [row, new Set<string>()]));
  const encoder = new RowEncoder({ jobs, mayUseVocoder: compare }, (row, remark) => remarks.get(row)?.add(remark));
  const orders = rows.flatMap((row) => codingsOf(row, compare).map((coding) => ({ row, coding })));
  const encoded = await encoder.encode(orders, onProgress).finally(() => encoder.close());
  let next = 0;
  return sources.map((source) => {
    if (!isRow(source)) return { versions: [source], remarks: [] };
    const { label, preparation } = source;
    const file = describeSource(source);
    const told = [...(remarks.get(source) ?? [])];
    if (source.coding.coder === 'fm')
      return { versions: [{ label, file, words: encoded[next++].words }], remarks: told };
    return {
      versions: codingsOf(source, compare).map((coding) => ({ label, file, coding, words: encoded[next++].words })),
      recording: { samples: encoder.soundOf(source).samples, sampleRate: preparation.sampleRate },
      remarks: told,
    };
  });
}

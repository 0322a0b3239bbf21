/** Encodes the recordings of a preview. Loaded only when there are any. */
import { CODER_NAMES } from '../speech/coder.ts';
import { CODERS } from '../speech/coders.ts';
import { chooseBitrate } from '../speech/phrase/codec.ts';
import type { Progress } from '../support/worker-pool.ts';
import { encodeAll } from '../vocabulary/encode-all.ts';
import { chooseEncoding } from '../vocabulary/options.ts';
import type { Coding } from './model.ts';
import type { EncodedSource } from './player.ts';
import type { EncodeSettings, Messages, PreviewRequest } from './request.ts';
import type { Source } from './sources.ts';

/** The one coding that was asked for or, for a comparison, all of them from the lowest bit rate up. */
export function chooseCodings({ compare, encode }: PreviewRequest, { notes }: Messages): Coding[] {
  const asked = chooseEncoding(encode, (note) => notes.add(note));
  if (!compare) return [{ ...asked, bitrate: chooseBitrate(asked) }];
  const { sampleRate } = asked;
  return CODER_NAMES.flatMap((each) =>
    CODERS[each].profile.bitrates(sampleRate).offered.map((rate) => ({ coder: each, sampleRate, bitrate: rate })),
  ).sort((a, b) => a.bitrate - b.bitrate);
}

/** For each coding, every source with its words. A source that has words already keeps them. */
export async function encodeSources(
  sources: readonly Source[],
  codings: readonly Coding[],
  { trim, normalize, jobs }: EncodeSettings,
  messages: Messages,
  onProgress: Progress,
): Promise<EncodedSource[][]> {
  const files = [...new Set(sources.filter(({ words }) => !words).map(({ file }) => file))];
  // A comparison takes a while, so a bad recording is refused before it starts, by the quickest coder.
  const trial = { coder: 'pcm', sampleRate: codings[0].sampleRate } as const;
  if (codings.length > 1)
    await encodeAll(
      files.map((file) => ({ file, encoding: trial })),
      { jobs: 1 },
    );
  const tasks = codings.flatMap((encoding) => files.map((file) => ({ file, encoding, trim, normalize })));
  const encoded = await encodeAll(tasks, { jobs, onProgress });
  for (const [index, file] of files.entries()) {
    for (const note of encoded[index].notes) messages.notes.add(`${file}: ${note}`);
  }
  return codings.map((coding, index) => {
    const wordsOf = new Map(files.map((file, each) => [file, encoded[index * files.length + each].words]));
    return sources.map((source) =>
      source.words
        ? { ...source, words: source.words }
        : { ...source, coding, words: wordsOf.get(source.file) as Uint16Array },
    );
  });
}

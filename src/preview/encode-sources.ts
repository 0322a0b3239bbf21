/** Encodes the recordings of a preview. Loaded only when there are any. */
import { CODER_NAMES } from '../speech/coder.ts';
import { CODERS } from '../speech/coders.ts';
import { chooseBitrate } from '../speech/phrase/codec.ts';
import { InputError, type Problem } from '../support/errors.ts';
import { chooseEncoding, parseJobs } from '../vocabulary/options.ts';
import { encodeAll } from '../vocabulary/pool.ts';
import { loadRecording } from '../vocabulary/prepare.ts';
import type { Coding } from './model.ts';
import type { EncodedSource } from './player.ts';
import type { EncodeSettings, Messages, PreviewRequest, Progress } from './request.ts';
import type { Source } from './sources.ts';

/** The one coding that was asked for or, for a comparison, all of them from the lowest bit rate up. */
export function chooseCodings({ compare, encode }: PreviewRequest): Coding[] {
  const asked = chooseEncoding(encode);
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
  if (codings.length > 1) await checkRecordings(files, codings[0]);
  const tasks = codings.flatMap((encoding) => files.map((file) => ({ file, encoding, trim, normalize })));
  const encoded = await encodeAll(tasks, { jobs: parseJobs(jobs), onProgress });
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

/** A comparison takes a while, so a bad recording is refused before it starts, and only once. */
async function checkRecordings(files: string[], { sampleRate }: Coding): Promise<void> {
  const problems: Problem[] = [];
  for (const file of files) {
    try {
      await loadRecording(file, { sampleRate });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.problems);
    }
  }
  if (problems.length > 0) throw new InputError(problems);
}

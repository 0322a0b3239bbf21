/** `harness preview`: phrases in, and out what firmware on the emulated chip makes of them. */
import type { Pcm } from '../audio/sound.ts';
import { checkRanges } from '../players/settings.ts';
import { describePhrase, type PhraseDescription } from '../speech/phrase/describe.ts';
import type { Progress } from '../support/worker-pool.ts';
import type { Coding, Preview, Take } from './model.ts';
import { checkOutput, isOneWav, protectSources, wavInFolder } from './outputs.ts';
import { type EncodedSource, PreviewPlayer } from './player.ts';
import type { Messages, PreviewRequest } from './request.ts';
import type { Played } from './review.ts';
import { findSources, type Source } from './sources.ts';

export interface WavOutput {
  file: string;
  sound: Pcm;
  /** Absent for several phrases in one file. */
  take?: Take;
}

export interface PreviewResult extends Messages {
  /** Not written yet, so that the caller can write them together with its own files. */
  wavs: WavOutput[];
  /** For a comparison or a review. */
  preview?: Preview;
}

/** How much of the progress bar is full after encoding, and after playing. */
const ENCODED = 0.75;
const PLAYED = 0.85;

export async function makePreview(request: PreviewRequest, onProgress?: Progress): Promise<PreviewResult> {
  const { output, page, compare } = request;
  checkRanges(request.play);
  if (output !== undefined) checkOutput(output, compare);
  const sources = await findSources(request);
  const messages: Messages = { notes: new Set(), faults: new Set() };
  const hasRecordings = sources.some(({ words }) => !words);
  const codings = hasRecordings ? (await import('./encode-sources.ts')).chooseCodings(request, messages) : [];
  const files = outputFiles(sources, codings, request);
  protectSources(sources, page === undefined ? files : [...files, page]);

  const between =
    (from: number, to: number): Progress =>
    (share) =>
      onProgress?.(from + share * (to - from));
  let rows = [sources as EncodedSource[]];
  if (codings.length > 0) {
    const { encodeSources } = await import('./encode-sources.ts');
    rows = await encodeSources(sources, codings, request.encode, messages, between(0, ENCODED));
  } else if (Object.values(request.encode).some((setting) => setting !== undefined)) {
    messages.notes.add('the options for encoding apply to recordings; speech files are played as they are');
  }

  const player = new PreviewPlayer(request, messages);
  const wantsReview = request.compare || request.page !== undefined;
  const isMedley = files.length === 1 && sources.length > 1;
  const played = wantsReview || !isMedley ? await playEach(rows, player, between(ENCODED, PLAYED)) : [];
  const takes = played.flat().map(({ take }) => take);
  const wavs = isMedley
    ? [{ file: files[0], sound: (await player.play(rows[0])).sound }]
    : files.map((file, index) => ({ file, sound: takes[index].sound, take: takes[index] }));
  if (!wantsReview) return { ...messages, wavs };

  const { review } = await import('./review.ts');
  return { ...messages, wavs, preview: await review(sources, codings, played, request, between(PLAYED, 1)) };
}

/** In the order in which the takes are played. */
function outputFiles(sources: Source[], codings: Coding[], { output, compare }: PreviewRequest): string[] {
  if (output === undefined) return [];
  if (isOneWav(output)) return [output];
  return (compare ? codings : [undefined]).flatMap((coding) =>
    sources.map(({ label }) => wavInFolder(output, label, coding)),
  );
}

async function playEach(rows: EncodedSource[][], player: PreviewPlayer, onProgress: Progress): Promise<Played[][]> {
  const played: Played[][] = rows.map(() => []);
  for (const [index, row] of rows.entries()) {
    for (const source of row) {
      const { dac, sound, load } = await player.play([source]);
      // The player has refused any phrase that cannot be described.
      const { coder, sampleRate, bitrate, words, seconds } = describePhrase(source.words) as PhraseDescription;
      const take = { coder, sampleRate, bitrate, ...source.coding, words, seconds, load, sound };
      played[index].push({ source, take, dacSamples: dac.samples });
      onProgress((index + played[index].length / row.length) / rows.length);
    }
  }
  return played;
}

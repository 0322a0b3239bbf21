/** `harness preview`: phrases in, and out what firmware on the emulated chip makes of them. */
import type { Pcm } from '../audio/sound.ts';
import { checkRanges } from '../players/settings.ts';
import { describePhrase, type PhraseDescription } from '../speech/phrase/describe.ts';
import type { Progress } from '../support/worker-pool.ts';
import { checkOutputs } from '../support/write-guard.ts';
import { remarkOn } from '../vocabulary/row.ts';
import { stageOf } from '../vocabulary/row-encoder.ts';
import type { PhraseReview, Preview, Take } from './model.ts';
import { checkOutput, isOneWav, wavFileOf } from './outputs.ts';
import { PreviewPlayer } from './player.ts';
import type { Messages, PreviewRequest } from './request.ts';
import { type Played, reviewKey, reviewPhrase, summarizeReview } from './review.ts';
import { findLabel, findSources, isRow, type Source } from './sources.ts';
import { encodeVersions, type Version } from './versions.ts';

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

/** How much of the progress bar is full after encoding. */
const ENCODED = 0.75;

/** `earlier` are the phrases of the page that is being replaced. */
export async function makePreview(
  request: PreviewRequest,
  earlier: readonly PhraseReview[] = [],
  onProgress?: Progress,
): Promise<PreviewResult> {
  const { output, page, compare, phrases: labels = [] } = request;
  checkRanges(request.play);
  if (output !== undefined) checkOutput(output, compare);
  const messages: Messages = { notes: new Set(), faults: new Set() };
  const all = await findSources(request, (note) => messages.notes.add(note));
  const chosen = labels.length === 0 ? all : labels.map((label) => findLabel(all, label));
  // A phrase that is asked for twice is repeated in one WAV, and otherwise needed once.
  const sources = output !== undefined && isOneWav(output) ? chosen : [...new Set(chosen)];
  if (!sources.some(isRow) && Object.values(request.encode).some((setting) => setting !== undefined)) {
    messages.notes.add('the options for encoding apply to recordings; speech files are played as they are');
  }

  checkOutputs([
    page,
    ...new Set(output === undefined || compare ? [] : sources.map(({ label }) => wavFileOf(output, label))),
  ]);
  const wantsReview = compare || page !== undefined;
  const reviews = new Map<Source, PhraseReview>();
  // A page does not hold all that a WAV needs.
  const reusable = new Map(output === undefined ? earlier.map((review) => [review.key, review]) : []);
  for (const source of reusable.size > 0 ? sources : []) {
    const review = reusable.get(reviewKey(source, request));
    if (review) reviews.set(source, review);
  }
  const pending = sources.filter((source) => !reviews.has(source));
  const encoded = await encodeVersions(pending, request, stageOf(onProgress, 0, ENCODED));

  const player = new PreviewPlayer(request, messages);
  const isMedley = output !== undefined && isOneWav(output) && sources.length > 1;
  const wavs: WavOutput[] = [];
  if (isMedley)
    wavs.push({ file: output, sound: (await player.play(encoded.map(({ versions }) => versions[0]))).sound });
  for (const [index, source] of wantsReview || !isMedley ? pending.entries() : []) {
    const played: Played[] = [];
    for (const version of encoded[index].versions) played.push(await play(version, player));
    if (wantsReview) reviews.set(source, await reviewPhrase(source, encoded[index], played, request));
    if (output !== undefined && !isMedley) {
      for (const { take, sound } of played) {
        wavs.push({ file: wavFileOf(output, source.label, compare ? take : undefined), sound, take });
      }
    }
    stageOf(onProgress, ENCODED, 1)((index + 1) / pending.length);
  }

  for (const [index, source] of sources.entries()) {
    const { remarks } = reviews.get(source) ?? encoded[index];
    if (isRow(source)) for (const remark of remarks) messages.notes.add(remarkOn(source, remark));
  }
  return {
    ...messages,
    wavs,
    preview: wantsReview ? summarizeReview(sources, reviews, all.filter(isRow), request) : undefined,
  };
}

async function play(version: Version, player: PreviewPlayer): Promise<Played> {
  const playback = await player.play([version]);
  // The player has refused any phrase that cannot be described.
  const { coder, bitrate, words, seconds } = describePhrase(version.words) as PhraseDescription;
  return {
    ...playback,
    take: { coder, bitrate, ...version.coding, words, seconds, load: playback.load },
  };
}

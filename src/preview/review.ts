/** Works out what a review needs beyond the sound: clarity, memory and totals. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { clarity } from '../audio/clarity.ts';
import { resample } from '../audio/resample.ts';
import { type Pcm, toPcm } from '../audio/sound.ts';
import { DEFAULT_DEVICE, type DeviceName } from '../isa/devices.ts';
import { wordsFree } from '../players/index.ts';
import { describeSource, type Row, recipeKey } from '../vocabulary/row.ts';
import { digestOf } from '../vocabulary/takes.ts';
import { encodeFlac } from './flac.ts';
import { type PhraseReview, type Preview, type SpeechRoom, type Take, type Totals, takeIn } from './model.ts';
import type { Playback } from './player.ts';
import type { PreviewRequest } from './request.ts';
import { isRow, type Source } from './sources.ts';
import { codingsOf, comparedCodings, type EncodedPhrase } from './versions.ts';

export interface Played extends Playback {
  take: Take;
}

/** Higher rates would only make the page too large to mail. */
const MAX_SAMPLE_RATE = 16_000;

let buildDigest: string | undefined;

/** Equal if the phrase would be reviewed the same. Another build of the harness may encode or play it otherwise. */
export function reviewKey(source: Source, { compare, speaker, rate, play }: PreviewRequest): string {
  buildDigest ??= digestOf(readFileSync(fileURLToPath(import.meta.url)));
  const phrase = isRow(source) ? [recipeKey(source), codingsOf(source, compare)] : source.words.join();
  return digestOf(JSON.stringify([buildDigest, phrase, speaker, rate, play]));
}

export async function reviewPhrase(
  source: Source,
  { recording, remarks }: EncodedPhrase,
  played: Played[],
  request: PreviewRequest,
): Promise<PhraseReview> {
  const { speed = 1, oversample = 1 } = request.play;
  const takes: Take[] = [];
  for (const { take, dac } of played) {
    // The PLL misses some rates by up to 1%, which no listener minds but would pull the two apart, as another speed does.
    const heard = recording && speed === 1 && { samples: dac.samples, sampleRate: recording.sampleRate * oversample };
    takes.push(heard ? { ...take, clarity: await clarity(recording, heard) } : take);
  }
  const sounds = request.page === undefined ? [] : [recording ?? [], played.map(({ sound }) => sound)].flat();
  // With no key it is played again next time, and so its warnings and faults are reported again.
  const key = played.every(({ isClean }) => isClean) ? reviewKey(source, request) : '';
  return { key, takes, tracks: await Promise.all(sounds.map(trackOf)), remarks };
}

async function trackOf(sound: Pcm): Promise<Uint8Array> {
  return encodeFlac(toPcm(sound.sampleRate > MAX_SAMPLE_RATE ? await resample(sound, MAX_SAMPLE_RATE) : sound));
}

export function summarizeReview(
  sources: readonly Source[],
  reviews: ReadonlyMap<Source, PhraseReview>,
  rows: Row[],
  request: PreviewRequest,
): Preview {
  const { device = DEFAULT_DEVICE } = request.play;
  const phrases = sources.map((source) => ({
    ...(reviews.get(source) as PhraseReview),
    label: source.label,
    ...(isRow(source) ? { origin: describeSource(source), row: source } : { origin: source.file }),
  }));
  const codings = request.compare ? comparedCodings(rows[0].preparation.sampleRate) : undefined;
  const room = measureRoom(
    phrases.flatMap(({ takes }) => takes),
    device,
  );
  const totals = (codings ?? [undefined]).map((coding) =>
    totalsOf(
      phrases.map((phrase) => takeIn(phrase, coding)),
      room,
    ),
  );
  return { device, conditions: describeConditions(request), phrases, rows, codings, totals, room };
}

/** The PCM decoder is next to nothing, so its player stands for the library alone. */
function measureRoom(takes: Take[], device: DeviceName): SpeechRoom {
  const withNone = wordsFree('pcm', device);
  const coders = [...new Set(takes.map(({ coder }) => coder))];
  const decoders = Object.fromEntries(coders.map((coder) => [coder, withNone - wordsFree(coder, device)]));
  return {
    withNone,
    withAll: coders.length > 1 ? wordsFree(coders.includes('fm') ? 'talk_fm' : 'talk', device) : 0,
    decoders,
  };
}

export function totalsOf(takes: Take[], { withNone, withAll, decoders }: SpeechRoom): Totals {
  const sumOf = (some: Take[], measure: (take: Take) => number): number =>
    some.reduce((sum, take) => sum + measure(take), 0);
  const scored = takes.filter((take) => take.clarity !== undefined);
  const scoredSeconds = sumOf(scored, ({ seconds }) => seconds);
  const coders = [...new Set(takes.map(({ coder }) => coder))];
  return {
    words: sumOf(takes, ({ words }) => words),
    seconds: sumOf(takes, ({ seconds }) => seconds),
    load: takes.reduce((most, { load }) => Math.max(most, load), 0),
    clarity:
      scoredSeconds > 0 ? sumOf(scored, ({ clarity = 0, seconds }) => clarity * seconds) / scoredSeconds : undefined,
    wordsFree: Math.max(
      withAll,
      coders.reduce((room, coder) => room - (decoders[coder] ?? 0), withNone),
    ),
  };
}

function describeConditions({
  speaker,
  play: { volume, speed, pitch, dacBits, oversample },
}: PreviewRequest): string[] {
  return [
    volume !== undefined && `at volume ${volume}`,
    speed !== undefined && `at ${speed}× speed`,
    pitch !== undefined && `at ${pitch}× pitch`,
    dacBits !== undefined && `with the DAC at ${dacBits} bits`,
    oversample !== undefined && `over-sampled ${oversample}×`,
    speaker === true && 'through a model of a small 32 Ω speaker',
  ].filter((condition) => condition !== false);
}

/** Works out what a review needs beyond the sound: clarity, memory and totals. Loaded only for one. */
import { resample } from '../audio/resample.ts';
import type { Pcm, Sound } from '../audio/sound.ts';
import { STOI_RATE, stoi } from '../audio/stoi.ts';
import { DEFAULT_DEVICE } from '../isa/devices.ts';
import { playerFor, wordsFree } from '../players/index.ts';
import type { Progress } from '../support/worker-pool.ts';
import { loadRecording } from '../vocabulary/prepare.ts';
import type { Coding, Preview, Take, Totals } from './model.ts';
import { asSpeech, type EncodedSource } from './player.ts';
import type { PreviewRequest } from './request.ts';
import type { Source } from './sources.ts';

/** A take with what it was played from, and the samples that left the DAC. */
export interface Played {
  source: EncodedSource;
  take: Take;
  dacSamples: Int16Array;
}

/** A recording and a take of it, equally long and at the rate of STOI. */
interface Pair {
  original: Sound;
  heard: Sound;
}

/** `played` holds every source once for each coding. */
export async function review(
  sources: readonly Source[],
  codings: Coding[],
  played: Played[][],
  request: PreviewRequest,
  onProgress: Progress,
): Promise<Preview> {
  const { device = DEFAULT_DEVICE, speed = 1 } = request.play;
  const recordings: (Pcm | undefined)[] = [];
  const originals: (Sound | undefined)[] = [];
  for (const { file, words } of sources) {
    const recording = words ? undefined : await recordingOf(file, codings[0], request);
    recordings.push(recording);
    // At another speed the speech no longer lines up with its recording.
    originals.push(recording && speed === 1 ? await resample(recording, STOI_RATE) : undefined);
  }

  const totals: Totals[] = [];
  for (const [index, row] of played.entries()) {
    const takes = row.map(({ take }) => take);
    totals.push({
      words: takes.reduce((sum, { words }) => sum + words, 0),
      seconds: takes.reduce((sum, { seconds }) => sum + seconds, 0),
      load: takes.reduce((most, { load }) => Math.max(most, load), 0),
      stoi: await scoreTakes(row, originals, request),
      wordsFree: wordsFree(playerFor(asSpeech(row.map(({ source }) => source))), device),
    });
    onProgress((index + 1) / played.length);
  }
  const phrases = sources.map(({ label, file }, index) => ({
    label,
    file,
    recording: recordings[index],
    takes: played.map((row) => row[index].take),
  }));
  return {
    device,
    conditions: describeConditions(request),
    phrases,
    codings: request.compare ? codings : undefined,
    totals,
  };
}

async function recordingOf(file: string, { sampleRate }: Coding, { encode }: PreviewRequest): Promise<Pcm> {
  const { samples } = await loadRecording(file, { ...encode, sampleRate });
  return { samples, sampleRate };
}

/** Gives each take its STOI, and returns that of all of them in turn, to which even the shortest word counts. */
async function scoreTakes(
  row: Played[],
  originals: (Sound | undefined)[],
  request: PreviewRequest,
): Promise<number | undefined> {
  const pairs: Pair[] = [];
  for (const [index, { take, dacSamples }] of row.entries()) {
    const original = originals[index];
    if (!original) continue;
    // The PLL misses some rates by up to 1%, which no listener minds but would pull the two apart.
    const sampleRate = take.sampleRate * (request.play.oversample ?? 1);
    const { samples } = await resample({ samples: dacSamples, sampleRate }, STOI_RATE);
    const pair = { original, heard: { ...original, samples: samples.subarray(0, original.samples.length) } };
    take.stoi = await score(pair);
    pairs.push(pair);
  }
  if (pairs.length < row.length) return undefined;
  if (pairs.length === 1) return row[0].take.stoi;
  return score({ original: join(pairs.map(({ original }) => original)), heard: join(pairs.map(({ heard }) => heard)) });
}

async function score({ original, heard }: Pair): Promise<number | undefined> {
  const result = await stoi(original, heard);
  return Number.isNaN(result) ? undefined : result;
}

function join(sounds: Sound[]): Sound {
  const samples = new Float32Array(sounds.reduce((sum, sound) => sum + sound.samples.length, 0));
  let offset = 0;
  for (const sound of sounds) {
    samples.set(sound.samples, offset);
    offset += sound.samples.length;
  }
  return { samples, sampleRate: STOI_RATE };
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

/** The work that threads share: a source becomes samples, and samples become a phrase's words. */
import { clarity } from '../audio/clarity.ts';
import type { DecodedSound } from '../audio/mixer.ts';
import { type PreparedSound, prepareSound } from '../audio/prepare/prepare.ts';
import { readRecording, readRecordingBytes } from '../audio/read-recording.ts';
import { secondsOf } from '../audio/sound.ts';
import type { EncodedTune, TuneOptions } from '../speech/fm/encoder.ts';
import { decodePhrase, type Encoding, encodePhrase } from '../speech/phrase/codec.ts';
import { MAX_PHRASE_SAMPLES } from '../speech/phrase/header.ts';
import { vocoderObjection } from '../speech/suitability.ts';
import { InputError } from '../support/errors.ts';
import { gather } from '../support/problems.ts';
import type { Progress } from '../support/worker-pool.ts';
import type { Recipe, Source } from './row.ts';
import { synthesise } from './synthesiser.ts';

export interface LoadTask extends Recipe {
  /** Whether to find out if MELP and LPC can carry it. */
  mayUseVocoder?: boolean;
  isTune?: boolean;
}

export interface Loaded extends PreparedSound {
  /** Why MELP and LPC cannot carry it. */
  objection?: string;
  /** A tune has no samples, and needs no further encoding. */
  words?: Uint16Array;
}

export interface EncodeTask {
  samples: Int16Array;
  encoding: Encoding;
  wantsClarity?: boolean;
}

export interface Encoded {
  words: Uint16Array;
  clarity?: number;
}

export type Task = LoadTask | EncodeTask;

/** An end that is later than the file's by no more than this was rounded. */
const END_SLACK_SECONDS = 0.05;

/** The parts of a long take come one after another, and it is decoded once for them all. */
let lastTake: { digest: string; sound: DecodedSound } | undefined;

async function soundOf(source: Source): Promise<DecodedSound> {
  if ('text' in source) return synthesise(source.text, source.voice);
  const { file, digest, from, to } = source;
  if (from === undefined && to === undefined) return readRecording(file);
  if (lastTake?.digest !== digest) lastTake = { digest, sound: await readRecording(file) };
  const { sound } = lastTake;
  const [start, end] = [from ?? 0, to ?? secondsOf(sound)];
  const samples = sound.samples.subarray(Math.round(start * sound.sampleRate), Math.round(end * sound.sampleRate));
  if (samples.length > 0 && end <= secondsOf(sound) + END_SLACK_SECONDS) return { ...sound, samples };
  const message = `it lasts ${secondsOf(sound).toFixed(2)} s, so it has no part from ${start} s${to ? ` to ${to} s` : ''}`;
  throw new InputError({ file, message });
}

async function loadTune(file: string, options: TuneOptions): Promise<Loaded> {
  const { encodeTune } = await import('../speech/fm/encoder.ts');
  const bytes = readRecordingBytes(file);
  const { words, remarks } = gather(
    (problems) => problems.attempt(() => encodeTune(bytes, options), { file }) as EncodedTune,
  );
  return { words, notes: remarks, samples: new Int16Array() };
}

export async function load({ source, preparation, mayUseVocoder, isTune }: LoadTask): Promise<Loaded> {
  if (isTune && 'file' in source) return loadTune(source.file, preparation);
  const { sampleRate } = preparation;
  const sound = await soundOf(source);
  const { samples, notes } = await prepareSound(sound, preparation);
  if (samples.length > MAX_PHRASE_SAMPLES) {
    const message = `at ${sampleRate} Hz a phrase can last ${Math.floor(MAX_PHRASE_SAMPLES / sampleRate / 60)} minutes; split it`;
    throw new InputError({ ...('file' in source && { file: source.file }), message });
  }
  return {
    samples,
    notes: [...sound.notes, ...sound.warnings.map((warning) => `warning: ${warning}`), ...notes],
    objection: mayUseVocoder ? vocoderObjection(samples, sampleRate) : undefined,
  };
}

async function encode({ samples, encoding, wantsClarity }: EncodeTask, onProgress: Progress): Promise<Encoded> {
  const { sampleRate } = encoding;
  const words = await encodePhrase(samples, encoding, onProgress);
  if (!wantsClarity) return { words };
  return { words, clarity: await clarity({ samples, sampleRate }, { samples: await decodePhrase(words), sampleRate }) };
}

export function runTask(task: Task, onProgress: Progress): Promise<Loaded | Encoded> {
  return 'source' in task ? load(task) : encode(task, onProgress);
}

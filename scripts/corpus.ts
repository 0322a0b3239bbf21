/**
 * Speech for training, tuning and evaluating the coders. Needs Debian's sox, flite, espeak-ng,
 * asterisk-core-sounds-{en,es,fr,it,ru}-wav and, for evaluation only, codec2-examples.
 */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { readRecording } from '../src/audio/read-recording.ts';
import { amplify, peakOf, type Sound, toPcm } from '../src/audio/sound.ts';
import { writeWhole } from '../src/support/files.ts';
import { TRAINING_SENTENCES } from './sentences.ts';

export interface Clip {
  name: string;
  samples: Int16Array;
}

export interface CorpusRequest {
  /** A longer request starts with the clips of a shorter one. */
  seconds: number;
  sampleRate?: number;
}

type Part = 'training' | 'tuning';
type Source = { file: string } | { program: 'flite' | 'espeak-ng'; voice: string; text: string };

const CACHE = join(tmpdir(), 'msp50-harness-corpus-1');
const ASTERISK_SOUNDS = '/usr/share/asterisk/sounds';
const SPEAKERS = ['en_US_f_Allison', 'es_MX_f_Allison', 'fr_CA_f_June', 'it_IT_m_Carlo', 'ru_RU_f_IvrvoiceRU'];
const MALE_SPEAKER = 'it_IT_m_Carlo';
const NOT_SPEECH = /tone|beep|monkeys|confbridge-(join|leave)\b/;
const FLITE_VOICES = ['rms', 'awb', 'slt', 'kal16', 'rms', 'awb'];
const ESPEAK_VOICES = ['en-us+m3', 'en-gb+f3', 'en-gb+m1'];
const MAX_CLIP_SECONDS = 4;
const HELD_OUT_SHARE = 0.15;

const EVALUATION_FOLDER = '/usr/share/codec2';
const EVALUATION_FILES = ['big_dog', 'cross', 'forig', 'morig', 'hts1a', 'hts2a']
  .map((name) => `wav/${name}.wav`)
  .concat('raw/speech_orig_16k.wav');
/** Speech on which every coder, the peers included, scores lower. */
const FIELD_FILES = ['vk5qi', 've9qrp', 'mmt1'].map((name) => `wav/${name}.wav`);

export async function trainingSpeech(request: CorpusRequest): Promise<Clip[]> {
  return collect('training', request);
}

/** Recordings and sentences that `trainingSpeech` never gives. */
export async function tuningSpeech(request: CorpusRequest): Promise<Clip[]> {
  return collect('tuning', request);
}

/** Other speakers. Nothing may be trained or tuned on them. */
export async function evaluationSpeech(sampleRate = 8000): Promise<Clip[]> {
  return readExamples(EVALUATION_FILES, sampleRate);
}

/** Yet other speakers. Nothing may be trained or tuned on them either. */
export async function fieldSpeech(): Promise<Clip[]> {
  return readExamples(FIELD_FILES, 8000);
}

async function readExamples(files: readonly string[], sampleRate: number): Promise<Clip[]> {
  const clips: Clip[] = [];
  for (const file of files) {
    const sound = await readRecording(join(EVALUATION_FOLDER, file), sampleRate);
    clips.push({ name: basename(file, '.wav'), samples: withPeak(sound, -3) });
  }
  return clips;
}

/** A number from 0 to 1 that depends only on its key. */
function chance(...key: unknown[]): number {
  return createHash('sha1').update(JSON.stringify(key)).digest().readUInt32BE() / 2 ** 32;
}

function belongsTo(part: Part, name: string): boolean {
  return chance('held out', name) < HELD_OUT_SHARE === (part === 'tuning');
}

function recordingsOf(speaker: string, part: Part): Source[] {
  return readdirSync(join(ASTERISK_SOUNDS, speaker))
    .filter((name) => name.endsWith('.wav') && !NOT_SPEECH.test(name) && belongsTo(part, name))
    .map((name) => ({ name, rank: chance(speaker, name) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ name }) => ({ file: join(ASTERISK_SOUNDS, speaker, name) }));
}

/** Takes turns between the voices. Only one human speaker is a man, so he has two more turns. */
function* sources(part: Part): Generator<Source> {
  const recordings = new Map(SPEAKERS.map((speaker) => [speaker, recordingsOf(speaker, part)]));
  const sentences = TRAINING_SENTENCES.filter((_, index) => index < 3 === (part === 'tuning'));
  const cycle = <T>(list: readonly T[], index: number): T => list[index % list.length];
  for (let round = 0; ; round++) {
    for (const [speaker, files] of recordings) {
      const turns = speaker === MALE_SPEAKER ? 3 : 1;
      for (let turn = 0; turn < turns; turn++) yield cycle(files, round * turns + turn);
    }
    yield { program: 'flite', voice: cycle(FLITE_VOICES, round), text: cycle(sentences, round) };
    if (round % 2 === 0)
      yield { program: 'flite', voice: cycle(FLITE_VOICES, round + 1), text: cycle(sentences, round + 7) };
    if (round % 4 === 1)
      yield { program: 'espeak-ng', voice: cycle(ESPEAK_VOICES, round), text: cycle(sentences, round) };
  }
}

function collect(part: Part, { seconds, sampleRate = 8000 }: CorpusRequest): Clip[] {
  const clips: Clip[] = [];
  let total = 0;
  for (const source of sources(part)) {
    if (total >= seconds * sampleRate) break;
    const name = `${part}-${clips.length}`;
    const clip = cachedClip(name, sampleRate, () => makeClip(source, name, sampleRate));
    clips.push(clip);
    total += clip.samples.length;
  }
  return clips;
}

export function cachedClip(name: string, sampleRate: number, make: () => Int16Array): Clip {
  const file = join(CACHE, `${name}-${sampleRate}.raw`);
  if (!existsSync(file)) writeWhole(file, new Uint8Array(make().buffer));
  return { name, samples: new Int16Array(new Uint8Array(readFileSync(file)).buffer) };
}

export function readWithSox(file: string, effects: string): Float32Array {
  const format = ['-t', 'raw', '-e', 'float', '-b', '32', '-c', '1'];
  const raw = execFileSync('sox', ['-V1', file, ...format, '-', ...effects.split(' ')], { maxBuffer: 1 << 26 });
  return new Float32Array(new Uint8Array(raw).buffer);
}

/** Another speaker from the same voice: speed moves pitch and formants, and tilt stands for voice and microphone. */
function makeClip(source: Source, name: string, sampleRate: number): Int16Array {
  const between = (low: number, high: number, what: string): number => low + (high - low) * chance(name, what);
  const effects = `gain -6 speed ${between(0.8, 1.14, 'speed').toFixed(3)} rate ${sampleRate}`;
  const flat = withWavOf(source, (file) => readWithSox(file, effects)).subarray(0, MAX_CLIP_SECONDS * sampleRate);
  const tilt = between(-0.6, 0.9, 'tilt');
  const samples = flat.map((sample, index) => sample - tilt * (flat[index - 1] ?? 0));
  return withPeak({ samples, sampleRate }, between(-12, -1, 'level'));
}

function withWavOf<T>(source: Source, use: (file: string) => T): T {
  if ('file' in source) return use(source.file);
  const { program, voice, text } = source;
  mkdirSync(CACHE, { recursive: true });
  const file = join(CACHE, `spoken-${process.pid}.wav`);
  execFileSync(
    program,
    program === 'flite' ? ['-voice', voice, '-t', text, '-o', file] : ['-v', voice, '-w', file, text],
  );
  try {
    return use(file);
  } finally {
    rmSync(file);
  }
}

export function withPeak(sound: Sound, decibels: number): Int16Array {
  return toPcm(amplify(sound, 10 ** (decibels / 20) / peakOf(sound.samples))).samples;
}

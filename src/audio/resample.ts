import { createRequire } from 'node:module';
import { InputError } from '../support/errors.ts';
import { type Pcm, type Sound, toSound } from './sound.ts';

/** What libsamplerate accepts. */
export const MAX_SAMPLE_RATE = 192_000;
const MAX_RATIO = 256;

/** Small enough that a piece, at the highest ratio, fits the library's buffers. */
const PIECE = 2048;

type Library = typeof import('@alexanderolsen/libsamplerate-js');
type Converter = Awaited<ReturnType<Library['create']>>;
let shared: Promise<Converter> | undefined;

function loadConverter(): Promise<Converter> {
  // Loaders disagree on what `import` makes of this CommonJS bundle.
  const library: Library = createRequire(import.meta.url)('@alexanderolsen/libsamplerate-js');
  return library.create(1, 1, 1, { converterType: library.ConverterType.SRC_SINC_BEST_QUALITY });
}

/** Changes the sample rate with libsamplerate's best sinc filter. The sound keeps its length and is not delayed. */
export async function resample(input: Sound | Pcm, sampleRate: number): Promise<Sound> {
  const sound = toSound(input);
  if (sound.sampleRate === sampleRate) return sound;
  const [low, high] = [Math.min(sound.sampleRate, sampleRate), Math.max(sound.sampleRate, sampleRate)];
  if (!(high <= MAX_SAMPLE_RATE && high <= low * MAX_RATIO)) {
    throw new InputError(
      `cannot resample from ${sound.sampleRate} Hz to ${sampleRate} Hz; ` +
        `the limits are ${MAX_SAMPLE_RATE} Hz and a factor of ${MAX_RATIO}`,
    );
  }
  shared ??= loadConverter();
  const converter = await shared;
  // Setting a rate also clears the filter's memory of the previous sound.
  converter.inputSampleRate = sound.sampleRate;
  converter.outputSampleRate = sampleRate;

  const samples = new Float32Array(Math.ceil((sound.samples.length * sampleRate) / sound.sampleRate));
  // The filter holds its last samples back, so silence follows the sound until they are all out.
  const silence = new Float32Array(PIECE / 8);
  for (let read = 0, written = 0; written < samples.length; read += PIECE) {
    const piece = converter.full(read < sound.samples.length ? sound.samples.subarray(read, read + PIECE) : silence);
    samples.set(piece.subarray(0, samples.length - written), written);
    written += piece.length;
  }
  return { samples, sampleRate };
}

/** Making firmware and speech for a `Chip`. */

import type { CoderName, SampleRate } from '../speech/coder.ts';
import { encodePhrase } from '../speech/phrase/codec.ts';
import type { Phrase } from '../speech/qfm/phrase.ts';
import { type SpeechFile, speechFromPhrases } from '../speech/qfm/speech-file.ts';
import { assembleText, type BuildOptions, buildFirmware, type Firmware, loadFirmware } from '../toolchain/index.ts';
import { chooseEncoding } from '../vocabulary/options.ts';
import { findRecordings, loadRecording } from '../vocabulary/recordings.ts';

/** Assembles, compiles and links `.asm`, `.cmm` and `.qfm` files or a `.rpj` project, or reads one ROM image. */
export function build(sources: string | readonly string[], options: BuildOptions = {}): Firmware {
  const paths = [sources].flat();
  return paths.length === 1 ? loadFirmware(paths[0], options) : buildFirmware(paths, options);
}

/** Builds firmware from assembly text. */
export function assemble(source: string, options: BuildOptions = {}): Firmware {
  return assembleText(source, options);
}

/** As the options of `harness encode`. */
export interface EncodeOptions {
  coder?: CoderName;
  bitrate?: number;
  sampleRate?: SampleRate;
  trim?: boolean;
  normalize?: boolean;
}

/** Encodes WAV files, or folders of them, as a phrase each, labelled by its file's name. */
export async function encode(recordings: string | readonly string[], options: EncodeOptions = {}): Promise<SpeechFile> {
  const { coder, bitrate, sampleRate, trim, normalize } = options;
  const encoding = chooseEncoding({ coder, bitrate: bitrate?.toString(), sampleRate: sampleRate?.toString() });
  const paths = [recordings].flat();
  const phrases: Phrase[] = [];
  for (const { file, label } of findRecordings(paths)) {
    const { samples } = await loadRecording(file, { sampleRate: encoding.sampleRate, trim, normalize });
    phrases.push({ label, words: await encodePhrase(samples, encoding) });
  }
  return speechFromPhrases(paths.join(', '), phrases);
}

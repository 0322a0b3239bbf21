/** Making firmware and speech for a `Chip`. */

import type { DecoderName, SampleRate } from '../speech/coder.ts';
import { type SpeechFile, speechFromPhrases } from '../speech/qfm/speech-file.ts';
import { assembleText, type BuildOptions, buildFirmware, type Firmware, loadFirmware } from '../toolchain/index.ts';
import { SpeechMaker } from '../vocabulary/make-speech.ts';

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
  coder?: DecoderName;
  bitrate?: number;
  sampleRate?: SampleRate;
  trim?: boolean;
  normalize?: boolean;
  loudness?: boolean;
  gain?: number;
  voice?: string;
  split?: boolean;
}

/** Encodes a vocabulary, or recordings and folders of them as a phrase each, labelled by its file's name. */
export async function encode(recordings: string | readonly string[], options: EncodeOptions = {}): Promise<SpeechFile> {
  const { coder, trim, normalize, loudness, voice, split } = options;
  const [bitrate, sampleRate, gain] = [options.bitrate, options.sampleRate, options.gain].map((value) =>
    value?.toString(),
  );
  const paths = [recordings].flat();
  const settings = { coder, bitrate, sampleRate, trim, normalize, loudness, gain, voice, split, jobs: 1 };
  const maker = await SpeechMaker.open({ ...settings, recordings: paths }, () => {});
  return speechFromPhrases(paths.join(', '), await maker.make());
}

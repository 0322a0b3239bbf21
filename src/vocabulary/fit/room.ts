/** How many words of speech `--fit` may use. */

import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { DEFAULT_DEVICE, type DeviceName } from '../../isa/devices.ts';
import { canPlay, isPlayerName } from '../../players/names.ts';
import { wordsFree } from '../../players/placement.ts';
import { DECODER_NAMES, type DecoderName, SAMPLE_RATES } from '../../speech/coder.ts';
import { packPhrase, SHORT_HEADER_WORDS } from '../../speech/phrase/header.ts';
import { isSpeechFile } from '../../speech/qfm/file-name.ts';
import { MAX_SPEECH_WORDS } from '../../speech/qfm/speech-file.ts';
import { formatQfm } from '../../speech/qfm/text.ts';
import { displayPath } from '../../support/display-path.ts';
import { InputError } from '../../support/errors.ts';
import { parseCount } from '../../support/numbers.ts';
import { forOption, Problems, quote } from '../../support/problems.ts';
import { isImagePath } from '../../toolchain/files/image-names.ts';
import { withStandIn } from '../../toolchain/files/stand-in.ts';
import { buildFirmware, type Firmware } from '../../toolchain/index.ts';
import { segmentUpTo } from '../../toolchain/locate.ts';
import { freeRuns } from '../../toolchain/memory-use.ts';

export interface Room {
  /** Ends a phrase such as "the 24,000 words …". */
  description: string;
  /** Those that can be played at all. */
  coders: readonly DecoderName[];
  /** The words that are left for speech in these coders. Negative infinity if their decoders cannot be linked. */
  wordsFor(coders: readonly DecoderName[]): number;
}

export interface RoomRequest {
  /** A count of words, a bundled player or a firmware's source. */
  fit: string;
  device?: DeviceName;
  /** The .qfm that is being made, and its labels. */
  output: string;
  labels: readonly string[];
}

export function findRoom(request: RoomRequest): Room {
  const { fit, device, output } = request;
  if (!existsSync(fit) && /^[-+\d][\d\s,._']*(?:[a-z]*|x[\da-f]+)$/i.test(fit)) {
    if (device) throw new InputError('--device needs a firmware to fit, not a count of words');
    const words = forOption('fit', () => parseCount(fit, ['words', 'word'], 1, MAX_SPEECH_WORDS));
    return { description: 'that were asked for', coders: DECODER_NAMES, wordsFor: () => words };
  }
  if (isPlayerName(fit)) {
    return {
      description: `that the ${device ?? DEFAULT_DEVICE} has beside the ${fit} player`,
      coders: DECODER_NAMES.filter((coder) => canPlay(fit, coder)),
      wordsFor: (coders) => wordsFree(fit === 'talk' && coders.includes('fm') ? 'talk_fm' : fit, device),
    };
  }
  if (isImagePath(fit)) {
    throw new InputError({
      file: fit,
      message: 'a ROM image has its speech already; give --fit its source, or a count of words',
    });
  }
  if (!isSpeechFile(output))
    throw new InputError({ file: output, message: 'a firmware knows speech by its name; call it X.qfm' });
  return new FirmwareRoom(request);
}

/** Speech is measured beside what the firmware has, so it cannot have the labels of another .qfm there. */
function refuseSecondCopy(firmware: Firmware, { fit, output, labels }: RoomRequest): void {
  for (const { name, kind, value } of labels.flatMap((label) => firmware.symbols.get(label) ?? [])) {
    const file = segmentUpTo(firmware, kind, value)?.file;
    if (!file || !isSpeechFile(file)) continue;
    const [theirs, ours] = [displayPath(file), displayPath(output)];
    const message = `it takes ${quote(name)} from ${theirs}, not from ${ours}; write to that file, or have the firmware name this one`;
    throw new InputError({ file: fit, message });
  }
}

/** Builds the firmware with empty phrases in place of the speech, and sees what is left. */
class FirmwareRoom implements Room {
  readonly description: string;
  readonly coders: readonly DecoderName[];
  private sources: string[];
  /** Whether it links the decoders that its phrases need, so that the room depends on the choice. */
  private readonly linksByNeed: boolean;
  private readonly found = new Map<string, number>();

  constructor(private readonly request: RoomRequest) {
    const { fit, output } = request;
    // Firmware that does not name the speech file is built with it, as by "harness build main.asm words.qfm".
    const problems = new Problems();
    const smallest = ['pcm'] as const;
    this.sources = [fit];
    let firmware = problems.attempt(() => this.build(smallest));
    if (!firmware?.inputs.includes(resolve(output))) {
      if (firmware) refuseSecondCopy(firmware, request);
      this.sources = [fit, output];
      firmware = (firmware ? problems : new Problems()).attempt(() => this.build(smallest));
    }
    if (!firmware) throw problems.toError();
    const { symbols, device } = firmware;
    this.linksByNeed = symbols.has('TALK_NEEDED_DECODERS');
    this.coders = DECODER_NAMES.filter((coder) => this.linksByNeed || symbols.has(`${coder}_rom_start`));
    if (this.coders.length === 0)
      throw new InputError({ file: fit, message: 'it links no decoder, so it cannot speak' });
    this.description = `that ${fit} leaves in the ${device}`;
  }

  wordsFor(coders: readonly DecoderName[]): number {
    const needed = this.linksByNeed ? DECODER_NAMES.filter((coder) => coders.includes(coder)) : this.coders;
    const words = this.found.get(needed.join()) ?? this.measure(needed);
    this.found.set(needed.join(), words);
    return words;
  }

  private measure(coders: readonly DecoderName[]): number {
    const tryPadding = (words: number): Firmware | undefined => new Problems().attempt(() => this.build(coders, words));
    const firmware = tryPadding(0);
    if (!firmware) return Number.NEGATIVE_INFINITY;
    const { labels } = this.request;
    const runs = freeRuns(firmware, firmware.symbols.get(labels[0])?.kind === 'data-rom' ? 'data-rom' : 'rom');
    let [fits, fails] = [0, runs.reduce((sum, words) => sum + words, 0) + 1];
    if (runs.length === 1) fits = runs[0];
    // Where code at fixed addresses divides the ROM, only the linker knows which parts the speech can have.
    while (fails - fits > 1) {
      const middle = (fits + fails) >> 1;
      if (tryPadding(middle)) fits = middle;
      else fails = middle;
    }
    return fits + labels.length * SHORT_HEADER_WORDS;
  }

  private build(coders: readonly DecoderName[], padding = 0): Firmware {
    const { output, labels, device } = this.request;
    const phrases = labels.map((label, index) => {
      const header = { coder: coders[index % coders.length], sampleRate: SAMPLE_RATES[0], samples: 0 };
      return { label, words: packPhrase(header, new Uint16Array(index === 0 ? padding : 0)) };
    });
    return withStandIn(output, formatQfm(phrases), () => buildFirmware(this.sources, { device }));
  }
}

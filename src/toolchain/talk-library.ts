/** Finds the talk library in a ROM by its code, so that an image needs no symbols. */

export interface TalkLibrary {
  /** Each `call phrase_play`. It returns to the word after it with A3 = 0 if refused, 1 if played and 2 if stopped. */
  readonly calls: readonly number[];
  /** The call of the decoder, before which the output is open and no sample of the phrase has been made. */
  readonly decoderCall: number;
  /** `talk_decoders`, and the number of its rows. */
  readonly decoderTable: number;
  readonly coders: number;
  /** Word addresses in RAM. */
  readonly ram: Readonly<{
    /** `talk_volume`, which `talk_speed` and `talk_pitch` follow. */
    settings: number;
    /** Its high half follows it, and `grace_words_left` comes three words after that. */
    samplesLeft: number;
    speechAddress: number;
    speechPage: number;
    bufferStart: number;
    bufferEnd: number;
    outputFactor: number;
    periodsLeft: number;
  }>;
}

export const CALL_WORDS = 2;

const ANY = -1;
const CALL = 0x10aa0;
const CALL_THROUGH_A2 = 0x11a00;
const ADD_TO_A2 = 0x1c204;
const COMPARE_A2 = 0x14e00;

// The first instructions at five labels of firmware/talk. Released images hold these words, so they stay as they are.
const PHRASE_READ_HEADER = [
  CALL,
  ANY,
  0x06000,
  ANY,
  0x1c0a4,
  0x0ffe0,
  0x1c064,
  0x0b720,
  ANY,
  ANY,
  ANY,
  CALL,
  ANY,
  0x06000,
  ANY,
];
const SPEECH_READ_WORD = [0x04000, ANY, 0x10420, ANY, 0x04000, ANY];
const OUTPUT_SET_VOLUME = [0x04000, ANY, 0x14801, 0x14c06];
const DAC_ISR_RELEASE = [0x1ad61, 0x1fc60, ANY, 0x10540, ANY, 0x1fc40, ANY];
const DAC_ISR_SAMPLE_DONE = [0x1e800, ANY, 0x1e000, ANY];

function matches(rom: Uint32Array, address: number, pattern: readonly number[]): boolean {
  return pattern.every((word, index) => word === ANY || rom[address + index] === word);
}

function findAll(rom: Uint32Array, pattern: readonly number[]): number[] {
  const found: number[] = [];
  for (let at = rom.indexOf(pattern[0]); at >= 0; at = rom.indexOf(pattern[0], at + 1)) {
    if (matches(rom, at, pattern)) found.push(at);
  }
  return found;
}

const known = new WeakMap<Uint32Array, TalkLibrary | undefined>();

export function findTalkLibrary(rom: Uint32Array): TalkLibrary | undefined {
  if (!known.has(rom)) known.set(rom, search(rom));
  return known.get(rom);
}

function search(rom: Uint32Array): TalkLibrary | undefined {
  const [readHeader] = findAll(rom, PHRASE_READ_HEADER);
  if (readHeader === undefined) return undefined;
  const readWord = rom[readHeader + 1];
  const [play] = findAll(rom, [CALL, readHeader]);
  const [release] = findAll(rom, DAC_ISR_RELEASE);
  const sampleDone = findAll(rom, DAC_ISR_SAMPLE_DONE).find((at) => at > release);
  const setVolume = findAll(rom, OUTPUT_SET_VOLUME).find((at) => at > play);
  const decoderCall = rom.indexOf(CALL_THROUGH_A2, play);
  if (setVolume === undefined || sampleDone === undefined || decoderCall < 0) return undefined;
  if (!matches(rom, readWord, SPEECH_READ_WORD)) return undefined;

  const checks = rom.subarray(play, decoderCall);
  const wordAt = (address: number): number => rom[address] / 2;
  return {
    calls: findAll(rom, [CALL, play]),
    decoderCall,
    decoderTable: checks[checks.indexOf(ADD_TO_A2) + 1],
    coders: ((checks.find((word) => (word & ~0xff) === COMPARE_A2) ?? 0) & 0xff) / 2,
    ram: {
      settings: wordAt(setVolume + 1),
      samplesLeft: wordAt(readHeader + PHRASE_READ_HEADER.length - 1),
      speechPage: wordAt(readWord + 1),
      speechAddress: wordAt(readWord + 5),
      bufferEnd: wordAt(release + 2),
      bufferStart: wordAt(release + 6),
      outputFactor: wordAt(sampleDone + 1),
      periodsLeft: wordAt(sampleDone + 3),
    },
  };
}

/** Follows the talk library, and so knows each of its phrases to the sample. */
import * as Cell from '../../chip/cells.ts';
import type { Machine } from '../../chip/index.ts';
import { INTERRUPT } from '../../chip/peripherals/interrupts.ts';
import { VOICE_UNITY } from '../../speech/coder.ts';
import { describeMissingDecoder, headerAt, type RomAddress } from '../../toolchain/linked-speech.ts';
import { CALL_WORDS, type TalkLibrary } from '../../toolchain/talk-library.ts';
import type { DacClock, Mark } from './dac-clock.ts';
import type { ImposedLengths } from './entry.ts';
import { addressLabel, type PhraseIndex } from './phrase-index.ts';

export interface Playback {
  readonly label: string;
  readonly data: number;
  readonly voice?: string;
  readonly start: Mark;
  /** Over-sampling glides from its last sample to silence for this many periods. */
  readonly glide: number;
  /** Set once its last sample is in the buffer. */
  end?: Mark;
  stopped?: boolean;
}

const RESULT = { refused: 0, stopped: 2 };
/** In their order in RAM. A value out of range means the default. */
const SETTINGS = [
  { name: 'volume', min: 1, max: 6, usual: 6 },
  { name: 'speed', min: 128, max: 512, usual: VOICE_UNITY },
  { name: 'pitch', min: 128, max: 512, usual: VOICE_UNITY },
];
const GRACE_WORDS_OFFSET = 4;
const IN_PROGRAM_ROM = 0x8000;
const PAGE_BYTES = 0x10000;
/** A word sounds in the period after the one in which the handler writes it, and this one's word is written. */
const PERIODS_TO_NEXT_WORD = 2;

export class TalkProbe {
  readonly playbacks: Playback[] = [];
  imposedLengths: ImposedLengths | undefined;
  /** The phrase that the library was last asked for. */
  private request: RomAddress = { space: 'rom', address: 0 };

  /** A player speaks until it meets no phrase, so `isPlayer` makes that no finding. */
  constructor(
    private readonly machine: Machine,
    private readonly library: TalkLibrary,
    private readonly phrases: PhraseIndex,
    private readonly clock: DacClock,
    private readonly isPlayer: boolean,
  ) {
    const { probes } = machine;
    for (const call of library.calls) {
      probes.onReach(call, () => this.noteRequest());
      probes.onReach(call + CALL_WORDS, () => this.noteResult());
    }
    probes.onReach(library.decoderCall, () => this.noteStart());
  }

  private noteRequest(): void {
    const { ram } = this.machine.state;
    const [page, address] = [ram[this.library.ram.speechPage], ram[this.library.ram.speechAddress]];
    this.request =
      page & IN_PROGRAM_ROM ? { space: 'rom', address } : { space: 'data-rom', address: page * PAGE_BYTES + address };
  }

  private noteStart(): void {
    const phrase = this.phrases.at(this.request);
    const data = this.phrases.checksum(phrase);
    const glide = this.machine.state.ram[this.library.ram.outputFactor] - 1;
    this.playbacks.push({ label: phrase.labels[0], data, voice: this.voice(), start: this.nextSample(), glide });
    const periods = this.imposedLengths?.get(phrase.labels[0])?.shift();
    if (periods !== undefined) this.imposeSamples(Math.floor(periods / (glide + 1)), phrase);
  }

  private settings(): number[] {
    return SETTINGS.map(({ min, max, usual }, index) => {
      const value = this.machine.state.ram[this.library.ram.settings + index];
      return value >= min && value <= max ? value : usual;
    });
  }

  private voice(): string | undefined {
    const values = this.settings();
    const unusual = SETTINGS.flatMap(({ name, usual }, index) =>
      values[index] === usual ? [] : `${name}=${values[index]}`,
    );
    return unusual.join(' ') || undefined;
  }

  /** Past the end of its stream the decoder is given zeros, for as long as it has words of grace. */
  private imposeSamples(heard: number, phrase: RomAddress): void {
    const [, speed] = this.settings();
    const followsSpeed = headerAt(this.phrases.roms, phrase)?.coder === 'melp';
    const samples = Math.round(followsSpeed ? (heard * speed) / VOICE_UNITY : heard);
    const { ram } = this.machine.state;
    const { samplesLeft } = this.library.ram;
    ram.set([samples & 0xffff, samples >>> 16], samplesLeft);
    ram[samplesLeft + GRACE_WORDS_OFFSET] = 0xffff;
  }

  private noteResult(): void {
    const { request, machine } = this;
    const playback = this.playbacks.at(-1);
    const { cells } = machine.state;
    const result = cells[Cell.AC + cells[Cell.AP + 3]];
    if (result === RESULT.refused) this.reportRefusal(request);
    else if (playback && result === RESULT.stopped) playback.stopped = true;
    else if (playback) playback.end = this.nextSample();
  }

  /** When the next sample that is put into the buffer will sound. The words that wait before it are tagged. */
  private nextSample(): Mark {
    const { state, interruptFlags, dacPosition } = this.machine;
    const { bufferStart, bufferEnd, outputFactor, periodsLeft } = this.library.ram;
    let waiting = 0;
    for (let word = bufferStart; word < bufferEnd; word++) waiting += state.tags[word];
    const periods = (waiting - 1) * state.ram[outputFactor] + state.ram[periodsLeft];
    const handlerIsDue = dacPosition !== undefined && (interruptFlags >> INTERRUPT.dac) & 1;
    return this.clock.mark(PERIODS_TO_NEXT_WORD - Number(handlerIsDue) + periods);
  }

  private reportRefusal(request: RomAddress): void {
    const { machine, phrases } = this;
    const header = headerAt(phrases.roms, request);
    const call = machine.get('TOS') - CALL_WORDS;
    if (!header && (this.isPlayer || this.callsSpeakNext(call))) return;
    const where = `${addressLabel(request)}${request.space === 'rom' ? '' : ' of the data ROM'}`;
    const reason = header
      ? describeMissingDecoder(phrases.at(request).labels.slice(0, 1), header.coder)
      : `no phrase begins at ${where}; ${advise(phrases, request)}`;
    const [what, advice] = reason.split('; ');
    machine.report('unplayable-phrase', () => `${what}, so a speak played nothing; ${advice}`, call);
  }

  /** `speak_next` is how a firmware finds the end of a list. It begins one call before that of `phrase_play`. */
  private callsSpeakNext(call: number): boolean {
    return this.machine.state.rom[call + 1] === this.machine.pc - 2 * CALL_WORDS;
  }
}

function advise(phrases: PhraseIndex, { space, address }: RomAddress): string {
  const twin: RomAddress = { space: 'data-rom', address };
  return space === 'rom' && headerAt(phrases.roms, twin)
    ? `${phrases.at(twin).labels[0]} has that address in the data ROM, and needs speak_data_rom`
    : 'check the address or the index of its table';
}

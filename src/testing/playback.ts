import { Machine, type Observer, type Stop, TICKS_PER_SECOND, Translator } from '../chip/index.ts';
import { symbolValue } from '../players/build.ts';
import { loadPlayer, type PlayerName, type PlayerSettings, playerFor } from '../players/index.ts';
import { DECODER_NAMES } from '../speech/coder.ts';
import { speechFromPhrases } from '../speech/qfm/speech-file.ts';
import type { Firmware } from '../toolchain/index.ts';

export interface PlaybackSettings extends PlayerSettings {
  /** Default: the smallest that can play the phrases. */
  player?: PlayerName;
  randomSeed?: number;
  /** Default: the translator. */
  engine?: 'interpreter' | 'translator';
  /** Called before the run, to attach observers. */
  prepare?(machine: Machine, firmware: Firmware): void;
}

export interface Playback {
  stop: Stop;
  /** What left the DAC. */
  samples: Int16Array;
  machine: Machine;
  firmware: Firmware;
  /** The share of cycles that the worst frame took, library included: see `LoadGauge`. */
  worstLoad: number;
  /** Of the player's decoders and their tables, without the library. */
  romWords: number;
}

/** The stack that the library promises to keep within, a decoder's calls and the DAC interrupt included. */
export const TALK_STACK_WORDS = 12;

const FRAME_SAMPLES = 160;
const translators = new WeakMap<Firmware, Translator>();

/** Plays phrases on a bundled player. Read the machine's RAM before playing again: machines share a translator. */
export function playOnFirmware(words: Uint16Array | readonly Uint16Array[], settings: PlaybackSettings = {}): Playback {
  const phrases = (words instanceof Uint16Array ? [words] : words).map((words, index) => ({
    label: `p${index}`,
    words,
  }));
  const speech = [speechFromPhrases('speech', phrases)];
  const load = loadPlayer(settings.player ?? playerFor(speech), speech, settings);
  const { firmware, device, rom, dataRom } = load;
  const translator = settings.engine === 'interpreter' ? undefined : translatorFor(firmware);

  const machine = new Machine({ rom, device, dataRom, translator, randomSeed: settings.randomSeed });
  const gauge = new LoadGauge(machine, FRAME_SAMPLES * (settings.oversample ?? 1));
  load.attach(machine);
  machine.observe(gauge);
  settings.prepare?.(machine, firmware);
  const stop = machine.run({ untilTime: Math.ceil(1.1 * load.seconds + 2) * TICKS_PER_SECOND });
  const { samples } = machine.recording;
  return { stop, samples, machine, firmware, worstLoad: gauge.worst, romWords: decoderRomWords(firmware) };
}

function translatorFor(firmware: Firmware): Translator {
  const translator = translators.get(firmware) ?? new Translator();
  translators.set(firmware, translator);
  return translator;
}

function decoderRomWords(firmware: Firmware): number {
  return DECODER_NAMES.filter((name) => firmware.symbols.has(`${name}_rom_start`)).reduce(
    (sum, name) => sum + symbolValue(firmware, `${name}_rom_end`) - symbolValue(firmware, `${name}_rom_start`),
    0,
  );
}

/** The greatest share of cycles awake in any 160 samples (20 ms at 8 kHz), wherever they start. */
class LoadGauge implements Observer {
  worst = 0;
  private readonly cycles: Float64Array;
  private readonly awake: Float64Array;
  private periods = 0;

  constructor(
    private readonly machine: Machine,
    windowPeriods: number,
  ) {
    this.cycles = new Float64Array(windowPeriods);
    this.awake = new Float64Array(windowPeriods);
  }

  interruptTaken(): void {
    const { cycles, measures } = this.machine;
    const slot = this.periods % this.cycles.length;
    if (this.periods++ >= this.cycles.length) {
      this.worst = Math.max(this.worst, (measures.awakeCycles - this.awake[slot]) / (cycles - this.cycles[slot]));
    }
    this.cycles[slot] = cycles;
    this.awake[slot] = measures.awakeCycles;
  }
}

import { existsSync } from 'node:fs';
import { type BoardDescription, parseBoard } from '../board/board-file.ts';
import { Translator } from '../chip/index.ts';
import type { DeviceName } from '../isa/devices.ts';
import { translationOf } from '../players/index.ts';
import { readSpeechFile, type SpeechFile } from '../speech/qfm/speech-file.ts';
import { displayPath } from '../support/display-path.ts';
import { InputError } from '../support/errors.ts';
import { Problems } from '../support/problems.ts';
import { readText } from '../support/text.ts';
import { findFile } from '../toolchain/files/paths.ts';
import { type Firmware, loadFirmware } from '../toolchain/index.ts';
import { readStimulus, type Stimulus } from './stimulus-file.ts';

/** Remembers results and refusals, and forgets the least recently used once their weights pass `capacity`. */
class Memo<Value> {
  private readonly entries = new Map<string, Value | InputError>();
  private weight = 0;

  constructor(
    private readonly capacity: number,
    private readonly weighValue: (value: Value) => number,
  ) {}

  get(key: string, make: () => Value): Value {
    const entry = this.entries.get(key) ?? this.admit(make);
    this.entries.delete(key);
    this.entries.set(key, entry);
    if (entry instanceof InputError) throw entry;
    return entry;
  }

  private admit(make: () => Value): Value | InputError {
    let entry: Value | InputError;
    try {
      entry = make();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      entry = error;
    }
    this.weight += this.weigh(entry);
    for (const [key, oldest] of this.entries) {
      if (this.weight <= this.capacity) break;
      this.entries.delete(key);
      this.weight -= this.weigh(oldest);
    }
    return entry;
  }

  private weigh(entry: Value | InputError): number {
    return entry instanceof InputError ? 1 : this.weighValue(entry);
  }
}

/** A suite written on Windows may spell a path in another case than the file has. */
function respell(path: string): string {
  return existsSync(path) ? path : displayPath(findFile(path, ['.']) ?? path);
}

const MAX_FIRMWARES = 128;
const MAX_BOARDS = 128;
const MAX_BOARD_BYTES = 1 << 20;
const MAX_SPEECH_WORDS = 1 << 21;
const MAX_STIMULUS_EVENTS = 1 << 17;
/** What a file costs to keep besides its words or events. */
const FILE_WEIGHT = 256;

/**
 * Firmware, its translation, speech, board and stimulus files, each made once for all the runs that use it. Nothing is kept
 * on disk and a cache serves one command, so it cannot go stale.
 */
export class BuildCache {
  private readonly firmwares = new Memo<Firmware>(MAX_FIRMWARES, () => 1);
  private readonly speechFiles = new Memo<SpeechFile>(MAX_SPEECH_WORDS, ({ words }) => FILE_WEIGHT + words.length);
  private readonly stimuli = new Memo<Stimulus>(
    MAX_STIMULUS_EVENTS,
    ({ events, checks }) => FILE_WEIGHT + events.length + checks.length,
  );
  private readonly boards = new Memo<BoardDescription>(MAX_BOARDS, () => 1);
  private readonly translators = new WeakMap<Firmware, Translator>();

  firmware(path: string, device?: DeviceName): Firmware {
    return this.firmwares.get(`${device ?? ''}:${path}`, () => loadFirmware(respell(path), { device }));
  }

  speech(path: string): SpeechFile {
    return this.speechFiles.get(path, () => readSpeechFile(respell(path)));
  }

  stimulus(path: string): Stimulus {
    return this.stimuli.get(path, () => readStimulus(respell(path)));
  }

  board(path: string): BoardDescription {
    return this.boards.get(path, () => {
      const [file, problems] = [respell(path), new Problems()];
      return { ...parseBoard(readText(file, MAX_BOARD_BYTES, problems), file), warnings: problems.warnings };
    });
  }

  /** It serves one machine at a time: read a machine's state before the next one on this firmware is made. */
  translator(firmware: Firmware): Translator {
    const translator = this.translators.get(firmware) ?? new Translator({ translation: translationOf(firmware) });
    this.translators.set(firmware, translator);
    return translator;
  }
}

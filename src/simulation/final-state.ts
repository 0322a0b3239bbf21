/** What `harness exec` leaves behind: the chip's state as JSON, and its sound. */
import { recordingToPcm } from '../audio/dac-recording.ts';
import { pdmPieces } from '../audio/pdm/stream.ts';
import { wavPieces } from '../audio/wav/write.ts';
import type { Measures, Recording, SleepDepth } from '../chip/index.ts';
import { type Content, writeTogether } from '../support/files.ts';
import type { Outcome, Simulation } from './simulation.ts';
import type { Said } from './transcript/entry.ts';

/** The object that `exec --json` prints, with the fields of the board's parts besides. Values are unsigned. */
export interface FinalState extends Outcome {
  registers: Record<string, number>;
  ram: number[];
  tags: number[];
  symbols: Record<string, number>;
  /** The levels on the pins of each port that the device has. */
  ports: Record<string, number>;
  audio: { samples: number; sampleRate: number };
  said: Said[];
  measures: Measures;
  sleep: SleepDepth;
}

export function finalState({ machine, firmware, board, said }: Simulation, outcome: Outcome): FinalState {
  const { stop, cycles, seconds, diagnostics, failures } = outcome;
  const { samples, sampleRate } = recordingToPcm(machine.recording);
  return {
    stop,
    cycles,
    seconds,
    registers: machine.registers,
    ram: [...machine.state.ram],
    tags: [...machine.state.tags],
    symbols: Object.fromEntries(
      [...firmware.symbols].map(([name, { value }]) => [name, value < 0 ? value & 0xffff : value]),
    ),
    diagnostics,
    failures,
    ports: Object.fromEntries(machine.device.ports.map((port) => [`P${port}`, machine.pins.levels(port)])),
    audio: { samples: samples.length, sampleRate: samples.length > 0 ? sampleRate : 0 },
    said,
    measures: machine.measures,
    sleep: machine.sleepDepth,
    ...board.state,
  };
}

export interface SoundFiles {
  wav?: string;
  pdm?: string;
}

/** The pulse stream is made as it is written, so its length costs no memory. */
export function writeSound(recording: Recording, { wav, pdm }: SoundFiles): void {
  const files: [string, Content][] = [];
  if (wav !== undefined) files.push([wav, wavPieces(recordingToPcm(recording))]);
  if (pdm !== undefined) files.push([pdm, pdmPieces(recording)]);
  writeTogether(files);
}

/** A run that somebody plays with as it goes. Its presses, as a stimulus file, give the same run again. */
import crc32 from 'crc-32';
import { LiveSound } from '../audio/live-sound.ts';
import { toTicks } from '../chip/index.ts';
import { ChipRun, type RunInputs, type RunSettings } from './chip-run.ts';
import type { Finding } from './outcome.ts';

/** A row of the stimulus file. Whole milliseconds read well, and come back as the same ticks. */
export interface LiveEvent {
  milliseconds: number;
  pin: string;
  level: 'press' | 'release' | 0 | 1;
}

/** A click of the mouse can be shorter than any finger's press, and than the firmware's debouncing. */
const SHORTEST_PRESS_MS = 80;
const SHORTEST_RELEASE_MS = 50;
const RESET_MS = 10;
const ZEROS = new Uint8Array(1 << 14);

export class LiveRun {
  readonly chip: ChipRun;
  readonly sound = new LiveSound();
  /** How far it has run. */
  milliseconds = 0;
  findings: readonly Finding[] = [];
  /** A fault has stopped it for good. */
  hasFaulted = false;
  private readonly scheduled: LiveEvent[] = [];
  private readonly latest = new Map<string, LiveEvent>();
  private crc = 0;

  constructor(settings: RunSettings, inputs: RunInputs) {
    const sink = {
      addSamples: (samples: Int16Array) =>
        this.digest(new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength)),
      addSilence: (periods: number) => {
        for (let bytes = 2 * periods; bytes > 0; bytes -= ZEROS.length) this.digest(ZEROS.subarray(0, bytes));
      },
    };
    this.chip = new ChipRun(settings, { ...inputs, sink });
    const { machine } = this.chip;
    machine.observe({
      dacLevelChanged: (pulses, setting) =>
        this.sound.play(machine.time / toTicks(1), pulses << (15 - setting.bits), setting),
    });
  }

  /** Those that have happened, in order. */
  get events(): LiveEvent[] {
    const past = this.scheduled.filter(({ milliseconds }) => milliseconds < this.milliseconds);
    return past.sort((a, b) => a.milliseconds - b.milliseconds);
  }

  /** The CRC-32 of the samples so far, as a WAV of the run holds them. The samples themselves are not kept. */
  get checksum(): number {
    return this.crc >>> 0;
  }

  /** Runs on, and gives the sound of that time. */
  advance(milliseconds: number): Float32Array<ArrayBuffer> {
    this.milliseconds += milliseconds;
    const seconds = this.milliseconds / 1000;
    if (!this.hasFaulted) {
      // The time of a halted chip stands still unless something is due.
      this.chip.machine.at(toTicks(seconds), () => {});
      const { stop, diagnostics } = this.chip.run({ duration: { seconds } });
      this.findings = diagnostics;
      this.hasFaulted = stop === 'fault';
    }
    return this.sound.take(seconds);
  }

  press(key: string): void {
    if (this.latest.get(key)?.level === 'press') return;
    this.schedule(key, 'press', SHORTEST_RELEASE_MS, () => this.chip.board.press(key));
  }

  release(key: string): void {
    if (this.latest.get(key)?.level !== 'press') return;
    this.schedule(key, 'release', SHORTEST_PRESS_MS, () => this.chip.board.release(key));
  }

  reset(): void {
    for (const level of [0, 1] as const)
      this.schedule('RESET', level, RESET_MS, () => this.chip.machine.setReset(level));
  }

  /** At the next whole millisecond, but no sooner than `spacing` after the last event of that pin. */
  private schedule(pin: string, level: LiveEvent['level'], spacing: number, action: () => void): void {
    const earliest = (this.latest.get(pin)?.milliseconds ?? -spacing) + spacing;
    const event = { milliseconds: Math.max(this.milliseconds + 1, earliest), pin, level };
    this.latest.set(pin, event);
    this.scheduled.push(event);
    this.chip.machine.at(toTicks(event.milliseconds / 1000), action);
  }

  private digest(bytes: Uint8Array): void {
    this.crc = crc32.buf(bytes, this.crc);
  }
}

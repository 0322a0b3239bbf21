import { recordingToPcm } from '../audio/dac-recording.ts';
import type { Pcm } from '../audio/sound.ts';
import { Hd44780 } from '../board/hd44780/hd44780.ts';
import { Led } from '../board/led.ts';
import { type Measures, type SleepDepth, TICKS_PER_SECOND, toTicks } from '../chip/index.ts';
import { type Accessor, describeDataAmbiguity, findData, toSigned } from '../debug/places.ts';
import type { Finding } from '../simulation/outcome.ts';
import { Simulation } from '../simulation/simulation.ts';
import type { EndSettings } from '../simulation/stop-condition.ts';
import type { Said } from '../simulation/transcript/entry.ts';
import { type Duration, parseDuration } from '../support/duration.ts';
import { InputError } from '../support/errors.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import { parsePlace } from '../toolchain/places.ts';
import { checkGolden, type GoldenOptions, type GoldenResult } from './golden.ts';
import { type ChipOptions, settingsOf, unknownOptions } from './options.ts';

/** The firmware faulted, timed out, or halted before it reached its goal. */
export class FirmwareError extends Error {
  override readonly name = 'FirmwareError';

  constructor(
    message: string,
    readonly diagnostics: readonly Finding[],
  ) {
    super(message);
  }
}

export interface RunOptions {
  /** Emulated time from now, such as `250ms` or `5000cy`. Default: a minute beyond any speech or stimulus. */
  timeout?: string;
}

/** An emulated chip under a test's control. It is powered up when made, and stands still between runs. */
export class Chip {
  private readonly simulation: Simulation;
  private findings: readonly Finding[] = [];
  private hasFailed = false;

  /** `firmware` is what `build` gives, the path of a source, project or image, or a bundled player's name. */
  constructor(firmware: Firmware | string, options: ChipOptions = {}) {
    this.simulation = new Simulation({ ...settingsOf(options), firmware });
    for (const warning of unknownOptions(options)) this.simulation.warn(warning);
  }

  /** Emulated time since power-up. */
  get seconds(): number {
    return this.simulation.machine.time / TICKS_PER_SECOND;
  }

  get cycles(): number {
    return this.simulation.machine.cycles;
  }

  /** Everything that has left the DAC so far. */
  get audio(): Pcm {
    const { samples, sampleRate } = recordingToPcm(this.simulation.machine.recording);
    return { samples: samples.slice(), sampleRate };
  }

  /** The phrases and other sounds so far, in order. */
  get said(): Said[] {
    return this.simulation.said;
  }

  /** Warnings, and the errors that made a run throw. */
  get diagnostics(): readonly Finding[] {
    return this.findings;
  }

  /** What was doubtful in the sources, the files and the names that were used. */
  get warnings(): readonly string[] {
    return this.simulation.warnings;
  }

  get measures(): Measures {
    return this.simulation.machine.measures;
  }

  /** Whether each LED of the board is lit, by its name. */
  get leds(): Record<string, boolean> {
    return Object.fromEntries(this.simulation.board.all(Led).map(({ name, isLit }) => [name, isLit]));
  }

  get sleep(): SleepDepth {
    return this.simulation.machine.sleepDepth;
  }

  /** The rows of the board's display. */
  get display(): readonly string[] {
    return this.simulation.board.find(Hd44780).lines;
  }

  /** Runs until the chip sleeps with nothing to wake it. */
  run({ timeout }: RunOptions = {}): void {
    this.runWith({ timeout: this.fromNow(timeout) });
  }

  /** Runs until the instruction at a place or word address is next. Called again, it waits for the next time. */
  runTo(until: string | number, { timeout }: RunOptions = {}): void {
    this.runWith({ until, timeout: this.fromNow(timeout) });
  }

  /** Lets emulated time pass, such as `20ms` or `5000cy`, even if the chip is asleep. */
  runFor(time: string): void {
    const { machine } = this.simulation;
    const duration = this.fromNow(time) as Duration;
    const seconds =
      'seconds' in duration ? duration.seconds : this.seconds + (duration.cycles - this.cycles) / machine.cpuHz;
    // A chip that waits for a pin counts as halted, and its time stands still, unless something is due.
    machine.at(toTicks(seconds), () => {});
    this.runWith({ duration });
  }

  /** Drives a pin (`PD2`), a port (`PF`) or `RESET`. `'Z'` lets a pin or port float again. */
  drive(pin: string, level: number | 'Z'): void {
    const { machine } = this.simulation;
    if (pin.toUpperCase() === 'RESET') {
      if (level !== 0 && level !== 1) throw new InputError(`RESET takes 0 or 1, not ${level}`);
      machine.setReset(level);
    } else if (level === 'Z') {
      machine.pins.release(pin);
    } else {
      machine.pins.drive(pin, level);
    }
  }

  /** Presses a key or button of the board, and holds it until `release`. */
  press(key: string | number): void {
    this.simulation.board.press(String(key));
  }

  release(key: string | number): void {
    this.simulation.board.release(String(key));
  }

  setVoltage(pin: string, volts: number): void {
    this.simulation.machine.pins.setVoltage(pin, volts);
  }

  /** The unsigned value of a variable (`count`, `buffer[2]`), register, flag, port, pin or `ram:WORD`. */
  read(name: string): number {
    return this.find(name).read();
  }

  /** The same as a two's-complement number. */
  readSigned(name: string): number {
    const place = this.find(name);
    return toSigned(place, place.read());
  }

  /** `value` may be negative, or the name of a symbol. */
  write(name: string, value: number | string): void {
    this.simulation.warn(this.simulation.presets.assign(parsePlace(name), value));
  }

  /** Checks the sound so far, against `golden` (a `.wav`) and the `.pdm.txt` and `.said.txt` beside it. */
  compareWithGolden(golden: string, options: GoldenOptions = {}): GoldenResult {
    if (this.hasFailed)
      return { passed: false, message: 'the run failed, so its sound is neither judged nor recorded' };
    const { machine, transcript } = this.simulation;
    return checkGolden({ recording: machine.recording, entries: transcript.entries }, golden, options);
  }

  private find(name: string): Accessor {
    const { machine, firmware } = this.simulation;
    const place = parsePlace(name);
    this.simulation.warn(describeDataAmbiguity(firmware, place));
    return findData(machine, firmware, place);
  }

  private fromNow(time: string | undefined): Duration | undefined {
    if (time === undefined) return undefined;
    const span = parseDuration(time);
    return 'cycles' in span ? { cycles: this.cycles + span.cycles } : { seconds: this.seconds + span.seconds };
  }

  private runWith(ending: EndSettings): void {
    const { diagnostics, failures } = this.simulation.run(ending);
    this.findings = diagnostics;
    this.hasFailed = failures.length > 0;
    if (this.hasFailed) throw new FirmwareError(failures.map(({ message }) => message).join('\n'), diagnostics);
  }
}

/** One run of one firmware, from power-up to its outcome. It reads no file, so a browser can run it too. */

import { Board } from '../board/board.ts';
import { type BoardDescription, parsePart } from '../board/board-file.ts';
import { Machine, TICKS_PER_SECOND, type Translator, toTicks } from '../chip/index.ts';
import type { SoundSink } from '../chip/recording.ts';
import { attachStrictChecks } from '../debug/strict/index.ts';
import { DEVICES } from '../isa/devices.ts';
import { formatProblem } from '../support/errors.ts';
import { Problems } from '../support/problems.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import { watchDeferredInterrupts } from './deferred-interrupts.ts';
import { bindExpectation, checkDacSetting } from './expect.ts';
import { findingsOf, hasLostItsStack, type Reported, reportEnd } from './findings.ts';
import { describeFinding, type Failure, type Finding, formatSeconds, type Stop } from './outcome.ts';
import { Presets } from './presets.ts';
import type { Program } from './program.ts';
import type { Assignment } from './settings/entries.ts';
import type { SimulationSettings } from './settings/settings.ts';
import { isChecked } from './settings/severities.ts';
import { hasHost, StimulusDriver } from './stimulus-driver.ts';
import type { Stimulus } from './stimulus-file.ts';
import { type EndSettings, StopCondition } from './stop-condition.ts';
import { TimedExpectations } from './timed-expectations.ts';
import { type Said, saidOf } from './transcript/entry.ts';
import { TranscriptRecorder } from './transcript/recorder.ts';
import { Underruns } from './underruns.ts';

export type RunSettings = Omit<SimulationSettings, 'firmware'>;

/** What the files that the settings name hold. */
export interface RunInputs {
  program: Program;
  board?: BoardDescription;
  stimulus?: Stimulus;
  translator?: Translator;
  /** Takes the sound in place of the machine's `recording`. */
  sink?: SoundSink;
}

export interface Outcome {
  stop: Stop;
  cycles: number;
  seconds: number;
  diagnostics: Finding[];
  /** Empty after a clean run in which every expectation held. */
  failures: Failure[];
}

export class ChipRun {
  /** Powered up, with `set` applied. Observers may be added before `run`; the sound is its `recording` after. */
  readonly machine: Machine;
  readonly firmware: Firmware;
  readonly board: Board;
  readonly transcript: TranscriptRecorder;
  readonly presets: Presets;
  /** Of the build, the player, the stimulus and the settings. */
  readonly warnings: string[];

  readonly timedExpectations: TimedExpectations;
  /** The time up to which the run is known to have work: its speech, stimulus and presses. */
  readonly busySeconds: number;

  private readonly underruns: Underruns;
  private readonly driver: StimulusDriver;
  private readonly expectations: (() => string | undefined)[];

  /** Throws an `InputError` with all of `problems`, and whatever is wrong with `settings` besides. */
  constructor(
    private readonly settings: RunSettings,
    inputs: RunInputs,
    problems = new Problems(),
  ) {
    const { program, stimulus } = inputs;
    const machine = problems.attempt(() => powerUp(inputs, settings), {}, 'device');
    if (!machine) throw problems.toError();

    const { firmware } = program;
    this.machine = machine;
    this.firmware = firmware;
    this.warnings = [
      ...program.warnings,
      ...[inputs.board, stimulus].flatMap((read) => read?.warnings ?? []).map(formatProblem),
    ];
    this.presets = new Presets(machine, firmware);
    this.transcript = new TranscriptRecorder(machine, program);
    this.underruns = new Underruns(machine, firmware);
    watchDeferredInterrupts(machine, firmware);
    this.board = wire(machine, inputs.board, settings.display, problems);
    this.driver = new StimulusDriver(machine, this.board, problems, stimulus, settings.press);
    this.timedExpectations = new TimedExpectations(this, problems, stimulus);

    this.expectations = (settings.expect ?? []).flatMap(
      (expectation) =>
        problems.attempt(() => bindExpectation(expectation, this), {}, `expect ${expectation.text}`) ?? [],
    );
    // PC comes first, since it decides whether the start-up code runs.
    const isPc = ({ place }: Assignment): number => Number(place.text.toUpperCase() === 'PC');
    for (const { text, place, value } of settings.set?.toSorted((a, b) => isPc(b) - isPc(a)) ?? []) {
      const doubt = problems.attempt(() => this.presets.assign(place, value, text), {}, `set ${text}`);
      this.warn(doubt && `set ${text}: ${doubt}`);
    }
    this.busySeconds = Math.max(program.seconds ?? 0, this.driver.lastSeconds);
    const condition = problems.attempt(() => new StopCondition(settings, firmware, this.busySeconds), {}, 'until');
    this.warn(condition?.ambiguity);
    problems.throwIfAny();
  }

  /** The phrases and other sounds so far. */
  get said(): Said[] {
    return this.transcript.entries.map(saidOf);
  }

  /** May be called again with another end. The diagnostics are those of all the calls so far. */
  run(endSettings: EndSettings = this.settings): Outcome {
    const { machine, settings } = this;
    const condition = new StopCondition(
      endSettings,
      this.firmware,
      Math.max(this.busySeconds, machine.time / TICKS_PER_SECOND),
    );
    const chipStop = this.presets.runThrough(condition.limits, (limits) =>
      this.driver.run(limits, condition.statedEnds, this.timedExpectations),
    );
    const end = condition.meaningOf(chipStop, machine);
    machine.countAsAsleep(end === 'halt' ? condition.cyclesLeft(machine) : 0);
    const { cycles } = machine;
    const seconds = machine.time / TICKS_PER_SECOND;
    const reported: Reported[] = this.underruns.explain(machine.diagnostics, settings.strict);
    if (end === 'timeout') {
      reported.push(reportEnd(machine, 'timeout', condition.timeoutMessage));
    } else if (end === 'limit' && condition.goal && condition.isOutOfCycles(machine)) {
      reported.push(
        reportEnd(machine, 'max-cycles', `--max-cycles ended the run before it reached ${condition.goal.name}`),
      );
    }
    const diagnostics = findingsOf(reported, { ...settings, machine, firmware: this.firmware });

    const faults = diagnostics.filter(({ severity }) => severity === 'error').map(describeFinding);
    const stop = end === 'timeout' || hasLostItsStack(reported, settings.checks) ? 'fault' : end;
    const unmet = [
      ...this.timedExpectations.failures,
      ...this.unmetExpectations(stop, seconds, condition),
      ...(stop !== 'fault' && endSettings === settings ? this.leftUndone(stop, seconds) : []),
    ];
    const failures = [
      ...faults.map((message): Failure => ({ kind: 'fault', message })),
      ...unmet.map((message): Failure => ({ kind: 'expectation', message })),
    ];
    return { stop, cycles, seconds, diagnostics, failures };
  }

  /** Notes something doubtful in the settings. */
  warn(message: string | undefined): void {
    const warning = `warning: ${message}`;
    if (message !== undefined && !this.warnings.includes(warning)) this.warnings.push(warning);
  }

  /** A run that was cut off by a fault has reached no state worth judging. */
  private unmetExpectations(stop: Stop, seconds: number, condition: StopCondition): string[] {
    const { goal } = condition;
    if (stop === 'fault') return [];
    const unmet = checkDacSetting(this.machine, this.settings);
    if (stop === 'limit' && goal && !condition.isOutOfCycles(this.machine)) {
      unmet.push(`the run came to the end of its duration at ${formatSeconds(seconds)} before it reached ${goal.name}`);
    }
    if (stop === 'halt') {
      const halted = `the chip halted at ${formatSeconds(seconds)}`;
      if (goal) unmet.push(`${halted} before it reached ${goal.name}`);
      for (const { unfinished } of this.board.parts) if (unfinished) unmet.push(`${halted}, and ${unfinished}`);
    }
    return [...unmet, ...this.expectations.flatMap((judge) => judge() ?? [])];
  }

  /** What the case asks for after the end of its run. */
  private leftUndone(stop: Stop, seconds: number): string[] {
    // A chip that halts at the moment of a press has ignored it, but one that is stopped then has had no chance.
    const end = this.machine.time + Number(stop === 'halt');
    const press = this.settings.press?.find(({ from }) => toTicks(from) >= end);
    const early =
      press &&
      `the run ended at ${formatSeconds(seconds)}, too soon for the press of ${press.key} at ${formatSeconds(press.from)}`;
    return [early ?? [], this.timedExpectations.unjudged ?? []].flat();
  }
}

/** The `display` column is a short form of a board file's line. */
function wire(
  machine: Machine,
  { file, parts }: BoardDescription = { parts: [] },
  display: string | undefined,
  problems: Problems,
): Board {
  const board = new Board(machine);
  for (const part of parts) problems.attempt(() => board.add(part), { file, line: part.line });
  if (display) problems.attempt(() => board.add(parsePart(display, ['hd44780'])), {}, 'display');
  return board;
}

function powerUp({ program, stimulus, translator, sink }: RunInputs, settings: RunSettings): Machine {
  const { firmware, rom, dataRom, device } = program;
  const { randomSeed, strict, floating: floatingLevel } = settings;
  const slave = hasHost(stimulus) && DEVICES[device].hasHostPort;
  const machine = new Machine({ rom, dataRom, device, translator, sink, randomSeed, slave, floatingLevel });
  program.attach?.(machine);
  attachStrictChecks(machine, firmware, strict ? undefined : (code) => isChecked(code, settings));
  return machine;
}

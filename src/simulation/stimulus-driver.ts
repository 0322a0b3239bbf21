/** The world round the chip: it drives the pins and presses the keys as a stimulus file and the `press` column say. */

import type { Board } from '../board/board.ts';
import { C604Host } from '../board/c604-host.ts';
import { type Machine, type RunLimits, type Stop, TICKS_PER_SECOND, toTicks } from '../chip/index.ts';
import { NEVER } from '../chip/scheduler.ts';
import type { Duration } from '../support/duration.ts';
import { InputError } from '../support/errors.ts';
import type { Problems } from '../support/problems.ts';
import type { Press } from './settings/presses.ts';
import type { Stimulus, StimulusEvent } from './stimulus-file.ts';
import type { TimedExpectations } from './timed-expectations.ts';

/** A C604 is in slave mode if its stimulus has a host. */
export function hasHost(stimulus: Stimulus | undefined): boolean {
  return stimulus?.events.some(({ kind }) => kind === 'host') ?? false;
}

function eventsOf({ key, from, to }: Press): StimulusEvent[] {
  return [
    { kind: 'key', key, pressed: true, time: { seconds: from } },
    { kind: 'key', key, pressed: false, time: { seconds: to } },
  ];
}

export class StimulusDriver {
  /** The time of the last row that is given in seconds. */
  readonly lastSeconds: number;
  private readonly host?: C604Host;
  /** The ticks of the events to come that are given in seconds, last first. */
  private readonly times: number[];
  /** The events that are given in cycles, last first. */
  private readonly counted: { at: number; event: StimulusEvent }[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly board: Board,
    problems: Problems,
    private readonly stimulus: Stimulus = { file: '', events: [], checks: [] },
    presses: readonly Press[] = [],
  ) {
    if (hasHost(stimulus)) this.host = board.attach(C604Host, undefined);
    const timed: { at: number; event: StimulusEvent }[] = [];
    for (const event of [...stimulus.events, ...presses.flatMap(eventsOf)]) {
      const { time, line } = event;
      if (line === undefined) problems.attempt(() => this.check(event), {}, 'press');
      else problems.attempt(() => this.check(event), { file: stimulus.file, line }, 'pin');
      if ('cycles' in time) this.counted.push({ at: time.cycles, event });
      else timed.push({ at: toTicks(time.seconds), event });
    }
    const apply = (event: StimulusEvent) => (): void => {
      this.times.pop();
      this.apply(event);
    };
    // Whether a halted chip waits for a row depends on the end of the run, so `run` decides that.
    for (const { at, event } of timed.sort((a, b) => a.at - b.at)) machine.at(at, apply(event), false);
    this.times = timed.map(({ at }) => at).reverse();
    this.counted.sort((a, b) => a.at - b.at).reverse();
    this.lastSeconds = stimulus.checks.reduce(
      (last, { time }) => Math.max(last, 'seconds' in time ? time.seconds : 0),
      (this.times[0] ?? 0) / TICKS_PER_SECOND,
    );
  }

  /**
   * Runs the machine. It pauses for the expectations, and for events in cycles, whose times are not known in advance.
   * A chip that halts waits for the next row, unless that comes after one of `statedEnds`.
   */
  run(limits: Required<RunLimits>, statedEnds: readonly Duration[], expectations: TimedExpectations): Stop {
    const { machine, counted } = this;
    for (;;) {
      const step = counted.at(-1);
      const stepCycle = step && step.at < limits.maxCycles ? step.at : NEVER;
      const { next } = expectations;
      const pause = Math.min(stepCycle, next.maxCycles);
      const stop = machine.run({
        ...limits,
        maxCycles: Math.min(limits.maxCycles, pause),
        untilTime: Math.min(limits.untilTime, next.untilTime),
      });
      if (stop === 'halt') {
        const due = Math.min(this.times.at(-1) ?? NEVER, next.untilTime, this.timeOf({ cycles: pause }));
        if (due === NEVER || statedEnds.some((end) => this.timeOf(end) < due)) return stop;
        machine.at(due, () => {});
      } else if (stop === 'limit' && machine.cycles >= stepCycle && machine.time < limits.untilTime) {
        this.apply(counted.splice(-1)[0].event);
      } else {
        if (stop !== 'fault') expectations.judgeDue();
        if (stop !== 'limit' || machine.cycles >= limits.maxCycles || machine.time >= limits.untilTime) return stop;
      }
    }
  }

  /** In ticks. It holds for a count of cycles because the clock of a sleeping chip cannot change. */
  private timeOf(moment: Duration): number {
    const { time, cycles, cpuHz } = this.machine;
    if ('seconds' in moment) return toTicks(moment.seconds);
    return time + Math.ceil(((moment.cycles - cycles) / cpuHz) * TICKS_PER_SECOND);
  }

  private check(event: StimulusEvent): void {
    const { device, pins } = this.machine;
    if ('pins' in event) pins.find(event.pins);
    if (event.kind === 'key') this.board.key(event.key);
    if (event.kind === 'host' && !device.hasHostPort) {
      throw new InputError(`the ${device.name} has no host port; set the device to C604`);
    }
  }

  private apply(event: StimulusEvent): void {
    const { pins } = this.machine;
    if (event.kind === 'reset') this.machine.setReset(event.level);
    else if (event.kind === 'key') this.board[event.pressed ? 'press' : 'release'](event.key);
    else if (event.kind === 'voltage') pins.setVoltage(event.pins, event.volts);
    else if (event.kind === 'host') this.host?.request(event.transfers, `${this.stimulus.file}:${event.line}`);
    else if (event.level === 'Z') pins.release(event.pins);
    else pins.drive(event.pins, event.level);
  }
}

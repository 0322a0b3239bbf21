/** The world round the chip: it drives the pins as a stimulus file says. */

import type { Board } from '../board/board.ts';
import { C604Host } from '../board/c604-host.ts';
import { type Machine, type RunLimits, type Stop, TICKS_PER_SECOND, toTicks } from '../chip/index.ts';
import { InputError } from '../support/errors.ts';
import type { Problems } from '../support/problems.ts';
import type { Stimulus, StimulusEvent } from './stimulus-file.ts';

/** A C604 is in slave mode if its stimulus has a host. */
export function hasHost(stimulus: Stimulus | undefined): boolean {
  return stimulus?.events.some(({ kind }) => kind === 'host') ?? false;
}

export class StimulusDriver {
  private readonly host?: C604Host;
  /** The time of the last event that is given in seconds. */
  readonly lastSeconds: number;
  /** The events that are given in cycles, last first. */
  private readonly counted: { at: number; event: StimulusEvent }[] = [];

  constructor(
    private readonly machine: Machine,
    board: Board,
    problems: Problems,
    private readonly stimulus: Stimulus = { file: '', events: [] },
  ) {
    if (hasHost(stimulus)) this.host = board.attach(C604Host, undefined);
    for (const event of stimulus.events) {
      const { time, line } = event;
      problems.attempt(() => this.check(event), { file: stimulus.file, line }, 'pin');
      if ('cycles' in time) this.counted.push({ at: time.cycles, event });
    }
    this.counted.sort((a, b) => a.at - b.at).reverse();
    const timed = stimulus.events.flatMap((event) =>
      'seconds' in event.time ? { at: event.time.seconds, event } : [],
    );
    for (const { at, event } of timed.sort((a, b) => a.at - b.at)) machine.at(toTicks(at), () => this.apply(event));
    this.lastSeconds = timed.at(-1)?.at ?? 0;
  }

  /** Runs the machine, pausing for each event that is given in cycles: their times are not known in advance. */
  run(limits: Required<RunLimits>): Stop {
    const { machine, counted } = this;
    for (let step = counted.at(-1); step && step.at < limits.maxCycles; step = counted.at(-1)) {
      const stop = machine.run({ ...limits, maxCycles: step.at });
      if (stop === 'halt') this.keepAwaitingUntil(step.at);
      else if (stop !== 'limit' || machine.time >= limits.untilTime) return stop;
      else this.apply(counted.splice(-1)[0].event);
    }
    return machine.run(limits);
  }

  /** A sleeping chip has not halted while an action is due, and asleep its clock cannot change. */
  private keepAwaitingUntil(cycle: number): void {
    const { machine } = this;
    machine.at(machine.time + Math.ceil(((cycle - machine.cycles) / machine.cpuHz) * TICKS_PER_SECOND), () => {});
  }

  private check(event: StimulusEvent): void {
    const { device, pins } = this.machine;
    if ('pins' in event) pins.find(event.pins);
    if (event.kind === 'host' && !device.hasHostPort) {
      throw new InputError(`the ${device.name} has no host port; set the device to C604`);
    }
  }

  private apply(event: StimulusEvent): void {
    const { pins } = this.machine;
    if (event.kind === 'reset') this.machine.setReset(event.level);
    else if (event.kind === 'voltage') pins.setVoltage(event.pins, event.volts);
    else if (event.kind === 'host') this.host?.request(event.transfers, `${this.stimulus.file}:${event.line}`);
    else if (event.level === 'Z') pins.release(event.pins);
    else pins.drive(event.pins, event.level);
  }
}

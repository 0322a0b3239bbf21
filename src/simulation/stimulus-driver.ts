/** The world round the chip: it drives the pins as a stimulus file says. */

import { C604Host } from '../board/c604-host.ts';
import { type Machine, type RunLimits, type Stop, TICKS_PER_SECOND } from '../chip/index.ts';
import type { Device } from '../isa/devices.ts';
import type { Problems } from '../support/problems.ts';
import type { Stimulus, StimulusEvent } from './stimulus-file.ts';

export function toTicks(seconds: number): number {
  return Math.round(seconds * TICKS_PER_SECOND);
}

/** A C604 is in slave mode if its stimulus has a host. */
export function hasHost(stimulus: Stimulus | undefined): boolean {
  return stimulus?.events.some(({ kind }) => kind === 'host') ?? false;
}

export function checkWiring({ file, events }: Stimulus, device: Device, problems: Problems): void {
  for (const event of events) {
    const place = { file, line: event.line };
    if (event.kind === 'host' && !device.hasHostPort) {
      problems.add({ ...place, message: `pin: the ${device.name} has no host port; set the device to C604` });
    } else if ('port' in event && !device.ports.includes(event.port)) {
      problems.add({ ...place, message: `pin: the ${device.name} has no port ${event.port}` });
    }
  }
}

interface Step {
  /** In ticks or in cycles. */
  at: number;
  apply(): void;
}

export class StimulusDriver {
  readonly host?: C604Host;
  /** The time of the last event that is given in seconds. */
  readonly lastSeconds: number;
  /** The events that are given in cycles, last first. */
  private readonly countedSteps: Step[];

  constructor(
    private readonly machine: Machine,
    private readonly stimulus: Stimulus = { file: '', events: [] },
  ) {
    if (hasHost(stimulus)) this.host = new C604Host(machine);
    const timed: Step[] = [];
    const counted: Step[] = [];
    for (const event of stimulus.events) {
      const apply = (): void => this.apply(event);
      if ('cycles' in event.time) counted.push({ at: event.time.cycles, apply });
      else timed.push({ at: toTicks(event.time.seconds), apply });
    }
    const inOrder = (a: Step, b: Step): number => a.at - b.at;
    for (const { at, apply } of timed.sort(inOrder)) machine.at(at, apply);
    this.lastSeconds = (timed.at(-1)?.at ?? 0) / TICKS_PER_SECOND;
    this.countedSteps = counted.sort(inOrder).reverse();
  }

  /** Runs the machine, pausing for each event that is given in cycles: their times are not known in advance. */
  run(limits: Required<RunLimits>): Stop {
    const { machine, countedSteps } = this;
    for (let step = countedSteps.at(-1); step && step.at < limits.maxCycles; step = countedSteps.at(-1)) {
      const stop = machine.run({ ...limits, maxCycles: step.at });
      if (stop === 'halt') this.keepAwaitingUntil(step.at);
      else if (stop !== 'limit' || machine.time >= limits.untilTime) return stop;
      else countedSteps.pop()?.apply();
    }
    return machine.run(limits);
  }

  /** A sleeping chip has not halted while an action is due, and asleep its clock cannot change. */
  private keepAwaitingUntil(cycle: number): void {
    const { machine } = this;
    machine.at(machine.time + Math.ceil(((cycle - machine.cycles) / machine.cpuHz) * TICKS_PER_SECOND), () => {});
  }

  private apply(event: StimulusEvent): void {
    const { pins } = this.machine;
    if (event.kind === 'reset') {
      this.machine.setReset(event.level);
    } else if (event.kind === 'host') {
      for (const transfer of event.transfers) this.host?.request(transfer, `${this.stimulus.file}:${event.line}`);
    } else {
      const name = `P${event.port}${event.kind === 'port' ? '' : event.bit}`;
      if (event.kind === 'voltage') pins.setVoltage(name, event.volts);
      else if (event.level === 'released') pins.release(name);
      else pins.drive(name, event.level);
    }
  }
}

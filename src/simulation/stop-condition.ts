/** When a run ends, and what that end means. */
import { type Stop as ChipStop, type Machine, type RunLimits, TICKS_PER_SECOND, toTicks } from '../chip/index.ts';
import { findCode } from '../debug/places.ts';
import { hex } from '../isa/memory-map.ts';
import { type Duration, formatDuration } from '../support/duration.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import { describeAmbiguity, parsePlace } from '../toolchain/places.ts';
import type { Stop } from './outcome.ts';
import type { SimulationSettings } from './settings/settings.ts';

/** Times and cycles count from power-up. */
export type EndSettings = Pick<SimulationSettings, 'until' | 'duration' | 'timeout' | 'maxCycles'>;

const DEFAULT_TIMEOUT_SECONDS = 60;

interface Deadline {
  at: Duration;
  means: Stop | 'timeout';
}

export class StopCondition {
  /** The place in the program that the run is to reach. */
  readonly goal?: { name: string; addresses: number[] };
  /** Set if the goal's name could mean several places. */
  readonly ambiguity?: string;
  private readonly maxCycles: number;
  private readonly lasts: boolean;
  private readonly timeout: Duration;
  /** Of two that are reached together the earlier in this list counts, so a timeout never beats a normal end. */
  private readonly deadlines: Deadline[] = [];

  /** The default timeout counts from `busySeconds`, the time up to which the run is known to have work. */
  constructor({ until, duration, maxCycles, timeout }: EndSettings, firmware: Firmware, busySeconds: number) {
    const { deadlines } = this;
    this.maxCycles = maxCycles ?? Infinity;
    this.lasts = duration !== undefined || typeof until === 'object';
    if (typeof until === 'object') {
      deadlines.push({ at: until, means: 'until' });
    } else if (typeof until === 'number') {
      this.goal = { name: hex(until), addresses: [until] };
    } else if (until !== undefined) {
      this.goal = { name: until, addresses: findCode(firmware, until) };
      this.ambiguity = describeAmbiguity(firmware, parsePlace(until), ['rom']);
    }
    if (duration) deadlines.push({ at: duration, means: 'limit' });
    if (maxCycles !== undefined) deadlines.push({ at: { cycles: maxCycles }, means: 'limit' });
    this.timeout = timeout ?? { seconds: Math.floor(busySeconds) + DEFAULT_TIMEOUT_SECONDS };
    // A run with a stated end needs no default timeout, which would only cut a long one short.
    if (timeout || deadlines.length === 0) deadlines.push({ at: this.timeout, means: 'timeout' });
  }

  get limits(): Required<RunLimits> {
    const times = this.deadlines.map(({ at }) => at);
    return {
      maxCycles: Math.min(...times.flatMap((at) => ('cycles' in at ? at.cycles : []))),
      untilTime: Math.min(...times.flatMap((at) => ('seconds' in at ? toTicks(at.seconds) : []))),
      breakpoints: this.goal?.addresses ?? [],
    };
  }

  /** The times at which the run ends normally. */
  get statedEnds(): Duration[] {
    return this.deadlines.filter(({ means }) => means !== 'timeout').map(({ at }) => at);
  }

  get timeoutMessage(): string {
    const aim = this.goal ? `reach ${this.goal.name}` : 'end';
    return `the firmware did not ${aim} within its timeout of ${formatDuration(this.timeout)}, and was stopped`;
  }

  isOutOfCycles({ cycles }: Machine): boolean {
    return cycles >= this.maxCycles;
  }

  /** The cycles from now to the time for which the run was asked to last, if it states one. */
  cyclesLeft({ cycles, time, cpuHz }: Machine): number {
    if (!this.lasts) return 0;
    const left = this.statedEnds.map((at) =>
      'cycles' in at ? at.cycles - cycles : (at.seconds - time / TICKS_PER_SECOND) * cpuHz,
    );
    return Math.max(0, Math.round(Math.min(...left)));
  }

  meaningOf(stop: ChipStop, { cycles, time }: Machine): Stop | 'timeout' {
    if (stop !== 'limit') return stop;
    const isReached = ({ at }: Deadline): boolean =>
      'cycles' in at ? cycles >= at.cycles : time >= toTicks(at.seconds);
    return this.deadlines.find(isReached)?.means ?? 'limit';
  }
}

import { type Clock, TICKS_PER_SECOND } from './peripherals/clock.ts';
import { type Alarm, NEVER, type Scheduler } from './scheduler.ts';

export const toTicks = (seconds: number): number => Math.round(seconds * TICKS_PER_SECOND);

interface Entry {
  readonly time: number;
  readonly action: () => void;
  readonly isAwaited: boolean;
}

/** Actions of the world outside. They are fixed in time, so their cycle moves when the PLL changes. */
export class Timeline {
  private readonly entries: Entry[] = [];
  private done = 0;
  private awaited = 0;
  private readonly alarm: Alarm;

  constructor(
    scheduler: Scheduler,
    private readonly clock: Clock,
  ) {
    this.alarm = scheduler.createAlarm(() => {
      const { action, isAwaited } = this.entries[this.done++];
      if (isAwaited) this.awaited--;
      if (this.isEmpty) this.clear();
      else this.arm();
      action();
    });
    clock.onChange({ after: () => this.arm() });
  }

  /** Whether an action is to come that a halted chip should wait for. */
  get isAwaited(): boolean {
    return this.awaited > 0;
  }

  private get isEmpty(): boolean {
    return this.done === this.entries.length;
  }

  /** Actions at the same time run in the order in which they were added. */
  add(time: number, action: () => void, isAwaited = true): void {
    if (isAwaited) this.awaited++;
    let index = this.entries.length;
    while (index > this.done && this.entries[index - 1].time > time) index--;
    this.entries.splice(index, 0, { time, action, isAwaited });
    this.arm();
  }

  clear(): void {
    this.entries.length = 0;
    this.done = this.awaited = 0;
    this.arm();
  }

  private arm(): void {
    this.alarm.set(this.isEmpty ? NEVER : this.clock.cycleAt(this.entries[this.done].time));
  }
}

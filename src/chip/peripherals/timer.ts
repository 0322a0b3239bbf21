import { type Alarm, NEVER, type Scheduler } from '../scheduler.ts';
import type { Clock } from './clock.ts';
import type { Interrupts } from './interrupts.ts';

/**
 * A 16-bit down-counter that reloads from PRD and raises its interrupt on underflow (User's Guide §2.9).
 * Inferred: zero lasts a whole tick, so a period is PRD + 1 ticks. The count is worked out when it is needed.
 */
export class Timer {
  period = 0;
  private count = 0;
  private enabled = false;
  private onReference = false;
  /** The source's own count at which `count` was right. */
  private countedAt = 0;
  private readonly alarm: Alarm;

  constructor(
    private readonly level: number,
    private readonly scheduler: Scheduler,
    private readonly clock: Clock,
    private readonly interrupts: Interrupts,
  ) {
    this.alarm = scheduler.createAlarm(() => {
      this.catchUp();
      this.arm();
    });
    clock.onChange({ before: () => this.catchUp(), after: () => this.arm() });
  }

  get canInterrupt(): boolean {
    return this.isCounting && this.interrupts.isUnmasked(this.level);
  }

  readCount(): number {
    this.catchUp();
    return this.count;
  }

  /** Writing TIM also sets the period. */
  writeCount(value: number): void {
    this.catchUp();
    this.count = value;
    this.period = value;
    this.arm();
  }

  /** Writing PRD waits for the next reload. */
  writePeriod(value: number): void {
    this.catchUp();
    this.period = value;
  }

  /** Call `catchUp` before the interrupt flags or masks change, and this afterwards. */
  configure(enabled: boolean, onReference: boolean): void {
    this.enabled = enabled;
    this.onReference = onReference;
    this.arm();
  }

  /** Counts the ticks since the last call. */
  catchUp(): void {
    if (!this.isCounting) return;
    const ticks = this.sourceCount - this.countedAt;
    this.countedAt += ticks;
    if (ticks <= this.count) {
      this.count -= ticks;
      return;
    }
    this.count = this.period - ((ticks - this.count - 1) % (this.period + 1));
    this.interrupts.raise(this.level);
  }

  private get isCounting(): boolean {
    return this.enabled && (this.onReference ? this.clock.referenceRuns : this.clock.masterRuns);
  }

  private get sourceCount(): number {
    return this.onReference ? this.clock.referenceCount : this.scheduler.now;
  }

  private arm(): void {
    this.countedAt = this.sourceCount;
    // One more underflow changes nothing while the flag is set and masked, so the core need not stop for it.
    const goesUnnoticed = this.interrupts.isFlagged(this.level) && !this.interrupts.isUnmasked(this.level);
    const underflow = this.countedAt + this.count + 1;
    if (!this.isCounting || goesUnnoticed) this.alarm.set(NEVER);
    else this.alarm.set(this.onReference ? this.clock.cycleAtReferenceCount(underflow) : underflow);
  }
}

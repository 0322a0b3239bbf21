/** The cycle count, and the alarms that tell the core how far it may run. */

export const NEVER = Number.POSITIVE_INFINITY;

export class Alarm {
  due = NEVER;

  constructor(
    private readonly scheduler: Scheduler,
    readonly ring: () => void,
  ) {}

  /** Rings once, when the count reaches `cycle`. `NEVER` cancels. */
  set(cycle: number): void {
    if (cycle === this.due) return;
    this.due = cycle;
    this.scheduler.findNext();
  }
}

export class Scheduler {
  /** CPU cycles since power-up. It goes on counting, at the PLL's setting, while the chip sleeps. */
  now = 0;
  /** The cycle of the earliest alarm. */
  next = NEVER;
  private earliest: Alarm | undefined;
  private readonly alarms: Alarm[] = [];

  /** Alarms that fall on the same cycle ring in the order of their creation. */
  createAlarm(ring: () => void): Alarm {
    const alarm = new Alarm(this, ring);
    this.alarms.push(alarm);
    return alarm;
  }

  /** Moves time on, ringing each alarm on the way with `now` at its own cycle. */
  advanceTo(cycle: number): void {
    while (this.next <= cycle) {
      const alarm = this.earliest as Alarm;
      if (alarm.due > this.now) this.now = alarm.due;
      alarm.set(NEVER);
      alarm.ring();
    }
    this.now = cycle;
  }

  /** The cycle of the earliest alarm but this one. */
  nextBesides(excluded: Alarm): number {
    let next = NEVER;
    for (const alarm of this.alarms) if (alarm !== excluded && alarm.due < next) next = alarm.due;
    return next;
  }

  findNext(): void {
    let earliest = this.alarms[0];
    for (let index = 1; index < this.alarms.length; index++) {
      if (this.alarms[index].due < earliest.due) earliest = this.alarms[index];
    }
    this.earliest = earliest;
    this.next = earliest.due;
  }
}

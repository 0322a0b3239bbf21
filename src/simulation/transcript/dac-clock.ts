/** Between the moments of a run and the samples of its recording. */
import { secondsBetween } from '../../audio/dac-recording.ts';
import { type Machine, TICKS_PER_SECOND } from '../../chip/index.ts';
import { lastUpTo } from '../../support/sorted.ts';

/** A DAC period, which may be yet to come: so many periods into a burst that may not have begun. */
export interface Mark {
  readonly burst: number;
  readonly periods: number;
}

export class DacClock {
  constructor(private readonly machine: Machine) {}

  /** The period that is playing, or else the next that will; or one `ahead` of that. */
  mark(ahead = 0): Mark {
    const { dacBursts: bursts, dacPosition: position } = this.machine;
    const last = bursts.length - 1;
    if (position !== undefined) return { burst: last, periods: position - bursts[last].start + ahead };
    // A burst without a whole period gives its place to the next.
    const isEmpty = last >= 0 && bursts[last].start >= this.machine.samplesRecorded;
    return { burst: isEmpty ? last : last + 1, periods: ahead };
  }

  /** Infinity while its burst has not begun. */
  sampleAt({ burst, periods }: Mark): number {
    return (this.machine.dacBursts[burst]?.start ?? Infinity) + periods;
  }

  /** The sample before which a burst ended; Infinity while it goes on. */
  endOf(burst: number): number {
    const { dacBursts, dacPosition } = this.machine;
    const next = dacBursts[burst + 1];
    if (next) return next.start - next.silenceBefore;
    return dacPosition === undefined ? this.machine.samplesRecorded : Infinity;
  }

  /** From power-up to the start of a sample. */
  secondsAt(sample: number): number {
    const { dacBursts, recording } = this.machine;
    const { time, start } = lastUpTo(dacBursts, sample, (burst) => burst.start) ?? dacBursts[0];
    return time / TICKS_PER_SECOND + secondsBetween(recording.spans, start, sample);
  }
}

/**
 * While speech plays, the same three things happen 8,000 times a second: a DAC period ends, its interrupt is taken,
 * and the chip goes back to sleep. Leaving translated code for each would take as long as the decoder does. So a
 * batch lends the dispatcher the little state that they need, and hands the results to the peripherals afterwards.
 *
 * A batch holds only the ordinary case. It ends at the next other alarm, and at any port access or probe that
 * needs the host, which so never finds the peripherals out of date. An underrun or a lost interrupt is left for the DAC to find.
 */
import { ERASED, INTERRUPT_VECTORS } from '../../isa/memory-map.ts';
import * as Cell from '../cells.ts';
import type { CoreState } from '../core-state.ts';
import type { Meter } from '../meter.ts';
import { INTERRUPT } from '../peripherals/interrupts.ts';
import type { Peripherals } from '../peripherals/peripherals.ts';
import { BATCH, BATCH_OFFSET, MAX_BATCH_PERIODS } from './layout.ts';

export class DacBatch {
  /** Adds up until somebody clears it. */
  sleptCycles = 0;
  private readonly shared: Int32Array;
  private firstEnd = 0;

  constructor(
    private readonly state: CoreState,
    private readonly peripherals: Peripherals,
    private readonly meter: Meter,
  ) {
    this.shared = new Int32Array(state.buffer, BATCH_OFFSET, BATCH.words + MAX_BATCH_PERIODS);
    this.shared[BATCH.isOpen] = 0;
  }

  /** Begins a batch on a DAC that can interrupt, if the next alarm is the DAC's and at least one more period ends by `limit`. */
  open(limit: number, framesAreObserved: boolean): boolean {
    const { shared, state } = this;
    const { dac, clock } = this.peripherals;
    const vector = state.rom[INTERRUPT_VECTORS + INTERRUPT.dac];
    if (state.cells[Cell.PENDING] !== 0 || clock.stopsInIdle || vector === ERASED) return false;
    const periods = dac.steadyPeriods(Math.min(limit, this.meter.steadyUntil));
    if (periods < 1) return false;
    this.firstEnd = dac.periodEnd;
    shared[BATCH.isOpen] = 1;
    shared[BATCH.isObserved] = Number(framesAreObserved);
    shared[BATCH.periods] = Math.min(periods, MAX_BATCH_PERIODS);
    shared[BATCH.periodCycles] = dac.periodCycles;
    shared[BATCH.vector] = vector & 0xffff;
    shared[BATCH.control] = dac.control;
    shared[BATCH.data] = dac.data;
    shared[BATCH.awaitsSample] = Number(dac.awaitsSample);
    shared[BATCH.ended] = shared[BATCH.slept] = shared[BATCH.latency] = 0;
    return true;
  }

  /** The length of the periods that have ended in the batch, if there is one. */
  get endedCycles(): number {
    const { shared } = this;
    return shared[BATCH.isOpen] * shared[BATCH.ended] * shared[BATCH.periodCycles];
  }

  /** Ends the batch, if there is one. Gives the cycles by which it has moved the DAC's alarm on. */
  close(): number {
    const { shared, meter } = this;
    if (shared[BATCH.isOpen] === 0) return 0;
    const { dac, interrupts } = this.peripherals;
    const ended = shared[BATCH.ended];
    shared[BATCH.isOpen] = 0;
    dac.data = shared[BATCH.data];
    dac.awaitsSample = shared[BATCH.awaitsSample] === 1;
    if (ended === 0) return 0;
    const cycles = ended * dac.periodCycles;
    dac.addPeriods(shared.subarray(BATCH.words, BATCH.words + ended));
    if (this.state.cells[Cell.PENDING] !== 0)
      interrupts.adopt(INTERRUPT.dac, this.firstEnd + cycles - dac.periodCycles);
    meter.addSleep(shared[BATCH.slept]);
    meter.noteLatency(INTERRUPT.dac, shared[BATCH.latency]);
    this.sleptCycles += shared[BATCH.slept];
    return cycles;
  }
}

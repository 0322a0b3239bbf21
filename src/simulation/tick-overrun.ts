/** Times the application's talk_tick, to tell an underrun that it caused from any other. */
import { type Diagnostic, type Machine, TICKS_PER_SECOND } from '../chip/index.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import { symbolUpTo } from '../toolchain/locate.ts';

const BUFFER_SAMPLES = 32;
/** Every decoder recovers from a tick that takes less of the buffer than this, so no shorter one is blamed. */
const LONG_TICK_SAMPLES = BUFFER_SAMPLES / 5;
/** A decoder has made up for a long tick within this time, or never will. */
const RECOVERY_TICKS = TICKS_PER_SECOND / 20;

interface Tick {
  startCycle: number;
  /** Undefined while it runs. */
  end?: { cycle: number; time: number };
}

export class TickTimer {
  private running: Tick | undefined;
  /** The last long tick that began before the first underrun. */
  private suspect: Tick | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
  ) {
    const [run, returned, rate] = ['tick_run', 'tick_returned', 'output_rate'].map((name) =>
      librarySymbol(firmware, name),
    );
    if (run === undefined || returned === undefined || rate === undefined) return;
    machine.probes.onReach(run, () => {
      if (!machine.diagnostics.some(isUnderrun)) this.running = { startCycle: machine.cycles };
    });
    machine.probes.onReach(returned, () => this.endTick(machine.get(`ram:${rate / 2}`)));
  }

  /** An underrun in or soon after a long tick becomes `tick-overrun`, in the user's code. Anything else stays. */
  explain(diagnostic: Diagnostic): Diagnostic {
    const tick = this.running && this.running.startCycle <= diagnostic.cycle ? this.running : this.suspect;
    if (!isUnderrun(diagnostic) || !tick) return diagnostic;
    const { firmware, machine } = this;
    const { startCycle, end } = tick;
    const isInTick = !end || end.cycle >= diagnostic.cycle;
    const isInLibrary = symbolUpTo(firmware, 'rom', diagnostic.pc)?.bundled;
    if (!isInTick && !(isInLibrary && diagnostic.time - end.time < RECOVERY_TICKS)) return diagnostic;
    const entry = firmware.symbols.get('_talk_tick') ?? firmware.symbols.get('talk_tick');
    const length = `${end ? 'took' : 'has not returned after'} ${(end?.cycle ?? machine.cycles) - startCycle} cycles`;
    return {
      ...diagnostic,
      code: 'tick-overrun',
      message: `talk_tick ${length}, so the DAC ran out of samples; do less in each tick, or move the work to main`,
      // Within the tick, the calls lead to the very line. After it they are the decoder's, and say nothing.
      ...(!isInTick && entry && { pc: entry.value, calls: [] }),
    };
  }

  private endTick(sampleRate: number): void {
    const { machine, running } = this;
    this.running = undefined;
    if (!running || machine.cycles - running.startCycle < (LONG_TICK_SAMPLES * machine.cpuHz) / sampleRate) return;
    this.suspect = { ...running, end: { cycle: machine.cycles, time: machine.time } };
  }
}

function isUnderrun({ code }: Diagnostic): boolean {
  return code === 'dac-underrun';
}

/** Where the program has such a name too, the library's is known by its file. */
function librarySymbol({ symbols }: Firmware, name: string): number | undefined {
  return [symbols.get(name), symbols.get(`${name}@talk.asm`)].find((symbol) => symbol?.bundled)?.value;
}

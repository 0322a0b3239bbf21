/** Finds why the DAC ran out of samples: a long tick, a sentence left unfinished, or a handler. */
import type { Frame } from '../chip/call-stack.ts';
import { type Diagnostic, type Machine, TICKS_PER_SECOND } from '../chip/index.ts';
import { INTERRUPT, INTERRUPT_SOURCES } from '../chip/peripherals/interrupts.ts';
import { cyclesNeeded } from '../players/cycles.ts';
import { DECODER_NAMES, type DecoderName } from '../speech/coder.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import { librarySymbols } from './library-symbols.ts';

/** What the talk library allows between `speak_more` and the next phrase. */
const LONGEST_JOIN = TICKS_PER_SECOND / 2000;
/** A decoder has made up for a delay within this time, or never will. */
const RECOVERY = TICKS_PER_SECOND / 20;
const LOOK_AGAIN = TICKS_PER_SECOND / 10_000;
const DO_LESS = 'do less in each tick, or move the work to main';

type Place = Pick<Diagnostic, 'pc' | 'calls'>;

/** A stretch of the application's own code, during which the buffer plays on and is not refilled. */
interface Delay {
  readonly kind: 'tick' | 'join';
  readonly startCycle: number;
  /** Where it was as it outlasted its allowance. Only then is it blamed. */
  overdue?: Place;
  end?: { cycle: number; time: number };
}

export class Underruns {
  private delay: Delay | undefined;
  /** The last overdue delay before the first underrun. */
  private suspect: Delay | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
  ) {
    this.watchTicks();
    this.watchJoins();
  }

  /** Adds its cause to an underrun. One that a tick caused becomes `tick-overrun`, and stands for `long-tick` too. */
  explain(diagnostics: readonly Diagnostic[], isStrict = false): Diagnostic[] {
    const explained = diagnostics.map((diagnostic) => {
      if (diagnostic.code === 'long-tick') return { ...diagnostic, ...outsideDacHandler(diagnostic) };
      return isUnderrun(diagnostic) ? this.explainUnderrun(diagnostic, isStrict) : diagnostic;
    });
    const hasOverrun = explained.some(({ code }) => code === 'tick-overrun');
    return explained.filter(({ code }) => !(hasOverrun && code === 'long-tick'));
  }

  private explainUnderrun(underrun: Diagnostic, isStrict: boolean): Diagnostic {
    const because = (cause: string): Diagnostic => ({ ...underrun, message: `${underrun.message}; ${cause}` });
    const { suspect, machine } = this;
    if (suspect?.overdue && underrun.time - (suspect.end?.time ?? underrun.time) < RECOVERY) {
      const { pc, calls } = suspect.overdue;
      const cycles = (suspect.end?.cycle ?? machine.cycles) - suspect.startCycle;
      if (suspect.kind === 'join') {
        const next = suspect.end ? `one came after ${cycles} cycles` : 'none came';
        return { ...because(`a speak or speak_finish must follow speak_more within 0.5 ms, and ${next}`), pc, calls };
      }
      const length = `${suspect.end ? 'took' : 'has not returned after'} ${cycles} cycles`;
      const message = `talk_tick ${length}, so the DAC ran out of samples; ${DO_LESS}`;
      return { ...underrun, code: 'tick-overrun', message, pc, calls };
    }
    const running = runningHandler(underrun.calls);
    if (running !== undefined)
      return because(`the handler of ${nameOf(running)} was still running, so make it shorter`);
    const taken = machine.measures.latencies.flatMap((cycles, level) =>
      cycles > 0 && level !== INTERRUPT.dac ? nameOf(level) : [],
    );
    if (isStrict || taken.length === 0) return underrun;
    return because(
      `the handler of ${taken.join(' or ')} may have taken too long, or changed a register that was in use, which --strict would show`,
    );
  }

  private symbols(...names: string[]): number[] | undefined {
    return librarySymbols(this.firmware, 'talk.asm', names);
  }

  private watchTicks(): void {
    const { machine } = this;
    const found = this.symbols('tick_run', 'tick_returned', 'tick_period', 'output_rate', 'output_factor');
    if (!found) return;
    const [run, returned, ...variables] = found;
    const coders = new Map(DECODER_NAMES.map((coder) => [this.symbols(`${coder}_decode`)?.[0], coder]));
    machine.probes.onReach(run, () => {
      const [period, rate, oversample] = variables.map((address) => machine.state.ram[address / 2]);
      // A tick that falls after a phrase's last sample has as much time as the cheapest decoder leaves.
      const decoder = machine.calls.frames.find(({ entry }) => coders.has(entry));
      const coder: DecoderName = (decoder && coders.get(decoder.entry)) ?? 'pcm';
      const spare = Math.round(period * (machine.cpuHz / rate - cyclesNeeded(coder, oversample)));
      const message = (): string =>
        `talk_tick took more than the ${spare} cycles that ${coder} leaves in its worst frame, so the DAC may run out of samples; ${DO_LESS}`;
      // A decoder that leaves nothing needs no tick to fall behind.
      if (spare <= 0) return;
      this.begin('tick', Math.round((spare * TICKS_PER_SECOND) / machine.cpuHz), () =>
        machine.report('long-tick', message, machine.pc, 'talk_tick'),
      );
    });
    machine.probes.onReach(returned, () => this.end());
  }

  private watchJoins(): void {
    const found = this.symbols('talk_leave', 'talk_enter');
    if (!found) return;
    this.machine.probes.onReach(found[0], () => this.begin('join', LONGEST_JOIN));
    this.machine.probes.onReach(found[1], () => this.end());
  }

  /** `allowance` is in ticks of `TICKS_PER_SECOND`. Time that a handler takes is the handler's to answer for. */
  private begin(kind: Delay['kind'], allowance: number, whenOverdue?: () => void): void {
    const { machine } = this;
    if (machine.dacPosition === undefined) return;
    const delay: Delay = { kind, startCycle: machine.cycles };
    this.delay = delay;
    const check = (): void => {
      // The DAC stands still under a tick only after a reset, but under a join also in a deeper sleep.
      if (this.delay !== delay || (kind === 'tick' && machine.dacPosition === undefined)) return;
      const calls = machine.calls.frames;
      if (runningHandler(calls) !== undefined) {
        machine.at(machine.time + LOOK_AGAIN, check, false);
        return;
      }
      delay.overdue = outsideDacHandler({ pc: machine.pc, calls });
      if (!machine.diagnostics.some(isUnderrun)) this.suspect = delay;
      whenOverdue?.();
    };
    machine.at(machine.time + allowance, check, false);
  }

  private end(): void {
    if (this.delay) this.delay.end = { cycle: this.machine.cycles, time: this.machine.time };
    this.delay = undefined;
  }
}

function isUnderrun({ code }: Diagnostic): boolean {
  return code === 'dac-underrun';
}

function nameOf(level: number): string {
  return `INT${level} (${INTERRUPT_SOURCES[level]})`;
}

function runningHandler(calls: readonly Frame[]): number | undefined {
  return calls.findLast(({ level }) => level !== undefined && level !== INTERRUPT.dac)?.level;
}

function outsideDacHandler({ pc, calls }: Place): Place {
  const innermost = calls.at(-1);
  return innermost?.level === INTERRUPT.dac ? { pc: innermost.from, calls: calls.slice(0, -1) } : { pc, calls };
}

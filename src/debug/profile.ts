/** Where the cycles went. */
import type { Machine, Measures } from '../chip/index.ts';
import { INTERRUPT_ENTRY_CLOCKS } from '../chip/interpreter/interpreter.ts';
import { INTERRUPT_SOURCES } from '../chip/peripherals/interrupts.ts';
import { ROM_ADDRESS_MASK, ROM_WORDS } from '../isa/memory-map.ts';
import type { Firmware } from '../toolchain/index.ts';
import { codeOf } from './code.ts';
import { alignColumns, codeName, counted, grouped, percent, sourceName } from './names.ts';
import { StackGauge } from './stack-gauge.ts';

export interface RoutineProfile {
  name: string;
  address: number;
  source: string;
  /** Times entered: by a call, an interrupt, or a jump or fall into its first instruction. */
  calls: number;
  /** Cycles in its own instructions. */
  self: number;
  /** The same with the routines that it calls, but without the interrupts that came meanwhile. */
  total: number;
}

export interface InterruptProfile {
  level: number;
  source: string;
  count: number;
  worstLatency: number;
}

export interface Profile extends Pick<Measures, 'awakeCycles' | 'peakLoad' | 'asleepShare' | 'worstLatency'> {
  /** In words. */
  stackDepth: number;
  /** The dearest first. Their `self` adds up to `awakeCycles`. */
  routines: RoutineProfile[];
  interrupts: InterruptProfile[];
}

interface Activation {
  readonly routine: RoutineProfile;
  /** The cycles spent by the main program or the handler that it belongs to. */
  readonly clock: { cycles: number };
  /** That clock when it began; undefined in a recursive call, whose cycles the outer one counts. */
  readonly since: number | undefined;
}

export class Profiler {
  private readonly isEntry: Uint8Array;
  private readonly routines = new Map<number, RoutineProfile>();
  private readonly interruptCounts = INTERRUPT_SOURCES.map(() => 0);
  /** One for the code outside all frames, then one for each frame. */
  private readonly active: Activation[] = [];
  private readonly gauge: StackGauge;

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
  ) {
    this.isEntry = findEntries(firmware);
    this.isEntry[machine.pc] = 1;
    this.gauge = new StackGauge(machine);
    this.begin(machine.pc, { cycles: 0 });
    machine.observe({
      beforeInstruction: (_, pc) => {
        if (this.isEntry[pc] && this.current.routine.address !== pc) this.begin(pc, this.end().clock);
      },
      afterInstruction: (_instruction, _pc, clocks) => this.charge(clocks),
    });
    machine.calls.observe({
      frameEntered: ({ entry, level }) => this.enter(entry, level),
      frameLeft: () => this.end(),
    });
  }

  get profile(): Profile {
    const { awakeCycles, peakLoad, asleepShare, worstLatency, latencies } = this.machine.measures;
    const unfinished = (routine: RoutineProfile): number =>
      this.active.reduce((sum, one) => sum + (one.routine === routine ? elapsed(one) : 0), 0);
    const routines = [...this.routines.values()]
      .map((routine) => ({ ...routine, total: routine.total + unfinished(routine) }))
      .sort((a, b) => b.self - a.self || a.address - b.address);
    const interrupts = this.interruptCounts
      .map((count, level) => ({ level, source: INTERRUPT_SOURCES[level], count, worstLatency: latencies[level] }))
      .filter(({ count }) => count > 0);
    return { awakeCycles, peakLoad, asleepShare, worstLatency, stackDepth: this.gauge.deepest, routines, interrupts };
  }

  private get current(): Activation {
    return this.active[this.active.length - 1];
  }

  private enter(entry: number, level: number | undefined): void {
    this.isEntry[entry] = 1;
    this.begin(entry, level === undefined ? this.current.clock : { cycles: 0 });
    if (level === undefined) return;
    this.interruptCounts[level]++;
    this.charge(INTERRUPT_ENTRY_CLOCKS);
  }

  private begin(address: number, clock: Activation['clock']): void {
    let routine = this.routines.get(address);
    if (!routine) {
      const [name, source] = [codeName(this.firmware, address), sourceName(this.firmware, address)];
      routine = { name, address, source, calls: 0, self: 0, total: 0 };
      this.routines.set(address, routine);
    }
    routine.calls++;
    const isRecursive = this.active.some((one) => one.routine === routine && one.clock === clock);
    this.active.push({ routine, clock, since: isRecursive ? undefined : clock.cycles });
  }

  private end(): Activation {
    const activation = this.active.pop() as Activation;
    activation.routine.total += elapsed(activation);
    return activation;
  }

  private charge(cycles: number): void {
    this.current.routine.self += cycles;
    this.current.clock.cycles += cycles;
  }
}

function elapsed({ clock, since }: Activation): number {
  return since === undefined ? 0 : clock.cycles - since;
}

/** A label may be a routine or only a loop. It is a routine if anything calls it, or it opens a segment or a program. */
function findEntries(firmware: Firmware): Uint8Array {
  const isEntry = new Uint8Array(ROM_WORDS);
  for (const { instruction } of codeOf(firmware)) {
    const target = instruction?.operation === 'call' ? instruction.operands[0] : undefined;
    if (target?.kind === 'constant') isEntry[target.value & ROM_ADDRESS_MASK] = 1;
  }
  for (const { space, address } of firmware.segments) if (space === 'rom') isEntry[address] = 1;
  for (const name of ['main', '_main']) {
    const symbol = firmware.symbols.get(name);
    if (symbol?.kind === 'rom') isEntry[symbol.value] = 1;
  }
  return isEntry;
}

export function profileLines(profile: Profile): string[] {
  const { awakeCycles, peakLoad, asleepShare, stackDepth, routines, interrupts } = profile;
  const share = (cycles: number): string => percent(cycles / (awakeCycles || 1));
  const routineRows = routines.map(({ name, source, calls, self, total }) => [
    ...[grouped(self), share(self), grouped(total), share(total), grouped(calls)],
    ...[name, source],
  ]);
  const interruptRows = interrupts.map(({ level, source, count, worstLatency }) => [
    ...[grouped(count), counted(worstLatency, 'cycle')],
    `INT${level} (${source})`,
  ]);
  return [
    `profile: ${counted(awakeCycles, 'cycle')} awake, peak load ${percent(peakLoad)}, ` +
      `asleep ${percent(asleepShare)} of the time, stack depth ${counted(stackDepth, 'word')}`,
    ...alignColumns([['self', '', 'total', '', 'calls', 'routine', ''], ...routineRows], 5),
    ...(interrupts.length > 0
      ? ['', ...alignColumns([['taken', 'worst latency', 'interrupt'], ...interruptRows], 2)]
      : []),
  ];
}

/** A line for each instruction: when, where, what, and what it changed. */
import * as Cell from '../chip/cells.ts';
import { type Frame, type FrameObserver, type Machine, type Observer, type RamAccess, toTicks } from '../chip/index.ts';
import { INTERRUPT_SOURCES } from '../chip/peripherals/interrupts.ts';
import { REGISTERS } from '../chip/registers.ts';
import { hex } from '../isa/memory-map.ts';
import { disassemble, type Firmware } from '../toolchain/index.ts';
import { clockTime, codeName, type Print, sourceName, wordName } from './names.ts';
import { SourceText } from './source-text.ts';

/** A time since power-up, or the first arrival at any of some addresses. */
export type Moment = { seconds: number } | { cycles: number } | { addresses: readonly number[] };

export interface TraceLimits {
  from?: Moment;
  to?: Moment;
  /** Only from one of these addresses until its routine returns, with what it calls but not what interrupts it. */
  inside?: readonly number[];
}

const TRACED_REGISTERS = [...REGISTERS].filter(([, { cell }]) => cell !== Cell.PC);
const MAX_WRITES_SHOWN = 8;

export class Tracer implements Observer, FrameObserver {
  private phase: 'waiting' | 'running' | 'over';
  /** The depths of the call stack at which the code came to one of `inside`, and has not yet returned. */
  private readonly insideAt: number[] = [];
  private isTraced = false;
  private readonly before = new Int32Array(Cell.COUNT);
  private readonly writes = new Map<string, string>();
  private readonly descriptions = new Map<number, { code: string; source: string }>();
  private readonly sourceText: SourceText;
  private lastSource = '';
  private start = '';

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
    private readonly limits: TraceLimits,
    private readonly print: Print,
  ) {
    this.phase = limits.from ? 'waiting' : 'running';
    this.sourceText = new SourceText(firmware);
    machine.calls.observe(this);
    const { from, to, inside = [] } = limits;
    // The interpreter must run these instructions, even while the tracer rests.
    const places = [from, to].flatMap((moment) => (moment && 'addresses' in moment ? moment.addresses : []));
    for (const address of [...places, ...inside]) machine.probes.onReach(address, () => {});
    if (from && 'cycles' in from) machine.lookAgainAt(from.cycles);
    if (from && 'seconds' in from) machine.at(toTicks(from.seconds), () => {}, false);
  }

  get isResting(): boolean {
    if (this.phase === 'waiting') return !this.hasCome(this.limits.from as Moment);
    // It does not rest in a handler that interrupts the traced code, since it would not hear of the return in time.
    return this.phase === 'over' || (this.limits.inside !== undefined && this.insideAt.length === 0);
  }

  beforeInstruction(_: unknown, pc: number): void {
    const { calls } = this.machine;
    this.followLimits(pc);
    if (this.limits.inside?.includes(pc) && this.insideAt.at(-1) !== calls.depth) {
      this.insideAt.push(calls.depth);
      calls.watchReturn();
    }
    this.isTraced = this.phase === 'running' && this.isInside();
    if (!this.isTraced) return;
    this.before.set(this.machine.state.cells);
    this.writes.clear();
    this.start = this.timeColumns();
  }

  ramWritten(address: number, access: RamAccess): void {
    if (!this.isTraced) return;
    const word = address >> 1;
    const { ram, tags } = this.machine.state;
    const name = `[${wordName(this.firmware, word)}]`;
    if (access === 'tag') this.writes.set(`tag${name}`, String(tags[word]));
    else this.writes.set(name, hex(ram[word]));
  }

  afterInstruction(_: unknown, pc: number): void {
    if (!this.isTraced) return;
    this.isTraced = false;
    const { code, source } = this.describe(pc);
    const statement = source === this.lastSource ? undefined : this.sourceText.statementAt(pc);
    this.lastSource = source;
    if (statement) this.print(`${''.padEnd(this.start.length)}  ; ${statement}`);
    const line = `${this.start}  ${code}  ${this.changes().join(' ').padEnd(32)}`;
    this.print(source ? `${line}  ; ${source}` : line.trimEnd());
  }

  sleepChanged(asleep: boolean): void {
    this.printEvent(asleep ? 'asleep' : 'awake');
  }

  restarted(): void {
    this.insideAt.length = 0;
    this.printEvent('reset');
  }

  frameEntered({ level }: Frame): void {
    if (level !== undefined) this.printEvent(`INT${level} (${INTERRUPT_SOURCES[level]})`, this.machine.calls.depth - 1);
  }

  frameLeft(): void {
    if ((this.insideAt.at(-1) ?? 0) > this.machine.calls.depth) this.insideAt.pop();
  }

  /** Whether the code at this depth of the call stack is to be traced. */
  private isInside(depth = this.machine.calls.depth): boolean {
    if (!this.limits.inside) return true;
    const since = this.insideAt.at(-1);
    return (
      since !== undefined && this.machine.calls.frames.slice(since, depth).every(({ level }) => level === undefined)
    );
  }

  private followLimits(pc?: number): void {
    const { from, to } = this.limits;
    if (this.phase === 'running' && to && this.hasCome(to, pc)) this.phase = 'over';
    if (this.phase === 'waiting' && from && this.hasCome(from, pc)) {
      this.phase = to && !('addresses' in to) && this.hasCome(to) ? 'over' : 'running';
    }
  }

  private hasCome(moment: Moment, pc?: number): boolean {
    if ('addresses' in moment) return pc !== undefined && moment.addresses.includes(pc);
    if ('cycles' in moment) return this.machine.cycles >= moment.cycles;
    return this.machine.time >= toTicks(moment.seconds);
  }

  private printEvent(event: string, depth?: number): void {
    this.followLimits();
    if (this.phase !== 'running' || !this.isInside(depth)) return;
    this.print(`${this.timeColumns()}  -- ${event}`);
  }

  private timeColumns(): string {
    return `${String(this.machine.cycles).padStart(10)}  ${clockTime(this.machine).padStart(10)}`;
  }

  private describe(pc: number): { code: string; source: string } {
    const { firmware, descriptions } = this;
    let description = descriptions.get(pc);
    if (!description) {
      const name = codeName(firmware, pc);
      const label = firmware.symbols.size === 0 ? '' : `${(name === hex(pc) ? '' : name).padEnd(24)}  `;
      const { text } = disassemble(this.machine.state.rom, pc, firmware);
      description = { code: `${hex(pc)}  ${label}${text.padEnd(30)}`, source: sourceName(firmware, pc) };
      descriptions.set(pc, description);
    }
    return description;
  }

  private changes(): string[] {
    const { cells } = this.machine.state;
    const changes: string[] = [];
    for (const [name, { cell, mask }] of TRACED_REGISTERS) {
      if (cells[cell] === this.before[cell]) continue;
      changes.push(`${name}=${mask === 0xffff ? hex(cells[cell]) : cells[cell]}`);
    }
    const writes = [...this.writes].map(([place, value]) => `${place}=${value}`);
    const unshown = writes.splice(MAX_WRITES_SHOWN).length;
    return [...changes, ...writes, ...(unshown > 0 ? [`and ${unshown} more`] : [])];
  }
}

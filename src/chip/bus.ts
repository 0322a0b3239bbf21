import {
  ERASED,
  hex,
  INTERRUPT_VECTORS,
  PROTECTION_WORD,
  RAM_BYTES,
  RAM_WORDS,
  ROM_ADDRESS_MASK,
} from '../isa/memory-map.ts';
import { protectionBoundary } from '../isa/protection.ts';
import { CallStack } from './call-stack.ts';
import * as Cell from './cells.ts';
import type { Report } from './checks.ts';
import type { CoreState } from './core-state.ts';
import type { InstructionCounts } from './instruction-counts.ts';
import { UNREAD_WORD, ZERO_WORD } from './instrument.ts';
import { ImmediateSite, Instruments } from './instruments.ts';
import type { Observer, RamAccess } from './observer.ts';
import type { PortSpace } from './peripherals/port-space.ts';
import type { Probes } from './probes.ts';
import type { Scheduler } from './scheduler.ts';

/** The core's way to RAM, ROM and the ports, with the checks that each access gets. RAM addresses count bytes. */
export class Bus {
  readonly calls: CallStack;
  readonly instruments: Instruments;
  readonly site: ImmediateSite;
  /** Undefined until somebody wants them. */
  counts: InstructionCounts | undefined;
  private readonly cells: Int32Array;
  private readonly ram: Uint16Array;
  private readonly tags: Uint16Array;
  private readonly rom: Uint32Array;

  constructor(
    state: CoreState,
    readonly ports: PortSpace,
    readonly scheduler: Scheduler,
    readonly observers: readonly Observer[],
    readonly report: Report,
    private readonly probes: Probes,
  ) {
    ({ cells: this.cells, ram: this.ram, tags: this.tags, rom: this.rom } = state);
    this.calls = new CallStack(state);
    this.instruments = new Instruments(state, report);
    this.site = new ImmediateSite(state.allCells, this.instruments);
  }

  /** Inferred: past the end of RAM a read gives 0 and a write is lost. */
  readWord(address: number, access: RamAccess = 'word'): number {
    return this.noteRead(address, access) ? this.ram[address >> 1] : 0;
  }

  /** The even address is the high byte (User's Guide Figure 4-3). */
  readByte(address: number): number {
    const word = this.readWord(address, 'byte');
    return address & 1 ? word & 0xff : word >> 8;
  }

  readTag(address: number): number {
    return this.noteRead(address, 'tag') ? this.tags[address >> 1] : 0;
  }

  /** The tag that came along with a word or byte just read. */
  tagBeside(address: number): number {
    return address < RAM_BYTES ? this.tags[address >> 1] : 0;
  }

  /** Inferred: a store keeps the word's tag. */
  writeWord(address: number, value: number, access: RamAccess = 'word'): void {
    this.write(this.ram, address, value, access);
  }

  writeByte(address: number, value: number): void {
    const word = address < RAM_BYTES ? this.ram[address >> 1] : 0;
    this.writeWord(address, address & 1 ? (word & 0xff00) | value : (word & 0xff) | (value << 8), 'byte');
  }

  writeTag(address: number, tag: number): void {
    this.write(this.tags, address, tag, 'tag');
  }

  /** With R7 past RAM too, the cause is the stack, whichever register the access went through. */
  reportPastRam(address: number, stackPointer: number): void {
    if (stackPointer >= RAM_BYTES && stackPointer < 0x8000) {
      const message = (): string =>
        `the stack grew past the ${RAM_WORDS} words of RAM, to R7 = ${hex(stackPointer)}; give it more room, or use less of it`;
      this.report('stack-overflow', message, 'past RAM');
      return;
    }
    this.report(
      'ram-range',
      () =>
        `word ${hex(address >> 1)} (byte ${hex(address & ~1)}) is past the ${RAM_WORDS} words of RAM; check the pointer, or R7 for a call or return`,
    );
  }

  /** A lookup. Inferred: it works only on the instruction's own side of the protection boundary. */
  lookUp(address: number): number {
    const wrapped = this.wrap(address, 'a lookup');
    this.probes.noteLookup(wrapped);
    const boundary = protectionBoundary(this.rom[PROTECTION_WORD]);
    if (wrapped < boundary === this.cells[Cell.PC] < boundary) return this.rom[wrapped] & 0xffff;
    this.report(
      'rom-protected',
      () => `a lookup of ${hex(wrapped)} crosses the protection boundary at ${hex(boundary)} and reads 0`,
    );
    return 0;
  }

  readVector(address: number): number {
    if (this.rom[address] === ERASED) this.reportEmptyVector(address);
    return this.rom[address] & 0xffff;
  }

  /** Inferred: a program address keeps its low 15 bits. */
  wrap(address: number, user: string): number {
    if (address > ROM_ADDRESS_MASK) this.reportPastRom(address, user);
    return address & ROM_ADDRESS_MASK;
  }

  /** Ports are read and written at a given cycle, since the timers and the DAC go on during an instruction. */
  readPort(address: number, cycle: number): number {
    this.scheduler.advanceTo(cycle);
    return this.ports.read(address);
  }

  writePort(address: number, value: number, cycle: number): void {
    this.scheduler.advanceTo(cycle);
    this.ports.write(address, value);
  }

  /** Notes that an interrupt is about to be taken at the PC. */
  enterHandlerFrame(slot: number, level: number): void {
    const returnAddress = this.cells[Cell.PC];
    const entry = this.rom[INTERRUPT_VECTORS + level] & ROM_ADDRESS_MASK;
    this.calls.enter({ entry, from: returnAddress & ROM_ADDRESS_MASK, returnAddress, slot, level });
  }

  reportNestedLoop(): void {
    this.report('nested-loop', () => 'BEGLOOP inside a block loop replaces its start address; block loops do not nest');
  }

  private reportEmptyVector(address: number): void {
    this.report('empty-vector', () => `the vector at ${hex(address)} is erased; put the handler's address there`);
  }

  private reportPastRom(address: number, user: string): void {
    this.report(
      'rom-range',
      () => `${user} went to ${hex(address)}, above the ROM, and wraps to ${hex(address & ROM_ADDRESS_MASK)}`,
    );
  }

  private isInRam(address: number): boolean {
    if (address >= RAM_BYTES) this.reportPastRam(address, this.cells[Cell.R7]);
    return address < RAM_BYTES;
  }

  private noteRead(address: number, access: RamAccess): boolean {
    const isInRam = this.isInRam(address);
    this.site.ramRead(isInRam ? address : 2 * ZERO_WORD, access);
    if (isInRam) for (const observer of this.observers) observer.ramRead?.(address, access);
    return isInRam;
  }

  private write(array: Uint16Array, address: number, value: number, access: RamAccess): void {
    const isInRam = this.isInRam(address);
    this.site.ramWritten(isInRam ? address : 2 * UNREAD_WORD, access);
    if (!isInRam) return;
    array[address >> 1] = value;
    for (const observer of this.observers) observer.ramWritten?.(address, access);
  }
}

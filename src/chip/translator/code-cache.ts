/** The translated routines of one firmware, and the tables that lead from a PC to them. */
import { PROTECTION_WORD, ROM_ADDRESS_MASK, ROM_WORDS, VCALL_VECTORS } from '../../isa/memory-map.ts';
import { sequenceRole } from '../sequences.ts';
import { type Block, findRoutine, type Source, singleSteps } from './blocks.ts';
import { type FunctionCode, writeFunction } from './function-writer.ts';
import { BLOCK_BITS, ENTRIES_OFFSET, STEP_ENTRIES_OFFSET, TABLE_ENTRIES } from './layout.ts';
import { compile, type Environment } from './wasm/module.ts';

/** Single steps pay only once an alarm has often fallen inside a routine. */
const STEPS_THRESHOLD_FACTOR = 50;

class Routine {
  /** Instructions of it that the interpreter has run, since no whole block would do. */
  interpreted = 0;
  hasSteps = false;

  constructor(
    readonly blocks: readonly Block[],
    /** Pairs of an address and the word that the code was made from. */
    readonly words: readonly number[],
  ) {}
}

export class CodeCache implements Source {
  readonly entries: Int32Array;
  readonly breakpoints = new Set<number>();
  /** Functions compiled since the cache was made. */
  compiled = 0;
  private readonly stepEntries: Int32Array;
  private readonly routines: Routine[] = [];
  private readonly routineAt = new Array<Routine | undefined>(ROM_WORDS).fill(undefined);
  private readonly isStart = new Uint8Array(TABLE_ENTRIES);
  private readonly visits = new Int32Array(ROM_WORDS);
  /** Slot 0 stays empty, so that no entry is 0. */
  private nextSlot = 1;

  constructor(
    readonly rom: Uint32Array,
    private readonly environment: Environment,
    private readonly table: WebAssembly.Table,
    private readonly threshold: number,
  ) {
    this.entries = new Int32Array(environment.memory.buffer, ENTRIES_OFFSET, TABLE_ENTRIES);
    this.stepEntries = new Int32Array(environment.memory.buffer, STEP_ENTRIES_OFFSET, TABLE_ENTRIES);
  }

  isTranslated(pc: number): boolean {
    return this.isStart[pc] === 1;
  }

  /** Starts afresh if a word that was translated has changed. Speech data and tables are read as the code runs. */
  dropIfStale(): void {
    const isCurrent = ({ words }: Routine): boolean => {
      for (let index = 0; index < words.length; index += 2)
        if (this.rom[words[index]] !== words[index + 1]) return false;
      return true;
    };
    if (!this.routines.every(isCurrent)) this.clear();
  }

  /** An address stays a breakpoint for later runs, which costs them one interpreted instruction. */
  addBreakpoint(pc: number): void {
    if (this.breakpoints.has(pc)) return;
    this.breakpoints.add(pc);
    if (this.routineAt[pc]) this.clear();
  }

  /** Counts an instruction that no code would run, and translates once that is worth it. True if it did. */
  noteMiss(pc: number): boolean {
    if (pc >= ROM_WORDS) return false;
    const routine = this.routineAt[pc];
    if (routine && !routine.hasSteps) {
      if (routine.interpreted++ < this.threshold * STEPS_THRESHOLD_FACTOR) return false;
      this.addSteps(routine);
      return true;
    }
    return !routine && this.visits[pc]++ === this.threshold && this.addRoutine(pc);
  }

  private addRoutine(entry: number): boolean {
    const blocks = findRoutine(this, entry);
    if (blocks.length === 0) return false;
    const routine = new Routine(blocks, this.wordsOf(blocks));
    const first = this.install(writeFunction(this.rom, blocks));
    for (const [number, { start, steps }] of blocks.entries()) {
      this.entries[start] = first + number;
      this.isStart[start] = 1;
      for (const { pc } of steps) this.routineAt[pc] = routine;
    }
    this.routines.push(routine);
    return true;
  }

  private addSteps(routine: Routine): void {
    const steps = singleSteps(routine.blocks);
    const first = this.install(writeFunction(this.rom, steps, new Set(routine.blocks.map(({ start }) => start))));
    for (const [number, { start }] of steps.entries()) {
      this.stepEntries[start] = first + number;
      if (!this.isStart[start]) this.entries[start] = first + number;
    }
    routine.hasSteps = true;
  }

  /** Returns the entry of the function's first block. */
  private install({ body, locals }: FunctionCode): number {
    const { table } = this;
    if (this.nextSlot === table.length) table.grow(table.length);
    table.set(this.nextSlot, compile(body, locals, this.environment));
    this.compiled++;
    return this.nextSlot++ << BLOCK_BITS;
  }

  private wordsOf(blocks: readonly Block[]): number[] {
    const addresses = new Set([PROTECTION_WORD]);
    for (const { pc, instruction } of blocks.flatMap(({ steps }) => steps)) {
      // The code for a move depends on whether a continuation follows.
      const words = instruction.size + Number(sequenceRole(instruction) === 'move');
      for (let word = 0; word < words; word++) addresses.add((pc + word) & ROM_ADDRESS_MASK);
      const [operand] = instruction.operands;
      if (operand?.kind === 'vector') addresses.add(VCALL_VECTORS + operand.number);
    }
    return [...addresses].flatMap((address) => [address, this.rom[address]]);
  }

  private clear(): void {
    for (const array of [this.entries, this.stepEntries, this.isStart, this.visits]) array.fill(0);
    this.routineAt.fill(undefined);
    this.routines.length = 0;
    this.nextSlot = 1;
  }
}

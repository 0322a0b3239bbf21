/** The translated routines of one firmware, and the tables that lead from a PC to them. */
import { ROM_WORDS } from '../../isa/memory-map.ts';
import { type Block, findRoutine, type Source } from './blocks.ts';
import { writeDispatcher } from './dispatcher.ts';
import { BLOCK_BITS, ENTRIES_OFFSET, STEP_ENTRIES_OFFSET, type Subject, TABLE_ENTRIES } from './layout.ts';
import { type Translation, translate } from './translation.ts';
import { type CompiledFunction, type Environment, encodeModule, instantiate } from './wasm/module.ts';

/** Single steps pay only once an alarm has often fallen inside a routine. */
const STEPS_THRESHOLD_FACTOR = 20;

interface Routine {
  /** Its blocks, for as long as it has no single steps. */
  awaitingSteps: readonly Block[] | undefined;
  /** Instructions of it that the interpreter has run, since no whole block would do. */
  interpreted: number;
}

/** The code for one variant. The variants share the tables, so only the one that was last `activate`d can be used. */
export class CodeCache implements Source {
  readonly entries: Int32Array;
  readonly breakpoints = new Set<number>();
  readonly dispatch: CompiledFunction;
  /** Functions compiled since the cache was made. */
  compiled = 0;
  private readonly stepEntries: Int32Array;
  private readonly installed: { translation: Translation; compiled: CompiledFunction[] }[] = [];
  private readonly routineAt = new Array<Routine | undefined>(ROM_WORDS).fill(undefined);
  private readonly isStart = new Uint8Array(TABLE_ENTRIES);
  private readonly visits = new Int32Array(ROM_WORDS);
  /** Slot 0 stays empty, so that no entry is 0. */
  private nextSlot = 1;

  constructor(
    /** With the instruments of the machine that is being served. */
    public subject: Subject,
    private readonly environment: Environment,
    private readonly table: WebAssembly.Table,
    private readonly threshold: number,
  ) {
    const dispatcher = encodeModule([writeDispatcher(subject)], environment.functions.length, true);
    [this.dispatch] = instantiate(dispatcher, { ...environment, table });
    this.entries = new Int32Array(environment.memory.buffer, ENTRIES_OFFSET, TABLE_ENTRIES);
    this.stepEntries = new Int32Array(environment.memory.buffer, STEP_ENTRIES_OFFSET, TABLE_ENTRIES);
  }

  get rom(): Uint32Array {
    return this.subject.rom;
  }

  /** Points the tables at this code, and at no other. */
  activate(): void {
    for (const array of [this.entries, this.stepEntries, this.isStart]) array.fill(0);
    this.nextSlot = 1;
    for (const { translation, compiled } of this.installed) this.link(translation, compiled);
  }

  isTranslated(pc: number): boolean {
    return this.isStart[pc] === 1;
  }

  /** Starts afresh if a word that was translated has changed. Speech data and tables are read as the code runs. */
  dropIfStale(): void {
    const isCurrent = ({ words }: Translation): boolean => {
      for (let index = 0; index < words.length; index += 2)
        if (this.rom[words[index]] !== words[index + 1]) return false;
      return true;
    };
    if (!this.installed.every(({ translation }) => isCurrent(translation))) this.clear();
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
    if (!routine) return this.visits[pc]++ === this.threshold && this.addRoutine(pc);
    const blocks = routine.awaitingSteps;
    if (!blocks || routine.interpreted++ < this.threshold * STEPS_THRESHOLD_FACTOR) return false;
    this.install(translate(this.subject, [{ blocks, inSteps: true }]));
    return true;
  }

  install(translation: Translation, awaitingSteps?: readonly Block[]): void {
    const compiled = instantiate(translation.module, this.environment);
    this.link(translation, compiled);
    const routine = { awaitingSteps, interpreted: 0 };
    for (const pc of translation.addresses) this.routineAt[pc] = routine;
    this.installed.push({ translation, compiled });
    this.compiled += compiled.length;
  }

  private link({ functions }: Translation, compiled: readonly CompiledFunction[]): void {
    const { table } = this;
    for (const [index, { starts, inSteps }] of functions.entries()) {
      if (this.nextSlot === table.length) table.grow(table.length);
      table.set(this.nextSlot, compiled[index]);
      this.pointAt(this.nextSlot++, starts, inSteps);
    }
  }

  private addRoutine(entry: number): boolean {
    const blocks = findRoutine(this, entry);
    if (blocks.length > 0) this.install(translate(this.subject, [{ blocks, inSteps: false }]), blocks);
    return blocks.length > 0;
  }

  /** A single step serves as the way in only where no whole block starts. */
  private pointAt(slot: number, starts: readonly number[], inSteps: boolean): void {
    for (let number = 0; number < starts.length; number++) {
      const [start, entry] = [starts[number], (slot << BLOCK_BITS) + number];
      if (inSteps) this.stepEntries[start] = entry;
      else this.isStart[start] = 1;
      if (!inSteps || !this.isStart[start]) this.entries[start] = entry;
    }
  }

  private clear(): void {
    this.visits.fill(0);
    this.routineAt.fill(undefined);
    this.installed.length = 0;
    this.activate();
  }
}

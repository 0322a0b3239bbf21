/**
 * The core's cells while a block is being written. A cell is loaded into a local when first used, and stored only
 * where the block is left. A flag is kept as a formula, so one that is overwritten before anybody reads it costs nothing.
 */
import * as Cell from '../cells.ts';
import { cellOffset, loadCell } from './layout.ts';
import { branch, type Code, loop } from './wasm/code.ts';
import { type Expr, isSimple, Local, store, sub, when } from './wasm/expressions.ts';

/** Values that a loop inside one instruction carries from pass to pass. They act as cells, but are never stored. */
export const SCRATCH = {
  index: Cell.COUNT,
  high: Cell.COUNT + 1,
  sum: Cell.COUNT + 2,
  sumTop: Cell.COUNT + 3,
} as const;

const MAX_UNROLLED_PASSES = 2;

/** A block, or a loop inside one. */
class Scope {
  readonly code: Code[] = [];
  /** Runs once before the scope's code, however often that loops. */
  readonly setUp: Code[] = [];
  readonly values = new Map<number, Expr>();
  /** The cells that are read before they are written, and the locals that bring them in. */
  readonly inputs = new Map<number, Local>();
  readonly written = new Set<number>();

  constructor(
    readonly loops: boolean,
    readonly parent?: Scope,
  ) {}
}

export class Frame {
  private scope: Scope;
  private readonly unstored = new Set<number>();
  private writtenFirst: readonly number[] | undefined;

  /** Locals from `nextLocal` up are free. Each is set in one place, so a formula over them stays true. */
  constructor(
    public nextLocal: number,
    loops: boolean,
  ) {
    this.scope = new Scope(loops);
  }

  get setUp(): Code {
    return this.scope.setUp;
  }

  get code(): Code {
    return this.scope.code;
  }

  get written(): ReadonlySet<number> {
    return this.scope.written;
  }

  /** Whether a pass of this block leaves a cell changed that the next pass starts from. */
  get carriesState(): boolean {
    return [...this.scope.inputs.keys()].some((cell) => this.scope.written.has(cell));
  }

  /** The cells whose values on entry matter to nobody: the block writes them before it reads them or stores anything. */
  get deadOnEntry(): number[] {
    // `peek` reads R7, and the test of the budget STR, straight from memory.
    return (this.writtenFirst ?? []).filter(
      (cell) => !this.scope.inputs.has(cell) && cell !== Cell.R7 && cell !== Cell.STR,
    );
  }

  emit(code: Code): void {
    this.scope.code.push(code);
  }

  newLocal(): Local {
    return new Local(this.nextLocal++);
  }

  /** Evaluates now, for use any number of times later. */
  hold(value: Expr, scope = this.scope): Expr {
    if (isSimple(value)) return value;
    const local = this.newLocal();
    scope.code.push(local.set(value));
    return local.value;
  }

  get(cell: number, scope = this.scope): Expr {
    const value = this.hold(scope.values.get(cell) ?? this.bringIn(cell, scope), scope);
    scope.values.set(cell, value);
    return value;
  }

  /** A cell's value for a path that is seldom taken. Outside loops, the other paths do not pay for loading it. */
  peek(cell: number): Expr {
    return this.scope.loops || this.scope.values.has(cell) ? this.get(cell) : loadCell(cell);
  }

  set(cell: number, value: Expr): void {
    this.defer(cell, this.hold(value));
  }

  /** `formula` must be made of constants, held values and memory that is left alone until the cell is read. */
  defer(cell: number, formula: Expr): void {
    this.scope.values.set(cell, formula);
    this.scope.written.add(cell);
    if (cell < Cell.COUNT || cell >= Cell.FIRST_SHADOW) this.unstored.add(cell);
  }

  /** Code for a way out of the block, which brings memory up to date. The other ways still owe the same stores. */
  stores(except?: ReadonlySet<number>): Code {
    return [...this.storesByCell()].flatMap(([cell, code]) => (except?.has(cell) ? [] : [code]));
  }

  storesByCell(): Map<number, Code> {
    const cells = [...this.unstored];
    this.writtenFirst ??= cells;
    return new Map(cells.map((cell) => [cell, store(4, cellOffset(cell), 0, this.scope.values.get(cell) as Expr)]));
  }

  /** Brings memory up to date on every path from here. */
  flush(): void {
    this.emit(this.stores());
    this.unstored.clear();
  }

  /** Code for the way back to the top of a loop, which gives the next pass its inputs. */
  carry(): Code {
    const { inputs, written, values } = this.scope;
    const carried = [...inputs].filter(([cell]) => written.has(cell));
    // All are worked out before any is replaced, since a formula may use the old ones.
    const copies = carried.map(() => this.newLocal());
    return [
      carried.map(([cell], index) => copies[index].set(values.get(cell) as Expr)),
      carried.map(([, input], index) => input.set(copies[index].value)),
    ];
  }

  /** Runs what `body` writes `passes` times, which is at least 1 unless it is a constant. */
  repeat(passes: Expr, body: () => void): void {
    if (typeof passes === 'number' && passes <= MAX_UNROLLED_PASSES) {
      for (let pass = 0; pass < passes; pass++) body();
      return;
    }
    const outer = this.scope;
    const inner = new Scope(true, outer);
    const [left, top] = [this.newLocal(), Symbol()];
    this.scope = inner;
    body();
    const again = when(left.value, [this.carry(), branch(top)]);
    this.scope = outer;
    this.emit([left.set(passes), inner.setUp, loop(top, [inner.code, left.set(sub(left.value, 1)), again])]);
    for (const cell of inner.written) this.defer(cell, inner.values.get(cell) as Expr);
  }

  private bringIn(cell: number, scope: Scope): Expr {
    const source = scope.parent ? this.get(cell, scope.parent) : loadCell(cell);
    const local = this.newLocal();
    (scope.loops ? scope.setUp : scope.code).push(local.set(source));
    scope.inputs.set(cell, local);
    return local.value;
  }
}

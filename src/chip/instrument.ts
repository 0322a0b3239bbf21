/**
 * Checks that are compiled into translated code, as AddressSanitizer's are. Each keeps shadow state beside the chip's,
 * tests it inline, and calls a slow path in TypeScript only when something is suspect.
 *
 * The inline part is written once, over `Expr`. The translator gives it expressions, and so it emits code. The
 * interpreter gives it numbers, which the same operators fold at once.
 */
import { decode, type Instruction } from '../isa/decode.ts';
import { RAM_WORDS } from '../isa/memory-map.ts';
import { FORMS } from '../isa/table.ts';
import * as Cell from './cells.ts';
import type { RamAccess } from './observer.ts';
import { add, type Expr } from './translator/wasm/expressions.ts';

/** A function that was registered with `Instruments.slowPath`. */
export type SlowPath = number;

/** An access past RAM is steered into the gap after it: a read to a word that stays 0, a write to one that is never read. */
export const ZERO_WORD = RAM_WORDS;
export const UNREAD_WORD = RAM_WORDS + 1;
/** The length of a shadow that has an entry for every word that a hook can be given. */
export const SHADOW_WORDS = RAM_WORDS + 2;

/** What an interrupt's entry counts as. It pushes and goes through a vector in the same way. */
export const INTERRUPT_ENTRY = decode(FORMS.find(({ mnemonic }) => mnemonic === 'VCALL')?.base ?? 0, 0) as Instruction;

/** An array in shadow memory. */
export type Shadow = Uint8Array | Uint16Array | Int32Array;

/** The instruction in progress, in either engine. */
export interface Site {
  readonly instruction: Instruction;
  /** The operand of the RPT that repeats it. */
  readonly repeat: Expr | undefined;
  /** A cell of the core, or a shadow cell. */
  get(cell: number): Expr;
  /** For shadow cells only. */
  set(cell: number, value: Expr): void;
  /** The element is read where the value is used, so use it before the next `store` or call. */
  load(shadow: Shadow, index: Expr): Expr;
  store(shadow: Shadow, index: Expr, value: Expr): void;
  /** The slow path finds the time, the PC, RAM, the accumulators and shadow memory current, but no other cell. */
  callIf(condition: Expr, slowPath: SlowPath, a?: Expr, b?: Expr): void;
  /** The same, for a condition that the call makes false until the next call or return. It is tested once in a block. */
  callOnceIf(condition: Expr, slowPath: SlowPath, a?: Expr, b?: Expr): void;
}

/** What a hook does may depend on its arguments and on the ROM, but on nothing else: the next machine reuses the code. */
export interface Instrument {
  /** Instruments of one name must emit the same code. */
  readonly name: string;
  beforeInstruction?(site: Site, pc: number): void;
  /** `address` counts bytes. */
  ramRead?(site: Site, address: Expr, access: RamAccess): void;
  ramWritten?(site: Site, address: Expr, access: RamAccess): void;
  /** After an instruction or an interrupt's entry that may have changed R7. */
  stackPointerMoved?(site: Site, from: Expr, to: Expr): void;
}

/** The words in each of the instruction's operands. */
export function operandLength(site: Site): Expr {
  return site.instruction.shape === 'string' ? add(site.repeat ?? site.get(Cell.STR), 2) : 1;
}

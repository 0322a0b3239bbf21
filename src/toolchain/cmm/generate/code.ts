import type { LabelMaker } from '../check/program.ts';
import type { Position } from '../diagnostics.ts';
import { numberOperand, type Operand } from './operands.ts';

/** Compiled code wants XM = 1, OM = 0 and FM = 0. Each is named by the instruction that brings it about. */
export const MODES = ['sxm', 'rovm', 'rfm'] as const;
export type Mode = (typeof MODES)[number];

export interface Instruction {
  kind: 'instruction';
  at: Position;
  mnemonic: string;
  operands: Operand[];
  /** The mode without which it would go wrong. */
  needs?: Mode;
}

/** `conditional` is the part of the mnemonic after the J. */
export interface Jump {
  kind: 'jump';
  at: Position;
  label: string;
  conditional?: string;
}

export type Line =
  | Instruction
  | Jump
  | { kind: 'label'; at: Position; label: string }
  /** `library` marks a routine of ours, which leaves the modes as compiled code wants them. */
  | { kind: 'call'; at: Position; label: string; library: boolean }
  /** `JMP *A0` and the table, called `label`, that its target comes from. */
  | { kind: 'dispatch'; at: Position; label: string; targets: string[] }
  | { kind: 'exit'; at: Position; how: 'return' | 'halt' }
  /** One-word instructions round which a handler may run, so that nothing known of memory outlasts them. */
  | { kind: 'control'; at: Position; statements: string[]; loadsStat: boolean }
  | { kind: 'assembly'; at: Position; text: string };

export const A0: Operand = { text: 'a0' };
export const OTHER: Operand = { text: 'a0~' };
export const TOP: Operand = { text: '*r7', kind: 'memory' };
export const POP: Operand = { text: '*r7--', kind: 'memory' };

/** The most words that a routine of the run-time library puts on the stack. */
const LIBRARY_STACK_WORDS = 4;

/** The lines of one function as they are generated, and an account of the stack that they use. */
export class Code {
  readonly lines: Line[] = [];
  /** The greatest depth of the stack, in words, apart from what called functions add. */
  deepest = 0;
  /** The greatest depth at which each function is entered. */
  readonly calls = new Map<string, number>();
  private depth = 0;

  constructor(
    /** The source of the lines to come. */
    public at: Position,
    readonly labels: LabelMaker,
  ) {}

  emit(mnemonic: string, ...operands: (Operand | string)[]): void {
    this.emitIn(undefined, mnemonic, ...operands);
  }

  emitIn(needs: Mode | undefined, mnemonic: string, ...given: (Operand | string)[]): void {
    const operands = given.map((operand) => (typeof operand === 'string' ? { text: operand } : operand));
    this.lines.push({ kind: 'instruction', at: this.at, mnemonic, operands, needs });
  }

  label(label: string): void {
    this.lines.push({ kind: 'label', at: this.at, label });
  }

  jump(label: string, conditional?: string): void {
    this.lines.push({ kind: 'jump', at: this.at, label, conditional });
  }

  call(label: string): void {
    this.lines.push({ kind: 'call', at: this.at, label, library: false });
    this.calls.set(label, Math.max(this.calls.get(label) ?? 0, this.depth + 1));
    this.reach(1);
  }

  control(statements: string[], loadsStat = false): void {
    this.lines.push({ kind: 'control', at: this.at, statements, loadsStat });
  }

  callLibrary(label: string): void {
    this.lines.push({ kind: 'call', at: this.at, label, library: true });
    this.reach(LIBRARY_STACK_WORDS);
  }

  addTo(register: string, amount: number): void {
    if (amount !== 0) this.lines.push(addition(this.at, register, amount));
  }

  /** Raises or lowers R7. */
  growStack(words: number): void {
    this.addTo('r7', 2 * words);
    this.countStack(words);
  }

  /** Records a move of R7 that an addressing mode made. */
  countStack(words: number): void {
    this.depth += words;
    this.reach(0);
  }

  /** R7 rises first: an interrupt would overwrite a word above it. */
  push(source: Operand | string = A0): void {
    this.growStack(1);
    this.emit('mov', TOP, source);
  }

  /** An operand that takes the top word off the stack. It must be used once, before anything else is pushed. */
  pop(): Operand {
    this.countStack(-1);
    return POP;
  }

  private reach(words: number): void {
    this.deepest = Math.max(this.deepest, this.depth + words);
  }
}

/** Adds a signed amount to an address register. */
export function addition(at: Position, register: string, amount: number): Instruction {
  const size = Math.abs(amount);
  const mnemonic = (amount > 0 ? 'add' : 'sub') + (size > 0xff ? '' : 'b');
  return { kind: 'instruction', at, mnemonic, operands: [{ text: register }, numberOperand(size, size > 0xff)] };
}

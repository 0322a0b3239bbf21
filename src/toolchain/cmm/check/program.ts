/**
 * A checked program. Names, types and structured statements are gone: every value is a 16-bit word, every variable an
 * address, and every function a list of steps.
 */
import type { Position } from '../diagnostics.ts';
import type { Token } from '../preprocess/lexer.ts';

export type Operation =
  | 'add'
  | 'subtract'
  | 'multiply'
  | 'and'
  | 'or'
  | 'xor'
  | 'divide'
  | 'divide-unsigned'
  | 'remainder'
  | 'remainder-unsigned'
  | 'shift-left'
  | 'shift-right'
  | 'shift-right-unsigned';

/** The chip's own names: L and G are the signed orders, B (below) and A (above) the unsigned ones. */
export type Relation = 'e' | 'ne' | 'l' | 'le' | 'g' | 'ge' | 'b' | 'be' | 'a' | 'ae';

export type Width = 'byte' | 'word';

/** From 0 to 65535. With a `symbol`, that label's address plus the value. */
export interface Constant {
  kind: 'constant';
  value: number;
  symbol?: string;
}

/** The address R5 + value. */
export interface FrameAddress {
  kind: 'frame';
  value: number;
  /** The variable that it belongs to. */
  name: string;
}

export type Value =
  | Constant
  | FrameAddress
  | { kind: 'load'; width: Width; address: Value }
  | { kind: 'lookup'; address: Value }
  | { kind: 'store'; width: Width; address: Value; value: Value }
  /** `+=` and its kin. Its value is the one stored. */
  | { kind: 'update'; width: Width; address: Value; operation: Operation; value: Value }
  | { kind: 'negate' | 'complement'; value: Value }
  | { kind: 'operation'; operation: Operation; left: Value; right: Value }
  | { kind: 'comparison'; relation: Relation; left: Value; right: Value }
  | { kind: 'both' | 'either' | 'sequence'; left: Value; right: Value }
  | { kind: 'choice'; condition: Value; ifTrue: Value; ifFalse: Value }
  | { kind: 'call'; label: string; arguments: Value[] }
  | { kind: 'builtin'; name: Builtin; port?: number; arguments: Value[] };

/** `__uninterrupted` evaluates its argument with interrupts off, and then puts them back as they were. */
export type Builtin =
  '__port_in' | '__port_out' | '__interrupts_on' | '__interrupts_off' | '__idle' | '__uninterrupted';

export type ValueOf<Kind extends Value['kind']> = Value & { kind: Kind };

export interface Case {
  value: number;
  label: string;
}

export type StepForm =
  | { kind: 'evaluate'; value: Value }
  | { kind: 'label' | 'jump'; label: string }
  | { kind: 'branch'; condition: Value; when: boolean; label: string }
  | { kind: 'switch'; value: Value; cases: Case[]; otherwise: string }
  | { kind: 'return'; value?: Value }
  | { kind: 'clear'; offset: number; words: number }
  | { kind: 'assembly'; lines: Token[] };

export type Step = StepForm & { at: Position };

export interface Routine {
  kind: 'routine';
  at: Position;
  /** The closing brace. */
  end: Position;
  name: string;
  label: string;
  exported: boolean;
  isHandler: boolean;
  parameterCount: number;
  /** Its parameters and local variables, with their byte offsets from R5. */
  frame: { name: string; offset: number }[];
  localBytes: number;
  steps: Step[];
}

/** An object with a fixed address. */
export interface Datum {
  at: Position;
  name: string;
  label: string;
  exported: boolean;
  /** The width of its elements. In ROM each takes a word. */
  width: Width;
  /** Its elements are of type `int`. */
  signed?: boolean;
  count: number;
  /** The elements that were given a value, in order. The rest are zero. */
  initial: { index: number; value: Constant }[];
}

export interface Program {
  /** In RAM, in order of declaration. */
  variables: Datum[];
  /** What lies in ROM, in order of declaration. */
  contents: (Routine | ({ kind: 'table' } & Datum) | { kind: 'assembly'; at: Position; lines: Token[] })[];
  /** Labels that are used here and defined elsewhere. */
  externals: string[];
  /** For each label that is called through a bundled header, the name of that header. */
  headers: Map<string, string>;
}

export const MAIN_LABEL = '_main';
/** The words of stack that `main` is sure to need, for which the linker leaves room. */
export const STACK_WORDS_LABEL = '$stack_words';
export const TICK_LABEL = '_talk_tick';
/** By interrupt level. */
export const HANDLER_NAMES = ['dac', 'timer1', 'timer2', 'pd2', 'pd3', 'portf', 'pd4', 'pd5'].map(
  (name) => `${name}_isr`,
);

/** The assembler leaves labels that start with `$` out of the symbol table, so addresses are named by function. */
export class LabelMaker {
  private count = 0;

  /** Labels with one number, such as `$while_3` and `$while_3_end`. */
  family(name: string): (part?: string) => string {
    const stem = `$${name}_${++this.count}`;
    return (part) => (part ? `${stem}_${part}` : stem);
  }
}

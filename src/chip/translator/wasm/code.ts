/**
 * WebAssembly as a tree of bytes, with named labels. Only numbers go in, so no text from a ROM, a symbol or a
 * source file can become code.
 */

/** A byte, a structured instruction, or a sequence of them. */
export type Code = number | Scope | Branch | readonly Code[];

/** The target of a branch: the end of a block, or the start of a loop. */
export type Label = symbol;

const OP = { block: 0x02, loop: 0x03, if: 0x04, else: 0x05, end: 0x0b, br: 0x0c, brTable: 0x0e } as const;
const NO_RESULT = 0x40;

/** Marks its arm of an `if` as seldom taken, so that the host's compiler keeps the other arm's values in registers. */
export const RARE: Code = [];

class Scope {
  constructor(
    readonly opcode: number,
    readonly label: Label | undefined,
    readonly body: Code,
    readonly otherwise?: Code,
  ) {}
}

class Branch {
  constructor(readonly label: Label) {}
}

export function block(label: Label, body: Code): Code {
  return new Scope(OP.block, label, body);
}

export function loop(label: Label, body: Code): Code {
  return new Scope(OP.loop, label, body);
}

export function ifElse(condition: Code, then: Code, otherwise?: Code): Code {
  return [condition, new Scope(OP.if, undefined, then, otherwise)];
}

export function branch(label: Label): Code {
  return [OP.br, new Branch(label)];
}

/** Branches to `labels[index]`, or to the last if the index is beyond them. */
export function branchTable(index: Code, labels: readonly Label[]): Code {
  return [index, OP.brTable, unsigned(labels.length - 1), labels.map((label) => new Branch(label))];
}

/** Unsigned LEB128. */
export function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

/** Signed LEB128. */
export function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

/** An `if` at this offset, and whether its condition mostly holds. */
export type BranchHint = readonly [offset: number, isLikely: boolean];

/** Adds to `hints`, in no order, each `if` of which just one arm is `RARE`. */
export function toBytes(code: Code, hints: BranchHint[] = []): Uint8Array {
  const bytes: number[] = [];
  const open: (Label | undefined)[] = [];
  let isRare = false;
  const writeArm = (arm: Code): boolean => {
    const outer = isRare;
    isRare = false;
    write(arm);
    const inner = isRare;
    isRare = outer;
    return inner;
  };
  const writeIf = ({ body, otherwise }: Scope): void => {
    const offset = bytes.length - 2;
    const bodyIsRare = writeArm(body);
    const otherwiseIsRare = otherwise !== undefined && writeArm([OP.else, otherwise]);
    if (bodyIsRare !== otherwiseIsRare) hints.push([offset, otherwiseIsRare]);
  };
  const write = (part: Code): void => {
    if (typeof part === 'number') {
      bytes.push(part);
    } else if (part instanceof Scope) {
      bytes.push(part.opcode, NO_RESULT);
      open.push(part.label);
      if (part.opcode === OP.if) writeIf(part);
      else write(part.body);
      open.pop();
      bytes.push(OP.end);
    } else if (part instanceof Branch) {
      write(unsigned(open.length - 1 - open.lastIndexOf(part.label)));
    } else {
      isRare ||= part === RARE;
      for (let index = 0; index < part.length; index++) write(part[index]);
    }
  };
  write(code);
  return Uint8Array.from(bytes);
}

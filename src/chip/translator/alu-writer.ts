import * as Cell from '../cells.ts';
import type { Frame } from './frame.ts';
import {
  add,
  and,
  type Expr,
  isZero,
  low16,
  or,
  select,
  shiftLeft,
  shiftRight,
  signExtend16,
  sub,
  when,
  xor,
} from './wasm/expressions.ts';

/** The interpreter's `Alu`, method for method, with each flag left as a formula. Operands must be held values. */
export class AluWriter {
  constructor(private readonly frame: Frame) {}

  begin(carry: 0 | 1): void {
    this.frame.set(Cell.CF, carry);
    this.frame.set(Cell.ZF, 1);
  }

  extend(word: Expr): Expr {
    if (typeof word === 'number' && word < 0x8000) return word;
    return and(signExtend16(word), or(sub(0, this.frame.get(Cell.XM)), 0xffff));
  }

  pass(value: Expr): Expr {
    const { frame } = this;
    const word = frame.hold(value);
    frame.set(Cell.CF, 0);
    frame.set(Cell.OF, 0);
    frame.defer(Cell.SF, shiftRight(word, 15));
    return this.noteZero(word);
  }

  add(a: Expr, b: Expr, maySaturate: boolean): Expr {
    return this.sum(a, b, this.extend(b), maySaturate);
  }

  subtract(a: Expr, b: Expr, maySaturate: boolean): Expr {
    return this.sum(a, xor(b, 0xffff), xor(this.extend(b), -1), maySaturate);
  }

  shiftLeft(word: Expr, maySaturate: boolean): Expr {
    const { frame } = this;
    const result = frame.hold(low16(or(shiftLeft(word, 1), frame.get(Cell.CF))));
    const overflow = shiftRight(xor(word, result), 15);
    frame.defer(Cell.CF, shiftRight(word, 15));
    frame.defer(Cell.OF, overflow);
    frame.defer(Cell.SF, shiftRight(result, 15));
    return this.noteZero(maySaturate ? this.saturate(result, word, overflow) : result);
  }

  shiftRight(word: Expr, above: Expr): Expr {
    return this.pass(or(shiftRight(word, 1), shiftLeft(and(above, 1), 15)));
  }

  private sum(a: Expr, b: Expr, extendedB: Expr, maySaturate: boolean): Expr {
    const { frame } = this;
    const carry = frame.get(Cell.CF);
    const total = frame.hold(add(a, add(b, carry)));
    const result = frame.hold(low16(total));
    const overflow = shiftRight(and(xor(a, result), xor(b, result)), 15);
    frame.defer(Cell.CF, shiftRight(total, 16));
    frame.defer(Cell.OF, overflow);
    frame.defer(Cell.SF, and(shiftRight(add(this.extend(a), add(extendedB, carry)), 16), 1));
    return this.noteZero(maySaturate ? this.saturate(result, a, overflow) : result);
  }

  /** A branch on the mode, which seldom changes, keeps the overflow test off the usual path. */
  private saturate(result: Expr, first: Expr, overflow: Expr): Expr {
    const { frame } = this;
    const mode = frame.get(Cell.OM);
    if (mode === 0) return result;
    const word = frame.newLocal();
    const limit = add(shiftRight(first, 15), 0x7fff);
    frame.emit([word.set(result), when(mode, word.set(select(overflow, limit, result)))]);
    return word.value;
  }

  private noteZero(word: Expr): Expr {
    const soFar = this.frame.get(Cell.ZF);
    this.frame.defer(Cell.ZF, soFar === 1 ? isZero(word) : and(soFar, isZero(word)));
    return word;
  }
}

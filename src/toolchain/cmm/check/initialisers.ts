import { ROM_WORDS } from '../../../isa/memory-map.ts';
import { fail, type Position } from '../diagnostics.ts';
import type { ExpressionOf, Initialiser } from '../parse/syntax.ts';
import type { Context } from './context.ts';
import { checkValueFor } from './expressions.ts';
import { constant, numberIn } from './fold.ts';
import type { Value } from './program.ts';
import { arrayOf, scalarCount, type Type } from './types.ts';

/** The initial value of one scalar of an object, counted through all its dimensions. */
export interface Element {
  at: Position;
  index: number;
  value: Value;
}

type ArrayType = Extract<Type, { kind: 'array' }>;

/** Flattens an initialiser. The type that comes back has its length, if the initialiser was left to give it. */
export function checkInitialiser(context: Context, type: Type, initialiser: Initialiser): [Type, Element[]] {
  const filler = new Filler(context);
  const length = filler.fill(type, initialiser, 0);
  if (type.kind !== 'array' || type.length !== undefined) return [type, filler.elements];
  if (length === 0) fail(initialiser.at, 'an array needs at least one element');
  const complete = arrayOf(type.element, length);
  if (scalarCount(complete) > ROM_WORDS) {
    fail(initialiser.at, `an array of ${scalarCount(complete)} elements is too large for ${type.rom ? 'ROM' : 'RAM'}`);
  }
  return [complete, filler.elements];
}

function isTextFor(type: Type, initialiser: Initialiser): initialiser is ExpressionOf<'string'> {
  return initialiser.kind === 'string' && type.kind === 'array' && type.element.kind === 'char';
}

class Filler {
  readonly elements: Element[] = [];

  constructor(private readonly context: Context) {}

  /** Fills the object whose first scalar is number `start`, and gives how many of its own elements were set. */
  fill(type: Type, initialiser: Initialiser, start: number): number {
    const only = initialiser.kind === 'list' && initialiser.items.length === 1 ? initialiser.items[0] : undefined;
    if (only && (type.kind !== 'array' || isTextFor(type, only))) return this.fill(type, only, start);
    if (type.kind !== 'array') {
      if (initialiser.kind === 'list') fail(initialiser.at, 'this is not an array, so it takes just one value');
      this.set(type, initialiser.at, start, checkValueFor(this.context, type, initialiser));
      return 1;
    }
    if (isTextFor(type, initialiser)) return this.fillText(type, initialiser, start);
    if (initialiser.kind !== 'list') fail(initialiser.at, 'the values of an array go in braces: { 1, 2, 3 }');
    const pending = initialiser.items.toReversed();
    const length = this.fillArray(type, pending, start);
    const extra = pending.pop();
    if (extra) fail(extra.at, `too many values: the array has only ${length} element(s)`);
    return length;
  }

  /** Takes from the end of `pending` as many items as the array holds. As in C, inner braces may be left out. */
  private fillArray(
    { element, length = Number.POSITIVE_INFINITY }: ArrayType,
    pending: Initialiser[],
    start: number,
  ): number {
    let count = 0;
    for (; count < length && pending.length > 0; count++) {
      const item = pending[pending.length - 1];
      const first = start + count * scalarCount(element);
      const isBare = item.kind !== 'list' && !isTextFor(element, item);
      if (element.kind === 'array' && isBare) this.fillArray(element, pending, first);
      else this.fill(element, pending.pop() as Initialiser, first);
    }
    return count;
  }

  private fillText({ element, length }: ArrayType, { at, bytes }: ExpressionOf<'string'>, start: number): number {
    if (bytes.length > (length ?? bytes.length)) fail(at, `this text has ${bytes.length} characters; ${length} fit`);
    for (const [index, byte] of bytes.entries()) this.set(element, at, start + index, constant(byte));
    return bytes.length + 1;
  }

  private set(type: Type, at: Position, index: number, value: Value): void {
    const number = numberIn(value);
    const isCut = type.kind === 'char' && number !== undefined;
    this.elements.push({ at, index, value: isCut ? constant(number & 0xff) : value });
  }
}

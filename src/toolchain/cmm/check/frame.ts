import { RAM_BYTES } from '../../../isa/memory-map.ts';
import { quote } from '../../../support/problems.ts';
import { fail } from '../diagnostics.ts';
import type { Initialiser } from '../parse/syntax.ts';
import type { Token } from '../preprocess/lexer.ts';
import type { Context, Meaning } from './context.ts';
import { type Enclosing, requireSize } from './declarations.ts';
import { widthOf } from './expressions.ts';
import { numberIn } from './fold.ts';
import { checkInitialiser, type Element } from './initialisers.ts';
import type { FrameAddress, Routine } from './program.ts';
import { scalarCount, scalarOf, sizeOf, type Type } from './types.ts';

/** Below R5 lie the caller's R5 and its TOS, and then the arguments, the last one first (User's Guide p. 5-26). */
const LAST_ARGUMENT = -6;

function frameAddress(name: Token, offset: number): FrameAddress {
  return { kind: 'frame', value: offset & 0xffff, name: name.text };
}

/** Lays out a function's parameters and local variables. Blocks that are not open at once share their words. */
export class Frame implements Enclosing {
  private bytesInUse = 0;
  private readonly staticNames = new Map<string, number>();

  constructor(
    private readonly context: Context,
    private readonly routine: Routine,
  ) {}

  block(work: () => void): void {
    const before = this.bytesInUse;
    this.context.scoped(work);
    this.bytesInUse = before;
  }

  /** A char is pushed as a whole word, whose low byte is at the odd address. */
  declareParameter(name: Token, type: Type, following: number): void {
    this.declare(name, type, LAST_ARGUMENT - 2 * following + (type.kind === 'char' ? 1 : 0));
  }

  labelFor(name: string): string {
    const repeats = this.staticNames.get(name) ?? 0;
    this.staticNames.set(name, repeats + 1);
    return [this.routine.label, name, ...(repeats > 0 ? [repeats + 1] : [])].join('$');
  }

  declareOnStack(name: Token, declared: Type, initialiser: Initialiser | undefined): void {
    const offset = this.bytesInUse;
    const variable = this.declare(name, declared, offset);
    const [type, elements] = initialiser ? checkInitialiser(this.context, declared, initialiser) : [declared, []];
    requireSize(name, type);
    variable.type = type;
    const words = Math.ceil(sizeOf(type) / 2);
    const end = offset + 2 * words;
    if (end > RAM_BYTES) {
      const need = `with ${quote(name.text)}, the local variables need ${end / 2} words`;
      fail(name, `the program is too large for RAM: ${need}, and the chip has ${RAM_BYTES / 2}`);
    }
    this.bytesInUse = end;
    this.routine.localBytes = Math.max(this.routine.localBytes, end);
    if (initialiser) this.initialise(name, type, offset, elements);
  }

  private declare(name: Token, type: Type, offset: number): Meaning & { type: Type } {
    const variable: Meaning = { kind: 'variable', at: name, type, address: frameAddress(name, offset), defined: true };
    this.context.declare(name, variable);
    this.routine.frame.push({ name: name.text, offset });
    return variable;
  }

  private initialise(name: Token, type: Type, offset: number, elements: Element[]): void {
    const { steps } = this.routine;
    const scalar = scalarOf(type);
    const clears = elements.length < scalarCount(type);
    if (clears) steps.push({ kind: 'clear', at: name, offset, words: Math.ceil(sizeOf(type) / 2) });
    for (const { index, value } of elements) {
      if (clears && numberIn(value) === 0) continue;
      const address = frameAddress(name, offset + index * sizeOf(scalar));
      steps.push({ kind: 'evaluate', at: name, value: { kind: 'store', width: widthOf(scalar), address, value } });
    }
  }
}

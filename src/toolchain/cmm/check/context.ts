import { quote } from '../../../support/problems.ts';
import { didYouMean } from '../../../support/suggest.ts';
import { type Diagnostics, describePosition, fail, type Position } from '../diagnostics.ts';
import { headerDeclaring } from '../preprocess/files.ts';
import type { Token } from '../preprocess/lexer.ts';
import { constant } from './fold.ts';
import type { Constant, Datum, FrameAddress, LabelMaker, Program } from './program.ts';
import type { Type } from './types.ts';

export interface FunctionMeaning {
  kind: 'function';
  label: string;
  parameters: Type[];
  /** Absent if no declaration writes one: the result is then an int. */
  returns?: Type;
  defined: boolean;
  isStatic: boolean;
  isHandler: boolean;
}

/** What a name stands for. */
export type Meaning = { at: Position } & (
  | { kind: 'variable'; type: Type; address: Constant | FrameAddress; defined: boolean }
  | FunctionMeaning
  | { kind: 'enumerator'; value: number }
  | { kind: 'typedef'; type: Type }
);

/** The names in scope and the program so far, shared by all parts of the checker. */
export class Context {
  readonly program: Program = { variables: [], contents: [], externals: [], headers: new Map() };
  /** Labels that the code refers to. */
  readonly used = new Set<string>();
  readonly globals = new Map<string, Meaning>();
  /** What <talk.h> declares. It lies outside the globals, so a name that the header gains takes none from a program. */
  readonly talkLibrary = new Map<string, Meaning>();
  private readonly scopes = [this.talkLibrary, this.globals];
  /** The label of each string literal, by its memory and its bytes. */
  private readonly texts = new Map<string, string>();

  constructor(
    readonly labels: LabelMaker,
    readonly diagnostics: Diagnostics,
  ) {}

  get innermost(): Map<string, Meaning> {
    return this.scopes[this.scopes.length - 1];
  }

  scoped(work: () => void): void {
    this.scopes.push(new Map());
    try {
      work();
    } finally {
      this.scopes.pop();
    }
  }

  declare(name: Token, meaning: Meaning): void {
    const earlier = this.innermost.get(name.text);
    if (earlier) refuseRedeclaration(name, earlier);
    this.innermost.set(name.text, meaning);
  }

  find(name: string): Meaning | undefined {
    return this.scopes.findLast((scope) => scope.has(name))?.get(name);
  }

  lookUp(name: string, at: Position, advice = ''): Meaning {
    const meaning = this.find(name);
    if (meaning) return meaning;
    const header = headerDeclaring(name);
    if (header) fail(at, `${quote(name)} is not declared; it comes from #include <${header}>`);
    const names = this.scopes.flatMap((scope) => [...scope.keys()]);
    fail(at, `${quote(name)} is not declared${didYouMean(name, names) || advice}`);
  }

  place(datum: Datum, rom: boolean | undefined): void {
    if (rom) this.program.contents.push({ kind: 'table', ...datum });
    else this.program.variables.push(datum);
  }

  /** The address of a string literal. Equal ones share their memory. */
  placeText(at: Position, bytes: readonly number[], rom: boolean): Constant {
    const key = `${rom} ${bytes}`;
    let label = this.texts.get(key);
    if (label === undefined) {
      label = this.labels.family('text')();
      this.texts.set(key, label);
      const initial = [...bytes, 0].map((byte, index) => ({ index, value: constant(byte) }));
      this.place({ at, name: 'this text', label, exported: false, width: 'byte', count: initial.length, initial }, rom);
    }
    return { kind: 'constant', value: 0, symbol: label };
  }
}

export function refuseRedeclaration(name: Token, earlier: Meaning, how = 'declared'): never {
  fail(name, `${quote(name.text)} is already ${how} at ${describePosition(earlier.at)}`);
}

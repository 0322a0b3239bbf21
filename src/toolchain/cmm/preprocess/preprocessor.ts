import { isSpeechFile } from '../../../speech/qfm/file-name.ts';
import { quote } from '../../../support/problems.ts';
import { didYouMean } from '../../../support/suggest.ts';
import { type Diagnostics, fail, type SourceFile } from '../diagnostics.ts';
import { MAX_INCLUDE_DEPTH, MAX_INCLUDES, MAX_TOKENS } from '../limits.ts';
import { conditionHolds } from './condition.ts';
import { IncludedFiles } from './files.ts';
import { type Token, tokenize, weigh } from './lexer.ts';
import { Macros, spell } from './macros.ts';

export interface PreprocessOptions {
  includeDirs?: readonly string[];
  defines?: Readonly<Record<string, string | number>>;
}

/** A further source that the program asks to have linked, and the names to define for it. */
export interface Link {
  path: string;
  defines: Record<string, string>;
}

export interface Preprocessed {
  tokens: Token[];
  /** The absolute path of each included file. */
  included: string[];
  links: Link[];
}

/** A `#if` whose `#endif` has not come yet. */
interface Conditional {
  at: Token;
  /** `done` once a branch has been taken, and from the start inside a branch that is skipped. */
  state: 'seeking' | 'taking' | 'done';
  hasElse: boolean;
}

const DIRECTIVES = 'define undef include if ifdef ifndef elif else endif error warning pragma asm endasm'.split(' ');

/** The first stage: obeys the directives and expands the macros. */
export function preprocess(source: SourceFile, options: PreprocessOptions, diagnostics: Diagnostics): Preprocessed {
  return new Preprocessor(options, diagnostics).run(source, { _CMM: 1, ...options.defines });
}

class Preprocessor {
  private readonly macros: Macros;
  private readonly files: IncludedFiles;
  private readonly tokens: Token[] = [];
  private readonly links = new Map<string, Link>();
  private readonly includedOnce = new Set<string>();
  /** The files being read, outermost first. */
  private readonly open: string[] = [];
  private includes = 0;
  private tokensRead = 0;

  constructor(
    { includeDirs = [] }: PreprocessOptions,
    private readonly diagnostics: Diagnostics,
  ) {
    this.macros = new Macros(diagnostics);
    this.files = new IncludedFiles(includeDirs, diagnostics);
  }

  run(source: SourceFile, defines: Record<string, string | number>): Preprocessed {
    const lines = Object.entries(defines).map(([name, value]) => `#define ${name} ${value}`);
    this.process(source.path, tokenize({ path: source.path, name: 'predefined names', lines }, this.diagnostics));
    this.process(source.path, tokenize(source, this.diagnostics));
    return { tokens: this.tokens, included: this.files.paths, links: [...this.links.values()] };
  }

  private process(path: string, lines: Token[][]): void {
    const conditionals: Conditional[] = [];
    // The arguments of a macro may span lines, so all the text between two directives is expanded at once.
    const text: Token[][] = [];
    const flush = (): void => {
      for (const token of this.macros.expand(text.splice(0).flat())) this.tokens.push(token);
    };
    this.open.push(path);
    for (const line of lines) {
      this.tokensRead += weigh(line);
      if (this.tokensRead > MAX_TOKENS)
        this.diagnostics.stop(line[0], `the program has more than ${MAX_TOKENS} tokens`);
      if (line[0].kind !== 'punctuator' || line[0].text !== '#') {
        if (isTaking(conditionals)) text.push(line);
      } else if (line.length > 1) {
        flush();
        this.diagnostics.attempt(() => this.directive(line[1], line.slice(2), conditionals));
      }
    }
    flush();
    this.open.pop();
    for (const { at } of conditionals) this.diagnostics.error(at, `this #${at.text} has no #endif`);
  }

  private directive(directive: Token, rest: Token[], conditionals: Conditional[]): void {
    const word = directive.text.toLowerCase();
    if (word === 'if' || word === 'ifdef' || word === 'ifndef') {
      conditionals.push({ at: directive, state: isTaking(conditionals) ? 'seeking' : 'done', hasElse: false });
      this.startBranch(directive, rest, conditionals[conditionals.length - 1]);
    } else if (word === 'elif' || word === 'else' || word === 'endif') {
      const innermost = conditionals.at(-1) ?? fail(directive, `this #${word} follows no #if`);
      if (word === 'endif') conditionals.pop();
      else this.startBranch(directive, rest, innermost);
    } else if (isTaking(conditionals)) {
      this.command(directive, rest);
    }
  }

  private startBranch(directive: Token, rest: Token[], conditional: Conditional): void {
    const word = directive.text.toLowerCase();
    if (conditional.hasElse) fail(directive, `this #${word} comes after the #else`);
    conditional.hasElse = word === 'else';
    if (conditional.state === 'taking') conditional.state = 'done';
    if (conditional.state === 'seeking' && (word === 'else' || this.holds(directive, rest)))
      conditional.state = 'taking';
  }

  private holds(directive: Token, rest: Token[]): boolean {
    const word = directive.text.toLowerCase();
    if (word === 'if' || word === 'elif') return conditionHolds(directive, rest, this.macros, this.diagnostics);
    const isDefined = this.macros.bodyOf(macroName(directive, rest).text) !== undefined;
    return isDefined === (word === 'ifdef');
  }

  private command(directive: Token, rest: Token[]): void {
    const word = directive.text.toLowerCase();
    if (word === 'define') this.macros.define(macroName(directive, rest), rest.slice(1));
    else if (word === 'undef') this.macros.undefine(macroName(directive, rest).text);
    else if (word === 'include') this.include(directive, rest);
    else if (word === 'pragma') this.pragma(directive, rest);
    else if (word === 'warning') this.diagnostics.warn(directive, `#warning ${spell(rest)}`);
    else if (word === 'error') fail(directive, `#error ${spell(rest)}`);
    else if (word === 'endasm') fail(directive, 'this #endasm follows no #asm');
    else if (word === 'asm') fail(directive, '#asm must come first on its line');
    else fail(directive, `${quote(directive.text)} is not a directive${didYouMean(word, DIRECTIVES)}`);
  }

  private include(directive: Token, rest: Token[]): void {
    const { path } = this.files.find(directive, rest[0]?.kind === 'name' ? this.macros.expand(rest) : rest);
    if (this.includedOnce.has(path)) return;
    if (++this.includes > MAX_INCLUDES) this.diagnostics.stop(rest[0], `more than ${MAX_INCLUDES} files are included`);
    if (this.open.length > MAX_INCLUDE_DEPTH) {
      const cause = this.open.includes(path) ? ': they form a cycle, which a #ifndef guard would end' : '';
      this.diagnostics.stop(rest[0], `#includes are nested more than ${MAX_INCLUDE_DEPTH} deep${cause}`);
    }
    if (isSpeechFile(path)) {
      this.includedOnce.add(path);
      this.link(path, []);
    }
    this.process(path, this.files.read(path, rest[0]));
  }

  private pragma(directive: Token, [name, ...operands]: Token[]): void {
    if (name?.text === 'once') {
      this.includedOnce.add(directive.source.path);
    } else if (name?.text === 'link') {
      const { path, rest } = this.files.find(name, operands);
      this.link(path, rest);
    } else {
      this.diagnostics.warn(name ?? directive, 'this #pragma is ignored; C-- knows "once" and "link"');
    }
  }

  /** Each of `names` that is a macro is handed on to the assembler. An empty one counts as 1, as in a project. */
  private link(path: string, names: Token[]): void {
    const link = this.links.get(path) ?? { path, defines: {} };
    this.links.set(path, link);
    for (const name of names) {
      if (name.kind !== 'name') fail(name, 'expected the name of a macro');
      if (this.macros.bodyOf(name.text)) link.defines[name.text] = spell(this.macros.expand([name])) || '1';
    }
  }
}

function isTaking(conditionals: Conditional[]): boolean {
  return (conditionals.at(-1)?.state ?? 'taking') === 'taking';
}

function macroName(directive: Token, [name]: Token[]): Token {
  return name?.kind === 'name' ? name : fail(name ?? directive, `#${directive.text} needs the name of a macro`);
}

/** Gives expressions their values, following chains of EQU of any length and in any order. */

import { quote } from '../../support/problems.ts';
import { calculate, kindOfResult } from './arithmetic.ts';
import { type Expression, isName } from './expression.ts';
import type { Token } from './lexer.ts';
import { LineError, type Messages, type SourcePosition } from './messages.ts';
import type { Definition, Scope } from './symbols.ts';

/** How names are found: within one file while it is read, and across files when they are linked. */
export interface Names {
  find(name: string, scope: Scope): Definition | undefined;
  /** Says why a name has no value; undefined if an earlier error explains it. */
  explain(name: string, scope: Scope): string | undefined;
}

export class Evaluator {
  /** Spellings in the wrong case that have had their warning. */
  private readonly misspelt = new Set<string>();

  constructor(
    private readonly names: Names,
    private readonly messages: Messages,
  ) {}

  /** Undefined if there is no value, in which case an error has been reported. */
  evaluate(expression: Expression, scope: Scope): number | undefined {
    const { terms, line } = expression;
    if (terms.length === 1 && typeof terms[0] === 'number') return terms[0];
    try {
      return calculate(terms, (name) => this.valueOfName(name, expression, scope));
    } catch (error) {
      if (!(error instanceof LineError)) throw error;
      this.messages.error({ line, column: error.column }, error.message);
      return undefined;
    }
  }

  /** Evaluates the definition, after those it depends on. A stack stands in for recursion. */
  resolve(root: Definition): number | undefined {
    if (!isPending(root)) return root.value;
    const path = [{ definition: root, next: 0 }];
    const onPath = new Set([root]);
    while (path.length > 0) {
      const step = path[path.length - 1];
      const { definition } = step;
      const term = (definition.expression as Expression).terms[step.next++];
      if (term === undefined) {
        this.settle(definition);
        onPath.delete(definition);
        path.pop();
        continue;
      }
      const needed = isName(term) ? this.names.find(term.text, definition.scope) : undefined;
      if (!needed || !isPending(needed)) continue;
      if (onPath.has(needed)) {
        const through = needed === definition ? '' : `, through ${quote(definition.name)}`;
        this.messages.error(needed, `${quote(needed.name)} is defined in terms of itself${through}`);
        needed.failed = true;
      } else {
        onPath.add(needed);
        path.push({ definition: needed, next: 0 });
      }
    }
    return root.value;
  }

  /** Finds a name as written at `place`, with a warning if its case is not the definition's. */
  find(name: string, place: SourcePosition, scope: Scope): Definition | undefined {
    const definition = this.names.find(name, scope);
    if (definition) definition.isUsed = true;
    if (definition && definition.name !== name && !this.misspelt.has(name)) {
      this.misspelt.add(name);
      this.messages.warn(place, `${quote(name)} is taken to mean ${quote(definition.name)}; write it in that case`);
    }
    return definition;
  }

  /** Evaluates a definition whose names all have their values, or never will. */
  private settle(definition: Definition): void {
    const { scope, size } = definition;
    const expression = definition.expression as Expression;
    definition.value = this.evaluate(expression, scope);
    definition.failed = definition.value === undefined;
    if (definition.failed || size !== undefined) return;
    const kind = kindOfResult(expression.terms, ({ text }) => (this.names.find(text, scope) as Definition).kind);
    if (kind !== 'constant') definition.kind = kind;
    else if (expression.starred) definition.kind = 'ram';
  }

  private valueOfName({ text, column }: Token, { line }: Expression, scope: Scope): number | undefined {
    const definition = this.find(text, { line, column }, scope);
    const value = definition && this.resolve(definition);
    if (value !== undefined || definition?.failed) return value;
    const reason = this.names.explain(text, scope);
    if (reason) this.messages.error({ line, column }, reason);
    return undefined;
  }
}

function isPending({ value, failed, expression }: Definition): boolean {
  return value === undefined && !failed && expression !== undefined;
}

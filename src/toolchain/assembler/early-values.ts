/** What can be worked out while a file is being read, from the lines above the current one. */

import { quote } from '../../support/problems.ts';
import { calculate } from './arithmetic.ts';
import { Evaluator, type Names } from './evaluator.ts';
import { type Expression, isName } from './expression.ts';
import { Messages, type SourcePosition } from './messages.ts';
import type { Knowledge } from './operands.ts';
import type { Conditions } from './preprocessor.ts';
import { type Definition, isEquate, type Scope } from './symbols.ts';
import type { Unit } from './unit.ts';

interface Waiter {
  readonly definition: Definition;
  unknownNames: number;
}

export class EarlyValues implements Conditions, Knowledge, Names {
  /** Whether a name stands for a memory reference. Only a second reading of the file can know, as EQUs may follow. */
  isMemoryName: ((name: string) => boolean) | undefined;
  private readonly evaluator: Evaluator;
  /** The EQUs that wait for each name to get its value. */
  private readonly waiters = new Map<string, Waiter[]>();

  constructor(
    private readonly unit: Unit,
    private readonly messages: Messages,
  ) {
    this.evaluator = new Evaluator(this, messages);
  }

  find(name: string, scope: Scope): Definition | undefined {
    return scope.get(name) ?? scope.getIgnoringCase(name);
  }

  explain(name: string, scope: Scope): string | undefined {
    if (this.find(name, scope)) return `the value of ${quote(name)} is needed here, but only the linker will know it`;
    return this.unit.incomplete ? undefined : `${quote(name)} must be defined above this line, which needs its value`;
  }

  /** The value that a directive needs at once; undefined after reporting an error. */
  valueNow(expression: Expression): number | undefined {
    const { scope } = this.unit;
    for (const { text, column } of expression.terms.filter(isName)) {
      // What keeps an EQU from its value is no fault of the EQU's own line, so the error goes to this one.
      const definition = this.find(text, scope);
      if (!definition || definition.value !== undefined) continue;
      const trial = new Messages();
      new Evaluator(this, trial).resolve(definition);
      if (!trial.hasErrors) this.messages.adopt(trial);
      else
        this.messages.error(
          { line: expression.line, column },
          `${quote(text)} depends on a name whose value is not yet known here`,
        );
    }
    return this.evaluator.evaluate(expression, scope);
  }

  valueIfKnown({ terms }: Expression): number | undefined {
    return calculate(terms, ({ text }) => this.unit.scope.get(text)?.value);
  }

  hasEquate(name: string, place: SourcePosition): boolean {
    const definition = this.evaluator.find(name, place, this.unit.scope);
    return definition !== undefined && isEquate(definition);
  }

  isMemoryReference({ starred, terms }: Expression): boolean {
    const { isMemoryName } = this;
    return starred || (isMemoryName !== undefined && terms.some((term) => isName(term) && isMemoryName(term.text)));
  }

  /** Gives a new definition its value if it can have one yet, and then those that were waiting for it. */
  settleIfKnown(definition: Definition): void {
    const unknown = definition.expression ? this.unknownNames(definition.expression) : [];
    if (unknown.length > 0) {
      const waiter = { definition, unknownNames: unknown.length };
      for (const name of unknown) {
        const waiters = this.waiters.get(name);
        if (waiters) waiters.push(waiter);
        else this.waiters.set(name, [waiter]);
      }
      return;
    }
    const ready = [definition];
    for (const next of ready) {
      if (this.evaluator.resolve(next) === undefined) continue;
      for (const waiter of this.waiters.get(next.name) ?? []) {
        if (--waiter.unknownNames === 0) ready.push(waiter.definition);
      }
      this.waiters.delete(next.name);
    }
  }

  private unknownNames({ terms }: Expression): string[] {
    const names: string[] = [];
    for (const term of terms) {
      if (isName(term) && this.unit.scope.get(term.text)?.value === undefined) names.push(term.text);
    }
    return names;
  }
}

/** The EQUs that hold a memory reference, directly or through another EQU. */
export function memoryEquates(scope: Scope): Set<Definition> {
  const definitions = [...scope.definitions.values()].filter(isEquate);
  const marked = new Set(definitions.filter(({ expression }) => expression?.starred));
  if (marked.size === 0) return marked;
  const users = new Map<Definition | undefined, Definition[]>();
  for (const definition of definitions) {
    for (const { text } of definition.expression?.terms.filter(isName) ?? []) {
      const used = scope.get(text) ?? scope.getIgnoringCase(text);
      if (users.has(used)) users.get(used)?.push(definition);
      else users.set(used, [definition]);
    }
  }
  for (const definition of marked) for (const user of users.get(definition) ?? []) marked.add(user);
  return marked;
}

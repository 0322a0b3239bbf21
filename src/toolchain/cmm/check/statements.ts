import { quote } from '../../../support/problems.ts';
import { didYouMean } from '../../../support/suggest.ts';
import { describePosition, fail, type Position } from '../diagnostics.ts';
import type { Expression, Statement } from '../parse/syntax.ts';
import type { Token } from '../preprocess/lexer.ts';
import type { Context } from './context.ts';
import { checkDeclaration, declareFunction } from './declarations.ts';
import { checkEffect, checkNumber, checkValue, checkValueFor } from './expressions.ts';
import { constant, lowByte } from './fold.ts';
import type { Frame } from './frame.ts';
import type { Case, Routine, StepForm, Value } from './program.ts';
import { INT, type Type } from './types.ts';

type StatementOf<Kind extends Statement['kind']> = Statement & { kind: Kind };

/** Where `break` and `continue` go, and the switch that `case` belongs to. */
interface Surroundings {
  break?: string;
  continue?: string;
  switch?: { name: (part: string) => string; cases: Case[]; seen: Map<number | 'default', Position> };
}

/** Checks the statements of one function, and turns them into labels, jumps and branches. */
export class StatementChecker {
  private readonly gotoLabels = new Map<string, { label: string; firstUse: Token; definition?: Token }>();

  constructor(
    private readonly context: Context,
    private readonly routine: Routine,
    private readonly frame: Frame,
    private readonly returns: Type | undefined,
  ) {}

  checkBody(statements: Statement[]): void {
    this.checkAll(statements, {});
    const defined = [...this.gotoLabels].filter(([, { definition }]) => definition).map(([name]) => name);
    for (const [name, { firstUse, definition }] of this.gotoLabels) {
      if (definition) continue;
      this.context.diagnostics.error(firstUse, `this function has no label ${quote(name)}${didYouMean(name, defined)}`);
    }
  }

  private checkAll(statements: Statement[], around: Surroundings): void {
    for (const statement of statements) this.context.diagnostics.attempt(() => this.check(statement, around));
  }

  private check(statement: Statement, around: Surroundings): void {
    const { context } = this;
    switch (statement.kind) {
      case 'block':
        this.frame.block(() => this.checkAll(statement.items, around));
        break;
      case 'declaration':
        checkDeclaration(context, statement, this.frame);
        break;
      case 'function':
        if (statement.body) fail(statement.name, 'a function cannot be defined inside another; is a "}" missing?');
        declareFunction(context, statement);
        break;
      case 'assembly':
        this.add(statement.at, statement);
        break;
      case 'expression':
        this.evaluate(statement.at, statement.expression);
        break;
      case 'if':
        this.checkIf(statement, around);
        break;
      case 'while':
      case 'for':
        this.frame.block(() => this.checkLoop(statement, around));
        break;
      case 'do':
        this.checkDo(statement, around);
        break;
      case 'switch':
        this.checkSwitch(statement, around);
        break;
      case 'case':
        this.checkCase(statement, around);
        break;
      case 'label':
      case 'goto':
        this.checkNamed(statement);
        break;
      case 'break':
      case 'continue': {
        const places = statement.kind === 'break' ? 'a loop or a switch' : 'a loop';
        const label = around[statement.kind] ?? fail(statement.at, `"${statement.kind}" must be inside ${places}`);
        this.add(statement.at, { kind: 'jump', label });
        break;
      }
      case 'return':
        this.add(statement.at, { kind: 'return', value: statement.value && this.resultOf(statement.value) });
    }
  }

  private add(at: Position, step: StepForm): void {
    this.routine.steps.push({ ...step, at });
  }

  private evaluate(at: Position, expression: Expression | undefined): void {
    const value = expression && this.context.diagnostics.attempt(() => checkEffect(this.context, expression));
    if (value) this.add(at, { kind: 'evaluate', value });
  }

  /** An error in a condition does not keep the statements under it from being checked. */
  private valueOf(expression: Expression): Value {
    return this.context.diagnostics.attempt(() => checkValue(this.context, expression).value) ?? constant(0);
  }

  private resultOf(expression: Expression): Value {
    const { context, returns = INT } = this;
    if (returns.kind === 'void') context.diagnostics.warn(expression.at, 'this function is void, but returns a value');
    const value = context.diagnostics.attempt(() => checkValueFor(context, returns, expression)) ?? constant(0);
    return returns.kind === 'char' ? lowByte(value) : value;
  }

  private checkIf({ branches, otherwise }: StatementOf<'if'>, around: Surroundings): void {
    const name = this.context.labels.family('if');
    for (const [index, { at, condition, body }] of branches.entries()) {
      const isLast = index === branches.length - 1;
      const next = name(isLast ? 'else' : `else_${index + 1}`);
      const isFollowed = !isLast || otherwise !== undefined;
      this.add(at, {
        kind: 'branch',
        condition: this.valueOf(condition),
        when: false,
        label: isFollowed ? next : name('end'),
      });
      this.checkAll([body], around);
      if (!isFollowed) break;
      this.add(this.routine.steps[this.routine.steps.length - 1].at, { kind: 'jump', label: name('end') });
      this.add(at, { kind: 'label', label: next });
    }
    if (otherwise) this.checkAll([otherwise], around);
    this.add(branches[0].at, { kind: 'label', label: name('end') });
  }

  /** The test stands at the bottom, so that each pass costs one jump. */
  private checkLoop(loop: StatementOf<'while' | 'for'>, around: Surroundings): void {
    const { at } = loop;
    const name = this.context.labels.family(loop.kind);
    if (loop.start) this.checkAll([loop.start], around);
    const condition = loop.condition ? this.valueOf(loop.condition) : constant(1);
    const stepping = this.routine.steps.length;
    this.evaluate(at, loop.step);
    const step = this.routine.steps.splice(stepping);
    this.add(at, { kind: 'jump', label: name('test') });
    this.add(at, { kind: 'label', label: name() });
    this.checkAll([loop.body], { ...around, break: name('end'), continue: name('next') });
    this.add(at, { kind: 'label', label: name('next') });
    this.routine.steps.push(...step);
    this.add(at, { kind: 'label', label: name('test') });
    this.add(at, { kind: 'branch', condition, when: true, label: name() });
    this.add(at, { kind: 'label', label: name('end') });
  }

  private checkDo({ at, body, condition }: StatementOf<'do'>, around: Surroundings): void {
    const name = this.context.labels.family('do');
    this.add(at, { kind: 'label', label: name() });
    this.checkAll([body], { ...around, break: name('end'), continue: name('test') });
    this.add(at, { kind: 'label', label: name('test') });
    this.add(at, { kind: 'branch', condition: this.valueOf(condition), when: true, label: name() });
    this.add(at, { kind: 'label', label: name('end') });
  }

  private checkSwitch({ at, value, body }: StatementOf<'switch'>, around: Surroundings): void {
    const name = this.context.labels.family('switch');
    const cases: Case[] = [];
    const seen = new Map<number | 'default', Position>();
    this.add(at, { kind: 'switch', value: this.valueOf(value), cases, otherwise: name('default') });
    this.checkAll([body], { ...around, break: name('end'), switch: { name, cases, seen } });
    if (!seen.has('default')) this.add(at, { kind: 'label', label: name('default') });
    this.add(at, { kind: 'label', label: name('end') });
  }

  private checkCase({ at, value }: StatementOf<'case'>, around: Surroundings): void {
    const { name, cases, seen } = around.switch ?? fail(at, `"${value ? 'case' : 'default'}" must be inside a switch`);
    const key = value ? checkNumber(this.context, value, 'a case') & 0xffff : 'default';
    const earlier = seen.get(key);
    if (earlier) fail(at, `this switch already has this case, at ${describePosition(earlier)}`);
    seen.set(key, at);
    const label = name(key === 'default' ? key : `case_${key}`);
    if (key !== 'default') cases.push({ value: key, label });
    this.add(at, { kind: 'label', label });
  }

  private checkNamed({ kind, name }: StatementOf<'label' | 'goto'>): void {
    const entry = this.gotoLabels.get(name.text) ?? {
      label: this.context.labels.family('goto')(name.text),
      firstUse: name,
    };
    this.gotoLabels.set(name.text, entry);
    if (kind === 'label') {
      if (entry.definition)
        fail(name, `the label ${quote(name.text)} is already at ${describePosition(entry.definition)}`);
      entry.definition = name;
    }
    this.add(name, { kind: kind === 'goto' ? 'jump' : 'label', label: entry.label });
  }
}

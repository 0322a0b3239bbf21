/** Declarations of all that has a fixed address: functions, globals, static locals and tables in ROM. */
import { quote } from '../../../support/problems.ts';
import { describePosition, fail } from '../diagnostics.ts';
import type { Declaration, FunctionDeclaration, Initialiser } from '../parse/syntax.ts';
import { bundledHeaderOf } from '../preprocess/files.ts';
import type { Token } from '../preprocess/lexer.ts';
import { type Context, type FunctionMeaning, type Meaning, refuseRedeclaration } from './context.ts';
import { resolveDeclarator, resolveParameter, resolveResult, resolveSpecifiers } from './declared-types.ts';
import { widthOf } from './expressions.ts';
import { checkInitialiser, type Element } from './initialisers.ts';
import type { Constant, Datum } from './program.ts';
import { agree, describeType, isComplete, scalarCount, scalarOf, type Type } from './types.ts';

type Variable = Extract<Meaning, { kind: 'variable' }>;

/** The function that a declaration stands in. */
export interface Enclosing {
  /** A label for a static local. */
  labelFor(name: string): string;
  declareOnStack(name: Token, type: Type, initialiser: Initialiser | undefined): void;
}

export function checkDeclaration(context: Context, { specifiers, items }: Declaration, enclosing?: Enclosing): void {
  const base = resolveSpecifiers(context, specifiers);
  const { storage } = specifiers;
  for (const { name, declarator, initialiser } of items) {
    const type = resolveDeclarator(context, base, declarator);
    if (initialiser && (storage === 'typedef' || (storage === 'extern' && enclosing))) {
      fail(initialiser.at, `this ${storage} cannot take a value`);
    }
    if (storage === 'typedef') {
      context.declare(name, { kind: 'typedef', at: name, type });
    } else if (storage === 'extern' && !initialiser) {
      declareVariable(context, name, type, `_${name.text}`);
    } else if (enclosing && storage !== 'static' && !type.rom) {
      enclosing.declareOnStack(name, type, initialiser);
    } else {
      const variable = declareVariable(context, name, type, enclosing?.labelFor(name.text) ?? `_${name.text}`);
      defineVariable(context, name, variable, initialiser, !enclosing && storage !== 'static');
    }
  }
}

export function requireSize(name: Token, type: Type): void {
  if (type.kind === 'void') fail(name, `${quote(name.text)} cannot be void`);
  if (!isComplete(type)) fail(name, `the array ${quote(name.text)} needs a length, or a list of values`);
}

export function declareVariable(context: Context, name: Token, type: Type, label: string): Variable {
  const earlier = context.innermost.get(name.text);
  if (!earlier) {
    const address: Constant = { kind: 'constant', value: 0, symbol: label };
    const variable: Variable = { kind: 'variable', at: name, type, address, defined: false };
    context.declare(name, variable);
    return variable;
  }
  if (earlier.kind !== 'variable' || earlier.address.kind !== 'constant' || earlier.address.symbol !== label) {
    refuseRedeclaration(name, earlier);
  }
  if (!agree(earlier.type, type)) refuseRedeclaration(name, earlier, 'declared with another type');
  if (isComplete(type)) earlier.type = type;
  return earlier;
}

function defineVariable(
  context: Context,
  name: Token,
  variable: Variable,
  initialiser: Initialiser | undefined,
  exported: boolean,
): void {
  if (variable.defined) refuseRedeclaration(name, variable, 'defined');
  Object.assign(variable, { defined: true, at: name });
  if (variable.type.rom && !initialiser) fail(name, `${quote(name.text)} is "constant", so it needs its value here`);
  const [type, elements] = initialiser ? checkInitialiser(context, variable.type, initialiser) : [variable.type, []];
  requireSize(name, type);
  variable.type = type;
  const label = (variable.address as Constant).symbol as string;
  const layout = {
    width: widthOf(scalarOf(type)),
    signed: scalarOf(type).kind === 'int',
    count: scalarCount(type),
    initial: requireConstants(type, elements),
  };
  context.place({ at: name, name: quote(name.text), label, exported, ...layout }, type.rom);
}

function requireConstants(type: Type, elements: Element[]): Datum['initial'] {
  return elements.map(({ at, index, value }) => {
    if (value.kind !== 'constant')
      fail(at, 'this initial value is set before the program runs, so it must be constant');
    if (value.symbol && scalarOf(type).kind === 'char') fail(at, 'an address does not fit in a char');
    return { index, value };
  });
}

/** Gives the function as this and the earlier declarations describe it. */
export function declareFunction(context: Context, declaration: FunctionDeclaration): FunctionMeaning {
  const { name, body, isStatic, isHandler } = declaration;
  const parameters = declaration.parameters.map((parameter) => resolveParameter(context, parameter));
  const returns = declaration.returns && resolveResult(context, declaration.returns);
  const scope = bundledHeaderOf(name) === 'talk.h' ? context.talkLibrary : context.innermost;
  const earlier = scope.get(name.text);
  const label = `_${name.text}`;
  const meaning: Meaning = {
    kind: 'function',
    at: name,
    label,
    parameters,
    returns,
    defined: !!body,
    isStatic,
    isHandler,
  };
  if (earlier) {
    if (earlier.kind !== 'function') refuseRedeclaration(name, earlier);
    if (earlier.defined && body) refuseRedeclaration(name, earlier, 'defined');
    const same =
      earlier.parameters.length === parameters.length &&
      parameters.every((type, k) => agree(type, earlier.parameters[k]));
    if (!same) refuseRedeclaration(name, earlier, 'declared with other parameters');
    if (returns && earlier.returns && !agree(returns, earlier.returns)) {
      const other = `${describeType(earlier.returns)} at ${describePosition(earlier.at)}`;
      context.diagnostics.warn(name, `${quote(name.text)} returns ${describeType(returns)} here, but ${other}`);
    }
    if (earlier.defined) return Object.assign(earlier, { returns: earlier.returns ?? returns });
    meaning.returns ??= earlier.returns;
    meaning.isStatic ||= earlier.isStatic;
    meaning.isHandler ||= earlier.isHandler;
  }
  scope.set(name.text, meaning);
  return meaning;
}

/** Declarations of all that has a fixed address: functions, globals, static locals and tables in ROM. */
import { fail, quote } from '../diagnostics.ts';
import type { Declaration, FunctionDeclaration, Initialiser } from '../parse/syntax.ts';
import type { Token } from '../preprocess/lexer.ts';
import { type Context, type Meaning, refuseRedeclaration } from './context.ts';
import { resolveDeclarator, resolveParameter, resolveSpecifiers } from './declared-types.ts';
import { widthOf } from './expressions.ts';
import { checkInitialiser, type Element } from './initialisers.ts';
import type { Constant, Datum } from './program.ts';
import { agree, isComplete, scalarCount, scalarOf, type Type } from './types.ts';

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

/** Gives the types of the parameters. */
export function declareFunction(context: Context, { name, parameters, body, isStatic }: FunctionDeclaration): Type[] {
  const types = parameters.map((parameter) => resolveParameter(context, parameter));
  const earlier = context.innermost.get(name.text);
  const meaning: Meaning = {
    kind: 'function',
    at: name,
    label: `_${name.text}`,
    parameters: types,
    defined: !!body,
    isStatic,
  };
  if (earlier) {
    if (earlier.kind !== 'function') refuseRedeclaration(name, earlier);
    if (earlier.defined && body) refuseRedeclaration(name, earlier, 'defined');
    const same =
      earlier.parameters.length === types.length && types.every((type, k) => agree(type, earlier.parameters[k]));
    if (!same) refuseRedeclaration(name, earlier, 'declared with other parameters');
    if (earlier.defined) return types;
    meaning.isStatic ||= earlier.isStatic;
  }
  context.innermost.set(name.text, meaning);
  return types;
}

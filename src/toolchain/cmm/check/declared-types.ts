/** From the words of a declaration to a type. */

import { ROM_WORDS } from '../../../isa/memory-map.ts';
import { quote } from '../../../support/problems.ts';
import { fail } from '../diagnostics.ts';
import { MAX_TYPE_DEPTH } from '../limits.ts';
import type { Declarator, Derivation, Specifiers, TypeName } from '../parse/syntax.ts';
import type { Context } from './context.ts';
import { checkNumber } from './expressions.ts';
import { arrayOf, depthOf, describeType, isComplete, pointerTo, qualified, scalarCount, type Type } from './types.ts';

/** Also declares the enumerators, if there are any. */
export function resolveSpecifiers(context: Context, specifiers: Specifiers): Type {
  let next = 0;
  for (const { name, value } of specifiers.enumerators) {
    if (value) next = checkNumber(context, value, 'an enumerator');
    if (next > 0x7fff) fail(name, `${quote(name.text)} would be ${next}, which does not fit in an int`);
    context.declare(name, { kind: 'enumerator', at: name, value: next++ });
  }
  const { base } = specifiers;
  if (typeof base === 'string') return qualified({ kind: base }, specifiers);
  const meaning = context.lookUp(base.typedef.text, base.typedef);
  if (meaning.kind !== 'typedef') fail(base.typedef, `${quote(base.typedef.text)} is not a type`);
  return qualified(meaning.type, specifiers);
}

export function resolveDeclarator(context: Context, base: Type, { derivations }: Declarator): Type {
  return derivations.reduce((type, derivation) => derive(context, type, derivation), base);
}

export function resolveTypeName(context: Context, { specifiers, declarator }: TypeName): Type {
  return resolveDeclarator(context, resolveSpecifiers(context, specifiers), declarator);
}

/** As in C, an array parameter is a pointer. */
export function resolveParameter(context: Context, parameter: TypeName): Type {
  const type = resolveTypeName(context, parameter);
  if (type.kind === 'array') return pointerTo(type.element);
  if (type.kind === 'void') fail(parameter.specifiers.at, 'a parameter cannot be void');
  if (type.rom)
    fail(parameter.specifiers.at, 'a parameter lies on the stack, not in ROM; write "const", not "constant"');
  return type;
}

export function resolveResult(context: Context, result: TypeName): Type {
  const type = resolveTypeName(context, result);
  if (type.kind === 'array') fail(result.specifiers.at, 'a function cannot return an array; return a pointer');
  return { ...type, rom: false, readOnly: false };
}

function derive(context: Context, type: Type, derivation: Derivation): Type {
  if (depthOf(type) >= MAX_TYPE_DEPTH) fail(derivation.at, `a type may have at most ${MAX_TYPE_DEPTH} of "*" and "[]"`);
  if (derivation.kind === 'pointer') return qualified(pointerTo(type), derivation);
  if (!isComplete(type)) fail(derivation.at, `an array cannot hold ${describeType(type)}, whose size is unknown`);
  if (!derivation.length) return arrayOf(type, undefined);
  const length = checkNumber(context, derivation.length, 'the length of an array');
  if (length < 1) fail(derivation.length.at, `an array needs at least one element, not ${length}`);
  const array = arrayOf(type, length);
  if (scalarCount(array) > ROM_WORDS) {
    fail(
      derivation.length.at,
      `an array of ${scalarCount(array)} elements is too large for ${type.rom ? 'ROM' : 'RAM'}`,
    );
  }
  return array;
}

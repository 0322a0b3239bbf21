/** The operations behind the macros of <msp50.h>, which compile to instructions and not to calls. */
import { quote } from '../../../support/problems.ts';
import { fail } from '../diagnostics.ts';
import type { ExpressionOf } from '../parse/syntax.ts';
import type { Context } from './context.ts';
import { checkEffect, checkNumber, checkValue } from './expressions.ts';
import type { Typed } from './operators.ts';
import type { Builtin } from './program.ts';
import { UNSIGNED, VOID } from './types.ts';

const LAST_PORT = 0x3f;

/** Each with its number of arguments. */
const BUILTINS: Record<Builtin, number> = {
  __port_in: 1,
  __port_out: 2,
  __interrupts_on: 0,
  __interrupts_off: 0,
  __idle: 0,
  __uninterrupted: 1,
};

export function isBuiltin(name: string): name is Builtin {
  return Object.hasOwn(BUILTINS, name);
}

export function checkBuiltin(context: Context, name: Builtin, { at, arguments: given }: ExpressionOf<'call'>): Typed {
  if (given.length !== BUILTINS[name])
    fail(at, `${quote(name)} takes ${BUILTINS[name]} argument(s), not ${given.length}`);
  if (name !== '__port_in' && name !== '__port_out') {
    return { type: VOID, value: { kind: 'builtin', name, arguments: given.map((node) => checkEffect(context, node)) } };
  }
  const port = checkNumber(context, given[0], 'a port is part of its instruction, so it');
  if (port < 0 || port > LAST_PORT) fail(given[0].at, `there is no port ${port}; name one, such as PORT_A`);
  const values = given.slice(1).map((node) => checkValue(context, node).value);
  return { type: name === '__port_in' ? UNSIGNED : VOID, value: { kind: 'builtin', name, port, arguments: values } };
}

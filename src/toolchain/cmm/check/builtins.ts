/** The operations behind the macros of <msp50.h>, which compile to instructions or constants and not to calls. */
import { quote } from '../../../support/problems.ts';
import { fail } from '../diagnostics.ts';
import type { ExpressionOf } from '../parse/syntax.ts';
import type { Context } from './context.ts';
import { checkEffect, checkNumber, checkValue } from './expressions.ts';
import type { Typed } from './operators.ts';
import type { Builtin } from './program.ts';
import { UNSIGNED, VOID } from './types.ts';

const LAST_PORT = 0x3f;

/** An address in the data ROM may be wider than an int, so the linker takes it apart. */
const ADDRESS_PARTS = { __page_of: '>> 16', __address_in_page: '& 0xFFFF' };
type AddressPart = keyof typeof ADDRESS_PARTS;

/** Each with its number of arguments. */
const BUILTINS: Record<Builtin | AddressPart, number> = {
  __port_in: 1,
  __port_out: 2,
  __interrupts_on: 0,
  __interrupts_off: 0,
  __idle: 0,
  __uninterrupted: 1,
  __page_of: 1,
  __address_in_page: 1,
};

export function isBuiltin(name: string): name is keyof typeof BUILTINS {
  return Object.hasOwn(BUILTINS, name);
}

export function checkBuiltin(
  context: Context,
  name: keyof typeof BUILTINS,
  { at, arguments: given }: ExpressionOf<'call'>,
): Typed {
  if (given.length !== BUILTINS[name])
    fail(at, `${quote(name)} takes ${BUILTINS[name]} argument(s), not ${given.length}`);
  if (name === '__page_of' || name === '__address_in_page') {
    const { value } = checkValue(context, given[0]);
    if (value.kind !== 'constant' || !value.symbol || value.value !== 0) {
      fail(given[0].at, 'only a label has a page; for a choice of phrases, keep their pages and addresses in tables');
    }
    return { type: UNSIGNED, value: { ...value, symbol: `(${value.symbol} ${ADDRESS_PARTS[name]})` } };
  }
  if (name !== '__port_in' && name !== '__port_out') {
    return { type: VOID, value: { kind: 'builtin', name, arguments: given.map((node) => checkEffect(context, node)) } };
  }
  const port = checkNumber(context, given[0], 'a port is part of its instruction, so it');
  if (port < 0 || port > LAST_PORT) fail(given[0].at, `there is no port ${port}; name one, such as PORT_A`);
  const values = given.slice(1).map((node) => checkValue(context, node).value);
  return { type: name === '__port_in' ? UNSIGNED : VOID, value: { kind: 'builtin', name, port, arguments: values } };
}

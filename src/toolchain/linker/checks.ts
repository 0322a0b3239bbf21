/** What a source can be held to only once every address is known. */
import { hex, RAM_BYTES } from '../../isa/memory-map.ts';
import { quote } from '../../support/problems.ts';
import type { Evaluator } from '../assembler/evaluator.ts';
import { soleName } from '../assembler/expression.ts';
import { describeLine, type Messages } from '../assembler/messages.ts';
import type { Check } from '../assembler/unit.ts';

export function runCheck(check: Check, evaluator: Evaluator, messages: Messages): void {
  const value = evaluator.evaluate(check.expression, check.section.unit.scope);
  const fault = value === undefined ? undefined : faultOf(check, value, evaluator);
  if (fault) messages.error(check.expression, fault);
}

function faultOf(check: Check, value: number, evaluator: Evaluator): string | undefined {
  if (check.kind === 'assertion') return value === 0 ? check.message.replace(/\p{Cc}/gu, ' ') : undefined;
  if (check.kind === 'redefinition') {
    const { name, line } = check.definition;
    const earlier = evaluator.resolve(check.definition);
    if (earlier === undefined || earlier === value) return undefined;
    return `${quote(name)} is ${value} here, but was defined as ${earlier} at ${describeLine(line)}`;
  }
  if (value % 2 !== 0) return `an overlay starts at an even address, not at ${value}`;
  const words = Math.ceil(check.size / 2);
  const name = soleName(check.expression);
  const area = name && evaluator.find(name.text, check.expression, check.section.unit.scope);
  if (area?.size !== undefined && check.size > area.size) {
    return `this overlay needs ${words} words, but ${quote(area.name)} has ${area.size / 2}`;
  }
  if (value < 0 || value + check.size > RAM_BYTES)
    return `this overlay of ${words} words at ${hex(value & 0xffff)} leaves the RAM`;
  return undefined;
}

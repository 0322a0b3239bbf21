/** Strict mode: what this assembler accepts but TI's manual rules out or does not describe. */
import type { Token } from './lexer.ts';
import type { Messages } from './messages.ts';
import type { Line } from './source.ts';

const TI_OPERATORS = new Set(['+', '-', '*', '/', '|', '&', '~']);
const OUR_OPERATORS = new Set(['<<', '>>', '%', '^', '==', '!=', '<', '<=', '>', '>=', '&&', '||']);

/** `tokens` are those after the mnemonic or directive. */
export function warnOfUnportable(
  tokens: readonly Token[],
  isInstruction: boolean,
  line: Line,
  messages: Messages,
): void {
  for (const [index, token] of tokens.entries()) {
    const startsOperand = index === 0 || tokens[index - 1].text === ',';
    const reason =
      isInstruction && startsOperand && wrapsOperand(tokens, index)
        ? "TI's assembler refuses an operand that is wrapped whole in parentheses"
        : unportable(token, tokens[index + 1], tokens[index + 2]);
    if (reason) messages.warn({ line, column: token.column }, reason);
  }
}

function unportable({ kind, text, column }: Token, next?: Token, afterNext?: Token): string | undefined {
  if (OUR_OPERATORS.has(text)) return `TI's assembler has no operator ${text}`;
  if (kind === 'number' && !/^(\d+|0x[\da-f]+)$/i.test(text)) return "TI's numbers are decimal, or start with 0x";
  if (!next || !TI_OPERATORS.has(text) || !TI_OPERATORS.has(next.text) || next.column !== column + 1) return undefined;
  const isStep = text === next.text && text !== '*' && /^(,|A|R5|)$/i.test(afterNext?.text ?? '');
  return isStep ? undefined : "TI's assembler may misread operators with no space between them";
}

function wrapsOperand(tokens: readonly Token[], start: number): boolean {
  if (tokens[start].text !== '(') return false;
  let depth = 0;
  for (let index = start; index < tokens.length && tokens[index].text !== ','; index++) {
    if (tokens[index].text === '(') depth++;
    if (tokens[index].text === ')' && --depth === 0) return [',', ''].includes(tokens[index + 1].text);
  }
  return false;
}

/** Encodes the placed sections into the ROMs. */
import { formOf } from '../../isa/decode.ts';
import { erasedRom, ROM_ADDRESS_MASK, VCALL_VECTORS } from '../../isa/memory-map.ts';
import { DATA_RANGES } from '../assembler/directives.ts';
import { checkRange, type Evaluate, encodeStatement } from '../assembler/encoder.ts';
import type { Evaluator } from '../assembler/evaluator.ts';
import { CALLED_RET } from '../assembler/hazards.ts';
import { LineError, type Messages } from '../assembler/messages.ts';
import type { Content, Section, Space } from '../assembler/unit.ts';
import { endOf } from '../capacity.ts';
import type { Firmware, SourceLine } from '../firmware.ts';

export const ERASED_BYTE = 0xff;

export function emit(
  sections: readonly Section[],
  evaluator: Evaluator,
  messages: Messages,
): Pick<Firmware, 'rom' | 'dataRom' | 'lines'> {
  const rom = erasedRom();
  const dataEnd = sections.reduce(
    (end, section) => (section.space === 'rom' || section.size === 0 ? end : Math.max(end, endOf(section))),
    0,
  );
  const dataRom = new Uint8Array(dataEnd).fill(ERASED_BYTE);
  const lines: SourceLine[] = [];
  for (const { unit, space, address: start, items } of sections.toSorted((a, b) => a.address - b.address)) {
    const evaluate: Evaluate = (expression) => evaluator.evaluate(expression, unit.scope);
    const memory = space === 'rom' ? rom : dataRom;
    for (const { line, offset, size, content } of items) {
      if (size === 0) continue;
      const address = start + offset;
      const isCode = content.kind === 'instruction';
      if (space === 'rom')
        lines.push({ address, words: size, kind: isCode ? 'code' : 'data', file: line.file, line: line.line });
      try {
        const cells = isCode ? encodeStatement(content.statement, evaluate) : encodeData(content, space, evaluate);
        for (let index = 0; index < size; index++) memory[address + index] = cells[index];
      } catch (error) {
        if (!(error instanceof LineError)) throw error;
        messages.error({ line, column: error.column }, error.message);
      }
    }
  }
  warnOfCalledReturns(sections, rom, messages);
  return dataEnd > 0 ? { rom, dataRom, lines } : { rom, lines };
}

/** Words for the program ROM, bytes for the data ROM. In both, the high byte of a word comes first. */
function encodeData({ bits, values }: Extract<Content, { kind: 'data' }>, space: Space, evaluate: Evaluate): number[] {
  const mask = (1 << bits) - 1;
  const numbers = values.map(
    (value) =>
      (typeof value === 'number' ? value : checkRange(evaluate(value) ?? 0, DATA_RANGES[bits], value.column)) & mask,
  );
  if (space === 'data-rom') return bits === 8 ? numbers : numbers.flatMap((word) => [word >> 8, word & 0xff]);
  if (bits !== 8) return numbers;
  return Array.from(
    { length: Math.ceil(numbers.length / 2) },
    (_, index) => (numbers[2 * index] << 8) | (numbers[2 * index + 1] ?? 0),
  );
}

function warnOfCalledReturns(sections: readonly Section[], rom: Uint32Array, messages: Messages): void {
  const isReturn = new Map<number, boolean>();
  for (const { address, items } of sections) {
    for (const item of items) {
      if (item.content.kind !== 'instruction' || item.content.statement.form.operation !== 'call') continue;
      const [syntax] = item.content.statement.form.operands;
      if (syntax === '*An') continue;
      const at = address + item.offset;
      const target = rom[syntax === 'vector8' ? VCALL_VECTORS + (rom[at] & 0xff) : at + 1];
      const word = rom[target & ROM_ADDRESS_MASK];
      if (!isReturn.has(word)) isReturn.set(word, formOf(word)?.operation === 'return');
      if (isReturn.get(word)) messages.warn(item, CALLED_RET);
    }
  }
}

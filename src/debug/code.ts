import { instructionAt } from '../chip/program.ts';
import type { Instruction } from '../isa/decode.ts';
import type { Firmware, SourceLine } from '../toolchain/index.ts';

export interface CodeItem {
  readonly address: number;
  /** Undefined for an unassigned opcode. */
  readonly instruction: Instruction | undefined;
  readonly source: SourceLine;
}

/** Every instruction that has a source line, by address. */
export function* codeOf({ rom, lines }: Firmware): Iterable<CodeItem> {
  for (const source of lines) {
    if (source.kind !== 'code') continue;
    for (let address = source.address; address < source.address + source.words; ) {
      const instruction = instructionAt(rom, address);
      yield { address, instruction, source };
      address += instruction?.size ?? 1;
    }
  }
}

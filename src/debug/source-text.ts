import { InputError } from '../support/errors.ts';
import { readText } from '../support/text.ts';
import type { Firmware } from '../toolchain/index.ts';
import { sourceLineAt } from '../toolchain/locate.ts';

const MAX_SOURCE_BYTES = 1 << 24;
const MAX_STATEMENT_LENGTH = 120;
const C_SOURCE = /\.(cmm|h)$/i;

/** The C-- behind an address. Assembly needs no such help, since its disassembly says the same. */
export class SourceText {
  private readonly files = new Map<string, readonly string[]>();

  constructor(private readonly firmware: Firmware) {}

  statementAt(address: number): string | undefined {
    const source = sourceLineAt(this.firmware, address);
    if (!source || !C_SOURCE.test(source.file)) return undefined;
    const lines = this.files.get(source.file) ?? readLines(source.file);
    this.files.set(source.file, lines);
    return lines[source.line - 1]?.trim().slice(0, MAX_STATEMENT_LENGTH);
  }
}

/** A ROM image may come with its symbols but without its sources. */
function readLines(file: string): string[] {
  try {
    return readText(file, MAX_SOURCE_BYTES).split('\n');
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** A ROM, or part of one, as source text that assembles to the same words. */
import { basename } from 'node:path';
import { decode } from '../../isa/decode.ts';
import { encode, encodeAddress } from '../../isa/fields.ts';
import {
  hex,
  INTERRUPT_VECTORS,
  PROTECTION_WORD,
  RESET_VECTOR,
  ROM_WORDS,
  VCALL_VECTORS,
} from '../../isa/memory-map.ts';
import { InputError } from '../../support/errors.ts';
import { isReservedName } from '../assembler/first-pass.ts';
import { hexDigits } from '../columns.ts';
import type { Firmware } from '../firmware.ts';
import { sourceLineAt, symbolsByValue } from '../locate.ts';
import { findRomAddresses } from '../places.ts';
import { type AddressNames, disassembleWords, namesOf, spellRaw } from './instruction.ts';
import { classifyWords, Use } from './regions.ts';

export interface DisassemblyOptions {
  /** The first and last words, as places. Without either, the data ROM is shown too. */
  from?: string;
  to?: string;
  /** Decode data as instructions too. */
  allCode?: boolean;
}

const INDENT = ' '.repeat(8);
const STATEMENT_WIDTH = 36;
const WORDS_PER_LINE = 8;
const BYTES_PER_LINE = 16;

export function disassembleFirmware(firmware: Firmware, options: DisassemblyOptions = {}): string {
  const from = options.from === undefined ? 0 : findRomAddresses(firmware, options.from)[0];
  const to = options.to === undefined ? ROM_WORDS - 1 : Math.max(...findRomAddresses(firmware, options.to));
  if (to < from) throw new InputError(`the range ends at ${hex(to)}, before its start at ${hex(from)}`);
  const named = withWritableSymbols(firmware);
  const writer = new Writer(named, classifyWords(firmware, options.allCode ?? false));
  const program = writer.writeProgram(from, to);
  const isWhole = options.from === undefined && options.to === undefined;
  const parts = [
    [`${INDENT}CHIP_TYPE MSP50${firmware.device}`],
    writer.writeEquates(),
    program,
    isWhole ? writeDataRom(named) : [],
  ];
  const paragraphs = parts.filter((lines) => lines.length > 0).map((lines) => lines.join('\n'));
  return `${paragraphs.join('\n\n')}\n`;
}

/** The output is one scope, so it has no place for the second owner of a name. */
function withWritableSymbols(firmware: Firmware): Firmware {
  const symbols = [...firmware.symbols].filter(
    ([key, { name, value }]) => key === name && value >= 0 && !isReservedName(name),
  );
  return { ...firmware, symbols: new Map(symbols) };
}

function statement(text: string, ...notes: (string | undefined)[]): string {
  return `${INDENT}${text.padEnd(STATEMENT_WIDTH)} ; ${notes.filter(Boolean).join('  ')}`.trimEnd();
}

class Writer implements AddressNames {
  private readonly labels = new Map<number, string[]>();
  private readonly variables: AddressNames;
  /** The names that operands have used, and those that a label has defined. */
  private readonly used = new Map<string, number>();
  private readonly defined = new Set<string>();

  constructor(
    private readonly firmware: Firmware,
    private readonly uses: Uint8Array,
  ) {
    const { symbols } = firmware;
    this.variables = namesOf(firmware);
    for (const { name, value } of symbolsByValue(symbols, 'rom')) {
      if (this.labels.has(value)) this.labels.get(value)?.push(name);
      else this.labels.set(value, [name]);
    }
    for (const target of this.branchTargets()) {
      const name = `L_${hexDigits(target, 4)}`;
      const needsName = uses[target] === Use.instruction && !this.labels.has(target);
      if (needsName && !symbols.has(name)) this.labels.set(target, [name]);
    }
  }

  rom(address: number): string | undefined {
    const name = this.labels.get(address)?.at(-1);
    if (name) this.used.set(name, address);
    return name;
  }

  ram(address: number): string | undefined {
    const text = this.variables.ram(address);
    const [name, offset = 0] = text?.split('+') ?? [];
    if (name) this.used.set(name, address - Number(offset));
    return text;
  }

  writeProgram(from: number, to: number): string[] {
    const { uses } = this;
    const lines: string[] = [];
    let next = -1;
    let address = uses[from] === Use.operand ? from - 1 : from;
    while (address <= to) {
      if (uses[address] === Use.free) {
        address++;
        continue;
      }
      if (address !== next) {
        if (lines.length > 0) lines.push('');
        lines.push(`${INDENT}AORG ${hex(address)}`);
      }
      for (const name of this.labels.get(address) ?? []) {
        lines.push(name);
        this.defined.add(name);
      }
      address +=
        uses[address] === Use.data ? this.writeData(address, to, lines) : this.writeInstruction(address, lines);
      next = address;
    }
    return lines;
  }

  /** For the variables, and for labels that lie outside what was written. */
  writeEquates(): string[] {
    return [...this.used]
      .filter(([name]) => !this.defined.has(name))
      .sort(([, a], [, b]) => a - b)
      .map(([name, value]) => `${name.padEnd(INDENT.length + 15)} EQU ${hex(value)}`);
  }

  private *branchTargets(): Iterable<number> {
    const { rom } = this.firmware;
    for (const [address, use] of this.uses.entries()) {
      if (use === Use.data && isVector(address)) yield rom[address];
      if (use === Use.instruction && decode(rom[address], 0)?.form.operands[0] === 'pma16') yield rom[address + 1];
    }
  }

  private writeInstruction(address: number, lines: string[]): number {
    const { rom } = this.firmware;
    const { text, words: size } = disassembleWords(rom[address], rom[address + 1] ?? 0, this);
    const words = [...rom.subarray(address, address + size)];
    const [code, reason] = (text.startsWith('.') || isCanonical(words) ? text : `${spellRaw(words)} ; ${text}`).split(
      ' ; ',
    );
    const source = sourceLineAt(this.firmware, address);
    const encoding = words.map((word) => hexDigits(word, 5)).join(' ');
    lines.push(
      statement(
        code,
        hexDigits(address, 4),
        encoding.padEnd(11),
        reason,
        source && `${basename(source.file)}:${source.line}`,
      ),
    );
    return size;
  }

  private writeData(address: number, to: number, lines: string[]): number {
    const { rom } = this.firmware;
    const isWide = rom[address] > 0xffff;
    const continues = (next: number): boolean =>
      next <= to &&
      next < VCALL_VECTORS &&
      this.uses[next] === Use.data &&
      !this.labels.has(next) &&
      rom[next] > 0xffff === isWide;
    let size = 1;
    while (size < WORDS_PER_LINE && continues(address + size)) size++;
    const words = [...rom.subarray(address, address + size)];
    const values = words.map((word) => (isVector(address) && !isWide && this.rom(word)) || hex(word));
    lines.push(
      statement(isWide ? spellRaw(words) : `DATA ${values.join(', ')}`, hexDigits(address, 4), purposeOf(address)),
    );
    return size;
  }
}

function isVector(address: number): boolean {
  return address >= VCALL_VECTORS && address !== PROTECTION_WORD;
}

function purposeOf(address: number): string | undefined {
  if (address === RESET_VECTOR) return 'reset';
  if (address === PROTECTION_WORD) return 'protection';
  if (address >= INTERRUPT_VECTORS)
    return address < INTERRUPT_VECTORS + 8 ? `INT${address - INTERRUPT_VECTORS}` : 'reserved';
  return address >= VCALL_VECTORS ? `VCALL ${address - VCALL_VECTORS}` : undefined;
}

/** Whether the assembler would write just these words: it leaves every don't-care bit 0. */
function isCanonical([word, next = 0]: readonly number[]): boolean {
  const instruction = decode(word, next);
  if (!instruction || next > 0xffff) return false;
  const { form, fields, operands } = instruction;
  const address = operands.find((operand) => operand.kind === 'memory');
  return encode(form, address ? { ...fields, m: encodeAddress(address) } : fields) === word;
}

function writeDataRom({ dataRom, symbols }: Firmware): string[] {
  if (!dataRom) return [];
  const labels = symbolsByValue(symbols, 'data-rom');
  const lines = [`${INDENT}.DATAROM 0`];
  let pending = 0;
  for (let address = 0; address < dataRom.length; ) {
    while (labels[pending]?.value === address) lines.push(labels[pending++].name);
    const end = Math.min(address + BYTES_PER_LINE, dataRom.length, labels[pending]?.value ?? dataRom.length);
    lines.push(
      statement(
        `BYTE ${Array.from(dataRom.subarray(address, end), (byte) => hex(byte, 2)).join(', ')}`,
        hexDigits(address, 5),
      ),
    );
    address = end;
  }
  return lines;
}

/** The directives, but for INCLUDE and those that start with `#`. The ones that start with a dot are our own. */
import { parseDevice } from '../../isa/devices.ts';
import { hex, PROTECTION_WORD, RESET_VECTOR, ROM_WORDS } from '../../isa/memory-map.ts';
import { PROTECTED_BLOCK_WORDS, protectionWord } from '../../isa/protection.ts';
import { quote } from '../../support/problems.ts';
import { checkRange, type Range } from './encoder.ts';
import { parseExpression } from './expression.ts';
import { type Cursor, stringOf, type Token } from './lexer.ts';
import { atColumn, LineError, type SourcePosition } from './messages.ts';
import type { Datum } from './unit.ts';
import type { UnitBuilder } from './unit-builder.ts';

/** A directive's line, read as far as its operands. `column` is that of the directive. */
export interface Call extends SourcePosition {
  readonly column: number;
  readonly label: Token | undefined;
  readonly cursor: Cursor;
}

export interface Directive {
  readonly run: (builder: UnitBuilder, call: Call) => void;
  /** A label is defined before the directive runs, unless it names the `section` opened or the directive `defines` it. */
  readonly label?: 'section' | 'defines';
}

export const DATA_RANGES: Readonly<Record<8 | 16 | 17, Range>> = {
  8: { what: 'a byte', min: -0x80, max: 0xff },
  16: { what: 'a data word', min: -0x8000, max: 0xffff },
  17: { what: 'a program word', min: 0, max: 0x1ffff },
};

const COUNT: Range = { what: 'a count', min: 0, max: 0xffff };
const ORIGIN: Range = { what: 'a program address', min: 0, max: 0xffff };
const DATA_ROM_ORIGIN: Range = { what: 'an address in the data ROM', min: 0, max: 0x3ffff };

/** The operand's value, which must be known by now; undefined after an error. */
function operandNow(builder: UnitBuilder, { cursor, line }: Call, range: Range): number | undefined {
  const expression = parseExpression(cursor, line);
  const value = builder.values.valueNow(expression);
  return value === undefined ? undefined : checkRange(value, range, expression.column);
}

function appendCharacters(token: Token, values: Datum[]): void {
  for (const character of stringOf(token)) {
    const code = character.codePointAt(0) as number;
    if (code > 0xff)
      throw new LineError(token.column, `${quote(character)} has no 8-bit code; write its byte as a number`);
    values.push(code);
  }
}

function data(bits: 8 | 16 | 17, terminator: readonly number[] = []): Directive {
  return {
    run(builder, { cursor, line, column }) {
      if (bits === 17 && builder.section.space !== 'rom') throw new LineError(column, 'the data ROM holds only bytes');
      const values: Datum[] = [];
      do {
        if (bits === 8 && cursor.current.kind === 'string') appendCharacters(cursor.take(), values);
        else values.push(parseExpression(cursor, line));
      } while (cursor.accept(','));
      cursor.expectEnd('a comma or the end of the line');
      values.push(...terminator);
      builder.append(line, { kind: 'data', bits, values });
    },
  };
}

function reserve(bytesEach: 1 | 2): Directive {
  return {
    label: 'defines',
    run(builder, call) {
      const count = operandNow(builder, call, COUNT) ?? 0;
      builder.reserve(call.label, call.line, count * bytesEach, bytesEach === 2);
    },
  };
}

const equate: Directive = {
  label: 'defines',
  run(builder, { label, cursor, line, column }) {
    if (!label) throw new LineError(column, 'EQU needs a name in front of it');
    builder.defineEquate(label, parseExpression(cursor, line));
  },
};

const absoluteOrigin: Directive = {
  label: 'section',
  run(builder, call) {
    const { column } = call.cursor.current;
    const address = operandNow(builder, call, { ...ORIGIN, max: Number.MAX_SAFE_INTEGER });
    if (address !== undefined && address >= ROM_WORDS) {
      const taken = hex(address % ROM_WORDS);
      builder.messages.warn({ line: call.line, column }, `${hex(address)} is beyond the ROM, and is taken as ${taken}`);
    }
    builder.section = builder.addSection(call, 'rom', address === undefined ? undefined : address % ROM_WORDS);
  },
};

const relocatableOrigin: Directive = {
  label: 'section',
  run(builder, call) {
    builder.section = builder.addSection(call, 'rom');
    if (call.cursor.current.kind === 'end') call.cursor.fail('an operand, such as 0, although its value is not used');
    parseExpression(call.cursor, call.line);
  },
};

const dataRomOrigin: Directive = {
  label: 'section',
  run(builder, call) {
    const address = call.cursor.current.kind === 'end' ? undefined : operandNow(builder, call, DATA_ROM_ORIGIN);
    builder.section = builder.addSection(call, 'data-rom', address);
  },
};

const end: Directive = {
  run(builder, call) {
    const { cursor, line } = call;
    if (cursor.current.kind === 'end') return;
    const values = [parseExpression(cursor, line)];
    builder.append(line, { kind: 'data', bits: 16, values }, builder.addSection(call, 'rom', RESET_VECTOR));
  },
};

const protect: Directive = {
  run(builder, call) {
    const { cursor, line } = call;
    const { text, column } = cursor.current;
    const isAll = text.toUpperCase() === 'ALL' && cursor.accept(text);
    const last = isAll ? 'all' : operandNow(builder, call, { ...ORIGIN, max: ROM_WORDS - 1 });
    if (last === undefined) return;
    const word = protectionWord(last);
    if (word === undefined) {
      const example = hex(Number(last) | (PROTECTED_BLOCK_WORDS - 1));
      throw new LineError(column, `protection ends with a block of ${PROTECTED_BLOCK_WORDS} words, as at ${example}`);
    }
    builder.append(line, { kind: 'data', bits: 17, values: [word] }, builder.addSection(call, 'rom', PROTECTION_WORD));
  },
};

function parseNames(cursor: Cursor): Token[] {
  const names: Token[] = [];
  do names.push(cursor.expect('name', 'a name'));
  while (cursor.accept(','));
  return names;
}

const exportNames: Directive = {
  run({ unit }, { cursor, line }) {
    for (const { text, column } of parseNames(cursor)) unit.exports.push({ name: text, line, column });
  },
};

/** Every file sees every exported name, so there is nothing to record. */
const importNames: Directive = { run: (_, { cursor }) => void parseNames(cursor) };

const chipType: Directive = {
  run({ unit }, { cursor, line }) {
    const { kind, column } = cursor.current;
    const name =
      kind === 'string' ? stringOf(cursor.take()) : cursor.expect('name', 'a device, such as MSP50P614').text;
    unit.chipTypes.push({ device: atColumn(column, () => parseDevice(name)), line, column });
  },
};

function listing(isOn: boolean): Directive {
  return {
    run(builder) {
      builder.isListing = isOn;
    },
  };
}

const assertion: Directive = {
  run({ unit, section }, { cursor, line }) {
    const expression = parseExpression(cursor, line);
    const message = cursor.accept(',')
      ? stringOf(cursor.expect('string', 'a message in quotes'))
      : 'this does not hold';
    unit.checks.push({ kind: 'assertion', section, expression, message });
  },
};

const overlay: Directive = {
  run(builder, { cursor, line, column }) {
    if (builder.overlay) throw new LineError(column, 'the .OVERLAY above has had no .ENDOVERLAY');
    builder.overlay = { base: parseExpression(cursor, line), size: 0 };
  },
};

const endOverlay: Directive = {
  run(builder, { column }) {
    if (!builder.overlay) throw new LineError(column, 'this .ENDOVERLAY has no .OVERLAY');
    const { base, size } = builder.overlay;
    builder.unit.checks.push({ kind: 'overlay', section: builder.section, expression: base, size });
    builder.overlay = undefined;
  },
};

export const DIRECTIVES: ReadonlyMap<string, Directive> = new Map(
  Object.entries({
    EQU: equate,
    AORG: absoluteOrigin,
    RORG: relocatableOrigin,
    DATA: data(16),
    DW: data(16),
    BYTE: data(8),
    DB: data(8),
    TEXT: data(8),
    STRING: data(8, [0]),
    GLOBAL: exportNames,
    DEF: exportNames,
    EXTERNAL: importNames,
    REF: importNames,
    RESB: reserve(1),
    RESW: reserve(2),
    END: end,
    LIST: listing(true),
    UNLIST: listing(false),
    CHIP_TYPE: chipType,
    '.ASSERT': assertion,
    '.DATA17': data(17),
    '.DATAROM': dataRomOrigin,
    '.OVERLAY': overlay,
    '.ENDOVERLAY': endOverlay,
    '.PROTECT': protect,
  }),
);

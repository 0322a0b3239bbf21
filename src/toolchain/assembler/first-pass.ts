/** Reads a source line by line, defining its symbols and laying out its sections. */
import { basename } from 'node:path';
import { quote } from '../../support/problems.ts';
import type { Defines } from '../firmware.ts';
import { LIMITS } from '../limits.ts';
import type { Budget } from './budget.ts';
import { DATA_RANGES, DIRECTIVES, type Directive } from './directives.ts';
import { memoryEquates } from './early-values.ts';
import { chooseForm } from './forms.ts';
import { hazardOf } from './hazards.ts';
import { type Includes, parseIncludeName } from './includes.ts';
import { Cursor, type Token, tokenize } from './lexer.ts';
import { LineError, Messages } from './messages.ts';
import { allMnemonics, type Mnemonic } from './mnemonics.ts';
import { parseOperands } from './operands.ts';
import { warnOfUnportable } from './portability.ts';
import { Preprocessor } from './preprocessor.ts';
import { findRegister } from './registers.ts';
import type { Line, Source } from './source.ts';
import type { Role, Unit } from './unit.ts';
import { UnitBuilder } from './unit-builder.ts';

export interface Input {
  readonly source: Source;
  readonly role: Role;
  readonly defines: Defines;
}

/** What the sources of one build share. Each advances the counters for the next. */
export interface Assembly {
  readonly strict: boolean;
  readonly includes: Includes;
  readonly messages: Messages;
  budget: Budget;
  ramEnd: number;
  linesRead: number;
}

const BLANK = /^\s*(?:;|$)/;
const PLAIN_NUMBER = String.raw`[ \t]*(?:0x[\da-f]+|-?\d+)[ \t]*`;
const PLAIN_DATA = new RegExp(String.raw`^[ \t]*(data|dw)[ \t](${PLAIN_NUMBER}(?:,${PLAIN_NUMBER})*)(?:;|$)`, 'i');

function fitsWord(value: number): boolean {
  return value >= DATA_RANGES[16].min && value <= DATA_RANGES[16].max;
}

function isKeyword(name: string): boolean {
  const keyword = name.toUpperCase();
  return allMnemonics().has(keyword) || DIRECTIVES.has(keyword) || keyword === 'INCLUDE';
}

/** Whether a name is a mnemonic, a directive or a register, and so no good as a label. */
export function isReservedName(name: string): boolean {
  return isKeyword(name) || findRegister(name) !== undefined;
}

export function assemble(input: Input, assembly: Assembly): Unit {
  let pass = new FirstPass(input, assembly);
  pass.run();
  // An EQU that holds a `*` changes the form of the instructions that use it, even of those above it.
  const { scope } = pass.builder.unit;
  const marked = memoryEquates(scope);
  if (marked.size > 0) {
    pass = new FirstPass(input, assembly);
    pass.builder.values.isMemoryName = (name) => {
      const definition = scope.get(name) ?? scope.getIgnoringCase(name);
      return definition !== undefined && marked.has(definition);
    };
    pass.run();
  }
  assembly.budget = pass.budget;
  assembly.ramEnd = pass.builder.ramEnd;
  assembly.messages.adopt(pass.builder.messages);
  return pass.builder.unit;
}

class FirstPass {
  readonly builder: UnitBuilder;
  readonly budget: Budget;
  private readonly messages = new Messages();
  private readonly preprocessor: Preprocessor;
  private readonly mnemonics = allMnemonics();
  /** The files being read, outermost first. */
  private readonly openFiles: Source[] = [];
  private readonly source: Source;
  private readonly top: Line;

  constructor(
    { source, role, defines }: Input,
    private readonly assembly: Assembly,
  ) {
    this.source = source;
    this.budget = assembly.budget.copy();
    this.top = { file: source.path, line: 1, text: source.lines[0] ?? '', order: assembly.linesRead };
    this.builder = new UnitBuilder(this.top, role, assembly.ramEnd, this.messages);
    this.preprocessor = new Preprocessor(defines, this.builder.values, this.messages, this.budget);
  }

  run(): void {
    const { builder, messages } = this;
    this.readFile(this.source, this.top);
    if (builder.overlay) messages.error(builder.overlay.base, 'this .OVERLAY has no .ENDOVERLAY');
    for (const place of builder.unit.exports) {
      if (!builder.values.isMemoryName?.(place.name)) continue;
      messages.warn(
        place,
        `other files get the number of ${quote(place.name)} without its *, and must write their own`,
      );
    }
  }

  private readFile(source: Source, includedAt: Line): void {
    const { path, lines, size, origins } = source;
    this.budget.spend('includes', 1, includedAt, this.messages);
    this.budget.spend('sourceLines', lines.length, includedAt, this.messages);
    this.budget.spend('sourceBytes', size, includedAt, this.messages);
    this.openFiles.push(source);
    this.preprocessor.withinFile(() => {
      for (let index = 0; index < lines.length; index++) {
        const origin = origins?.[index];
        const order = this.assembly.linesRead++;
        const { file = path, line = index + 1, written } = origin ?? {};
        this.readLine({ file, line, written, text: lines[index], order });
      }
    });
    this.openFiles.pop();
  }

  private readLine(line: Line): void {
    if (this.builder.isListing) this.builder.unit.listed.push(line);
    try {
      if (line.text.length > LIMITS.lineLength) {
        throw new LineError(1, `this line is longer than ${LIMITS.lineLength} characters, the limit`);
      }
      if (BLANK.test(line.text) || this.readPlainData(line)) return;
      const written = tokenize(line.text);
      this.budget.spend('tokens', written.length, line, this.messages);
      const tokens = this.preprocessor.process(written, line);
      if (tokens) this.readStatement(new Cursor(tokens), line);
    } catch (error) {
      if (!(error instanceof LineError)) throw error;
      this.messages.error({ line, column: error.column }, error.message);
    }
  }

  /** A short cut for the lines that make up speech and codebooks, and so most of a talking program. */
  private readPlainData(line: Line): boolean {
    const match = PLAIN_DATA.exec(line.text);
    if (!match || !this.preprocessor.passes(match[1])) return false;
    const values = match[2].split(',').map(Number);
    if (!values.every(fitsWord)) return false;
    this.budget.spend('dataWords', values.length, line, this.messages);
    this.builder.append(line, { kind: 'data', bits: 16, values });
    return true;
  }

  // statement = [ label ] [ mnemonic operands | directive operands ]
  private readStatement(cursor: Cursor, line: Line): void {
    const label = parseLabel(cursor);
    const { kind, text, column } = cursor.current;
    const keyword = text.toUpperCase();
    const mnemonic = this.mnemonics.get(keyword);
    const directive = mnemonic ? undefined : DIRECTIVES.get(keyword);
    if (label && !directive?.label) this.builder.defineLabel(label, line);
    if (kind === 'end') return;
    if (!mnemonic && !directive && keyword !== 'INCLUDE') this.refuseKeyword(cursor, label);
    cursor.take();
    if (this.assembly.strict && keyword !== 'INCLUDE' && !this.openFiles.at(-1)?.origins) {
      if (keyword[0] === '.') this.messages.warn({ line, column }, `TI's assembler has no ${keyword}`);
      else warnOfUnportable(cursor.tokens.slice(cursor.position), mnemonic !== undefined, line, this.messages);
    }
    if (mnemonic) this.readInstruction(mnemonic, cursor, line, column);
    else if (directive) this.readDirective(directive, label, cursor, line, column);
    else this.include(cursor, line);
  }

  private readInstruction(mnemonic: Mnemonic, cursor: Cursor, line: Line, column: number): void {
    const { builder } = this;
    if (builder.section.space !== 'rom') throw new LineError(column, 'the chip cannot run code from the data ROM');
    const statement = chooseForm(mnemonic, parseOperands(cursor, line, builder.values), cursor.current.column);
    const hazard = hazardOf(statement, builder.lastStatement);
    if (hazard) this.messages.warn({ line, column }, hazard);
    builder.append(line, { kind: 'instruction', statement });
  }

  private readDirective(
    directive: Directive,
    label: Token | undefined,
    cursor: Cursor,
    line: Line,
    column: number,
  ): void {
    try {
      directive.run(this.builder, { label, cursor, line, column });
    } catch (error) {
      if (label && directive.label) this.builder.defineAsFailed(label, line);
      throw error;
    }
    if (label && directive.label === 'section') this.builder.defineLabel(label, line);
    cursor.expectEnd();
  }

  private include(cursor: Cursor, line: Line): void {
    const { unit } = this.builder;
    const wasIncomplete = unit.incomplete;
    unit.incomplete = true;
    const name = parseIncludeName(cursor, line);
    const source = this.assembly.includes.open(name, line);
    unit.incomplete = wasIncomplete;
    // A file may reach itself once more, since an #IFNDEF guard can end the cycle there.
    const readings = this.openFiles.filter((open) => open === source).length;
    const place = { line, column: name.column };
    if (readings > 1) {
      const cycle = [...this.openFiles.slice(this.openFiles.lastIndexOf(source)), source];
      // The errors so far are left out, as most come of reading the same lines twice.
      new Messages().stop(place, `include cycle: ${cycle.map(({ path }) => basename(path)).join(' includes ')}`);
    }
    if (this.openFiles.length > LIMITS.includeDepth) {
      this.messages.stop(place, `includes are nested more than ${LIMITS.includeDepth} deep, the limit`);
    }
    this.readFile(source, line);
  }

  private refuseKeyword(cursor: Cursor, label: Token | undefined): never {
    const { kind, text, column } = cursor.current;
    const keywords = [...this.mnemonics.keys(), ...DIRECTIVES.keys(), 'INCLUDE'];
    // A mistyped mnemonic in column 1 passes for a label, and its first operand for the mnemonic.
    const isOperand = kind === 'number' || text === '*' || findRegister(text) !== undefined;
    if (label && cursor.position === 1 && isOperand) {
      throw new LineError(
        label.column,
        `unknown instruction ${quote(label.text)}${this.messages.suggest(label.text, keywords)}`,
      );
    }
    if (kind !== 'name') cursor.fail(text === '=' ? 'EQU' : 'an instruction or a directive');
    const mayBeLabel = !label && (cursor.peek(1).kind === 'end' || isKeyword(cursor.peek(1).text));
    const advice = this.messages.suggest(text, keywords) || (mayBeLabel ? '; a label starts in column 1' : '');
    throw new LineError(column, `unknown instruction ${quote(text)}${advice}`);
  }
}

/** A label ends in a colon, stands before a directive that defines it, or starts in column 1 and is no keyword. */
function parseLabel(cursor: Cursor): Token | undefined {
  const { kind, text, column } = cursor.current;
  if (kind !== 'name' || text[0] === '.') return undefined;
  const next = cursor.peek(1).text;
  const isLabel = next === ':' || (column === 1 && !isKeyword(text)) || /^(EQU|RES[BW])$/i.test(next);
  if (!isLabel) return undefined;
  const label = cursor.take();
  cursor.accept(':');
  return label;
}

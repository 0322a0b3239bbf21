/** The state of the first pass over one unit: its sections, its symbols and the RAM counter. */

import { quote } from '../../support/problems.ts';
import { LIMITS } from '../limits.ts';
import { EarlyValues } from './early-values.ts';
import { type Expression, offsetBy } from './expression.ts';
import type { Statement } from './forms.ts';
import type { Token } from './lexer.ts';
import { describeLine, LineError, type Messages, type SourcePosition } from './messages.ts';
import { findRegister } from './registers.ts';
import type { Line } from './source.ts';
import { type Definition, isEquate, Scope } from './symbols.ts';
import { allocate, type Content, type Role, roundUpToEven, type Section, type Space, type Unit } from './unit.ts';

type Details = Partial<Pick<Definition, 'kind' | 'value' | 'expression' | 'section' | 'size' | 'failed'>>;

export class UnitBuilder {
  readonly unit: Unit;
  readonly values: EarlyValues;
  section: Section;
  isListing = true;
  /** Between .OVERLAY and .ENDOVERLAY. */
  overlay: { readonly base: Expression; size: number } | undefined;

  constructor(
    top: Line,
    role: Role,
    public ramEnd: number,
    readonly messages: Messages,
  ) {
    const scope = new Scope();
    const lists = { sections: [], variables: [], exports: [], checks: [], listed: [], chipTypes: [] };
    this.unit = { path: top.file, role, scope, incomplete: false, ...lists };
    this.values = new EarlyValues(this.unit, messages);
    this.section = this.addSection({ line: top }, role === 'data-rom' ? 'data-rom' : 'rom');
  }

  /** Adds a section, relocatable unless it has an address. It is not made the current one. */
  addSection({ line, column }: SourcePosition, space: Space, address?: number): Section {
    const absolute = address !== undefined;
    const { unit } = this;
    const section: Section = {
      line,
      column,
      unit,
      space,
      absolute,
      address: address ?? 0,
      size: 0,
      items: [],
      labels: [],
    };
    unit.sections.push(section);
    return section;
  }

  /** The instruction that ends the current section, if one does. */
  get lastStatement(): Statement | undefined {
    const content = this.section.items.at(-1)?.content;
    return content?.kind === 'instruction' ? content.statement : undefined;
  }

  append(line: Line, content: Content, section = this.section): void {
    const size = sizeOf(content, section.space);
    section.items.push({ line, offset: section.size, size, content });
    section.size += size;
  }

  defineLabel(name: Token, line: Line): void {
    const { section } = this;
    const value = section.absolute ? section.address + section.size : undefined;
    const definition = this.define(name, line, { kind: section.space, section, value });
    if (!definition) return;
    section.labels.push({ definition, offset: section.size });
    this.values.settleIfKnown(definition);
  }

  defineEquate(name: Token, expression: Expression): void {
    const earlier = this.unit.scope.get(name.text);
    if (earlier && isEquate(earlier)) {
      this.unit.checks.push({ kind: 'redefinition', section: this.section, expression, definition: earlier });
      return;
    }
    const definition = this.define(name, expression.line, { expression });
    if (definition) this.values.settleIfKnown(definition);
  }

  /** Stands in for a definition that has an error, so that the uses of its name do not repeat it. */
  defineAsFailed(name: Token, line: Line): void {
    if (!this.unit.scope.get(name.text)) this.define(name, line, { failed: true });
  }

  reserve(name: Token | undefined, line: Line, size: number, aligned: boolean): void {
    const { overlay, section, unit } = this;
    if (overlay) {
      const offset = aligned ? roundUpToEven(overlay.size) : overlay.size;
      overlay.size = offset + size;
      const definition =
        name && this.define(name, line, { kind: 'ram', size, expression: offsetBy(overlay.base, offset) });
      if (definition) this.values.settleIfKnown(definition);
      return;
    }
    const definition = name && this.define(name, line, { kind: 'ram', size, section });
    const variable = { line, definition, section, size, aligned, address: 0 };
    unit.variables.push(variable);
    // A library's variables wait until the linker knows which are in use.
    if (unit.role === 'library') return;
    this.ramEnd = allocate(variable, this.ramEnd);
    if (definition) this.values.settleIfKnown(definition);
  }

  private define({ text: name, column }: Token, line: Line, details: Details): Definition | undefined {
    const { scope } = this.unit;
    const earlier = scope.get(name);
    if (earlier || findRegister(name)) {
      const reason = earlier ? describeClash(earlier.line, line) : 'is a register; choose another name';
      this.messages.error({ line, column }, `${quote(name)} ${reason}`);
      return undefined;
    }
    if (name[0] === '.' || name[0] === '#') throw new LineError(column, 'a name starts with a letter or _');
    if (scope.definitions.size === LIMITS.symbols) {
      this.messages.stop({ line, column }, `this source defines more than ${LIMITS.symbols} symbols, the limit`);
    }
    const { kind = 'constant', value, expression, section, size, failed = false } = details;
    const definition = { name, line, column, scope, kind, value, expression, section, size, failed };
    scope.add(definition);
    return definition;
  }
}

function describeClash(earlier: Line, line: Line): string {
  const isSameLine = earlier.file === line.file && earlier.line === line.line;
  return isSameLine
    ? 'is defined again, as this file is included twice'
    : `is already defined, at ${describeLine(earlier)}`;
}

/** In words, or in bytes in the data ROM. */
function sizeOf(content: Content, space: Space): number {
  if (content.kind === 'instruction') return content.statement.size;
  const bytes = content.values.length * (content.bits === 8 ? 1 : 2);
  return space === 'rom' ? Math.ceil(bytes / 2) : bytes;
}

/** Symbols, and the tables that find them by name. */
import type { SymbolKind } from '../firmware.ts';
import type { Expression } from './expression.ts';
import type { SourcePosition } from './messages.ts';
import type { Section } from './unit.ts';

export interface Definition extends SourcePosition {
  readonly name: string;
  readonly scope: Scope;
  kind: SymbolKind;
  /** Undefined until the linker has placed what it depends on. */
  value: number | undefined;
  /** Of an EQU or of a variable in an overlay. */
  readonly expression: Expression | undefined;
  /** The section that holds a label or variable. */
  readonly section: Section | undefined;
  /** Of a variable, in bytes. */
  readonly size: number | undefined;
  /** Its error has been reported, so its uses stay quiet. */
  failed: boolean;
  /** An expression names it. */
  isUsed?: boolean;
  /** The C-- compiler declared it `int`, or an array of them. */
  signed?: boolean;
}

export function isEquate({ section, size }: Definition): boolean {
  return section === undefined && size === undefined;
}

export class Scope {
  readonly definitions = new Map<string, Definition>();
  /** Built when first needed. Null stands for a name that several symbols share. */
  private byLowerCase: Map<string, Definition | null> | undefined;

  get(name: string): Definition | undefined {
    return this.definitions.get(name);
  }

  add(definition: Definition): void {
    this.definitions.set(definition.name, definition);
    if (this.byLowerCase) indexByLowerCase(this.byLowerCase, definition);
  }

  /** The one symbol that differs from `name` only in case, if there is exactly one. */
  getIgnoringCase(name: string): Definition | undefined {
    if (!this.byLowerCase) {
      this.byLowerCase = new Map();
      for (const definition of this.definitions.values()) indexByLowerCase(this.byLowerCase, definition);
    }
    return this.byLowerCase.get(name.toLowerCase()) ?? undefined;
  }
}

function indexByLowerCase(index: Map<string, Definition | null>, definition: Definition): void {
  const key = definition.name.toLowerCase();
  index.set(key, index.has(key) ? null : definition);
}

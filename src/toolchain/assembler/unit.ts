/** What the assembler hands to the linker: one source file and its includes, laid out but not yet encoded. */
import type { DeviceName } from '../../isa/devices.ts';
import type { Expression } from './expression.ts';
import type { Statement } from './forms.ts';
import type { SourcePosition } from './messages.ts';
import type { Line } from './source.ts';
import type { Definition, Scope } from './symbols.ts';

export type Space = 'rom' | 'data-rom';

/** A library gives only the sections in use. Speech, in either ROM, exports all its labels. */
export type Role = 'program' | 'library' | 'speech' | 'data-rom';

export interface Unit {
  readonly path: string;
  readonly role: Role;
  readonly scope: Scope;
  readonly sections: Section[];
  readonly variables: Variable[];
  readonly exports: (SourcePosition & { readonly name: string })[];
  readonly checks: Check[];
  /** The lines that the listing shows. */
  readonly listed: Line[];
  readonly chipTypes: (SourcePosition & { readonly device: DeviceName })[];
  /** An included file could not be read, so names may be missing through no fault of the lines that use them. */
  incomplete: boolean;
}

/** A run of ROM that is placed as a whole. Addresses and sizes count words, or bytes in the data ROM. */
export interface Section extends SourcePosition {
  readonly unit: Unit;
  readonly space: Space;
  readonly absolute: boolean;
  /** The linker chooses it, unless the section is absolute. */
  address: number;
  size: number;
  readonly items: Item[];
  readonly labels: { readonly definition: Definition; readonly offset: number }[];
}

interface Placed {
  readonly line: Line;
  readonly offset: number;
  readonly size: number;
}

/** A plain number is known to be in range. */
export type Datum = number | Expression;

export type Content =
  | { readonly kind: 'instruction'; readonly statement: Statement }
  | { readonly kind: 'data'; readonly bits: 8 | 16 | 17; readonly values: readonly Datum[] };

export type Item = Placed & { readonly content: Content };

/** RAM reserved by RESB or RESW. */
export interface Variable extends SourcePosition {
  readonly definition: Definition | undefined;
  readonly section: Section;
  readonly size: number;
  readonly aligned: boolean;
  address: number;
}

/** Something that can be checked only when every address is known. */
export type Check = { readonly section: Section; readonly expression: Expression } & (
  | { readonly kind: 'assertion'; readonly message: string }
  | { readonly kind: 'redefinition'; readonly definition: Definition }
  | { readonly kind: 'overlay'; readonly size: number }
);

export function roundUpToEven(value: number): number {
  return value + (value % 2);
}

/** Gives a variable the first address that suits it from `ramEnd` up, and returns the new end. */
export function allocate(variable: Variable, ramEnd: number): number {
  variable.address = variable.aligned ? roundUpToEven(ramEnd) : ramEnd;
  if (variable.definition) variable.definition.value = variable.address;
  return variable.address + variable.size;
}

export function expressionsOf({ content }: Item): Expression[] {
  if (content.kind === 'data') return content.values.filter((value) => typeof value !== 'number');
  return content.statement.operands.flatMap(({ expression }) => expression ?? []);
}

/** The item that fills `offset`, or else the last one. */
export function itemAt({ items }: Section, offset: number): Item {
  return items.find((item) => item.offset + item.size > offset) ?? items[items.length - 1];
}

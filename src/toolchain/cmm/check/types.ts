import type { Qualifiers } from '../parse/syntax.ts';

/** An array carries the qualifiers of its elements. */
export type Type = Qualifiers &
  (
    | { kind: 'int' | 'unsigned' | 'char' | 'void' }
    | { kind: 'pointer'; target: Type }
    | { kind: 'array'; element: Type; length?: number }
  );

export const INT: Type = { kind: 'int' };
export const UNSIGNED: Type = { kind: 'unsigned' };
export const CHAR: Type = { kind: 'char' };
export const VOID: Type = { kind: 'void' };

export function pointerTo(target: Type): Type {
  return { kind: 'pointer', target };
}

export function arrayOf(element: Type, length: number | undefined): Type {
  return { kind: 'array', element, length, rom: element.rom, readOnly: element.readOnly };
}

export function qualified(type: Type, qualifiers: Qualifiers): Type {
  if (type.kind === 'array') return arrayOf(qualified(type.element, qualifiers), type.length);
  return { ...type, rom: type.rom || qualifiers.rom, readOnly: type.readOnly || qualifiers.readOnly };
}

export function depthOf(type: Type): number {
  if (type.kind === 'pointer') return depthOf(type.target) + 1;
  return type.kind === 'array' ? depthOf(type.element) + 1 : 0;
}

/** What an array holds in the end, however many dimensions it has. */
export function scalarOf(type: Type): Type {
  return type.kind === 'array' ? scalarOf(type.element) : type;
}

export function scalarCount(type: Type): number {
  return type.kind === 'array' ? (type.length ?? 0) * scalarCount(type.element) : 1;
}

/** In bytes, as `sizeof` gives it. */
export function sizeOf(type: Type): number {
  return scalarCount(type) * (scalarOf(type).kind === 'char' ? 1 : 2);
}

/** The addresses that an object spans. RAM is addressed in bytes; ROM in words, and there even a char takes one. */
export function extentOf(type: Type): number {
  return type.rom ? scalarCount(type) : sizeOf(type);
}

export function isComplete(type: Type): boolean {
  return type.kind === 'array' ? type.length !== undefined : type.kind !== 'void';
}

/** Whether two declarations can mean one object. */
export function agree(a: Type, b: Type): boolean {
  if (!a.rom !== !b.rom) return false;
  if (a.kind === 'pointer' && b.kind === 'pointer') return agree(a.target, b.target);
  if (a.kind !== 'array' || b.kind !== 'array') return a.kind === b.kind;
  return agree(a.element, b.element) && (a.length ?? b.length) === (b.length ?? a.length);
}

export function describeType(type: Type): string {
  if (type.kind === 'pointer') return `${describeType(type.target)} *`;
  if (type.kind === 'array') return `${describeType(type.element)}[${type.length ?? ''}]`;
  return type.rom ? `constant ${type.kind}` : type.kind;
}

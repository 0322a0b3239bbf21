/** Chooses the sections to link: all of the program's, and of a library only those that are needed. */
import { VCALL_VECTORS } from '../../isa/memory-map.ts';
import { calculate } from '../assembler/arithmetic.ts';
import { type Expression, isName } from '../assembler/expression.ts';
import { LineError } from '../assembler/messages.ts';
import type { Definition, Scope } from '../assembler/symbols.ts';
import { expressionsOf, type Item, type Section, type Unit } from '../assembler/unit.ts';
import type { LinkedNames } from './names.ts';

/** Libraries come first, so that whatever a program puts last, such as its speech, has the free ROM after it. */
export function selectSections(units: readonly Unit[], names: LinkedNames): Section[] {
  const program = units.filter(({ role }) => role !== 'library').flatMap(({ sections }) => sections);
  const library = units.filter(({ role }) => role === 'library').flatMap(({ sections }) => sections);
  if (library.length === 0) return program;
  const selection = new Selection(names, library);
  for (const section of program) selection.add(section);
  for (const { role, scope } of units) {
    if (role !== 'library') for (const definition of scope.definitions.values()) selection.use(definition);
  }
  selection.follow();
  for (const section of library) {
    const isDefault = section.absolute && section.labels.length === 0;
    if (isDefault && selection.hasRoomFor(section)) selection.add(section);
  }
  selection.follow();
  return [...library.filter((section) => selection.sections.has(section)), ...program];
}

class Selection {
  readonly sections = new Set<Section>();
  private readonly used = new Set<Definition>();
  private readonly filled = new Set<number>();
  private readonly pending: { readonly expression: Expression; readonly scope: Scope }[] = [];
  private readonly calledVectors: number[] = [];
  /** The library's absolute sections, by each vector that they fill. */
  private readonly vectors = new Map<number, Section>();
  private readonly checks = new Map<Section, Expression[]>();

  constructor(
    private readonly names: LinkedNames,
    library: readonly Section[],
  ) {
    for (const section of library.toReversed()) {
      for (const address of fixedWords(section)) if (address >= VCALL_VECTORS) this.vectors.set(address, section);
    }
    for (const { section, expression } of [...new Set(library.map(({ unit }) => unit))].flatMap(
      ({ checks }) => checks,
    )) {
      if (this.checks.has(section)) this.checks.get(section)?.push(expression);
      else this.checks.set(section, [expression]);
    }
  }

  add(section: Section): void {
    if (this.sections.has(section)) return;
    this.sections.add(section);
    for (const address of fixedWords(section)) this.filled.add(address);
    const { scope } = section.unit;
    for (const item of section.items) {
      for (const expression of expressionsOf(item)) this.pending.push({ expression, scope });
      const vector = vectorCalledBy(item, scope);
      if (vector !== undefined) this.calledVectors.push(vector);
    }
    for (const expression of this.checks.get(section) ?? []) this.pending.push({ expression, scope });
  }

  use(definition: Definition): void {
    if (this.used.has(definition)) return;
    this.used.add(definition);
    const { section, expression, scope } = definition;
    if (section) this.add(section);
    if (expression) this.pending.push({ expression, scope });
  }

  hasRoomFor(section: Section): boolean {
    return fixedWords(section).every((address) => !this.filled.has(address));
  }

  /** Adds all that the chosen sections lead to. */
  follow(): void {
    while (this.pending.length > 0 || this.calledVectors.length > 0) {
      const { expression, scope } = this.pending.pop() ?? {};
      for (const term of expression?.terms ?? []) {
        const definition = isName(term) && this.names.find(term.text, scope as Scope);
        if (definition) this.use(definition);
      }
      const vector = this.vectors.get(this.calledVectors.pop() ?? 0);
      if (vector && this.hasRoomFor(vector)) this.add(vector);
    }
  }
}

function fixedWords({ absolute, space, address, size }: Section): number[] {
  return absolute && space === 'rom' ? Array.from({ length: size }, (_, offset) => address + offset) : [];
}

/** The vector's address, for a VCALL whose number is known before linking. */
function vectorCalledBy({ content }: Item, scope: Scope): number | undefined {
  if (content.kind !== 'instruction' || content.statement.form.operands[0] !== 'vector8') return undefined;
  const { terms } = content.statement.operands[0].expression as Expression;
  try {
    const number = calculate(terms, ({ text }) => scope.get(text)?.value);
    return number === undefined ? undefined : number | VCALL_VECTORS;
  } catch (error) {
    if (error instanceof LineError) return undefined; // reported when the instruction is encoded
    throw error;
  }
}

/** Finds names across files: first in the file that uses them, then among those that any file exports. */

import { displayPath } from '../../support/display-path.ts';
import { quote } from '../../support/problems.ts';
import type { Names } from '../assembler/evaluator.ts';
import { describeLine, type Messages } from '../assembler/messages.ts';
import { type Definition, isEquate, Scope } from '../assembler/symbols.ts';
import type { Unit } from '../assembler/unit.ts';
import type { SymbolKind } from '../firmware.ts';

/** The names that the linker defines for a program that uses them and does not define them itself. */
const PROVIDED = { speech_data: 'rom', __ram_end: 'constant' } satisfies Record<string, SymbolKind>;

export class LinkedNames implements Names {
  readonly exported = new Scope();
  /** Those of the linker's own names that the program has used. */
  readonly provided = new Scope();
  /** A library's definitions that the program, or an earlier library, has replaced. */
  private readonly replaced = new Set<Definition>();
  private providedValues: Record<string, number> = {};
  private readonly isIncomplete: boolean;

  /** Libraries come last in `units`. */
  constructor(
    private readonly units: readonly Unit[],
    private readonly messages: Messages,
  ) {
    this.isIncomplete = units.some(({ incomplete }) => incomplete);
    for (const unit of units) this.addExports(unit);
    for (const { exports, scope } of units) {
      for (const place of exports) {
        const reason = this.find(place.name, scope) ? undefined : this.explain(place.name, scope);
        if (reason) messages.error(place, reason);
      }
    }
  }

  find(name: string, scope: Scope): Definition | undefined {
    const own = scope.get(name);
    if (own && !this.replaced.has(own)) return own;
    return (
      this.exported.get(name) ??
      this.findProvided(name) ??
      scope.getIgnoringCase(name) ??
      this.exported.getIgnoringCase(name)
    );
  }

  explain(name: string, scope: Scope): string | undefined {
    if (this.isIncomplete) return undefined;
    const owner = this.units.find((unit) => unit.scope.get(name));
    if (owner) return `${quote(name)} is private to ${displayPath(owner.path)}; export it there with GLOBAL`;
    return `${quote(name)} is not defined${this.messages.suggest(name, visibleNames(scope, this.exported))}`;
  }

  provide(values: Record<keyof typeof PROVIDED, number>): void {
    this.providedValues = values;
    for (const definition of this.provided.definitions.values())
      definition.value = this.providedValues[definition.name];
  }

  private findProvided(name: string): Definition | undefined {
    if (!Object.hasOwn(PROVIDED, name)) return undefined;
    if (!this.provided.get(name)) {
      const kind = PROVIDED[name as keyof typeof PROVIDED];
      const { line } = this.units[0].sections[0];
      const absent = { expression: undefined, section: undefined, size: undefined, failed: false };
      this.provided.add({ name, line, scope: this.provided, kind, value: this.providedValues[name], ...absent });
    }
    return this.provided.get(name);
  }

  private addExports({ role, scope, exports }: Unit): void {
    const definitions =
      role === 'speech' || role === 'data-rom'
        ? scope.definitions.values()
        : exports.flatMap(({ name }) => scope.get(name) ?? scope.getIgnoringCase(name) ?? []);
    for (const definition of definitions) {
      const earlier = this.exported.get(definition.name);
      if (!earlier) this.exported.add(definition);
      else if (earlier === definition || isSameConstant(earlier, definition)) continue;
      else if (role === 'library') this.replaced.add(definition);
      else
        this.messages.error(
          definition,
          `${quote(earlier.name)} is already exported, from ${describeLine(earlier.line)}`,
        );
    }
  }
}

/** Two files may include one header that both defines and exports a constant. */
function isSameConstant(a: Definition, b: Definition): boolean {
  return isEquate(a) && isEquate(b) && a.value !== undefined && a.value === b.value;
}

function* visibleNames(...scopes: Scope[]): Iterable<string> {
  for (const scope of scopes) yield* scope.definitions.keys();
}

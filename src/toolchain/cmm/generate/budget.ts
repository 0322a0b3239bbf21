/** What a program needs. Whether it fits is for the linker to say, which sees every file and can list them. */
import { RAM_WORDS, USER_ROM_START, VCALL_VECTORS } from '../../../isa/memory-map.ts';
import { fail, type Position } from '../diagnostics.ts';
import type { Code } from './code.ts';

const ROM_ROOM = VCALL_VECTORS - USER_ROM_START;

/** Gives up early on a program that is so far from fitting that it would only be slow to assemble. */
export class Budget {
  private words = 0;

  spend(at: Position, what: string, words: number): void {
    this.words += words;
    if (this.words <= 2 * ROM_ROOM) return;
    fail(
      at,
      `the program is too large for ROM: with ${what} it needs far more than the ${ROM_ROOM} words that are free`,
    );
  }
}

/** The words of stack that a function is sure to need on its deepest path. Recursion and unseen code add to that. */
export function stackNeed(routines: ReadonlyMap<string, Code>, start: string): number {
  const needs = new Map<string, number>();
  const visit = (label: string, nesting: number): number => {
    const code = routines.get(label);
    // Each call takes a word, so a chain longer than RAM need not be followed to its end.
    if (!code || needs.has(label) || nesting > RAM_WORDS) return needs.get(label) ?? 0;
    needs.set(label, 0);
    let need = code.deepest;
    for (const [callee, depth] of code.calls) need = Math.max(need, depth + visit(callee, nesting + 1));
    needs.set(label, need);
    return need;
  };
  return visit(start, 0);
}

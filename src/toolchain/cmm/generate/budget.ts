/** Refuses a program that cannot fit the chip, at the declaration that tips the scale. */
import { RAM_WORDS, USER_ROM_START, VCALL_VECTORS } from '../../../isa/memory-map.ts';
import type { Datum } from '../check/program.ts';
import { fail, type Position } from '../diagnostics.ts';
import type { Code } from './code.ts';

const ROM_ROOM = VCALL_VECTORS - USER_ROM_START;
/** Variables start at the second word of RAM (User's Guide p. 5-30), and R7 starts on the word after them. */
const RAM_ROOM = RAM_WORDS - 2;

export function ramWordsOf({ width, count }: Datum): number {
  return width === 'word' ? count : Math.ceil(count / 2);
}

export class Budget {
  private romWords = 0;
  private ramWords = 0;
  private draftLines = 0;

  /** Counts code that is not yet tidied, to give up early on a program that no tidying could make fit. */
  spendDraft(at: Position, what: string, lines: number): void {
    this.draftLines += lines;
    if (this.draftLines <= 2 * ROM_ROOM) return;
    fail(
      at,
      `the program is too large for ROM: with ${what} it needs far more than the ${ROM_ROOM} words that are free`,
    );
  }

  spendRom(at: Position, what: string, words: number): void {
    this.romWords += words;
    if (this.romWords <= ROM_ROOM) return;
    fail(
      at,
      `the program is too large for ROM: with ${what} it needs ${this.romWords} words, and ${ROM_ROOM} are free`,
    );
  }

  spendRam(at: Position, what: string, words: number): void {
    this.ramWords += words;
    if (this.ramWords <= RAM_ROOM) return;
    const advice = 'declare tables that never change "constant", which keeps them in ROM';
    fail(
      at,
      `the program is too large for RAM: with ${what} it needs ${this.ramWords} words, and ${RAM_ROOM} are free; ${advice}`,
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

import { ROM_WORDS } from '../isa/memory-map.ts';
import type { CoreState } from './core-state.ts';

/**
 * Callbacks at single addresses. Both engines serve them at the same instruction, they take no cycle of the chip,
 * and code that meets none of them runs at full speed.
 */
export class Probes {
  /** Takes the byte address of every read of the data ROM. */
  dataRomRead: ((address: number) => void) | undefined;
  private readonly instructions = new Map<number, (() => void)[]>();
  /** The interpreter asks before every instruction, and a map would be slow to answer. */
  private readonly isProbed = new Uint8Array(ROM_WORDS);
  private readonly lookups = new Map<number, () => void>();

  constructor(private readonly state: CoreState) {
    state.probedWords.fill(0);
  }

  /** The program addresses that translated code must leave to the interpreter. */
  get addresses(): Iterable<number> {
    return this.instructions.keys();
  }

  /** From the next run on, calls `action` before the instruction at `pc`. */
  onReach(pc: number, action: () => void): void {
    this.instructions.set(pc, [...(this.instructions.get(pc) ?? []), action]);
    this.isProbed[pc] = 1;
  }

  noteReach(pc: number): void {
    if (this.isProbed[pc] === 1) for (const action of this.instructions.get(pc) ?? []) action();
  }

  /** Calls `action` whenever the firmware reads this word of the program ROM as data. */
  onLookup(address: number, action: () => void): void {
    this.lookups.set(address, action);
    this.state.probedWords[address] = 1;
  }

  noteLookup(address: number): void {
    if (this.state.probedWords[address] === 1) this.lookups.get(address)?.();
  }
}

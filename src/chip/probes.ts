import type { CoreState } from './core-state.ts';

/**
 * Callbacks at single addresses. Both engines serve them at the same instruction, they take no cycle of the chip,
 * and code that meets none of them runs at full speed.
 */
export class Probes {
  /** By program address. */
  readonly beforeInstruction = new Map<number, () => void>();
  /** Takes the byte address of every read of the data ROM. */
  dataRomRead: ((address: number) => void) | undefined;
  private readonly lookups = new Map<number, () => void>();

  constructor(private readonly state: CoreState) {
    state.probedWords.fill(0);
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

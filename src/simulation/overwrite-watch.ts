/** `set-overwritten`: the firmware replaces a value that `set` gave it, and has not read it. */
import type { Machine, Observer, RamAccess } from '../chip/index.ts';
import type { Accessor } from '../debug/places.ts';

/** The watch needs the interpreter, so it lasts only as long as start-up code can be expected to. */
const WATCHED_INSTRUCTIONS = 20_000;

interface UnreadValue {
  /** The entry of `set`, as it was written. */
  text: string;
  accessor: Accessor;
  value: number;
}

export class OverwriteWatch implements Observer {
  /** By byte address. */
  private readonly unread = new Map<number, UnreadValue>();
  private instructionsLeft = WATCHED_INSTRUCTIONS;

  /** While `willSetAgain`, the values have no need to last. */
  constructor(
    private readonly machine: Machine,
    private readonly willSetAgain: () => boolean,
  ) {
    machine.observe(this);
  }

  get isResting(): boolean {
    return this.unread.size === 0 || this.instructionsLeft === 0 || this.willSetAgain();
  }

  add(text: string, accessor: Accessor, address: number): void {
    this.unread.set(address, { text, accessor, value: accessor.read() });
  }

  beforeInstruction(): void {
    if (!this.isResting) this.instructionsLeft--;
  }

  ramRead(address: number, access: RamAccess): void {
    if (this.isResting || access === 'tag') return;
    for (const byte of bytesOfWord(address)) this.unread.delete(byte);
  }

  ramWritten(address: number): void {
    if (this.isResting) return;
    for (const byte of bytesOfWord(address)) {
      const given = this.unread.get(byte);
      if (given === undefined || given.accessor.read() === given.value) continue;
      this.unread.delete(byte);
      const message = (): string => `set ${given.text} was overwritten unread; the firmware never saw that value`;
      this.machine.report('set-overwritten', message, this.machine.pc, given.text);
    }
  }
}

const bytesOfWord = (address: number): number[] => [address & ~1, address | 1];

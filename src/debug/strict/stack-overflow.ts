import type { Machine, Observer, RamAccess } from '../../chip/index.ts';
import type { Instruction } from '../../isa/decode.ts';
import { RAM_WORDS } from '../../isa/memory-map.ts';
import type { Firmware, FirmwareSymbol } from '../../toolchain/index.ts';
import type { CallStack } from '../call-stack.ts';
import { counted, describeWord } from '../names.ts';
import { bytesBetween, StackGauge } from '../stack-gauge.ts';

/**
 * `stack-overflow`. A variable is a word that RESW or RESB reserves, or that the code has named by its address, which
 * also finds those of EQU chains and of images without symbols.
 */
export class StackOverflowCheck implements Observer {
  private readonly gauge: StackGauge;
  private readonly variables: readonly FirmwareSymbol[];
  /** 1 for each reserved word that is not part of the stack's own area. */
  private readonly reserved = new Uint8Array(RAM_WORDS);
  private reservedForBase: number | undefined;
  private readonly namedByCode = new Uint8Array(RAM_WORDS);
  private namesWord = false;

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
    private readonly stack: CallStack,
  ) {
    this.variables = [...firmware.symbols.values()].filter(({ kind, size }) => kind === 'ram' && size);
    this.gauge = new StackGauge(machine, (from, to, pc) => this.checkGrowth(from, to, pc));
  }

  beforeInstruction({ operands, shape }: Instruction): void {
    // Start-up code may clear all of RAM with strings, which says nothing about what a word is for.
    this.namesWord = shape === 'word' && operands.some((one) => one.kind === 'memory' && one.mode === 'direct');
  }

  ramWritten(word: number, access: RamAccess): void {
    if (!this.namesWord || access === 'stack' || access === 'tag') return;
    this.namedByCode[word] = 1;
    if (!this.stack.frames.some(({ slot }) => slot >> 1 === word)) return;
    this.report(() => `a store to ${describeWord(this.firmware, word)} overwrote a return address on the stack`);
  }

  private checkGrowth(from: number, to: number, pc: number): void {
    const { base } = this.gauge;
    if (base !== this.reservedForBase) this.markReserved(base);
    for (let step = 2; step <= bytesBetween(from, to); step += 2) {
      const word = ((from + step) & 0xffff) >> 1;
      if (word >= RAM_WORDS) return;
      if (!this.reserved[word] && !this.namedByCode[word]) continue;
      const depth = counted(bytesBetween(base, to) >> 1, 'word');
      this.report(() => `the stack, ${depth} deep, grew into the variable at ${describeWord(this.firmware, word)}`, pc);
      return;
    }
  }

  /** What the stack starts in is its own room if R7 was put at the start of an array, or if its name says so. */
  private markReserved(base: number): void {
    const cover = ({ value, size = 0 }: FirmwareSymbol, mark: number): void => {
      this.reserved.fill(mark, value >> 1, (value + size + 1) >> 1);
    };
    const holdsStack = ({ name, value, size = 0 }: FirmwareSymbol): boolean => {
      const firstWord = bytesBetween(value, base + 2);
      return firstWord >= 0 && firstWord < size && (/stack/i.test(name) || (size > 2 && firstWord <= 2));
    };
    for (const variable of this.variables) cover(variable, 1);
    for (const variable of this.variables.filter(holdsStack)) cover(variable, 0);
    this.reservedForBase = base;
  }

  private report(finding: () => string, pc?: number): void {
    this.machine.report('stack-overflow', () => `${finding()}; give the stack more room`, pc);
  }
}

import type { Machine, RamAccess } from '../../chip/index.ts';
import { type Instrument, SHADOW_WORDS, type Site, type SlowPath } from '../../chip/instrument.ts';
import { type Expr, isZero } from '../../chip/translator/wasm/expressions.ts';
import { RAM_WORDS } from '../../isa/memory-map.ts';
import type { Firmware, FirmwareSymbol } from '../../toolchain/index.ts';
import { counted, describeWord } from '../names.ts';
import { bytesBetween, StackGauge, type StackGuard } from '../stack-gauge.ts';
import { wordOf } from './word-parts.ts';

/**
 * `stack-overflow`. A variable is a word that RESW or RESB reserves, or that the code has named by its address, which
 * also finds those of EQU chains and of images without symbols.
 */
export class StackOverflowCheck implements Instrument, StackGuard {
  readonly name = 'stack-overflow';
  private readonly gauge: StackGauge;
  private readonly variables: readonly FirmwareSymbol[];
  /** 1 for each reserved word that is not part of the stack's own area. */
  private readonly reserved = new Uint8Array(RAM_WORDS);
  private reservedForBase: number | undefined;
  private readonly namedByCode = new Uint8Array(RAM_WORDS);
  /** 1 for each word that is `namedByCode`, and has held no return address since. */
  private readonly isPlainVariable: Uint8Array;
  private readonly onNamedStore: SlowPath;

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
  ) {
    const { instruments } = machine;
    this.variables = [...firmware.symbols.values()].filter(({ kind, size }) => kind === 'ram' && size);
    this.gauge = new StackGauge(machine, this);
    this.isPlainVariable = instruments.newShadow(Uint8Array, SHADOW_WORDS);
    this.onNamedStore = instruments.slowPath((word) => this.checkStore(word));
    instruments.add(this);
  }

  ramWritten(site: Site, address: Expr, access: RamAccess): void {
    const { operands, shape } = site.instruction;
    const word = wordOf(address);
    // Start-up code may clear all of RAM with strings, which says nothing about what a word is for.
    const namesWord = shape === 'word' && operands.some((one) => one.kind === 'memory' && one.mode === 'direct');
    if (access === 'stack') site.store(this.isPlainVariable, word, 0);
    else if (namesWord && access !== 'tag')
      site.callIf(isZero(site.load(this.isPlainVariable, word)), this.onNamedStore, word);
  }

  isFree(address: number): boolean {
    const { base } = this.gauge;
    if (base !== this.reservedForBase) this.markReserved(base);
    return !this.reserved[address >> 1] && !this.namedByCode[address >> 1];
  }

  grew(from: number, to: number): void {
    for (let step = 2; step <= bytesBetween(from, to); step += 2) {
      const address = (from + step) & 0xffff;
      if (address >> 1 >= RAM_WORDS) return;
      if (this.isFree(address)) continue;
      const depth = counted(bytesBetween(this.gauge.base, to) >> 1, 'word');
      this.report(
        () => `the stack, ${depth} deep, grew into the variable at ${describeWord(this.firmware, address >> 1)}`,
      );
      return;
    }
  }

  private checkStore(word: number): void {
    if (word >= RAM_WORDS) return;
    this.namedByCode[word] = 1;
    this.gauge.forget();
    if (this.machine.calls.frames.some(({ slot }) => slot >> 1 === word)) {
      this.report(() => `a store to ${describeWord(this.firmware, word)} overwrote a return address on the stack`);
    } else {
      this.isPlainVariable[word] = 1;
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

  private report(finding: () => string): void {
    this.machine.report('stack-overflow', () => `${finding()}; give the stack more room`);
  }
}
